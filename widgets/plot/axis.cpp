#include "widgets/plot/axis.h"

#include "solvers/platform/text.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace solverscope {
namespace {

double leastOf(std::initializer_list<double> mantissas, double value)
{
    const double power = std::pow(10.0, std::floor(std::log10(value)));
    const auto* const found =
        std::ranges::find_if(mantissas, [&](double m) { return m * power >= value * (1 - 1e-9); });
    return (found == mantissas.end() ? 10 : *found) * power;
}

QString withTrueMinus(QString text)
{
    return text.replace('-', QChar(0x2212));
}

/// Ticks at the multiples m · step within the range, labelled by `label(m)`.
template <class Label>
std::vector<Tick> multiplesOf(double step, const Range& visible, const Label& label)
{
    std::vector<Tick> ticks;
    const double first = std::ceil(visible.least() / step - 1e-9);
    const double count = std::floor(visible.greatest() / step + 1e-9) - first + 1;
    for (int k = 0; k < count && k < 1000; ++k) {
        ticks.push_back({(first + k) * step, label(first + k)});
    }
    return ticks;
}

Ticks linearTicks(const Range& visible, int room)
{
    const double step = leastOf({1, 2, 5}, std::abs(visible.span()) / room);
    const double largest = std::max(std::abs(visible.low), std::abs(visible.high));
    const int exponent =
        largest >= 1e5 || largest < 1e-2 ? static_cast<int>(std::floor(std::log10(largest) + 1e-9)) : 0;
    const double shownStep = step / std::pow(10.0, exponent);
    const int decimals = std::max(0, static_cast<int>(-std::floor(std::log10(shownStep) + 1e-9)));
    return {multiplesOf(step, visible,
                        [&](double m) {
                            return m == 0 ? "0"
                                          : withTrueMinus(QString::number(m * shownStep, 'f', decimals));
                        }),
            exponent == 0 ? "" : QString::fromStdString("×10" + superscript(exponent))};
}

Ticks wholeTicks(const Range& visible, int room)
{
    const double step = std::max(1.0, leastOf({1, 2, 5}, std::abs(visible.span()) / std::max(room, 3)));
    return {multiplesOf(step, visible, [&](double m) -> QString {
        if (m == 0 || step < 5000) {
            return withTrueMinus(QString::number(static_cast<qint64>(m * step)));
        }
        const bool millions = step >= 5e5;
        return withTrueMinus(QString::number(m * step / (millions ? 1e6 : 1e3), 'g', 12) +
                             (millions ? "M" : "k"));
    })};
}

Ticks decadeTicks(const Range& visible, int room)
{
    const double decades = std::abs(visible.span());
    const bool holdsTwoPowers = std::floor(visible.greatest()) > std::ceil(visible.least());
    if (decades >= 0.8 && (decades < 1.5 || !holdsTwoPowers)) {
        // Even steps of the value would crowd at the upper end.
        Ticks ticks;
        for (auto power = static_cast<int>(std::floor(visible.least())); power <= visible.greatest();
             ++power) {
            for (const int digit : {1, 2, 5}) {
                const double position = power + std::log10(digit);
                if (position >= visible.least() && position <= visible.greatest()) {
                    ticks.ticks.push_back(
                        {position, QString::fromStdString(formatNumber(std::pow(10.0, position)))});
                }
            }
        }
        return ticks;
    }
    if (std::abs(visible.span()) < 0.8) {
        const Range values{std::pow(10.0, visible.low), std::pow(10.0, visible.high)};
        Ticks ticks = linearTicks(values, std::min(room, 4));
        ticks = ticks.ticks.size() < 3 ? linearTicks(values, std::min(2 * room, 8)) : ticks;
        std::erase_if(ticks.ticks, [](const Tick& tick) { return tick.position <= 0; });
        for (Tick& tick : ticks.ticks) {
            tick.position = std::log10(tick.position);
        }
        return ticks;
    }
    const double step = std::max(1.0, leastOf({1, 2, 4, 5}, std::abs(visible.span()) / room));
    return {multiplesOf(step, visible, [&](double m) {
        return m == 0 ? "1" : QString::fromStdString("10" + superscript(static_cast<int>(m * step)));
    })};
}

Ticks radianTicks(const Range& visible, int room)
{
    qint64 denominator = 1;
    while (std::abs(visible.span()) / std::numbers::pi * static_cast<double>(2 * denominator) <= room + 0.5 &&
           denominator < (1 << 20)) {
        denominator *= 2;
    }
    return {
        multiplesOf(std::numbers::pi / static_cast<double>(denominator), visible, [&](double m) -> QString {
            if (m == 0) {
                return "0";
            }
            const auto numerator = static_cast<qint64>(std::abs(m));
            const qint64 common = std::gcd(numerator, denominator);
            return (m < 0 ? "−" : "") +
                   (numerator == common ? QString() : QString::number(numerator / common)) + "π" +
                   (denominator == common ? "" : "/" + QString::number(denominator / common));
        })};
}

Ticks ticksWithin(const Axis& axis, const Range& visible, int room)
{
    switch (axis.scale) {
    case Axis::Scale::Linear:
        return linearTicks(visible, room);
    case Axis::Scale::Whole:
        return wholeTicks(visible, room);
    case Axis::Scale::Decades:
        return decadeTicks(visible, room);
    case Axis::Scale::Radians:
        return radianTicks(visible, room);
    case Axis::Scale::Named:
    case Axis::Scale::Hidden:
        break;
    }
    Ticks named{axis.names};
    std::erase_if(named.ticks, [&](const Tick& tick) {
        return tick.position < visible.least() || tick.position > visible.greatest();
    });
    return named;
}

} // namespace

Ticks ticksFor(const Axis& axis, const Range& visible, int room)
{
    if (!std::isnormal(visible.span())) {
        return {};
    }
    room = std::max(room, 2);
    Ticks ticks = ticksWithin(axis, visible, room);
    // One tick gives no scale.
    for (int more = room + 1; ticks.ticks.size() < 2 && more <= room + 4; ++more) {
        ticks = ticksWithin(axis, visible, more);
    }
    return ticks;
}

double roundedUp(double value)
{
    return value > 1e-300 && value < 1e300 ? leastOf({1, 1.5, 2, 3, 4, 5, 6, 8}, value) : 1;
}

} // namespace solverscope
