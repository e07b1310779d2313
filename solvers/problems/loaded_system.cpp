#include "solvers/problems/loaded_system.h"

#include "solvers/io/entries.h"
#include "solvers/io/mesh_file.h"
#include "solvers/io/table_columns.h"
#include "solvers/linalg/floating_pieces.h"
#include "solvers/linalg/real_form.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// What is asked of a file beside the matrix.
struct Request {
    Role role;
    /// For messages: "the right-hand side".
    std::string what;
    /// The variable that the settings name, if they name one, and the key of that setting.
    std::string variable = {};
    std::string variableKey = {};
    /// Counted from 1; 0 takes the first, with a note if there are several.
    int column = 0;
    std::string columnKey = {};
};

std::string shownName(const MatrixFile& file)
{
    return fileName(file.name);
}

void addNotes(std::vector<std::string>& notes, const std::vector<std::string>& more,
              const std::string& about = {})
{
    for (const std::string& note : more) {
        if (std::ranges::count(notes, note) == 0 && !note.empty()) {
            notes.push_back(about.empty() ? note : about + ": " + note);
        }
    }
}

InputError misfit(const MatrixFile& file, const Variable* named, const Request& request, Index rows)
{
    const Variable& only = named != nullptr ? *named : file.variables.front();
    if (named == nullptr && file.variables.size() > 1) {
        return {file.name,
                fmt::format("it is not clear which variable is {}, with {} rows{}", request.what, rows,
                            request.variableKey.empty() ? "; save it by itself"
                                                        : "; name it in " + request.variableKey)};
    }
    only.requireSound();
    const std::string shape =
        request.role == Role::Coordinates
            ? fmt::format("a row of 2 or 3 numbers for each of its {} unknowns, or for each node", rows)
        : request.role == Role::Modes ? fmt::format("{} rows", rows)
                                      : fmt::format("{} × 1", rows);
    return {file.name, fmt::format("{} is {} × {}, and the matrix needs {}", request.what, only.rows(),
                                   only.columns(), shape)};
}

/// Counted from 0: the one that is asked for, or that a heading gives the role, or else the first of values.
Index columnFor(const Variable& variable, const Request& request)
{
    const auto named = std::ranges::find_if(variable.columnNames, [&](const std::string& name) {
        return NameReading(name).role() == request.role;
    });
    return request.column > 0                    ? request.column - 1
           : named == variable.columnNames.end() ? (beginsWithLineNumbers(variable) ? 1 : 0)
                                                 : named - variable.columnNames.begin();
}

Variable oneColumnOf(const Variable& variable, const Request& request, std::vector<std::string>& notes)
{
    if (request.column > variable.columns()) {
        throw InputError(request.columnKey, fmt::format("{} has only {}", request.what,
                                                        formatCount(variable.columns(), "column")));
    }
    if (request.column == 0 && variable.columns() > 1) {
        notes.push_back(fmt::format(
            "There are {} columns for {}, and {} is used{}.", variable.columns(), request.what,
            columnFor(variable, request) == 0 ? "the first"
            : variable.columnNames.empty()    ? "the one after the line numbers"
                                              : inQuotes(variable.columnNames[columnFor(variable, request)]),
            request.columnKey.empty() ? "" : "; " + request.columnKey + " chooses another"));
    }
    Variable one = variable;
    const Index column = columnFor(variable, request);
    one.matrix = share(variable.matrix->middleCols(column, 1));
    one.imaginary = variable.imaginary ? share(variable.imaginary->middleCols(column, 1)) : nullptr;
    return one;
}

struct Taken {
    /// As the file has it; null if there is none.
    const Variable* original = nullptr;
    /// As it is read for its role.
    std::optional<Variable> reading = {};
};

Taken take(const MatrixFile& file, const Variable& matrix, const Request& request,
           std::vector<std::string>& notes)
{
    const Companion companion = request.variable.empty()
                                    ? companionOf(matrix, request.role, file)
                                    : Companion{&variableNamed(file, request.variable, request.variableKey)};
    if (companion.variable == nullptr) {
        return {};
    }
    // Whoever names a column means the table to have several.
    const Role role = request.column > 0 ? Role::Modes : request.role;
    std::optional<Variable> reading = withRows(*companion.variable, matrix.rows(), role);
    if (!reading) {
        throw misfit(file, companion.variable, request, matrix.rows());
    }
    addNotes(notes, {companion.note});
    addNotes(notes, reading->notes,
             file.variables.size() == 1 ? shownName(file) : companion.variable->name());
    return {companion.variable, reading};
}

