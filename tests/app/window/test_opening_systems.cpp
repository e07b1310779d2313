#include "tests/support/window_driver.h"

#include "app/window/roles_dialog.h"
#include "solvers/io/matrix_file.h"
#include "solvers/platform/files.h"

#include <QComboBox>
#include <QDropEvent>
#include <QLabel>
#include <QMimeData>
#include <QToolButton>
#include <QXmlStreamReader>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

void dropOn(MainWindow& window, const std::vector<std::string>& paths)
{
    QList<QUrl> urls;
    for (const std::string& path : paths) {
        urls << QUrl::fromLocalFile(QString::fromStdString(path));
    }
    QMimeData data;
    data.setUrls(urls);
    QDragEnterEvent enter({9, 9}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QDropEvent drop({9, 9}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QCoreApplication::sendEvent(&window, &enter);
    QCoreApplication::sendEvent(&window, &drop);
}

QToolButton* buttonSaying(const QWidget& window, const QString& text)
{
    const QList<QToolButton*> buttons = window.findChildren<QToolButton*>();
    return *std::ranges::find(buttons, text, &QToolButton::text);
}

} // namespace

class OpeningSystemsTest : public QObject {
    Q_OBJECT

private slots:
    void droppedFilesGetTheirRolesAndOneTriangleIsOfferedForMirroring()
    {
        const Folder folder;
        const WindowDriver driver("");
        dropOn(driver.window(), {folder.write("load.txt", "3\n3\n"),
                                 folder.write("K.txt", "% size 2 2\n1 1 2\n2 1 1\n2 2 2\n")});
        QVERIFY(eventually([&] { return driver.scene().setup && driver.scene().setup->problem->offer; }));
        QCOMPARE(driver.child<QLabel>("rhsSource").text(), "Right-hand side: load.txt");
        QToolButton* mirror = buttonSaying(driver.window(), "Mirror it");
        mirror->click();
        QVERIFY(driver.settles());
        CHECK_NEAR(*driver.scene().snapshot->x, Vector::Ones(2), 1e-12);
        QVERIFY(!mirror->isVisible());
    }

    void theWindowAsksWhereARoleIsUnclearAndAFailedLoadChangesNothing()
    {
        const Folder folder;
        const WindowDriver driver("");
        const std::string a = folder.write("K.txt", "2 1\n1 2\n");
        dropOn(driver.window(), {a, folder.write("p.txt", "3\n3\n"), folder.write("q.txt", "1\n1\n")});
        QVERIFY(eventually([&] { return driver.window().findChild<RolesDialog*>() != nullptr; }));
        auto& dialog = driver.child<RolesDialog>();
        dialog.findChildren<QComboBox*>().at(2)->setCurrentText("Start");
        dialog.accept();
        QVERIFY(eventually([&] { return driver.settings().text("start") == "file"; }));
        QVERIFY(driver.settles());
        QCOMPARE(driver.scene().history->iterations(), 0);

        const Document before = driver.window().session().document();
        driver.window().session().open(QString::fromStdString(a),
                                       {{"start", "file"}, {"start.path", folder.write("x0", "1\n2\n3\n")}});
        QVERIFY(eventually([&] { return driver.notice().contains("the start is 3 × 1"); }));
        QVERIFY(driver.window().session().document() == before);
    }

    void theCommandLineSaysWhereBCameFromAndExportsAComplexSolution()
    {
        const Folder folder;
        const std::string a = folder.write("A.csv", "2+1i,1\n1,3-2i\n");
        const std::string b = folder.write("b.txt", "2+2i\n3+3i\n");
        const Outcome run =
            runProgram("run " + a + " " + b + " --json --export solution=" + folder.path("x.mtx"));
        QCOMPARE(run.json()["rhs_source"], "b.txt");
        QVERIFY(readMatrixFile(folder.path("x.mtx"))
                    .variables.at(0)
                    .column(0)
                    .isApprox(Eigen::Vector2cd(1, Complex(0, 1)), 1e-9));
        const QJsonObject info = runProgram("info --json " + a).json();
        QCOMPARE(info["rhs_source"], "A·(1, …, 1)");
        QVERIFY(info["complex"].toBool() && info["rows"] == 2 && info["unknowns"] == 4 &&
                info["notes"].isArray());
    }

    void controlCharactersReachNeitherTheTerminalNorAnSvg()
    {
        const Folder folder;
        const std::string a = folder.write("a\x1b[2J\u009b\uFFFE.txt", "2 1\n1 2\n");
        const std::string svg = folder.path("all.svg");
        for (const Outcome& outcome : {runProgram("run title=\x07 --export all=" + svg + " -- " + a),
                                       runProgram("run --json " + a), runProgram("info " + a + "x")}) {
            const std::string all = outcome.output + outcome.errors;
            QVERIFY2(all.find("[2J") != std::string::npos &&
                         all.find_first_of("\x1b\x07") == std::string::npos &&
                         all.find("\u009b") == std::string::npos,
                     all.c_str());
        }
        QXmlStreamReader reader(QByteArray::fromStdString(readFile(svg)));
        while (!reader.atEnd()) {
            reader.readNext();
        }
        QVERIFY2(!reader.hasError(), qPrintable(reader.errorString()));
    }
};

QTEST_MAIN(OpeningSystemsTest)
#include "test_opening_systems.moc"
