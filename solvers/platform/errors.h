#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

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

/// Something that a run revealed about the matrix or the method.
struct Finding {
    std::string kind; ///< Stable, for programs: "zero-pivot", "stagnation", ...
    std::string message;
    std::optional<std::ptrdiff_t> row = {}; ///< Counted from 1, as in Matrix Market files.
};

struct FactorRecord;

/// The input is valid, but the arithmetic cannot go on: a zero pivot, a vanishing Krylov coefficient.
class Breakdown : public std::runtime_error {
public:
    explicit Breakdown(Finding finding, std::shared_ptr<const FactorRecord> factors = {})
        : std::runtime_error(finding.message), m_finding(std::move(finding)), m_factors(std::move(factors))
    {
    }

    [[nodiscard]] const Finding& finding() const { return m_finding; }
    /// Of a factorisation that met a bad pivot; otherwise null.
    [[nodiscard]] const std::shared_ptr<const FactorRecord>& factors() const { return m_factors; }

private:
    Finding m_finding;
    std::shared_ptr<const FactorRecord> m_factors;
};

/// Unwinds work that is no longer wanted.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("cancelled") {}
};

} // namespace solverscope
