#include "solvers/core/method.h"
#include "solvers/core/stages.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scaling.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/methods/krylov/gcr.h"
#include "solvers/methods/multilevel/elimination.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

/// One elimination: M = [Y⁻¹ A_FC; A_CF A_CC], with the Schur complement S = A_CC − A_CF Y A_FC.
struct Elimination {
    OperatorPtr matrix;
    DominantSplit split;
    SparsePtr inverse = {};
    SparsePtr fineFromCoarse = {};
    SparsePtr coarseFromFine = {};
    SparsePtr schur = {};
};

struct GmresSmoothing {
    int pre;
    int post;
    /// If not 0, smoothing ends after the first step that reduces the residual by less than this factor.
    double alpha;
};

/// Grosz, "On residual smoothing in ILUM-type preconditioning" (2000). Without smoothing and with λ = 0 it is
/// Saad's ILUM.
class Ilum : public Method {
public:
    Ilum(const OperatorPtr& a, const Settings& settings, const MethodContext& context)
        : Method(a), m_scales(unitRowSumScales(a->sparse())),
          m_smoothing(context.wantsLinear ? GmresSmoothing{}
                                          : GmresSmoothing{settings.integer("pre"), settings.integer("post"),
                                                           settings.number("alpha")}),
          m_coarsest(
              std::make_shared<Operator>(share(rowsScaled(a->sparse(), m_scales)),
                                         SystemStructure{.nullSpace = NullSpace{a->nullSpace().right}}))
    {
        const int mostEliminations = context.exactLevel.value_or(settings.integer("levels") - 1);
        while (std::ssize(m_eliminations) < mostEliminations && eliminate(settings)) {
        }
        if (context.wantsLinear || settings.text("coarse") == "direct") {
            m_direct = directSolver(m_coarsest);
        } else {
            m_jacobi = Vector(m_coarsest->sparse().diagonal()).unaryExpr([](double d) {
                return d == 0 ? 1 : 1 / d;
            });
        }
    }

    void apply(const Vector& r, Vector& z) const override { z = solve(0, m_scales.cwiseProduct(r)); }

    [[nodiscard]] bool isLinear() const override
    {
        return m_direct && (m_smoothing.pre + m_smoothing.post == 0 || m_eliminations.size() < 2);
    }
    [[nodiscard]] bool isSymmetric() const override { return false; }

    [[nodiscard]] std::string title() const override
    {
        if (m_smoothing.pre + m_smoothing.post == 0) {
            return m_direct ? "ILUM with an exact coarsest solve" : "ILUM";
        }
        return m_smoothing.alpha > 0
                   ? "ILUM, smoothed adaptively"
                   : fmt::format("ILUM, smoothed ({},{})", m_smoothing.pre, m_smoothing.post);
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        Anatomy anatomy{.storedEntries = m_coarsest->nonZeros()};
        for (int depth = 0; depth < std::ssize(m_eliminations); ++depth) {
            const Elimination& level = m_eliminations[depth];
            anatomy.levels.push_back(levelOf(level));
            const auto permuted = [&level] {
                return share(submatrix(level.matrix->sparse(), fineFirst(level), fineFirst(level)));
            };
            const OperatorPtr next =
                depth + 1 < std::ssize(m_eliminations) ? m_eliminations[depth + 1].matrix : m_coarsest;
            const auto kept = [&level] {
                return share(submatrix(level.matrix->sparse(), level.split.coarse, level.split.coarse));
            };
            anatomy.matrices.insert(anatomy.matrices.end(),
                                    {{fmt::format("blocks{}", depth),
                                      "A" + subscript(depth) + " in F, C order",
                                      permuted,
                                      {},
                                      {std::ssize(level.split.fine)}},
                                     {fmt::format("S{}", depth), "Schur complement S" + subscript(depth),
                                      [&level] { return level.schur; }, kept},
                                     {fmt::format("A{}", depth + 1), "A" + subscript(depth + 1),
                                      [next] { return next->sharedSparse(); }, kept}});
            for (const SparsePtr& part :
                 {level.inverse, level.fineFromCoarse, level.coarseFromFine, level.schur}) {
                anatomy.storedEntries += part->nonZeros();
            }
        }
        anatomy.levels.push_back({m_coarsest});
        anatomy.levels.front().matrix = sharedMatrix(); // With its grid.
        anatomy.summary =
            fmt::format("{:.1f} × the entries of A", static_cast<double>(anatomy.storedEntries) /
                                                         static_cast<double>(matrix().nonZeros()));
        return anatomy;
    }

private:
    bool eliminate(const Settings& settings)
    {
        const SparseMatrix& a = m_coarsest->sparse();
        Elimination level{m_coarsest, dominantSplit(a, settings.number("lambda"))};
        const auto& [fine, coarse] = level.split;
        if (fine.empty() || coarse.empty()) {
            return false;
        }
        const double accuracy = settings.text("inverse") == "newton" ? settings.number("accuracy") : INFINITY;
        level.inverse = share(newtonInverse(submatrix(a, fine, fine), accuracy).matrix);
        level.fineFromCoarse = share(submatrix(a, fine, coarse));
        level.coarseFromFine = share(submatrix(a, coarse, fine));
        level.schur =
            share(sum(submatrix(a, coarse, coarse),
                      product(*level.coarseFromFine, product(*level.inverse, *level.fineFromCoarse)), -1));
        m_coarsest = std::make_shared<Operator>(share(
            settings.text("drop") == "count" ? keepingLargest(*level.schur, settings.integer("keep"))
                                             : keepingAbove(*level.schur, settings.number("tolerance"))));
        m_eliminations.push_back(std::move(level));
        return true;
    }

