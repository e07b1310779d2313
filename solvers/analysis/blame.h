#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// Which part of a multilevel method leaves its slowest error behind.
struct Blame {
    enum class Culprit { Nobody, Smoother, CoarseCorrection, Wrappers };

    /// A cycle with a smaller convergence factor has nothing to answer for.
    static constexpr double healthyRate = 0.5;

    Culprit culprit = Culprit::Nobody;
    /// The level on which the rate is lost.
    int level = 0;
    /// The slowest error, scaled to norm 1.
    Vector slowest = {};
    /// What the finest level's smoothing alone leaves of it; empty if that level has none.
    Vector afterSmoothing = {};
    /// What the coarse correction alone leaves of it, solved as exactly as is quick.
    Vector afterCorrection = {};
    /// What the cycle's own coarse correction leaves of it; empty if that is the exact one.
    Vector afterOwnCorrection = {};
    /// Entry k is the rate with an exact solve on level k + 1, so the last is the method's own. NaN where
    /// that solve would be too slow.
    std::vector<double> rates = {};
    /// The share of its squared norm that the second level cannot represent.
    double unrepresentedShare = 0;

    /// Whether it varies so little between any two neighbours, however weakly coupled, that no smoother could
    /// see it.
    bool isSmooth = false;
    /// Whether that holds only once its signs are changed to those that the couplings ask for.
    bool alternates = false;

    /// The settings that wrap the cycle, such as a weight or a shift, and the rate without them.
    std::string wrappers = {};
    double rateUnwrapped = 0;

    /// "about 0.998". The rates come from a short power iteration, which gives one digit of their distance
    /// from 1.
    [[nodiscard]] static std::string describeRate(double rate);
    /// A sentence that names the culprit.
    [[nodiscard]] std::string verdict() const;
};

/// One change to a linear multilevel method. All else, such as the symmetry that CG asks for, stays as it is.
struct MethodVariant {
    /// The level at which it ends with an exact solve.
    std::optional<int> exactLevel = {};
    bool omitsSmoothing = false;
    bool omitsWrappers = false;
};

/// `build` gives the variants of a method that has at least two levels. `wrappers` names the settings that
/// `omitsWrappers` takes back, and is empty if there are none.
[[nodiscard]] Blame assignBlame(const std::function<MethodPtr(const MethodVariant&)>& build,
                                const std::string& wrappers);

} // namespace solverscope
