#pragma once

#include "solvers/experiment/experiment.h"
#include "solvers/io/table.h"

#include <functional>

namespace solverscope {

/// Evenly spaced values of one numerical setting.
struct SweepAxis {
    std::string key;
    double from = 0;
    double to = 1;
    int count = 21;
    bool isLogarithmic = false;

    /// From KEY=FROM:TO[:COUNT][:log]. Throws an `InputError` that names the key.
    [[nodiscard]] static SweepAxis parse(const Assignment& word, const Experiment& experiment);
    /// A range that suits the setting, around its present value.
    [[nodiscard]] static SweepAxis usualFor(const Field& field);

    /// At a position from 0 to count − 1, which need not be whole.
    [[nodiscard]] double at(double position) const;
    [[nodiscard]] std::string rangeText() const;
};

struct Sweep {
    Experiment experiment;
    /// One for a curve, two for a map.
    std::vector<SweepAxis> axes;
    /// One of `sweepMeasures()`, or a formula as in a study. Less is better.
    std::string measure = "radius";

    /// The experiment at the given values of the axes; those of a whole-numbered setting are rounded.
    [[nodiscard]] Experiment experimentAt(const std::vector<double>& values) const;
    /// The first axis runs fastest.
    [[nodiscard]] std::vector<double> valuesAt(std::size_t index) const;
    [[nodiscard]] std::string measureTitle() const;
    /// Whether it measures what a step leaves, so that all values above 1 mean the same.
    [[nodiscard]] bool measuresFactor() const;
};

[[nodiscard]] std::vector<std::string> sweepMeasures();

struct SweepResult {
    struct Point {
        std::vector<double> at;
        double value;
        bool isEstimate = false;
        /// Whether the search has met estimates on its way, which may hide a better point.
        bool isRough = false;
    };

    /// Empty while pending, and NaN where there is no value.
    std::vector<std::optional<double>> values = {};
    /// On a finished curve it lies between the samples, where golden-section search found the least value.
    std::optional<Point> best = {};
    /// Why points have no value: the first few reasons.
    std::string obstacle = {};
    /// For each of `values`, whether it is only an estimate.
    std::vector<bool> isEstimate = {};
    /// Why the first such value is one; empty if none is.
    std::string estimateReason = {};
    /// For each of `values` that is missing, why.
    std::vector<std::string> obstacles = {};
};

/// Goes from coarse to fine, so that `onProgress` soon sees the whole picture.
/// Throws an `InputError` if the sweep is malformed.
[[nodiscard]] SweepResult runSweep(const Sweep& sweep,
                                   const std::function<void(const SweepResult&)>& onProgress = {});

[[nodiscard]] Table tableOf(const Sweep& sweep, const SweepResult& result);

} // namespace solverscope
