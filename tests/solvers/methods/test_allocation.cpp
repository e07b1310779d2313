#include "tests/support/checks.h"

#include "solvers/experiment/catalogue.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

thread_local long allocations = 0;

} // namespace

#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
// NOLINTBEGIN: these names are the C library's.
extern "C" void* __libc_malloc(std::size_t size);
extern "C" void* malloc(std::size_t size) noexcept
{
    // The few numbers that GMRES and GCR keep for each step do not count.
    allocations += size >= 512 ? 1 : 0;
    return __libc_malloc(size);
}
// NOLINTEND
#endif

class AllocationTest : public QObject {
    Q_OBJECT

private slots:
    void aStepAllocatesNoVectorOnceItHasWarmedUp_data()
    {
        QTest::addColumn<QString>("words");
        for (const char* method :
             {"jacobi", "gauss-seidel", "red-black", "chebyshev", "line", "zebra", "ic", "ilu", "ilut",
              "illu", "sip", "sis", "spai", "multigrid", "mgd9v", "amg"}) {
            QTest::newRow(method) << QString("method=") + method;
        }
        for (const char* krylov : {"cg", "bicgstab", "gmres krylov.restart=3", "gcr krylov.restart=3"}) {
            QTest::newRow(krylov) << QString("method=jacobi krylov=") + krylov;
        }
    }

    void aStepAllocatesNoVectorOnceItHasWarmedUp()
    {
        QFETCH(const QString, words);
        const SetupPtr setup = setUpFrom("problem=jumps problem.n=63 " + words.toStdString());
        const Settings krylov = setup->experiment.settings().part("krylov");
        const IterationPtr iteration =
            krylovKind(krylov.type())
                .build(krylov, *setup->method, setup->problem->rhs, Vector::Zero(setup->matrix().size()));
        // CG records its coefficients for the Ritz values, up to this many steps.
        for (Index k = 0; k < (krylov.type() == "none" ? 2 : largestProjection); ++k) {
            iteration->step();
        }
        if (allocations == 0) {
            QSKIP("allocations cannot be counted under a sanitizer");
        }
        const long before = allocations;
        for (int k = 0; k < 6; ++k) {
            iteration->step();
        }
        QCOMPARE(allocations - before, 0);
    }
};

QTEST_APPLESS_MAIN(AllocationTest)
#include "test_allocation.moc"
