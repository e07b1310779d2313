#include "tests/support/checks.h"

#include "solvers/io/matrix_file.h"
#include "solvers/io/petsc_binary.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "workbench/documents/document.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// SciPy wrote most of the samples, all of this matrix.
const DenseMatrix sampleMatrix{{4, -1.5, 0, 0}, {-1, 5, 0, 2}, {0, 0, 6, -0.25}, {3, 0, -1, 7}};

std::string samplePath(const std::string& name)
{
    return SOURCE_DIR "/tests/samples/matrices/" + name;
}

DenseMatrix matrixIn(const std::string& bytes)
{
    return *parseMatrixFile(bytes, "file").chosen({}, "file").matrix;
}

} // namespace

class MatrixFilesTest : public QObject {
    Q_OBJECT

private slots:
    void everyFormatGivesTheSameMatrix()
    {
        for (const char* name :
             {"csr.npz", "csc.npz", "coo.npz", "dense.npy", "scipy.rua", "touching.rb", "struct.mat",
              "wide.petsc", "triplets.csv", "plain.mtx.gz", "system.tar.gz"}) {
            CHECK_NEAR(matrixIn(readFile(samplePath(name))), sampleMatrix, 0);
        }
        for (const char* name : {"struct.mat", "wide.petsc", "system.tar.gz"}) {
            CHECK_NEAR(setUp(openDocument(samplePath(name)).experiment)->problem->rhs,
                       Vector::LinSpaced(4, 1, 4), 0);
        }
        CHECK_NEAR(matrixIn(toPetscBinary(SparseMatrix(sampleMatrix.sparseView()))), sampleMatrix, 0);
    }

    void everyPublicFileGivesItsExpectedFigures()
    {
        SKIP_WITHOUT_SHARED_DATA();
        for (const auto& row : readTabSeparated(sharedFile("matrices/expected.tsv"))) {
            const MatrixFile file = readMatrixFile(sharedFile("matrices/" + row.at("file")));
            const SparseMatrix& a = *file.chosen({}, row.at("file")).matrix;
            const double frobenius = parseNumber(row.at("frobenius")).value();
            QCOMPARE(a.rows(), std::stol(row.at("rows")));
            QCOMPARE((a.coeffs() != 0).count(), std::stol(row.at("nnz")));
            CHECK_NEAR(a.norm() / frobenius, 1, 1e-13);
            CHECK_NEAR(a.sum(), parseNumber(row.at("sum_of_entries")).value(), 1e-12 * frobenius);
            QCOMPARE(a.rows() == a.cols() && isSymmetric(a, 0), row.at("symmetric") == "1");
        }
        const auto rhsOf = [](const char* name) {
            return setUp(openDocument(sharedFile("matrices/") + name).experiment)->problem->rhs;
        };
        CHECK_NEAR(rhsOf("utm300.rua").norm(), 0.00085677575706847426, 1e-17);
        QCOMPARE(rhsOf("tiny_system").sum(), 14.0);
        QCOMPARE(rhsOf("tiny_system_with_x0.mat").sum(), 14.0);
    }

    void tablesAreReadAsPeopleSaveThem()
    {
        const DenseMatrix expected{{2, -0.5}, {0, 3}};
        for (const char* text :
             {"1 1 2\n1 2 -0.5\n2 2 3", "\uFEFF2;2;3\r\n\r\n1;1;2\r\n1;2;-0,5\r\n",
              "My 2 x 2 matrix\n# note\nValue,Col,Row\n2,0,0\n-0.5,1,0\n3,1,1\n",
              "2 2 3\n1\t1\t2\n1\t2\t-0,5\n2\t2\t3\n", ",i,j,v\n0,1,1,2\n1,1,2,\"-0,5\"\n2,2,2,3\n",
              "1.0e+00, 1.0e+00, 2\n1, 2, -.5\n2, 2, 3,\n", "2 -0.5\n0 3\n"}) {
            CHECK_NEAR(matrixIn(text), expected, 0);
        }
    }

    void doubtfulTablesAreRefusedWithLineAndReason()
    {
        for (const auto& [text, reason] :
             std::map<std::string, std::string>{{"1;1;1,000\n", "line 1: the comma"},
                                                {"1,1,2\n2,2,0,5\n", "line 2: this line has 4 fields"},
                                                {"1 1 2\n2 2 nan\n", "line 2: 'nan' is not finite"},
                                                {"1 1 2\n2 2 1+2i\n", "line 2: '1+2i' is not a real"},
                                                {"1 1 2\n1.5 2 1\n", "line 2: the index"},
                                                {"1 1 2 0\n2 2 1 1\n", "complex"},
                                                {"199999999 199999999 1\n", "empty"},
                                                {"2 2 2\n1 1 2\n1 2 1\n", "may be the size"},
                                                {"Dear reader", "no table"}}) {
            CHECK_CONTAINS(inputErrorOf([&] { matrixIn(text); }), reason);
        }
    }

    void aTruncatedFileIsRefused()
    {
        for (const char* name :
             {"csr.npz", "dense.npy", "scipy.rua", "struct.mat", "plain.mtx.gz", "wide.petsc"}) {
            const std::string bytes = readFile(samplePath(name));
            for (const double share : {0.3, 0.5, 0.7}) {
                const std::string part =
                    bytes.substr(0, std::lround(share * static_cast<double>(bytes.size())));
                QVERIFY2(inputErrorOf([&] { matrixIn(part); }).starts_with("file"), name);
            }
        }
    }

    void whatAHeaderClaimsIsCheckedBeforeItIsBelieved()
    {
        std::string petsc = toPetscBinary(SparseMatrix(sampleMatrix.sparseView()));
        petsc[12] = 0x7f;
        CHECK_CONTAINS(inputErrorOf([&] { matrixIn(petsc); }), "too short");
        std::string packed = readFile(samplePath("plain.mtx.gz"));
        packed.back() = 0x7f;
        CHECK_CONTAINS(inputErrorOf([&] { matrixIn(packed); }), "more than the limit");
        std::string numpy = readFile(samplePath("dense.npy"));
        numpy.replace(numpy.find("(4, 4)"), 14, "(99999999, 4)}");
        CHECK_CONTAINS(inputErrorOf([&] { matrixIn(numpy); }), "fits in the file");
        CHECK_CONTAINS(inputErrorOf([] { matrixIn("t\n1 1 1 1\nRUA 9 9 999999999 0\n(1I1)(1I1)(1E9.1)\n"); }),
                       "too short");
    }

    void aFileWithSeveralMatricesNeedsAChoice()
    {
        const std::string words = "method=none problem=file problem.path=" + samplePath("two.mat");
        CHECK_CONTAINS(refusalOf(words), "problem.variable to one of K, M");
        CHECK_NEAR(denseMatrixOf(*setUpFrom(words + " problem.variable=K")), sampleMatrix, 0);
    }
};

QTEST_APPLESS_MAIN(MatrixFilesTest)
#include "test_matrix_files.moc"
