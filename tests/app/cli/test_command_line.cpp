#include "tests/support/window_driver.h"

#include "app/cli/commands.h"
#include "solvers/io/matrix_market.h"
#include "solvers/platform/files.h"

#include <QJsonArray>
#include <QSvgRenderer>
#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::string samples = SOURCE_DIR "/tests/samples/matrices/";

} // namespace

class CommandLineTest : public QObject {
    Q_OBJECT

private slots:
    void jsonHasTheDesignedFields()
    {
        const Outcome outcome =
            runProgram("run problem=poisson problem.n=15 method=gauss-seidel --with eigenvalues --json");
        const QJsonObject json = outcome.json();
        QCOMPARE(outcome.exitCode, 0);
        QCOMPARE(outcome.errors, "");
        QCOMPARE(json["status"].toString(), "converged");
        QCOMPARE(json["unknowns"].toInt(), 225);
        QCOMPARE(json["nonzeros"].toInt(), 5 * 225 - 4 * 15);
        QCOMPARE(json["residuals"].toArray().size(), json["iterations"].toInt() + 1);
        QCOMPARE(json["errors"].toArray().size(), json["iterations"].toInt() + 1);
        CHECK_NEAR(json["spectral_radius"].toDouble(), std::pow(std::cos(std::numbers::pi / 16), 2), 1e-10);
        CHECK_NEAR(json["rate"].toDouble(), json["spectral_radius"].toDouble(), 1e-5);
        QVERIFY(json["setup_seconds"].isDouble() && json["solve_seconds"].isDouble());
        // Over-relaxation would be many times quicker.
        QCOMPARE(json["findings"][0]["kind"].toString(), "damping");
    }

    void aFailedRunExitsWithOne()
    {
        const Folder folder;
        const Outcome pivot =
            runProgram("run --json method=ilu " + folder.problem(DenseMatrix{{0, 1}, {1, 0}}) +
                       "--export all=" + folder.path("a.png"));
        QCOMPARE(pivot.exitCode, 1);
        QCOMPARE(pivot.json()["status"].toString(), "breakdown");
        QCOMPARE(pivot.json()["findings"][0]["row"].toInt(), 1);
        QCOMPARE(runProgram("run stop.iterations=1").exitCode, 1);
    }

    void badInputExitsWithTwoAndOneMessage_data()
    {
        QTest::addColumn<QString>("words");
        QTest::addColumn<QString>("message");
        QTest::newRow("key") << "run problem.m=3" << "did you mean 'problem.n'";
        QTest::newRow("view key") << "run view.error.stile=map" << "did you mean 'view.error.style'";
        QTest::newRow("range") << "run problem.n=0" << "from 1 to";
        QTest::newRow("memory") << "run problem.n=1000000" << "memory";
        QTest::newRow("option") << "run --jsn" << "did you mean '--json'";
        QTest::newRow("analysis") << "run --with eigenvalue" << "did you mean 'eigenvalues'";
        QTest::newRow("command") << "rnu" << "did you mean 'run'";
        QTest::newRow("file") << "run absent.mtx" << "absent.mtx: cannot read";
        QTest::newRow("format") << "run --export error=a.bmp" << ".png, .svg, .pdf, .csv";
        QTest::newRow("folder") << "run --export error=absent/a.png" << "folder does not exist";
        QTest::newRow("value missing") << "run --export" << "a value must follow";
        QTest::newRow("no display") << "problem.n=7" << "no display";
    }

    void badInputExitsWithTwoAndOneMessage()
    {
        QFETCH(const QString, words);
        QFETCH(const QString, message);
        const Outcome outcome = runProgram(words.toStdString());
        QCOMPARE(outcome.exitCode, 2);
        QCOMPARE(outcome.output, "");
        QCOMPARE(std::ranges::count(outcome.errors, '\n'), 1);
        CHECK_CONTAINS(outcome.errors, message.toStdString());
    }

    void everyViewExportsInEveryFormatWithNoDisplay()
    {
        const Folder folder;
        std::vector<std::string> names = viewNames();
        names.emplace_back("all");
        std::string words = "run problem.n=15 start=random method.smoother=ilu --pin method.pre=2 --pin "
                            "method.pre=0 --pin krylov=gcr";
        for (const std::string& name : names) {
            for (const char* ending : {".png", ".svg", ".pdf", ".csv"}) {
                words += " --export " + name + "=" + folder.path(name + ending);
            }
        }
        const Outcome outcome = runProgram(words);
        QCOMPARE(outcome.errors, "");
        QCOMPARE(outcome.exitCode, 0);
        for (const std::string& name : names) {
            const QImage image(QString::fromStdString(folder.path(name + ".png")));
            QVERIFY(image.width() > 800 && !image.allGray());
            QVERIFY(QSvgRenderer(QString::fromStdString(folder.path(name + ".svg"))).isValid());
            CHECK_CONTAINS(readFile(folder.path(name + ".svg")), ">2D Poisson");
            const std::string pdf = readFile(folder.path(name + ".pdf"));
            QVERIFY(pdf.starts_with("%PDF") && pdf.find("/FontFile") != std::string::npos &&
                    pdf.find("DCTDecode") == std::string::npos);
            QVERIFY(std::ranges::count(readFile(folder.path(name + ".csv")), '\n') > 3);
        }
        QVERIFY(readFile(folder.path("convergence.svg")).find("<image") == std::string::npos);
        QVERIFY(readFile(folder.path("eigenvalues.csv")).starts_with("real,imag\n"));
    }

