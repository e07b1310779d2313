#include "solvers/methods/wrappers/repeated.h"

#include "solvers/core/stages.h"
#include "solvers/methods/wrappers/wrapper.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

namespace solverscope {
namespace {

/// E = E_childᵏ
class Repeated : public Wrapper {
public:
    Repeated(const MethodPtr& method, int sweeps) : Wrapper(method->sharedMatrix(), method), m_sweeps(sweeps)
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {
        child().apply(r, z);
        sweep(m_sweeps - 1, r, z);
    }

    void step(const Vector& b, Vector& x) const override { sweep(m_sweeps, b, x); }

    [[nodiscard]] std::string title() const override
    {
        return std::to_string(m_sweeps) + " × " + child().title();
    }

    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool /*reversed*/) const override
    {
        return repeatedly(child().symbol(stencil, false), m_sweeps);
    }

private:
    void sweep(int count, const Vector& b, Vector& x) const
    {
        for (int k = 0; k < count; ++k) {
            checkpoint();
            child().step(b, x);
        }
    }

    int m_sweeps;
};

/// B = ω B_child, so E = (1 − ω) I + ω E_child. Each stage shows that share of the correction so far.
class Weighted : public Wrapper {
public:
    Weighted(const MethodPtr& method, double omega) : Wrapper(method->sharedMatrix(), method), m_omega(omega)
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {
        const auto weigh = [this](LevelState& state) {
            state.x *= m_omega;
            state.residual *= m_omega;
        };
        const StateTransform transform(weigh);
        child().apply(r, z);
        z *= m_omega;
        countFlops(z.size());
    }

    [[nodiscard]] std::string title() const override
    {
        return child().title() + ", weighted " + formatNumber(m_omega);
    }

    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool /*reversed*/) const override
    {
        Symbol own = child().symbol(stencil, false);
        if (!own) {
            return {};
        }
        return [own = std::move(own), omega = m_omega](const Harmonics& modes) {
            SymbolMatrix matrix = omega * own(modes);
            matrix.diagonal().array() += 1 - omega;
            return matrix;
        };
    }

private:
    double m_omega;
};

} // namespace

MethodPtr repeated(const MethodPtr& method, int sweeps)
{
    return sweeps == 1 ? method : std::make_shared<Repeated>(method, sweeps);
}

MethodPtr asPreconditionerOf(const Settings& outer, const MethodPtr& method)
{
    if (outer.has("omega") && outer.number("omega") != 1) {
        return std::make_shared<Weighted>(method, outer.number("omega"));
    }
    return repeated(method, outer.has("sweeps") ? outer.integer("sweeps") : 1);
}

} // namespace solverscope
