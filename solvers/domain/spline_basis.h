#pragma once

#include "solvers/linalg/algebra.h"

#include <array>

namespace solverscope {

inline constexpr int highestSplineDegree = 12;

/// The B-splines of one degree on an open knot vector over [0, 1].
struct SplineBasis {
    /// The degree + 1 functions that are not zero at a point, from the function `first` on.
    struct Values {
        int first = 0;
        std::array<double, highestSplineDegree + 1> values = {};
        std::array<double, highestSplineDegree + 1> slopes = {};
    };

    int degree = 1;
    std::vector<double> knots = {0, 0, 1, 1};

    /// A basis with evenly spaced, simple inner knots.
    [[nodiscard]] static SplineBasis uniform(int degree, int elements);

    [[nodiscard]] int size() const { return static_cast<int>(knots.size()) - degree - 1; }
    [[nodiscard]] Values at(double t) const;
    /// Expresses the functions of this basis in `finer`, which has the same degree and more knots.
    [[nodiscard]] SparseMatrix embeddingIn(const SplineBasis& finer) const;
};

} // namespace solverscope
