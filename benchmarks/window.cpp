// Times the real window at 1600 × 1000 with the six standard views. Takes the name of a measure and prints
// its value; `launch` prints as soon as the first picture has been painted.
#include "app/library/examples.h"
#include "app/window/main_window.h"
#include "benchmarks/timing.h"
#include "clients/c/solverscope.h"
#include "solvers/experiment/run.h"
#include "solvers/guest/guest.h"
#include "widgets/panels/board.h"
#include "widgets/panels/timeline.h"

#include <QApplication>
#include <QWheelEvent>
#include <fmt/format.h>
#include <future>
#include <thread>

using namespace solverscope;

namespace {

using Views = std::vector<std::string>;

/// Times each event of the GUI thread, and tells when a canvas has been painted.
class TimedApplication : public QApplication {
public:
    using QApplication::QApplication;

    bool notify(QObject* receiver, QEvent* event) override
    {
        const Stopwatch stopwatch;
        const bool isPaint = event->type() == QEvent::Paint;
        const bool result = QApplication::notify(receiver, event);
        longestEvent = std::max(longestEvent, stopwatch.seconds());
        if (auto* canvas = isPaint ? qobject_cast<Canvas*>(receiver) : nullptr;
            canvas != nullptr && onPainted) {
            onPainted(*canvas);
        }
        return result;
    }

    double longestEvent = 0;
    std::function<void(Canvas&)> onPainted;
};

class WindowBench {
public:
    explicit WindowBench(TimedApplication& application)
        : m_application(&application), m_window(examples().front())
    {
        // A scene counts as shown once its picture has come back from the easel and has been put on the
        // window.
        for (const ViewPane* pane : m_window.board().panes()) {
            Canvas* canvas = &pane->canvas();
            QObject::connect(canvas, &Canvas::paintingBegan, [this, canvas] {
                m_onEasel[canvas] = canvas->figure().charts.empty() ? Scene() : m_window.runner().scene();
            });
            QObject::connect(canvas, &Canvas::paintingEnded,
                             [this, canvas] { m_ready[canvas] = m_onEasel[canvas]; });
        }
        application.onPainted = [this](Canvas& canvas) { m_painted[&canvas] = m_ready[&canvas]; };
        m_window.setWindowState({});
        m_window.resize(1600, 1000);
        m_window.show();
        waitFor([this] { return areFresh({"error", "spectrum", "sparsity", "convergence", "cycle"}); });
    }

    /// From a change of the smoother's damping until these views show it. "radius" stands for the first
    /// eigenvalues, and "eigenvalues" for all.
    double secondsToRefresh(int n, const Views& views)
    {
        prepare(fmt::format("problem.n={} method.smoother=jacobi", n), 1);
        std::vector<double> seconds;
        for (int k = 0; k < 9; ++k) {
            runFor(0.3);
            seconds.push_back(secondsOf([&] {
                m_window.session().edit({{"method.smoother.omega", std::to_string(0.5 + 0.03 * k)}});
                waitFor([&] { return areFresh(views); });
            }));
        }
        return medianOf(seconds);
    }

    /// Those in which the error view shows a new step.
    double framesPerSecond()
    {
        prepare("problem.n=255 method=jacobi stop.iterations=1000000", fullSpeed);
        runFor(1);
        int frames = 0;
        SnapshotPtr shown;
        const Stopwatch stopwatch;
        waitFor([&] {
            const SnapshotPtr& painted = m_painted[&canvas("error")].snapshot;
            frames += std::exchange(shown, painted) != painted ? 1 : 0;
            return stopwatch.seconds() > 4;
        });
        return frames / stopwatch.seconds();
    }

    double stallWhileSolving()
    {
        return longestEventOf([&] {
            prepare("problem.n=1023", 4);
            waitFor([&] { return m_window.runner().scene().isAtEnd(); });
            runFor(1);
        });
    }

    double awaitEigenvalues()
    {
        waitFor([this] { return areFresh({"eigenvalues"}); });
        return 0;
    }

