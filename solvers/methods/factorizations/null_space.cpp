#include "solvers/methods/factorizations/null_space.h"

#include "solvers/linalg/scaling.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/platform/errors.h"

namespace solverscope {

std::vector<Vector> nullSpaceOf(const Operator& a)
{
    std::vector<Vector> basis;
    if (a.isSingular()) {
        basis.emplace_back(Vector::Ones(a.size()).normalized());
    }
    if (a.nonZeros() > 1'000'000) {
        return basis;
    }
    // Equilibrated, so that a badly scaled matrix does not pass for a singular one.
    const Scales scales = equilibrationOf(a.sparse());
    const SparseMatrix scaled = scales.appliedTo(a.sparse());
    MethodPtr inverse;
    try {
        inverse = directSolver(std::make_shared<Operator>(
            share(sum(scaled, diagonalMatrix(Vector::Constant(a.size(), 1e-11)))), std::nullopt, false));
    } catch (const Breakdown&) {
        return basis;
    }
    for (std::uint32_t seed = 7919; basis.size() < 20; seed *= 3) {
        Vector v = randomVector(a.size(), seed);
        for (int k = 0; k < 4; ++k) {
            inverse->apply(Vector(v), v);
            v.normalize();
        }
        if (!v.allFinite() || (scaled * v).norm() > 1e-13) {
            break;
        }
        v = v.cwiseProduct(scales.columns).normalized();
        for (const Vector& known : basis) {
            v -= known.dot(v) * known;
        }
        if (v.norm() < 1e-6) {
            break;
        }
        basis.emplace_back(v.normalized());
    }
    return basis;
}

Vector consistentPart(const Operator& a, const Vector& b)
{
    Vector part = b;
    for (const Vector& w : nullSpaceOf(Operator(share(transposed(a.sparse()))))) {
        part -= w.dot(part) * w;
    }
    return part;
}

Parameter consistencyParameter()
{
    return Parameter::flag("consistent", "Make consistent", false,
                           "For a singular matrix, removes the part of b that no solution can match.")
        .advanced();
}

} // namespace solverscope
