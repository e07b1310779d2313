#include "solvers/methods/factorizations/ilu.h"

#include "solvers/core/breakdown.h"
#include "solvers/methods/factorizations/incomplete_factorization.h"
#include "solvers/methods/factorizations/node_ilu.h"
#include "solvers/methods/smoothers/node_relaxation.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <queue>

namespace solverscope {

SparseMatrix levelsOfFill(const SparseMatrix& a, int level)
{
    SparseBuilder levels(a.rows(), a.cols(), a.nonZeros());
    WorkRow work(a.cols());
    std::priority_queue<int, std::vector<int>, std::greater<>> toEliminate;
    for (int i = 0; i < a.rows(); ++i) {
        const auto offer = [&](int column, double entryLevel) {
            if (work.contains(column)) {
                work[column] = std::min(work[column], entryLevel);
            } else if (work.add(column, entryLevel) && column < i && level > 0) {
                toEliminate.push(column);
            }
        };
        offer(i, 0);
        for (const int column : rowOf(a, i).columns) {
            offer(column, 0);
        }
        while (!toEliminate.empty()) {
            const int k = toEliminate.top();
            toEliminate.pop();
            const SparseRow pivotRow = levels.row(k);
            for (std::size_t m = pivotRow.size() - 1; pivotRow.columns[m] > k; --m) {
                if (const double fillLevel = work[k] + pivotRow.values[m] + 1; fillLevel <= level) {
                    offer(pivotRow.columns[m], fillLevel);
                }
            }
        }
        levels.finishRow(work);
    }
    return levels.take();
}

Factors factorOnPattern(const OrderedMatrix& a, const SparseMatrix& pattern, bool modified)
{
    FactorBuilder factors(pattern.rows(), pattern.nonZeros());
    WorkRow work(pattern.cols());
    Index flops = 0;
    for (int i = 0; i < pattern.rows(); ++i) {
        const std::span<const int> columns = rowOf(pattern, i).columns;
        for (const int column : columns) {
            work.add(column, 0);
        }
        const auto subtract = [&](const SparseRow& row, double factor) {
            for (std::size_t m = 0; m < row.size(); ++m) {
                const bool inside = work.contains(row.columns[m]);
                if (inside || modified) {
                    work[inside ? row.columns[m] : i] -= factor * row.values[m];
                    flops += 2;
                }
            }
        };
        subtract(rowOf(a.sparse(), i), -1);
        flops -= 2 * std::ssize(rowOf(a.sparse(), i).columns); // That was a copy.
        for (const int k : columns) {
            if (k < i) {
                const double multiplier = work[k] / factors.pivots[k];
                factors.lower.append(k, multiplier);
                subtract(factors.upper.row(k), multiplier);
                ++flops;
            } else if (k > i) {
                factors.upper.append(k, work[k]);
            }
        }
        factors.finishCheckedRow(a, i, work[i]);
        work.clear();
    }
    countFlops(flops);
    return factors.take();
}

SparseMatrix patternOfOffsets(Grid grid, const std::vector<Node>& offsets)
{
    for (GridAxis& axis : grid.axes) {
        axis.ends.fill(Boundary::Dirichlet);
    }
    StencilRow ones;
    for (const Node& offset : offsets) {
        ones.push_back({offset, 1});
    }
    return Stencil(grid, ones).toSparse();
}

MethodPtr factorizationOnOffsets(const std::string& title, const OperatorPtr& a,
                                 const std::vector<Node>& offsets)
{
    const OrderedMatrix ordered(a);
    return std::make_shared<IncompleteFactorization>(
        title, ordered, factorOnPattern(ordered, patternOfOffsets(*a->grid(), offsets)),
        IncompleteFactorization::Form::Symmetric,
        [offsets](const StencilRow& stencil) { return eliminationOn(stencil, offsets, false); });
}

namespace {

/// In the natural order, and for a modest level, the pattern is the same at every inner node.
IncompleteFactorization::RecurrenceFor recurrenceByLevel(const Settings& settings, const Operator& a)
{
    const int level = settings.integer("level");
    if (settings.text("ordering") != "natural" || a.grid() == nullptr ||
        level > (a.grid()->dim == 3 ? 1 : 4)) {
        return {};
    }
    return [level, dim = a.grid()->dim, modified = settings.flag("modified")](const StencilRow& stencil) {
        const Grid grid = Grid::cube(dim, GridAxis::uniform(4 * level + 7, Boundary::Dirichlet));
        const Operator levels(share(levelsOfFill(Stencil(grid, stencil).toSparse(), level)),
                              {gridDomain(grid)});
        std::vector<Node> offsets;
        std::ranges::transform(levels.stencilAt(grid.centre()), std::back_inserter(offsets),
                               &StencilEntry::offset);
        return eliminationOn(stencil, offsets, modified);
    };
}

std::vector<Parameter> levelParameters()
{
    return {Parameter::integer("level", "Level of fill k", 0, {0, 1000}, "0 keeps the pattern of A."),
            Parameter::flag("modified", "Modified", false,
                            "Adds the dropped fill to the diagonal, which keeps the row sums of A."),
            orderingParameter()};
}

Factors factorByLevel(const OrderedMatrix& a, const Settings& settings)
{
    return factorOnPattern(a, levelsOfFill(a.sparse(), settings.integer("level")), settings.flag("modified"));
}

std::string levelTitle(const char* name, const Settings& settings)
{
    return orderedTitle(
        fmt::format("{}{}({})", settings.flag("modified") ? "M" : "", name, settings.integer("level")),
        settings.text("ordering"));
}

MethodPtr buildIlu(const Settings& settings, const MethodContext& context)
{
    if (worksByNodes(settings, context) && !settings.flag("modified")) {
        return nodeIlu(context.matrix, settings.integer("level"), settings.text("ordering"));
    }
    if (worksByNodes(settings, context) && settings.text("blocks") == "on") {
        throw InputError(settings.key("modified"), "block ILU has no modified form; turn one of the two off");
    }
    const OrderedMatrix a = orderedAsAsked(settings, context.matrix);
    return std::make_shared<IncompleteFactorization>(
        levelTitle("ILU", settings), a, factorByLevel(a, settings), IncompleteFactorization::Form::Symmetric,
        recurrenceByLevel(settings, *context.matrix));
}

/// For symmetric A, incomplete elimination gives U = D Lᵀ, so that L √D is the incomplete Cholesky factor.
MethodPtr buildIncompleteCholesky(const Settings& settings, const MethodContext& context)
{

    const OrderedMatrix a = orderedAsAsked(settings, context.matrix);
    Factors factors = factorByLevel(a, settings);
    // A negative definite matrix is as good as a positive definite one.
    for (Index i = 1; i < factors.pivots.size(); ++i) {
        if ((factors.pivots[i] > 0) != (factors.pivots[0] > 0)) {
            throw Breakdown(
                {"indefinite",
                 fmt::format("Incomplete Cholesky meets the pivot {} in {}, whose sign is wrong. "
                             "Try more fill or another ordering, or use ilu with GMRES.",
                             formatNumber(factors.pivots[i]), a.source()->describeRow(a.sourceRow(i))),
                 a.sourceRow(i) + 1},
                std::make_shared<const FactorRecord>(recordOf(a, factors, i)));
        }
    }
    return std::make_shared<IncompleteFactorization>(levelTitle("IC", settings), a, std::move(factors),
                                                     IncompleteFactorization::Form::Cholesky,
                                                     recurrenceByLevel(settings, *context.matrix));
}

} // namespace

MethodKind iluKind()
{
    std::vector<Parameter> parameters = levelParameters();
    parameters.push_back(blocksParameter());
    return {.about = {"ilu", "ILU(k)", "Incomplete LU that keeps the fill up to a level.", parameters},
            .build = buildIlu,
            .petsc = [](const Settings& settings) {
                PetscCounterpart counterpart = petscFactorization(settings, "ilu", settings.integer("level"));
                counterpart.translated.emplace_back("blocks");
                counterpart.optionsByNodes = "-mat_type baij " + counterpart.options;
                return counterpart;
            }};
}

MethodKind incompleteCholeskyKind()
{
    return {
        .about = {"ic", "Incomplete Cholesky", "IC(k), for symmetric definite matrices.", levelParameters()},
        .build = buildIncompleteCholesky,
        .needs = {.symmetry = true},
        .petsc = [](const Settings& settings) {
            return petscFactorization(settings, "icc", settings.integer("level"));
        }};
}

} // namespace solverscope
