#include "tests/support/checks.h"

#include "solvers/core/ordering.h"
#include "solvers/core/star_kernels.h"
#include "solvers/smoothers/gauss_seidel.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// With unlike couplings in every direction.
Stencil lopsidedStar(const Node& size, unsigned seed)
{
    Grid grid{.dim = 3};
    for (int d = 0; d < 3; ++d) {
        grid.axes.at(d) = GridAxis::uniform(size.at(d), Boundary::Dirichlet);
    }
    const Vector values = randomVector(7, seed);
    StencilRow row;
    for (const Node& offset : neighbourhood(3, 1)) {
        row.push_back({offset, values[std::ssize(row)] + (offset == Node{} ? 7 : 0)});
    }
    return {grid, row};
}

} // namespace

class StarKernelsTest : public QObject {
    Q_OBJECT

private slots:
    void eachKernelAgreesWithItsSparseTwin()
    {
        // The last two are cut into slabs and shared among threads.
        unsigned seed = 0;
        for (const Node& size : std::vector<Node>{{1, 1, 1},
                                                  {2, 1, 1},
                                                  {9, 1, 1},
                                                  {1, 5, 1},
                                                  {4, 2, 1},
                                                  {5, 6, 1},
                                                  {3, 4, 5},
                                                  {2, 1, 3},
                                                  {500, 451, 1},
                                                  {40, 51, 101}}) {
            const auto tuned = std::make_shared<const Operator>(lopsidedStar(size, ++seed));
            const auto plain = std::make_shared<const Operator>(tuned->sharedSparse(), *tuned->grid());
            QVERIFY(tuned->star() != nullptr && plain->star() == nullptr);
            const Vector b = randomVector(tuned->size(), 11);
            Vector x = randomVector(tuned->size(), 12);
            Vector y;
            tuned->residual(b, x, y);
            CHECK_NEAR(y, Vector(b - plain->sparse() * x), 1e-13);

            const GaussSeidel fast(tuned, "", SweepOrder::Forward, 1.2, redBlackOrder(*tuned));
            const GaussSeidel slow(plain, "", SweepOrder::Forward, 1.2, redBlackOrder(*plain));
            y = x;
            for (const auto sweep : {&GaussSeidel::step, &GaussSeidel::reverseStep}) {
                std::invoke(sweep, fast, b, x);
                std::invoke(sweep, slow, b, y);
                CHECK_NEAR(x, y, 1e-13);
            }
        }
    }
};

QTEST_APPLESS_MAIN(StarKernelsTest)
#include "test_star_kernels.moc"
