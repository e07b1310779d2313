#include "solvers/core/method.h"
#include "solvers/domain/spline_space.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/methods/multilevel/spline_splitting.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <Eigen/Cholesky>
#include <fmt/format.h>

namespace solverscope {
namespace {

DenseMatrix definiteInverseOf(const DenseMatrix& matrix)
{
    return matrix.llt().solve(DenseMatrix::Identity(matrix.rows(), matrix.cols()));
}

/// The solves of one direction. They act on the rows of an array of coefficients.
class SplitDirection {
public:
    SplitDirection(const SplineBasis& basis, double sigma)
        : m_splitting(splittingOf(basis)),
          m_innerMass(
              product(transposed(*m_splitting.inner), product(*m_splitting.mass, *m_splitting.inner))),
          m_outerSolution(
              definiteInverseOf(sigma * onOuter(*m_splitting.mass) + onOuter(*m_splitting.stiffness)) *
              outer().transpose())
    {
    }

    [[nodiscard]] const SplineSplitting& splitting() const { return m_splitting; }
    [[nodiscard]] const DenseMatrix& outer() const { return m_splitting.outer; }
    /// P₁ᵀ X P₁
    [[nodiscard]] DenseMatrix onOuter(const SparseMatrix& x) const
    {
        return outer().transpose() * DenseMatrix(x * outer());
    }

    /// X P₀ M₀⁻¹ P₀ᵀ
    [[nodiscard]] DenseMatrix solveInner(const DenseMatrix& x) const
    {
        const SparseMatrix& inner = *m_splitting.inner;
        DenseMatrix coefficients = x * inner;
        m_innerMass.divide(coefficients);
        countFlops(4 * (inner.nonZeros() - inner.cols()) * x.rows());
        return coefficients * inner.transpose();
    }

    /// X P₁ (σM₁ + K₁)⁻¹ P₁ᵀ
    [[nodiscard]] DenseMatrix solveOuter(const DenseMatrix& x) const
    {
        countFlops(4 * outer().cols() * x.size());
        return DenseMatrix(x * outer()) * m_outerSolution;
    }

private:
    SplineSplitting m_splitting;
    BandCholesky m_innerMass;
    DenseMatrix m_outerSolution;
};

/// The subspace-corrected mass smoother, B = τ Σ (P_a ⊗ P_b) L_ab⁻¹ (P_a ⊗ P_b)ᵀ, with σM₀ in the place of
/// the stiffness matrix of S₀. B is that of the Laplacian on the parameter square, whatever the map and the
/// equation.
class MassSmoother : public Method {
public:
    MassSmoother(const OperatorPtr& a, const SplineSpace& space, double tau, double delta)
        : Method(a), m_tau(tau), m_sigma(space.elements() * (space.elements() / delta)),
          m_xi(space.bases()[0], m_sigma), m_eta(space.bases()[1], m_sigma),
          m_rim(space.unknowns() == space.functions() ? 1 : 0)
    {
        const auto onOuter = [](const SplitDirection& direction, bool ofSlopes) -> SparseMatrix {
            return direction
                .onOuter(*(ofSlopes ? direction.splitting().stiffness : direction.splitting().mass))
                .sparseView();
        };
        m_corners = definiteInverseOf(sum(kronecker(onOuter(m_eta, false), onOuter(m_xi, true)),
                                          kronecker(onOuter(m_eta, true), onOuter(m_xi, false))));
        if (m_rim > 0) {
            factoriseBoundary(space.bases()[0].size(), space.bases()[1].size());
        }
    }