/// From a file of its own, which must have it.
Taken takeFrom(const MatrixFile& file, const Variable& matrix, const Request& request,
               std::vector<std::string>& notes)
{
    Taken taken = take(file, matrix, request, notes);
    if (!taken.reading || (file.variables.size() == 1 && taken.reading->isSquare() &&
                           !taken.reading->isDense && matrix.rows() > 1)) {
        throw misfit(file, nullptr, request, matrix.rows());
    }
    return taken;
}

/// Stands for a matrix of which only the size is known.
Variable matrixWithRows(Index rows)
{
    return {.leaf = {}, .matrix = share(SparseMatrix(rows, rows))};
}

/// Whether there are entries below and above the blocks of this size on the diagonal.
std::array<bool, 2> trianglesOf(const Variable& a, int block)
{
    std::array<bool, 2> hasSide = {};
    for (Index i = 0; i < a.rows() && !(hasSide[0] && hasSide[1]); ++i) {
        const SparseRow row = rowOf(*a.matrix, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            if (row.columns[k] / block != i / block &&
                (row.values[k] != 0 || (a.imaginary && rowOf(*a.imaginary, i).values[k] != 0))) {
                hasSide.at(row.columns[k] > i ? 1 : 0) = true;
            }
        }
    }
    return hasSide;
}

class SystemLoader {
public:
    explicit SystemLoader(const Settings& settings)
        : m_settings(settings), m_file(readMatrixFile(settings.text("path"))),
          m_matrix(settings.text("variable").empty()
                       ? &matrixOf(m_file)
                       : &variableNamed(m_file, settings.text("variable"), settings.key("variable"))),
          m_used{m_matrix},
          m_system{.matrix = *m_matrix, .notes = m_matrix->notes, .isHeldAsComplex = settings.flag("complex")}
    {
        m_matrix->requireSound();
        m_system.matrix.withRows = {};
        std::ranges::transform(m_file.variables, std::back_inserter(m_system.variables), &Variable::name);
    }

    LoadedSystem load(bool acceptsVector)
    {
        if (!m_matrix->isSquare()) {
            if (acceptsVector && m_matrix->columns() == 1) {
                return m_system;
            }
            throw notSquare(m_file, *m_matrix);
        }
        considerTriangle();
        loadSolution();
        loadRightHandSide();
        loadModes();
        loadCoordinates();
        addNotes(m_system.notes, notesOnUnused(m_file, m_used, m_matrix->rows()));
        return std::move(m_system);
    }

private:
    Taken fromOwnFile(const Request& request)
    {
        Taken taken = take(m_file, *m_matrix, request, m_system.notes);
        m_used.push_back(taken.original);
        return taken;
    }

    /// From the file that the setting `key` names. `origin` says from where.
    Variable fromFile(const std::string& key, const Request& request, std::string* origin = nullptr)
    {
        const bool isOwn = m_settings.text(key) == m_settings.text("path");
        const std::optional<MatrixFile> other =
            isOwn ? std::nullopt : std::optional(readMatrixFile(m_settings.text(key)));
        const MatrixFile& file = isOwn ? m_file : *other;
        const Taken taken = takeFrom(file, *m_matrix, request, m_system.notes);
        if (isOwn) {
            m_used.push_back(taken.original);
        } else {
            addNotes(m_system.notes, notesOnUnused(file, {taken.original}, m_matrix->rows()));
        }
        if (origin != nullptr) {
            *origin = file.variables.size() == 1 ? shownName(file)
                                                 : taken.original->name() + " in " + shownName(file);
        }
        return *taken.reading;
    }