    [[nodiscard]] Vector solve(int depth, const Vector& q) const
    {
        if (depth == std::ssize(m_eliminations)) {
            RunningStage solving(*this, Stage::Kind::Solve, depth);
            Vector p = solveCoarsest(q);
            solving.end([&] { return stateOf(depth, *m_coarsest, q, p); });
            return p;
        }
        const Elimination& level = m_eliminations[depth];
        RunningStage restricting(*this, Stage::Kind::Restrict, depth);
        Vector fine = q(level.split.fine);
        Vector condensed = q(level.split.coarse);
        Vector eliminated;
        multiply(*level.inverse, fine, eliminated);
        multiplyAdd(*level.coarseFromFine, eliminated, condensed, -1);

        // Next to the coarsest solve, smoothing would add nothing.
        const bool smooths = depth + 1 < std::ssize(m_eliminations);
        Vector coarse = Vector::Zero(condensed.size());
        restricting.end([&] { return LevelState{depth + 1, coarse, condensed}; });
        smooth(*level.schur, {Stage::Kind::PreSmooth, depth + 1, smooths ? m_smoothing.pre : 0}, coarse,
               condensed);
        const Vector correction = solve(depth + 1, condensed);
        coarse += correction;
        if (smooths && m_smoothing.post > 0) {
            multiplyAdd(*level.schur, correction, condensed, -1);
            smooth(*level.schur, {Stage::Kind::PostSmooth, depth + 1, m_smoothing.post}, coarse, condensed);
        }

        RunningStage prolonging(*this, Stage::Kind::Prolong, depth);
        multiplyAdd(*level.fineFromCoarse, coarse, fine, -1);
        multiply(*level.inverse, fine, eliminated);
        Vector p(q.size());
        p(level.split.fine) = eliminated;
        p(level.split.coarse) = coarse;
        prolonging.end([&] { return stateOf(depth, *level.matrix, q, p); });
        return p;
    }

    /// Plain GMRES on S, which moves x and its residual r.
    void smooth(const SparseMatrix& s, const Stage& stage, Vector& x, Vector& r) const
    {
        if (stage.sweeps == 0) {
            return;
        }
        RunningStage smoothing(*this, stage.kind, stage.level, stage.sweeps);
        constexpr int mostAdaptiveSteps = 15;
        const int limit = m_smoothing.alpha > 0 ? mostAdaptiveSteps : stage.sweeps;
        GcrRecurrence gmres(limit);
        int steps = 0;
        for (bool pays = true; pays && steps < limit; ++steps) {
            const double before = safeNorm(r);
            Vector image;
            multiply(s, r, image);
            pays = gmres.advance(r, image, x, r) &&
                   (m_smoothing.alpha == 0 || safeNorm(r) <= m_smoothing.alpha * before);
        }
        announceCount("smooth", steps);
        smoothing.end([&] { return LevelState{stage.level, x, r}; });
    }

