#pragma once

#include "solvers/experiment/setup.h"

namespace solverscope {

/// Which part of a multilevel method leaves its slowest error behind.
struct Blame {
    enum class Culprit { Nobody, Smoother, CoarseCorrection };

    Culprit culprit = Culprit::Nobody;
    /// The level on which the rate is lost.
    int level = 0;
    /// Of norm 1.
    Vector slowest = {};
    /// What the finest level's smoothing alone leaves of it; empty if that level has none.
    Vector afterSmoothing = {};
    /// What the coarse correction alone leaves of it, solved as exactly as is quick.
    Vector afterCorrection = {};
    /// Entry k is the rate with an exact solve on level k + 1, so the last is the method's own. NaN where
    /// that solve would be too slow.
    std::vector<double> rates = {};
    /// The share of its squared norm that the second level cannot represent.
    double unrepresentedShare = 0;

    /// One or two sentences.
    [[nodiscard]] std::string verdict() const;
};

/// For a set-up with at least two levels. A nonlinear method is judged by its linear variant.
[[nodiscard]] Blame assignBlame(const Setup& setup);

} // namespace solverscope
