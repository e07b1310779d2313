#pragma once

#include "solvers/core/settings.h"

namespace solverscope {

/// One KEY=VALUE word.
struct Assignment {
    std::string key;
    std::string value;

    /// Throws an `InputError` if the word has no `=`.
    [[nodiscard]] static Assignment parse(std::string_view word);
    [[nodiscard]] std::string toWord() const { return key + "=" + value; }
    bool operator==(const Assignment&) const = default;
};

using Assignments = std::vector<Assignment>;

/// Splits before each KEY=, so a value may hold blanks. It also reads what `toWords` writes, and a value in
/// quotes.
[[nodiscard]] Assignments parseAssignments(std::string_view words);
[[nodiscard]] Assignments assignmentsOf(const std::vector<std::pair<std::string, Value>>& values);
/// With blanks between them, and quoted for a POSIX shell where they need it.
[[nodiscard]] std::string toWords(const Assignments& assignments);

/// One setting of an experiment, with the default and the choices that hold in its place.
struct Field {
    std::string key;
    Parameter parameter;
    Value value;
};

/// A problem, a method, a Krylov method, a start, a stopping rule and a seed. A value, and always valid.
class Experiment {
public:
    /// 2D Poisson with red-black V(1,1) cycles from zero.
    Experiment();
    /// The default experiment with the settings "problem.n=63 krylov=cg".
    explicit Experiment(std::string_view words);

    /// Applies the assignments all at once, so their order matters only when a key repeats. A part whose
    /// type changes starts from that type's defaults. Throws an `InputError` that names the key.
    [[nodiscard]] Experiment with(const Assignments& assignments) const;
    [[nodiscard]] Experiment with(std::string_view words) const { return with(parseAssignments(words)); }

    [[nodiscard]] const Settings& settings() const { return m_settings; }
    /// Every setting, each part followed by its parameters.
    [[nodiscard]] const std::vector<Field>& fields() const { return m_fields; }
    /// Null if this experiment has no such key.
    [[nodiscard]] const Field* find(const std::string& key) const;
    /// False for a setting that another one has switched off, as the dynamic cycle's are under a V-cycle.
    [[nodiscard]] bool isInForce(const Field& field) const;
    /// The assignments that turn the default experiment into this one.
    [[nodiscard]] Assignments changesFromDefault() const;
    /// Whether the two agree in the part `key` and in all that is below it.
    [[nodiscard]] bool agreesIn(const std::string& key, const Experiment& other) const;

    /// Whether a guest's code is a part of its solver, and whether the guest does the iterating too.
    [[nodiscard]] bool runsGuestCode() const;
    [[nodiscard]] bool followsGuest() const { return m_settings.text("krylov") == "guest"; }
    /// Whether its method has a guest's code or a guest's levels.
    [[nodiscard]] bool involvesGuest() const
    {
        return runsGuestCode() || m_settings.text("method") == "guest-levels";
    }

    bool operator==(const Experiment& other) const;

private:
    explicit Experiment(std::vector<Field> fields);

    std::vector<Field> m_fields;
    Settings m_settings;
};

/// The parts and the settings that every experiment has.
[[nodiscard]] const std::vector<Parameter>& experimentParameters();

/// What the setting `doctor.seconds` allows for a matrix with so many entries. Throws an `InputError` if it
/// is no time.
[[nodiscard]] double doctorSeconds(const Settings& settings, std::ptrdiff_t nonZeros);

/// Whether `key` is `part` or lies below it.
[[nodiscard]] bool isWithin(const std::string& key, const std::string& part);

} // namespace solverscope
