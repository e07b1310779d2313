#include "tests/support/checks.h"

#include "solvers/io/bytes.h"
#include "solvers/io/choice.h"
#include "solvers/io/petsc_binary.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "workbench/documents/document.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// SciPy, Octave, PETSc, hypre and gfortran wrote the samples, all of this matrix.
const DenseMatrix sampleMatrix{{4, -1.5, 0, 0}, {-1, 5, 0, 2}, {0, 0, 6, -0.25}, {3, 0, -1, 7}};

std::string samplePath(const std::string& name)
{
    return SOURCE_DIR "/tests/samples/matrices/" + name;
}

DenseMatrix matrixIn(const std::string& bytes)
{
    const MatrixFile file = parseMatrixFile(bytes, "file");
    const Variable& matrix = matrixOf(file);
    if (!matrix.isSquare()) {
        throw notSquare(file, matrix);
    }
    return *matrix.matrix;
}

std::shared_ptr<const Problem> sampleProblem(const std::string& name)
{
    return setUp(openDocument(samplePath(name)).experiment)->problem;
}

/// The rows from `first` on of the sample, as hypre's source lays out a rank's binary file.
std::string hypreBinary(int first, int count)
{
    const SparseMatrix part = sampleMatrix.middleRows(first, count).sparseView();
    std::string bytes;
    for (const Index word : std::initializer_list<Index>{1, 4, 8, 4, 4, 10, part.nonZeros(), first,
                                                         first + count - 1, first, first + count - 1}) {
        appendNumber(bytes, word, std::endian::little);
    }
    for (int i = 0; i < count; ++i) {
        std::ranges::for_each(rowOf(part, i).columns,
                              [&](int) { appendNumber(bytes, first + i, std::endian::little); });
    }
    bytes.append(reinterpret_cast<const char*>(part.innerIndexPtr()), 4 * part.nonZeros());
    return bytes.append(reinterpret_cast<const char*>(part.valuePtr()), 8 * part.nonZeros());
}

} // namespace

class MatrixFilesTest : public QObject {
    Q_OBJECT

private slots:
    void everyFormatGivesTheSameMatrix()
    {
        for (const char* name : {"csr.npz", "csc.npz", "coo.npz", "dense.npy", "scipy.rua", "touching.rb",
                                 "struct.mat", "wide.petsc", "triplets.csv", "plain.mtx.gz", "plain.mtx.bz2",
                                 "plain.mtx.xz", "plain.mtx.zst", "bsr.npz", "dia.npz", "petsc-dense.txt"}) {
            CHECK_NEAR(matrixIn(readFile(samplePath(name))), sampleMatrix, 0);
        }
        for (const char* name :
             {"struct.mat", "wide.petsc", "system.tar.gz", "octave.txt", "octave-nested.txt", "cell.mat",
              "octave4.mat", "scipy4.mat", "petsc-two-ranks.txt", "petsc-two-ranks.m", "blocks.petsc",
              "hypre.tar.xz", "fortran1.rua", "fortran2.rua", "fortran3.rua", "fortran4.rua",
              "fortran5.rua"}) {

            CHECK_NEAR(DenseMatrix(sampleProblem(name)->matrix->sparse()), sampleMatrix, 0);
            CHECK_NEAR(sampleProblem(name)->rhs, Vector::LinSpaced(4, 1, 4), 0);
        }
        QCOMPARE(sampleProblem("blocks.petsc")->matrix->unknownsPerNode(), 2);
        CHECK_NEAR(matrixIn(toPetscBinary(SparseMatrix(sampleMatrix.sparseView()))), sampleMatrix, 0);
    }

