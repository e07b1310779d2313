#include "solvers/methods/smoothers/repeated.h"

#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

namespace solverscope {
namespace {

class Repeated : public Method {
public:
    Repeated(MethodPtr method, int sweeps)
        : Method(method->sharedMatrix()), m_method(std::move(method)), m_sweeps(sweeps)
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {
        m_method->apply(r, z);
        sweep(m_sweeps - 1, r, z);
    }

    void step(const Vector& b, Vector& x) const override { sweep(m_sweeps, b, x); }

    [[nodiscard]] bool isLinear() const override { return m_method->isLinear(); }
    [[nodiscard]] bool isSymmetric() const override { return m_method->isSymmetric(); }
    [[nodiscard]] std::string title() const override
    {
        return std::to_string(m_sweeps) + " × " + m_method->title();
    }
    [[nodiscard]] Anatomy anatomy() const override { return m_method->anatomy(); }
    [[nodiscard]] const Method& inner() const override { return m_method->inner(); }

private:
    void sweep(int count, const Vector& b, Vector& x) const
    {
        for (int k = 0; k < count; ++k) {
            checkpoint();
            m_method->step(b, x);
        }
    }

    MethodPtr m_method;
    int m_sweeps;
};

/// x ← ω x_new + (1 − ω) x
class Weighted : public Method {
public:
    Weighted(MethodPtr method, double omega)
        : Method(method->sharedMatrix()), m_method(std::move(method)), m_omega(omega)
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {
        m_method->apply(r, z);
        z *= m_omega;
        countFlops(z.size());
    }

    [[nodiscard]] bool isLinear() const override { return m_method->isLinear(); }
    [[nodiscard]] bool isSymmetric() const override { return m_method->isSymmetric(); }
    [[nodiscard]] std::string title() const override
    {
        return m_method->title() + ", weighted " + formatNumber(m_omega);
    }
    [[nodiscard]] Anatomy anatomy() const override { return m_method->anatomy(); }

private:
    MethodPtr m_method;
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
