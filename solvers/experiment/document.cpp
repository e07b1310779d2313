#include "solvers/experiment/document.h"

#include "solvers/core/errors.h"
#include "solvers/core/text.h"
#include "solvers/experiment/catalogue.h"
#include "solvers/io/files.h"
#include "solvers/io/json.h"
#include "solvers/io/text_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

namespace solverscope {
namespace {

namespace fs = std::filesystem;

fs::path folderOf(const std::string& path)
{
    return fs::absolute(path).lexically_normal().parent_path();
}

void flatten(const Json& node, const std::string& key, Assignments& assignments)
{
    if (!node.is_object()) {
        assignments.push_back({key, scalarText(node, key)});
        return;
    }
    for (const auto& [name, child] : node.items()) {
        flatten(child, key.empty() ? name : fmt::format("{}.{}", key, name), assignments);
    }
}

Json& nodeAt(Json& root, const std::string& key)
{
    const std::size_t dot = key.find('.');
    return dot == std::string::npos ? root[key] : nodeAt(root[key.substr(0, dot)], key.substr(dot + 1));
}

/// The experiment with `convert` applied to each path that it names.
template <class Convert>
Experiment withPaths(const Experiment& experiment, const Convert& convert)
{
    Assignments paths;
    for (const Field& field : experiment.fields()) {
        if (field.parameter.namesFile(field.value)) {
            paths.push_back({field.key, convert(fs::path(toText(field.value))).string()});
        }
    }
    return experiment.with(paths);
}

Document documentIn(const Json& object, const std::string& path)
{
    Assignments assignments;
    flatten(object, "", assignments);
    Document document = Document().with(assignments);
    document.experiment = withPathsFrom(document.experiment, path);
    return document;
}

Json experimentToJson(const Experiment& experiment, const std::string& path)
{
    const Experiment portable = withPaths(experiment, [&](const fs::path& file) {
        const fs::path absolute = fs::absolute(file).lexically_normal();
        const fs::path relative = absolute.lexically_relative(folderOf(path));
        return relative.empty() || *relative.begin() == ".." ? absolute : "." / relative;
    });
    Json object;
    for (const Field& field : portable.fields()) {
        nodeAt(object, field.parameter.type == Parameter::Type::Part ? field.key + ".type" : field.key) =
            toJson(field.value);
    }
    return object;
}

} // namespace

Document Document::with(const Assignments& assignments) const
{
    Document changed = *this;
    Assignments own;
    for (const Assignment& assignment : assignments) {
        if (const std::string key = lowerCase(trimmed(assignment.key)); key.starts_with("view.")) {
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

Experiment withPathsFrom(const Experiment& experiment, const std::string& path)
{
    return withPaths(experiment,
                     [&](const fs::path& file) { return (folderOf(path) / file).lexically_normal(); });
}

Document parseDocument(std::string_view json, const std::string& path)
{
    Json root = parseJsonObject(json, path);
    try {
        checkFormatVersion(root, "experiment", experimentFormatVersion);
        if (root.contains("tables")) {
            throw InputError(
                "this is a study; run it with 'solverscope study', or open it from the Studies menu");
        }
        root.erase("version");
        const Json pins = root.value("pins", Json::array());
        root.erase("pins");
        Document document = documentIn(root, path);
        if (!pins.is_array()) {
            throw InputError("pins", "expected a list of experiments, in brackets");
        }
        for (const Json& pin : pins) {
            document.pins.push_back(documentIn(pin, path).experiment);
        }
        return document;
    } catch (const InputError& error) {
        throw InputError(path, error.what());
    }
}

std::string toJson(const Document& document, const std::string& path)
{
    Json root = {{"version", experimentFormatVersion}};
    if (!document.title.empty()) {
        root["title"] = document.title;
    }
    root.update(experimentToJson(document.experiment, path));
    for (const Experiment& pin : document.pins) {
        root["pins"].push_back(experimentToJson(pin, path));
    }
    for (const auto& [key, value] : document.views) {
        nodeAt(root, key) = value;
    }
    try {
        return root.dump(2) + "\n";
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

Document openDocument(const std::string& path, Assignments changes)
{
    if (isExperimentFile(path)) {
        return parseDocument(decodeText(readFileStart(path, largestJsonFile + 1)), path).with(changes);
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
    return std::string(trimmed("solverscope run " + toWords(words)));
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
    const bool needsGrid = before.text("method") == "multigrid" || before.text("method") == "mgd9v";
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
