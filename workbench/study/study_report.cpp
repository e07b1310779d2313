#include "workbench/study/study_report.h"

#include "solvers/io/json.h"
#include "solvers/io/markup.h"
#include "solvers/io/table.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"

#include <algorithm>
#include <cmath>
#include <ranges>

namespace solverscope {
namespace {

std::string computedText(const CellResult& cell, int digits)
{
    if (cell.state == CellResult::State::Pending) {
        return "…";
    }
    if (std::isnan(cell.value)) {
        return cell.remark;
    }
    std::string text = formatNumber(cell.value, digits);
    if (text == "1" && cell.value < 1 - 1e-10 && digits >= 3) {
        return (cell.isEstimate ? "≈ " : "") + formatFactor(cell.value); // A factor below 1 converges.
    }
    // A fraction keeps its trailing zeros, so that 0.600 is not taken for a rough 0.6.
    const std::size_t first = text.find_first_of("123456789");
    if (cell.value != std::floor(cell.value) && first != std::string::npos &&
        text.find_first_not_of("0123456789.", first) == std::string::npos) {
        const bool hasPoint = text.find('.') != std::string::npos;
        const auto missing = digits - std::count_if(text.begin() + static_cast<std::ptrdiff_t>(first),
                                                    text.end(), [](char c) { return c != '.'; });
        if (missing > 0) {
            text += (hasPoint ? "" : ".") + std::string(missing, '0');
        }
    }
    return (cell.isEstimate ? "≈ " : "") + text;
}

std::vector<TextTable> textTablesOf(const Study& study, const StudyResults& results)
{
    std::vector<TextTable> tables;
    for (std::size_t t = 0; t < study.tables.size(); ++t) {
        const StudyTable& table = study.tables[t];
        const PrintedTable printed = printedTable(table, results[t]);
        TextTable& text =
            tables.emplace_back(TextTable{table.title, {{table.heading}}, notesUnder(table, printed)});
        if (std::ranges::count(results[t] | std::views::join, CellResult::State::Pending,
                               &CellResult::state) > 0) {
            text.notes.emplace_back("… Not computed: the study was exported before it had finished.");
        }
        std::ranges::transform(printed.columns, std::back_inserter(text.rows[0]),
                               &PrintedTable::Column::label);
        for (std::size_t row = 0; row < table.rows.size(); ++row) {
            text.rows.push_back({table.rows[row].label});
            std::ranges::transform(printed.cells[row], std::back_inserter(text.rows.back()), markedText);
        }
    }
    return tables;
}

Json cellToJson(const StudyColumn& column, const Expectation& expected, const CellResult& cell)
{
    Json json = {{"column", column.label}, {"computed", cell.value}};
    if (!expected.text.empty()) {
        const std::optional<double> number = parseNumber(expected.text);
        json[column.against == "published" ? "published" : "reference"] =
            number ? toJson(*number) : Json(expected.text);
    }
    if (cell.isEstimate) {
        json["estimate"] = true;
    }
    if (cell.agrees) {
        json["agrees"] = *cell.agrees;
    }
    for (const auto& [key, text] :
         {std::pair("remark", cell.remark), std::pair("note", expected.note + cell.explanation)}) {
        if (!text.empty()) {
            json[key] = text;
        }
    }
    json["settings"] = toWords(cell.settings);
    return json;
}

std::string studyAsCsv(const Study& study, const StudyResults& results)
{
    Table csv = {{"table"},   {"row"},    {"column"}, {"computed"}, {"expected"},
                 {"against"}, {"agrees"}, {"note"},   {"settings"}};
    for (std::size_t t = 0; t < study.tables.size(); ++t) {
        const StudyTable& table = study.tables[t];
        for (std::size_t k = 0; k < table.rows.size() * table.columns.size(); ++k) {
            const std::size_t row = k / table.columns.size();
            const std::size_t column = k % table.columns.size();
            const CellResult& cell = results[t][row][column];
            const Expectation& expected = table.rows[row].expected[column];
            const std::array line = {table.title,
                                     table.rows[row].label,
                                     table.columns[column].label,
                                     cell.state == CellResult::State::Pending ? "not computed"
                                     : std::isnan(cell.value)                 ? cell.remark
                                                                              : formatExact(cell.value),
                                     expected.text,
                                     expected.text.empty() ? "" : table.columns[column].against,
                                     cell.agrees ? toText(*cell.agrees) : "",
                                     expected.note + cell.explanation,
                                     toWords(cell.settings)};
            for (std::size_t field = 0; field < line.size(); ++field) {
                csv[field].texts.push_back(line.at(field));
            }
        }
    }
    return toCsv(csv);
}

} // namespace

PrintedTable printedTable(const StudyTable& table, const TableResults& results)
{
    PrintedTable printed;
    for (std::size_t k = 0; k < table.columns.size(); ++k) {
        printed.columns.push_back({table.columns[k].label, k, false});
        if (table.hasExpectations(k)) {
            printed.columns.push_back({table.columns[k].against, k, true});
        }
    }
    const auto numberOf = [&printed](const std::string& note) {
        if (!note.empty() && std::ranges::count(printed.notes, note) == 0) {
            printed.notes.push_back(note);
        }
        return note.empty()
                   ? 0
                   : static_cast<int>(std::ranges::find(printed.notes, note) - printed.notes.begin()) + 1;
    };
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
        std::vector<PrintedTable::Cell>& cells = printed.cells.emplace_back();
        for (const PrintedTable::Column& column : printed.columns) {
            const CellResult& result = results[row][column.source];
            const Expectation& expected = table.rows[row].expected[column.source];
            if (column.isExpected) {
                cells.push_back({expected.text, numberOf(expected.note)});
            } else {
                cells.push_back({computedText(result, table.columns[column.source].digits),
                                 numberOf(result.explanation), result.agrees == false});
            }
        }
    }
    return printed;
}

