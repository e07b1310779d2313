#include "tests/support/window_driver.h"

#include "app/export/exports.h"
#include "app/library/examples.h"
#include "widgets/plot/solid.h"

#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

using std::numbers::pi;

/// A finished run with its eigenvalues, and one view of it.
struct Viewed {
    Viewed(const std::string& name, const std::string& words)
        : document(Document().with(parseAssignments(words))),
          scene(finishedScene(setUp(document.experiment))), view(makeView(name))
    {
        scene.eigenvalues = std::make_shared<Eigenvalues>(eigenvaluesOf(*scene.setup));
        figure = view->figure(scene, view->settingsFrom(document.views));
    }

    [[nodiscard]] Table table() const { return view->table(scene, view->settingsFrom(document.views)); }

    [[nodiscard]] std::string readOut(double x, double y, std::size_t index = 0) const
    {
        const Chart& chart = figure.charts.at(index);
        return chart.readOut({{chart.x.range, chart.y.range}, {0, 0, 300, 300}}, {x, y}).toStdString();
    }

    Document document;
    Scene scene;
    ViewPtr view;
    Figure figure;
};

/// The scene with each choice of each of the view's options in turn.
std::vector<ExportSource> everyOption(const Scene& scene, const View& view)
{
    std::vector<ExportSource> sources = {{scene}};
    for (const Option& option : view.options(scene, view.settingsFrom({}))) {
        for (const Option::Choice& choice : option.choices) {
            sources.push_back({scene, {{view.keyOf(option.name), choice.value}}});
        }
    }
    return sources;
}

} // namespace

class ViewsTest : public QObject {
    Q_OBJECT

private slots:
    void theErrorIsReadOutAtItsNode()
    {
        const Viewed viewed("error", "start=mode start.kx=2 start.ky=1 stop.iterations=0");
        CHECK_CONTAINS(viewed.readOut(0.75, 0.5), "error −1\nx = 0.75, y = 0.5\nnode (24, 16)");
    }

    void theResidualStandsInForAnUnknownError()
    {
        const Viewed viewed("error",
                            "problem.n=8 problem.boundary=neumann problem.source=one stop.iterations=1");
        CHECK_CONTAINS(viewed.figure.caption.toStdString(), "The residual, as the solution is unknown");
        QCOMPARE(viewed.table().back().name, "residual");
    }

    void aHeldScaleStaysThatOfTheStart()
    {
        const std::string words = "problem.n=15 start=mode stop.iterations=4 view.error.scale=";
        QCOMPARE(Viewed("error", words + "fixed").figure.colours.value().axis.range.high, 1.0);
        QVERIFY(Viewed("error", words + "auto").figure.colours.value().axis.range.high < 1e-3);
    }

    void theIsosurfaceLiesWhereTheFieldHasThatValue()
    {
        const Viewed viewed(
            "error", "problem.dim=3 problem.n=9 start=mode stop.iterations=0 view.error.style=isosurfaces");
        QVERIFY(!viewed.figure.solid->triangles.empty());
        for (const auto& [p, value] : viewed.figure.solid->vertices) {
            CHECK_NEAR(std::sin(pi * p.x()) * std::sin(pi * p.y()) * std::sin(pi * p.z()), 0.5, 0.01);
        }
    }

    void dampingIsJacobisSymbol()
    {
        const Table table = Viewed("spectrum", "problem.n=9 method=jacobi method.omega=0.8 start=random "
                                               "stop.iterations=1 view.spectrum.show=damping")
                                .table();
        for (std::size_t k = 0; k < 81; ++k) {
            CHECK_NEAR(table[3].numbers[k],
                       std::abs(0.2 + 0.4 * (std::cos(table[0].numbers[k]) + std::cos(table[1].numbers[k]))),
                       1e-10);
        }
    }

    void eachComponentOfASystemCanBeShown()
    {
        const std::string words =
            "problem=coupled problem.n=3 method=illu stop.iterations=0 view.error.component=";
        CHECK_CONTAINS(Viewed("error", words + "1").readOut(0.25, 0.5), "error in u −0.7071");
        CHECK_CONTAINS(Viewed("error", words + "2").readOut(0.25, 0.5), "error in v −0.75");
    }

    void theLShapeIsDrawnOnItsMesh()
    {
        const Viewed viewed("error", "problem=lshape problem.n=3 method=direct view.error.show=coefficient");
        QCOMPARE(viewed.readOut(0.5, 0.5), "");
        CHECK_CONTAINS(viewed.readOut(0.01, 1.01), "diffusion k 1\nx = 0, y = 1\nrow 1");
    }

    void theSplitAndTheAggregatesAreDrawnOnTheGrid()
    {
        const Viewed split("cycle", "problem.n=7 method=amg view.cycle.show=coarsening");
        QCOMPARE(std::ranges::count(split.table()[2].numbers, 1.0),
                 split.scene.setup->anatomy.levels[1].matrix->size());
        const std::vector<double> blocks =
            Viewed("cycle",
                   "problem.n=8 method.transfer=aggregation view.cycle.show=coarsening view.cycle.level=2")
                .table()[2]
                .numbers;
        QVERIFY(blocks[0] == blocks[3 * 8 + 3] && blocks[0] != blocks[4] && blocks[0] != blocks[32]);
    }

