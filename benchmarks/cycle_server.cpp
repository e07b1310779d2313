// Lends the iteration matrix of an experiment to another program: for each vector on standard input, as raw
// doubles, it writes E times that. First it prints the size, our spectral radius and the applications of E
// that it took.
#include "solvers/experiment/setup.h"

#include <fmt/format.h>

using namespace solverscope;

namespace {

class Counted : public Relaxation {
public:
    explicit Counted(MethodPtr method) : Relaxation(method->sharedMatrix()), m_method(std::move(method)) {}

    void step(const Vector& b, Vector& x) const override
    {
        ++m_steps;
        m_method->step(b, x);
    }

    [[nodiscard]] bool isSymmetric() const override { return m_method->isSymmetric(); }
    [[nodiscard]] std::string title() const override { return m_method->title(); }
    [[nodiscard]] int steps() const { return m_steps; }

private:
    MethodPtr m_method;
    mutable int m_steps = 0;
};

void serve(const std::string& words)
{
    const Counted method(setUp(Experiment(words))->method);
    const auto size = static_cast<std::size_t>(method.matrix().size());
    bool isReported = false;
    const auto report = [&](const Eigenvalues& found) {
        if ((found.hasOutermost() || found.isFinished) && !std::exchange(isReported, true)) {
            fmt::print("{} {} {}\n", size, found.hasOutermost() ? found.radius : NAN, method.steps());
        }
    };
    report(eigenvaluesOf(method, report));

    const Vector zero = Vector::Zero(method.matrix().size());
    Vector x = randomVector(zero.size(), 1); // Our own start vector, which is sent first.
    while (std::fwrite(x.data(), sizeof(double), size, stdout) == size && std::fflush(stdout) == 0 &&
           std::fread(x.data(), sizeof(double), size, stdin) == size) {
        method.step(zero, x);
    }
}

} // namespace

int main(int argc, char** argv)
{
    try {
        serve(argc > 1 ? argv[1] : "");
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
    return 0;
}