    void anExportedSystemRunsAsTheOriginal()
    {
        const Folder folder;
        const Outcome original =
            runProgram("run problem=convection problem.n=9 method=ilu krylov=gmres --json --export matrix=" +
                       folder.path("a.mtx") + " --export rhs=" + folder.path("b.mtx") +
                       " --export solution=" + folder.path("x.mtx"));
        const Outcome loaded =
            runProgram("run --json " + folder.path("a.mtx") + " problem.rhs=" + folder.path("b.mtx"));
        QCOMPARE(loaded.json()["iterations"].toInt(), original.json()["iterations"].toInt());
        const auto read = [&](const char* name) {
            return DenseMatrix(*parseMatrixMarket(readFile(folder.path(name)), Source(name)).matrix);
        };
        CHECK_NEAR(read("a.mtx") * read("x.mtx"), read("b.mtx"), 1e-8);
    }

    void settingsOverrideAnExperimentFile()
    {
        const QJsonObject json =
            runProgram("run \"" SOURCE_DIR "/tests/samples/experiment-version-1.json\" problem.n=7 --json")
                .json();
        QCOMPARE(json["unknowns"].toInt(), 49);
        QCOMPARE(json["settings"]["method.smoother.omega"].toDouble(), 0.7);
    }

    void listDescribesTheParameters()
    {
        const QJsonValue jacobi = runProgram("list --json").json()["methods"][1];
        QCOMPARE(jacobi["name"].toString(), "jacobi");
        QCOMPARE(jacobi["parameters"][0]["key"].toString(), "method.omega");
        CHECK_CONTAINS(runProgram("list").output, "problem.n=31");
    }

    void theReferencePageIsCurrent()
    {
        QVERIFY2(runProgram("list --markdown").output == readFile(SOURCE_DIR "/docs/reference.md"),
                 "run: build/bin/solverscope list --markdown > docs/reference.md");
    }

    void theHelpTheManPageAndCompletionNameEveryOption()
    {
        const std::string page =
            QString::fromStdString(runProgram("--man").output).remove('\\').toStdString();
        for (const Command& command : allCommands()) {
            CHECK_CONTAINS(page, ".SS solverscope " + command.name);
            const std::string help = runProgram(command.name + " --help").output;
            const std::string offered = completionsOf({command.name, "--"});
            for (const CommandOption& option : command.options) {
                CHECK_CONTAINS(page, "fB" + option.declared.name);
                CHECK_CONTAINS(help, option.declared.help);
                CHECK_CONTAINS(offered, option.declared.name + "\n");
            }
        }
    }

    void theCommandLineDescribesDiagnosesAndSuggests()
    {
        const QJsonObject info = runProgram("info --json " + samples + "csr.npz").json();
        QCOMPARE(info["nonzeros"].toInt(), 10);
        QCOMPARE(info["symmetric"].toBool(true), false);
        CHECK_NEAR(info["frobenius"].toDouble(), std::sqrt(143.3125), 1e-13);

        const QJsonObject finding =
            runProgram("run --json problem=anisotropic").json()["findings"].toArray().at(0).toObject();
        QCOMPARE(finding["kind"].toString(), "weak-smoother");
        QCOMPARE(finding["fix"].toArray().at(0).toString(), "method.smoother=zebra");

        const QJsonObject best =
            runProgram("suggest --json " + samples + "csr.npz").json()["ranking"].toArray().at(0).toObject();
        const Outcome again =
            runProgram("run --json " + best["settings"].toVariant().toStringList().join(' ').toStdString());
        QCOMPARE(again.json()["status"].toString(), "converged");
        QCOMPARE(again.json()["iterations"], best["iterations"]);
    }

    void optionsAreReadAsTheyAreTyped()
    {
        const Folder folder;
        QCOMPARE(
            runProgram("run problem.n=3 method=jacobi --mode -0.7 --export=error=" + folder.path("a.csv"))
                .exitCode,
            0);
        CHECK_CONTAINS(runProgram("run --jsno").errors, "did you mean '--json'");
        CHECK_CONTAINS(runProgram("run --step").errors, "--step");
        QCOMPARE(runProgram("run --json=false").exitCode, 2);
        CHECK_CONTAINS(runProgram("info -- --help").errors, "--help");
        QCOMPARE(runProgram("lesson " + folder.path("l.json") + " --text= --add [a,b] problem.n=3").exitCode,
                 0);
        CHECK_CONTAINS(runProgram("lesson " + folder.path("l.json")).output, "1. [a,b]");
    }
};

QTEST_MAIN(CommandLineTest)
#include "test_command_line.moc"
