#include "solvers/domain/spline_basis.h"

#include "solvers/linalg/sparse_builder.h"

#include <algorithm>

namespace solverscope {
namespace {

/// The recurrence of de Boor and Cox on the knot interval that holds `where`, with the argument
/// `argumentOf(d)` for the step to degree d. With other arguments than the point itself it gives the blossom.
template <class ArgumentOf>
SplineBasis::Values recur(const SplineBasis& basis, double where, const ArgumentOf& argumentOf)
{
    const std::vector<double>& knots = basis.knots;
    const auto span = static_cast<int>(std::upper_bound(knots.begin() + basis.degree + 1,
                                                        knots.begin() + basis.size(), where) -
                                       knots.begin()) -
                      1;
    SplineBasis::Values result{span - basis.degree, {1.0}};
    for (int d = 1; d <= basis.degree; ++d) {
        const double t = argumentOf(d);
        double carried = 0;
        double carriedSlope = 0;
        for (int k = 0; k < d; ++k) {
            const double left = knots[span - d + 1 + k];
            const double right = knots[span + 1 + k];
            const double share = result.values[k] / (right - left);
            result.values[k] = carried + (right - t) * share;
            result.slopes[k] = carriedSlope - d * share;
            carried = (t - left) * share;
            carriedSlope = d * share;
        }
        result.values[d] = carried;
        result.slopes[d] = carriedSlope;
    }
    return result;
}

} // namespace

SplineBasis SplineBasis::uniform(int degree, int elements)
{
    SplineBasis basis{degree, {}};
    for (int k = -degree; k <= elements + degree; ++k) {
        basis.knots.push_back(std::clamp(k, 0, elements) / static_cast<double>(elements));
    }
    return basis;
}

SplineBasis::Values SplineBasis::at(double t) const
{
    return recur(*this, t, [t](int) { return t; });
}

SparseMatrix SplineBasis::embeddingIn(const SplineBasis& finer) const
{
    // The Oslo algorithm: a fine coefficient is the blossom at that function's inner knots.
    SparseBuilder builder(finer.size(), size());
    for (int i = 0; i < finer.size(); ++i) {
        const Values row = recur(*this, finer.knots[i], [&](int d) { return finer.knots[i + d]; });
        for (int k = 0; k <= degree; ++k) {
            if (row.values[k] != 0) {
                builder.append(row.first + k, row.values[k]);
            }
        }
        builder.finishRow();
    }
    return builder.take();
}

} // namespace solverscope