    /// Jacobi-preconditioned GMRES, truncated to 50 directions, to a relative residual of 10⁻³.
    [[nodiscard]] Vector solveCoarsest(Vector r) const
    {
        Vector x = Vector::Zero(r.size());
        if (m_direct) {
            m_direct->apply(r, x);
            return x;
        }
        constexpr int mostSteps = 500;
        const double goal = 1e-3 * safeNorm(r);
        GcrRecurrence gmres(50);
        int steps = 0;
        for (bool moves = true; moves && safeNorm(r) > goal && steps < mostSteps; ++steps) {
            checkpoint();
            Vector direction = m_jacobi.cwiseProduct(r);
            Vector image;
            m_coarsest->apply(direction, image);
            moves = gmres.advance(direction, image, x, r);
        }
        announceCount("inner", steps);
        return x;
    }

    static LevelState stateOf(int depth, const Operator& a, const Vector& q, const Vector& p)
    {
        return {depth, p, depth == 0 ? Vector() : Vector(q - a.sparse() * p)};
    }

    static Ordering fineFirst(const Elimination& level)
    {
        Ordering order = level.split.fine;
        order.insert(order.end(), level.split.coarse.begin(), level.split.coarse.end());
        return order;
    }

    /// The prolongation is p_C ↦ (−Y A_FC p_C, p_C).
    static Level levelOf(const Elimination& level)
    {
        const SparseMatrix identity = diagonalMatrix(Vector::Ones(level.matrix->size()));
        const Ordering all = naturalOrder(level.matrix->size());
        Coarsening split{Coarsening::Kind::Split, std::vector<int>(all.size(), -1)};
        for (int k = 0; k < std::ssize(level.split.coarse); ++k) {
            split.coarseOf[level.split.coarse[k]] = k;
        }
        const SparseMatrix eliminated = product(submatrix(identity, all, level.split.fine),
                                                product(*level.inverse, *level.fineFromCoarse));
        return {.matrix = level.matrix,
                .intergrid =
                    sparseIntergrid(share(sum(submatrix(identity, all, level.split.coarse), eliminated, -1))),
                .coarsening = std::make_shared<const Coarsening>(std::move(split))};
    }

    Vector m_scales;
    GmresSmoothing m_smoothing;
    std::vector<Elimination> m_eliminations;
    OperatorPtr m_coarsest;
    MethodPtr m_direct;
    Vector m_jacobi;
};

} // namespace

MethodKind ilumKind()
{
    return {.about = {"ilum",
                      "ILUM",
                      "Multilevel block ILU: eliminates a diagonally dominant set, drops, and recurses. Use "
                      "it under GCR.",
                      {Parameter::integer("levels", "Levels", 6, {1, 50}, "One more than the eliminations."),
                       Parameter::number(
                           "lambda", "Dominance λ", 0.3, {0, 0.99},
                           "How much coupling the eliminated set may have; 0 makes it independent."),
                       Parameter::choice("inverse", "Block inverse", {"diagonal", "newton"},
                                         "How the eliminated block is inverted."),
                       Parameter::number("accuracy", "Accuracy", 1e-3, {1e-12, 1},
                                         "Of Newton's iteration for the inverse.")
                           .shownWhen("inverse", {"newton"}),
                       Parameter::choice("drop", "Drop by", {"count", "tolerance"},
                                         "How the Schur complement is thinned."),
                       Parameter::integer("keep", "Entries a row", 6, {0, 1e6},
                                          "The largest entries that stay beside the diagonal.")
                           .shownWhen("drop", {"count"}),
                       Parameter::number("tolerance", "Drop tolerance", 1e-3, {0, 1},
                                         "Entries below this share of the diagonal go.")
                           .shownWhen("drop", {"tolerance"}),
                       Parameter::integer("pre", "Pre-smoothing", 0, {0, 100},
                                          "GMRES steps on the Schur complement before the recursion."),
                       Parameter::integer("post", "Post-smoothing", 0, {0, 100}, "The same after it."),
                       Parameter::number("alpha", "Adaptive α", 0, {0, 0.999},
                                         "If not 0, smoothing that is switched on runs until a step gains "
                                         "less than this factor, 15 steps at most."),
                       Parameter::choice("coarse", "Coarsest solve", {"gmres", "direct"},
                                         "Jacobi-preconditioned GMRES to 10⁻³, or exactly.")
                           .advanced()}},
            .build =
                [](const Settings& settings, const MethodContext& context) {
                    return std::make_shared<Ilum>(context.matrix, settings, context);
                },
            .canSmooth = false,
            .petsc = petscGamg};
}

} // namespace solverscope
