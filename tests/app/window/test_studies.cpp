#include "tests/support/window_driver.h"

#include "app/library/studies.h"
#include "app/window/study_window.h"
#include "solvers/platform/files.h"
#include "solvers/platform/formula.h"

#include <QJsonArray>
#include <QTableWidget>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::string sampleStudy = SOURCE_DIR "/tests/samples/study-version-1.json";

std::string errorInStudy(const std::string& column, const std::string& row = "{}")
{
    return inputErrorOf([&] {
        std::ignore = parseStudy(R"({"version": 1, "tables": [{"columns": [)" + column + R"(], "rows": [)" +
                                     row + "]}]}",
                                 "s.json");
    });
}

} // namespace

class StudiesTest : public QObject {
    Q_OBJECT

private slots:
    void versionTwoOfTheSampleGivesTheSameTables()
    {
        QCOMPARE(runProgram("study \"" SOURCE_DIR "/tests/samples/study-version-2.json\"").output,
                 runProgram("study \"" + sampleStudy + "\"").output);
    }

    void aUsersStudyIsComputedAndCompared()
    {
        const QJsonValue rows =
            runProgram("study --json \"" + sampleStudy + "\"").json()["tables"][0]["rows"];
        CHECK_NEAR(rows[0]["cells"][0]["computed"].toDouble(), 1, 1e-12);
        QCOMPARE(rows[0]["cells"][1]["remark"].toString(), "> 100");
        QVERIFY(rows[0]["cells"][1]["agrees"].toBool() && !rows[1]["cells"][0]["agrees"].toBool(true));
        QCOMPARE(rows[2]["cells"][0]["remark"].toString(), "slow");
        const QJsonValue slow = runProgram("study --json --all \"" + sampleStudy + "\"")
                                    .json()["tables"][0]["rows"][2]["cells"][0];
        CHECK_NEAR(slow["computed"].toDouble(), 1, 1e-12);
        QCOMPARE(
            runProgram("run --json " + slow["settings"].toString().toStdString()).json()["unknowns"].toInt(),
            225);
    }

    void textStaysTextInEveryExport()
    {
        const Folder folder;
        const Outcome outcome =
            runProgram("study \"" + sampleStudy + "\" --export " + folder.path("s.csv") + " --export " +
                       folder.path("s.md") + " --export " + folder.path("s.tex"));
        CHECK_CONTAINS(outcome.output, "† Not reproduced");
        CHECK_CONTAINS(readFile(folder.path("s.csv")), ",'=Jacobi_1 | 100%,");
        CHECK_CONTAINS(readFile(folder.path("s.md")), R"(| =Jacobi\_1 \| 100% | )");
        CHECK_CONTAINS(readFile(folder.path("s.tex")), R"(=Jacobi\_1 $|$ 100\% & )");
        CHECK_CONTAINS(readFile(folder.path("s.tex")), R"($\rho$ / cos $\pi$h)");
    }

    void mistakesInAStudyAreLocated()
    {
        CHECK_CONTAINS(errorInStudy(R"({"mesure": "rate"})"),
                       "s.json: table 1, column 1: unknown key 'mesure'; did you mean 'measure'");
        CHECK_CONTAINS(errorInStudy(R"({"measure": "iteration"})"), "did you mean 'iterations'");
        CHECK_CONTAINS(errorInStudy("{}", R"({"settings": "method=jakobi"})"),
                       "table 1, row 1, column 1: method: unknown value");
        CHECK_CONTAINS(errorInStudy(R"({"measure": "a"})", R"({"define": {"a": "b", "b": "a"}})"), "circle");
        CHECK_CONTAINS(inputErrorOf([] { Formula("2 * (r1 + ) / 3", "measure"); }), "▸");
        CHECK_CONTAINS(inputErrorOf([] { Formula("0,5", "measure"); }), "decimal point");
        CHECK_CONTAINS(runProgram("study hemkr").errors, "did you mean 'hemker'");
    }

    void theShippedStudiesAreValid()
    {
        QVERIFY(studyNames().size() >= 3);
        for (const std::string& name : studyNames()) {
            QCOMPARE(openStudy(name).title, studyTitle(name));
            CHECK_CONTAINS(runProgram("study").output, name);
        }
    }

    void theWindowFillsAStudyAndOpensACell()
    {
        const WindowDriver driver("problem.n=7");
        driver.trigger("study-fourier");
        const auto& study = driver.child<StudyWindow>();
        auto& table = driver.child<QTableWidget>();
        QCOMPARE(table.item(3, 1)->text(), "…");
        QVERIFY(eventually([&] { return !study.isBusy(); }));
        QCOMPARE(table.item(3, 1)->text() + " " + table.item(3, 2)->text(), "0.4472 0.447");
        QTest::mouseClick(table.viewport(), Qt::LeftButton, {},
                          table.visualItemRect(table.item(3, 3)).center());
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().setup->solverTitle(), "x-line Gauss-Seidel");
        QCOMPARE(driver.settings().number("problem.angle"), 90.0);
    }

    void predictionStandsBesideMeasurement()
    {
        const QJsonObject json = runProgram("run --with lfa,eigenvalues --json").json();
        CHECK_NEAR(json["two_grid_factor"].toDouble(), 2.0 / 27, 0.002);
        CHECK_NEAR(json["smoothing_factor"].toDouble(), 0.25, 0.002);

        const WindowDriver driver("problem.n=15 start=random stop.iterations=2 view.spectrum.show=damping");
        QVERIFY(driver.settles() && driver.getsEigenvalues());
        QVERIFY(eventually([&] { return driver.figure("spectrum").charts.size() == 2; }));
        CHECK_CONTAINS(driver.scene().summary().toStdString(), "predicted two-grid factor 0.07");
    }

    void aClickMovesTheBasisFunction()
    {
        const WindowDriver driver("problem.n=15 view.cycle.show=basis view.cycle.level=2");
        QVERIFY(driver.settles());
        Canvas& canvas = driver.canvas("cycle");
        QVERIFY(!driver.figure("cycle").charts.empty());
        const QPointF place = canvas.viewports()[0].toDevice({0.25, 0.75});
        CHECK_CONTAINS(canvas.readOutAt(place).toStdString(), "weight 0\n");
        QTest::mouseClick(&canvas, Qt::LeftButton, {}, place.toPoint());
        QVERIFY(!driver.figure("cycle").charts.empty());
        CHECK_CONTAINS(canvas.readOutAt(place).toStdString(), "weight 1\n");
    }
};

QTEST_MAIN(StudiesTest)
#include "test_studies.moc"
