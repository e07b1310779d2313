#pragma once

#include "widgets/plot/axis.h"
#include "widgets/plot/click.h"
#include "widgets/plot/colour_map.h"

#include <QImage>
#include <QPolygonF>

#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <optional>
#include <variant>

// What a view wants drawn, in its own coordinates. The same description is painted on screen and exported.
namespace solverscope {

struct Stroke {
    Ink ink = Ink::Text;
    double width = 1.5;
    Qt::PenStyle style = Qt::SolidLine;
    double opacity = 1;

    /// Without colour, dashes take its place.
    [[nodiscard]] Qt::PenStyle styleIn(const Theme& theme) const
    {
        if (!theme.isGreyscale || (style != Qt::SolidLine && ink != Ink::Green)) {
            return style;
        }
        switch (ink) {
        case Ink::Orange:
            return Qt::DashLine;
        case Ink::Green:
            return Qt::DashDotLine;
        case Ink::Purple:
            return Qt::DotLine;
        case Ink::Yellow:
            return Qt::DashDotDotLine;
        default:
            return style;
        }
    }
};

/// Tells the k-th of many lines from the others, by colour and then by dashes.
[[nodiscard]] inline Stroke seriesStroke(std::size_t k)
{
    constexpr std::array inks = {Ink::Blue, Ink::Orange, Ink::Green, Ink::Purple, Ink::Yellow, Ink::Sky};
    constexpr std::array styles = {Qt::SolidLine, Qt::DashLine, Qt::DotLine, Qt::DashDotLine};
    // In greys the dashes of the later lines repeat those of the first, so they are thicker.
    return {inks.at(k % inks.size()), k < inks.size() ? 1.5 : 2.8,
            styles.at(k / inks.size() % styles.size())};
}

/// A point that is not finite interrupts the line.
struct Curve {
    QPolygonF points;
    Stroke stroke = {};
};

[[nodiscard]] inline QPolygonF segment(const QPointF& from, const QPointF& to)
{
    return QList<QPointF>{from, to};
}

struct Marker {
    enum class Shape { Dot, Ring, Cross, Square };

    Shape shape = Shape::Dot;
    Ink ink = Ink::Blue;
    double size = 4;
    double opacity = 1;

    [[nodiscard]] Shape shapeIn(const Theme& theme) const
    {
        if (!theme.isGreyscale || shape != Shape::Dot) {
            return shape;
        }
        return ink == Ink::Orange   ? Shape::Square
               : ink == Ink::Green  ? Shape::Cross
               : ink == Ink::Purple ? Shape::Ring
                                    : shape;
    }
};

struct Markers {
    QPolygonF points;
    Marker marker = {};
};

/// A filled polygon, which lies under the lines and markers.
struct Fill {
    QPolygonF outline;
    Ink ink = Ink::Sky;
    double opacity = 0.3;
};

/// A filled rectangle, perhaps with a text that is shown when it fits.
struct Cell {
    QRectF area;
    QColor colour;
    QString text = {};
};

struct Cells {
    std::vector<Cell> cells = {};
};

/// A text that lies on the given side of its point.
struct Label {
    QPointF point;
    QString text;
    Ink ink = Ink::Text;
    Qt::Alignment side = Qt::AlignCenter;
    /// Whether it lies on a patch of paper, to be read among marks.
    bool hasGround = false;
};

/// An image that fills the viewport exactly.
struct Picture {
    QImage image;
};

using Layer = std::variant<Curve, Markers, Fill, Cells, Label, Picture>;
using Layers = std::vector<Layer>;

/// The part of a chart's plane that is visible.
struct Window {
    Range x = {};
    Range y = {};

    bool operator==(const Window&) const = default;
};

/// A window, and where on the device it is drawn.
struct Viewport {
    Window window = {};
    QRectF frame = {};
    Theme theme = {};
    /// Image pixels for each device-independent one.
    double density = 1;
    /// Whether the device is SVG or PDF.
    bool isVector = false;

    [[nodiscard]] QPointF toDevice(const QPointF& p) const
    {
        return {frame.left() + window.x.fractionOf(p.x()) * frame.width(),
                frame.bottom() - window.y.fractionOf(p.y()) * frame.height()};
    }

    [[nodiscard]] QPointF toData(const QPointF& p) const
    {
        return {window.x.at((p.x() - frame.left()) / frame.width()),
                window.y.at((frame.bottom() - p.y()) / frame.height())};
    }

