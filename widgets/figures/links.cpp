#include "widgets/figures/links.h"

#include "solvers/analysis/frequencies.h"
#include "widgets/figures/quantity.h"
#include "widgets/figures/wording.h"

#include <algorithm>
#include <numbers>

namespace solverscope {
namespace {

constexpr std::array<const char*, 2> waveNumberKeys = {"start.kx", "start.ky"};

QPointF placeOfUnknown(const Setup& setup, Index unknown)
{
    const auto [node, field] = setup.matrix().placeOf(unknown);
    const Point position = setup.matrix().domainOf(field)->position(node);
    return {position[0], position[1]};
}

void markAliases(Figure& figure, const Grid& grid, const Settings& settings)
{
    Chart& chart = figure.charts.front();
    std::array<std::array<double, 2>, 2> theta = {};
    for (int d = 0; d < std::min(grid.dim, 2); ++d) {
        const double first = frequencyOf(grid.axes[d], settings.integer(waveNumberKeys.at(d)));
        // θ ± π, which a sine or cosine basis folds onto π − θ.
        const double shifted = first - std::copysign(std::numbers::pi, first);
        theta.at(d) = {first, grid.axes[d].is(Boundary::Periodic) ? shifted : std::abs(shifted)};
    }
    if (grid.dim == 1) {
        // The height is an amplitude, so a frequency is a line.
        constexpr Stroke aliasLine{Ink::Orange, 1.2, Qt::DotLine};
        chart.layers.insert(
            chart.layers.begin(),
            Curve{segment({theta[0][1], chart.y.range.low}, {theta[0][1], chart.y.range.high}), aliasLine});
        figure.legend.push_back({"coarse-grid alias", aliasLine});
        return;
    }
    constexpr Marker own{Marker::Shape::Ring, Ink::Orange, 13};
    constexpr Marker alias{Marker::Shape::Cross, Ink::Orange, 10};
    const auto at = [&](int i, int j) { return QPointF(theta[0].at(i), theta[1].at(j)); };
    chart.layers.emplace_back(Markers{QPolygonF({at(0, 0)}), own});
    chart.layers.emplace_back(Markers{QList<QPointF>{at(1, 0), at(1, 1), at(0, 1)}, alias});
    figure.legend = {{"start", own}, {"coarse-grid aliases", alias}};
}

} // namespace

Window domainOf(const Setup& setup, int component)
{
    const auto [low, high] = setup.matrix().domainOf(component)->bounds();
    return {{low[0], high[0]}, {low[1], high[1]}};
}

void linkToUnknowns(Chart& chart, const SetupPtr& setup, int component, double slice)
{
    chart.itemsAt = [setup, domain = domainOf(*setup, component), component, slice](const QPointF& at) {
        const auto share = [](const Range& range, double x) {
            return std::clamp(range.fractionOf(x), 0.0, 1.0);
        };
        return Items{
            unknownNear(*setup, {share(domain.x, at.x()), share(domain.y, at.y()), slice}, component)};
    };
    chart.placesOf = [setup](const Items& unknowns) {
        QPolygonF places;
        for (const Index unknown : unknowns) {
            if (unknown < setup->matrix().size()) {
                places << placeOfUnknown(*setup, unknown);
            }
        }
        return places;
    };
}

void linkToGraph(Chart& chart, const SetupPtr& setup, int component)
{
    const Network* network = setup->matrix().domainOf(component)->network(2);
    chart.itemsAt = [setup, network, component](const QPointF& at) {
        return Items{setup->matrix().unknownAt(network->nodeNearest(at.x(), at.y()), component)};
    };
    chart.placesOf = [setup, network, component](const Items& unknowns) {
        QPolygonF places;
        for (const Index unknown : unknowns) {
            const auto [node, field] = setup->matrix().placeOf(unknown);
            if (unknown < setup->matrix().size() &&
                (field == component || !setup->matrix().hasSeparateFields())) {
                places << QPointF(network->places[node][0], network->places[node][1]);
            }
        }
        return places;
    };
}

void linkToUnknowns(Chart& chart, const SparsePtr& matrix, const Ordering& order)
{
    const auto shared = std::make_shared<const Ordering>(order);
    chart.itemsAt = [matrix, shared](const QPointF& at) {
        const Index row = std::lround(at.y()) - 1;
        if (row < 0 || row >= matrix->rows() || rowOf(*matrix, row).columns.empty()) {
            return Items();
        }
        // An entry may be smaller than a pixel, so the nearest one of the row is taken.
        const int column = std::ranges::min(rowOf(*matrix, row).columns, {},
                                            [&](int j) { return std::abs(j + 1 - at.x()); });
        if (std::abs(column + 1 - at.x()) > 0.5 + 0.02 * static_cast<double>(matrix->cols())) {
            return Items();
        }
        return shared->empty() ? Items{row, column} : Items{(*shared)[row], (*shared)[column]};
    };
    chart.placesOf = [matrix, shared](const Items& unknowns) {
        QPolygonF places;
        const Index row = shared->empty() ? unknowns.front()
                                          : std::ranges::find(*shared, unknowns.front()) - shared->begin();
        if (row < matrix->rows()) {
            for (const int column : rowOf(*matrix, row).columns) {
                places << QPointF(column + 1, static_cast<double>(row + 1));
            }
        }
        return places;
    };
}

void offerPainting(Chart& chart, const Setup& setup)
{
    const Settings& settings = setup.experiment.settings();
    const QStringList earlier =
        settings.text("start") == "painted" ? qt(settings.text("start.dabs")).split(';') : QStringList();
    chart.paint = [earlier, domain = domainOf(setup), isCurve = setup.matrix().domain().dim() == 1,
                   height = chart.y.range.high](const QPolygonF& stroke, bool isNegative) {
        QStringList dabs = earlier;
        for (const QPointF& at : stroke) {
            const double sign = isNegative ? -1 : 1;
            dabs << QString("%1,%2,%3")
                        .arg(std::clamp(domain.x.fractionOf(at.x()), 0.0, 1.0), 0, 'g', 3)
                        .arg(isCurve ? 0.5 : std::clamp(domain.y.fractionOf(at.y()), 0.0, 1.0), 0, 'g', 3)
                        .arg(isCurve ? at.y() / height : sign, 0, 'g', 2);
        }
        return SettingChanges{{"start", "painted"}, {"start.dabs", dabs.join(';').toStdString()}};
    };
}

void offerModes(Figure& figure, const Setup& setup)
{
    const Grid* grid = setup.matrix().grid();
    if (grid == nullptr) {
        return;
    }
    figure.charts.front().pick = [grid = *grid](const Viewport&, const QPointF& at) {
        SettingChanges changes = {{"start", "mode"}};
        for (int d = 0; d < std::min(grid.dim, 2); ++d) {
            const auto [lowest, highest] = waveNumberRange(grid.axes[d]);
            const double atZero = frequencyOf(grid.axes[d], 0);
            const double theta = d == 0 ? at.x() : at.y();
            const double number =
                ((lowest < 0 ? theta : std::abs(theta)) - atZero) / (frequencyOf(grid.axes[d], 1) - atZero);
            changes.emplace_back(
                waveNumberKeys.at(d),
                std::clamp<double>(static_cast<double>(std::lround(number)), lowest, highest));
        }
        return changes;
    };
    if (setup.experiment.settings().text("start") == "mode") {
        markAliases(figure, *grid, setup.experiment.settings());
    }
}

} // namespace solverscope
