#pragma once

#include "solvers/linalg/algebra.h"
#include "solvers/platform/text_input.h"

#include <optional>
#include <string_view>

namespace solverscope {

/// A number that remembers whether it was written as a complex one.
struct Scalar {
    double real = 0;
    std::optional<double> imaginary = {};

    [[nodiscard]] bool isZero() const { return real == 0 && imaginary.value_or(0) == 0; }
    [[nodiscard]] bool isFinite() const
    {
        return std::isfinite(real) && std::isfinite(imaginary.value_or(0));
    }
};

/// Takes blanks and a number from the front of `text`: "2.5", "4 - 1. i", "4+1j", "(4,1)", "(4+1j)". If there
/// is none, the text stays as it is.
[[nodiscard]] std::optional<Scalar> takeScalar(std::string_view& text);
/// Likewise, for digits with an optional sign.
[[nodiscard]] std::optional<Index> takeInteger(std::string_view& text);
/// Likewise, for these very characters.
bool takeWord(std::string_view& text, std::string_view word);

/// Empty unless the whole text is one.
[[nodiscard]] std::optional<Scalar> parseScalar(std::string_view text);
[[nodiscard]] std::optional<Index> parseInteger(std::string_view text);
/// −1 for what can be no index.
[[nodiscard]] Index asIndex(double value);

/// Watches the digits of printed numbers, to tell whether they were rounded for people to read.
class PrintedDigits {
public:
    void see(std::string_view numbers);
    /// `takeScalar`, for a finite one that must be there. `lines` tells where.
    Scalar take(std::string_view& text, const LineReader& lines);
    void addNoteTo(std::vector<std::string>& notes) const;

private:
    int m_most = 0;
};

} // namespace solverscope
