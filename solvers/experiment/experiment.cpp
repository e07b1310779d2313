#include "solvers/experiment/experiment.h"

#include "solvers/experiment/catalogue.h"
#include "solvers/experiment/stop_rule.h"
#include "solvers/methods/wrappers/preparation.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

const Field* findField(const std::vector<Field>& fields, const std::string& key)
{
    const auto found = std::ranges::find(fields, key, &Field::key);
    return found == fields.end() ? nullptr : &*found;
}

/// Walks the catalogue and gives each setting its assigned value, else its earlier one, else its default.
class Resolver {
public:
    Resolver(const std::vector<Field>& earlier, const Assignments& assignments) : m_earlier(&earlier)
    {
        for (const Assignment& assignment : assignments) {
            std::string key = lowerCase(trimmed(assignment.key));
            if (key.ends_with(".type")) { // As the path reads in a file.
                key.erase(key.rfind('.'));
            }
            m_unused[key] = assignment.value;
        }
    }

    std::vector<Field> resolve()
    {
        for (Parameter parameter : experimentParameters()) {
            if (parameter.name == "method") {
                parameter.partDefaults = problemKind(toText(m_fields.front().value)).methodDefaults;
            }
            add(parameter.name, parameter, true);
        }
        if (!m_unused.empty()) {
            throw unknownKey(m_unused.begin()->first);
        }
        return std::move(m_fields);
    }

private:
    void add(const std::string& key, Parameter parameter, bool ownerIsUnchanged)
    {
        if (parameter.type == Parameter::Type::Part) {
            parameter.choices = namesOf(parameter.family);
        }
        const Field* earlier = findField(*m_earlier, key);
        Value value = parameter.defaultValue;
        if (const auto assigned = m_unused.extract(key)) {
            value = parameter.parse(key, assigned.mapped());
        } else if (earlier != nullptr && (ownerIsUnchanged || carries(*earlier, parameter))) {
            // What was left at its default follows the default, which another problem may set otherwise.
            value = earlier->value == earlier->parameter.defaultValue ? value : earlier->value;
        }
        m_fields.push_back({key, parameter, value});
        if (parameter.type != Parameter::Type::Part) {
            return;
        }
        addChildren(key, parameter, toText(value),
                    ownerIsUnchanged && earlier != nullptr && earlier->value == value);
    }

    void addChildren(const std::string& key, const Parameter& part, const std::string& type, bool isUnchanged)
    {
        std::map<std::string, Value> presetDefaults;
        std::map<std::string, Value> presetBefore;
        for (Parameter child : describe(part.family, type).parameters) {
            if (const auto special = part.partDefaults.find(type + "." + child.name);
                special != part.partDefaults.end()) {
                child.defaultValue = special->second;
            }
            // "multigrid.smoother.jacobi.omega" is handed down to the smoother as "jacobi.omega".
            const std::string prefix = type + "." + child.name + ".";
            for (const auto& [path, value] : part.partDefaults) {
                if (path.starts_with(prefix)) {
                    child.partDefaults[path.substr(prefix.size())] = value;
                }
            }
            if (presetDefaults.contains(child.name)) {
                child.defaultValue = presetDefaults[child.name];
            }
            // Choosing another preset resets what either of the two presets sets.
            const bool isReset = presetDefaults != presetBefore &&
                                 (presetDefaults.contains(child.name) || presetBefore.contains(child.name));
            add(key + "." + child.name, child, isUnchanged && !isReset);
            if (!child.presets.empty()) {
                const Field* earlier = findField(*m_earlier, m_fields.back().key);
                presetDefaults = child.presets[toText(m_fields.back().value)];
                presetBefore = child.presets[earlier != nullptr ? toText(earlier->value) : ""];
            }
        }
    }

    /// Whether a value that the user chose for another type makes sense for this one too.
    static bool carries(const Field& earlier, const Parameter& parameter)
    {
        if (!parameter.isCarried || !earlier.parameter.isCarried ||
            earlier.value == earlier.parameter.defaultValue) {
            return false;
        }
        try {
            return parameter.parse(earlier.key, toText(earlier.value)) == earlier.value;
        } catch (const InputError&) {
            return false;
        }
    }

