#pragma once

#include "solvers/experiment/experiment.h"
#include "solvers/io/json.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {

/// A JSON object whose keys must all be known.
class Record {
public:
    Record(const Json& json, std::string place, const std::vector<std::string>& keys)
        : m_json(&json), m_place(std::move(place))
    {
        if (!json.is_object()) {
            throw InputError(m_place, "expected an object, in braces");
        }
        for (const auto& [key, value] : json.items()) {
            if (std::ranges::count(keys, key) == 0) {
                throw InputError(m_place, "unknown key " + inQuotes(key) + "; did you mean '" +
                                              nearest(key, keys) + "'?");
            }
        }
    }

    [[nodiscard]] bool has(const char* key) const { return m_json->contains(key); }
    [[nodiscard]] std::string placeOf(const std::string& key) const
    {
        return m_place.empty() ? key : m_place + ", " + key;
    }

    [[nodiscard]] std::string text(const char* key, const std::string& fallback = {}) const
    {
        return has(key) ? scalarText(m_json->at(key), placeOf(key)) : fallback;
    }

    [[nodiscard]] Value value(const Parameter& parameter) const
    {
        return parameter.parse(placeOf(parameter.name),
                               text(parameter.name.c_str(), toText(parameter.defaultValue)));
    }

    [[nodiscard]] double number(const char* key) const
    {
        return std::get<double>(value(Parameter::number(key, "", 0, {0, 1e300}, "")));
    }
    [[nodiscard]] Assignments settings() const
    {
        return has("settings") ? settingsIn(m_json->at("settings"), placeOf("settings")) : Assignments();
    }

    [[nodiscard]] const Json& list(const char* key, bool isRequired = true) const
    {
        static const Json none = Json::array();
        const Json& found = has(key) ? m_json->at(key) : none;
        constexpr std::size_t longest = 200;
        if (!found.is_array() || (found.empty() && isRequired) || found.size() > longest) {
            throw InputError(placeOf(key),
                             fmt::format("expected a list, in brackets, of 1 to {} entries", longest));
        }
        return found;
    }

    [[nodiscard]] std::map<std::string, std::string> dictionary(const char* key) const
    {
        std::map<std::string, std::string> entries;
        if (has(key) && !m_json->at(key).is_object()) {
            throw InputError(placeOf(key), "expected an object, in braces");
        }
        const Json object = m_json->value(key, Json::object());
        for (const auto& [name, entry] : object.items()) {
            entries[name] = scalarText(entry, placeOf(key));
        }
        return entries;
    }

    /// KEY=VALUE words in one string, or a list of single words, which may then contain blanks.
    static Assignments settingsIn(const Json& node, const std::string& place)
    {
        if (!node.is_array()) {
            return parseAssignments(scalarText(node, place));
        }
        Assignments words;
        for (const Json& word : node) {
            words.push_back(Assignment::parse(scalarText(word, place)));
        }
        return words;
    }

private:
    const Json* m_json;
    std::string m_place;
};

} // namespace solverscope
