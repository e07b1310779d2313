#include "solvers/linalg/intergrid.h"

namespace solverscope {
namespace {

class SparseIntergrid : public Intergrid {
public:
    SparseIntergrid(SparsePtr p, SparsePtr r)
        : m_p(std::move(p)), m_r(r ? std::move(r) : share(transposed(*m_p)))
    {
    }

    void prolongOnto(const Vector& coarse, Vector& fine) const override { multiplyAdd(*m_p, coarse, fine); }
    void restrictTo(const Vector& fine, Vector& coarse) const override { multiply(*m_r, fine, coarse); }
    [[nodiscard]] Index nonZeros() const override { return m_p->nonZeros(); }

protected:
    [[nodiscard]] SparsePtr formProlongation() const override { return m_p; }
    [[nodiscard]] SparsePtr formRestriction() const override { return m_r; }

private:
    SparsePtr m_p;
    SparsePtr m_r;
};

} // namespace

IntergridPtr sparseIntergrid(SparsePtr prolongation, SparsePtr restriction)
{
    return std::make_shared<SparseIntergrid>(std::move(prolongation), std::move(restriction));
}

} // namespace solverscope
