#include "solvers/problems/splines/assembly.h"

#include "solvers/linalg/sparse_builder.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/platform/monitor.h"

#include <Eigen/LU>

namespace solverscope {
namespace {

/// A Gauss point on a side of a patch.
struct BoundaryPoint {
    MappedPoint mapped;
    double weight;
    std::array<SplineBasis::Values, 2> functions;
};

std::vector<BoundaryPoint> pointsOn(const SplineSpace& space, const Edge& edge)
{
    const Patch& patch = space.geometry().patches[edge.patch];
    const int along = directionAlong(edge.side);
    const double fixed = isUpperSide(edge.side) ? 1 : 0;
    const QuadratureLine line(patch, along, space.bases().at(along), space.elements(),
                              space.bases().at(along).degree + 1);
    std::array<SplineBasis::Values, 2> geometry;
    BoundaryPoint point{};
    geometry.at(1 - along) = patch.basisAt(1 - along, fixed);
    point.functions.at(1 - along) = space.bases().at(1 - along).at(fixed);
    std::vector<BoundaryPoint> points;
    for (std::size_t k = 0; k < line.weights.size(); ++k) {
        geometry.at(along) = line.geometry[k];
        point.functions.at(along) = line.functions[k];
        point.mapped = patch.map(geometry[0], geometry[1]);
        point.weight = line.weights[k] * point.mapped.jacobian.col(along).norm();
        if (point.weight > 0) { // A side may be collapsed to a point.
            points.push_back(point);
        }
    }
    return points;
}

/// Adds ∫ μ u w − (∂u) w − (∂w) u to the matrix and ∫ (μ w − ∂w) g to the load.
void addNitscheTerms(const SplineSpace& space, const Edge& edge, const SplineEquation& equation,
                     const Nitsche& nitsche, PatchIntegrals& integrals)
{
    const int width = space.bases()[0].degree + 1;
    const int count = width * (space.bases()[1].degree + 1);
    const int q = std::max(space.bases()[0].degree, space.bases()[1].degree);
    const double penalty = nitsche.factor * (q + 2) * (q + 1) * space.elements();
    Vector values(count);
    Vector fluxes(count);
    for (const auto& [mapped, weight, functions] : pointsOn(space, edge)) {
        const Eigen::Matrix2d inverse = mapped.jacobian.inverse();
        const Eigen::Vector2d normal =
            (isUpperSide(edge.side) ? 1 : -1) * inverse.row(1 - directionAlong(edge.side)).normalized();
        const Eigen::Vector2d flux =
            inverse * (nitsche.usesPlainFlux
                           ? normal
                           : Eigen::Vector2d(equation.integrand.diffusion.transpose() * normal));
        const auto& [xi, eta] = functions;
        for (int a = 0; a < count; ++a) {
            values[a] = xi.values[a % width] * eta.values[a / width];
            fluxes[a] = flux[0] * xi.slopes[a % width] * eta.values[a / width] +
                        flux[1] * xi.values[a % width] * eta.slopes[a / width];
        }
        const double boundaryValue = equation.solution(mapped.position);
        for (int a = 0; a < count; ++a) {
            const int i = xi.first + a % width;
            const int j = eta.first + a / width;
            integrals.load()[i + space.bases()[0].size() * j] +=
                weight * (penalty * values[a] - fluxes[a]) * boundaryValue;
            for (int b = 0; b < count; ++b) {
                integrals.at(i, j, xi.first + b % width, eta.first + b / width) +=
                    weight * ((penalty * values[a] - fluxes[a]) * values[b] - fluxes[b] * values[a]);
            }
        }
    }
}

Vector projectedBoundaryValues(const SplineSpace& space, const SplineEquation& equation)
{
    const int size = space.functions() - space.unknowns();
    Vector load = Vector::Zero(size);
    std::vector<Triplet> mass;
    for (const Edge& edge : space.geometry().boundary) {
        const int along = directionAlong(edge.side);
        const std::vector<int> locals = space.functionsOn(edge.side);
        const auto indexOf = [&](int k) { return space.numberOf(edge.patch, locals[k]) - space.unknowns(); };
        const std::vector<BoundaryPoint> points = pointsOn(space, edge);
        for (const BoundaryPoint& point : points) {
            const SplineBasis::Values& basis = point.functions.at(along);
            for (int a = 0; a <= space.bases().at(along).degree; ++a) {
                load[indexOf(basis.first + a)] +=
                    point.weight * basis.values[a] * equation.solution(point.mapped.position);
                for (int b = 0; b <= space.bases().at(along).degree; ++b) {
                    mass.push_back({indexOf(basis.first + a), indexOf(basis.first + b),
                                    point.weight * basis.values[a] * basis.values[b]});
                }
            }
        }
        // A side that is a point takes the value there.
        for (int k = 0; points.empty() && k < std::ssize(locals); ++k) {
            mass.push_back({indexOf(k), indexOf(k), 1});
            load[indexOf(k)] += equation.solution(
                space.geometry().patches[edge.patch].map(pointOnSide(edge.side, 0)).position);
        }
    }
    Vector values(size);
    directSolver(std::make_shared<Operator>(share(fromTriplets(size, size, mass))))->apply(load, values);
    return values;
}

std::vector<PatchIntegrals> integrateAll(const SplineSpace& test, const SplineSpace& trial,
                                         const Integrand& integrand)
{
    std::vector<PatchIntegrals> patches;
    patches.reserve(test.geometry().patches.size());
    for (int patch = 0; patch < std::ssize(test.geometry().patches); ++patch) {
        patches.emplace_back(test, trial, patch, integrand);
    }
    return patches;
}

/// Calls `use(trial function, value)` for the entries of a test function's row, patch by patch.
template <class Use>
void forEachInRow(const std::vector<PatchIntegrals>& patches, const SplineSpace& test,
                  const SplineSpace& trial, int function, const Use& use)
{
    for (const SplineSpace::Piece& piece : test.piecesOf(function)) {
        patches[piece.patch].forEachInRow(
            piece.local, [&](int local, double value) { use(trial.numberOf(piece.patch, local), value); });
    }
}

Index entriesBetween(const SplineSpace& test, const SplineSpace& trial)
{
    const auto width = [&](int d) { return test.bases().at(d).degree + trial.bases().at(d).degree + 1; };
    return Index{test.unknowns()} * width(0) * width(1);
}

} // namespace

SplineSystem assembleSplines(const SplineSpace& space, const SplineEquation& equation,
                             const std::optional<Nitsche>& nitsche)
{
    std::vector<PatchIntegrals> patches = integrateAll(space, space, equation.integrand);
    for (const Edge& edge : nitsche ? space.geometry().boundary : std::vector<Edge>()) {
        addNitscheTerms(space, edge, equation, nitsche.value(), patches[edge.patch]);
    }
    const int n = space.unknowns();
    SplineSystem system{nullptr, Vector::Zero(n),
                        nitsche ? Vector() : projectedBoundaryValues(space, equation)};
    SparseBuilder matrix(n, n, entriesBetween(space, space));
    WorkRow row(n);
    for (int i = 0; i < n; ++i) {
        for (const SplineSpace::Piece& piece : space.piecesOf(i)) {
            system.rhs[i] += patches[piece.patch].load()[piece.local];
        }
        forEachInRow(patches, space, space, i, [&](int j, double value) {
            if (j < n) {
                row.add(j, value);
            } else {
                system.rhs[i] -= value * system.boundaryValues[j - n];
            }
        });
        matrix.finishRow(row);
    }
    system.matrix = share(matrix.take());
    return system;
}

DegreeTransfer lumpedProjection(const SplineSpace& high, const SplineSpace& low)
{
    // The functions of each space sum to 1, so the lumped masses are the row and column sums of M.
    const std::vector<PatchIntegrals> patches = integrateAll(high, low, {.reaction = 1});
    Vector highMasses = Vector::Zero(high.functions());
    Vector lowMasses = Vector::Zero(low.functions());
    SparseBuilder builder(high.unknowns(), low.unknowns(), entriesBetween(high, low));
    WorkRow row(low.unknowns());
    for (int i = 0; i < high.functions(); ++i) {
        forEachInRow(patches, high, low, i, [&](int j, double value) {
            highMasses[i] += value;
            lowMasses[j] += value;
            if (i < high.unknowns() && j < low.unknowns()) {
                row.add(j, value);
            }
        });
        if (i < high.unknowns()) {
            builder.finishRow(row);
        }
    }
    const SparseMatrix mixed = builder.take();
    return {share(product(diagonalMatrix(highMasses.head(high.unknowns()).cwiseInverse()), mixed)),
            share(product(diagonalMatrix(lowMasses.head(low.unknowns()).cwiseInverse()), transposed(mixed)))};
}

SparseMatrix embedding(const SplineSpace& fine, const SplineSpace& coarse)
{
    const SparseMatrix onPatch = kronecker(coarse.bases()[1].embeddingIn(fine.bases()[1]),
                                           coarse.bases()[0].embeddingIn(fine.bases()[0]));
    SparseBuilder builder(fine.unknowns(), coarse.unknowns());
    WorkRow row(coarse.unknowns());
    for (int i = 0; i < fine.unknowns(); ++i) {
        const auto [patch, local] = fine.piecesOf(i).front();
        const SparseRow weights = rowOf(onPatch, local);
        for (std::size_t k = 0; k < weights.size(); ++k) {
            if (const int j = coarse.numberOf(patch, weights.columns[k]); j < coarse.unknowns()) {
                row.add(j, weights.values[k]);
            }
        }
        builder.finishRow(row);
    }
    return builder.take();
}

double l2Distance(const SplineSpace& space, const Vector& coefficients,
                  const std::function<double(const Eigen::Vector2d&)>& exact)
{
    const auto& [xiBasis, etaBasis] = space.bases();
    double squares = 0;
    Vector onLine(xiBasis.size());
    for (int index = 0; index < std::ssize(space.geometry().patches); ++index) {
        const Patch& patch = space.geometry().patches[index];
        const QuadratureLine xi(patch, 0, xiBasis, space.elements(), xiBasis.degree + 3);
        const QuadratureLine eta(patch, 1, etaBasis, space.elements(), etaBasis.degree + 3);
        for (std::size_t line = 0; line < eta.weights.size(); ++line) {
            checkpoint();
            onLine.setZero();
            for (int k = 0; k < xiBasis.size() * (etaBasis.degree + 1); ++k) {
                onLine[k % xiBasis.size()] +=
                    eta.functions[line].values[k / xiBasis.size()] *
                    coefficients[space.numberOf(index, xiBasis.size() * eta.functions[line].first + k)];
            }
            for (std::size_t point = 0; point < xi.weights.size(); ++point) {
                const SplineBasis::Values& basis = xi.functions[point];
                const double value = onLine.segment(basis.first, xiBasis.degree + 1)
                                         .dot(Vector::Map(basis.values.data(), xiBasis.degree + 1));
                const MappedPoint mapped = patch.map(xi.geometry[point], eta.geometry[line]);
                squares += xi.weights[point] * eta.weights[line] * std::abs(mapped.jacobian.determinant()) *
                           std::pow(value - exact(mapped.position), 2);
            }
        }
    }
    return std::sqrt(squares);
}

} // namespace solverscope