std::string markedText(const PrintedTable::Cell& cell)
{
    return cell.text + (cell.differs ? differenceMark : "") +
           (cell.note > 0 ? " [" + std::to_string(cell.note) + "]" : "");
}

std::vector<std::string> notesUnder(const StudyTable& table, const PrintedTable& printed)
{
    std::vector<std::string> notes;
    if (!table.note.empty()) {
        notes.push_back(table.note);
    }
    if (std::ranges::any_of(printed.cells, [](const auto& row) {
            return std::ranges::any_of(row, &PrintedTable::Cell::differs);
        })) {
        notes.push_back(std::string(differenceMark) +
                        " Not reproduced: outside the tolerance of the value beside it.");
    }
    for (std::size_t k = 0; k < printed.notes.size(); ++k) {
        notes.push_back("[" + std::to_string(k + 1) + "] " + printed.notes[k]);
    }
    return notes;
}

std::string studyAsText(const Study& study, const StudyResults& results)
{
    return toPlainText({study.title, study.source, textTablesOf(study, results)});
}

std::string studyAsJson(const Study& study, const StudyResults& results)
{
    Json root = {{"title", study.title}, {"source", study.source}, {"tables", Json::array()}};
    for (std::size_t t = 0; t < study.tables.size(); ++t) {
        const StudyTable& table = study.tables[t];
        Json rows = Json::array();
        for (std::size_t row = 0; row < table.rows.size(); ++row) {
            Json cells = Json::array();
            for (std::size_t column = 0; column < table.columns.size(); ++column) {
                cells.push_back(cellToJson(table.columns[column], table.rows[row].expected[column],
                                           results[t][row][column]));
            }
            rows.push_back({{"label", table.rows[row].label}, {"cells", cells}});
            if (const CellResult& first = results[t][row].front(); !first.historyY.empty()) {
                rows.back()["history"] = {{"x", first.historyX}, {"y", first.historyY}};
            }
        }
        root["tables"].push_back({{"title", table.title}, {"note", table.note}, {"rows", rows}});
    }
    return printable(root);
}

void checkStudyExport(const std::string& path)
{
    const std::string name = lowerCase(path);
    if (!name.ends_with(".csv") && !name.ends_with(".md") && !name.ends_with(".tex")) {
        throw InputError(path, "cannot export a study in this format; end the name with .csv, .md or .tex");
    }
}

void exportStudy(const Study& study, const StudyResults& results, const std::string& path)
{
    checkStudyExport(path);
    if (lowerCase(path).ends_with(".csv")) {
        writeFile(path, studyAsCsv(study, results));
        return;
    }
    const TextDocument document{study.title, study.source, textTablesOf(study, results)};
    writeFile(path, lowerCase(path).ends_with(".md") ? toMarkdown(document) : toLatex(document));
}

} // namespace solverscope
