#include "solvers/io/json.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace solverscope {
namespace {

Json withLowerCaseKeys(const Json& node)
{
    if (!node.is_structured()) {
        return node;
    }
    Json copy(node.type());
    for (const auto& [key, child] : node.items()) {
        if (node.is_array()) {
            copy.push_back(withLowerCaseKeys(child));
        } else {
            copy[lowerCase(trimmed(key))] = withLowerCaseKeys(child);
        }
    }
    return copy;
}

/// Refuses what would be slow or ambiguous afterwards. It makes a pass of its own, since the parser that
/// calls back takes quadratic time over a list of objects.
class JsonGuard : public nlohmann::json_sax<Json> {
public:
    bool null() override { return true; }
    bool boolean(bool /*value*/) override { return true; }
    bool number_integer(number_integer_t /*value*/) override { return true; }
    bool number_unsigned(number_unsigned_t /*value*/) override { return true; }
    bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return true; }
    bool string(string_t& /*value*/) override { return true; }
    bool binary(binary_t& /*value*/) override { return true; }
    bool start_array(std::size_t size) override { return start_object(size); }
    bool end_array() override { return end_object(); }
    /// The parser proper then reports it.
    bool parse_error(std::size_t /*place*/, const std::string& /*token*/,
                     const Json::exception& /*error*/) override
    {
        return false;
    }

    bool start_object(std::size_t /*size*/) override
    {
        constexpr int mostContainers = 100'000;
        if (std::ssize(m_keys) > deepestJsonNesting) {
            throw InputError(fmt::format("the JSON is nested more than {} deep", deepestJsonNesting));
        }
        if (++m_containers > mostContainers) {
            throw InputError(
                fmt::format("the JSON has more than {} objects and lists", formatCount(mostContainers)));
        }
        m_keys.emplace_back();
        return true;
    }

    bool end_object() override
    {
        m_keys.pop_back();
        return true;
    }

    bool key(string_t& key) override
    {
        constexpr std::size_t mostKeys = 1000;
        if (!m_keys.back().insert(lowerCase(trimmed(key))).second) {
            throw InputError(fmt::format("the key {} is given twice; keep one", inQuotes(key)));
        }
        if (m_keys.back().size() > mostKeys) {
            throw InputError(fmt::format("an object has more than {} keys", mostKeys));
        }
        return true;
    }

private:
    std::vector<std::set<std::string>> m_keys;
    int m_containers = 0;
};

} // namespace

std::string readJsonText(const std::string& path)
{
    return decodeText(readFileStart(path, largestJsonFile + 1));
}

Json parseJsonObject(std::string_view text, const std::string& name)
{
    if (text.size() > largestJsonFile) {
        throw InputError(
            name, fmt::format("the file is larger than the limit of {}", formatBytes(largestJsonFile)));
    }
    Json root;
    try {
        JsonGuard guard;
        Json::sax_parse(text, &guard, Json::input_format_t::json, true, true);
        root = Json::parse(text, nullptr, true, true);
    } catch (const InputError& error) {
        throw InputError(name, error.what());
    } catch (const Json::exception& error) {
        const std::string_view message = error.what(); // Begins with an identifier in brackets.
        throw InputError(name, "not valid JSON: " + std::string(message.substr(message.find("] ") + 2, 300)));
    }
    if (!root.is_object()) {
        throw InputError(name, "the file must hold a JSON object, in braces");
    }
    return withLowerCaseKeys(root);
}

int checkFormatVersion(const Json& root, const std::string& kind, int newest)
{
    const auto version = root.find("version");
    if (version == root.end()) {
        throw InputError(fmt::format(
            R"("version" is missing, so this is no {0} file; one begins with "version": {1})", kind, newest));
    }
    const std::optional<double> number = parseNumber(scalarText(*version, "version"));
    if (!number || *number < 1 || *number != std::floor(*number)) {
        throw InputError("version", "must be a whole number from 1 on");
    }
    if (*number > newest) {
        throw InputError(
            "version",
            fmt::format(
                "the file has version {}, and this Solverscope reads up to {}; open it with a newer one",
                *number, newest));
    }
    return static_cast<int>(*number);
}

std::string scalarText(const Json& node, const std::string& key)
{
    if (node.is_string()) {
        return node.get<std::string>();
    }
    if (!node.is_number() && !node.is_boolean()) {
        throw InputError(
            key, fmt::format("expected a number, a string, true or false, but found {}", node.type_name()));
    }
    return node.dump();
}

std::string printable(const Json& json)
{
    const std::string text = json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
    // Characters that a terminal would obey are valid in JSON, but only as escapes are they harmless.
    return harmless(text, "\n") == text ? text
                                        : json.dump(2, ' ', true, Json::error_handler_t::replace) + "\n";
}

Json toJson(const Value& value)
{
    if (const auto* number = std::get_if<double>(&value);
        number != nullptr && *number == std::floor(*number) && std::abs(*number) < 1e15) {
        return static_cast<std::int64_t>(*number);
    }
    return std::visit([](const auto& held) { return Json(held); }, value);
}

} // namespace solverscope
