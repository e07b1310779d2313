#include "solvers/io/choice.h"

#include "solvers/io/hypre.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

using Candidates = std::vector<const Variable*>;

template <class Test>
Candidates variablesThat(const MatrixFile& file, const Test& test)
{
    Candidates found;
    for (const Variable& variable : file.variables) {
        if (test(variable)) {
            found.push_back(&variable);
        }
    }
    return found;
}

std::vector<std::string> namesIn(const Candidates& variables)
{
    std::vector<std::string> names;
    std::ranges::transform(variables, std::back_inserter(names), &Variable::name);
    return names;
}

/// "K, M and 12 more"
std::string shortList(std::vector<std::string> names)
{
    constexpr std::size_t most = 12;
    const std::size_t all = names.size();
    names.resize(std::min(all, most));
    return joined(names) + (all > most ? fmt::format(" and {} more", all - most) : "");
}

bool isSystemMatrix(const Variable& variable)
{
    return variable.isSquare() && variable.rows() > 1;
}

bool isCalledA(const Variable* variable)
{
    return !variable->isNumbered && variable->leaf == "A";
}

/// How many folders or structs two variables share, and whether they are the same.
std::pair<Index, bool> closenessOf(const Variable& one, const Variable& other)
{
    const auto end = std::ranges::mismatch(one.scope, other.scope).in1;
    const bool isSame = one.scope == other.scope;
    return {
        std::count_if(one.scope.begin(), end, [](char letter) { return letter == '/' || letter == '.'; }) +
            (isSame ? 1 : 0),
        isSame};
}

/// Finds the vectors that are one matrix's, and not rather another's of the same size.
class CompanionSearch {
public:
    CompanionSearch(const Variable& matrix, Role role, const MatrixFile& file)
        : m_file(&file), m_role(role), m_rows(matrix.rows()), m_matrix(&matrix),
          m_rivals(variablesThat(file, [&](const Variable& one) {
              return one.isSquare() && one.rows() == matrix.rows() && !isCalledB(one);
          }))
    {
        const auto same = std::ranges::find(m_rivals, matrix.name(), &Variable::name);
        m_isOwnFile = same != m_rivals.end();
        m_holdsSystem =
            m_isOwnFile || std::ranges::any_of(m_rivals, [](const Variable* one) { return !one->isDense; });
        m_matrix = m_isOwnFile ? *same : m_matrix;
        m_rivals.resize(m_isOwnFile ? std::min<std::size_t>(m_rivals.size(), 300) : 0);
        std::erase(m_rivals, m_matrix);
    }

    [[nodiscard]] Companion find() const
    {
        if (const Candidates twins =
                variablesThat(*m_file, [&](const Variable& one) { return isTwinInCell(one); });
            !twins.empty()) {
            return {twins.front()};
        }
        const Candidates named = variablesThat(*m_file, [&](const Variable& one) {
            return !(one.isNumbered && m_isOwnFile) && NameReading(one.leaf).role() == m_role &&
                   (fits(one) || mightFit(one)) && isOurs(one);
        });
        if (!named.empty()) {
            const Variable& best = **std::ranges::min_element(named, {}, [&](const Variable* one) {
                const NameReading name(one->leaf);
                // What cannot be read stands in the way only if its name leaves no doubt.
                return std::tuple(!one->matrix && !name.hasTagOf(NameReading(m_matrix->leaf)),
                                  -closenessOf(*one, *m_matrix).first,
                                  !name.hasTagOf(NameReading(m_matrix->leaf)), name.doubt());
            });
            if (!fits(best) && m_role == Role::RightHandSide && !isUnrelated(best)) {
                throw InputError(best.fault);
            }
            if (fits(best)) {
                return {
                    &best,
                    isShared(best)
                        ? fmt::format("{} is used, although it may be meant for another matrix of the file.",
                                      best.name())
                        : ""};
            }
        }
        if (m_isOwnFile && m_role != Role::RightHandSide) {
            return m_role == Role::Modes ? Companion() : byElimination();
        }
        return m_isOwnFile && m_matrix->isNumbered ? byOrder() : byElimination();
    }

private:
    static bool isCalledB(const Variable& one) { return one.leaf == "b" || one.leaf == "rhs"; }

    /// b{2} for A{2}.
    [[nodiscard]] bool isTwinInCell(const Variable& one) const
    {
        const NameReading cell(one.scope);
        return one.leaf.starts_with('{') && one.leaf == m_matrix->leaf && cell.role() == m_role &&
               cell.hasTagOf(NameReading(m_matrix->scope)) && fits(one);
    }

