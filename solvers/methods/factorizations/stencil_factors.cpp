#include "solvers/methods/factorizations/stencil_factors.h"

#include "solvers/platform/monitor.h"

#include <algorithm>
#include <utility>

namespace solverscope {

Symbol symbolAtFixedPoint(const StencilRow& stencil, const RowRecurrence& recurrence)
{
    FactorRow row = recurrence({{}, {{Node{}, valueAt(stencil, {})}}});
    // Strong anisotropy converges like 1/k, so the limit on the steps leaves an error of about 10⁻⁵.
    for (int k = 0; k < 100'000; ++k) {
        checkpoint();
        const FactorRow earlier = std::exchange(row, recurrence(row));
        const double tolerance = 1e-14 * std::abs(valueAt(row.upper, {}));
        if (std::ranges::all_of(row.upper, [&](const StencilEntry& entry) {
                return !(std::abs(entry.value - valueAt(earlier.upper, entry.offset)) > tolerance);
            })) {
            break;
        }
    }
    return diagonalSymbol([stencil, row](const Point& theta) {
        return 1.0 -
               symbolOf(stencil, theta) / ((1.0 + symbolOf(row.lower, theta)) * symbolOf(row.upper, theta));
    });
}

RowRecurrence eliminationOn(const StencilRow& stencil, std::vector<Node> pattern, bool modified)
{
    std::ranges::sort(pattern, [](const Node& a, const Node& b) { return precedes(a, b); });
    StencilRow start;
    for (const Node& offset : pattern) {
        start.push_back({offset, valueAt(stencil, offset)});
    }
    return [start, modified](const FactorRow& earlier) {
        StencilRow work = start;
        const auto centre = std::ranges::find(work, Node{}, &StencilEntry::offset);
        const double pivot = valueAt(earlier.upper, {});
        for (auto lower = work.begin(); lower != centre; ++lower) {
            lower->value /= pivot;
            for (const auto& [offset, value] : earlier.upper) {
                const auto target = std::ranges::find(work, lower->offset + offset, &StencilEntry::offset);
                if (target != lower && (target != work.end() || modified)) {
                    (target != work.end() ? target : centre)->value -= lower->value * value;
                }
            }
        }
        return FactorRow{{work.begin(), centre}, {centre, work.end()}};
    };
}

} // namespace solverscope
