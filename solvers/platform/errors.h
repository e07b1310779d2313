#pragma once

#include <stdexcept>
#include <string>

namespace solverscope {

/// A setting, file or combination that cannot be used. The message names the cause and the way out.
class InputError : public std::runtime_error {
public:
    explicit InputError(const std::string& message) : std::runtime_error(message) {}
    InputError(const std::string& key, const std::string& message)
        : std::runtime_error(key.empty() ? message : key + ": " + message)
    {
    }
};

/// Unwinds work that is no longer wanted.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("cancelled") {}
};

} // namespace solverscope
