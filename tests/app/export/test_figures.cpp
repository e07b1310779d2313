#include "tests/support/window_driver.h"

#include "app/export/animation.h"
#include "app/export/figure_dialog.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "widgets/figures/study_figure.h"
#include "widgets/figures/sweep_figure.h"
#include "widgets/views/view_catalogue.h"

#include <QCheckBox>
#include <QDir>
#include <QLabel>
#include <QProcess>
#include <QPushButton>
#include <QRegularExpression>
#include <QSvgRenderer>
#include <sys/resource.h>

#include <csignal>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

ExportSource smallSource(const std::string& words)
{
    const Document document = Document().with(parseAssignments("problem.n=7 start=random " + words));
    ExportSource source = sourceOf(document, setUp(document.experiment));
    completeFor("all", source);
    return source;
}

QImage pngOf(const std::string& words, const std::string& what = "convergence")
{
    return QImage::fromData(QByteArray::fromStdString(pictureOf(smallSource(words), what, "a.png")));
}

} // namespace

class FiguresTest : public QObject {
    Q_OBJECT

private slots:
    void aFigureHasTheSizeAndTheTypeAskedFor()
    {
        const QImage column = pngOf("figure.size=column");
        QCOMPARE(column.width(), qRound(8.5 / 2.54 * 600));
        QCOMPARE(column.dotsPerMeterX(), qRound(600 / 0.0254));
        QCOMPARE(pngOf("figure.size=slide", "all").size(), QSize(1920, 1080));
        QCOMPARE(pngOf("figure.unit=in figure.width=4 figure.height=3 figure.dpi=100").size(),
                 QSize(400, 300));
        QCOMPARE(pngOf("").width(), 920);

        const QString svg =
            QString::fromStdString(pictureOf(smallSource("figure.size=column"), "convergence", "a.svg"));
        QVERIFY(svg.contains("width=\"85mm\""));
        const double unitInPoints = 85 / 25.4 * 72 / QSvgRenderer(svg.toUtf8()).viewBoxF().width();
        const double axisTitle =
            QRegularExpression("font-size=\"([\\d.]+)\"[^<]*>iteration<").match(svg).captured(1).toDouble();
        CHECK_NEAR(axisTitle * unitInPoints, 8, 1e-3);
    }

    void aStyleThatCannotWorkIsRefused()
    {
        CHECK_CONTAINS(inputErrorOf([] { pngOf("figure.size=column figure.height=4", "all"); }),
                       "too little room for 6 views");
        CHECK_CONTAINS(inputErrorOf([] { pngOf("figure.width=400 figure.dpi=2400"); }), "figure.dpi");
        CHECK_CONTAINS(inputErrorOf([] { pngOf("figure.font=0.1"); }), "figure.font");
        CHECK_CONTAINS(runProgram("run figure.widht=3").errors, "did you mean 'figure.width'");
    }

    void anAuthorRenamesWholeLabels()
    {
        const std::string svg =
            pictureOf(smallSource("figure.rename=iteration->cycle <k>; error -> fault;resid->x"),
                      "convergence", "a.svg");
        CHECK_CONTAINS(svg, ">cycle &lt;k&gt;<");
        CHECK_CONTAINS(svg, ">fault<");
        CHECK_CONTAINS(svg, ">residual<");
        CHECK_CONTAINS(inputErrorOf([] { pngOf("figure.rename=error"); }), "OLD -> NEW");
    }

    void aSweepMarksItsGapsAndWhatExceedsItsScale()
    {
        const Sweep sweep{Experiment("method=jacobi"),
                          {{"method.omega", 0.5, 1.5, 2}, {"problem.n", 3, 7, 2}}};
        const Figure figure = sweepFigure(sweep, {.values = {0.5, 0.9, 1.9, NAN},
                                                  .best = {{{0.5, 3}, 0.5}},
                                                  .isEstimate = std::vector<bool>(4),
                                                  .obstacles = std::vector<std::string>(4)});
        QVERIFY(figure.colours.value_or(ColourScale()).isExceeded);
        QCOMPARE(figure.legend.back().name, "no value");
        QCOMPARE(figure.charts[0].x.title, "Damping ω");
    }

