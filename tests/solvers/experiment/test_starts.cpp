#include "tests/support/checks.h"

#include "solvers/experiment/catalogue.h"

#include <fmt/format.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// The distance of the start from the discrete solution, over that solution's from `exact`.
double startOverDiscretisationError(const std::string& words,
                                    const std::function<double(const Point&)>& exact)
{
    const Run solved = runFrom(words + " stop.tolerance=1e-12");
    const Run started(setUpFrom(words + " start=full-multigrid"));
    return (started.solution() - solved.solution()).norm() /
           (solved.solution() - sample(*solved.setup()->matrix().grid(), exact)).norm();
}

} // namespace

class StartsTest : public QObject {
    Q_OBJECT

private slots:
    void aRandomStartIsNeverTheSolution()
    {
        for (const ProblemKind& problem : allProblems()) {
            const Experiment plain("problem=" + problem.about.name + " method=none start=random");
            const Field* source = plain.find("problem.source");
            if (source == nullptr || std::ranges::count(source->parameter.choices, "random") == 0) {
                continue;
            }
            for (const int seed : {1, 2, 3, 7}) {
                const Run run(setUp(plain.with(fmt::format("problem.source=random seed={}", seed))));
                QVERIFY2(run.history().steps[0].error > 0.1 * run.solution().norm(),
                         problem.about.name.c_str());
            }
        }
    }

    void fullMultigridReachesTheDiscretisationErrorIn3d()
    {
        // For a product of sines the seven-point scheme has the relative error π²h²/12.
        for (const int n : {15, 31, 63}) {
            const Run run(setUpFrom(
                fmt::format("problem.dim=3 problem.source=sine start=full-multigrid problem.n={}", n)));
            const double ratio = run.history().steps[0].error /
                                 run.setup()->problem->solution.value().norm() /
                                 (std::pow(M_PI / (n + 1), 2) / 12);
            QVERIFY2(ratio < 1, fmt::format("n = {}: {}", n, ratio).c_str());
        }
    }

    void fullMultigridReachesItForAnyBoundaryValues()
    {
        std::mt19937 generator(7);
        std::uniform_real_distribution<double> uniform(1, 3);
        for (const int n : {31, 63, 100, 127, 255}) {
            const double k = uniform(generator);
            const double offset = 10 * uniform(generator);
            std::string words = fmt::format("problem=custom problem.source=0 problem.n={}", n);
            for (const char* side : {"left", "right", "bottom", "top"}) {
                words += fmt::format(" problem.{0}-value={2}+exp({1}*x)*sin({1}*y)", side, k, offset);
            }
            const auto exact = [&](const Point& p) {
                return offset + std::exp(k * p[0]) * std::sin(k * p[1]);
            };
            const double ratio = startOverDiscretisationError(words, exact);
            QVERIFY2(ratio < 1, fmt::format("{}: {}", words, ratio).c_str());
            const double blended = startOverDiscretisationError(words + " method=amg", exact);
            QVERIFY2(blended < 1, fmt::format("{} with AMG: {}", words, blended).c_str());
        }
    }
};

QTEST_MAIN(StartsTest)
#include "test_starts.moc"