    double secondsToAllEigenvalues(const std::string& words)
    {
        return secondsOf([&] {
            prepare(words, 1);
            awaitEigenvalues();
        });
    }

    double stallWhileShowing(const Document& document)
    {
        return longestEventOf([&] {
            m_window.timeline().setSpeed(4);
            m_window.session().openExample(document);
            waitFor([this] { return areFresh({"sparsity"}); });
            runFor(4);
        });
    }

    /// A guest that sends 300 steps of Jacobi's method on 255² unknowns, as fast as they are taken.
    double stallWithGuest()
    {
        std::array<int, 2> ends = {};
        socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data());
        hostGuest(std::make_shared<Guest>(ends[1], INFINITY));
        std::thread([descriptor = ends[0]] {
            solverscope_guest guest = {};
            guest.descriptor = descriptor;
            guest.is_live = 1;
            solverscope_put_(&guest, "\x89SOLVERSCOPE\1\0\0\0", 16);
            const SetupPtr setup = setUp(Experiment("problem.n=255 method=jacobi"));
            const SparseMatrix& a = setup->matrix().sparse();
            solverscope_matrix(&guest, static_cast<int>(a.rows()), a.outerIndexPtr(), a.innerIndexPtr(),
                               a.valuePtr(), nullptr);
            solverscope_begin(&guest, setup->problem->rhs.data(), "krylov=none");
            Vector x = Vector::Zero(a.rows());
            for (int step = 0; step <= 300; ++step) {
                solverscope_step(&guest, x.data(), -1);
                setup->method->step(setup->problem->rhs, x);
            }
            solverscope_end(&guest, x.data(), SOLVERSCOPE_LIMIT);
        }).detach();
        return stallWhileShowing({Experiment("problem=guest method=guest krylov=guest start=guest")});
    }

    double stallWhileZooming()
    {
        prepare("problem.n=1415 method=jacobi stop.iterations=0", 1);
        return longestEventOf([&] {
            const QPointF middle = canvas("sparsity").rect().center();
            for (int k = 0; k < 120; ++k) {
                QApplication::postEvent(&canvas("sparsity"),
                                        new QWheelEvent(middle, middle, {}, {0, k < 60 ? 120 : -120}, {}, {},
                                                        Qt::NoScrollPhase, false));
                runFor(0.03);
            }
        });
    }

    double stallWhileCancelling()
    {
        return longestEventOf([&] {
            for (const char* words :
                 {"problem.n=1023 method=ilu method.level=200", "problem.n=1023 method=jacobi"}) {
                m_window.session().openExample({Experiment(words)});
                runFor(1);
                QTimer::singleShot(0, &m_window, [this] { m_window.runner().cancel(); });
                runFor(0.5);
            }
        });
    }

    /// From the start of the set-up to the end of the solve, against the same while the window is idle.
    double slowdownByWatching(int cycles)
    {
        const Experiment experiment(fmt::format(
            "problem=anisotropic problem.epsilon=1e-6 problem.n=1023 stop.iterations={}", cycles));
        const auto watched = [&] {
            prepare("problem.n=7", fullSpeed);
            runFor(0.5);
            return secondsOf([&] {
                m_window.session().openExample({experiment});
                waitFor([&] { return m_window.runner().scene().isAtEnd(); });
            });
        };
        const auto [with, without] = inTurn(3, watched, [&] {
            prepare("problem.n=7", fullSpeed);
            runFor(0.5);
            // On a thread of its own, as in the window, whose helpers end with it.
            return secondsOf(
                [&] { std::async(std::launch::async, [&] { std::ignore = solve(experiment); }).get(); });
        });

        return with / without;
    }

private:
    static constexpr double fullSpeed = 1000;

    [[nodiscard]] Canvas& canvas(const std::string& view) const
    {
        return m_window.board().pane(view).canvas();
    }

