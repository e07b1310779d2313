#include "solvers/krylov/iteration.h"

#include "solvers/core/scratch.h"

#include <fmt/format.h>

namespace solverscope {

void Iteration::startingResidual(Side side, Vector& r) const
{
    r.resize(m_x.size());
    if (side != Side::Left) {
        matrix().residual(rhs(), m_x, r);
        return;
    }
    Scratch plain(m_x.size());
    matrix().residual(rhs(), m_x, plain);
    m_method->apply(plain, r);
}

Parameter sideParameter()
{
    return Parameter::choice(
               "side", "Side", {"right", "left"},
               "On the right the iteration works with the true residual r, on the left with B r.")
        .carried();
}

Parameter sweepsParameter()
{
    return Parameter::integer("sweeps", "Sweeps σ", 1, {1, 100},
                              "Steps of the method, from zero, that make one application of B.")
        .carried();
}

Side sideOf(const Settings& settings)
{
    return settings.text("side") == "left" ? Side::Left : Side::Right;
}

void requireLinear(const Method& method, const std::string& name)
{
    if (!method.isLinear()) {
        throw InputError("krylov", fmt::format("{} needs a linear preconditioner, and {} is not; "
                                               "use a flexible method, such as gmres on the right",
                                               name, method.title()));
    }
}

void requireNonZero(double value, const char* name, const char* quantity)
{
    if (value == 0) {
        throw Breakdown(
            {"krylov-breakdown",
             fmt::format("{} breaks down: {} vanishes. Try another start, preconditioner or Krylov method.",
                         name, quantity)});
    }
}

} // namespace solverscope