    void everyPublicFileGivesItsExpectedFigures()
    {
        SKIP_WITHOUT_SHARED_DATA();
        for (const auto& row : readTabSeparated(sharedFile("matrices/expected.tsv"))) {
            const MatrixFile file = readMatrixFile(sharedFile("matrices/" + row.at("file")));
            const SparseMatrix& a = *matrixOf(file).matrix;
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

    void complexDataIsHeldInRealForm()
    {
        DenseMatrix realForm(8, 8);
        for (Index i = 0; i < 4; ++i) {
            for (Index j = 0; j < 4; ++j) {
                const double imaginary = i == j ? static_cast<double>(i - 1) : 0;
                realForm.block(2 * i, 2 * j, 2, 2) =
                    DenseMatrix{{sampleMatrix(i, j), -imaginary}, {imaginary, sampleMatrix(i, j)}};
            }
        }
        for (const char* name :
             {"complex.mtx", "complex.npz", "complex.npy", "complex.csv", "complex-numpy.txt"}) {
            CHECK_NEAR(DenseMatrix(sampleProblem(name)->matrix->sparse()), realForm, 0);
        }
        for (const char* name : {"complex.mat", "complex4.mat", "complex-octave.txt", "complex.petsc",
                                 "complex-petsc.txt", "complex-petsc.m", "complex.cua"}) {
            CHECK_NEAR(DenseMatrix(sampleProblem(name)->matrix->sparse()), realForm, 0);
            CHECK_NEAR(sampleProblem(name)->rhs, (Vector{{1, -1, 2, 0, 3, 1, 4, 2}}), 0);
        }
    }

    void printedMatricesAreRead()
    {
        const DenseMatrix expected{{2, -0.5, 0}, {0, 3, 0}, {1, 0, 4}};
        for (const char* text :
             {"(0,0) 2\n(0,1) -0.5\n(1,1) 3\n(2,2) 4\n(2,0) 1\n", " 0,0:2 0,1:-0.5 1,1:3 2,2:4 2,0:1\n",
              "   (1,1)   2\n   (3,1)   1\n   (1,2)  -0.5\n   (2,2)   3\n   (3,3)   4\n",
              (" 2.000e+00 -5.000e-01            \n            3.000e+00            \n 1.000e+00             "
               "4.000e+00 \n"),
              "[row 0]\n (1,-0.5) (0,2)\n[row 1]\n (1,3)\n[row 2]\n (0,1)\n (2,4)\n",
              "[row 0]\n+2 -0.5 0\n[row 1]\n0 3 0\n[row 2]\n1 0 4\n",
              "3\n1\n3\n4\n6\n1\n2\n2\n1\n3\n2\n-0.5\n3\n1\n4\n", "2 -0.5 0\n0 3 0\n1 0 4\n"}) {
            CHECK_NEAR(matrixIn(text), expected, 0);
        }
        const MatrixFile rounded = parseMatrixFile("(0,0) 0.666667\n(1,1) 1\n", "file");
        CHECK_CONTAINS(rounded.variables[0].notes.at(0), "6 digits");
    }

    void namingOneRankLoadsThemAll()
    {
        const Folder folder;
        const std::string last = folder.write("A.00001.bin", hypreBinary(3, 1));
        CHECK_CONTAINS(inputErrorOf([&] { std::ignore = readMatrixFile(last); }),
                       "rank 0 (A.00000) is missing");
        const std::string first = folder.write("A.00000.bin", hypreBinary(0, 3));
        CHECK_NEAR(DenseMatrix(*readMatrixFile(last).variables.at(0).matrix), sampleMatrix, 0);
        CHECK_CONTAINS(inputErrorOf([&] { matrixIn(readFile(first)); }), "all its ranks");
        std::ignore = folder.write("A.00002.bin", hypreBinary(2, 2));
        CHECK_CONTAINS(inputErrorOf([&] { std::ignore = readMatrixFile(first); }), "not from one run");
    }

    void fortranImpliesAPointOnlyWhereItsColumnsAreKept()
    {
        const std::string head = "t\n3 1 1 1\nRUA 2 2 2 0\n(3I2)(2I2)";
        CHECK_NEAR(matrixIn(head + "(2F6.2)\n 1 2 3\n 1 2\n   400  -125\n").diagonal(), (Vector{{4, -1.25}}),
                   0);
        CHECK_NEAR(matrixIn(head + "(2E20.12)\n1 2 3\n1 2\n400 -125\n").diagonal(), (Vector{{400, -125}}), 0);
        CHECK_NEAR(matrixIn(head + "(1P,2E9.1)\n 1 2 3\n 1 2\n  1.0-100  2.0D+00\n").diagonal(),
                   (Vector{{1e-100, 2}}), 0);
    }

    void aRefusalNamesWhatTheFileIs()
    {
        for (const auto& [bytes, what] : std::map<std::string, std::string>{
                 {readFile(samplePath("octave-binary.mat")), "Octave's binary format; save with -v7"},
                 {"version https://git-lfs.example/spec/v1\noid sha256:0\nsize 5\n", "git lfs pull"},
                 {"<!DOCTYPE html><title>404</title>", "web page"},
                 {readFile(samplePath("blocks.petsc.info")), ".info file"},
                 {"Mat Object: 1 MPI process\n  type: seqaij\n  rows=4, cols=4\n", "without its values"},
                 {"", "empty"}}) {
            CHECK_CONTAINS(inputErrorOf([&] { matrixIn(bytes); }), what);
        }
    }

    void damagedSamplesAreReadOrRefused()
    {
        std::mt19937 random(7);
        int refused = 0;
        for (const char* name : {"octave.txt", "octave-runs.txt", "scipy4.mat", "petsc-two-ranks.m",
                                 "complex-petsc.txt", "fortran4.rua", "blocks.petsc"}) {
            const std::string clean = readFile(samplePath(name));
            for (int trial = 0; trial < 300; ++trial) {
                std::string bytes = clean.substr(0, clean.size() - random() % 9);
                bytes[random() % bytes.size()] = static_cast<char>(random());
                const std::string outcome = inputErrorOf([&] { matrixIn(bytes); });
                QVERIFY2(outcome == "no error" || outcome.starts_with("file"), outcome.c_str());
                refused += outcome == "no error" ? 0 : 1;
            }
        }
        QVERIFY(refused > 500);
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
                                                {"1 1 2\n2 2 1+2\n", "line 2: '1+2' is not a number"},
                                                {"l,1,4\n2,2,4\n", "line 1: 'l,1,4' seems to be an entry"},
                                                {"1 l 4\n2 2 4\n", "line 1"},
                                                {"NA\n2\n", "line 1"},
                                                {",7,4\n2,2,4\n", "line 1"},
                                                {"% size 3 3\n% Non Zeros 7\n1 1 2\n2 2 2\n", "truncated"},
                                                {"3 3 5\n1 1 2\n2 2 2\n3 3 2\n", "seems to declare 5"},
                                                {"(0,O) 4\n(1,1) 4\n", "line 1"},
                                                {"1 1 2\n1.5 2 1\n", "line 2: the index"},
                                                {"1,1,2,5\n2,2,1,5\n", "complex"},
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