    void plotsOfSweepsAndStudiesShowEveryValue()
    {
        const Sweep sweep{Experiment("method=jacobi"), {{"problem.n", 3, 15, 3}}, "iterations"};
        const SweepResult result = runSweep(sweep);
        const Axis steps = sweepFigure(sweep, result).charts.at(0).y;
        QVERIFY(steps.scale == Axis::Scale::Decades &&
                steps.range.high > std::log10(result.values.back().value()));

        const Study study = parseStudy(
            R"json({"version": 2, "title": "T", "tables": [{"title": "T", "plot-x": "x", "plot-y": "y",
            "settings": "problem.n=7", "rows": [{"label": "a"}],
            "columns": [{"measure": "-2", "x": -1}, {"measure": "3", "x": 0}]}]})json",
            "");
        const Chart chart = studyFigure(study.tables[0], runStudy(study, {})[0]).charts.at(0);
        QCOMPARE(std::get<Curve>(chart.layers.at(0)).points, QPolygonF({QPointF(-1, -2), QPointF(0, 3)}));
    }

    void aFigureWarnsOfAMatrixThatHasChanged()
    {
        const Folder folder;
        const std::string figure = folder.path("a.png");
        QCOMPARE(runProgram("run " + folder.problem(trussOf(3, 2)) +
                            "method=direct --export convergence=" + figure)
                     .exitCode,
                 0);
        QCOMPARE(warningOnFigure(figure), "");
        std::ignore = folder.problem(2 * trussOf(3, 2));
        CHECK_CONTAINS(runProgram("run " + figure).errors, "has changed since this figure was made");
        const WindowDriver driver("problem.n=5");
        driver.triggerWithFile("open", figure);
        QVERIFY(eventually([&] { return driver.notice().contains("has changed"); }));
    }

    void aFigureWarnsOfAnotherRankThatHasChanged()
    {
        const Folder folder;
        const std::string figure = folder.path("a.png");
        const std::string first = folder.write("A.00000", "0 0 0 0\n0 0 2\n0 1 -1\n");
        std::ignore = folder.write("A.00001", "1 1 1 1\n1 0 -1\n1 1 2\n");
        QCOMPARE(runProgram("run " + first + " method=direct --export convergence=" + figure).exitCode, 0);
        QCOMPARE(warningOnFigure(figure), "");
        std::ignore = folder.write("A.00001", "1 1 1 1\n1 0 -1\n1 1 3\n");
        CHECK_CONTAINS(warningOnFigure(figure), "has changed");
    }

    void aFigureCarriesTheFilesOfItsPinsOrWarnsOfTheirLoss()
    {
        const Folder folder;
        {
            const Folder own;
            const Folder other;
            const std::string pinned(trimmed(other.problem(trussOf(4, 2))));
            const std::string run = "run " + own.problem(trussOf(3, 2)) + "method=direct --pin " +
                                    pinned.substr(pinned.find("problem.path"));
            QCOMPARE(
                runProgram(run + " figure.carry=true --export convergence=" + folder.path("a.png")).exitCode,
                0);
            QCOMPARE(runProgram(run + " --export convergence=" + folder.path("b.png")).exitCode, 0);
        }
        const Document carried = openDocument(folder.path("a.png"));
        QCOMPARE(setUp(carried.experiment)->matrix().size(), 12);
        QCOMPARE(setUp(carried.pins.at(0))->matrix().size(), 16);
        CHECK_CONTAINS(runProgram("run --pin method=vanka --export compare=" + folder.path("a.csv")).errors,
                       "Pin 1 is left out");
    }

    void anExportWaitsForItsPins()
    {
        ExportSource source = smallSource("");
        source.scene.pins = {nullptr};
        source.pins = {Experiment("problem.n=7 method=gauss-seidel")};
        const PinnedRunPtr pin = completedIfQuick("compare", source).scene.pins.at(0);
        QVERIFY(pin && pin->eigenvalues.isFinished);
    }

    void anUnfinishedSweepNamesNoBest()
    {
        const Sweep sweep{Experiment("method=jacobi"), {{"method.omega", 0.5, 1, 3}}};
        const SweepResult result{
            .values = {0.5, std::nullopt, NAN}, .best = {{{0.5}, 0.5}}, .isEstimate = std::vector<bool>(3)};
        QCOMPARE(describeBest(sweep, result), "Unfinished, with 2 of 3 points");
        QCOMPARE(tableOf(sweep, result).front().numbers, std::vector({0.5, 1.0}));
    }

    void theComparisonIsATableInLatexAndKeepsItsNamesInCsv()
    {
        const Folder folder;
        QCOMPARE(runProgram("run problem.n=7 method=ic krylov=cg --pin method=jacobi figure.rename=ic→IC(0) "
                            "--export compare=" +
                            folder.path("a.tex") + " --export compare,convergence=" + folder.path("a.csv"))
                     .exitCode,
                 0);
        const int steps = runFrom("problem.n=7 method=ic krylov=cg").history().iterations();
        QVERIFY(QString::fromStdString(readFile(folder.path("a.tex")))
                    .contains(QRegularExpression(QString(R"(IC\(0\) +& +converged +& +%1 )").arg(steps))));
        CHECK_CONTAINS(readFile(folder.path("a.csv")),
                       "compare,1,iterations," + std::to_string(steps) + ",ic");
    }

    void theDominanceOfAComplexMatrixGoesByItsMagnitudes()
    {
        const Folder folder;
        const std::string matrix =
            folder.write("a.mtx", "%%MatrixMarket matrix coordinate complex general\n2 2 4\n"
                                  "1 1 3 4\n1 2 0 1\n2 1 2 0\n2 2 0 4\n");
        QCOMPARE(
            runProgram("run " + matrix + " method=jacobi --export cycle=" + folder.path("a.csv")).exitCode,
            0);
        QCOMPARE(QString::fromStdString(readFile(folder.path("a.csv"))).simplified(),
                 "off_diagonal_weight 0.2 0.5");
    }

    void greyscaleHasNoColourAndTellsLinesApart()
    {
        for (const char* words :
             {"", "method=ilu krylov=cg",
              "method=amg view.cycle.show=coarsening view.error.style=surface view.sparsity.colour=value",
              "view.cycle.show=stencils view.spectrum.show=damping"}) {
            QVERIFY2(
                pngOf(std::string("figure.greyscale=true figure.dpi=60 ") + words, joined(viewNames(), ","))
                    .allGray(),
                words);
        }
        QVERIFY(!pngOf("").allGray());
        std::set<Qt::PenStyle> styles;
        for (std::size_t k = 0; k < 5; ++k) {
            styles.insert(seriesStroke(k).styleIn({.isGreyscale = true}));
        }
        QCOMPARE(styles.size(), 5);
    }

    void aFigureIsRedrawnByteForByte()
    {
        const Folder folder;
        const std::string title = "figure.title=<ρ&]]>--é";
        for (const std::string ending : {".png", ".svg"}) {
            const std::string path = folder.path("a" + ending);
            QCOMPARE(runProgram("run problem.n=7 figure.size=two-columns figure.dpi=90 " + title +
                                " --pin method.pre=2 --step 2 --stage 3 --export error,convergence=" + path)
                         .exitCode,
                     0);
            QCOMPARE(runProgram("run " + path).exitCode, 0);
            QVERIFY(readFile(folder.path("a-redrawn" + ending)) == readFile(path));
            QCOMPARE("figure.title=" + openDocument(path).views.at("figure.title"), title);
        }
    }

    void figuresOfVersion1Open()
    {
        for (const char* name :
             {"figure-version-1.png", "figure-version-1.svg", "figure-version-1-recompressed.png"}) {
            const Document document = openDocument(std::string(SOURCE_DIR "/tests/samples/") + name);
            QVERIFY(document.experiment == Experiment("problem.n=7 method=jacobi start=random"));
            QVERIFY(document.pins == std::vector{document.experiment.with("method.omega=0.8")});
            QVERIFY((document.focus == Focus{{"convergence"}, 3}));
            QCOMPARE(document.views.at("figure.size"), "column");
        }
    }

    void aForeignOrDamagedPictureIsRefused()
    {
        const Folder folder;
        const auto refusalFor = [&](const std::string& bytes) {
            return inputErrorOf([&] { std::ignore = openDocument(folder.write("picture", bytes)); });
        };
        const Sheet plain{.panels = {{"Title", {}}}};
        for (const QByteArray& bytes : {plain.toPng(), plain.toSvg(), plain.toPdf()}) {
            CHECK_CONTAINS(refusalFor(bytes.toStdString()), "holds no experiment");
        }
        std::string png = readFile(SOURCE_DIR "/tests/samples/figure-version-1.png");
        for (std::size_t length = 8; length < 400; length += 7) {
            QVERIFY(refusalFor(png.substr(0, length)) != "no error");
        }
        png[png.find("\"n\": 7") + 5] = '9';
        CHECK_CONTAINS(refusalFor(png), "damaged");
    }

    void openingAFigureRestoresTheLiveRun()
    {
        const Folder folder;
        const WindowDriver driver("problem.n=15 method=jacobi start=random");
        driver.window().runner().seek(7);
        QVERIFY(driver.settles() && !driver.figure("error").charts.empty());
        QTest::keyClick(&driver.canvas("error"), Qt::Key_Plus);
        const Framing framing = driver.canvas("error").framing();
        const VectorPtr x = driver.scene().snapshot->x;
        driver.triggerWithFile("export-error", folder.path("a.png"));
        QVERIFY(eventually([&] { return !driver.window().exporter().isBusy(); }));

        driver.window().session().openExample({});
        QVERIFY(driver.settles());
        driver.triggerWithFile("open", folder.path("a.png"));
        QVERIFY(driver.settles());
        QVERIFY(driver.scene().snapshot->iteration == 7 && *driver.scene().snapshot->x == *x);
        QVERIFY(driver.canvas("error").framing() == framing && driver.window().session().path().isEmpty());
        QCOMPARE(driver.window().board().shownViews(), std::vector<std::string>{"error"});
        driver.trigger("step");
        QVERIFY(driver.settles() && driver.scene().snapshot->iteration == 8);
    }

    void theDialogPreviewsAndSaves()
    {
        const Folder folder;
        const WindowDriver driver("problem.n=7");
        QVERIFY(driver.settles());
        driver.trigger("figure");
        auto& dialog = driver.child<FigureDialog>();
        auto& save = *dialog.findChild<QPushButton*>("save");
        for (const std::string& view : standardViewNames()) {
            dialog.findChild<QCheckBox*>(QString::fromStdString(view))->click();
        }
        QVERIFY(!save.isEnabled());
        dialog.findChild<QCheckBox*>("convergence")->click();
        driver.set("figure.size", "column");
        driver.set("figure.height", "5");
        driver.set("figure.unit", "in");
        QVERIFY(eventually([&] { return !dialog.preview().isNull(); }));
        CHECK_NEAR(1.0 * dialog.preview().width() / dialog.preview().height(), 8.5 / 5, 0.01);
        driver.withFile(folder.path("a.png"), [&] { save.click(); });
        QVERIFY(eventually([&] { return !driver.window().exporter().isBusy(); }));
        QCOMPARE(QImage(QString::fromStdString(folder.path("a.png"))).size(), QSize(2008, 1181));
        QCOMPARE(driver.window().session().document().views.at("figure.size"), "column");
    }

    void anAnimationHasAFrameForEachStep()
    {
        const Folder folder;
        const std::string run = "run problem.n=7 method=jacobi stop.iterations=8 figure.dpi=51 ";
        QCOMPARE(runProgram(run + "figure.frames=5 --animate error=" + folder.path("a.png")).exitCode, 1);
        QCOMPARE(QDir(QString::fromStdString(folder.path(""))).entryList(QDir::Files).size(), 5);
        QCOMPARE(openDocument(folder.path("a-0001.png")).focus.step, 2);
        QCOMPARE(openDocument(folder.path("a-0004.png")).focus.step, 8);
        std::ignore = folder.write("a-0005.png", "someone else's");
        QCOMPARE(runProgram(run + "figure.frames=3 --animate error=" + folder.path("a.png")).exitCode, 1);
        QCOMPARE(QDir(QString::fromStdString(folder.path(""))).entryList(QDir::Files),
                 QStringList({"a-0000.png", "a-0001.png", "a-0002.png", "a-0005.png"}));
        if (!canEncodeFilms()) {
            CHECK_CONTAINS(runProgram(run + "--export error=" + folder.path("a.gif")).errors, "needs ffmpeg");
            QSKIP("ffmpeg is not installed");
        }
        for (const char* name : {"a.mp4", "a.gif"}) {
            QCOMPARE(runProgram(run + "--export error=" + folder.path(name)).exitCode, 1);
            QProcess probe;
            probe.start("ffprobe", {"-v", "error", "-count_frames", "-show_entries", "stream=nb_read_frames",
                                    "-of", "csv=p=0", QString::fromStdString(folder.path(name))});
            QVERIFY(probe.waitForFinished());
            QCOMPARE(probe.readAllStandardOutput().trimmed(), "9");
        }
    }

    void aReportIsOneFileWithSettingsFiguresAndFindings()
    {
        const Folder folder;
        QCOMPARE(runProgram("run problem.n=7 method=jacobi method.omega=1.5 figure.title=<script>x</script> "
                            "--export report=" +
                            folder.path("a.html"))
                     .exitCode,
                 1);
        const QString html = QString::fromStdString(readFile(folder.path("a.html")));
        QVERIFY(html.contains("<th>method.omega</th><td>1.5</td>") && html.contains("The residual grew"));
        QVERIFY(html.contains("&lt;script&gt;") && !html.contains("<script") && !html.contains("href"));
        QCOMPARE(html.count("src="), 6);
        QCOMPARE(html.count("src=\"data:image/svg+xml"), 6);
        const QByteArray first =
            QByteArray::fromBase64(html.section("base64,", 1).section('"', 0, 0).toLatin1());
        QCOMPARE(openDocument(folder.write("a.svg", first.toStdString()))
                     .experiment.settings()
                     .number("method.omega"),
                 1.5);
    }

    void aFailedWriteLeavesTheOlderFile()
    {
        // A limit on the size of files fails a write half way, as a full disk does, and for root too.
        const Folder folder;
        const ExportSource source = smallSource("");
        rlimit usual{};
        getrlimit(RLIMIT_FSIZE, &usual);
        const rlimit tight{1000, usual.rlim_max};
        std::signal(SIGXFSZ, SIG_IGN);
        for (const Export& target : {Export{"error", folder.write("a.png", "old")},
                                     Export{"report", folder.write("a.html", "old")}}) {
            setrlimit(RLIMIT_FSIZE, &tight);
            const std::string message = inputErrorOf([&] { writeExport(source, target); });
            setrlimit(RLIMIT_FSIZE, &usual);
            CHECK_CONTAINS(message, "cannot write the file");
            QCOMPARE(readFile(target.path), "old");
        }
        QCOMPARE(QDir(QString::fromStdString(folder.path(""))).entryList(QDir::Files | QDir::Hidden).size(),
                 2);
    }
};

QTEST_MAIN(FiguresTest)
#include "test_figures.moc"
