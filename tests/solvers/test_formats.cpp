#include "tests/support/checks.h"

#include "solvers/domain/detection.h"
#include "solvers/io/matrix_file.h"
#include "solvers/io/matrix_market.h"
#include "solvers/io/petsc_binary.h"
#include "solvers/io/vtk_fields.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "workbench/documents/document.h"

#include <numbers>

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

double customError(const std::string& words, int n)
{
    const SetupPtr setup =
        setUpFrom("problem=custom method=none problem.n=" + std::to_string(n) + " " + words);
    const Vector exact =
        sample(*setup->matrix().grid(), [](const Point& p) { return std::exp(p[0] + 2 * p[1]); });
    return (setup->problem->solution.value() - exact).lpNorm<Eigen::Infinity>();
}

} // namespace

class FormatsTest : public QObject {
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

    void aGridIsFoundInThePattern()
    {
        const auto sizesOf = [](const std::string& words) {
            return detectGridSizes(setUpFrom("method=none " + words)->matrix().sparse());
        };
        QCOMPARE(sizesOf("problem.dim=1 problem.n=12"), std::vector{12});
        QCOMPARE(sizesOf("problem=stencil problem.points=9 problem.n=6 problem.ny=10"), (std::vector{6, 10}));
        QCOMPARE(sizesOf("problem=stencil problem.points=19 problem.n=4 problem.ny=6 problem.nz=3"),
                 (std::vector{4, 6, 3}));
        QVERIFY(sizesOf("problem=lshape problem.n=4").empty());

        const Folder folder;
        const std::string file = "problem=file problem.path=" +
                                 folder.write("a.mtx", toMatrixMarket(setUpFrom("")->matrix().sparse()));
        QVERIFY(runFrom(file + " method.smoother=zebra").history().iterations() < 10);
        CHECK_CONTAINS(refusalOf(file + " problem.grid=none"), "grid");
        CHECK_CONTAINS(refusalOf(file + " problem.grid=30x30"), "900 nodes");
    }

    void coordinatesGiveAMeshThatCoversTheDomain()
    {
        const SetupPtr setup =
            setUpFrom("problem=anisotropic problem.scheme=fem problem.angle=30 problem.n=5");
        const Grid& grid = *setup->matrix().grid();
        const Mesh mesh =
            meshThrough(setup->matrix().sparse(), DenseMatrix::NullaryExpr(25, 2, [&](Index p, Index d) {
                            return grid.position(grid.node(p)).at(d);
                        }));
        QCOMPARE(mesh.triangles.size(), 2U * 4 * 4);
        CHECK_CONTAINS(toVtk(*setup->problem, {{"b", setup->problem->rhs}}), "DIMENSIONS 5 5 1\n");
    }

    void theDefaultEquationIsPoissons()
    {
        const DenseMatrix poisson = denseMatrixOf(*setUpFrom("problem.n=5"));
        CHECK_NEAR(denseMatrixOf(*setUpFrom("problem=custom problem.n=5")), poisson, 1e-14);
        CHECK_NEAR(denseMatrixOf(*setUpFrom("problem=custom problem.n=5 problem.form=stencil")), poisson, 0);
        // The first row is the northern one.
        QCOMPARE(
            denseMatrixOf(*setUpFrom(
                "problem=custom problem.n=5 problem.form=stencil problem.stencil=0,-3,0;0,4,0;0,0,0"))(0, 5),
            -3.0);
    }

    void aTypedEquationConvergesAtSecondOrder()
    {
        // For u = exp(x + 2y), D = (1 + x, ¼; ¼, 1), v = (1, y) and c = 3.
        const std::string equation =
            "problem.dxx=1+x problem.dxy=0.25 problem.vx=1 problem.vy=y problem.reaction=3 "
            "problem.scheme=central problem.source=(2*y-x-3)*exp(x+2*y) problem.left-value=exp(2*y) "
            "problem.bottom-value=exp(x) ";
        for (const char* sides : {"problem.right-value=exp(1+2*y) problem.top-value=exp(x+2)",
                                  "problem.right=neumann problem.right-value=exp(1+2*y) problem.top=neumann "
                                  "problem.top-value=2*exp(x+2)"}) {
            CHECK_NEAR(std::log2(customError(equation + sides, 31) / customError(equation + sides, 63)), 2,
                       0.25);
        }
    }

    void aMistakeInAFormulaIsPointedAt()
    {
        CHECK_CONTAINS(refusalOf("problem=custom problem.dxx=exp(x)+p"),
                       "problem.dxx: unknown name 'p' (there are x, y, h and pi) at character 8");
        CHECK_CONTAINS(refusalOf("problem=custom problem.source=1/(x-0.5)"), "not finite at x = 0.5");
        CHECK_CONTAINS(refusalOf("problem=custom problem.form=stencil problem.stencil=1,2;3"), "1,2▸;3");
    }
};

QTEST_APPLESS_MAIN(FormatsTest)
#include "test_formats.moc"