    void considerTriangle()
    {
        Variable& a = m_system.matrix;
        // PETSc's SBAIJ stores one triangle of blocks, and those on the diagonal in full.
        std::array<bool, 2> hasSide = trianglesOf(a, 1);
        for (int block = 2; block <= 8 && hasSide[0] && hasSide[1] && a.format.starts_with("PETSc");
             ++block) {
            hasSide =
                a.rows() % block == 0 && a.rows() > block && trianglesOf(a, block) == std::array{false, true}
                    ? std::array{false, true}
                    : hasSide;
        }
        const std::string asked = m_settings.text("mirror");
        const std::string side = hasSide[0] ? "lower" : "upper";
        if (asked != "no" && hasSide[0] && hasSide[1]) {
            m_system.notes.emplace_back("The matrix has both triangles, so nothing is mirrored.");
        } else if (asked != "no") {
            a.notes.clear();
            mirror(a, asked == "hermitian" ? Symmetry::Hermitian : Symmetry::Symmetric, Source(m_file.name));
            m_system.notes.push_back(
                fmt::format("The {} triangle is mirrored, which makes the matrix {}.", side, asked));
        } else if (hasSide[0] != hasSide[1]) {
            const std::string finding =
                fmt::format("Only the {} triangle is stored, and the matrix is taken as it stands.", side);
            m_system.notes.push_back(
                fmt::format("{} If it is half of a symmetric one, mirror it with {}=symmetric.", finding,
                            m_settings.key("mirror")));
            m_system.offer = {finding + " It may be half of a symmetric one.", "Mirror it",
                              m_settings.key("mirror"), "symmetric"};
        }
    }

    void loadSolution()
    {
        const Request request{Role::Solution, "the solution", m_settings.text("solution-variable"),
                              m_settings.key("solution-variable")};
        if (!m_settings.text("solution").empty()) {
            m_system.solution = oneColumnOf(fromFile("solution", request), request, m_system.notes);
        } else if (!request.variable.empty()) {
            m_system.solution = oneColumnOf(*fromOwnFile(request).reading, request, m_system.notes);
        }
    }

    void loadRightHandSide()
    {
        const Request request{Role::RightHandSide,
                              "the right-hand side",
                              m_settings.text("rhs-variable"),
                              m_settings.key("rhs-variable"),
                              m_settings.integer("rhs-column"),
                              m_settings.key("rhs-column")};
        std::optional<Variable> all;
        if (!m_settings.text("rhs").empty()) {
            all = fromFile("rhs", request, &m_system.rhsSource);
        } else if (request.variable != "none") {
            const Taken taken = fromOwnFile(request);
            all = taken.reading;
            m_system.rhsSource = all ? taken.original->name() + " in " + shownName(m_file) : "";
        }
        if (const auto complex =
                all && m_matrix->imaginary && request.column == 0 ? asComplexVector(*all) : std::nullopt) {
            m_system.rhs = complex;
            m_system.notes.push_back("The two columns of values for the right-hand side are read as its real "
                                     "and imaginary part; " +
                                     request.columnKey + " chooses one alone.");
        } else if (all) {
            m_system.rhs = oneColumnOf(*all, request, m_system.notes);
            m_system.rhsSource.insert(
                0, all->columns() > 1 ? fmt::format("column {} of ", columnFor(*all, request) + 1) : "");
        } else if (m_system.solution) {
            m_system.rhsSource = "A times the given solution";
        } else {
            m_system.rhsSource = madeSolutionFor(m_system.matrix).second;
        }
    }

    void loadModes()
    {
        const Request request{Role::Modes, "the table of modes"};
        if (m_settings.text("modes").empty()) {
            const Taken taken = fromOwnFile(request);
            if (taken.reading && taken.reading->columns() > mostModes) {
                m_used.pop_back();
            } else if (taken.reading) {
                m_system.modes = taken.reading;
                m_system.notes.push_back(
                    fmt::format("{} is taken for {}, not for a right-hand side.", taken.original->name(),
                                formatCount(taken.reading->columns(), "near-null vector")));
            }
        } else {
            m_system.modes = fromFile("modes", request);
            m_system.areModesNamed = true;
        }
    }

    void loadMesh()
    {
        const Volume& mesh =
            *(m_system.mesh = std::make_shared<const Volume>(readMesh(m_settings.text("coordinates"))));
        const Index count = std::ssize(mesh.vertices);
        const Index rows = m_matrix->rows();
        if (rows % count != 0 || rows > 8 * count) {
            const Index inner = count - std::ssize(mesh.boundary());
            throw InputError(
                m_settings.key("coordinates"),
                fmt::format("the mesh has {} vertices and the matrix {}, which is not 1 to 8 for each; {}",
                            formatCount(count), formatCount(rows, "row"),
                            inner > 0 && rows % inner == 0
                                ? "that suits its inner vertices, so keep the boundary as rows of the "
                                  "identity, or give a table of their coordinates"
                                : "if unknowns were eliminated or lie elsewhere, give a table of their own "
                                  "coordinates"));
        }
        const Index dim = mesh.isPlanar() ? 2 : 3;
        m_system.coordinates =
            Variable{.leaf = {},
                     .matrix = share(DenseMatrix(DenseMatrix::NullaryExpr(count, dim, [&](Index k, Index d) {
                                         return mesh.vertices[k].at(d);
                                     })).sparseView())};
    }

