#include "tests/support/checks.h"

#include "solvers/io/table.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"

#include <csignal>
#include <filesystem>
#include <random>
#include <sys/resource.h>

using namespace solverscope;
using namespace solverscope::testing;

class TextAndFilesTest : public QObject {
    Q_OBJECT

private slots:
    void numbersReadBackExactly()
    {
        for (const double mantissa : randomVector(200, 7)) {
            const double value = mantissa * std::pow(10.0, std::round(300 * std::sin(1e3 * mantissa)));
            QVERIFY(parseNumber(formatExact(value)) == value);
        }
        QVERIFY(parseNumber("+1.5D2") == 150.0);
        for (const char* bad : {"", "1,5", "1e", "+-1", "0x10", "1 2", "1dd"}) {
            QVERIFY2(!parseNumber(bad), bad);
        }
    }

    void numbersAreFormattedForPeople()
    {
        QCOMPARE(formatNumber(-3.14e-5, 2), "−3.1×10⁻⁵");
        QCOMPARE(formatNumber(1e-8), "10⁻⁸");
        QCOMPARE(formatNumber(999.7), "1000");
        QCOMPARE(formatFactor(0.9951847), "0.99518");
        QCOMPARE(formatCount(1046529), "1,046,529");
        QCOMPARE(inQuotes("a\nb"), "'a?b'");
    }

    void aFailedWriteLeavesTheOlderFile()
    {
        const Folder folder;
        const std::string path = folder.write("kept.txt", "old");
        rlimit usual{};
        getrlimit(RLIMIT_FSIZE, &usual);
        const rlimit tiny{10, usual.rlim_max};
        std::ignore = std::signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &tiny);
        const std::string error = inputErrorOf([&] { writeFile(path, std::string(100, 'x')); });
        setrlimit(RLIMIT_FSIZE, &usual);
        CHECK_CONTAINS(error, "cannot write");
        QCOMPARE(readFile(path), "old");
        QCOMPARE(std::distance(std::filesystem::directory_iterator(folder.path("")), {}), 1);
    }

    void csvKeepsTextAsText()
    {
        const Table table = {{.name = "name", .texts = {"=1+1", "a,\"b\""}}, {"value", {-0.5, NAN}}};
        QCOMPARE(toCsv(table), "name,value\n'=1+1,-0.5\n\"a,\"\"b\"\"\",\n");
    }
};

QTEST_APPLESS_MAIN(TextAndFilesTest)
#include "test_text_and_files.moc"
