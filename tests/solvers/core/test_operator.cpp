#include "tests/support/checks.h"

#include "solvers/methods/factorizations/null_space.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// One chain of springs that is held at its ends, and so many that float, with their unknowns interleaved.
DenseMatrix chains(int floating, int length)
{
    const int count = floating + 1;
    DenseMatrix a = DenseMatrix::Zero(Index{count} * length, Index{count} * length);
    for (int i = 0; i + count < a.rows(); ++i) {
        a(Eigen::seqN(i, 2, count), Eigen::seqN(i, 2, count)) += (1 + i % 3) * DenseMatrix{{1, -1}, {-1, 1}};
    }
    a(0, 0) += 1;
    return a;
}

} // namespace

class OperatorTest : public QObject {
    Q_OBJECT

private slots:
    void floatingPiecesAreTheNullSpaceOnEveryLevel()
    {
        const Folder folder;
        for (int floating = 0; floating <= 4; ++floating) {
            const DenseMatrix a = chains(floating, 30);
            const SetupPtr setup = setUpFrom(
                folder.problem(a) + "problem.grid=none method=amg method.levels=3 method.coarsest=1");
            QCOMPARE(setup->anatomy.levels.size(), 3U);
            for (const Level& level : setup->anatomy.levels) {
                const auto& [right, left] = level.matrix->nullSpace();
                QCOMPARE(right.dimension(), floating);
                QCOMPARE(left.value().dimension(), floating);
                for (int k = 0; k < floating; ++k) {
                    CHECK_NEAR((level.matrix->sparse() * right.vector(k)).norm(), 0, 1e-12);
                }
            }
        }
    }

    void aSystemIsSolvedUpToItsNullSpace()
    {
        const Folder folder;
        const DenseMatrix a = chains(3, 20);
        const std::string problem = folder.problem(a, a * randomVector(a.rows(), 5)) + "problem.grid=none ";
        for (const char* words : {"method=direct", "method=band-lu", "method=band-lu method.ordering=rcm",
                                  "method=ilu", "method=ic method.ordering=rcm",
                                  "method=direct prepare.scaling=both", "method=amg krylov=cg"}) {
            const Run run = runFrom(problem + words);
            QVERIFY2(run.history().status == Status::Converged, words);
            QVERIFY2(run.history().steps.back().error < 1e-5, words);
            QCOMPARE(eigenvaluesOf(*run.setup()).nullSpace.size(), 3U);
        }
    }

    void theNullSpaceIsFoundOnBothSides()
    {
        for (int dimension = 0; dimension <= 4; ++dimension) {
            Vector values = Vector::Ones(15);
            values.head(dimension).setZero();
            const DenseMatrix a =
                randomDominantMatrix(15, 1, 1) * values.asDiagonal() * randomDominantMatrix(15, 1, 2);
            const NullSpace found = findNullSpace(Operator(share(a.sparseView())), briefBudget);
            QCOMPARE(found.right.dimension(), dimension);
            QCOMPARE(found.left.value().dimension(), dimension);
            for (int k = 0; k < dimension; ++k) {
                CHECK_NEAR((a * found.right.vector(k)).norm() / a.norm(), 0, 1e-12);
                CHECK_NEAR((a.transpose() * found.left->vector(k)).norm() / a.norm(), 0, 1e-12);
            }
            // Told of it, the direct solver gives a generalised inverse.
            const DenseMatrix b = approximateInverse(*directSolver(
                std::make_shared<Operator>(share(a.sparseView()), SystemStructure{.nullSpace = found})));
            CHECK_NEAR(DenseMatrix(a * b * a), a, 1e-10 * a.norm());
        }
    }

    void coarseLevelsInheritFieldsAndNearNullVectors()
    {
        const SetupPtr setup = setUpFrom(
            "problem=coupled problem.n=17 method.coarsening=ends method.smoother=illu prepare.scaling=rows");
        QCOMPARE(setup->anatomy.levels.size(), 3U);
        for (const Level& level : setup->anatomy.levels) {
            const Operator& a = *level.matrix;
            QCOMPARE(a.fields(), (std::vector<std::string>{"u", "v"}));
            // Bilinear interpolation keeps a constant in each field.
            for (int k = 0; k < 4; ++k) {
                CHECK_NEAR(a.valuesOfField(a.nearNullVectors().col(k / 2), k % 2),
                           Vector::Constant(a.domain().nodeCount(), k / 2 == k % 2 ? 1 : 0), 1e-9);
            }
        }
    }
};

QTEST_APPLESS_MAIN(OperatorTest)
#include "test_operator.moc"
