#include "widgets/figures/cycle_diagram.h"

#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// A stay on one level, between two transfers.
struct Visit {
    int level = 0;
    int sweeps = 0;
    bool solves = false;
};

struct Path {
    std::vector<Visit> visits = {Visit()};
    /// For each stage, the visit during which it happens or, for a transfer, to which it leads.
    std::vector<int> visitOfStage = {};

    [[nodiscard]] QPointF point(int visit) const
    {
        return {static_cast<double>(visit), static_cast<double>(visits[visit].level)};
    }
};

bool isTransfer(const Stage& stage)
{
    return stage.kind == Stage::Kind::Restrict || stage.kind == Stage::Kind::Prolong;
}

Path pathOf(const std::vector<Stage>& stages)
{
    Path path;
    for (const Stage& stage : stages) {
        if (isTransfer(stage)) {
            path.visits.push_back({stage.level + (stage.kind == Stage::Kind::Restrict ? 1 : 0)});
        }
        path.visits.back().sweeps += stage.sweeps;
        path.visits.back().solves = path.visits.back().solves || stage.kind == Stage::Kind::Solve ||
                                    (stage.sweeps > 0 && !stage.description.empty());
        path.visitOfStage.push_back(static_cast<int>(path.visits.size()) - 1);
    }
    return path;
}

QString sizeText(const Operator& matrix)
{
    const Grid* grid = matrix.grid();
    if (grid == nullptr || grid->dim == 1) {
        return qt(formatCount(matrix.size()));
    }
    const bool isCube = grid->nodeCount() == std::lround(std::pow(grid->size(0), grid->dim)) &&
                        grid->size(0) == grid->size(1);
    return qt(isCube ? std::to_string(grid->size(0)) + superscript(grid->dim) : grid->describe());
}

QString readOutLevel(const Hierarchy& levels, double position)
{
    const long level = std::lround(std::clamp(position, 0.0, static_cast<double>(levels.size() - 1)));
    const Operator& matrix = *levels[level].matrix;
    return QString("level %1\n%2\n%3 entries a row")
        .arg(level)
        .arg(qt(formatCount(matrix.size(), "unknown")),
             numberText(static_cast<double>(matrix.nonZeros()) / static_cast<double>(matrix.size())));
}

/// The stage nearest to a click: a node's first, or the transfer along a line.
std::optional<Click> stageNear(const Path& path, const std::vector<Stage>& stages, const Viewport& viewport,
                               const QPointF& at)
{
    std::optional<Click> nearest;
    double least = 30; // Pixels.
    for (std::size_t k = 0; k < stages.size(); ++k) {
        const int visit = path.visitOfStage[k];
        const QPointF place = (path.point(visit) + path.point(isTransfer(stages[k]) ? visit - 1 : visit)) / 2;
        if (const double distance = QLineF(viewport.toDevice(place), viewport.toDevice(at)).length();
            distance < least) {
            least = distance;
            nearest = InspectStage{static_cast<int>(k)};
        }
    }
    return nearest;
}

} // namespace

Figure cycleDiagram(const Hierarchy& levels, const std::vector<Stage>& stages, std::optional<int> current)
{
    const Path path = pathOf(stages);
    const auto count = static_cast<int>(path.visits.size());
    const double size = std::clamp(220.0 / count, 2.5, 10.0);
    Curve line{{}, {Ink::Muted, count > 100 ? 0.8 : 1.5}};
    Markers smoothing{{}, {Marker::Shape::Dot, Ink::Blue, size}};
    Markers solving{{}, {Marker::Shape::Square, Ink::Green, size}};
    for (int k = 0; k < count; ++k) {
        line.points << path.point(k);
        if (path.visits[k].solves || path.visits[k].sweeps > 0) {
            (path.visits[k].solves ? solving : smoothing).points << path.point(k);
        }
    }

    const double margin = 0.5 + 0.02 * count;
    Chart chart{
        .x = {{}, {-margin, count - 1 + margin}, Axis::Scale::Hidden},
        .y = {levels.front().name.empty() ? "unknowns" : "",
              {static_cast<double>(levels.size()) - 0.6, -0.4},
              Axis::Scale::Named},
        .hasGrid = true,
        .layers = {line, smoothing, solving},
        .readOut = [levels](const Viewport&, const QPointF& at) { return readOutLevel(levels, at.y()); }};
    chart.pick = [path, stages](const Viewport& viewport, const QPointF& at) {
        return stageNear(path, stages, viewport, at);
    };
    for (const Level& level : levels) {
        chart.y.names.push_back({static_cast<double>(chart.y.names.size()),
                                 level.name.empty() ? sizeText(*level.matrix) : qt(level.name)});
    }
    if (current && *current < std::ssize(stages)) {
        const int visit = path.visitOfStage[*current];
        if (isTransfer(stages[*current])) {
            chart.layers.insert(chart.layers.begin() + 1,
                                Curve{segment(path.point(visit - 1), path.point(visit)), {Ink::Orange, 4}});
        } else {
            chart.layers.emplace_back(
                Markers{QPolygonF({path.point(visit)}), {Marker::Shape::Dot, Ink::Orange, size + 5}});
        }
    }
    if (!stages.empty() && !stages.front().description.empty()) {
        return {.charts = {chart}, .legend = {{"solve", solving.marker}}};
    }
    return {.charts = {chart},
            .legend = {
                {"smooth", smoothing.marker}, {"solve", solving.marker}, {"restrict, prolong", line.stroke}}};
}

QString describeStage(const Stage& stage)
{
    const QString own = qt(wordsFor(stage));
    return stage.children.empty()
               ? own
               : own + ", with " + qt(formatCount(countOf(stage.children), "stage")) + " within";
}

} // namespace solverscope
