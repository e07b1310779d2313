#include "widgets/figures/level_figure.h"

#include "solvers/linalg/node_blocks.h"
#include "widgets/figures/stencil_figure.h"
#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>

namespace solverscope {

namespace {

/// The colour that clashes least with the neighbours coloured so far, taking the colours in turn.
std::vector<int> coloursOfAggregates(const Operator& level)
{
    // By nodes, an aggregate has several coarse unknowns, and is known by its first.
    const int size = level.grid() == nullptr ? level.unknownsPerNode() : 1;
    const SparseMatrix coarse = size == 1 ? level.sparse() : blockNorms(level.sparse(), size);
    constexpr int colours = categoryCount - 2;
    std::vector<int> chosen(coarse.rows());
    for (int i = 0; i < coarse.rows(); ++i) {
        std::array<double, colours> clash = {};
        const SparseRow row = rowOf(coarse, i);
        for (std::size_t k = 0; k < row.size() && row.columns[k] < i; ++k) {
            clash.at((chosen[row.columns[k]] + colours - i % colours) % colours) += std::abs(row.values[k]);
        }
        chosen[i] = static_cast<int>(std::ranges::min_element(clash) - clash.begin() + i) % colours;
    }
    std::vector<int> byUnknown(level.size());
    std::ranges::generate(byUnknown, [&, i = 0]() mutable { return chosen[i++ / size]; });
    return byUnknown;
}

} // namespace

std::vector<int> coarseningCategories(const Hierarchy& levels, int level)
{
    const bool isSplit = levels[level - 1].coarsening->kind == Coarsening::Kind::Split;
    const std::vector<int> colours =
        isSplit ? std::vector<int>() : coloursOfAggregates(*levels[level].matrix);
    std::vector<int> categories(levels.front().matrix->size());
    for (int fine = 0; fine < std::ssize(categories); ++fine) {
        int unknown = fine;
        int depth = 0;
        for (; depth < level && unknown >= 0; ++depth) {
            unknown = levels[depth].coarsening->coarseOf[unknown];
        }
        if (unknown >= 0) {
            categories[fine] = isSplit ? 1 : 1 + colours[unknown];
        } else {
            categories[fine] = isSplit && depth == level ? 2 : 0;
        }
    }
    return categories;
}

Figure levelStencils(const Hierarchy& levels, const Point& shares)
{
    constexpr std::size_t mostShown = 6;
    Figure figure;
    for (std::size_t level = 0; level < std::min(levels.size(), mostShown); ++level) {
        const Operator& a = *levels[level].matrix;
        const std::vector<Chart> planes = stencilCharts(a, a.grid()->nodeNear(shares));
        figure.charts.push_back(planes[planes.size() / 2]);
        figure.charts.back().title = QString("level %1").arg(level);
    }
    const Grid& finest = *levels.front().matrix->grid();
    figure.caption = dotted({"Stencils nearest to node " + qt(finest.describe(finest.nodeNear(shares))),
                             finest.dim == 3 ? "middle planes" : ""});
    return figure;
}

Table levelStencilTable(const Hierarchy& levels, const Point& shares)
{
    Table all = {{"level"}};
    for (std::size_t level = 0; level < levels.size(); ++level) {
        const Operator& a = *levels[level].matrix;
        const Table own = stencilTable(a, a.grid()->nodeNear(shares));
        all.resize(own.size() + 1);
        for (std::size_t k = 0; k < own.size(); ++k) {
            all[k + 1].name = own[k].name;
            std::ranges::copy(own[k].numbers, std::back_inserter(all[k + 1].numbers));
        }
        all[0].numbers.resize(all[1].numbers.size(), static_cast<double>(level));
    }
    return all;
}

Vector coarseBasisFunction(const Hierarchy& levels, int level, Index near)
{
    for (int depth = 0; depth < level; ++depth) {
        near = std::max(0, rowOf(*levels[depth].intergrid->prolongation(), near).heaviestColumn());
    }
    Vector function = Vector::Unit(levels[level].matrix->size(), near);
    for (int depth = level - 1; depth >= 0; --depth) {
        multiply(*levels[depth].intergrid->prolongation(), Vector(function), function);
    }
    return function;
}

} // namespace solverscope
