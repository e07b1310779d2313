#include "tests/support/window_driver.h"

#include "widgets/figures/study_figure.h"
#include "widgets/panels/number_edit.h"
#include "widgets/plot/figure_painter.h"
#include "widgets/plot/heat_map.h"
#include "widgets/plot/painting.h"
#include "widgets/plot/sheet.h"
#include "widgets/plot/solid.h"

#include <QXmlStreamReader>
#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

QString labelsOf(Axis::Scale scale, Range range, int room)
{
    const Ticks ticks = ticksFor({.scale = scale}, range, room);
    QStringList labels;
    for (const Tick& tick : ticks.ticks) {
        labels << tick.label;
    }
    return (labels.join(' ') + " " + ticks.factor).trimmed();
}

QImage painted(const Figure& figure, std::vector<Viewport>& viewports, SolidRenderer* renderer = nullptr)
{
    QImage image(400, 300, QImage::Format_RGB32);
    image.fill(Qt::white);
    QPainter painter(&image);
    viewports = paintFigure(painter, figure, image.rect(), {.renderer = renderer});
    return image;
}

} // namespace

class PlotTest : public QObject {
    Q_OBJECT

private slots:
    void noLineOfAStudyCrossesARunThatFailed()
    {
        StudyTable table;
        table.rows.resize(1);
        table.columns.resize(3);
        TableResults results = {std::vector<CellResult>(3)};
        for (int k = 0; k < 3; ++k) {
            table.columns[k].x = k + 1;
            results[0][k].value = k == 1 ? NAN : 4;
        }
        const Figure figure = studyFigure(table, results);
        QList<qsizetype> lengths;
        for (const auto& layer : figure.charts.at(0).layers) {
            if (const auto* curve = std::get_if<Curve>(&layer)) {
                lengths << curve->points.size();
            }
        }
        QCOMPARE(lengths, (QList<qsizetype>{1, 1}));
    }

    void ticksReadLikeATextbooks()
    {
        using enum Axis::Scale;
        QCOMPARE(labelsOf(Radians, {-std::numbers::pi, std::numbers::pi}, 4), "−π −π/2 0 π/2 π");
        QCOMPARE(labelsOf(Decades, {-8.5, 0.5}, 3), "10⁻⁸ 10⁻⁴ 1");
        QCOMPARE(labelsOf(Linear, {-2e-5, 2e-5}, 4), "−2 −1 0 1 2 ×10⁻⁵");
        QCOMPARE(labelsOf(Linear, {0, 1}, 2), "0 0.5 1.0");
        QCOMPARE(labelsOf(Whole, {3.5, 0.5}, 10), "1 2 3");
        QCOMPARE(labelsOf(Whole, {0.5, 1046529.5}, 3), "0.5M 1M");
        QCOMPARE(labelsOf(Linear, {0, NAN}, 5), "");
    }

    void aMarkerIsPaintedWhereTheViewportSays()
    {
        const Figure figure{.charts = {{.x = {"x", {1e6, 1e6 + 1e-3}},
                                        .y = {"y", {5, -5}},
                                        .aspect = 1,
                                        .layers = {Markers{QPolygonF({{1e6 + 2.5e-4, 3}}), {.size = 6}}}}}};
        std::vector<Viewport> viewports;
        const QImage image = painted(figure, viewports);
        const QRectF frame = viewports.at(0).frame;
        QCOMPARE(frame.width(), frame.height());
        QCOMPARE(
            image
                .pixelColor(QPointF(frame.left() + 0.25 * frame.width(), frame.top() + 0.8 * frame.height())
                                .toPoint())
                .rgb(),
            Theme().colour(Ink::Blue).rgb());
    }

