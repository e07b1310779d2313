#include "solvers/core/method.h"
#include "solvers/core/stages.h"
#include "solvers/domain/system_detection.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scaling.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// K = [A Bᵀ; B C], whose unknowns need not be numbered in that order.
struct SplitSystem {
    Ordering first;
    Ordering second;
    std::array<std::string, 2> names;
    SparsePtr a = {};
    SparsePtr upper = {};
    SparsePtr lower = {};
    SparsePtr c = {};
};

SplitSystem splitOf(const Operator& k, const Settings& settings)
{
    SplitSystem split{naturalOrder(k.size()), k.structure().constraints, {"first field", "second field"}};
    if (split.second.empty() && (k.fields().size() < 2 || k.isComplex())) {
        throw InputError(settings.key(), "a field split needs two fields, and none were found in this "
                                         "matrix; for a file, state the rows of the first in problem.fields");
    }
    if (const int last = static_cast<int>(k.fields().size()) - 1; split.second.empty()) {
        std::ranges::copy_if(split.first, std::back_inserter(split.second),
                             [&](int i) { return k.placeOf(i).second == last; });
        split.names = {joined({k.fields().begin(), k.fields().end() - 1}), k.fields().back()};
    } else if (k.structure().meaning == Meaning::Flow) {
        split.names = {"velocity", "pressure"};
    }
    std::erase_if(split.first, [&](int i) { return std::ranges::binary_search(split.second, i); });
    split.a = share(submatrix(k.sparse(), split.first, split.first));
    split.upper = share(submatrix(k.sparse(), split.first, split.second));
    split.lower = share(submatrix(k.sparse(), split.second, split.first));
    split.c = share(submatrix(k.sparse(), split.second, split.second));
    return split;
}

/// The null vectors of K that live in the second field alone, such as a constant pressure.
Subspace nullSpaceOfSecond(const Operator& k, const SplitSystem& split)
{
    const Subspace& whole = k.nullSpace().right;
    if (whole.dimension() == 0 ||
        !submatrix(whole.basis(), naturalOrder(whole.dimension()), split.first).coeffs().isZero(0)) {
        return {};
    }
    return Subspace(submatrix(whole.basis(), naturalOrder(whole.dimension()), split.second));
}

/// Whether the diagonal is a fair stand-in for A, as it is for a mass matrix and is not for a Laplacian. A
/// few steps of Jacobi's method then reduce even a constant.
bool resemblesMass(const SparseMatrix& a)
{
    const Vector sizes = a.cwiseAbs() * Vector::Ones(a.cols());
    const Vector isCoupled = (sizes.array() > diagonalOf(a).array().abs()).cast<double>();
    Vector x = isCoupled;
    for (int step = 0; step < 20; ++step) {
        x -= (sizes.array() > 0).select((a * x).cwiseQuotient(sizes), 0);
    }
    return x.norm() <= 0.02 * isCoupled.norm();
}

/// Applies −Ŝ⁻¹, where Ŝ stands for the Schur complement S = C − B A⁻¹ Bᵀ. For Stokes flow that is positive.
class SchurInverse {
public:
    SchurInverse(const SplitSystem& split, const Settings& settings, const MethodContext& context)
        : m_split(split), m_kind(settings.text("schur"))
    {
        const bool hasMass = context.problem != nullptr && context.problem->mass &&
                             context.problem->mass->size() == split.c->rows();
        m_kind = m_kind != "auto"          ? m_kind
                 : hasMass                 ? "mass"
                 : resemblesMass(*split.a) ? "product"
                                           : "diagonal";
        if (m_kind == "mass" && !hasMass) {
            throw InputError(settings.key("schur"),
                             "this problem has no pressure mass matrix; choose diagonal");
        }
        if (m_kind != "mass" && m_kind != "diagonal") {
            m_undetermined = nullSpaceOfSecond(*context.matrix, split);
        }
        if (m_kind == "exact") {
            m_solver = directSolver(context.matrix);
            return;
        }
        const SparsePtr matrix = share(m_kind == "mass"         ? diagonalMatrix(*context.problem->mass)
                                       : m_kind == "commutator" ? laplacianOfSecond()
                                                                : withDiagonalOfA());
        const SystemStructure structure{.nullSpace = NullSpace{m_undetermined, m_undetermined}};
        m_solver = context.build(settings.part("second"), std::make_shared<Operator>(matrix, structure));
    }

    [[nodiscard]] const Method& solver() const { return *m_solver; }
    [[nodiscard]] const std::string& kind() const { return m_kind; }

