#include "tests/support/window_driver.h"

#include "app/export/source.h"
#include "solvers/io/matrix_market.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "widgets/views/view_catalogue.h"

#include <filesystem>
#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// The matrix of the L-shape, without its mesh.
std::string bareLShape(const Folder& folder, int cells)
{
    return folder.write(
        "L.mtx",
        toMatrixMarket(
            setUpFrom("problem=lshape method=none problem.n=" + std::to_string(cells))->matrix().sparse()));
}

bool hasInLegend(const Figure& figure, const QString& part)
{
    return std::ranges::any_of(figure.legend,
                               [&](const LegendEntry& entry) { return entry.name.contains(part); });
}

} // namespace

class MatrixPicturesTest : public QObject {
    Q_OBJECT

private slots:
    void noPaneIsEmptyForAnyPublicMatrix()
    {
        SKIP_WITHOUT_SHARED_DATA();
        int seen = 0;
        for (const char* folder : {"matrices", "applications", "stuck", "dumps", "matrix-market"}) {
            for (const auto& entry : std::filesystem::directory_iterator(sharedFile(folder))) {
                std::optional<ExportSource> source;
                std::ignore = inputErrorOf([&] {
                    const Document document = openDocument(entry.path(), {{"stop.iterations", "3"}});
                    source = sourceOf(document, setUp(document.experiment));
                });
                if (!source) {
                    continue;
                }
                ++seen;
                // The eigenvalues of the larger ones take long, and their pane has its circle meanwhile.
                if (source->scene.setup->matrix().size() < 400 ||
                    source->scene.history->status != Status::Limit) {
                    completeFor("all", *source);
                }
                withSheet(*source, "all", [&](const Sheet& sheet) {
                    for (const Panel& panel : sheet.panels) {
                        QVERIFY2(!panel.figure.charts.empty() || panel.figure.solid,
                                 qPrintable(entry.path().c_str() + (" " + panel.title)));
                    }
                });
            }
        }
        QCOMPARE_GE(seen, 80);
    }

    void aMatrixIsDrawnOnItsGraphAndLinked()
    {
        const Folder folder;
        const WindowDriver driver("problem=file method=gauss-seidel stop.iterations=9 problem.path=" +
                                  bareLShape(folder, 8));
        QVERIFY(driver.settles());
        const Chart graph = driver.figure("error").charts.at(0);
        QCOMPARE(graph.x.scale, Axis::Scale::Hidden);
        QCOMPARE(graph.itemsAt(graph.placesOf({77}).at(0)), Items{77});
        QVERIFY(hasInLegend(driver.figure("spectrum"), "1, 2, 4, 8"));
        driver.chooseOption("view.error.style=surface");
        QVERIFY(driver.figure("error").solid);
        driver.chooseOption("view.error.style=rows");
        QCOMPARE(driver.figure("error").charts.at(0).x.title, "row");
        driver.chooseOption("view.spectrum.show=history");
        QCOMPARE(driver.figure("spectrum").charts.at(0).x.range, (Range{-0.5, 9.5}));
    }

    void theReadOutIsPaintedBesideTheCursor()
    {
        const WindowDriver driver("problem.n=7 method=jacobi stop.iterations=2");
        QVERIFY(driver.settles() && !driver.figure("error").charts.empty());
        Canvas& canvas = driver.canvas("error");
        const QPointF cursor = canvas.viewports().at(0).frame.topLeft() + QPointF(30, 30);
        QMouseEvent move(QEvent::MouseMove, cursor, canvas.mapToGlobal(cursor), Qt::NoButton, Qt::NoButton,
                         Qt::NoModifier);
        QCoreApplication::sendEvent(&canvas, &move);
        QCOMPARE(canvas.grab().toImage().pixelColor(cursor.toPoint() + QPoint(17, 45)),
                 driver.window().theme().colour(Ink::Text));
    }

