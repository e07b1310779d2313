#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// A method that is made from another. By default it is what its child is; a wrapper overrides what it
/// changes, and transforms the symbol, the anatomy and, with a `StateTransform`, the stages to match its
/// step.
class Wrapper : public Method {
public:
    Wrapper(OperatorPtr matrix, MethodPtr child) : Method(std::move(matrix)), m_child(std::move(child)) {}

    [[nodiscard]] bool isLinear() const override { return m_child->isLinear(); }
    [[nodiscard]] bool isSymmetric() const override { return m_child->isSymmetric(); }
    [[nodiscard]] Anatomy anatomy() const override { return m_child->anatomy(); }
    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool reversed) const override = 0;
    [[nodiscard]] std::optional<Vector> fullMultigrid(const Vector& b,
                                                      const Domain::Function& boundaryValues) const override
    {
        return m_child->fullMultigrid(b, boundaryValues);
    }

protected:
    [[nodiscard]] const Method& child() const { return *m_child; }

private:
    MethodPtr m_child;
};

} // namespace solverscope
