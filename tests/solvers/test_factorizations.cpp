#include "tests/support/checks.h"

#include "solvers/linalg/ordering.h"
#include "solvers/methods/factorizations/ilu.h"

#include <Eigen/IterativeLinearSolvers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::vector<std::string> orderings = {"natural", "red-black", "rcm", "amd"};

/// Saad's definition of the levels of fill, on a dense table.
DenseMatrix denseLevelPattern(const DenseMatrix& a, int limit)
{
    DenseMatrix level = (a.array() == 0).cast<double>() * 1e9;
    for (Index k = 0; k < a.rows(); ++k) {
        for (Index i = k + 1; i < a.rows(); ++i) {
            for (Index j = k + 1; j < a.rows() && level(i, k) <= limit; ++j) {
                level(i, j) = std::min(level(i, j), level(i, k) + level(k, j) + 1);
            }
        }
    }
    return (level.array() <= limit).cast<double>();
}

} // namespace

class FactorizationsTest : public QObject {
    Q_OBJECT

private slots:
    void iluEqualsTheMatrixOnItsPattern()
    {
        const Folder folder;
        for (unsigned seed = 1; seed <= 3; ++seed) {
            const DenseMatrix a = randomDominantMatrix(25, 0.1, seed);
            for (int level = 0; level <= 2; ++level) {
                const SetupPtr setup =
                    setUpFrom(folder.problem(a) + "method=ilu method.level=" + std::to_string(level));
                const DenseMatrix pattern = denseLevelPattern(a, level);
                const DenseMatrix lu = namedMatrixOf(*setup, "L") * namedMatrixOf(*setup, "U");
                QCOMPARE(static_cast<double>(levelsOfFill(setup->matrix().sparse(), level).nonZeros()),
                         pattern.sum());
                CHECK_NEAR(lu.cwiseProduct(pattern), a, 1e-13);
                CHECK_NEAR(namedMatrixOf(*setup, "remainder"), a - lu, 1e-13);
                CHECK_NEAR(approximateInverse(*setup->method), inverseOf(lu), 1e-13);
            }
        }
    }

    void fullFillGivesTheInverseInEveryOrdering()
    {
        for (const std::string& ordering : orderings) {
            for (const std::string method :
                 {"problem=convection method=ilu method.level=50", "method=ic method.level=50",
                  "problem=convection method=ilut method.rule=threshold method.tolerance=0"}) {
                const SetupPtr setup = setUpFrom(method + " problem.n=6 method.ordering=" + ordering);
                CHECK_NEAR(approximateInverse(*setup->method), inverseOf(denseMatrixOf(*setup)), 1e-11);
            }
        }
    }

    void minimumDegreeFillsLessThanTheNaturalOrder()
    {
        const auto entriesIn = [](const std::string& ordering) {
            return (namedMatrixOf(
                        *setUpFrom("problem.n=20 method=ilu method.level=500 method.ordering=" + ordering),
                        "L")
                        .array() != 0)
                .count();
        };
        QVERIFY(entriesIn("amd") < entriesIn("natural") / 2);
    }

    void modifiedIluKeepsTheRowSums()
    {
        for (const std::string& ordering : orderings) {
            const SetupPtr setup = setUpFrom(
                "problem=jumps problem.n=8 method=ilu method.level=1 method.modified=true method.ordering=" +
                ordering);
            const Vector ones = Vector::Ones(64);
            CHECK_NEAR(approximateInverse(*setup->method) * denseMatrixOf(*setup) * ones, ones, 1e-10);
        }
    }

    void incompleteCholeskyIsAFactorAndItsTranspose()
    {
        const SetupPtr setup = setUpFrom("problem=jumps problem.n=6 method=ic");
        const DenseMatrix l = namedMatrixOf(*setup, "L");
        CHECK_NEAR(namedMatrixOf(*setup, "U"), l.transpose(), 1e-12);
        CHECK_NEAR(approximateInverse(*setup->method), inverseOf(l * l.transpose()), 1e-12);
        CHECK_CONTAINS(refusalOf("problem=convection method=ic"), "symmetric");
    }

    void ilutAgreesWithEigens()
    {
        const Folder folder;
        for (unsigned seed = 1; seed <= 3; ++seed) {
            const DenseMatrix a = randomDominantMatrix(60, 0.08, seed);
            const Eigen::IncompleteLUT<double> peer(Eigen::SparseMatrix<double>(a.sparseView()), 1e-3, 2);
            const SetupPtr setup = setUpFrom(
                folder.problem(a) + "method=ilut method.fill=2 method.tolerance=1e-3 method.ordering=amd");
            const Vector r = randomVector(60, seed);
            CHECK_NEAR(approximateInverse(*setup->method) * r, Vector(peer.solve(r)), 1e-13);
        }
    }

    void directSolveInvertsAndShowsItsFactors()
    {
        for (const std::string problem :
             {"jumps", "convection problem.scheme=central problem.epsilon=1e-3"}) {
            const SetupPtr setup = setUpFrom("method=direct problem.n=8 problem=" + problem);
            CHECK_NEAR(approximateInverse(*setup->method) * denseMatrixOf(*setup),
                       DenseMatrix::Identity(64, 64), 1e-11);
            CHECK_NEAR(namedMatrixOf(*setup, "L") * namedMatrixOf(*setup, "U"),
                       namedMatrixOf(*setup, "ordered"), 1e-11);
        }
    }

    void singularProblemsAreSolvedUpToAConstant()
    {
        for (const std::string method : {"direct", "ilu problem.dim=1"}) {
            const History history = runFrom("problem.boundary=neumann method=" + method).history();
            QCOMPARE(history.iterations(), 1);
            QVERIFY(history.steps.back().error < 1e-10);
        }
    }

    void aZeroPivotIsReportedWithItsRow()
    {
        const Folder folder;
        const DenseMatrix a{{1, 1, 0}, {1, 1, 1}, {0, 1, 1}};
        for (const std::string method : {"ilu", "ic", "ilut method.rule=saad"}) {
            const History history = runFrom(folder.problem(a) + "method=" + method).history();
            QCOMPARE(history.status, Status::Breakdown);
            QCOMPARE(findingKinds(history), "zero-pivot");
            QVERIFY(history.findings[0].row == 2);
            CHECK_CONTAINS(history.findings[0].message, "row 2");
        }
        QCOMPARE(runFrom(folder.problem(a) + "method=direct").history().status, Status::Converged);
    }
};

QTEST_APPLESS_MAIN(FactorizationsTest)
#include "test_factorizations.moc"