    void aHeatMapKeepsASinglePeakAmongAMillionCells()
    {
        std::vector<double> values(1'000'000, 0.0);
        values[123'456] = -1;
        const ColourScale scale{Palette::Diverging, {"", {-1, 1}}};
        const QImage image = HeatMap{values, 1000, 1000, {}}.picture({.frame = {0, 0, 97, 97}}, scale).image;
        const auto* const pixels = reinterpret_cast<const QRgb*>(image.constBits());
        const QRgb peak = ColourMap::of(Palette::Diverging, {}).at(0);
        QCOMPARE(std::count(pixels, pixels + image.sizeInBytes() / 4, peak), 1);
        QCOMPARE(image.pixel(44, 96 - 11), peak);
    }

    void linesAreClippedAndBreakWhereTheyAreNotFinite()
    {
        const std::vector<QPolygonF> pieces =
            clippedPieces(QPolygonF({{-10, 5}, {5, 5}, {NAN, 0}, {2, 2}, {2, 1e12}}), {0, 0, 10, 10});
        QCOMPARE(pieces.size(), 2U);
        QCOMPARE(pieces[0], segment({0, 5}, {5, 5}));
        CHECK_NEAR(pieces[1].back().y(), 10, 1e-3);
    }

    void openGlAndPolygonsDrawTheSameSolid()
    {
        SolidRenderer renderer;
        renderer.createContext();
        renderer.createSurface();
        const auto release = qScopeGuard([&] { renderer.release(); });
        if (!renderer.isAvailable()) {
            QSKIP("OpenGL 3.2 is not available");
        }
        Solid solid{.colours = {Palette::Sequential, {"", {0, 1}}}};
        solid.addSheet(30, 30, [](int i, int j) {
            const QVector3D point(static_cast<float>(i) / 29, static_cast<float>(j) / 29,
                                  static_cast<float>(i * j) / 841);
            return Solid::Vertex{point, point.x()};
        });
        const Figure figure{.solid = std::make_shared<Solid>(solid)};
        std::vector<Viewport> viewports;
        const QImage rendered = painted(figure, viewports, &renderer);
        const QImage drawn = painted(figure, viewports);
        int coloured = 0;
        int different = 0;
        for (int p = 0; p < 400 * 300; ++p) {
            coloured += rendered.pixelColor(p % 400, p / 400).saturation() > 100 ? 1 : 0;
            different +=
                std::abs(qGray(rendered.pixel(p % 400, p / 400)) - qGray(drawn.pixel(p % 400, p / 400))) > 40
                    ? 1
                    : 0;
        }
        QVERIFY(coloured > 5000);
        QVERIFY(different < coloured / 20);
    }

    void usersTextStaysTextInSvg()
    {
        const Sheet sheet{"<script>&\"\x01.mtx", {{"Title", {.charts = {{.x = {"x"}, .y = {"y"}}}}}}};
        QXmlStreamReader reader(sheet.toSvg());
        QString text;
        while (!reader.atEnd()) {
            if (reader.readNext() == QXmlStreamReader::StartElement && reader.name() == u"text") {
                text += reader.readElementText();
            }
        }
        QVERIFY(!reader.hasError());
        CHECK_CONTAINS(text.toStdString(), "<script>&\" .mtxTitle");
    }

    void arrowsTakeStepsThatSuitTheParameter()
    {
        const Experiment experiment("problem=anisotropic method=jacobi");
        const auto stepped = [&](const char* key, double value, int direction) {
            return steppedValue(experiment.find(key)->parameter, value, direction);
        };
        QCOMPARE(stepped("problem.n", 31, 1), 63.0);
        QCOMPARE(stepped("problem.n", 100, -1), 63.0);
        QCOMPARE(stepped("problem.epsilon", 0.01, -1), 0.005);
        QCOMPARE(stepped("problem.epsilon", 0.05, 1), 0.1);
        QVERIFY(stepped("method.omega", 0.1, 1) == 0.15);
        QCOMPARE(stepped("method.omega", 0, -1), 0.0);
    }
};

QTEST_MAIN(PlotTest)
#include "test_plot.moc"