    [[nodiscard]] bool fits(const Variable& one) const
    {
        return &one != m_matrix && (!m_holdsSystem || !isSystemMatrix(one) || isCalledB(one)) &&
               withRows(one, m_rows, m_role);
    }

    /// For one that cannot be read.
    [[nodiscard]] bool mightFit(const Variable& one) const
    {
        return !one.matrix && std::fmod(one.declaredValues.value_or(0), static_cast<double>(m_rows)) == 0;
    }

    /// Such as a script "load.m" beside the matrix.
    [[nodiscard]] bool isUnrelated(const Variable& spoilt) const
    {
        const NameReading name(spoilt.leaf);
        return name.doubt() > NameReading("rhs").doubt()
                   ? holds(spoilt.fault, "no table of numbers")
                   : name.isTagged() && !name.hasTagOf(NameReading(m_matrix->leaf));
    }

    [[nodiscard]] static auto claimOf(const Variable& matrix, const Variable& vector)
    {
        return std::pair(closenessOf(vector, matrix),
                         NameReading(vector.leaf).affinityTo(NameReading(matrix.leaf)));
    }

    [[nodiscard]] bool isOurs(const Variable& vector) const
    {
        const auto own = claimOf(*m_matrix, vector);
        // Among matrices side by side, a number or a word that fits none of them gives the vector to none.
        const bool isStray =
            own.second < 0 && NameReading(vector.leaf).role() && NameReading(vector.leaf).isTagged();
        return std::ranges::none_of(m_rivals, [&](const Variable* rival) {
            const auto claim = claimOf(*rival, vector);
            return claim > own || (claim == own && isStray);
        });
    }

    [[nodiscard]] bool isShared(const Variable& vector) const
    {
        return std::ranges::any_of(m_rivals, [&](const Variable* rival) {
            return claimOf(*rival, vector) == claimOf(*m_matrix, vector);
        });
    }

    [[nodiscard]] Companion byElimination() const
    {
        Candidates left =
            variablesThat(*m_file, [&](const Variable& one) { return fits(one) && isOurs(one); });
        if (m_holdsSystem || left.size() > 1) {
            std::erase_if(left, [&](const Variable* one) {
                return NameReading(one->leaf).role() || (m_isOwnFile && m_role != Role::Coordinates &&
                                                         withRows(*one, m_rows, m_role)->columns() > 1);
            });
        }
        if (left.size() > 1) {
            std::erase_if(left, [](const Variable* one) { return one->isExtra; });
        }
        if (left.size() != 1) {
            return {};
        }
        return {left[0],
                m_file->variables.size() > 1
                    ? fmt::format(
                          "{} is used, as the only vector of the right length whose name says nothing else.",
                          left[0]->name())
                    : ""};
    }

    /// A run of matrices goes with the run of vectors after it, or before it if the sequence begins with
    /// vectors and ends with a matrix. Runs of one length pair off; otherwise only their first two do.
    [[nodiscard]] Companion byOrder() const
    {
        std::vector<Candidates> runs;
        const auto isMatrix = [](const Variable* one) {
            return one->matrix ? isSystemMatrix(*one) : one->leaf.starts_with('A');
        };
        for (const Variable* one : variablesThat(*m_file, [&](const Variable& one) {
                 return one.scope == m_matrix->scope &&
                        (isMatrix(&one) || fits(one) || (!one.matrix && one.isNumbered));
             })) {
            if (runs.empty() || isMatrix(runs.back().front()) != isMatrix(one)) {
                runs.emplace_back();
            }
            runs.back().push_back(one);
        }
        const auto own = std::ranges::find_if(
            runs, [&](const Candidates& run) { return std::ranges::count(run, m_matrix) > 0; });
        const bool vectorsLead =
            !runs.empty() && !isMatrix(runs.front().front()) && isMatrix(runs.back().front());
        if (own == runs.end() || (!vectorsLead && own + 1 == runs.end())) {
            return {};
        }
        const Candidates& vectors = *(own + (vectorsLead ? -1 : 1));
        Candidates matrices = *own;
        std::erase_if(matrices, [&](const Variable* one) { return one->matrix && one->rows() != m_rows; });
        const auto place = static_cast<std::size_t>(std::ranges::find(matrices, m_matrix) - matrices.begin());
        if (place > 0 && matrices.size() != vectors.size()) {
            return {};
        }
        vectors[place]->requireSound();
        // PETSc's KSP writes its matrix, that of its preconditioner, b and the solution.
        const bool mayBeSolution = place == 1 && matrices.size() == 2 && !vectorsLead && vectors[0]->matrix;
        if (mayBeSolution && solves(*vectors[1], *matrices[0], *vectors[0])) {
            return {vectors[0], fmt::format("{0} is used, since {1} is the solution for {2} and {0}.",
                                            vectors[0]->name(), vectors[1]->name(), matrices[0]->name())};
        }
        if (matrices.size() == 1 && vectors.size() == 1) {
            return {vectors[0]};
        }
        return {vectors[place],
                fmt::format("{} is used, by its place in the file.{}", vectors[place]->name(),
                            mayBeSolution
                                ? " If it is an iterate, set problem.rhs-variable=" + vectors[0]->name() + "."
                                : "")};
    }

