#pragma once

#include "solvers/experiment/experiment.h"

// A study is a data file that lists experiments, what to measure on them, and the values that others found.
// It never holds a result of ours: those are computed when it is run.
namespace solverscope {

inline constexpr int studyFormatVersion = 2;

/// Named formulas or numbers that a measure may use.
using Definitions = std::map<std::string, std::string>;

/// A value from the literature or from an independent computation.
struct Expectation {
    /// As printed there: "0.103", "51–56", "> 100", "illegible". Empty if there is none.
    std::string text = {};
    /// The values that the text stands for; empty if it is no number.
    std::optional<Parameter::Range> range = {};
    /// Says, for instance, why it is not reproduced.
    std::string note = {};
};

struct StudyColumn {
    std::string label;
    /// A formula in the quantities of a run; see `Measurer`.
    std::string measure;
    Assignments settings = {};
    /// Where the expectations come from: "published", "textbook", "reference".
    std::string against = {};
    /// A value agrees if it is within the larger of these two of its expectation.
    double tolerance = 0;
    double relativeTolerance = 0;
    int digits = 3;
    /// If not empty, the cell is the least or the greatest value over these further settings.
    std::vector<Assignments> over = {};
    bool takesLeast = false;
    /// Where the column lies on the x axis of the table's plot.
    std::optional<double> x = {};
    bool isSlow = false;
};

struct StudyRow {
    std::string label;
    Assignments settings = {};
    Definitions definitions = {};
    /// One for each column.
    std::vector<Expectation> expected = {};
    /// A slow row is computed only on request.
    bool isSlow = false;
    /// Where these are greater than a column's, they hold.
    double tolerance = 0;
    double relativeTolerance = 0;
};

struct StudyTable {
    std::string title;
    std::string note = {};
    /// The heading above the row labels.
    std::string heading = {};
    Assignments settings = {};
    Definitions definitions = {};
    std::vector<StudyColumn> columns = {};
    std::vector<StudyRow> rows = {};
    /// The titles of the axes, for a table that has a history or whose columns have an `x`.
    std::string plotX = {};
    std::string plotY = {};
    /// If not empty, the plot has the one against the other for each step of each row's first run.
    std::string historyX = {};
    std::string historyY = {};

    [[nodiscard]] bool hasExpectations(std::size_t column) const;
    /// The table's, the row's and the column's settings, once for each entry of the column's `over`.
    [[nodiscard]] std::vector<Assignments> settingsOf(std::size_t row, std::size_t column) const;
};

struct Study {
    std::string title;
    /// The paper, and whatever holds for all tables.
    std::string source = {};
    /// Files that the user must supply, with a sentence on where to get each. A setting names one as "$name".
    std::map<std::string, std::string> inputs = {};
    std::vector<StudyTable> tables = {};
    std::string path = {};
    /// The format version of its file.
    int version = studyFormatVersion;
};

/// Checks every setting and formula. `path` names the text in messages, and relative paths start at its
/// folder.
[[nodiscard]] Study parseStudy(std::string_view json, const std::string& path);

} // namespace solverscope