    static void waitFor(const std::function<bool()>& condition)
    {
        QTimer wakeUp;
        wakeUp.start(5);
        for (const Stopwatch waited; !condition();) {
            if (waited.seconds() > 120) {
                throw std::runtime_error("the window has not got there in two minutes");
            }
            QApplication::processEvents(QEventLoop::WaitForMoreEvents);
        }
    }

    static void runFor(double seconds)
    {
        const Stopwatch stopwatch;
        waitFor([&] { return stopwatch.seconds() >= seconds; });
    }

    double longestEventOf(const std::function<void()>& work)
    {
        m_application->longestEvent = 0;
        work();
        return m_application->longestEvent;
    }

    bool areFresh(const Views& views)
    {
        return std::ranges::all_of(views, [&](const std::string& view) {
            const Scene& painted = m_painted[&canvas(view == "radius" ? "eigenvalues" : view)];
            const Eigenvalues* found = painted.eigenvalues.get();
            return painted.setup && painted.serial == m_window.runner().scene().serial &&
                   (view != "radius" || (found != nullptr && !found->values.empty())) &&
                   (view != "eigenvalues" || (found != nullptr && found->isFinished && found->isComplete()));
        });
    }

    void prepare(const std::string& words, double speed)
    {
        m_window.timeline().setSpeed(speed);
        m_window.session().openExample({Experiment(words)});
        m_window.runner().play();
        waitFor([this] { return areFresh({"error", "sparsity"}); });
    }

    TimedApplication* m_application;
    MainWindow m_window;
    std::map<const Canvas*, Scene> m_onEasel;
    std::map<const Canvas*, Scene> m_ready;
    std::map<const Canvas*, Scene> m_painted;
};

} // namespace

int main(int argc, char** argv)
{
    try {
        TimedApplication application(argc, argv);
        QApplication::setOrganizationName("solverscope-benchmark");
        WindowBench bench(application);
        const std::string_view wanted = argc > 1 ? argv[1] : "";
        const std::map<std::string_view, std::function<double()>> measures = {
            {"launch", [] { return 0; }},
            {"change-63",
             [&] { return bench.secondsToRefresh(63, {"error", "spectrum", "sparsity", "convergence"}); }},
            {"spectrum-15", [&] { return bench.secondsToRefresh(15, {"eigenvalues"}); }},
            {"spectrum-31", [&] { return bench.secondsToRefresh(31, {"eigenvalues"}); }},
            {"radius-31", [&] { return bench.secondsToRefresh(31, {"radius"}); }},
            {"spectrum-64", [&] { return bench.secondsToAllEigenvalues("problem.n=64 method=jacobi"); }},
            {"opening", [&] { return bench.awaitEigenvalues(); }},
            {"stall-graph",
             [&] {
                 return bench.stallWhileShowing(Document().with({{"problem", "file"},
                                                                 {"problem.path", argv[2]},
                                                                 {"problem.grid", "none"},
                                                                 {"method", "amg"}}));
             }},
            {"stall-mesh",
             [&] {
                 return bench.stallWhileShowing(
                     {Experiment("problem=mesh problem.n=12 method=amg krylov=cg")});
             }},
            {"stall-pseudospectra",
             [&] {
                 return bench.stallWhileShowing(
                     {.experiment =
                          Experiment("problem=convection problem.n=31 problem.epsilon=0.001 method=jacobi"),
                      .views = {{"view.eigenvalues.layers", "both"}}});
             }},
            {"stall-guest", [&] { return bench.stallWithGuest(); }},
            {"frames", [&] { return bench.framesPerSecond(); }},
            {"stall-solve", [&] { return bench.stallWhileSolving(); }},
            {"stall-zoom", [&] { return bench.stallWhileZooming(); }},
            {"stall-cancel", [&] { return bench.stallWhileCancelling(); }},
            {"watching-300", [&] { return bench.slowdownByWatching(300); }},
            {"watching-3000", [&] { return bench.slowdownByWatching(3000); }}};
        fmt::print("{}\n", measures.at(wanted)());
        std::fflush(stdout);
        std::_Exit(0);
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