    [[nodiscard]] Vector operator()(const Vector& r) const
    {
        if (m_kind != "commutator") {
            return solve(r);
        }
        // (B Bᵀ)⁻¹ B A Bᵀ (B Bᵀ)⁻¹
        Vector y = solve(r);
        for (const SparsePtr& factor : {m_split.upper, m_split.a, m_split.lower}) {
            multiply(*factor, Vector(y), y);
        }
        return solve(y) + m_ofUncoupled.cwiseProduct(r);
    }

private:
    /// B Bᵀ. A row that B leaves empty is an equation of C alone, and is solved as that.
    [[nodiscard]] SparseMatrix laplacianOfSecond()
    {
        const SparseMatrix laplacian = product(*m_split.lower, *m_split.upper);
        const Vector c = diagonalOf(*m_split.c);
        const Vector isUncoupled = (diagonalOf(laplacian).array() == 0 && c.array() != 0).cast<double>();
        m_ofUncoupled = (isUncoupled.array() > 0).select(-c.cwiseInverse(), 0);
        return sum(laplacian, diagonalMatrix(isUncoupled));
    }

    /// B diag(A)⁻¹ Bᵀ − C, or only its diagonal.
    [[nodiscard]] SparseMatrix withDiagonalOfA() const
    {
        const Vector inverse = Operator(m_split.a, {.nullSpace = NullSpace()}).inverseDiagonal();
        if (m_kind == "product") {
            return sum(product(*m_split.lower, rowsScaled(*m_split.upper, inverse)), *m_split.c, -1);
        }
        return diagonalMatrix(SparseMatrix(m_split.lower->cwiseProduct(transposed(*m_split.upper))) *
                                  inverse -
                              diagonalOf(*m_split.c));
    }

    [[nodiscard]] Vector solve(Vector r) const
    {
        m_undetermined.removeFrom(r);
        Vector z(m_solver->matrix().size());
        if (m_kind == "exact") { // S⁻¹ r is the second part of K⁻¹ (0, r).
            Vector whole = Vector::Zero(z.size());
            whole(m_split.second) = -r;
            m_solver->apply(whole, z);
            z = Vector(z(m_split.second));
        } else {
            m_solver->apply(r, z);
        }
        m_undetermined.removeFrom(z);
        return z;
    }

    SplitSystem m_split;
    std::string m_kind;
    Subspace m_undetermined;
    Vector m_ofUncoupled;
    MethodPtr m_solver;
};

/// The first field keeps the nodes and the modes that the system has, or that its own block shows.
OperatorPtr operatorOfFirst(const Operator& k, const SplitSystem& split)
{
    const NodeLayout layout = detectNodes(*split.a);
    SystemStructure structure{.fields = numberedFields(layout.size), .isByField = layout.isByField};
    if (!k.structure().modesName.empty()) {
        structure.modesName = k.structure().modesName;
        structure.nearNullVectors =
            [modes = DenseMatrix(k.nearNullVectors()(split.first, Eigen::indexing::all))] { return modes; };
    }
    return std::make_shared<Operator>(split.a, std::move(structure));
}

/// Murphy, Golub and Wathen, "A note on preconditioning for indefinite linear systems" (2000). The diagonal
/// form is diag(A, −Ŝ)⁻¹. The triangular one is p = Ŝ⁻¹ r_p, and then u = A⁻¹ (r_u − Bᵀ p).
class FieldSplit : public Method {
public:
    FieldSplit(const Settings& settings, const MethodContext& context)
        : Method(context.matrix), m_split(splitOf(matrix(), settings)),
          m_isTriangular(settings.text("form") == "auto" ? !context.prefersSymmetry
                                                         : settings.text("form") == "triangular"),
          m_schur(m_split, settings, context),
          m_first(context.build(settings.part("first"), operatorOfFirst(matrix(), m_split)))
    {
        // In a definite system Ŝ has the sign of A, and diag(A, Ŝ) is the definite form.
        const Vector probe = randomVector(std::ssize(m_split.second), 1);
        m_sign = m_isTriangular || probe.dot(m_schur(probe)) * diagonalOf(*m_split.a).sum() < 0 ? -1 : 1;
    }

    void apply(const Vector& r, Vector& z) const override
    {
        const auto whole = [&] { return LevelState{0, z}; };
        RunningStage second(*this, Stage::Kind::PreSmooth, 0, 1);
        const Vector p = m_sign * m_schur(r(m_split.second));
        z.setZero();
        z(m_split.second) = p;
        second.end(whole);

        RunningStage restricting(*this, Stage::Kind::Restrict, 0);
        Vector rhs = r(m_split.first);
        if (m_isTriangular) {
            multiplyAdd(*m_split.upper, p, rhs, -1);
        }
        Vector u = Vector::Zero(rhs.size());
        const auto part = [&] { return LevelState{1, u, rhs - *m_split.a * u}; };
        restricting.end(part);

        RunningStage first(*this, Stage::Kind::Solve, 1);
        m_first->apply(rhs, u);
        first.end(part);

        RunningStage prolonging(*this, Stage::Kind::Prolong, 0);
        z(m_split.first) = u;
        prolonging.end(whole);
    }

    [[nodiscard]] std::string describe(const Stage& stage) const override
    {
        if (stage.kind == Stage::Kind::PreSmooth || stage.kind == Stage::Kind::Solve) {
            return "solving for the " + m_split.names.at(1 - stage.level);
        }
        return (stage.kind == Stage::Kind::Restrict ? "forming the equation of the " : "adding the ") +
               m_split.names[0];
    }

