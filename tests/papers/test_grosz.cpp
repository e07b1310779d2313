#include "tests/support/checks.h"

#include "solvers/methods/multilevel/elimination.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::string problemA = "problem=convection3d method=ilum krylov=gcr stop.tolerance=1e-4 ";
const std::string problemB =
    "problem=lshape method=ilum method.inverse=newton method.drop=tolerance krylov=gcr stop.tolerance=1e-4 ";

/// The largest relative difference between the sizes of the levels and the expected ones.
double sizeMismatch(const Setup& setup, const std::vector<double>& expected)
{
    double worst = setup.anatomy.levels.size() == expected.size() ? 0 : 1;
    for (std::size_t k = 0; k < expected.size() && worst < 1; ++k) {
        worst = std::max(
            worst, std::abs(static_cast<double>(setup.anatomy.levels[k].matrix->size()) / expected[k] - 1));
    }
    return worst;
}

History smoothedRun(const std::string& words, int pre, int post)
{
    return runFrom(words + " method.pre=" + std::to_string(pre) + " method.post=" + std::to_string(post))
        .history();
}

} // namespace

class GroszTest : public QObject {
    Q_OBJECT

private slots:
    void theEliminatedSetIsDiagonallyDominant()
    {
        const SetupPtr setup = setUpFrom(problemA + "problem.n=14 problem.ny=9 problem.nz=11");
        for (std::size_t depth = 0; depth + 1 < setup->anatomy.levels.size(); ++depth) {
            const SparseMatrix& a = setup->anatomy.levels[depth].matrix->sparse();
            const Ordering fine = dominantSplit(a, 0.3).fine;
            const DenseMatrix block = submatrix(a, fine, fine).cwiseAbs();
            QVERIFY((block.rowwise().sum().array() <= (1.3 + 1e-12) * block.diagonal().array()).all());
        }
    }

    void withoutDroppingItIsTheInverse()
    {
        const Folder folder;
        const DenseMatrix a = randomDominantMatrix(60, 0.05, 1);
        const SetupPtr setup =
            setUpFrom(folder.problem(a) + "method=ilum method.lambda=0 method.keep=100 method.coarse=direct");
        QVERIFY(setup->method->isLinear() && setup->anatomy.levels.size() > 3);
        CHECK_NEAR(approximateInverse(*setup->method), inverseOf(a), 1e-13);
    }

    void problemAOnASmallGrid()
    {
        const std::string words = problemA + "problem.n=14 problem.ny=9 problem.nz=11 method.levels=4";
        const SetupPtr setup = setUpFrom(words);
        QCOMPARE(setup->matrix().nonZeros(), 5922);
        CHECK_NEAR(setup->matrix().sparse().norm() / 30.00736927, 1, 1e-7);
        CHECK_NEAR(sizeMismatch(*setup, {1386, 433, 246, 138}), 0, 0.02);
        for (const auto& [pre, post, steps] : {std::array{0, 0, 8}, {1, 0, 6}, {0, 1, 6}, {1, 1, 5}}) {
            CHECK_NEAR(smoothedRun(words, pre, post).iterations(), steps, 1);
        }
    }

    void problemBOnASmallMesh()
    {
        const Run run = runFrom(problemB + "problem.n=15 method.levels=6");
        CHECK_NEAR(run.setup()->matrix().sparse().norm() / 17.170078, 1, 1e-7);
        CHECK_NEAR(sizeMismatch(*run.setup(), {1441, 841, 586, 380, 239, 145}), 0, 0.02);
        CHECK_NEAR(run.history().iterations(), 6, 2);
    }

    void problemAAtFullSize()
    {
        const Run plain = runFrom(problemA);
        QCOMPARE(plain.setup()->matrix().nonZeros(), 377728);
        CHECK_NEAR(plain.setup()->matrix().sparse().norm() / 167.885823, 1, 1e-7);
        CHECK_NEAR(sizeMismatch(*plain.setup(), {61828, 27649, 15429, 8845, 4472, 1605}), 0, 0.02);
        CHECK_NEAR(plain.history().iterations(), 90, 0.15 * 90);

        constexpr std::array sweeps = {1, 2, 3, 4, 5, 10, 15};
        const DenseMatrix computed{
            {44, 28, 24, 21, 20, 16, 15}, {44, 28, 24, 20, 19, 15, 14}, {29, 21, 18, 17, 16, 14, 13}};
        const DenseMatrix published{
            {55, 47, 42, 34, 40, 32, 26}, {60, 47, 41, 33, 39, 32, 26}, {47, 37, 36, 34, 32, 26, 26}};
        for (int row = 0; row < 3; ++row) {
            for (int k = 0; k < 7; ++k) {
                const History history =
                    smoothedRun(problemA, row != 1 ? sweeps.at(k) : 0, row != 0 ? sweeps.at(k) : 0);
                CHECK_NEAR(history.iterations(), computed(row, k), std::max(2.0, 0.15 * computed(row, k)));
                QVERIFY(history.iterations() <= published(row, k));
                CHECK_NEAR(history.innerSteps.at("inner").mean(), 5, 1);
            }
        }
    }

    void adaptiveSmoothingAtFullSize()
    {
        const int fixed = smoothedRun(problemA, 1, 1).iterations();
        for (const auto& [alpha, outer, smooth] : {std::array{0.95, 15.0, 13.2},
                                                   {0.5, 29.0, 4.4},
                                                   {0.25, 29.0, 1.0},
                                                   {0.1, 29.0, 1.0},
                                                   {0.05, 29.0, 1.0}}) {
            const History history = smoothedRun(problemA + "method.alpha=" + toText(alpha), 1, 1);
            CHECK_NEAR(history.iterations(), outer, std::max(2.0, 0.15 * outer));
            CHECK_NEAR(history.innerSteps.at("smooth").mean(), smooth, alpha <= 0.25 ? 0.1 : 0.15 * smooth);
            QVERIFY(alpha > 0.25 || std::abs(history.iterations() - fixed) <= 2);
        }
    }

    void problemBAtFullSize()
    {
        const Run run = runFrom(problemB + "method.levels=10 stop.iterations=150");
        const SparseMatrix& a = run.setup()->matrix().sparse();
        QCOMPARE(a.nonZeros(), 527697);
        CHECK_NEAR(a.norm() / 76.607682, 1, 1e-7);
        CHECK_NEAR(sizeMismatch(*run.setup(), {34201, 19565, 13667, 9245, 5941, 3696, 2263, 1384, 819, 457}),
                   0, 0.02);
        QCOMPARE(run.history().status, Status::Converged);
        CHECK_NEAR(run.history().innerSteps.at("inner").mean(), 12.5, 2.5);
        const Ordering fine = dominantSplit(a, 0.3).fine;
        QCOMPARE(newtonInverse(submatrix(a, fine, fine), 1e-3).newtonSteps, 3);
    }
};

QTEST_APPLESS_MAIN(GroszTest)
#include "test_grosz.moc"
