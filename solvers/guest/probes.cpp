#include "solvers/guest/probes.h"

#include <cmath>

namespace solverscope {

VectorMap mapOf(const Method& method, bool isReversed)
{
    return [&method, isReversed](const Vector& r) {
        Vector z = Vector::Zero(r.size());
        isReversed ? method.reverseStep(r, z) : method.apply(r, z);
        return z;
    };
}

double nonlinearityOf(const VectorMap& b, Index size)
{
    const Vector u = randomVector(size, 70'001);
    const Vector v = randomVector(size, 1'234'577);
    const Vector ofU = b(u);
    const Vector ofV = b(v);
    const double defect = safeNorm(b(u + 2 * v) - ofU - 2 * ofV);
    return defect == 0 ? 0 : defect / (safeNorm(ofU) + 2 * safeNorm(ofV));
}

double changeOnRepeating(const VectorMap& b, Index size)
{
    const Vector r = randomVector(size, 3);
    const Vector first = b(r);
    return safeNorm(b(r) - first) / safeNorm(first);
}

double distanceFromTranspose(const VectorMap& b, const VectorMap& c, Index size)
{
    const Vector u = randomVector(size, 20'011);
    const Vector v = randomVector(size, 1'952'443);
    const Vector ofV = b(v);
    const Vector ofU = c(u);
    const double defect = std::abs(u.dot(ofV) - v.dot(ofU));
    return defect == 0 ? 0 : defect / std::max(safeNorm(ofU), safeNorm(ofV));
}

double distanceFromTranspose(const SparseMatrix& p, const SparseMatrix& r)
{
    const SparseMatrix pt = transposed(p);
    const double factor = r.cwiseProduct(pt).sum() / pt.squaredNorm();
    return sum(r, pt, -factor).norm() / r.norm();
}

} // namespace solverscope
