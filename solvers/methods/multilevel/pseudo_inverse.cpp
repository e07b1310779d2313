#include "solvers/methods/multilevel/pseudo_inverse.h"

#include "solvers/core/breakdown.h"
#include "solvers/linalg/lapack.h"
#include "solvers/platform/monitor.h"

namespace solverscope {
namespace {

class PseudoInverse : public Method {
public:
    PseudoInverse(const OperatorPtr& a, const Vector& sizes) : Method(a)
    {
        const auto n = static_cast<int>(a->size());
        const Vector scales = sizes.cwiseSqrt().cwiseInverse();
        DenseMatrix scaled = scales.asDiagonal() * DenseMatrix(a->sparse()) * scales.asDiagonal();
        DenseMatrix u(n, n);
        DenseMatrix vt(n, n);
        Vector values(n);
        prepareLapack();
        if (!scaled.allFinite() || LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'A', n, n, scaled.data(), n,
                                                  values.data(), u.data(), n, vt.data(), n) != 0) {
            throw Breakdown(
                {"not-finite",
                 "The coarsest matrix of the algebraic hierarchy is not finite. Try ILUT with GMRES."});
        }
        const Vector inverted = (values.array() > cancellation).select(values.cwiseInverse(), 0);
        m_inverse = DenseMatrix(scales.asDiagonal() * vt.transpose() * inverted.asDiagonal()) *
                    DenseMatrix(u.transpose() * scales.asDiagonal());
        countFlops(Index{22} * n * n * n);
    }

    void apply(const Vector& r, Vector& z) const override
    {
        z.noalias() = m_inverse * r;
        countFlops(2 * m_inverse.size());
    }

    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override { return "pseudo-inverse"; }

private:
    DenseMatrix m_inverse;
};

} // namespace

MethodPtr pseudoInverse(const OperatorPtr& a, const Vector& sizes)
{
    return std::make_shared<PseudoInverse>(a, sizes);
}

} // namespace solverscope