    [[nodiscard]] bool isLinear() const override
    {
        return m_first->isLinear() && m_schur.solver().isLinear();
    }
    [[nodiscard]] bool isSymmetric() const override
    {
        return !m_isTriangular && m_first->isSymmetric() && m_schur.solver().isSymmetric();
    }
    [[nodiscard]] std::string title() const override
    {
        return fmt::format("{} field split, {} Schur", m_isTriangular ? "triangular" : "diagonal",
                           m_schur.kind());
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        const Anatomy first = m_first->anatomy();
        Anatomy anatomy{.matrices = {{"first", "A₁₁", [a = m_split.a] { return a; }}},
                        .summary = fmt::format("{} by {}", m_split.names[0], m_first->title()),
                        .storedEntries = matrix().nonZeros() + first.storedEntries +
                                         m_schur.solver().anatomy().storedEntries,
                        .notes = first.notes,
                        .splitsFields = true};
        if (matrix().structure().constraints.empty()) {
            anatomy.notes.push_back(
                fmt::format("No saddle point was found, so the last field, {}, is split from the others. For "
                            "a file, problem.fields states another split.",
                            m_split.names[1]));
        }
        if (m_schur.kind() != "exact") {
            anatomy.matrices.push_back({"schur", m_schur.kind() == "commutator" ? "B Bᵀ" : "−Ŝ",
                                        [s = m_schur.solver().sharedMatrix()] { return s->sharedSparse(); }});
        }
        const SparsePtr injection = share(submatrix(diagonalMatrix(Vector::Ones(matrix().size())),
                                                    naturalOrder(matrix().size()), m_split.first));
        anatomy.levels = {
            {.matrix = sharedMatrix(), .intergrid = sparseIntergrid(injection), .name = m_split.names[1]},
            {.matrix = m_first->sharedMatrix(), .smoother = m_first, .name = m_split.names[0]}};
        return anatomy;
    }

private:
    SplitSystem m_split;
    bool m_isTriangular;
    SchurInverse m_schur;
    MethodPtr m_first;
    double m_sign = 1;
};

PetscCounterpart petscFieldSplit(const Settings& settings)
{
    const std::string schur = settings.text("schur");
    const std::string krylov = settings.root().text("krylov");
    const bool isDiagonal = settings.text("form") == "diagonal" ||
                            (settings.text("form") == "auto" && (krylov == "minres" || krylov == "cg"));
    PetscCounterpart counterpart{
        .options = petscSchurSplit(isDiagonal ? "diag" : "upper", schur == "commutator" ? "self" : "selfp"),
        .translated = {"form", "schur"},
        .parts = {{"first", "fieldsplit_0_"}}};
    if (schur == "product") {
        counterpart.parts.emplace_back("second", "fieldsplit_1_");
    } else if (schur == "commutator") {
        counterpart.options += " -fieldsplit_1_pc_type lsc "
                               "-fieldsplit_1_lsc_pc_factor_shift_type nonzero -fieldsplit_1_lsc_pc_type lu";
        // PETSc's commutator stands for −S already, and the diagonal form would turn its sign again.
        counterpart.options += isDiagonal ? " -pc_fieldsplit_schur_scale 1" : "";
    } else {
        counterpart.options += " -fieldsplit_1_pc_type jacobi";
        if (schur != "diagonal") {
            counterpart.notes.emplace_back(
                "The diagonal of C − B diag(A)⁻¹ Bᵀ is a stand-in for the Schur "
                "complement, and may take more steps; give any other with PCFieldSplitSetSchurPre.");
        }
    }
    return counterpart;
}

} // namespace

MethodKind fieldSplitKind()
{
    Parameter schur = Parameter::choice(
        "schur", "Schur", {"auto", "mass", "diagonal", "product", "commutator", "exact"},
        "For C − B A⁻¹ Bᵀ: the pressure mass matrix; the diagonal of C − B diag(A)⁻¹ Bᵀ, or all of it; the "
        "least-squares commutator; or itself. Auto takes the mass matrix if there is one, and else the "
        "diagonal, or all if A is like a mass matrix.");
    schur.presets["exact"] = {{"first", "direct"}};
    return {
        .about =
            {"field-split",
             "Field split",
             "Solves for two fields, such as velocity and pressure, each by a method of its own.",
             {Parameter::choice(
                  "form", "Form", {"auto", "triangular", "diagonal"},
                  "Block triangular, or block diagonal and symmetric; auto takes that under MINRES and CG."),
              schur,
              Parameter::part("first", "First field", Family::Method, "amg", "The method for the block A.")
                  .withPartDefaults({{"amg.coarsening", "aggregation"}, {"amg.pre", 2.0}, {"amg.post", 2.0}}),
              Parameter::part("second", "Second field", Family::Method, "direct",
                              "The method for what stands for the Schur complement.")}},
        .build =
            [](const Settings& settings, MethodContext context) {
                context.exactLevel.reset();
                context.omitsSmoothing = false;
                return std::make_shared<FieldSplit>(settings, context);
            },
        .canSmooth = false,
        .petsc = petscFieldSplit};
}

} // namespace solverscope
