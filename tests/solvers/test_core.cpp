#include "tests/support/checks.h"

#include "solvers/linalg/ordering.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "solvers/platform/worker.h"

#include <future>
#include <numeric>
#include <thread>

using namespace solverscope;
using namespace solverscope::testing;

class CoreTest : public QObject {
    Q_OBJECT

private slots:
    void sparseKernelsAgreeWithDenseAlgebra()
    {
        for (unsigned seed = 1; seed <= 5; ++seed) {
            const DenseMatrix a = randomDominantMatrix(9, 0.3, seed);
            const DenseMatrix b = randomDominantMatrix(9, 0.3, seed + 10).leftCols(4);
            const SparseMatrix sparseA = a.sparseView();
            const SparseMatrix sparseB = b.sparseView();
            CHECK_NEAR(DenseMatrix(product(sparseA, sparseB)), a * b, 1e-13);
            CHECK_NEAR(DenseMatrix(kronecker(sparseA, sparseB)).block(18, 8, 9, 4), a(2, 2) * b, 1e-13);
            const Ordering rows = {5, 0, 7};
            const Ordering columns = {7, 1, 0, 5};
            CHECK_NEAR(DenseMatrix(submatrix(sparseA, rows, columns)), a(rows, columns), 0);
        }
    }

    void stencilProductAgreesWithItsSparseForm()
    {
        Grid grid = Grid::cube(3, GridAxis::uniform(4, Boundary::Dirichlet));
        grid.axes[1] = GridAxis::uniform(3, Boundary::Dirichlet);
        const Operator a(Stencil(grid, [](const Node& node, StencilRow& row) {
            row = {{{0, 0, 0}, 9.0 + node[0]},
                   {{2, -1, 0}, 1.0 + node[1]},
                   {{-1, 0, 1}, -2.0 - node[2]},
                   {{5, 0, 0}, 1}};
        }));
        const Vector x = randomVector(a.size(), 3);
        Vector y;
        a.apply(x, y);
        CHECK_NEAR(y, DenseMatrix(a.sparse()) * x, 1e-13);
        QCOMPARE(valueAt(a.stencilAt({1, 1, 1}), {2, -1, 0}), 2.0);
    }

    void orderingsArePermutations()
    {
        for (const char* name : {"natural", "red-black", "rcm", "amd"}) {
            for (unsigned seed = 1; seed <= 5; ++seed) {
                const Operator a(share(randomDominantMatrix(40, 0.03, seed).sparseView()));
                QVERIFY2(std::ranges::is_permutation(orderNamed(name, a), naturalOrder(40)), name);
            }
        }
    }

    void reverseCuthillMcKeeRecoversTheBandOfAShuffledGrid()
    {
        Ordering shuffle = naturalOrder(400);
        std::ranges::shuffle(shuffle, std::mt19937(1));
        const SparseMatrix shuffled =
            submatrix(setUpFrom("problem.n=20")->matrix().sparse(), shuffle, shuffle);
        const Ordering order = reverseCuthillMcKeeOrder(shuffled);
        QVERIFY(bandwidth(shuffled) > 300);
        QVERIFY(bandwidth(submatrix(shuffled, order, order)) <= 21);
    }

    void randomVectorIsTheMinimalStandardSequence()
    {
        CHECK_NEAR(randomVector(2, 1), Eigen::Vector2d(-0.99995504, -0.8299351), 1e-7);
    }

    void normSurvivesExtremeScales()
    {
        CHECK_NEAR(safeNorm(Eigen::Vector2d(3e200, 4e200)) / 5e200, 1, 1e-15);
        CHECK_NEAR(safeNorm(Eigen::Vector2d(3e-200, 4e-200)) / 5e-200, 1, 1e-15);
    }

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

    void workerCancelsTheJobThatIsReplaced()
    {
        Worker worker;
        std::promise<void> began;
        std::promise<int> answer;
        worker.replace([&] {
            began.set_value();
            for (;;) {
                checkpoint();
                std::this_thread::yield();
            }
        });
        began.get_future().wait();
        worker.replace([&] { answer.set_value(42); });
        QCOMPARE(answer.get_future().get(), 42);
        Worker::waitForAll();
        QVERIFY(!Worker::anyIsBusy());
    }

    void workerDoesNotWaitForAJobThatCannotBeInterrupted()
    {
        Worker worker;
        std::promise<void> began;
        std::promise<int> answer;
        std::atomic<int> seenByFirst = 0;
        worker.replace([&] {
            began.set_value();
            seenByFirst = answer.get_future().get();
        });
        began.get_future().wait();
        worker.replace([&] { answer.set_value(42); });
        Worker::waitForAll();
        QCOMPARE(seenByFirst.load(), 42);
    }
};

QTEST_APPLESS_MAIN(CoreTest)
#include "test_core.moc"