    void loadCoordinates()
    {
        if (m_settings.text("coordinates").empty()) {
            return;
        }
        if (isMeshFile(readFileStart(m_settings.text("coordinates"), 4096))) {
            loadMesh();
            return;
        }
        const MatrixFile file = readMatrixFile(m_settings.text("coordinates"));
        const Request request{Role::Coordinates, "the table of coordinates"};
        for (const bool isNamed : {true, false}) {
            for (Index perNode = 1; perNode <= 8; ++perNode) {
                for (const Variable& variable : file.variables) {
                    const bool mayFit = m_matrix->rows() % perNode == 0 &&
                                        (!isNamed || NameReading(variable.leaf).role() == Role::Coordinates);
                    m_system.coordinates =
                        mayFit ? withRows(variable, m_matrix->rows() / perNode, request.role) : std::nullopt;
                    if (m_system.coordinates) {
                        dropLineNumbers(*m_system.coordinates);
                    }
                    if (m_system.coordinates &&
                        (m_system.coordinates->columns() == 2 || m_system.coordinates->columns() == 3)) {
                        addNotes(m_system.notes, m_system.coordinates->notes, shownName(file));
                        return;
                    }
                }
            }
        }
        throw misfit(file, nullptr, request, m_matrix->rows());
    }

    Settings m_settings;
    MatrixFile m_file;
    const Variable* m_matrix;
    std::vector<const Variable*> m_used;
    LoadedSystem m_system;
};

} // namespace

LoadedSystem loadSystem(const Settings& settings, bool acceptsVector)
{
    if (settings.text("path").empty()) {
        throw InputError(settings.key("path"), "no file is chosen; give the path of a matrix");
    }
    return SystemLoader(settings).load(acceptsVector);
}

Vector loadStart(const Settings& settings, const Problem& problem, std::vector<std::string>& notes)
{
    if (settings.text("path").empty()) {
        throw InputError(settings.key("path"), "no file is chosen; give the path of a vector");
    }
    const MatrixFile file = readMatrixFile(settings.text("path"));
    const Request request{Role::Start, "the start", settings.text("variable"), settings.key("variable")};
    const bool isComplex = problem.hasComplexData();
    const Taken taken =
        takeFrom(file, matrixWithRows(problem.rhs.size() / (isComplex ? 2 : 1)), request, notes);
    if (taken.reading->imaginary && !isComplex && !taken.reading->imaginary->coeffs().isZero(0)) {
        throw InputError(file.name, "the start is complex, and the system is real");
    }
    if (file.variables.size() > 1) {
        notes.push_back(fmt::format("The start is {} in {}.", taken.original->name(), shownName(file)));
    }
    return unknownsFrom(oneColumnOf(*taken.reading, request, notes), isComplex);
}

Vector unknownsFrom(const Variable& variable, bool isComplex, Index column)
{
    return isComplex ? realFormOf(variable.column(column)) : Vector(variable.column(column).real());
}

std::pair<Vector, std::string> madeSolutionFor(const Variable& matrix)
{
    const SparseMatrix& a = *matrix.matrix;
    if (!allRowsSumToZero(a) || (matrix.imaginary && !allRowsSumToZero(*matrix.imaginary))) {
        return {Vector::Ones(a.rows()), "A·(1, …, 1)"};
    }
    const Vector ramp = Vector::LinSpaced(a.rows(), 0, 1);
    const bool isAnnihilated =
        !matrix.imaginary && safeNorm(a * ramp) < 1e-14 * safeNorm(a.cwiseAbs() * ramp);
    return {isAnnihilated ? randomVector(a.rows(), 1) : ramp,
            isAnnihilated ? "A times a random vector" : "A times a ramp from 0 to 1"};
}

} // namespace solverscope
