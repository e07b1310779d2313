#include "workbench/documents/document.h"

#include "solvers/experiment/catalogue.h"
#include "solvers/io/embedding.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"
#include "workbench/documents/document_json.h"

#include <algorithm>

namespace solverscope {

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
        checkFormatVersion(root, "experiment", experimentFormatVersion);
        if (root.contains("tables")) {
            throw InputError(
                "this is a study; run it with 'solverscope study', or open it from the Studies menu");
        }
        if (root.contains("steps")) {
            throw InputError("this is a lesson; open it in the window, or with 'solverscope lesson'");
        }
        return documentFromJson(root, path);
    } catch (const InputError& error) {
        throw InputError(path, error.what());
    }
}

std::string toJson(const Document& document, const std::string& path, bool isAscii)
{
    Json root = {{"version", experimentFormatVersion}};
    root.update(documentToJson(document, path));
    try {
        return root.dump(2, ' ', isAscii) + "\n";
    } catch (const Json::type_error&) {
        throw InputError(path,
                         "a file name in the experiment is not valid UTF-8 and cannot be stored; rename it");
    }
}

bool isExperimentFile(const std::string& path)
{
    const std::string start = decodeText(readFileStart(path, 4096));
    return trimmed(start).starts_with('{') || lowerCase(path).ends_with(".json");
}

bool isFigureFile(const std::string& path)
{
    return isPicture(readFileStart(path, 4096));
}

Document openDocument(const std::string& path, Assignments changes)
{
    if (isExperimentFile(path)) {
        return parseDocument(readJsonText(path), path).with(changes);
    }
    if (isFigureFile(path)) {
        const std::optional<std::string> json = embeddedText(readFile(path), path);
        if (!json) {
            throw InputError(path, "this picture holds no experiment; only a PNG or an SVG file that "
                                   "Solverscope has exported from a run does");
        }
        return parseDocument(*json, path).with(changes);
    }
    const bool isGeometry = trimmed(decodeText(readFileStart(path, 4096))).starts_with('<');
    changes.insert(changes.begin(), {{"problem", isGeometry ? "iga" : "file"},
                                     {isGeometry ? "problem.geometry" : "problem.path", path}});
    return withSuitableSolver({}, changes);
}

void saveDocument(const Document& document, const std::string& path)
{
    writeFile(path, toJson(document, path));
}

std::string commandFor(const Document& document)
{
    Assignments words = document.experiment.changesFromDefault();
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
        std::vector<std::string> plain;
        std::ranges::transform(changes, std::back_inserter(plain), &Assignment::toWord);
        command += " --pin " + quotedForShell(joined(plain, " "));
    }
    return command;
}

Document withSuitableSolver(const Document& document, Assignments assignments)
{
    const auto assigns = [&](const std::string& part) {
        return std::ranges::any_of(assignments,
                                   [&](const Assignment& given) { return isWithin(given.key, part); });
    };
    const Settings& before = document.experiment.settings();
    const Experiment changed = document.with(assignments).experiment;
    const std::string problem = changed.settings().text("problem");
    const bool needsGrid = methodKind(before.text("method")).needs.grid;
    const bool isOfNoUse =
        (needsGrid && !problemKind(problem).hasGrid) || document.experiment.agreesIn("method", Experiment());
    if (problem != before.text("problem") && isOfNoUse && !assigns("method")) {
        for (const Assignment& setting : parseAssignments(problemKind(problem).usualSolver)) {
            if (!isWithin(setting.key, "krylov") ||
                (before.text("krylov") == "none" && changed.settings().text("krylov") == "none")) {
                assignments.insert(assignments.begin(), setting);
            }
        }
    }
    return document.with(assignments);
}

} // namespace solverscope
