#include "app/cli/run_report.h"

#include "solvers/analysis/whole_spectrum.h"
#include "solvers/guest/guest.h"
#include "solvers/io/json.h"
#include "solvers/platform/text.h"
#include "widgets/figures/density_figure.h"
#include "workbench/doctor/doctor.h"
#include "workbench/doctor/petsc_options.h"
#include "workbench/study/parting.h"

#include <fmt/format.h>

#include <cmath>

namespace solverscope {
namespace {

Json findingsToJson(const std::vector<Diagnosis>& diagnoses)
{
    Json list = Json::array();
    for (const Diagnosis& diagnosis : diagnoses) {
        const Finding& finding = diagnosis.finding;
        Json entry = {{"kind", finding.kind}, {"message", finding.message}, {"view", diagnosis.view}};
        const auto addList = [&](const char* name, const auto& values) {
            for (const auto& value : values) {
                entry[name].push_back(value);
            }
        };
        if (finding.row) {
            entry["row"] = *finding.row;
        }
        if (!diagnosis.experiment.empty()) {
            entry["experiment"] = diagnosis.experiment;
        }
        addList("ruled_out", diagnosis.ruledOut);
        addList("not_confirmed", diagnosis.unconfirmed);
        addList("not_examined", diagnosis.unexamined);
        for (const Assignment& setting : diagnosis.fix) {
            entry["fix"].push_back(setting.toWord());
        }
        if (diagnosis.stepsWithFix) {
            entry["iterations_with_fix"] = *diagnosis.stepsWithFix;
            entry["fix_converged"] = !diagnosis.stepsTried;
        }
        addList("null_vector", diagnosis.nullVector);
        list.push_back(entry);
    }
    return list;
}

Json seriesOf(const History& history, double Measurement::* value)
{
    Json list = Json::array();
    for (const Measurement& step : history.steps) {
        list.push_back(step.*value);
    }
    return list;
}

void addWholeSpectrum(const WholeSpectrum* whole, Json& report)
{
    report["condition_number"] = whole != nullptr ? Json(whole->conditionNumber()) : Json();
    if (whole == nullptr) {
        return;
    }
    if (!whole->noteOnCondition().empty()) {
        report["condition_number_note"] = whole->noteOnCondition();
    }
    if (whole->isSelfAdjoint) {
        report["extreme_eigenvalues"] = {whole->resolved(whole->least), whole->resolved(whole->greatest)};
    }
}

/// For each pin that is compared with a guest.
std::vector<std::pair<int, Parting>> partingsOf(const Scene& scene, const std::vector<Experiment>& pins)
{
    std::vector<std::pair<int, Parting>> partings;
    for (int k = 0; k < std::ssize(pins) && scene.setup->experiment.involvesGuest(); ++k) {
        if (const auto parting = partingOf(scene.setup, setUp(pins[k], scene.setup.get(), {0, 0}),
                                           scene.history->iterations())) {
            partings.emplace_back(k + 1, *parting);
        }
    }
    return partings;
}

void addGuest(const Scene& scene, const std::vector<Experiment>& pins, Json& report)
{
    const History& history = *scene.history;
    if (!history.countsWork) {
        report["setup_flops"] = report["solve_flops"] = report["memory_bytes"] = nullptr;
    }
    if (scene.setup->experiment.followsGuest()) {
        report["setup_seconds"] = report["solve_seconds"] = report["run_seconds"] = report["seconds"] =
            nullptr;
        report["reported_residuals"] = seriesOf(history, &Measurement::reportedResidual);
        report["estimated_steps"] = history.estimatedSteps;
    }
    if (const auto& solve = scene.setup->problem->guest) {
        report["guest"] = {{"solve", solve->number},
                           {"solves", solve->guest->solveCount()},
                           {"block", scene.setup->matrix().unknownsPerNode()},
                           {"modes", solve->system->modes.cols()}};
        for (const GuestLevel& level : solve->system->levels) {
            report["guest"]["levels"].push_back(level.matrix->rows());
        }
    }
    for (const auto& [pin, parting] : partingsOf(scene, pins)) {
        report["partings"].push_back({{"pin", pin},
                                      {"step", parting.step ? Json(*parting.step) : Json()},
                                      {"stage", parting.stage ? Json(*parting.stage) : Json()},
                                      {"where", parting.words}});
    }
}

std::string stepTable(const History& history)
{
    const bool hasError = !std::isnan(history.steps.front().error);
    std::string table =
        fmt::format("{:>7}  {:>10}  {:>8}{}\n", "step", history.isOnScaledRows() ? "scaled" : "residual",
                    "factor", hasError ? "       error" : "");
    // A long run is shown by its first and last steps.
    constexpr int ends = 8;
    for (int k = 0; k <= history.iterations(); ++k) {
        if (k == ends && history.iterations() > 3 * ends) {
            table += fmt::format("{:>7}\n", "...");
            k = history.iterations() - ends;
            continue;
        }
        const Measurement& step = history.steps[k];
        const bool lacksIterate = std::isnan(step.error) && std::isfinite(step.residual);
        const bool hasFactor = k > 0 && !history.isEstimated(k) && !history.isEstimated(k - 1);
        // A norm has no sign, but a NaN would be printed with one.
        const double residual = std::abs(history.judged(k));
        table +=
            fmt::format("{:>7} {}{:>10.3e}  {:>8}{}\n", k, history.isEstimated(k) ? "≈" : " ", residual,
                        hasFactor ? fmt::format("{:.4f}", std::abs(residual / history.judged(k - 1))) : "",
                        hasError && !lacksIterate ? fmt::format("  {:>10.3e}", std::abs(step.error)) : "");
    }
    return table;
}

} // namespace

std::string textReport(const Scene& scene, const std::vector<Experiment>& pins)
{
    const Setup& setup = *scene.setup;
    const History& history = *scene.history;
    std::string text =
        fmt::format("{}\n{}, {} nonzeros{}\n\n{}\n{}\n", scene.heading().toStdString(),
                    formatCount(setup.matrix().size(), "unknown"), formatCount(setup.matrix().nonZeros()),
                    setup.problem->rhsSource.empty() ? "" : "; b is " + setup.problem->rhsSource,
                    stepTable(history), scene.summary().toStdString());
    if (history.countsWork) {
        text += fmt::format("set-up {} s, solve {} s, {} flops for each unknown\n",
                            formatNumber(setup.seconds, 2), formatNumber(history.steps.back().seconds, 2),
                            formatNumber(history.work(history.iterations())));
    }
    for (const auto& [pin, parting] : partingsOf(scene, pins)) {
        text += fmt::format("It parts from pin {} {}.\n", pin, parting.words);
    }
    if (setup.anatomy.splitsFields) {
        text += setup.anatomy.summary + "\n";
    } else if (!setup.anatomy.levels.empty()) {
        std::vector<std::string> sizes;
        std::ranges::transform(setup.anatomy.levels, std::back_inserter(sizes),
                               [](const Level& level) { return std::to_string(level.matrix->size()); });
        text += fmt::format("levels of {} unknowns; {}\n", joined(sizes), setup.anatomy.summary);
    }
    if (const std::optional<double> error = setup.discretisationError(*scene.snapshot->x)) {
        text += "L2 error of the discretisation " + formatNumber(*error, 4) + "\n";
    }
    for (const auto& [name, tally] : history.innerSteps) {
        text += fmt::format("{}: {} steps a call\n", name, formatNumber(tally.mean()));
    }

    if (const WholeSpectrum* whole = scene.eigenvalues ? scene.eigenvalues->whole.get() : nullptr;
        whole != nullptr && whole->isSelfAdjoint) {
        text += "of BA: " + describeExtremes(whole).toStdString() + "\n";
        text += whole->noteOnCondition().empty() ? "" : whole->noteOnCondition() + "\n";
    }
    if (scene.prediction && !std::isnan(scene.prediction->twoGridFactor)) {
        text += "smoothing factor " + formatFactor(scene.prediction->smoothingFactor) + "\n";
    } else if (scene.prediction && !scene.prediction->standing.isAvailable()) {
        text += scene.prediction->standing.reason + "\n";
    }
    for (const std::string& note : scene.notes()) {
        text += "note: " + note + "\n";
    }
    return text;
}

std::string textFindings(const Scene& scene)
{
    std::string text;
    for (const Diagnosis& diagnosis : diagnose(*scene.setup, *scene.history)) {
        text += fmt::format("{}: {}\n", diagnosis.finding.kind, diagnosis.finding.message);
        text += diagnosis.describeEvidence().empty() ? "" : "    " + diagnosis.describeEvidence() + "\n";
        text += diagnosis.fix.empty() ? "" : "    fix: " + diagnosis.describeFix() + "\n";
    }
    return text;
}

std::string jsonReport(const Scene& scene, const std::vector<Experiment>& pins)
{
    const Setup& setup = *scene.setup;
    const History& history = *scene.history;
    Json report = {{"status", nameOf(history.status)},
                   {"iterations", history.iterations()},
                   {"rate", history.rate()},
                   {"unknowns", setup.matrix().size()},
                   {"nonzeros", setup.matrix().nonZeros()},
                   {"rhs_norm", safeNorm(setup.problem->rhs)},
                   {"rhs_source",
                    setup.problem->rhsSource.empty() ? "the model problem's own" : setup.problem->rhsSource},
                   {"assembly_seconds", setup.assemblySeconds},
                   {"setup_seconds", setup.seconds},
                   {"solve_seconds", history.steps.back().seconds},
                   {"run_seconds", history.runSeconds},
                   {"memory_bytes", setup.bytes()},
                   {"setup_flops", setup.flops},
                   {"solve_flops", history.steps.back().flops},
                   {"work_per_digit", history.workPerDigit(history.iterations())},

                   {"notes", scene.notes()},
                   {"residuals", seriesOf(history, &Measurement::residual)},
                   {"seconds", seriesOf(history, &Measurement::seconds)}};
    if (setup.problem->solution) {
        report["errors"] = seriesOf(history, &Measurement::error);
    }
    if (!std::isnan(history.steps.front().preconditionedResidual)) {
        report["preconditioned_residuals"] = seriesOf(history, &Measurement::preconditionedResidual);
    }
    for (const Measurement& step : history.steps) {
        for (std::size_t field = 0; field < step.fieldResiduals.size(); ++field) {
            report["field_residuals"][setup.matrix().fields()[field]].push_back(step.fieldResiduals[field]);
        }
    }
    if (history.isOnScaledRows()) {
        report["scaled_residuals"] = seriesOf(history, &Measurement::scaledResidual);
    }
    if (!setup.anatomy.levels.empty() && !setup.anatomy.splitsFields) {
        for (const Level& level : setup.anatomy.levels) {
            report["levels"].push_back(
                {{"unknowns", level.matrix->size()}, {"nonzeros", level.matrix->nonZeros()}});
        }
        report["grid_complexity"] = setup.anatomy.complexity(&Operator::size);
        report["operator_complexity"] = setup.anatomy.complexity(&Operator::nonZeros);
    }
    if (const std::optional<double> error = setup.discretisationError(*scene.snapshot->x)) {
        report["l2_error"] = *error;
    }
    for (const auto& [name, tally] : history.innerSteps) {
        report[name] = tally.mean();
    }
    if (scene.eigenvalues && !scene.eigenvalues->variant.empty()) {
        report["spectral_radius"] = nullptr;
        report["spectral_radius_note"] = "This method is nonlinear, so it has no iteration matrix.";
        report["linear_variant"] = {{"method", scene.eigenvalues->variant},
                                    {"spectral_radius", scene.eigenvalues->radius},
                                    {"spectral_radius_converged", scene.eigenvalues->standing.isExact()}};
    } else if (scene.eigenvalues) {
        report["spectral_radius"] = scene.eigenvalues->radius;
        report["spectral_radius_converged"] = scene.eigenvalues->standing.isExact();
        addWholeSpectrum(scene.eigenvalues->whole.get(), report);
        if (!scene.eigenvalues->standing.reason.empty()) {
            report["spectral_radius_note"] = scene.eigenvalues->standing.reason;
        }
    }
    if (scene.prediction) {
        report["smoothing_factor"] = scene.prediction->smoothingFactor;
        report["two_grid_factor"] = scene.prediction->twoGridFactor;
        if (!scene.prediction->standing.reason.empty()) {
            report["lfa_note"] = scene.prediction->standing.reason;
        }
    }
    addGuest(scene, pins, report);
    const PetscOptions petsc = petscOptionsFor(setup);
    report["petsc_options"] = petsc.line;
    report["petsc_notes"] = petsc.notes;
    for (const Field& field : setup.experiment.fields()) {
        report["settings"][field.key] = toJson(field.value);
    }
    // The object stays open for the findings.
    std::string text = printable(report);
    text.erase(text.rfind("\n}"));
    return text + ",\n";
}

std::string jsonFindings(const Scene& scene)
{
    return printable({{"findings", findingsToJson(diagnose(*scene.setup, *scene.history))}}).substr(2);
}

} // namespace solverscope
