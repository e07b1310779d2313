#include "solvers/methods/krylov/gmres.h"

#include "solvers/linalg/real_form.h"
#include "solvers/linalg/scratch.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <cmath>

namespace solverscope {

Gmres::Gmres(const Method& method, const Vector& b, Vector start, Side side, int restart, bool isPaired)
    : Iteration(method, b, std::move(start)), m_system(method, side), m_restart(restart), m_isPaired(isPaired)
{
    if (side != Side::Right) {
        requireLinear(method, "GMRES on the left");
    }
    this->restart();
}

void Gmres::restart()
{
    m_origin = solution();
    for (std::vector<Vector>* vectors : {&m_basis, &m_directions}) {
        std::ranges::move(*vectors, std::back_inserter(m_spare));
        vectors->clear();
    }
    m_system.residual(rhs(), m_origin, m_basis.emplace_back(spareVector()));
    const double norm = safeNorm(m_basis[0]);
    m_basis[0] /= norm;
    m_reducedRhs = {norm};

    m_hessenberg.clear();
    m_triangle.clear();
    m_rotations.clear();
    m_spaceIsExhausted = false;
    countFlops(3 * m_origin.size());
}

Vector Gmres::spareVector()
{
    if (m_spare.empty()) {
        return Vector(m_origin.size());
    }
    Vector spare = std::move(m_spare.back());
    m_spare.pop_back();
    return spare;
}

void Gmres::step()
{
    if (m_hessenberg.size() == m_restart || m_spaceIsExhausted) {
        restart();
        m_hasRestarted = true;
    }
    if (m_hessenberg.empty()) {
        requireNonZero(m_reducedRhs[0].real(), "GMRES", "the preconditioned residual");
    }
    m_hessenberg.push_back(arnoldiStep());
    appendToLeastSquares(m_hessenberg.back());
    updateSolution();
}

Complex Gmres::innerProduct(const Vector& v, const Vector& w) const
{
    return m_isPaired ? asComplex(v).dot(asComplex(w)) : v.dot(w);
}

void Gmres::addMultiple(Vector& w, Complex factor, const Vector& v) const
{
    if (m_isPaired) {
        asComplex(w) += factor * asComplex(v);
    } else {
        w += factor.real() * v;
    }
}

Eigen::VectorXcd Gmres::arnoldiStep()
{
    const Index n = m_origin.size();
    Vector w = spareVector();
    Scratch copy(n);
    m_system.apply(m_basis.back(), m_system.hasRight() ? m_directions.emplace_back(spareVector()) : copy, w);

    const Index count = std::ssize(m_basis);
    Eigen::VectorXcd column = Eigen::VectorXcd::Zero(count + 1);
    double left = 0;
    const auto orthogonalise = [&] {
        for (Index j = 0; j < count; ++j) {
            const Complex component = innerProduct(m_basis[j], w);
            addMultiple(w, -component, m_basis[j]);
            column[j] += component;
        }
        column[count] = left = safeNorm(w);
        countFlops(((m_isPaired ? 8 : 4) * count + 2) * n);
    };
    // Modified Gram-Schmidt, repeated when so little is left of w that it is mostly rounding error.
    const double before = safeNorm(w);
    orthogonalise();
    if (before + 1e-3 * left == before) {
        orthogonalise();
    }
    m_spaceIsExhausted = left <= 1e-15 * before;
    if (!m_spaceIsExhausted) {
        w /= left;
    }
    m_basis.push_back(std::move(w));
    countFlops(3 * n);
    return column;
}

void Gmres::appendToLeastSquares(Eigen::VectorXcd column)
{
    const Index k = std::ssize(m_rotations);
    const double size = column.cwiseAbs().maxCoeff();
    for (Index j = 0; j < k; ++j) {
        const auto [c, s] = m_rotations[j];
        const Complex upper = std::conj(c) * column[j] + s * column[j + 1];
        column[j + 1] = c * column[j + 1] - s * column[j];
        column[j] = upper;
    }
    const double diagonal = std::hypot(std::abs(column[k]), column[k + 1].real());
    requireNonZero(diagonal <= 1e-15 * size ? 0 : diagonal, "GMRES",
                   "the new direction's image, as it can for a singular matrix,");
    const Rotation rotation{column[k] / diagonal, column[k + 1].real() / diagonal};
    column[k] = diagonal;
    m_rotations.push_back(rotation);
    m_triangle.emplace_back(column.head(k + 1));
    m_reducedRhs.push_back(-rotation.sine * m_reducedRhs[k]);
    m_reducedRhs[k] *= std::conj(rotation.cosine);
}

void Gmres::updateSolution()
{
    const Index count = std::ssize(m_triangle);
    Eigen::VectorXcd y = Eigen::Map<const Eigen::VectorXcd>(m_reducedRhs.data(), count);
    x() = m_origin;
    for (Index j = count - 1; j >= 0; --j) {
        y[j] /= m_triangle[j][j].real();
        y.head(j) -= y[j] * m_triangle[j].head(j);
        addMultiple(x(), y[j], m_system.hasRight() ? m_directions[j] : m_basis[j]);
    }
    // Unwatched, x would be formed once a restart, which is one term a step.
    countFlops(2 * m_origin.size());
}

std::optional<double> Gmres::preconditionedResidual() const
{
    return !m_system.hasLeft() ? std::nullopt : std::optional(std::abs(m_reducedRhs.back()));
}

DenseMatrix Gmres::projection() const
{
    const Index order = std::min(std::ssize(m_hessenberg), largestProjection);
    Eigen::MatrixXcd h = Eigen::MatrixXcd::Zero(order, order);
    for (Index j = 0; j < order; ++j) {
        const Index rows = std::min(j + 2, order);
        h.col(j).head(rows) = m_hessenberg[j].head(rows);
    }
    return m_isPaired ? denseRealFormOf(h) : DenseMatrix(h.real());
}

std::optional<ResidualForm> Gmres::residualForm() const
{
    if (m_hessenberg.empty() || std::ssize(m_hessenberg) > largestProjection || !method().isLinear()) {
        return std::nullopt;
    }
    return ResidualForm{.below = m_hessenberg.back().tail(1)[0].real(), .hasRestarted = m_hasRestarted};
}

KrylovKind gmresKind()
{
    return {.about = {"gmres",
                      "GMRES",
                      "Minimises the residual over the Krylov space, for any matrix.",
                      {sideParameter(), sweepsParameter(),
                       Parameter::integer("restart", "Restart", 30, {1, 10'000},
                                          "Steps after which the basis is discarded."),
                       Parameter::flag("paired", "Complex scalars", true,
                                       "For a complex system, combines the basis with complex coefficients, "
                                       "as complex GMRES does.")
                           .advanced()}},
            .build =
                [](const Settings& settings, const Method& method, const Vector& b, Vector start) {
                    return std::make_unique<Gmres>(
                        method, b, std::move(start), sideOf(settings), settings.integer("restart"),
                        settings.flag("paired") && usesStructure(settings) && isComplexLinear(method));
                },
            .vectors = [](const Settings& settings) { return 2 * settings.integer("restart") + 4; },
            .petsc =
                [](const Settings& settings) {
                    PetscCounterpart counterpart = petscWithSide(
                        settings, "gmres -ksp_gmres_restart " + toText(settings.value("restart")));
                    counterpart.translated.emplace_back("restart");
                    return counterpart;
                }};
}

} // namespace solverscope