    [[nodiscard]] InputError unknownKey(const std::string& key) const
    {
        const std::string leaf = key.substr(key.rfind('.') + 1);
        std::vector<std::string> keys;
        std::vector<std::string> keysWithSameLeaf;
        for (const Field& field : m_fields) {
            keys.push_back(field.key);
            if (field.key.ends_with("." + leaf) &&
                (leaf == key || isWithin(field.key, key.substr(0, key.find('.'))))) {
                keysWithSameLeaf.push_back(field.key);
            }
        }
        std::string message = fmt::format("unknown key {}; did you mean '{}'?", inQuotes(key),
                                          nearest(key, keysWithSameLeaf.empty() ? keys : keysWithSameLeaf));
        const Field* owner = findField(m_fields, key.substr(0, key.rfind('.')));
        if (owner != nullptr && owner->parameter.type == Parameter::Type::Part) {
            std::vector<std::string> names;
            std::ranges::transform(describe(owner->parameter.family, toText(owner->value)).parameters,
                                   std::back_inserter(names), &Parameter::name);
            message += fmt::format(" {}={} has {}", owner->key, toText(owner->value),
                                   names.empty() ? "no parameters" : "the parameters " + joined(names));
        }
        return InputError(message);
    }

    const std::vector<Field>* m_earlier;
    std::map<std::string, std::string> m_unused;
    std::vector<Field> m_fields;
};

constexpr const char* blanks = " \t\n\r\v\f";

bool beginsWithKey(std::string_view word)
{
    const std::size_t end =
        word.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-");
    return end != std::string_view::npos && end > 0 && word[end] == '=' &&
           !word.substr(end).starts_with("==");
}

/// The word that begins at `at`, and its `end`. Quotes count as in a shell, but only if the word or its value
/// begins with one and they are closed.
std::string wordAt(std::string_view text, std::size_t at, std::size_t& end)
{
    end = std::min(text.find_first_of(blanks, at), text.size());
    std::string plain(text.substr(at, end - at));
    const std::size_t firstQuote = plain.find_first_of("'\"");
    if (firstQuote == std::string::npos || (firstQuote > 0 && firstQuote - 1 != plain.find('='))) {
        return plain;
    }
    std::string word;
    std::size_t next = at;
    for (; next < text.size() && std::string_view(blanks).find(text[next]) == std::string_view::npos;
         ++next) {
        if (text[next] == '\'' || text[next] == '"') {
            const std::size_t closing = text.find(text[next], next + 1);
            if (closing == std::string_view::npos) {
                return plain;
            }
            word += text.substr(next + 1, closing - next - 1);
            next = closing;
        } else {
            word += text[text[next] == '\\' && next + 1 < text.size() ? ++next : next];
        }
    }
    end = next;
    return word;
}

Settings::Values valuesOf(const std::vector<Field>& fields, const std::string& part = {})
{
    Settings::Values values;
    for (const Field& field : fields) {
        if (part.empty() || isWithin(field.key, part)) {
            values[field.key] = field.value;
        }
    }
    return values;
}

} // namespace

Assignment Assignment::parse(std::string_view word)
{
    const std::size_t equals = word.find('=');
    if (equals == std::string_view::npos || equals == 0) {
        throw InputError(inQuotes(word) + " is not a setting; write KEY=VALUE, such as problem.n=63");
    }
    return {std::string(word.substr(0, equals)), std::string(word.substr(equals + 1))};
}

Assignments parseAssignments(std::string_view words)
{
    Assignments assignments;
    for (std::size_t end = 0, at = words.find_first_not_of(blanks); at != std::string_view::npos;
         at = words.find_first_not_of(blanks, end)) {
        const std::size_t endOfLast = end;
        const std::string word = wordAt(words, at, end);
        if (assignments.empty() || beginsWithKey(word) || words[at] == '\'') {
            assignments.push_back(Assignment::parse(word));
        } else {
            assignments.back().value += words.substr(endOfLast, end - endOfLast);
        }
    }
    return assignments;
}

Assignments assignmentsOf(const std::vector<std::pair<std::string, Value>>& values)
{
    Assignments assignments;
    for (const auto& [key, value] : values) {
        assignments.push_back({key, toText(value)});
    }
    return assignments;
}

