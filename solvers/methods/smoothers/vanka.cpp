#include "solvers/core/method.h"
#include "solvers/linalg/node_blocks.h"
#include "solvers/methods/smoothers/damping.h"
#include "solvers/platform/monitor.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

namespace solverscope {
namespace {

/// Vanka, "Block-implicit multigrid solution of Navier-Stokes equations in primitive variables" (1986). A
/// patch is one constraint with the unknowns that it couples: on a staggered grid, a cell's pressure and the
/// velocities on its faces.
class Vanka : public Relaxation {
public:
    Vanka(const OperatorPtr& a, double omega) : Relaxation(a), m_omega(omega)
    {
        const Ordering& constraints = a->structure().constraints;
        std::vector<bool> isCovered(a->size());
        std::vector<bool> isConstraint(a->size());
        Index entries = 0;
        for (const int constraint : constraints) {
            isConstraint[constraint] = true;
            const Index size = std::min(std::ssize(rowOf(a->sparse(), constraint).columns), largestPatch) + 1;
            entries += size * size;
        }
        m_inverses.reserve(entries);
        Ordering unknowns;
        for (const int constraint : constraints) {
            unknowns = {constraint};
            std::ranges::copy_if(rowOf(a->sparse(), constraint).columns, std::back_inserter(unknowns),
                                 [&](int j) { return !isConstraint[j]; });
            std::ranges::for_each(unknowns, [&](int j) { isCovered[j] = true; });
            addPatch(unknowns);
        }
        for (int i = 0; i < a->size(); ++i) {
            if (!isCovered[i]) {
                addPatch({i});
            }
        }
    }

    void step(const Vector& b, Vector& x) const override { sweep(m_patches, b, x); }
    void reverseStep(const Vector& b, Vector& x) const override
    {
        sweep(m_patches | std::views::reverse, b, x);
    }

    [[nodiscard]] bool isSymmetric() const override { return false; }
    [[nodiscard]] bool isReversible() const override { return true; }
    [[nodiscard]] std::string title() const override { return dampedTitle("Vanka", m_omega); }

    [[nodiscard]] Anatomy anatomy() const override
    {
        return {.facts = {{"Step", "solves for one pressure and its velocities after another"},
                          {"Patches", fmt::format("{}, of up to {} unknowns", m_patches.size(), m_largest)}},
                .storedEntries = std::ssize(m_inverses)};
    }

private:
    static constexpr Index largestPatch = 400;

    /// Where its unknowns begin in `m_unknowns`, and its inverse in `m_inverses`.
    struct Patch {
        Index size;
        Index unknowns;
        Index inverse;
    };

    void addPatch(const Ordering& unknowns)
    {
        checkpoint();
        const SparseMatrix& a = matrix().sparse();
        const Index size = std::ssize(unknowns);
        if (size > largestPatch) {
            throw InputError("method", fmt::format("the constraint in row {} couples {} unknowns, too many "
                                                   "for a patch of Vanka's; use field-split",
                                                   unknowns[0] + 1, size));
        }
        DenseMatrix local = DenseMatrix::NullaryExpr(
            size, size, [&](Index i, Index j) { return a.coeff(unknowns[i], unknowns[j]); });
        if (!invertSmall(local)) {
            throw Breakdown(
                {"zero-pivot",
                 fmt::format(
                     "The patch of {} is singular, so Vanka's method meets a zero pivot. Use field-split.",
                     matrix().describeRow(unknowns[0])),
                 unknowns[0] + 1});
        }
        m_largest = std::max(m_largest, size);

        std::ranges::for_each(unknowns,
                              [&](int i) { m_flops += 2 * (std::ssize(rowOf(a, i).columns) + size); });
        m_patches.push_back({size, std::ssize(m_unknowns), std::ssize(m_inverses)});
        m_unknowns.insert(m_unknowns.end(), unknowns.begin(), unknowns.end());
        local.transposeInPlace();
        std::ranges::transform(local.reshaped(), std::back_inserter(m_inverses),
                               [this](double entry) { return m_omega * entry; });
    }

    template <int Size>
    void relax(const SparseMatrix& a, const Patch& patch, const Vector& b, Vector& x, double* residual) const
    {
        const Index size = Size > 0 ? Size : patch.size;
        const int* unknowns = m_unknowns.data() + patch.unknowns;
        const double* inverse = m_inverses.data() + patch.inverse;
#pragma GCC unroll 5
        for (Index k = 0; k < size; ++k) {
            residual[k] = b[unknowns[k]] - rowOf(a, unknowns[k]).dot(x);
        }
#pragma GCC unroll 5
        for (Index k = 0; k < size; ++k) {
            double change = 0;
#pragma GCC unroll 5
            for (Index m = 0; m < size; ++m) {
                change += inverse[k * size + m] * residual[m];
            }
            x[unknowns[k]] += change;
        }
    }

    template <class Patches>
    void sweep(const Patches& patches, const Vector& b, Vector& x) const
    {
        const SparseMatrix& a = matrix().sparse();
        Vector residual(m_largest);
        for (const Patch& patch : patches) {
            // A cell in the plane has five unknowns, and a loop of known length is unrolled.
            if (patch.size == 5) {
                relax<5>(a, patch, b, x, residual.data());
            } else {
                relax<Eigen::Dynamic>(a, patch, b, x, residual.data());
            }
        }
        countFlops(m_flops);
    }

    double m_omega;
    std::vector<Patch> m_patches;
    Ordering m_unknowns;
    /// Times ω, row by row.
    std::vector<double> m_inverses;
    Index m_largest = 0;

    Index m_flops = 0;
};

} // namespace

MethodKind vankaKind()
{
    return {.about = {"vanka",
                      "Vanka",
                      "For a saddle point: solves for each pressure together with its velocities.",
                      {dampingParameter().withDefault(0.8)}},
            .build =
                [](const Settings& settings, const MethodContext& context) {
                    if (context.matrix->structure().constraints.empty()) {
                        throw InputError(settings.key(),
                                         "Vanka needs a saddle point, and none was found; choose "
                                         "gauss-seidel, or state problem.fields");
                    }
                    return std::make_shared<Vanka>(context.matrix, settings.number("omega"));
                },
            .petsc =
                [](const Settings&) {
                    return PetscCounterpart{.options = petscSaddlePointSolver(), .standIn = "a field split"};
                }};
}

} // namespace solverscope
