#include "tests/support/checks.h"

#include "solvers/analysis/portrait.h"
#include "workbench/doctor/doctor.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// The Laplacian of a binary tree with random conductances, which is held nowhere.
DenseMatrix floatingNetwork(Index n, unsigned seed)
{
    DenseMatrix a = DenseMatrix::Zero(n, n);
    const Vector conductances = randomVector(n, seed).array().exp();
    for (Index i = 1; i < n; ++i) {
        const std::array ends = {i / 2, i};
        a(ends, ends) += conductances[i] * DenseMatrix{{1, -1}, {-1, 1}};
    }
    return a;
}

DenseMatrix printed(const DenseMatrix& exact, char format, int digits)
{
    return exact.unaryExpr([&](double value) { return QString::number(value, format, digits).toDouble(); });
}

Portrait portraitOf(const DenseMatrix& a)
{
    const Folder folder;
    return {setUpFrom(folder.problem(a) + "method=jacobi")->problem->matrix, portraitBudget};
}

bool isCalledRegular(const DenseMatrix& a)
{
    const Portrait portrait = portraitOf(a);
    return portrait.nullDimension() == 0 && portrait.doubtFromDigits().empty();
}

} // namespace

class FewDigitsTest : public QObject {
    Q_OBJECT

private slots:
    void aFloatingNetworkInSixDigitsIsNotCalledRegular()
    {
        DenseMatrix a = floatingNetwork(80, 5);
        const auto firstKindFor = [](const DenseMatrix& exact) {
            const Folder folder;
            const Run run = runFrom(folder.problem(printed(exact, 'g', 6), Vector::Ones(exact.rows())) +
                                    "method=direct stop.tolerance=1e-6 doctor.seconds=600");
            const std::vector<Diagnosis> found = diagnose(*run.setup(), run.history());
            return found.empty() ? "" : found.front().finding.kind;
        };
        QCOMPARE(firstKindFor(a), "few-digits");
        a(0, 0) += 1;
        QCOMPARE(firstKindFor(a), "");
    }

    void rowsThatSumToZeroWithinTheirDecimalsAreDoubted()
    {
        // Linear elements on a floating chain. In six decimals each row has a dominant diagonal.
        constexpr Index n = 40;
        DenseMatrix a = DenseMatrix::Zero(n, n);
        for (Index i = 1; i < n; ++i) {
            const std::array ends = {i - 1, i};
            a(ends, ends) += (1 + 3 * static_cast<double>(i % 5)) / 3 * DenseMatrix{{1, -1}, {-1, 1}};
        }
        const auto doubtOn = [](const DenseMatrix& exact) {
            return portraitOf(printed(exact, 'f', 6)).doubtFromDigits();
        };
        CHECK_CONTAINS(doubtOn(a), "rounded to 6 decimals");
        QCOMPARE(doubtOn(a + 1e-4 * DenseMatrix::Identity(n, n)), "");
        a(0, 0) += 1;
        QCOMPARE(doubtOn(a), "");
    }

    void everyUsualFormatOfAFloatingNetworkIsDoubted()
    {
        constexpr Index n = 60;
        const DenseMatrix floating = floatingNetwork(n, 9);
        for (const double grounding : {0, 1}) {
            const DenseMatrix a = floating + grounding * DenseMatrix::Identity(n, n);
            const Eigen::MatrixXf single = a.cast<float>();
            QCOMPARE(isCalledRegular(printed(100 * a, 'f', 8)), grounding > 0);
            QCOMPARE(isCalledRegular(printed(1e-4 * a, 'f', 6)), grounding > 0);
            QCOMPARE(isCalledRegular(printed(a, 'e', 3)), grounding > 0);
            QCOMPARE(isCalledRegular(printed(single.cast<double>(), 'g', 8)), grounding > 0);
            QCOMPARE(isCalledRegular(printed(single.cast<double>(), 'g', 9)), grounding > 0);
        }
        // Whole numbers with a shift are exact.
        DenseMatrix whole = (3 * floating).array().round();
        whole.diagonal() += Vector::Constant(n, 1e-5) - whole.rowwise().sum();
        QVERIFY(isCalledRegular(whole));
    }
};

QTEST_MAIN(FewDigitsTest)
#include "test_few_digits.moc"