    void pseudospectraFillInAndExplainTheTransient()
    {
        const WindowDriver driver("problem=convection problem.n=11 problem.epsilon=0.001 method=jacobi "
                                  "start=random stop.iterations=6");
        QVERIFY(driver.settles() && driver.getsEigenvalues());
        driver.chooseOption("view.eigenvalues.layers=both");
        QVERIFY(eventually([&] {
            return !driver.canvas("eigenvalues").figure().caption.contains("filling in") &&
                   driver.canvas("eigenvalues").figure().colours;
        }));
        const Figure figure = driver.figure("eigenvalues");
        QVERIFY(figure.caption.contains("as slow as the pseudospectrum"));
        QVERIFY(hasInLegend(figure, "field of values") && hasInLegend(figure, "factor of step 6"));
    }

    void cgKeepsToItsBound()
    {
        const WindowDriver driver("problem.n=15 method=ic krylov=cg start=random");
        QVERIFY(driver.settles() && driver.getsEigenvalues());
        QVERIFY(hasInLegend(driver.figure("convergence"), "CG's bound") &&
                hasInLegend(driver.figure("eigenvalues"), "residual polynomial"));
        const double root =
            std::sqrt(runProgram("run problem.n=15 method=ic krylov=cg --with eigenvalues --json")
                          .json()["condition_number"]
                          .toDouble());
        const std::vector<Measurement>& steps = driver.scene().history->steps;
        for (std::size_t k = 1; k < steps.size(); ++k) {
            QVERIFY(steps[k].errorInEnergy < steps[k - 1].errorInEnergy);
            QVERIFY(steps[k].errorInEnergy <=
                    2 * std::pow((root - 1) / (root + 1), k) * steps[0].errorInEnergy);
        }
    }

    /// Jacobi multiplies the sine of frequency θ by 1 − ω (1 − cos θ).
    void theHistoryFollowsTheSymbol()
    {
        const Document document =
            Document().with(parseAssignments("problem.dim=1 problem.n=15 method=jacobi method.omega=0.4 "
                                             "start=random stop.iterations=5 view.spectrum.show=history"));
        const ViewPtr view = makeView("spectrum");
        const std::vector<double> amplitudes =
            view->table(finishedScene(setUp(document.experiment)), view->settingsFrom(document.views))
                .at(2)
                .numbers;
        QCOMPARE(amplitudes.size(), 6 * 15);
        for (int k = 0; k < 15; ++k) {
            CHECK_NEAR(amplitudes[75 + k] / amplitudes[k],
                       std::pow(0.6 + 0.4 * std::cos((k + 1) * std::numbers::pi / 16), 5), 1e-9);
        }
    }

    void aFigureCarriesItsMatrix()
    {
        const Folder folder;
        qputenv("XDG_CACHE_HOME", folder.path("cache").c_str());
        const std::string matrix = bareLShape(folder, 3);
        const QJsonObject first =
            runProgram("run --json figure.carry=true " + matrix + " --export error=" + folder.path("f.svg") +
                       " --export spectrum=" + folder.path("s.csv"))
                .json();
        QVERIFY(readFile(folder.path("s.csv")).starts_with("frequency,energy"));
        std::filesystem::remove(matrix);
        QCOMPARE(runProgram("run --json " + folder.path("f.svg")).json()["residuals"], first["residuals"]);
        qunsetenv("XDG_CACHE_HOME");
    }

    void thePlotOfASweepHasItsStyleAndItsRun()
    {
        const Folder folder;
        const std::string path = folder.path("sweep.png");
        QCOMPARE(runProgram("sweep problem.n=7 method=gauss-seidel --vary method.omega=1:1.9:10 "
                            "figure.size=column figure.dpi=254 --export " +
                            path)
                     .exitCode,
                 0);
        QCOMPARE(QImage(path.c_str()).width(), 850);
        CHECK_NEAR(openDocument(path).experiment.settings().number("method.omega"),
                   2 / (1 + std::sin(std::numbers::pi / 8)), 0.01);
    }
};

QTEST_MAIN(MatrixPicturesTest)
#include "test_matrix_pictures.moc"

#include <QMouseEvent>
