#pragma once

#include "workbench/study/study_run.h"

namespace solverscope {

/// A table as it is shown: each computed column followed by its expected one, and numbered notes.
struct PrintedTable {
    struct Cell {
        std::string text = {};
        /// The number of its note, from 1; 0 for none.
        int note = 0;
        bool differs = false;
    };

    struct Column {
        std::string label;
        /// Which of the study's columns it shows.
        std::size_t source;
        bool isExpected;
    };

    std::vector<Column> columns = {};
    std::vector<std::vector<Cell>> cells = {}; ///< By row and column.
    std::vector<std::string> notes = {};
};

/// Follows a computed value that is not within the tolerance of the expected one.
inline constexpr const char* differenceMark = "†";

[[nodiscard]] PrintedTable printedTable(const StudyTable& table, const TableResults& results);
/// The text with its marks: "0.187 [1]".
[[nodiscard]] std::string markedText(const PrintedTable::Cell& cell);
/// The table's own note, the meaning of the mark if it occurs, and the numbered notes.
[[nodiscard]] std::vector<std::string> notesUnder(const StudyTable& table, const PrintedTable& printed);

[[nodiscard]] std::string studyAsText(const Study& study, const StudyResults& results);
[[nodiscard]] std::string studyAsJson(const Study& study, const StudyResults& results);

/// Throws an `InputError` unless `path` ends in .csv, .md or .tex.
void checkStudyExport(const std::string& path);
void exportStudy(const Study& study, const StudyResults& results, const std::string& path);

} // namespace solverscope
