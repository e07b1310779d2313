#include "solvers/methods/multilevel/hierarchy.h"

#include "solvers/core/breakdown.h"
#include "solvers/linalg/least_squares.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/methods/wrappers/repeated.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace solverscope {
namespace {

/// A coarse unknown belongs to the piece that it is interpolated to. A piece floats no longer if it shares
/// one with the rest.
Subspace coarsePiecesOf(const Subspace& pieces, const SparseMatrix& p)
{
    const SparseMatrix pieceOfFine = transposed(pieces.basis());
    const SparseMatrix byColumns = transposed(p);
    std::vector<int> pieceOf(p.cols(), -1);
    std::vector<char> isMixed(pieces.dimension() + 1,
                              0); // Shifted by one, for the unknowns outside all pieces.
    for (Index j = 0; j < p.cols(); ++j) {
        const std::span<const int> reached = rowOf(byColumns, j).columns;
        for (const int i : reached) {
            const int piece = rowOf(pieceOfFine, i).heaviestColumn();
            if (i != reached.front() && piece != pieceOf[j]) {
                isMixed[piece + 1] = isMixed[pieceOf[j] + 1] = 1;
            }
            pieceOf[j] = piece;
        }
    }
    if (pieces.containsConstants() && std::ranges::count(isMixed, 1) > 0) {
        return Subspace::ofConstants(p.cols());
    }
    std::ranges::replace_if(pieceOf, [&](int piece) { return isMixed[piece + 1] != 0; }, -1);
    return Subspace::constantOn(pieceOf);
}

/// The coarse vectors that P turns into basis vectors of `fine`.
Subspace preimagesOf(const Subspace& fine, const SparseMatrix& p)
{
    constexpr double largestDefect = 1e-9;
    std::vector<Triplet> entries;
    int count = 0;
    for (Index k = 0; k < fine.dimension(); ++k) {
        const Vector v = fine.vector(k);
        if (const Vector c = leastSquares(p, v); (v - p * c).norm() <= largestDefect) {
            for (int j = 0; j < c.size(); ++j) {
                entries.push_back({count, j, c[j]});
            }
            ++count;
        }
    }
    return Subspace(fromTriplets(count, p.cols(), entries));
}

Subspace coarseNullSpaceOf(const Level& fine, const std::optional<Grid>& grid)
{
    const Subspace& above = fine.matrix->nullSpace().right;
    if (above.dimension() == 0) {
        return {};
    }
    if (grid && above.dimension() == 1 && above.containsConstants()) {
        return Subspace::ofConstants(grid->nodeCount() *
                                     fine.matrix->unknownsPerNode()); // P need not be formed.
    }
    const SparseMatrix& p = *fine.intergrid->prolongation();
    return above.isPiecewiseConstant() ? coarsePiecesOf(above, p) : preimagesOf(above, p);
}

} // namespace

Parameter smootherParameter(const std::string& type)
{
    return Parameter::part("smoother", "Smoother", Family::Smoother, type,
                           "The method that smooths on each level.")
        .withPartDefaults({{"jacobi.omega", 0.8}, {"chebyshev.ratio", 4.0}, {"chebyshev.degree", 2.0}});
}

Parameter levelLimitParameter()
{
    return Parameter::integer("levels", "Levels", 0, {0, 30}, "The most levels to use; 0 sets no limit.")
        .zeroMeans("all")
        .advanced();
}

std::size_t levelLimit(const Settings& settings, const MethodContext& context)
{
    if (context.exactLevel) {
        return *context.exactLevel + 1;
    }
    if (settings.text("cycle") == "two-grid") {
        return 2;
    }
    const auto limit = static_cast<std::size_t>(settings.integer("levels"));
    return limit == 0 ? std::numeric_limits<std::size_t>::max() : limit;
}