    void apply(const Vector& r, Vector& z) const override
    {
        const Index width = m_xi.outer().rows();
        const Index height = m_eta.outer().rows();
        const DenseMatrix residual = DenseMatrix::Map(r.data(), width + 2 * m_rim, height + 2 * m_rim)
                                         .block(m_rim, m_rim, width, height);
        const DenseMatrix inner = m_eta.solveInner(residual).transpose();
        const DenseMatrix both =
            m_xi.solveInner(inner / (2 * m_sigma) + m_eta.solveOuter(residual).transpose()) +
            m_xi.solveOuter(inner);

        DenseMatrix corners = m_xi.outer().transpose() * DenseMatrix(residual * m_eta.outer());
        corners.reshaped() = Vector(m_corners * corners.reshaped());
        const DenseMatrix fromCorners = DenseMatrix(m_xi.outer() * corners) * m_eta.outer().transpose();
        DenseMatrix::Map(z.data(), width + 2 * m_rim, height + 2 * m_rim).block(m_rim, m_rim, width, height) =
            m_tau * (both.transpose() + fromCorners);
        countFlops((4 * corners.cols() + 5) * residual.size() + 2 * m_corners.size());

        if (m_boundarySolver) {
            Vector onBoundary(std::ssize(m_boundary));
            m_boundarySolver->apply(r(m_boundary), onBoundary);
            z(m_boundary) = m_tau * onBoundary;
        }
    }

    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override
    {
        return m_tau == 1 ? "SCMS" : "SCMS (τ = " + formatNumber(m_tau, 4) + ")";
    }
    [[nodiscard]] Anatomy anatomy() const override
    {
        return {.facts = {{"Step", "x += τ Σ (Pₐ ⊗ P_b) L⁻¹ (Pₐ ⊗ P_b)ᵀ (b − Ax)"},
                          {"σ = 1/(δh²)", formatNumber(m_sigma, 4)}},
                .storedEntries = 2 * (m_xi.outer().size() + m_eta.outer().size()) + m_corners.size()};
    }

private:
    /// Under Nitsche's method each side without its ends, and the four corners together, are solved exactly.
    void factoriseBoundary(int width, int height)
    {
        std::vector<int> groups;
        for (int k = 0; k < width * height; ++k) {
            const int alongXi = k % width == 0 ? 1 : 2 * static_cast<int>(k % width == width - 1);
            const int alongEta = k < width ? 3 : 4 * static_cast<int>(k / width == height - 1);
            if (alongXi + alongEta > 0) {
                m_boundary.push_back(k);
                groups.push_back(alongXi * alongEta > 0 ? 0 : alongXi + alongEta);
            }
        }
        SparseMatrix blocks = submatrix(matrix().sparse(), m_boundary, m_boundary);
        blocks.prune([&](Index i, Index j, double) { return groups[i] == groups[j]; });
        m_boundarySolver = directSolver(std::make_shared<Operator>(share(std::move(blocks))));
    }

    double m_tau;
    double m_sigma;
    SplitDirection m_xi;
    SplitDirection m_eta;
    /// 1 if the functions that do not vanish on the boundary are unknowns too.
    Index m_rim;
    /// L₁₁⁻¹
    DenseMatrix m_corners;
    Ordering m_boundary;
    MethodPtr m_boundarySolver;
};

MethodPtr buildMassSmoother(const Settings& settings, const MethodContext& context)
{
    const auto refuse = [&](const std::string& need) {
        throw InputError(settings.key(), "the mass smoother needs " + need);
    };
    if (!context.preparation.empty()) {
        refuse("the spline matrix as it was assembled; do without " + context.preparation);
    }
    const std::shared_ptr<const SplineSpace>& space = context.matrix->structure().splines;
    if (!space) {
        refuse("splines on every level; choose problem=iga with method=multigrid, or another smoother");
    }
    const auto [least, most] = std::minmax(space->bases()[0].degree, space->bases()[1].degree);
    if (space->geometry().patches.size() > 1) {
        refuse("a single patch; block-ilut treats several");
    }
    if (least < 2 || space->elements() <= most) {
        refuse(least < 2 ? "splines of degree 2 or more; raise problem.degree"
                         : "more elements a direction than the degree; raise problem.refine");
    }
    return std::make_shared<MassSmoother>(context.matrix, *space, settings.number("omega"),
                                          settings.number("delta"));
}

} // namespace

MethodKind massSmootherKind()
{
    return {
        .about =
            {"scms",
             "Mass smoother (SCMS)",
             "Hofreither and Takacs' subspace-corrected mass smoother for splines on one patch, which is "
             "robust in the degree.",
             {Parameter::number(
                  "omega", "Damping τ", 1, {0, 4},
                  "The factor on each correction. A curved patch needs less than 1: the annulus ½."),
              Parameter::number(
                  "delta", "Scale δ", 0.12, {1e-3, 10},
                  "Away from the boundary, the mass matrix over δh² stands in for the stiffness matrix.")}},
        .build = buildMassSmoother};
}

} // namespace solverscope
