#include "solvers/analysis/elimination_story.h"
#include "widgets/figures/pattern_layers.h"
#include "widgets/figures/quantity.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <algorithm>

namespace solverscope {
namespace {

using StoryPtr = std::shared_ptr<const EliminationStory>;

constexpr std::array levelInks = {Ink::Blue, Ink::Orange, Ink::Green, Ink::Purple};
constexpr std::array levelNames = {"in A", "fill of level 1", "level 2", "level 3 and more"};
constexpr Marker droppedMarker{Marker::Shape::Cross, Ink::Muted, 6};

Index lastRowOf(const EliminationStory& story)
{
    return story.record.badRow ? *story.record.badRow + 1 : story.factors->rows();
}

Index rowsDone(const EliminationStory& story, const Settings& settings)
{
    const Index wanted = settings.integer("row");
    return wanted == 0 ? lastRowOf(story) : std::min(wanted, lastRowOf(story));
}

template <class Visit>
void forEachEntry(const SparseMatrix& matrix, Index firstRow, Index endRow, const Visit& visit)
{
    for (Index i = firstRow; i < endRow; ++i) {
        for (SparseMatrix::InnerIterator entry(matrix, i); entry; ++entry) {
            visit(QPointF(static_cast<double>(entry.col() + 1), static_cast<double>(i + 1)), entry.value());
        }
    }
}

Layers eliminationLayers(const EliminationStory& story, Index done, const Viewport& viewport)
{
    const MatrixWindow part = visiblePart(*story.factors, viewport.window);
    const Index end = part.firstRow + part.rows;
    const Index split = std::clamp(done, part.firstRow, end);
    const double size = std::max(1.2, 0.85 * viewport.frame.height() / std::abs(viewport.window.y.span()));
    Markers waiting{{}, {Marker::Shape::Square, Ink::Muted, size, 0.3}};
    forEachEntry(*story.record.ordered, split, end, [&](const QPointF& at, double) { waiting.points << at; });
    Markers dropped{{}, {droppedMarker.shape, droppedMarker.ink, 0.8 * size}};
    forEachEntry(*story.dropped, part.firstRow, split,
                 [&](const QPointF& at, double) { dropped.points << at; });
    Layers layers = {waiting, dropped};
    for (const Ink ink : levelInks) {
        layers.emplace_back(Markers{{}, {Marker::Shape::Square, ink, size}});
    }
    forEachEntry(*story.levels, part.firstRow, split, [&](const QPointF& at, double level) {
        std::get<Markers>(layers[2 + std::min<std::size_t>(std::lround(level), levelInks.size() - 1)]).points
            << at;
    });
    return layers;
}

/// A square on the diagonal that follows the current row, and holds the band if that is not too wide.
Chart eliminationChart(const StoryPtr& story, Index done)
{
    const auto size = static_cast<double>(story->factors->rows());
    const double side = std::min(size, std::clamp(2.5 * static_cast<double>(story->bandwidth), 50.0, 1500.0));
    const auto row = static_cast<double>(done);
    const double first = 0.5 + std::clamp(std::floor(row - side / 2), 0.0, size - side);
    return {.title = "L + U",
            .x = {"column", {first, first + side}, Axis::Scale::Whole},
            .y = {"row", {first + side, first}, Axis::Scale::Whole},
            .aspect = 1,
            .detail = [story,
                       done](const Viewport& viewport) { return eliminationLayers(*story, done, viewport); },
            .layers = {Curve{segment({0, row + 0.5}, {size + 1, row + 0.5}), {Ink::Text, 0.8}}}};
}

/// The pivots of the first `done` rows, by unknown; NaN for the others.
Vector pivotsOf(const FactorRecord& record, Index done)
{
    Vector pivots = Vector::Constant(record.pivots.size(), NAN);
    for (Index i = 0; i < done; ++i) {
        pivots[record.order.empty() ? i : record.order[i]] = record.pivots[i];
    }
    return pivots;
}

Figure pivotFigure(const Setup& setup, const EliminationStory& story, Index done)
{
    const Vector all = story.record.pivots.head(lastRowOf(story));
    const Vector finite = all.array().isFinite().select(all, 0);
    Vector pivots = pivotsOf(story.record, done);
    if (setup.matrix().domain().mesh() != nullptr || setup.matrix().domain().volume() != nullptr) {
        pivots = pivots.array().isNaN().select(0, pivots);
    }
    const auto field = std::make_shared<DomainField>(fieldOf(setup.matrix(), "pivot", pivots));
    field->colours = magnitudeScale(field->name, finite);
    Axis& axis = field->colours.axis;
    if (axis.scale == Axis::Scale::Linear && finite.minCoeff() < finite.maxCoeff()) {
        axis.range = {finite.minCoeff(), finite.maxCoeff()};
    } else if (field->domain->dim() == 1 && !field->domain->isGraph()) {
        axis = {axis.title, {std::min(0.0, finite.minCoeff()), roundedUp(finite.maxCoeff())}};
    }
    Figure figure = flatFigure(field, 0.5);
    figure.charts[0].title = "pivots";
    figure.charts[0].stretch = 1;
    figure.charts[0].aspect = figure.charts[0].aspect == 0 ? 1 : figure.charts[0].aspect;
    return figure;
}

Figure eliminationFigure(const Setup& setup, const StoryPtr& story, Index done)
{
    Figure figure = pivotFigure(setup, *story, done);
    figure.charts.insert(figure.charts.begin(), eliminationChart(story, done));
    const bool isAtBadPivot = story->record.badRow == done - 1;
    figure.caption = dotted({qt("Row " + formatCount(done) + " of " + formatCount(story->factors->rows())),
                             "pivot " + numberText(story->record.pivots[done - 1], 4),
                             qt(formatCount(story->factors->outerIndexPtr()[done])) + " entries kept",
                             qt(formatCount(story->dropped->outerIndexPtr()[done])) + " dropped",
                             isAtBadPivot ? "the factorisation stops at this pivot" : ""});
    const double highest = story->levels->nonZeros() == 0 ? 0 : story->levels->coeffs().maxCoeff();
    for (std::size_t k = 0; k < levelInks.size() && static_cast<double>(k) <= highest; ++k) {
        figure.legend.push_back({levelNames.at(k), Marker{Marker::Shape::Square, levelInks.at(k), 8}});
    }
    figure.legend.push_back({"dropped", droppedMarker});
    return figure;
}

class EliminationView : public View {
public:
    EliminationView()
        : View({"elimination",
                "Factorisation",
                "An incomplete factorisation row by row: its fill by level, what it drops, and its pivots.",
                {Parameter::integer("row", "Row", 0, {0, 2e9}, "The last row that is done; 0 for all.")}})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        if (!scene.setup->anatomy.factorization) {
            return {.message = obstacle};
        }
        const StoryPtr story = m_story.get({QString::number(scene.serial)}, [setup = scene.setup] {
            // The first picture of a domain may take a while, and the later ones are made on the GUI thread.
            std::ignore = flatFigure(
                std::make_shared<DomainField>(fieldOf(setup->matrix(), {}, setup->problem->rhs)), 0.5);
            return storyOf(setup->anatomy.factorization());
        });
        m_rows = story ? static_cast<int>(lastRowOf(*story)) : 0;
        return story ? eliminationFigure(*scene.setup, story, rowsDone(*story, settings)) : workingFigure();
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& settings) const override
    {
        if (!scene.setup->anatomy.factorization) {
            throw InputError("elimination", obstacle);
        }
        const EliminationStory story = storyOf(scene.setup->anatomy.factorization());
        Table table = {{"row"}, {"column"}, {"value"}, {"level"}, {"dropped"}};
        for (const SparsePtr& part : {story.factors, story.dropped}) {
            const bool isKept = part == story.factors;
            forEachEntry(*part, 0, rowsDone(story, settings), [&](const QPointF& at, double value) {
                table[0].numbers.push_back(at.y());
                table[1].numbers.push_back(at.x());
                table[2].numbers.push_back(value);
                table[3].numbers.push_back(
                    isKept ? story.levels->coeff(std::lround(at.y()) - 1, std::lround(at.x()) - 1) : NAN);
                table[4].numbers.push_back(isKept ? 0 : 1);
            });
        }
        return table;
    }

    [[nodiscard]] std::vector<Option> options(const Scene& /*scene*/,
                                              const Settings& /*settings*/) const override
    {
        return {};
    }

    [[nodiscard]] std::optional<FrameParameter> frameParameter(const Scene& scene) const override
    {
        return scene.setup->anatomy.factorization && m_rows > 0 ? std::optional(FrameParameter{"row", m_rows})
                                                                : std::nullopt;
    }

    [[nodiscard]] bool follows(Change /*change*/) const override { return false; }

private:
    static constexpr const char* obstacle =
        "Choose an incomplete factorisation, as the method or as its smoother, to watch it being made.";

    Deferred<EliminationStory> m_story{onReady()};
    int m_rows = 0;
};

} // namespace

ViewPtr makeEliminationView()
{
    return std::make_unique<EliminationView>();
}

} // namespace solverscope
