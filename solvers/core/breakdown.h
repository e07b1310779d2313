#pragma once

#include "solvers/platform/errors.h"

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

namespace solverscope {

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
    /// The factors so far, if a factorisation met a bad pivot; otherwise null.
    [[nodiscard]] const std::shared_ptr<const FactorRecord>& factors() const { return m_factors; }

private:
    Finding m_finding;
    std::shared_ptr<const FactorRecord> m_factors;
};

} // namespace solverscope