    /// To three digits.
    [[nodiscard]] bool solves(const Variable& x, const Variable& a, const Variable& b) const
    {
        if (!a.matrix || x.rows() != m_rows || b.rows() != m_rows) {
            return false;
        }
        Eigen::VectorXcd residual = b.column(0) - *a.matrix * x.column(0);
        if (a.imaginary) {
            residual -= Complex(0, 1) * (*a.imaginary * x.column(0));
        }
        return residual.norm() < 1e-3 * b.column(0).norm();
    }

    const MatrixFile* m_file;
    Role m_role;
    Index m_rows;
    const Variable* m_matrix;
    Candidates m_rivals;
    bool m_isOwnFile = false;
    /// Whether the file has this matrix, or a sparse one of its size.
    bool m_holdsSystem = false;
};

bool hasNamedRhs(const Variable& matrix, const MatrixFile& file)
{
    try {
        const Variable* rhs = companionOf(matrix, Role::RightHandSide, file).variable;
        return rhs != nullptr && NameReading(rhs->leaf).role() == Role::RightHandSide;
    } catch (const InputError&) {
        return true; // It has one that cannot be read.
    }
}

} // namespace

SeveralMatrices::SeveralMatrices(const std::string& file, std::vector<std::string> names)
    : InputError(file, "it holds several matrices; set problem.variable to one of " + shortList(names)),
      m_names(std::move(names))
{
}

const Variable& variableNamed(const MatrixFile& file, const std::string& wanted, const std::string& key)
{
    const std::string unpacked = withoutCompression(wanted);
    const std::optional<RankName> rank = rankNameOf(wanted);
    // A member of an archive may also be given with its folder, its ending or its rank.
    for (const std::string& name :
         {wanted, rank ? rank->stem : unpacked, unpacked.substr(0, unpacked.rfind('.'))}) {
        for (const Candidates& found :
             {variablesThat(file, [&](const Variable& one) { return one.name() == name; }),
              variablesThat(file, [&](const Variable& one) {
                  return one.name().ends_with("." + name) || one.name().ends_with("/" + name) ||
                         name.ends_with("/" + one.name());
              })}) {
            if (!found.empty()) {
                return *found.front();
            }
        }
    }
    throw InputError(
        key, fmt::format("{} has no {}; it holds {}", file.name, inQuotes(wanted),
                         shortList(namesIn(variablesThat(file, [](const Variable&) { return true; })))));
}

