#pragma once

#include <string>
#include <utility>

namespace solverscope {

/// How far the result of an analysis can be trusted. Captions, the status line, JSON, sweeps and studies all
/// take it from here.
struct Standing {
    enum class Kind {
        Exact, ///< Right to the digits that are shown.
        Estimate,
        Unavailable,
    };

    Kind kind = Kind::Estimate;
    /// A sentence that says why it is only an estimate, or why there is none.
    std::string reason = {};

    [[nodiscard]] static Standing exact() { return {Kind::Exact}; }
    [[nodiscard]] static Standing estimate(std::string reason) { return {Kind::Estimate, std::move(reason)}; }
    [[nodiscard]] static Standing unavailable(std::string reason)
    {
        return {Kind::Unavailable, std::move(reason)};
    }

    [[nodiscard]] bool isExact() const { return kind == Kind::Exact; }
    [[nodiscard]] bool isAvailable() const { return kind != Kind::Unavailable; }
    /// What stands between a quantity and its value.
    [[nodiscard]] const char* relation() const { return isExact() ? " = " : " ≈ "; }
};

} // namespace solverscope
