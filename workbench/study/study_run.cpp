#include "workbench/study/study_run.h"

#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "workbench/documents/document.h"
#include "workbench/documents/migration.h"
#include "workbench/study/measurer.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace solverscope {
namespace {

/// Lets the study's own progress through, and not that of each set-up and solve.
class QuietMonitor : public Monitor {
public:
    void activityBegan(std::string_view /*activity*/) override {}
    void progressed(double /*fraction*/) override {}
};

/// The name of an input that the settings need and the user has not given.
std::optional<std::string> missingInput(const Assignments& settings, const Study& study,
                                        const StudyOptions& options)
{
    for (const auto& [name, help] : study.inputs) {
        if (!options.inputs.contains(name) &&
            std::ranges::count(settings, "$" + name,
                               [](const Assignment& one) { return lowerCase(one.value); }) > 0) {
            return name;
        }
    }
    return std::nullopt;
}

Experiment experimentFor(Assignments settings, const Study& study, const StudyOptions& options)
{
    for (Assignment& setting : settings) {
        if (setting.value.starts_with('$') && options.inputs.contains(lowerCase(setting.value.substr(1)))) {
            setting.value =
                std::filesystem::absolute(options.inputs.at(lowerCase(setting.value.substr(1)))).string();
        }
    }
    return withPathsFrom(Experiment().with(settings), study.path);
}

std::optional<bool> agreement(const CellResult& cell, const Expectation& expected, const StudyRow& row,
                              const StudyColumn& column)
{
    if (!expected.range) {
        return std::nullopt;
    }
    if (std::isnan(cell.value)) {
        if (std::isinf(expected.range->highest)) {
            return true; // "> 100" agrees with any failure to converge.
        }
        // A run that was stopped short of the expected value has not contradicted it.
        return cell.lowerBound && *cell.lowerBound < expected.range->highest ? std::nullopt
                                                                             : std::optional(false);
    }
    const double miss =
        std::abs(cell.value - std::clamp(cell.value, expected.range->lowest,
                                         std::max(expected.range->lowest, expected.range->highest)));
    const double relative =
        std::max(row.relativeTolerance, column.relativeTolerance) * std::abs(expected.range->lowest);
    return miss <= std::max({row.tolerance, column.tolerance, relative}) * (1 + 1e-9);
}

/// Measures cell after cell, keeping the last run for neighbours that measure something else on it.
class CellComputer {
public:
    CellComputer(const Study& study, const StudyOptions& options) : m_study(&study), m_options(&options) {}

    void compute(const StudyTable& table, std::size_t row, std::size_t index, CellResult& cell)
    {
        QuietMonitor quiet;
        const MonitorScope scope(quiet);
        const StudyColumn& column = table.columns[index];
        cell.state = CellResult::State::Computed;
        try {
            for (const Assignments& settings : table.settingsOf(row, index)) {
                Measurer& measurer =
                    measurerFor(migrated(experimentFor(settings, *m_study, *m_options), m_study->version));
                const double value = measurer.evaluate(column.measure, definitionsOf(table, row));
                // A run without a value counts as greater than any with one.
                const bool isLess = value < cell.value;
                if (std::isnan(cell.value) || isLess == column.takesLeast) {
                    cell.value = value;
                    cell.remark = !std::isnan(value)          ? ""
                                  : measurer.remark().empty() ? "undefined"
                                                              : measurer.remark();
                    cell.lowerBound = measurer.lowerBound();
                    cell.settings = wordsFor(measurer.experiment());
                    cell.isEstimate = !std::isnan(value) && !measurer.standing().isExact();
                    cell.explanation = cell.isEstimate ? measurer.standing().reason : "";
                }
                if (std::isnan(value) && !column.takesLeast) {
                    break;
                }
            }
            if (index == 0 && !table.historyY.empty()) {
                cell.historyX = m_last->evaluateAtEachStep(table.historyX, definitionsOf(table, row));
                cell.historyY = m_last->evaluateAtEachStep(table.historyY, definitionsOf(table, row));
            }
            cell.agrees = agreement(cell, table.rows[row].expected[index], table.rows[row], column);
        } catch (const InputError& error) {
            cell.value = NAN;
            cell.remark = "refused";
            cell.explanation = error.what();
        }
    }

private:
    Measurer& measurerFor(const Experiment& experiment)
    {
        if (!m_last || m_last->experiment() != experiment) {
            m_last = std::make_unique<Measurer>(experiment, m_last ? m_last->existingSetup() : nullptr);
        }
        return *m_last;
    }

    const Study* m_study;
    const StudyOptions* m_options;
    std::unique_ptr<Measurer> m_last;
};

CellResult emptyCell(const Study& study, const StudyOptions& options, bool isSlow,
                     const Assignments& settings)
{
    if (const std::optional<std::string> input = missingInput(settings, study, options)) {
        return {
            .state = CellResult::State::Skipped, .remark = "no file", .explanation = study.inputs.at(*input)};
    }
    const bool isSkipped = isSlow && !options.includesSlowRows;
    return {.state = isSkipped ? CellResult::State::Skipped : CellResult::State::Pending,
            .remark = isSkipped ? "slow" : "",
            .settings = wordsFor(experimentFor(settings, study, options))};
}

} // namespace

StudyResults emptyResults(const Study& study, const StudyOptions& options)
{
    for (const auto& [name, path] : options.inputs) {
        if (!study.inputs.contains(name)) {
            throw InputError("this study takes no input " + inQuotes(name));
        }
    }
    StudyResults results;
    for (const StudyTable& table : study.tables) {
        TableResults& cells = results.emplace_back(table.rows.size());
        for (std::size_t row = 0; row < table.rows.size(); ++row) {
            for (std::size_t column = 0; column < table.columns.size(); ++column) {
                cells[row].push_back(emptyCell(study, options,
                                               table.rows[row].isSlow || table.columns[column].isSlow,
                                               table.settingsOf(row, column).front()));
            }
        }
    }
    return results;
}

StudyResults runStudy(const Study& study, const StudyOptions& options,
                      const std::function<void(const StudyResults&)>& onCell)
{
    StudyResults results = emptyResults(study, options);
    // Cells of one experiment go together, so that it runs once and all its measures are of that run.
    std::map<std::string, std::size_t> firstUse;
    std::vector<std::array<std::size_t, 4>> pending;
    for (std::size_t table = 0; table < results.size(); ++table) {
        for (std::size_t row = 0; row < results[table].size(); ++row) {
            for (std::size_t column = 0; column < results[table][row].size(); ++column) {
                if (const CellResult& cell = results[table][row][column];
                    cell.state == CellResult::State::Pending) {
                    pending.push_back(
                        {firstUse.try_emplace(toWords(cell.settings), pending.size()).first->second, table,
                         row, column});
                }
            }
        }
    }
    std::ranges::sort(pending);
    CellComputer computer(study, options);
    double done = 0;
    for (const auto& [order, table, row, column] : pending) {
        checkpoint(done++ / static_cast<double>(pending.size()));
        computer.compute(study.tables[table], row, column, results[table][row][column]);
        if (onCell) {
            onCell(results);
        }
    }
    return results;
}

} // namespace solverscope