std::string toWords(const Assignments& assignments)
{
    std::vector<std::string> words;
    std::ranges::transform(assignments, std::back_inserter(words),
                           [](const Assignment& one) { return quotedForShell(one.toWord()); });
    return joined(words, " ");
}

const std::vector<Parameter>& experimentParameters()
{
    static const std::vector<Parameter> parameters = [] {
        std::vector<Parameter> all = {
            Parameter::part("problem", "Problem", Family::Problem, "poisson", "The system A x = b."),
            Parameter::part("method", "Method", Family::Method, "multigrid", "The approximate inverse B."),
            Parameter::part("krylov", "Krylov", Family::Krylov, "none",
                            "The iteration that B preconditions."),
            Parameter::part("start", "Start", Family::Start, "zero", "The first iterate."),
            Parameter::integer("seed", "Seed", 1, {1, 2'147'483'646}, "For the random start.")
                .shownWhen("start", {"random"})};
        for (Parameter parameter : preparationParameters()) {
            parameter.name = fmt::format("prepare.{}", parameter.name);
            all.insert(std::ranges::find(all, "krylov", &Parameter::name), parameter);
        }
        all.insert(std::ranges::find(all, "krylov", &Parameter::name), structureParameter());
        for (Parameter parameter : StopRule::parameters()) {
            parameter.name.insert(0, "stop.");
            all.push_back(parameter);
        }
        all.push_back(
            Parameter::text(
                "doctor.seconds", "Doctor's seconds", "auto",
                "The time for the doctor's experiments; auto is 3, and 3 more for each million nonzeros.")
                .advanced());
        return all;
    }();
    return parameters;
}

double doctorSeconds(const Settings& settings, std::ptrdiff_t nonZeros)
{
    const std::string text = lowerCase(trimmed(settings.text("doctor.seconds")));
    const double seconds =
        text == "auto" ? 3 + 3e-6 * static_cast<double>(nonZeros) : parseNumber(text).value_or(-1);
    if (std::isnan(seconds) || seconds < 0 || seconds > 1e6) {
        throw InputError("doctor.seconds",
                         inQuotes(text) + " is neither auto nor a number from 0 to 1000000");
    }
    return seconds;
}

bool isWithin(const std::string& key, const std::string& part)
{
    return key == part || key.starts_with(part + ".");
}

Experiment::Experiment() : Experiment(std::string_view()) {}

Experiment::Experiment(std::string_view words) : Experiment(Resolver({}, parseAssignments(words)).resolve())
{
}

Experiment::Experiment(std::vector<Field> fields)
    : m_fields(std::move(fields)), m_settings(valuesOf(m_fields))
{
}

Experiment Experiment::with(const Assignments& assignments) const
{
    return Experiment(Resolver(m_fields, assignments).resolve());
}

const Field* Experiment::find(const std::string& key) const
{
    return findField(m_fields, key);
}

bool Experiment::isInForce(const Field& field) const
{
    const std::optional<Parameter::Condition>& condition = field.parameter.condition;
    if (!condition) {
        return true;
    }
    const Field* other = find(field.key.substr(0, field.key.rfind('.') + 1) + condition->key);
    other = other != nullptr ? other : find(condition->key);
    return std::ranges::count(condition->values, other != nullptr ? toText(other->value) : "") > 0;
}

Assignments Experiment::changesFromDefault() const
{
    Assignments changes;
    for (const Field& field : m_fields) {
        if (field.value != field.parameter.defaultValue) {
            changes.push_back({field.key, toText(field.value)});
        }
    }
    return changes;
}

bool Experiment::agreesIn(const std::string& key, const Experiment& other) const
{
    return valuesOf(m_fields, key) == valuesOf(other.m_fields, key);
}

bool Experiment::runsGuestCode() const
{
    return std::ranges::any_of(m_fields, [](const Field& field) {
        return isWithin(field.key, "method") && field.parameter.type == Parameter::Type::Part &&
               field.value == Value("guest");
    });
}

bool Experiment::operator==(const Experiment& other) const
{
    return valuesOf(m_fields) == valuesOf(other.m_fields);
}

} // namespace solverscope
