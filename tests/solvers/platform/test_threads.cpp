#include "tests/support/checks.h"

#include "solvers/platform/monitor.h"
#include "solvers/platform/parallel.h"
#include "solvers/platform/time_limit.h"
#include "solvers/platform/worker.h"

#include <future>
#include <thread>

using namespace solverscope;
using namespace solverscope::testing;

class ThreadsTest : public QObject {
    Q_OBJECT

private slots:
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

    void aFailedAllocationLeavesAParallelRegionAsAnException()
    {
        useThreads(2);
        const auto failInLastPiece = [](std::ptrdiff_t /*first*/, std::ptrdiff_t end) {
            if (end == 100) {
                throw std::bad_alloc();
            }
        };
        QVERIFY_THROWS_EXCEPTION(std::bad_alloc, parallelPieces(100, 1'000'000'000, failInLastPiece));
    }

    void aTimeLimitEndsWorkAndPassesAnOuterCancellationOn()
    {
        int done = 0;
        QVERIFY(TimeLimit(1e6).completes([&] { ++done; }));
        QVERIFY(!TimeLimit(-1).completes([&] { ++done; }));
        QCOMPARE(done, 1);
        TimeLimit expired(-1);
        const MonitorScope scope(expired);
        QVERIFY_THROWS_EXCEPTION(Cancelled, std::ignore = TimeLimit(1e6).completes([] {}));
    }
};

QTEST_APPLESS_MAIN(ThreadsTest)
#include "test_threads.moc"
