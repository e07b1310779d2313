#include "tests/support/window_driver.h"

#include "app/export/web_dialog.h"
#include "solvers/io/json.h"
#include "solvers/platform/files.h"
#include "solvers/platform/folder.h"

#include "solvers/platform/text.h"
#include <QComboBox>
#include <QLineEdit>
#include <filesystem>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

Json reelIn(const std::string& page)
{
    const std::string html = readFile(page);
    const std::size_t start = html.find('{', html.find("application/json"));
    return Json::parse(html.substr(start, html.find("</script>", start) - start));
}

/// A folder within it has the content "folder".
FolderContent contentOf(const std::string& folder)
{
    FolderContent content;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
        content[entry.path().lexically_relative(folder)] =
            entry.is_directory() ? "folder" : readFile(entry.path());
    }
    return content;
}

} // namespace

class WebPagesTest : public QObject {
    Q_OBJECT

private slots:
    void aRunHasTheNumbersOfTheProgramForEachNotch()
    {
        const Folder folder;
        const std::string words = "problem.n=7 start=random method.smoother=jacobi";
        QCOMPARE(runProgram("run " + words +
                            " figure.frames=6 figure.slider=method.smoother.omega=0.5:1.5:3 --export web=" +
                            folder.path("site"))
                     .exitCode,
                 0);
        const Json reel = reelIn(folder.path("site/index.html"));
        QCOMPARE(reel["sliders"][0]["values"].dump(), R"(["0.5","0.8","1","1.5"])");
        for (int notch = 0; notch < 4; ++notch) {
            const History history = runFrom(words + " method.smoother.omega=" +
                                            reel["sliders"][0]["values"][notch].get<std::string>())
                                        .history();
            const Json& frames = reel["runs"][notch]["frames"];
            QCOMPARE(frames.size(), notch == 1 ? 6U : 4U);
            QCOMPARE(frames.back()["step"].get<int>(), history.iterations());
            for (const Json& frame : frames) {
                QCOMPARE(frame["residual"].get<double>(), history.steps.at(frame["step"]).residual);
            }
        }
        QCOMPARE(reel["runs"][1]["frames"][0]["stages"].size(), 9U);
        for (const Json& picture : reel["pictures"]) {
            QCOMPARE(readFile(folder.path("site/" + picture["image"]["src"].get<std::string>())).substr(8, 4),
                     "WEBP");
            QVERIFY(picture["alt"].get<std::string>().size() > picture["title"].get<std::string>().size());
        }
        QVERIFY(openDocument(folder.path("site/experiment.json")).experiment == Experiment(words));
    }

    void aSweepSlidesOverItsSamples()
    {
        const Folder folder;
        QCOMPARE(
            runProgram("sweep problem.n=7 method=gauss-seidel --vary method.omega=1:1.8:3 --export web=" +
                       folder.path("site"))
                .exitCode,
            0);
        const Json slider = reelIn(folder.path("site/index.html"))["sliders"][0];
        QCOMPARE(slider["values"].size(), 4U);
        // It opens at the best value, which is Young's.
        CHECK_NEAR(std::stod(slider["values"][slider["start"].get<int>()].get<std::string>()),
                   2 / (1 + std::sin(M_PI / 8)), 1e-3);
    }

    void aLessonKeepsMarkupAsTextAndCarriesItsMatrix()
    {
        const Folder folder;
        std::ignore =
            folder.write("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 2\n2 2 3\n");
        const std::string markup = R"(</script><u onclick='x'>)";
        const Json step = {{"title", markup},         {"text", markup + "$\\text{<u>}$"},
                           {"question", markup},      {"answer", markup},
                           {"code", markup},          {"settings", "problem=file problem.path=a.mtx"},
                           {"views", {"convergence"}}};
        const std::string lesson = folder.write(
            "lesson.json",
            Json{{"version", 2}, {"title", markup}, {"summary", markup}, {"steps", {step}}}.dump());
        QCOMPARE(runProgram("lesson " + lesson + " --export web=" + folder.path("site")).exitCode, 0);
        for (const std::string page : {"index.html", "step-1.html"}) {
            const std::string html = readFile(folder.path("site/" + page));
            QVERIFY(holds(html, "&lt;u onclick") && !holds(html, "<u ") && !holds(html, "<u>"));
        }
        std::filesystem::remove(folder.path("a.mtx"));
        QCOMPARE(runProgram("run " + folder.path("site/step-1.json") + " --json").json()["unknowns"].toInt(),
                 2);
    }

    void anExportReplacesOnlyItsOwnFilesAndOnlyIfItSucceeds()
    {
        const Folder folder;
        const std::string site = folder.path("site");
        writeFolder(site, {{"index.html", "old"}, {"pictures/old.webp", "old"}});
        std::ignore = folder.write("site/notes.txt", "mine");
        std::ignore = folder.write("site/player.js", "mine");
        const FolderContent before = contentOf(site);

        CHECK_CONTAINS(runProgram("run problem.n=3 --export web=" + site).errors,
                       "'player.js' that Solverscope did not write");
        const std::string lesson = folder.write(
            "lesson.json",
            R"({"version": 2, "steps": [{"settings": "problem.n=3"}, {"settings": "problem=file problem.path=none.mtx"}]})");
        CHECK_CONTAINS(runProgram("lesson " + lesson + " --export web=" + site).errors, "step 2");
        // This fails when the old files have been moved away.
        CHECK_CONTAINS(inputErrorOf([&] {
                           writeFolder(site,
                                       {{"index.html", "new"}, {"new/a", "new"}, {"notes.txt/b", "new"}});
                       }),
                       "cannot write");
        QVERIFY(contentOf(site) == before);

        const std::string outside = folder.write("outside.txt", "mine");
        std::ignore = folder.write("site/solverscope-files.txt",
                                   before.at("solverscope-files.txt") + "../outside.txt\n" + outside);
        writeFolder(site, {{"index.html", "new"}});
        const FolderContent after = contentOf(site);
        QVERIFY(after.at("index.html") == "new" && after.at("notes.txt") == "mine" &&
                !after.contains("pictures/old.webp"));
        QCOMPARE(readFile(outside), "mine");
        CHECK_CONTAINS(runProgram("run --export web=" + outside).errors, "no folder");
        CHECK_CONTAINS(runProgram("run figure.slider=method.smoother.omgea=1,2 --export web=" + site).errors,
                       "did you mean");
    }

    void theWindowPublishesARunAndALesson()
    {
        const Folder folder;
        const WindowDriver driver("problem.n=5 method=jacobi stop.iterations=2");
        const auto publish = [&](const char* name) {
            driver.child<QLineEdit>("web-folder").setText(QString::fromStdString(folder.path(name)));
            driver.child<WebDialog>().accept();
            return eventually([&] {
                return !driver.window().exporter().isBusy() &&
                       driver.window().findChild<WebDialog*>() == nullptr;
            });
        };
        QVERIFY(driver.settles());
        driver.trigger("export-web");
        driver.child<QComboBox>("web-slider").setCurrentText("method.omega");
        driver.child<QLineEdit>("web-values").setText("0.5,1");
        QVERIFY(publish("run"));
        QCOMPARE(reelIn(folder.path("run/index.html"))["runs"].size(), 2U);

        driver.window().tutor().open(SOURCE_DIR "/tests/samples/lesson-version-1.json");
        driver.trigger("export-web");
        QVERIFY(publish("lesson"));
        CHECK_CONTAINS(readFile(folder.path("lesson/step-1.html")), "Does it <b>converge</b>?");
    }
};

QTEST_MAIN(WebPagesTest)
#include "test_web_pages.moc"
