// The comparisons whose peer is a header or a loop. Prints "NAME OURS PEER", in seconds, for each.
#include "benchmarks/timing.h"
#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/experiment/run.h"

#include <Eigen/IterativeLinearSolvers>
#include <fmt/format.h>

using namespace solverscope;

namespace {

void report(const char* name, int repeats, const std::function<void()>& ours,
            const std::function<void()>& peer, double peerFactor = 1)
{
    const auto [own, other] =
        inTurn(repeats, [&] { return secondsOf(ours); }, [&] { return secondsOf(peer); });
    fmt::print("{} {} {}\n", name, own, peerFactor * other);
}

/// The peer is the time that the triad a = b + 3 c takes for the least bytes that the kernel must move.
void compareWithBandwidth()
{
    const SetupPtr jacobi = setUp(Experiment("problem.n=4095 method=jacobi"));
    const SetupPtr redBlack = setUp(jacobi->experiment.with("method=red-black"), jacobi.get());
    const Operator& a = jacobi->matrix();
    const Vector& b = jacobi->problem->rhs;
    Vector x = Vector::Ones(a.size());
    Vector y = x;
    // Each kernel reads two vectors and writes one, as the triad does.
    const auto triad = [&] { y = b + 3 * x; };
    constexpr int repeats = 15;
    report("residual", repeats, [&] { a.residual(b, x, y); }, triad);
    report("jacobi", repeats, [&] { jacobi->method->step(b, x); }, triad);
    report("red-black", repeats, [&] { redBlack->method->step(b, x); }, triad);
    const auto bytes = static_cast<double>(12 * a.nonZeros() + 20 * a.size());
    report(
        "sparse-product", repeats, [&] { multiply(a.sparse(), x, y); }, triad,
        bytes / static_cast<double>(24 * a.size()));
}

/// Both order by minimum degree, factorise by the same rule and apply the factors 20 times.
void compareWithEigen()
{
    const Experiment experiment("problem=iga problem.degree=3 problem.refine=7 method=ilut method.fill=1 "
                                "method.tolerance=1e-12 method.ordering=amd");
    const SetupPtr assembled = setUp(experiment.with("method=none"));
    const Vector& b = assembled->problem->rhs;
    Vector x = b;
    constexpr int solves = 20;
    const auto ours = [&] {
        const SetupPtr setup = setUp(experiment, assembled.get());
        for (int k = 0; k < solves; ++k) {
            setup->method->apply(b, x);
        }
    };
    report("ilut", 5, ours, [&] {
        const Eigen::IncompleteLUT<double> factors(assembled->matrix().sparse(), 1e-12, 1);
        for (int k = 0; k < solves; ++k) {
            x = factors.solve(b);
        }
    });
}

/// Both begin with the method, so the peer forms the iteration matrix too.
void compareWithGeneralEigenvalues()
{
    const SetupPtr setup = setUp(Experiment("problem.n=31 method=symmetric-gauss-seidel"));
    report(
        "self-adjoint", 5, [&] { std::ignore = eigenvaluesOf(*setup->method); },
        [&] { std::ignore = eigenvaluesOf(iterationMatrix(*setup->method)); });
}

/// Here "ours" is the triad on two threads, and the peer that on one.
void compareThreads()
{
    const Vector b = Vector::Ones(Index{4095} * 4095);
    const Vector x = Vector::Ones(b.size());
    Vector y = b;
    const auto triadOn = [&](int threads) {
        useThreads(threads);
        parallelPieces(y.size(), y.size(), [&](Index first, Index end) {
            const auto piece = Eigen::seqN(first, end - first);
            y(piece) = b(piece) + 3 * x(piece);
        });
    };
    report("threads", 15, [&] { triadOn(2); }, [&] { triadOn(1); });
}

} // namespace

int main()
{
    try {
        compareWithBandwidth();
        compareWithEigen();
        compareWithGeneralEigenvalues();
        compareThreads();
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
    return 0;
}
