#include "solvers/analysis/printed_precision.h"

#include "solvers/analysis/structure.h"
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

/// The power of ten of the last digit that is printed.
double lastPlaceOf(PrintedPrecision precision, double value)
{
    return (precision.areDecimals ? 0 : std::floor(std::log10(std::abs(value))) + 1) - precision.digits;
}

/// Whether the value is a float, to as many digits as it has.
bool isPrintedFloat(double value)
{
    PrintedPrecision own{1};
    while (own.digits < std::numeric_limits<double>::max_digits10 && isLongerThan(own, value)) {
        ++own.digits;
    }
    return value < std::numeric_limits<float>::max() &&
           parseNumber(fmt::format("{:.{}g}", static_cast<double>(static_cast<float>(value)), own.digits)) ==
               value;
}

bool isOfSinglePrecision(const std::set<double>& sample)
{
    const auto countLongerThan = [&](int digits) {
        return std::ranges::count_if(sample, [&](double value) { return isLongerThan({digits}, value); });
    };
    // Any short number passes for a float.
    return (countLongerThan(10) > 0 || countLongerThan(7) >= std::max<Index>(2, std::ssize(sample) / 8)) &&
           std::ranges::all_of(sample, isPrintedFloat);
}

/// Rounding ends numbers in various digits, and a small shift of exact ones in the same.
bool endsInVariousDigits(const std::set<double>& sample, PrintedPrecision precision)
{
    std::set<long long> digits;
    for (const double value : sample) {
        digits.insert(std::llround(value / std::pow(10, lastPlaceOf(precision, value))) % 10);
    }
    digits.erase(0);
    return digits.size() > 1;
}

bool hasRowSumsOfBothSigns(const SparseMatrix& a)
{
    const Eigen::ArrayXd sums = relativeRowSumsOf(a);
    return sums.minCoeff() < -1e-13 && sums.maxCoeff() > 1e-13;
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
            const double lastPlace = lastPlaceOf(*this, value);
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
    constexpr int fewest = 3;
    constexpr int fewestInexact = 5;
    constexpr int most = 13;
    std::set<double> sample;
    for (Index k = 0; k < a.nonZeros(); k += (a.nonZeros() / 500) | 1) {
        sample.insert(std::abs(a.coeffs()[k]));
    }
    sample.erase(0);
    if (sample.size() < 3) {
        return std::nullopt;
    }
    if (isOfSinglePrecision(sample)) {
        return PrintedPrecision{7};
    }
    const int whole = static_cast<int>(std::floor(std::log10(*sample.rbegin()))) + 1;
    const Fit best = std::ranges::max(
        {leastPrinting(sample, {fewest, false}, most),
         leastPrinting(sample, {std::max(1, fewest - whole), true}, std::min(most - whole, 20))},
        {}, &Fit::needing);
    if (best.needing < 3 || 2 * best.needing < std::ssize(sample) ||
        !endsInVariousDigits(sample, best.precision)) {
        return std::nullopt;
    }
    // Very short numbers may well be exact, unless their rows miss a sum of zero to either side.
    const bool isShort = best.precision.digits + (best.precision.areDecimals ? whole : 0) < fewestInexact;
    return !isShort || (hasRowSumsOfBothSigns(a) && best.precision.mayHideZeroRowSums(a))
               ? std::optional(best.precision)
               : std::nullopt;
}

} // namespace solverscope
