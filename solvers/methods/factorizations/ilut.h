#pragma once

#include "solvers/core/settings.h"
#include "solvers/methods/factorizations/factors.h"

namespace solverscope {

/// What threshold ILU drops. With ‖a‖ the Euclidean norm of the row of A, every rule drops upper entries
/// of at most τ‖a‖. They differ in the lower entries and in how many entries a row may keep.
struct DropRule {
    enum class Variant {
        /// Eigen's `IncompleteLUT`: multipliers up to τ go; the two triangles share the budget.
        Eigen,
        /// Saad, "ILUT: a dual threshold incomplete LU factorization" (1994): multipliers up to τ‖a‖ go;
        /// each triangle has the whole budget.
        Saad,
        /// Lower entries up to τ‖a‖ go before they are divided by the pivot; there is no budget.
        Threshold,
    };

    Variant variant = Variant::Eigen;
    double tolerance = 1e-12;
    /// The budget of a row, as a multiple of the mean number of entries in a row of A.
    double fill = 1;

    [[nodiscard]] static std::vector<Parameter> parameters();
    [[nodiscard]] static DropRule from(const Settings& settings);
    /// "fill 2, τ = 0.001"
    [[nodiscard]] std::string describe() const;
};

[[nodiscard]] Factors factorByThreshold(const OrderedMatrix& a, const DropRule& rule);

} // namespace solverscope
