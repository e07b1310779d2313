#include "workbench/documents/document.h"

#include "solvers/analysis/mode.h"
#include "solvers/experiment/catalogue.h"
#include "solvers/experiment/setup.h"
#include "solvers/guest/protocol.h"
#include "solvers/io/embedding.h"
#include "solvers/io/foreign_formats.h"
#include "solvers/io/mesh_file.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"
#include "workbench/documents/carried_files.h"
#include "workbench/documents/document_json.h"
#include "workbench/documents/guest_document.h"
#include "workbench/documents/migration.h"

#include <algorithm>

namespace solverscope {
namespace {

std::string keyOf(const Assignment& assignment)
{
    return lowerCase(trimmed(assignment.key));
}

bool names(const Assignments& assignments, const std::string& key)
{
    return std::ranges::any_of(
        assignments, [&](const Assignment& one) { return keyOf(one) == key || keyOf(one) == key + ".type"; });
}

bool touches(const Assignments& assignments, const std::string& part)
{
    return std::ranges::any_of(assignments,
                               [&](const Assignment& one) { return isWithin(keyOf(one), part); });
}

bool bringsSolver(const Experiment& experiment)
{
    const std::string name = experiment.settings().text("problem");
    const ProblemKind& kind = problemKind(name);
    return *kind.usualSolver != '\0' || kind.rescueSolver;
}

/// Tries some cycles. A large grid is halved first, which keeps its coarsest levels nearly as they are; what
/// is left of doubt counts against the cycle.
bool cycleFails(const Experiment& experiment)
{
    constexpr int largestTried = 160;
    constexpr int cycles = 40;
    const int n = experiment.settings().integer("problem.n");
    int tried = n;
    while (tried > largestTried) {
        tried /= 2;
    }
    const SetupPtr setup = setUp(experiment.with("problem.n=" + std::to_string(tried)), nullptr, {0, 0});
    return !setup->method || !(slowestErrorOf(*setup->method, cycles).rate < (tried == n ? 0.97 : 0.3));
}

} // namespace

Settings settingsUnder(const std::string& prefix, const std::vector<Parameter>& parameters,
                       const ViewSettings& all)
{
    Settings::Values values;
    for (const Parameter& parameter : parameters) {
        const std::string key = prefix + "." + parameter.name;
        const auto given = all.find(key);
        values[key] = given == all.end() ? parameter.defaultValue : parameter.parse(key, given->second);
    }
    return Settings(std::move(values)).part(prefix);
}

Document Document::with(const Assignments& assignments) const
{
    Document changed = *this;
    Assignments own;
    for (const Assignment& assignment : assignments) {
        if (const std::string key = lowerCase(trimmed(assignment.key));
            key.starts_with("view.") || key.starts_with("figure.")) {
            changed.views[key] = assignment.value;
        } else if (key == "title") {
            changed.title = assignment.value;
        } else {
            own.push_back(assignment);
        }
    }
    changed.experiment = experiment.with(own);
    return changed;
}

Document parseDocument(std::string_view json, const std::string& path)
{
    const Json root = parseJsonObject(json, path);
    try {
        const int version = checkFormatVersion(root, "experiment", experimentFormatVersion);
        if (root.contains("tables")) {
            throw InputError(
                "this is a study; run it with 'solverscope study', or open it from the Studies menu");
        }
        if (root.contains("steps")) {
            throw InputError("this is a lesson; open it in the window, or with 'solverscope lesson'");
        }
        return migrated(documentFromJson(root, path), version);
    } catch (const InputError& error) {
        throw InputError(path, error.what());
    }
}

std::string toJson(const Document& document, const std::string& path, bool isForFigure, bool carriesFiles)
{
    Json root = {{"version", experimentFormatVersion}};
    root.update(documentToJson(document, path));
    if (carriesFiles) {
        root["files"] = carriedFilesOf(document);
    } else if (const Json digests = isForFigure ? digestsOf(document) : Json(); !digests.empty()) {
        root["digests"] = digests;
    }
    try {
        return root.dump(2, ' ', isForFigure) + "\n";
    } catch (const Json::type_error&) {
        throw InputError(path,
                         "a file name in the experiment is not valid UTF-8 and cannot be stored; rename it");
    }
}

bool isExperimentFile(const std::string& path)
{
    const std::string start = decodeText(readFileStart(path, 4096));
    // A list is no experiment, but is best refused as JSON. Comments may come first.
    const std::string_view text = trimmed(start);
    return text.starts_with('{') || text.starts_with("//") || text.starts_with("/*") ||
           (text.starts_with('[') &&
            (text.find_first_of("{\"") != std::string_view::npos || lowerCase(path).ends_with(".json")) &&
            !text.starts_with("[row"));
}

bool isFigureFile(const std::string& path)
{
    return isPicture(readFileStart(path, 4096));
}

Document openDocument(const std::string& path, Assignments changes)
{
    if (isExperimentFile(path)) {
        const std::string json = readJsonText(path);
        return withCarriedFiles(parseDocument(json, path), parseJsonObject(json, path)).with(changes);
    }
    if (isFigureFile(path)) {
        const std::optional<std::string> json = embeddedText(readFile(path), path);
        if (!json) {
            throw InputError(path, "this picture holds no experiment; only a PNG or an SVG file that "
                                   "Solverscope has exported from a run does");
        }
        return withCarriedFiles(parseDocument(*json, path), parseJsonObject(*json, path)).with(changes);
    }
    if (isTrace(readFileStart(path, 4096))) {
        return documentOfGuest(path, changes);
    }
    if (isMeshFile(readFileStart(path, 4096))) {
        changes.insert(changes.begin(), {{"problem", "mesh"}, {"problem.path", path}});
        return withSuitableSolver({}, changes);
    }
    const std::string start = decodeText(readFileStart(path, 4096));
    const bool isGeometry =
        trimmed(start).starts_with('<') && !refusalOfForeign(start) && !holds(start, "sparse matrix of");
    changes.insert(changes.begin(), {{"problem", isGeometry ? "iga" : "file"},
                                     {isGeometry ? "problem.geometry" : "problem.path", path}});
    return withSuitableSolver({}, changes);
}

std::string warningOnFigure(const std::string& path)
{
    const std::optional<std::string> json =
        isFigureFile(path) ? embeddedText(readFile(path), path) : std::nullopt;
    const std::vector<std::string> changed =
        json ? changedFilesOf(parseDocument(*json, path), parseJsonObject(*json, path))
             : std::vector<std::string>();
    return changed.empty()
               ? ""
               : joined(changed) + (changed.size() == 1 ? " has" : " have") +
                     " changed since this figure was made, so the run may differ from its picture.";
}

void saveDocument(const Document& document, const std::string& path)
{
    writeFile(path, toJson(document, path));
}

std::string commandFor(const Document& document)
{
    Assignments words = wordsFor(document.experiment);
    for (const auto& [key, value] : document.views) {
        words.push_back({key, value});
    }
    std::string command(trimmed("solverscope run " + toWords(words)));
    for (const Experiment& pin : document.pins) {
        Assignments changes;
        for (const Field& field : pin.fields()) {
            if (const Experiment sofar = document.experiment.with(changes);
                sofar.find(field.key) == nullptr || sofar.find(field.key)->value != field.value) {
                changes.push_back({field.key, toText(field.value)});
            }
        }
        command += " --pin " + quotedForShell(toWords(changes));
    }
    return command;
}

Assignments wordsFor(const Experiment& experiment)
{
    Assignments words = experiment.changesFromDefault();
    if (bringsSolver(experiment) && !names(words, "method")) {
        const auto afterProblem =
            std::ranges::find_if(words, [](const Assignment& one) { return !isWithin(one.key, "problem"); });
        words.insert(afterProblem, {"method", experiment.settings().text("method")});
    }
    return words;
}

Assignments appendable(const Experiment& experiment, Assignments change)
{
    const Experiment target = experiment.with(change);
    // Naming any of the solver can make the problem withhold the rest of its own.
    const bool losesSolver =
        bringsSolver(experiment) && (touches(change, "method") || names(change, "krylov"));
    for (const Field& field : target.fields()) {
        // A setting of the old type would pass to the new one, where that has one of the same name.
        const Field* before = experiment.find(field.key);
        const bool wouldPass = before != nullptr && before->value != field.value &&
                               before->value != before->parameter.defaultValue;
        const bool isSolver =
            field.key == "method" || (field.key == "krylov" && toText(field.value) != "none");
        if ((wouldPass || (losesSolver && isSolver)) && !names(change, field.key)) {
            change.insert(field.key == "method" ? change.begin() : change.end(),
                          {field.key, toText(field.value)});
        }
    }
    return change;
}

Document withSuitableSolver(const Document& document, const Assignments& assignments, Rescue rescue)
{
    if (const Assignments companions = companionsForGuest(document.experiment, assignments);
        !companions.empty()) {
        return withSuitableSolver(document.with(companions), assignments, rescue);
    }
    Assignments ofProblem = assignments;
    std::erase_if(ofProblem, [](const Assignment& one) { return !isWithin(keyOf(one), "problem"); });
    const Settings& before = document.experiment.settings();
    const Settings problem = document.experiment.with(ofProblem).settings().part("problem");
    const ProblemKind& kind = problemKind(problem.type());
    const bool lacksGrid = methodKind(before.text("method")).needs.grid && kind.hasGrid != Gridded::Always;
    if (problem.type() == before.text("problem") || names(assignments, "method") ||
        !(lacksGrid || document.experiment.agreesIn("method", Experiment()))) {
        return document.with(assignments);
    }

    const bool keepsKrylov = names(assignments, "krylov") || before.text("krylov") != "none";
    const bool isRescued = rescue == Rescue::Yes && kind.rescueSolver && !keepsKrylov &&
                           !touches(assignments, "method") && !touches(assignments, "krylov") &&
                           cycleFails(document.experiment.with(ofProblem));
    Assignments all = parseAssignments(isRescued ? kind.rescueSolver(problem) : kind.usualSolver);
    std::erase_if(all, [&](const Assignment& one) { return keepsKrylov && isWithin(one.key, "krylov"); });
    if (touches(assignments, "method") && kind.hasGrid != Gridded::Never) {
        try {
            return document.with(assignments);
        } catch (const InputError&) { // NOLINT(bugprone-empty-catch)
            // Then they are meant for the usual solver, which reports what is wrong with them.
        }
    }
    all.insert(all.end(), assignments.begin(), assignments.end());
    return document.with(all);
}

} // namespace solverscope