const Variable& matrixOf(const MatrixFile& file)
{
    Candidates squares = variablesThat(file, isSystemMatrix);
    const Candidates spoilt = variablesThat(file, [](const Variable& one) { return !one.matrix; });
    // SuiteSparse keeps the pattern of the stored zeros, and other extras, beside Problem.A.
    if (const auto main = std::ranges::find(squares, "Problem.A", &Variable::name); main != squares.end()) {
        return **main;
    }
    const auto calledA = std::ranges::find_if(
        spoilt, [](const Variable* one) { return one->leaf == "A" && one->declaredValues.value_or(4) >= 4; });
    if (calledA != spoilt.end() && std::ranges::none_of(squares, isCalledA)) {
        throw InputError((*calledA)->fault);
    }
    if (squares.empty()) {
        const auto likeliest = std::ranges::min_element(file.variables, {}, [](const Variable& one) {
            return std::tuple(one.isExtra, NameReading(one.leaf).role().has_value(), one.matrix != nullptr);
        });
        likeliest->requireSound();
        return *likeliest;
    }
    const Variable* largest = *std::ranges::max_element(
        squares, {}, [](const Variable* one) { return std::pair(one->rows(), isCalledA(one)); });
    const Candidates all = squares;
    std::erase_if(squares, [&](const Variable* one) {
        const bool isSmallFry = one->rows() < largest->rows() && !isCalledA(one) &&
                                (isCalledA(largest) || (one->isDense && !largest->isDense));
        return one != largest && (isSmallFry || one->leaf == "b" || one->leaf == "rhs");
    });
    const auto isExtra = [](const Variable* one) { return one->isExtra && one->name() != "A"; };
    if (!std::ranges::all_of(squares, isExtra)) {
        std::erase_if(squares, isExtra);
    }
    // However unlikely a matrix looks, it is in question if a right-hand side goes with it and not with the
    // other.
    if (constexpr std::size_t mostAsked = 20; squares.size() == 1 && all.size() > 1 &&
                                              all.size() <= mostAsked && !isCalledA(squares.front()) &&
                                              !hasNamedRhs(*squares.front(), file)) {
        std::ranges::copy_if(all, std::back_inserter(squares),
                             [&](const Variable* one) { return hasNamedRhs(*one, file); });
    }
    if (squares.size() > 1) {
        throw SeveralMatrices(file.name, namesIn(squares));
    }
    return *squares.front();
}

InputError notSquare(const MatrixFile& file, const Variable& variable)
{
    if (!variable.objection.empty()) {
        return InputError(variable.objection);
    }
    const std::string place = variable.sizeLine && file.variables.size() == 1
                                  ? fmt::format("{}, line {}", file.name, *variable.sizeLine)
                                  : file.name;
    return {place,
            fmt::format("the matrix is {} × {}, and only a square one can be solved{}", variable.rows(),
                        variable.columns(),
                        std::min(variable.rows(), variable.columns()) == 1 ? "; a vector goes in problem.rhs"
                        : variable.columns() == 3
                            ? "; if these are row, column and value, save them as text, or as a sparse matrix"
                            : "")};
}

std::optional<Variable> withRows(const Variable& variable, Index rows, Role role)
{
    const bool wantsColumns = role == Role::Coordinates || role == Role::Modes;
    const bool fitsAsItIs = wantsColumns && variable.isDense && variable.rows() == rows;
    if (variable.withRows && !fitsAsItIs) {
        if (std::optional<Variable> reading = variable.withRows(rows)) {
            return reading;
        }
    }
    if (variable.matrix && variable.rows() == rows) {
        return variable;
    }
    if (variable.columns() != rows || (variable.rows() > 1 && !(variable.isDense && wantsColumns))) {
        return std::nullopt;
    }
    Variable turned = variable;
    turned.matrix = share(transposed(*variable.matrix));
    turned.imaginary = variable.imaginary ? share(transposed(*variable.imaginary)) : nullptr;
    return turned;
}

Companion companionOf(const Variable& matrix, Role role, const MatrixFile& file)
{
    return CompanionSearch(matrix, role, file).find();
}

std::vector<std::string> notesOnUnused(const MatrixFile& file, const std::vector<const Variable*>& used,
                                       Index rows)
{
    std::vector<std::string> notes;
    std::vector<std::string> others;
    for (const Variable* one :
         variablesThat(file, [&](const Variable& one) { return std::ranges::count(used, &one) == 0; })) {
        const bool isVector = std::min(one->rows(), one->columns()) == 1;
        const Index length = one->rows() * one->columns();
        if (!one->matrix && notes.size() < 4) {
            notes.push_back("Passed over, as it cannot be read: " + one->fault + ".");
        } else if (isVector && length != rows && NameReading(one->leaf).role() == Role::RightHandSide &&
                   notes.size() < 8) {
            notes.push_back(fmt::format("{} has {} entries and the matrix {} rows, so it is not used.",
                                        one->name(), length, rows));
        } else if (length != 1 && !one->isPart) {
            others.push_back(one->name() +
                             (one->matrix ? fmt::format(" ({} × {})", one->rows(), one->columns()) : ""));
        }
    }
    if (!others.empty()) {
        notes.push_back(fmt::format("Not used from {}: {}.", file.name.substr(file.name.rfind('/') + 1),
                                    shortList(others)));
    }
    return notes;
}

} // namespace solverscope
