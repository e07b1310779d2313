#include "solvers/analysis/printed_precision.h"

#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace solverscope {
namespace {

bool isLongerThan(PrintedPrecision precision, double value)
{
    return parseNumber(precision.areDecimals ? fmt::format("{:.{}f}", value, precision.digits)
                                             : fmt::format("{:.{}g}", value, precision.digits)) != value;
}

struct Fit {
    PrintedPrecision precision;
    /// How many numbers need their last digit. Nine in ten rounded ones do.
    Index needing = 0;
};

/// The least precision that prints the sample, from `first` up to so many digits.
Fit leastPrinting(const std::set<double>& sample, PrintedPrecision first, int most)
{
    const auto countLongerThan = [&](int digits) {
        return std::ranges::count_if(
            sample, [&](double value) { return isLongerThan({digits, first.areDecimals}, value); });
    };
    for (int digits = first.digits; digits <= most; ++digits) {
        if (countLongerThan(digits) == 0) {
            return {{digits, first.areDecimals}, countLongerThan(digits - 1)};
        }
    }
    return {};
}

} // namespace

std::string PrintedPrecision::describe() const
{
    return formatCount(digits, areDecimals ? "decimal" : "digit");
}

double PrintedPrecision::relativeTo(double entry) const
{
    return std::pow(10, -digits) / (areDecimals ? entry : 1);
}

bool PrintedPrecision::mayHideZeroRowSums(const SparseMatrix& a) const
{
    for (Index i = 0; i < a.rows(); ++i) {
        double sum = 0;
        double rounding = 0;
        for (const double value : rowOf(a, i).values) {
            sum += value;
            // A short number, such as the −1 beside a diagonal of 4.0001, is exact.
            const double lastPlace =
                areDecimals ? -digits : std::floor(std::log10(std::abs(value))) + 1 - digits;
            const double thousands = value / std::pow(10, lastPlace + 3);
            if (value != 0 && std::abs(thousands - std::round(thousands)) > 1e-4) {
                rounding += 0.501 * std::pow(10, lastPlace);
            }
        }
        if (std::abs(sum) > rounding + 1e-14 * std::abs(a.coeff(i, i))) {
            return false;
        }
    }
    return true;
}

std::optional<PrintedPrecision> printedPrecisionOf(const SparseMatrix& a)
{
    constexpr int fewest = 5;
    constexpr int most = 10;
    std::set<double> sample;
    for (Index k = 0; k < a.nonZeros(); k += (a.nonZeros() / 500) | 1) {
        sample.insert(std::abs(a.coeffs()[k]));
    }
    sample.erase(0);
    if (sample.size() < 3) {
        return std::nullopt;
    }
    const int whole = static_cast<int>(std::floor(std::log10(*sample.rbegin()))) + 1;
    const Fit best = std::ranges::max(
        {leastPrinting(sample, {fewest, false}, most),
         leastPrinting(sample, {std::max(1, fewest - whole), true}, std::min(most - whole, 20))},
        {}, &Fit::needing);
    if (best.needing >= 3 && 2 * best.needing >= std::ssize(sample)) {
        return best.precision;
    }
    const bool isSingle = std::ranges::all_of(sample, [](double value) {
        return value < std::numeric_limits<float>::max() && static_cast<float>(value) == value;
    });
    const bool isLong = std::ranges::any_of(sample, [](double value) { return isLongerThan({most}, value); });
    return isSingle && isLong ? std::optional(PrintedPrecision{7}) : std::nullopt;
}

} // namespace solverscope
