#include "widgets/figures/links.h"
#include "widgets/figures/pattern_layers.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <algorithm>
#include <cmath>
#include <deque>

namespace solverscope {
namespace {

/// A matrix with the figures that describe it.
struct LoadedMatrix {
    SparsePtr matrix;
    SparsePtr original;
    Index fill = 0;
    PatternColours colours = {};
};

using LoadedPtr = std::shared_ptr<const LoadedMatrix>;

/// The matrix that a stage works with.
NamedMatrix namedMatrixOf(const Stage& stage, const Hierarchy& levels)
{
    const Level& level = levels[stage.level];
    const std::string number = std::to_string(stage.level);
    if (stage.kind == Stage::Kind::Restrict || stage.kind == Stage::Kind::Prolong) {
        return {"P" + number, "P to level " + number,
                [intergrid = level.intergrid] { return intergrid->prolongation(); }};
    }
    return {stage.level == 0 ? "A" : "A" + number, "A on level " + number,
            [a = level.matrix] { return SparsePtr(a, &a->sparse()); }};
}

/// The matrix of the stage under inspection; else the one that was asked for if this method has it; else its
/// factors if it has those; else A.
NamedMatrix chosenMatrix(const Scene& scene, const Settings& settings)
{
    if (scene.inspection) {
        return namedMatrixOf(scene.inspection->stages[scene.inspection->index], scene.setup->anatomy.levels);
    }
    const std::vector<NamedMatrix>& matrices = scene.setup->anatomy.matrices;
    for (const std::string& key : {lowerCase(settings.text("matrix")), std::string("lu")}) {
        const auto found =
            std::ranges::find(matrices, key, [](const NamedMatrix& named) { return lowerCase(named.key); });
        if (found != matrices.end()) {
            return *found;
        }
    }
    return matrices.front();
}

LoadedMatrix load(const NamedMatrix& named, bool byValue)
{
    LoadedMatrix loaded{named.matrix(), named.original ? named.original() : nullptr};
    const SparseMatrix& matrix = *loaded.matrix;
    if (loaded.original) {
        loaded.fill = binPattern(matrix, loaded.original.get(), {0, matrix.rows(), 0, matrix.cols()}, 1, 1)
                          .at(0, 0)
                          .fill;
    }
    if (const double largest = largestMagnitude(matrix); byValue && largest > 0) {
        const double least = (matrix.coeffs() == 0).select(largest, matrix.coeffs().abs()).minCoeff();
        loaded.colours = {true, largest, std::clamp(std::ceil(std::log10(largest / least)), 1.0, 12.0)};
    }
    return loaded;
}

QString readOutEntry(const LoadedMatrix& loaded, const Viewport& viewport, const QPointF& at)
{
    const SparseMatrix& matrix = *loaded.matrix;
    const MatrixWindow cell = visiblePart(matrix, {{at.x(), at.x() + 1e-6}, {at.y(), at.y() + 1e-6}});
    if (cell.rows == 0 || cell.columns == 0) {
        return {};
    }
    const QString place = QString("row %1, column %2")
                              .arg(qt(formatCount(cell.firstRow + 1)), qt(formatCount(cell.firstColumn + 1)));
    if (!isStored(matrix, cell.firstRow, cell.firstColumn)) {
        return viewport.frame.width() < std::abs(viewport.window.x.span())
                   ? place + "\nzoom in for the entries"
                   : place;
    }
    const bool isFill = loaded.original && !isStored(*loaded.original, cell.firstRow, cell.firstColumn);
    return numberText(matrix.coeff(cell.firstRow, cell.firstColumn), 8) + (isFill ? " (fill)\n" : "\n") +
           place;
}

/// Empty until the blocks are large enough to be told apart.
Curve bordersOfNodes(int nodeSize, Index rows, const Viewport& viewport)
{
    Curve borders{{}, {Ink::Muted, 0.4}};
    const auto [x, y] = viewport.window;
    constexpr double leastPixels = 9;
    if (nodeSize == 1 || nodeSize * viewport.frame.width() < leastPixels * x.span()) {
        return borders;
    }
    const QPointF gap(std::numeric_limits<double>::quiet_NaN(), 0);
    const double end = static_cast<double>(rows) + 0.5;
    for (const bool isVertical : {true, false}) {
        const Range& range = isVertical ? x : y;
        const Index first = std::max<Index>(1, std::lround(std::min(range.low, range.high) / nodeSize));
        const Index last =
            std::min<Index>(rows / nodeSize - 1, std::lround(std::max(range.low, range.high) / nodeSize));
        for (Index node = first; node <= last; ++node) {
            const double at = static_cast<double>(node * nodeSize) + 0.5;
            borders.points << (isVertical ? segment({at, 0.5}, {at, end}) : segment({0.5, at}, {end, at}))
                           << gap;
        }
    }
    return borders;
}

/// The frame of a sparsity pattern, without its entries.
Chart patternChart(const NamedMatrix& named, const LoadedPtr& loaded)
{
    const QSizeF size(static_cast<double>(loaded->matrix->cols()),
                      static_cast<double>(loaded->matrix->rows()));
    Chart chart{.x = {"column", {0.5, size.width() + 0.5}, Axis::Scale::Whole},
                .y = {"row", {size.height() + 0.5, 0.5}, Axis::Scale::Whole},
                .aspect = std::clamp(size.width() / size.height(), 0.4, 2.5),
                .sharesY = true,
                .readOut = [loaded](const Viewport& viewport, const QPointF& at) {
                    return readOutEntry(*loaded, viewport, at);
                }};
    const Stroke stroke{Ink::Muted, named.dividers.size() > 5 ? 0.3 : 0.8};
    for (const Index first : named.dividers) {
        const double at = static_cast<double>(first) + 0.5;
        chart.layers.insert(chart.layers.end(), {Curve{segment({at, 0}, {at, size.height() + 1}), stroke},
                                                 Curve{segment({0, at}, {size.width() + 1, at}), stroke}});
    }
    return chart;
}

/// Adds the words and the key that go with the figure's last chart.
void describe(const NamedMatrix& named, const LoadedMatrix& loaded, bool isOneOfSeveral, Figure& figure)
{
    const SparseMatrix& matrix = *loaded.matrix;
    const QString entries = qt(formatCount(matrix.nonZeros()));
    if (isOneOfSeveral) {
        figure.charts.back().title = named.companions.empty() ? qt(named.title) : "A";
        figure.caption = dotted({figure.caption, entries + " in " + figure.charts.back().title});
    } else {
        figure.caption =
            dotted({qt(named.title), qt(formatCount(matrix.rows()) + " × " + formatCount(matrix.cols())),
                    entries + " entries", loaded.original ? qt(formatCount(loaded.fill)) + " fill" : ""});
    }
    if (loaded.colours.byValue) {
        figure.colours = loaded.colours.scale();
    } else if (loaded.fill > 0) {
        figure.legend = {{"in the pattern of A", Marker{Marker::Shape::Square, entryInk, 8}},
                         {"fill", Marker{Marker::Shape::Square, fillInk, 8}}};
    }
}

/// Only A and the factors of A have rows and columns that belong to points of the grid.
void link(const NamedMatrix& named, const SparsePtr& matrix, const Anatomy& anatomy, Chart& chart)
{
    constexpr std::array ordered = {"LU", "L", "U", "remainder", "ordered"};
    if (named.key == "A") {
        linkToUnknowns(chart, matrix, {});
    } else if (anatomy.order && std::ranges::count(ordered, named.key) > 0) {
        linkToUnknowns(chart, matrix, *anatomy.order);
    }
}

class SparsityView : public View {
public:
    SparsityView()
        : View({"sparsity",
                "Sparsity",
                "Where the entries of a matrix lie. Zoom in to read their values.",
                {Parameter::text(
                     "matrix", "Matrix", "auto",
                     "A; of a factorisation LU, L, U, remainder or ordered; of a hierarchy A1, "
                     "A2, … and P0, P1, …; of ILUM blocks0, S0, …; with patches global, block or compare."),
                 Parameter::choice("colour", "Colour", {"fill", "value"},
                                   "Fill in a colour of its own, or by sign and size.")}})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        const NamedMatrix first = chosenMatrix(scene, settings);
        std::vector<const NamedMatrix*> matrices = {&first};
        for (const std::string& key : first.companions) {
            matrices.push_back(&*std::ranges::find(scene.setup->anatomy.matrices, key, &NamedMatrix::key));
        }
        Figure figure;
        for (std::size_t k = 0; k < matrices.size(); ++k) {
            const NamedMatrix& named = *matrices[k];
            Request request = requestFor(scene, settings);
            request.version.clear();
            request.subject += qt(named.key);
            request.isQuick = request.isQuick && !named.original;
            // Matrices side by side would each need a colour bar of their own.
            const bool byValue = settings.text("colour") == "value" && matrices.size() == 1;
            Slot& slot = k < m_slots.size() ? m_slots[k] : m_slots.emplace_back(onReady());
            const LoadedPtr loaded = slot.matrix.get(
                request, [setup = scene.setup, named, byValue] { return load(named, byValue); });
            if (!loaded) {
                return workingFigure();
            }
            figure.charts.push_back(patternChart(named, loaded));
            figure.charts.back().detail = [&slot, loaded, request,
                                           nodeSize = named.nodeSize](const Viewport& viewport) {
                Layers all = layers(slot, loaded, request.subject, viewport);
                all.emplace_back(bordersOfNodes(nodeSize, loaded->matrix->rows(), viewport));
                return all;
            };
            link(named, loaded->matrix, scene.setup->anatomy, figure.charts.back());
            describe(named, *loaded, matrices.size() > 1, figure);
        }
        figure.caption = dotted({figure.caption, scene.setup->matrix().isComplex() ? "in real form" : ""});
        return figure;
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& settings) const override
    {
        const SparsePtr matrix = chosenMatrix(scene, settings).matrix();
        Table table = {
            {"row"}, {"column"}, {"value", {matrix->valuePtr(), matrix->valuePtr() + matrix->nonZeros()}}};
        for (int i = 0; i < matrix->rows(); ++i) {
            for (const int column : rowOf(*matrix, i).columns) {
                table[0].numbers.push_back(i + 1);
                table[1].numbers.push_back(column + 1);
            }
        }
        return table;
    }