SystemStructure coarseStructureOf(const Level& fine, const std::optional<Grid>& grid)
{
    const auto nearNullVectors = [a = fine.matrix, intergrid = fine.intergrid] {
        const SparseMatrix& p = *intergrid->prolongation();
        DenseMatrix coarse(p.cols(), a->nearNullVectors().cols());
        for (Index k = 0; k < coarse.cols(); ++k) {
            coarse.col(k) = leastSquares(p, a->nearNullVectors().col(k));
        }
        return coarse;
    };
    const Subspace right = coarseNullSpaceOf(fine, grid);
    const bool isAlsoLeft = right.dimension() == 0 || fine.matrix->isSymmetric();
    return {grid ? gridDomain(*grid) : nullptr, grid ? fine.matrix->fields() : std::vector<std::string>(),
            nearNullVectors, NullSpace{right, isAlsoLeft ? std::optional(right) : std::nullopt},
            grid && fine.matrix->isComplex()};
}

void addGalerkinLevel(Hierarchy& levels, const Transfer& transfer, const std::optional<Grid>& grid)
{
    Level& fine = levels.back();
    fine.intergrid = sparseIntergrid(transfer.prolongation, transfer.restriction);
    fine.restrictsByTranspose = !transfer.restriction;
    fine.coarsening = transfer.coarsening;
    SparsePtr coarse =
        share(tripleProduct(*fine.intergrid->restriction(), fine.matrix->sparse(), *transfer.prolongation));
    if (transfer.noise > 0) {
        coarse = share(pruned(*coarse, transfer.noise * largestMagnitude(*coarse)));
    }
    levels.push_back({std::make_shared<Operator>(std::move(coarse), coarseStructureOf(fine, grid))});
}

void equipLevels(Hierarchy& levels, const Settings& smoother, const MethodContext& context, int coarseSweeps)
{
    for (std::size_t depth = 0; depth < levels.size(); ++depth) {
        Level& level = levels[depth];
        try {
            if (level.smoother) {
                continue;
            }
            if (level.intergrid || coarseSweeps > 0) {
                MethodContext own = context;
                own.coarsening = level.coarsening;
                level.smoother =
                    repeated(own.build(smoother, level.matrix), level.intergrid ? 1 : coarseSweeps);
            } else {
                level.smoother = directSolver(level.matrix);
            }
        } catch (const Breakdown& breakdown) {
            Finding finding = breakdown.finding();
            finding.message = fmt::format("On level {}: {}", depth, finding.message);
            throw Breakdown(std::move(finding), depth == 0 ? breakdown.factors() : nullptr);
        }
    }
}

Anatomy anatomyOf(const Hierarchy& levels)
{
    Anatomy anatomy = levels.front().smoother->anatomy();
    anatomy.facts.clear();
    anatomy.storedEntries = 0;
    anatomy.levels = levels;

    for (int depth = 0; depth < std::ssize(levels); ++depth) {
        const Level& level = levels[depth];

        anatomy.storedEntries += level.smoother->anatomy().storedEntries +
                                 (depth > 0 ? level.matrix->nonZeros() : 0) +
                                 (level.intergrid ? 2 * level.intergrid->nonZeros() : 0) +
                                 (level.detail ? level.detail->anatomy().storedEntries : 0);
        if (depth > 0) {
            anatomy.matrices.push_back({fmt::format("A{}", depth),
                                        "A" + subscript(depth),
                                        [a = level.matrix] { return a->sharedSparse(); },
                                        {},
                                        level.matrix->dividers(),
                                        {},
                                        level.matrix->unknownsPerNode()});
        }
        if (level.intergrid) {
            anatomy.matrices.push_back({fmt::format("P{}", depth), "P" + subscript(depth),
                                        [intergrid = level.intergrid] { return intergrid->prolongation(); }});
        }
        if (level.intergrid && !level.restrictsByTranspose) {
            anatomy.matrices.push_back({fmt::format("R{}", depth), "R" + subscript(depth),
                                        [intergrid = level.intergrid] { return intergrid->restriction(); }});
        }
    }
    anatomy.summary =
        fmt::format("complexity: grid {:.2f}, operator {:.2f}", anatomy.complexity(&Operator::size),
                    anatomy.complexity(&Operator::nonZeros));
    return anatomy;
}

} // namespace solverscope