    void aNonlinearMethodShowsItsLinearVariantAndSaysSo()
    {
        const Viewed viewed("eigenvalues", "problem.n=9 method.cycle=dynamic");
        CHECK_CONTAINS(viewed.figure.caption.toStdString(),
                       "Nonlinear, so it has no iteration matrix; shown is V(1,1)");
        CHECK_CONTAINS(viewed.scene.summary().toStdString(), "ρ(linear variant)");
    }

    void theSpectrumGivesItsPeakAndTheHighShare()
    {
        const Viewed viewed("spectrum", "problem.n=15 start=mode start.kx=12 start.ky=4 stop.iterations=0");
        CHECK_CONTAINS(viewed.readOut(0.75 * pi, 0.25 * pi), "amplitude 1\nθ = (0.75π, 0.25π)");
        CHECK_CONTAINS(viewed.figure.caption.toStdString(), "100 % high frequency");
    }

    void aKrylovRunShowsThePreconditionedSpectrumAndRitzValues()
    {
        const Viewed viewed("eigenvalues", "problem.dim=1 problem.n=5 method=none krylov=cg");
        CHECK_NEAR(viewed.table()[0].numbers.front(), 2 + 2 * std::cos(pi / 6), 1e-12);
        QCOMPARE(std::ranges::count(viewed.figure.legend, "Ritz value", &LegendEntry::name), 1);
    }

    void theNullSpaceIsMarked()
    {
        const Viewed viewed("eigenvalues", "problem.n=8 problem.boundary=neumann");
        CHECK_CONTAINS(viewed.readOut(1, 0), "null space 1");
        QCOMPARE(viewed.table()[0].numbers.size(), 64U);
    }

    void fillIsToldFromTheEntriesOfA()
    {
        // ILU(1) of the 5-point stencil adds two diagonals of (n − 1)² entries each.
        const Viewed viewed("sparsity", "problem.n=5 method=ilu method.level=1");
        CHECK_CONTAINS(viewed.figure.caption.toStdString(), "32 fill");
        CHECK_CONTAINS(viewed.readOut(6, 2), "−0.25 (fill)\nrow 2, column 6");
    }

    void theDiagramOfAWCycleSolvesTwiceForEachLevelBelowTheSecond()
    {
        const Viewed viewed("cycle", "problem.n=15 method.cycle=W");
        QCOMPARE(std::get<Markers>(viewed.figure.charts[0].layers[2]).points.size(), 4);
        QCOMPARE(viewed.figure.charts[0].y.names[1].label, "7²");
    }

    void everyOptionOfEveryViewPaintsOnAwkwardRuns()
    {
        const Folder folder;
        const std::vector<std::string> runs = {
            "problem.n=1",
            "problem.n=2 problem.dim=3 problem.boundary=periodic",
            "problem.n=9 problem.dim=1 method=direct",
            "problem.n=6 problem.source=zero method=ic",
            "problem.n=6 method=jacobi method.omega=4",
            "problem=coupled problem.n=7 method.smoother=illu",
            "problem=aquifer problem.n=11 method=mgd9v",
            "problem=lshape problem.n=3 method=amg method.coarsening=aggregation",
            "problem=convection3d problem.n=7 method=ilum method.pre=1 krylov=gcr",
            "problem.dim=1 problem.n=30 method=amg",
            "problem=cfd problem.n=6 method.transfer=haar method.detail=y",
            "problem=convection problem.n=5 method=ilut method.ordering=amd krylov=gmres krylov.side=left",
            folder.problem(DenseMatrix{{0, 1e300}, {1e-300, 0}}) + "method=ilu"};
        for (const std::string& words : runs) {
            for (const std::string& name : viewNames()) {
                const Viewed viewed(name, words);
                for (const ExportSource& source : everyOption(viewed.scene, *viewed.view)) {
                    withSheet(source, name, [&](const Sheet& sheet) {
                        const Figure& figure = sheet.panels.at(0).figure;
                        QVERIFY2(!figure.charts.empty() || figure.solid || figure.message.endsWith('.'),
                                 (words + name).c_str());
                        Sheet small = sheet;
                        small.page.dotsPerInch = 96;
                        QVERIFY(!small.toImage().isNull());
                    });
                }
            }
        }
    }

    void everyExampleIsValid()
    {
        QVERIFY(examples().size() >= 6);
        for (const Document& example : examples()) {
            checkViews(example);
            QVERIFY(!example.title.empty());
            QVERIFY(!Run(setUp(example.experiment)).hasEnded());
        }
    }
};

QTEST_MAIN(ViewsTest)
#include "test_views.moc"
