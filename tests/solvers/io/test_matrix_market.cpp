#include "tests/support/checks.h"

#include "solvers/io/matrix_market.h"
#include "solvers/io/plain_matrix_market.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text_input.h"

#include <QStringEncoder>
#include <csignal>
#include <filesystem>
#include <random>
#include <sys/resource.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::string banner = "%%MatrixMarket matrix coordinate real general\n";

SparseMatrix matrixFrom(const std::string& text)
{
    return *parseMatrixMarket(text, Source("a.mtx")).matrix;
}

std::string errorInText(const std::string& text)
{
    return inputErrorOf([&] { std::ignore = matrixFrom(text); });
}

} // namespace

class MatrixMarketTest : public QObject {
    Q_OBJECT

private slots:
    void thePlainReaderAgreesWithTheGeneralOneOrLeavesTheFileToIt()
    {
        const Folder folder;
        std::minstd_rand random(3);
        int readCount = 0;
        for (unsigned trial = 0; trial < 400; ++trial) {
            // The first is longer than the reader's buffer; most others get one byte changed.
            std::string text = toMatrixMarket(
                SparseMatrix(randomDominantMatrix(trial == 0 ? 400 : 6, 0.3, trial + 1).sparseView()));
            if (trial % 4 == 1) {
                text.replace(text.find("general"), 7, "symmetric");
            }
            if (trial > 3) {
                constexpr std::string_view bytes = "0123456789 \n\r-+.e%x";
                text[random() % text.size()] = bytes[random() % bytes.size()];
            }
            const SparsePtr plain = readPlainMatrixMarket(folder.write("a.mtx", text));
            QVERIFY(plain || trial > 3 || trial == 1);
            if (plain) {
                const SparseMatrix general = matrixFrom(text);
                QCOMPARE(plain->nonZeros(), general.nonZeros());
                QVERIFY(DenseMatrix(*plain) == DenseMatrix(general));
                ++readCount;
            }
        }
        QVERIFY(readCount > 50 && readCount < 350);
    }

    void publicMatrixMarketFilesGiveTheirExpectedResults()
    {
        SKIP_WITHOUT_SHARED_DATA();
        int checked = 0;
        for (const std::string folder : {"matrix-market/", "matrices/"}) {
            for (const auto& row : readTabSeparated(sharedFile(folder + "expected.tsv"))) {
                const std::string path = sharedFile(folder + row.at("file"));
                if (!path.ends_with(".mtx")) {
                    continue;
                }
                ++checked;
                if (row.at("note").starts_with("complex")) {
                    QVERIFY(setUpFrom("method=none problem=file problem.path=" + path)->matrix().isComplex());
                    continue;
                }
                if (row.at("verdict") == "refuse") {
                    CHECK_CONTAINS(refusalOf("method=none problem=file problem.path=" + path),
                                   row.at("file"));
                    continue;
                }
                const SparseMatrix matrix = matrixFrom(decodeText(readFile(path)));
                const double frobenius = std::stod(row.at("frobenius"));
                QCOMPARE(matrix.rows(), std::stol(row.at("rows")));
                QCOMPARE(matrix.cols(), std::stol(row.at("cols")));
                QCOMPARE((matrix.coeffs() != 0).count(), std::stol(row.at("nnz")));
                CHECK_NEAR(matrix.norm(), frobenius, 1e-13 * frobenius);
                CHECK_NEAR(matrix.sum(), std::stod(row.at("sum_of_entries")), 1e-12 * frobenius);
                QCOMPARE(isSymmetric(matrix, 0), row.at("symmetric") == "1");
            }
        }
        QVERIFY(checked > 50);
    }

    void writtenMatricesReadBackExactly()
    {
        for (unsigned seed = 1; seed <= 5; ++seed) {
            const DenseMatrix a = randomDominantMatrix(15, 0.2, seed);
            CHECK_NEAR(DenseMatrix(matrixFrom(toMatrixMarket(SparseMatrix(a.sparseView())))), a, 0);
            CHECK_NEAR(DenseMatrix(matrixFrom(toMatrixMarket(Vector(a.col(0))))), a.col(0), 0);
        }
    }

