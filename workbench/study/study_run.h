#pragma once

#include "workbench/study/study.h"

#include <functional>
#include <limits>

namespace solverscope {

struct CellResult {
    enum class State { Pending, Skipped, Computed };

    State state = State::Pending;
    /// NaN if there is none.
    double value = std::numeric_limits<double>::quiet_NaN();
    /// Stands in for a value that does not exist: "diverged", "> 100", "slow".
    std::string remark = {};
    /// What a missing value is known to exceed.
    std::optional<double> lowerBound = {};
    /// A sentence to go with the remark, or with an estimate.
    std::string explanation = {};
    bool isEstimate = false;
    /// Whether it is within the tolerance of the expected value; empty if there is nothing to compare.
    std::optional<bool> agrees = {};
    /// What turns the default experiment into this cell's run.
    Assignments settings = {};
    /// In the first cell of a row, the two formulas of the table's history after each step.
    std::vector<double> historyX = {};
    std::vector<double> historyY = {};
};

using TableResults = std::vector<std::vector<CellResult>>; ///< By row and column.
using StudyResults = std::vector<TableResults>;

struct StudyOptions {
    bool includesSlowRows = false;
    /// The paths for the study's inputs.
    std::map<std::string, std::string> inputs = {};
};

/// Every cell pending, with its settings.
[[nodiscard]] StudyResults emptyResults(const Study& study, const StudyOptions& options);

/// Computes the cells. `onCell` gets the results so far after each.
[[nodiscard]] StudyResults runStudy(const Study& study, const StudyOptions& options,
                                    const std::function<void(const StudyResults&)>& onCell = {});

} // namespace solverscope