    [[nodiscard]] QSize pixels() const { return (frame.size() * density).toSize().expandedTo({1, 1}); }
};

/// The numbers of things that several charts show, such as the unknowns of a problem.
using Items = std::vector<std::ptrdiff_t>;

struct Chart {
    QString title = {};
    Axis x = {};
    Axis y = {};
    /// Width over height of the frame; 0 fills the room that there is.
    double aspect = 0;
    bool hasGrid = false;
    /// Leaves out the labels of the y axis when a chart with the same one stands to the left.
    bool sharesY = false;
    /// Layers that depend on the zoom or the theme. They are drawn first.
    std::function<Layers(const Viewport&)> detail = {};
    Layers layers = {};
    /// The text for a cursor at the given data point; empty for none.
    std::function<QString(const Viewport&, const QPointF&)> readOut = {};
    /// What a click at the given data point asks for, if anything.
    std::function<std::optional<Click>(const Viewport&, const QPointF&)> pick = {};
    /// The settings that a stroke asks for, which then takes the place of panning. With Shift it is negative.
    std::function<SettingChanges(const QPolygonF&, bool isNegative)> paint = {};
    /// What the cursor points at, and where this chart shows what it points at in another.
    std::function<Items(const QPointF&)> itemsAt = {};
    std::function<QPolygonF(const Items&)> placesOf = {};
    /// Beside other charts, the frame may leave its aspect by this factor to use the room.
    double stretch = 1;
};

struct ColourScale {
    Palette palette = Palette::Sequential;
    Axis axis = {};
    /// If the colours cover only a part of what the bar spans, that whole. The bar is empty above them.
    std::optional<Range> whole = {};
    /// Whether some values lie above the range and share its last colour. The bar then ends in an arrowhead.
    bool isExceeded = false;

    /// For values that number categories from 0.
    [[nodiscard]] static ColourScale categories(const QString& name)
    {
        return {Palette::Categories, {name, {-0.5, categoryCount - 0.5}}};
    }
    [[nodiscard]] bool isCategorical() const { return palette == Palette::Categories; }
    [[nodiscard]] double fractionOf(double value) const
    {
        constexpr double decadesPerOctave = std::numbers::ln2 / std::numbers::ln10; // log10 is slower.
        return axis.range.fractionOf(axis.scale == Axis::Scale::Decades ? decadesPerOctave * std::log2(value)
                                                                        : value);
    }
};

struct LegendEntry {
    QString name;
    std::variant<Stroke, Marker> sample;
};

struct Solid;

struct Figure {
    /// One line under the title, with the numbers that matter.
    QString caption = {};
    /// The charts stand side by side.
    std::vector<Chart> charts = {};
    /// A 3D picture, which is shown instead of charts.
    std::shared_ptr<const Solid> solid = {};
    std::optional<ColourScale> colours = {};
    std::vector<LegendEntry> legend = {};
    /// A small table under the charts.
    std::vector<std::pair<QString, QString>> facts = {};
    /// One with several columns, by rows and with the headings first.
    std::vector<QStringList> table = {};
    /// Why there is nothing to draw.
    QString message = {};
};

/// The direction from which a solid is seen, in degrees.
struct Camera {
    double azimuth = -60;
    double elevation = 28;
    double zoom = 1;
    /// As a share of the picture's smaller side.
    QPointF pan = {};

    bool operator==(const Camera&) const = default;
};

/// How the user has zoomed, panned or turned a figure.
struct Framing {
    /// As fractions of each axis's own range, which may change as the run goes on.
    Window zoom = {};
    Camera camera = {};

    /// The two ranges of the zoom, then the camera in the order of its members.
    [[nodiscard]] std::vector<double> toNumbers() const
    {
        return {zoom.x.low,       zoom.x.high, zoom.y.low,     zoom.y.high,   camera.azimuth,
                camera.elevation, camera.zoom, camera.pan.x(), camera.pan.y()};
    }
    [[nodiscard]] static Framing fromNumbers(const std::vector<double>& n)
    {
        return {{{n.at(0), n.at(1)}, {n.at(2), n.at(3)}}, {n.at(4), n.at(5), n.at(6), {n.at(7), n.at(8)}}};
    }
    bool operator==(const Framing&) const = default;
};

} // namespace solverscope
