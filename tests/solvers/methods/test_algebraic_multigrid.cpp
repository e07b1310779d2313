#include "tests/support/checks.h"

using namespace solverscope;
using namespace solverscope::testing;

class AlgebraicMultigridTest : public QObject {
    Q_OBJECT

private slots:
    void cgWithEitherAmgIsIndependentOfTheGrid()
    {
        for (const std::string coarsening : {"classical", "aggregation"}) {
            for (const int n : {63, 127, 255, 511}) {
                const Run run =
                    runFrom("method=amg krylov=cg problem.source=one method.coarsening=" + coarsening +
                            " problem.n=" + std::to_string(n));
                QVERIFY2(run.history().status == Status::Converged && run.history().iterations() <= 15,
                         qPrintable(QString::number(run.history().iterations())));
                QVERIFY(run.history().findings.empty() &&
                        run.setup()->anatomy.complexity(&Operator::nonZeros) < 2.5);
            }
        }
    }

    void classicalCoarseningIsRedBlackForTheLaplacianAndFollowsAnisotropy()
    {
        const SetupPtr laplacian = setUpFrom("problem.n=15 method=amg");
        const std::vector<int>& kept = laplacian->anatomy.levels[0].coarsening->coarseOf;
        for (std::size_t p = 1; p < kept.size(); ++p) {
            QVERIFY((kept[p] >= 0) != (kept[p - 1] >= 0));
        }
        const SetupPtr weakInX = setUpFrom("problem=anisotropic problem.n=15 method=amg");
        const SparseMatrix& p = *weakInX->anatomy.levels[0].intergrid->prolongation();
        QCOMPARE(p.cols(), 15 * 7);
        QVERIFY(runFrom("problem=anisotropic problem.epsilon=1e-4 method=amg").history().iterations() <= 10);
    }

    void amgCopesWithSingularMatricesWithoutAGrid()
    {
        // Two Neumann problems side by side and one regular equation: a null space that is not the constants.
        const Folder folder;
        const DenseMatrix part = denseMatrixOf(*setUpFrom("problem.n=10 problem.boundary=neumann"));
        DenseMatrix a = DenseMatrix::Identity(201, 201);
        a.topLeftCorner(100, 100) = part;
        a.block(100, 100, 100, 100) = 1e3 * part;
        for (const std::string coarsening : {"classical", "aggregation"}) {
            for (const std::string coarsest : {"20", "1"}) {
                const History history =
                    runFrom(folder.problem(a, a * randomVector(201, 5)) +
                            "method=amg method.coarsest=" + coarsest + " method.coarsening=" + coarsening)
                        .history();
                QVERIFY(history.status == Status::Converged && history.iterations() < 30);
            }
        }
    }

    void workAndMemoryOfTheSetUpGrowLinearly()
    {
        for (const std::string method :
             {"method=sip", "method=msip", "method=sis", "method=spai", "method=ilum", "method=amg",
              "method=amg method.coarsening=aggregation", "method.transfer=aggregation method.smoother=msip",
              "method.transfer=daubechies method.smoother=ilu method.detail=x"}) {
            const SetupPtr small = setUpFrom("problem=cfd problem.reynolds=100 problem.n=64 " + method);
            const SetupPtr large = setUpFrom("problem=cfd problem.reynolds=100 problem.n=256 " + method);
            QVERIFY2(large->flops < 1.3 * 16 * small->flops && large->bytes() < 1.3 * 16 * small->bytes(),
                     method.c_str());
        }
    }
};

QTEST_APPLESS_MAIN(AlgebraicMultigridTest)
#include "test_algebraic_multigrid.moc"