    void encodingsAndLineEndsDoNotMatter()
    {
        const QString text = QString::fromStdString(banner + "% é\n2 2 2\n\n2 1 -3\n1 2 4\n");
        std::vector<QByteArray> variants = {QString(text).replace("\n", "\r\n").toUtf8(),
                                            QString(text).replace("\n", "\r").toLatin1()};
        for (const auto encoding : {QStringConverter::Utf8, QStringConverter::Utf16LE,
                                    QStringConverter::Utf16BE, QStringConverter::Utf32LE}) {
            variants.push_back(QStringEncoder(encoding, QStringConverter::Flag::WriteBom)(text));
        }
        variants.push_back(QStringEncoder(QStringConverter::Utf16LE)(text));
        for (const QByteArray& bytes : variants) {
            CHECK_NEAR(DenseMatrix(matrixFrom(decodeText(bytes.toStdString()))),
                       (DenseMatrix{{0, 4}, {-3, 0}}), 0);
        }
    }

    void bothTrianglesUnderASymmetricBannerCountOnce()
    {
        const std::string symmetric = "%%MatrixMarket matrix coordinate real symmetric\n";
        const Variable both =
            parseMatrixMarket(symmetric + "3 3 4\n1 1 2\n1 2 -1\n2 1 -1\n2 3 5\n", Source("a"));
        CHECK_NEAR(DenseMatrix(*both.matrix), (DenseMatrix{{2, -1, 0}, {-1, 0, 5}, {0, 5, 0}}), 0);
        CHECK_CONTAINS(both.notes.at(0), "both triangles");
        CHECK_CONTAINS(errorInText(symmetric + "2 2 2\n1 2 -1\n2 1 -3\n"), "disagree");
        const Variable hermitian = parseMatrixMarket(
            "%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n2 3\n4 0\n", Source("a"));
        CHECK_NEAR(DenseMatrix(*hermitian.imaginary), (DenseMatrix{{0, -3}, {3, 0}}), 0);
    }

    void errorsGiveTheLineAndTheReason()
    {
        CHECK_CONTAINS(errorInText(banner + "2 2 1\n0 1 5\n"),
                       "a.mtx, line 3: the row index '0' is outside 1 to 2; Matrix Market counts from 1");
        CHECK_CONTAINS(errorInText(banner + "2 2 2\n1 1 5\n"), "ends after 1 of the 2");
        CHECK_CONTAINS(errorInText(banner + "2 2 1\n1 1 1e999\n"), "not finite");
        CHECK_CONTAINS(errorInText(banner + "2 2 900000000\n1 1 1\n"), "too short");
        CHECK_CONTAINS(errorInText(banner + "190000000 190000000 1\n1 1 1\n"), "empty");
        CHECK_CONTAINS(errorInText(""), "banner");
    }

    void damagedTextIsReadOrRefused()
    {
        const std::string clean = toMatrixMarket(SparseMatrix(randomDominantMatrix(4, 0.5, 1).sparseView()));
        std::mt19937 generator(1);
        for (int trial = 0; trial < 2000; ++trial) {
            std::string text = clean.substr(0, clean.size() - generator() % 5);
            text[generator() % text.size()] = static_cast<char>(generator());
            const std::string outcome = errorInText(text);
            QVERIFY2(outcome == "no error" || outcome.starts_with("a.mtx"), outcome.c_str());
        }
    }

    void aRightHandSideMustFit()
    {
        const Folder folder;
        CHECK_CONTAINS(refusalOf(folder.problem(DenseMatrix::Identity(3, 3), Vector::Ones(2))),
                       "needs 3 × 1");
        CHECK_CONTAINS(refusalOf("problem=file problem.path=" + folder.path("absent.mtx")), "No such file");
        CHECK_CONTAINS(refusalOf("problem=file problem.path=" + folder.path("")), "folder");
    }
};

QTEST_APPLESS_MAIN(MatrixMarketTest)
#include "test_matrix_market.moc"
