#pragma once

#include "solvers/linalg/algebra.h"
#include "solvers/linalg/stencil_kernels.h"
#include "solvers/platform/lazy.h"

namespace solverscope {

/// The prolongation P from a coarse level to a fine one and the restriction R back. Immutable and
/// thread-safe. Those between regular grids do without matrices, and form them only for a view or an
/// analysis.
class Intergrid {
public:
    Intergrid() = default;
    Intergrid(const Intergrid&) = delete;
    Intergrid& operator=(const Intergrid&) = delete;
    virtual ~Intergrid() = default;

    /// fine += P coarse
    virtual void prolongOnto(const Vector& coarse, Vector& fine) const = 0;
    /// coarse = R fine, where `coarse` has the right size.
    virtual void restrictTo(const Vector& fine, Vector& coarse) const = 0;
    /// The same for a fine vector that is computed a grid line at a time, and so never passes through memory.
    /// False, with nothing done, where that does not suit.
    [[nodiscard]] virtual bool restrictLines(const LineSource& /*fine*/, Vector& /*coarse*/) const
    {
        return false;
    }
    /// The nonzeros of P.
    [[nodiscard]] virtual Index nonZeros() const = 0;

    [[nodiscard]] const SparsePtr& prolongation() const
    {
        return m_prolongation.get([this] { return formProlongation(); });
    }
    [[nodiscard]] const SparsePtr& restriction() const
    {
        return m_restriction.get([this] { return formRestriction(); });
    }

protected:
    [[nodiscard]] virtual SparsePtr formProlongation() const = 0;
    [[nodiscard]] virtual SparsePtr formRestriction() const { return share(transposed(*prolongation())); }

private:
    Lazy<SparsePtr> m_prolongation;
    Lazy<SparsePtr> m_restriction;
};

using IntergridPtr = std::shared_ptr<const Intergrid>;

/// Without a `restriction`, R = Pᵀ.
[[nodiscard]] IntergridPtr sparseIntergrid(SparsePtr prolongation, SparsePtr restriction = {});

} // namespace solverscope
