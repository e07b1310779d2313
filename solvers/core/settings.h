#pragma once

#include "solvers/core/parameter.h"

#include <memory>

namespace solverscope {

/// Validated values by dotted key, seen from one part of an experiment such as `method.smoother`.
class Settings {
public:
    using Values = std::map<std::string, Value>;

    explicit Settings(Values values) : m_values(std::make_shared<const Values>(std::move(values))) {}

    [[nodiscard]] Settings part(const std::string& name) const { return {m_values, key(name)}; }
    /// The whole experiment.
    [[nodiscard]] Settings root() const { return {m_values, {}}; }
    /// The catalogue name chosen for this part.
    [[nodiscard]] const std::string& type() const { return std::get<std::string>(m_values->at(m_path)); }

    [[nodiscard]] bool has(const std::string& name) const { return m_values->contains(key(name)); }
    [[nodiscard]] const Value& value(const std::string& name) const { return m_values->at(key(name)); }
    [[nodiscard]] bool flag(const std::string& name) const { return std::get<bool>(value(name)); }
    [[nodiscard]] double number(const std::string& name) const { return std::get<double>(value(name)); }
    [[nodiscard]] int integer(const std::string& name) const { return static_cast<int>(number(name)); }
    [[nodiscard]] std::string text(const std::string& name) const
    {
        return std::get<std::string>(value(name));
    }

    /// The full dotted key of this part, and of one of its parameters, for messages.
    [[nodiscard]] const std::string& key() const { return m_path; }
    [[nodiscard]] std::string key(const std::string& name) const
    {
        return m_path.empty() ? name : m_path + "." + name;
    }

private:
    Settings(std::shared_ptr<const Values> values, std::string path)
        : m_values(std::move(values)), m_path(std::move(path))
    {
    }

    std::shared_ptr<const Values> m_values;
    std::string m_path;
};

} // namespace solverscope
