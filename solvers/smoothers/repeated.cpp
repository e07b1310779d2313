#include "solvers/smoothers/repeated.h"

#include "solvers/core/monitor.h"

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

} // namespace

MethodPtr repeated(const MethodPtr& method, int sweeps)
{
    return sweeps == 1 ? method : std::make_shared<Repeated>(method, sweeps);
}

} // namespace solverscope
