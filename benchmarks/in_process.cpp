// The comparisons whose peer is a header or a loop. Prints "NAME OURS PEER", in seconds, for each.
#include "solvers/core/stopwatch.h"
#include "solvers/experiment/run.h"

#include <Eigen/IterativeLinearSolvers>
#include <fmt/format.h>

#include <algorithm>

using namespace solverscope;

namespace {

double medianSeconds(int repeats, const std::function<void()>& work)
{
    std::vector<double> seconds;
    for (int k = 0; k < repeats; ++k) {
        const Stopwatch stopwatch;
        work();
        seconds.push_back(stopwatch.seconds());
    }
    std::ranges::sort(seconds);
    return seconds[seconds.size() / 2];
}

/// The peer is the time that the triad a = b + 3 c takes for the least bytes that the kernel must move.
void compareWithBandwidth()
{
    const SetupPtr jacobi = setUp(Experiment("problem.n=3071 method=jacobi"));
    const SetupPtr redBlack = setUp(jacobi->experiment.with("method=red-black"), jacobi.get());
    const Operator& a = jacobi->matrix();
    const Vector& b = jacobi->problem->rhs;
    Vector x = Vector::Ones(a.size());
    Vector y = x;
    // Each kernel reads two vectors and writes one, as the triad does.
    const double triad = medianSeconds(9, [&] { y = b + 3 * x; });
    fmt::print("residual {} {}\n", medianSeconds(9, [&] { a.residual(b, x, y); }), triad);
    fmt::print("jacobi {} {}\n", medianSeconds(9, [&] { jacobi->method->step(b, x); }), triad);
    fmt::print("red-black {} {}\n", medianSeconds(9, [&] { redBlack->method->step(b, x); }), triad);
    const auto bytes = static_cast<double>(12 * a.nonZeros() + 20 * a.size());
    fmt::print("sparse-product {} {}\n", medianSeconds(9, [&] { multiply(a.sparse(), x, y); }),
               triad * bytes / static_cast<double>(24 * a.size()));
}

/// Both order by minimum degree, factorise by the same rule and apply the factors 20 times.
void compareWithEigen()
{
    const Experiment experiment("problem=iga problem.degree=3 problem.refine=7 method=ilut method.fill=1 "
                                "method.tolerance=1e-12 method.ordering=amd");
    const SetupPtr assembled = setUp(experiment.with("method=none"));
    const Vector& b = assembled->problem->rhs;
    Vector x = b;
    const double ours = medianSeconds(3, [&] {
        const SetupPtr setup = setUp(experiment, assembled.get());
        for (int k = 0; k < 20; ++k) {
            setup->method->apply(b, x);
        }
    });
    const double peer = medianSeconds(3, [&] {
        const Eigen::IncompleteLUT<double> factors(assembled->matrix().sparse(), 1e-12, 1);
        for (int k = 0; k < 20; ++k) {
            x = factors.solve(b);
        }
    });
    fmt::print("ilut {} {}\n", ours, peer);
}

} // namespace

int main()
{
    try {
        compareWithBandwidth();
        compareWithEigen();
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
    return 0;
}