    [[nodiscard]] std::vector<Option> options(const Scene& scene, const Settings& settings) const override
    {
        Option matrix{"matrix", {}, true, chosenMatrix(scene, settings).key};
        for (const NamedMatrix& named : scene.setup->anatomy.matrices) {
            matrix.choices.push_back({named.key, qt(named.title)});
        }
        return {matrix, {"colour", {{"fill", "Fill"}, {"value", "Value"}}, true}};
    }

    [[nodiscard]] bool follows(Change /*change*/) const override { return false; }

private:
    /// The background work for one matrix.
    struct Slot {
        explicit Slot(const std::function<void()>& onReady) : matrix(onReady), bins(onReady) {}

        Deferred<LoadedMatrix> matrix;
        Deferred<BinnedPattern> bins;
    };

    static Layers layers(Slot& slot, const LoadedPtr& loaded, const QString& subject,
                         const Viewport& viewport)
    {
        const SparseMatrix& matrix = *loaded->matrix;
        const MatrixWindow part = visiblePart(matrix, viewport.window);
        const Index entries =
            matrix.outerIndexPtr()[part.firstRow + part.rows] - matrix.outerIndexPtr()[part.firstRow];
        const bool entriesAreLarge = viewport.frame.height() >= 6 * std::abs(viewport.window.y.span());
        if (entriesAreLarge || (viewport.isVector && entries <= 30'000)) {
            return {entryCells(matrix, loaded->original.get(), loaded->colours, viewport)};
        }
        const QSize bins = viewport.pixels();
        const QString version =
            QString::asprintf("%td %td %td %td %d %d", part.firstRow, part.rows, part.firstColumn,
                              part.columns, bins.width(), bins.height());
        const auto pattern = slot.bins.get({subject, version, entries <= 200'000}, [loaded, part, bins] {
            return binPattern(*loaded->matrix, loaded->original.get(), part, bins.height(), bins.width());
        });
        if (!pattern) {
            return {Label{
                {viewport.window.x.at(0.5), viewport.window.y.at(0.5)}, workingFigure().message, Ink::Muted}};
        }
        return {binnedPicture(*pattern, loaded->colours, viewport)};
    }

    std::deque<Slot> m_slots;
};

} // namespace

ViewPtr makeSparsityView()
{
    return std::make_unique<SparsityView>();
}

} // namespace solverscope
