#include "workbench/documents/document_json.h"

#include "workbench/documents/record.h"
#include "workbench/documents/workload.h"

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

std::vector<double> numbersIn(const Json& list, const std::string& key, std::size_t count)
{
    if (!list.is_array() || list.size() != count) {
        throw InputError(key, fmt::format("expected a list of {} numbers", count));
    }
    std::vector<double> numbers;
    for (const Json& entry : list) {
        numbers.push_back(std::get<double>(
            Parameter::number({}, {}, 0, {-1e100, 1e100}, {}).parse(key, scalarText(entry, key))));
    }
    return numbers;
}

Focus focusIn(const Json& json)
{
    const Record record(json, "focus", {"views", "step", "stage", "mode", "framings"});
    const auto count = [&](const char* key, int least) {
        return record.has(key) ? std::optional(static_cast<int>(std::get<double>(record.value(
                                     Parameter::integer(key, {}, least, {1.0 * least, 1e6}, {})))))
                               : std::nullopt;
    };
    Focus focus{.step = count("step", 0), .stage = count("stage", 1)};
    for (const Json& view : record.list("views", false)) {
        focus.views.push_back(scalarText(view, "focus, views"));
    }
    if (record.has("mode")) {
        const std::vector<double> parts = numbersIn(json.at("mode"), "focus, mode", 2);
        focus.mode = {parts[0], parts[1]};
    }
    const Json framings = json.value("framings", Json::object());
    for (const auto& [view, numbers] : framings.items()) {
        focus.framings[view] = numbersIn(numbers, "focus, framings", Focus::framingSize);
    }
    return focus;
}

Json focusToJson(const Focus& focus)
{
    Json json = {{"views", focus.views}};
    if (focus.step) {
        json["step"] = *focus.step;
    }
    if (focus.stage) {
        json["stage"] = *focus.stage;
    }
    if (focus.mode) {
        json["mode"] = {focus.mode->real(), focus.mode->imag()};
    }
    for (const auto& [view, numbers] : focus.framings) {
        json["framings"][view] = numbers;
    }
    return json;
}

} // namespace

Experiment withPathsFrom(const Experiment& experiment, const std::string& path)
{
    return withPaths(experiment,
                     [&](const fs::path& file) { return (folderOf(path) / file).lexically_normal(); });
}

Document documentFromJson(Json object, const std::string& path)
{
    if (!object.is_object()) {
        throw InputError("experiment", "expected an object, in braces");
    }
    const Json pins = object.value("pins", Json::array());
    const Json focus = object.value("focus", Json::object());
    for (const char* key : {"version", "pins", "focus", "files", "digests"}) {
        object.erase(key);
    }
    Document document = documentIn(object, path);
    if (!pins.is_array()) {
        throw InputError("pins", "expected a list of experiments, in brackets");
    }
    Workload().add(2 * pins.size());
    for (const Json& pin : pins) {
        document.pins.push_back(documentIn(pin, path).experiment);
    }
    document.focus = focusIn(focus);
    return document;
}

Json documentToJson(const Document& document, const std::string& path)
{
    Json root = Json::object();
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
    if (document.focus != Focus()) {
        root["focus"] = focusToJson(document.focus);
    }
    return root;
}

} // namespace solverscope
