#include "workbench/study/study.h"

#include "solvers/io/json.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"
#include "workbench/documents/record.h"
#include "workbench/documents/workload.h"
#include "workbench/study/measurer.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace solverscope {
namespace {

std::optional<Parameter::Range> rangeIn(const std::string& text)
{
    if (const std::optional<double> value = parseNumber(text)) {
        return Parameter::Range{*value, *value};
    }
    if (const std::optional<double> bound =
            text.starts_with('>') ? parseNumber(trimmed(text.substr(1))) : std::nullopt) {
        return Parameter::Range{*bound, INFINITY};
    }
    for (const std::string_view dash : {"–", ".."}) {
        if (const std::size_t at = text.find(dash); at != std::string::npos) {
            const std::optional<double> lowest = parseNumber(trimmed(text.substr(0, at)));
            const std::optional<double> highest = parseNumber(trimmed(text.substr(at + dash.size())));
            return lowest && highest ? std::optional(Parameter::Range{*lowest, *highest}) : std::nullopt;
        }
    }
    return std::nullopt;
}

Expectation readExpectation(const Json& json, const std::string& place)
{
    if (json.is_null()) {
        return {};
    }
    if (!json.is_object()) {
        return {scalarText(json, place), rangeIn(scalarText(json, place))};
    }
    const Record record(json, place, {"value", "note"});
    return {record.text("value"), rangeIn(record.text("value")), record.text("note")};
}

StudyColumn readColumn(const Json& json, const std::string& place)
{
    const Record record(json, place,
                        {"label", "measure", "settings", "against", "tolerance", "relative", "digits", "over",
                         "take", "x", "slow"});
    StudyColumn column{
        record.text("label", record.text("measure", "iterations")),
        record.text("measure", "iterations"),
        record.settings(),
        record.text("against", "published"),
        record.number("tolerance"),
        record.number("relative"),
        static_cast<int>(std::get<double>(record.value(Parameter::integer("digits", "", 3, {1, 15}, ""))))};
    for (const Json& variant : record.list("over", false)) {
        column.over.push_back(Record::settingsIn(variant, record.placeOf("over")));
    }
    column.takesLeast =
        toText(record.value(Parameter::choice("take", "", {"greatest", "least"}, ""))) == "least";
    column.isSlow = std::get<bool>(record.value(Parameter::flag("slow", "", false, "")));
    if (record.has("x")) {
        column.x = std::get<double>(record.value(Parameter::number("x", "", 0, {-1e300, 1e300}, "")));
    }
    return column;
}

StudyRow readRow(const Json& json, const std::string& place, std::size_t columns)
{
    const Record record(json, place,
                        {"label", "settings", "define", "expected", "slow", "tolerance", "relative"});
    StudyRow row{record.text("label", record.has("settings") && json.at("settings").is_string()
                                          ? record.text("settings")
                                          : ""),
                 record.settings(), record.dictionary("define")};
    for (const Json& entry : record.list("expected", false)) {
        row.expected.push_back(readExpectation(entry, record.placeOf("expected")));
    }
    if (row.expected.size() > columns) {
        throw InputError(record.placeOf("expected"),
                         fmt::format("there are more values than the {} columns", columns));
    }
    row.expected.resize(columns);
    row.tolerance = record.number("tolerance");
    row.relativeTolerance = record.number("relative");
    row.isSlow = std::get<bool>(record.value(Parameter::flag("slow", "", false, "")));
    return row;
}

void checkCells(const StudyTable& table, const std::string& place)
{
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
        for (std::size_t column = 0; column < table.columns.size(); ++column) {
            try {
                for (const Assignments& settings : table.settingsOf(row, column)) {
                    Measurer::check(table.columns[column].measure, definitionsOf(table, row),
                                    Experiment().with(settings));
                }
                if (column == 0 && !table.historyY.empty()) {
                    for (const std::string& formula : {table.historyX, table.historyY}) {
                        Measurer::check(formula, definitionsOf(table, row),
                                        Experiment().with(table.settingsOf(row, 0).back()), true);
                    }
                }
            } catch (const InputError& error) {
                throw InputError(fmt::format("{}, row {}, column {}", place, row + 1, column + 1),
                                 error.what());
            }
        }
    }
}

StudyTable readTable(const Json& json, const std::string& place, Workload& workload)
{
    const Record record(
        json, place,
        {"title", "note", "heading", "settings", "define", "columns", "rows", "plot-x", "plot-y", "history"});
    StudyTable table{record.text("title", place), record.text("note"), record.text("heading"),
                     record.settings(), record.dictionary("define")};
    table.plotX = record.text("plot-x");
    table.plotY = record.text("plot-y");
    if (record.has("history")) {
        const Record history(json.at("history"), record.placeOf("history"), {"x", "y"});
        table.historyX = history.text("x", "k");
        table.historyY = history.text("y", "r_k");
        table.plotX = record.text("plot-x", table.historyX);
        table.plotY = record.text("plot-y", table.historyY);
    }
    for (const Json& column : record.list("columns")) {
        table.columns.push_back(
            readColumn(column, record.placeOf(fmt::format("column {}", table.columns.size() + 1))));
    }
    for (const Json& row : record.list("rows")) {
        workload.add(table.columns.size());
        table.rows.push_back(
            readRow(row, record.placeOf(fmt::format("row {}", table.rows.size() + 1)), table.columns.size()));
    }
    for (const StudyColumn& column : table.columns) {
        const std::size_t variants = std::max<std::size_t>(column.over.size(), 1);
        workload.add(table.rows.size() * (variants - 1));
        for (const StudyRow& row : table.rows) {
            workload.addSettings(variants *
                                 (table.settings.size() + row.settings.size() + column.settings.size() +
                                  table.definitions.size() + row.definitions.size()));
        }
        for (const Assignments& variant : column.over) {
            workload.addSettings(table.rows.size() * variant.size());
        }
    }
    checkCells(table, place);
    return table;
}

} // namespace

bool StudyTable::hasExpectations(std::size_t column) const
{
    return std::ranges::any_of(rows, [&](const StudyRow& row) { return !row.expected[column].text.empty(); });
}

std::vector<Assignments> StudyTable::settingsOf(std::size_t row, std::size_t column) const
{
    std::vector<Assignments> variants = columns[column].over;
    variants.resize(std::max<std::size_t>(variants.size(), 1));
    for (Assignments& variant : variants) {
        for (const Assignments* earlier : {&columns[column].settings, &rows[row].settings, &settings}) {
            variant.insert(variant.begin(), earlier->begin(), earlier->end());
        }
    }
    return variants;
}

Study parseStudy(std::string_view json, const std::string& path)
{
    const Json root = parseJsonObject(json, path);
    try {
        const int version = checkFormatVersion(root, "study", studyFormatVersion);
        const Record record(root, "", {"version", "title", "source", "inputs", "tables"});
        Study study{record.text("title", std::filesystem::path(path).stem().string()), record.text("source"),
                    record.dictionary("inputs")};
        study.path = path;
        study.version = version;
        Workload workload;
        for (const Json& table : record.list("tables")) {
            study.tables.push_back(
                readTable(table, fmt::format("table {}", study.tables.size() + 1), workload));
        }
        return study;
    } catch (const InputError& error) {
        throw InputError(path, error.what());
    }
}

} // namespace solverscope
