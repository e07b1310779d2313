#include "solvers/methods/factorizations/ilut.h"

#include "solvers/linalg/index_set.h"
#include "solvers/methods/factorizations/incomplete_factorization.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

struct Budget {
    std::size_t lower;
    std::size_t upper;
};

Budget budgetOf(const SparseMatrix& a, const DropRule& rule)
{
    const auto n = static_cast<std::size_t>(a.rows());
    const auto perRow =
        static_cast<std::size_t>(rule.fill * static_cast<double>(a.nonZeros()) / static_cast<double>(n));
    switch (rule.variant) {
    case DropRule::Variant::Eigen: {
        const std::size_t half = std::min(perRow + 1, n) / 2;
        return {half, std::max<std::size_t>(half, 1) - 1};
    }
    case DropRule::Variant::Saad:
        return {perRow, perRow};
    case DropRule::Variant::Threshold:
        break;
    }
    return {n, n};
}

/// Counted from 0. A quickselect whose passes have no branch on the data, as those would be mispredicted half
/// of the time.
double nthLargest(std::span<double> values, std::size_t n)
{
    const auto moveToFront = [&](const auto& belongs) {
        std::size_t count = 0;
        for (double& value : values) {
            std::swap(value, values[count]);
            count += belongs(values[count]) ? 1 : 0;
        }
        return count;
    };
    for (;;) {
        const double pivot = values[values.size() / 2];
        const std::size_t above = moveToFront([pivot](double value) { return value > pivot; });
        if (n < above) {
            values = values.first(above);
            continue;
        }
        values = values.subspan(above);
        const std::size_t equal = moveToFront([pivot](double value) { return value == pivot; });
        if (n < above + equal) {
            return pivot;
        }
        values = values.subspan(equal);
        n -= above + equal;
    }
}

/// Appends the `count` largest of the given entries of `work`; a tie goes to the lower column.
void appendLargest(std::vector<int>& columns, std::size_t count, const WorkRow& work, SparseBuilder& factor,
                   std::vector<double>& sizes)
{
    const auto sizeOf = [&](int column) { return std::isnan(work[column]) ? 0.0 : std::abs(work[column]); };
    if (columns.size() > count && count > 0) {
        // Selecting among the bare magnitudes is much quicker than among columns that refer to them.
        sizes.resize(columns.size());
        std::ranges::transform(columns, sizes.begin(), sizeOf);
        const double least = nthLargest(sizes, count - 1);
        std::size_t kept = 0;
        for (const int column : columns) {
            columns[kept] = column;
            kept += sizeOf(column) >= least ? 1 : 0;
        }
        columns.resize(kept);
        std::ranges::sort(columns);
        for (auto k = std::ssize(columns) - 1; columns.size() > count; --k) {
            if (sizeOf(columns[k]) == least) {
                columns.erase(columns.begin() + k);
            }
        }
    } else {
        columns.resize(std::min(count, columns.size()));
        std::ranges::sort(columns);
    }
    for (const int column : columns) {
        factor.append(column, work[column]);
    }
    columns.clear();
}

/// The rows of a threshold factorisation, one after another.
class ThresholdElimination {
public:
    ThresholdElimination(const OrderedMatrix& a, const DropRule& rule)
        : m_a(&a), m_rule(rule), m_budget(budgetOf(a.sparse(), rule)),
          m_factors(a.sparse().rows(), a.sparse().nonZeros()), m_work(a.sparse().cols()),
          m_toEliminate(a.sparse().cols())
    {
    }

    void factorRow(int i)
    {
        const SparseRow row = rowOf(m_a->sparse(), i);
        const double threshold =
            m_rule.tolerance * Eigen::Map<const Vector>(row.values.data(), std::ssize(row.values)).norm();
        addToWork(i, row, 1);
        Index flops = 0;
        m_toEliminate.insert(i); // It stands for all of the upper part, and ends the loop.
        for (int k = m_toEliminate.takeLeast(); k < i; k = m_toEliminate.takeLeast()) {
            const double entry = m_work[k];
            m_work[k] /= m_factors.pivots[k];
            if (!dropsLower(entry, m_work[k], threshold)) {
                m_kept.push_back(k);
                addToWork(i, m_factors.upper.row(k), -m_work[k]);
                flops += 2 * std::ssize(m_factors.upper.row(k).columns) + 1;
            }
        }
        countFlops(flops);
        appendLargest(m_kept, m_budget.lower, m_work, m_factors.lower, m_sizes);
        std::ranges::copy_if(m_work.columns(), std::back_inserter(m_kept),
                             [&](int column) { return column > i && std::abs(m_work[column]) > threshold; });
        appendLargest(m_kept, m_budget.upper, m_work, m_factors.upper, m_sizes);
        m_factors.finishCheckedRow(*m_a, i, m_work[i]);
        m_work.clear();
    }

    [[nodiscard]] Factors take() { return m_factors.take(); }

private:
    void addToWork(int i, const SparseRow& row, double factor)
    {
        const std::size_t known = m_work.columns().size();
        m_work.add(row, factor);
        for (const int column : m_work.columns().subspan(known)) {
            m_toEliminate.insert(std::min(column, i));
        }
    }

    [[nodiscard]] bool dropsLower(double entry, double multiplier, double threshold) const
    {
        if (m_rule.variant == DropRule::Variant::Eigen) {
            return std::abs(multiplier) <= m_rule.tolerance;
        }
        return std::abs(m_rule.variant == DropRule::Variant::Saad ? multiplier : entry) <= threshold;
    }

    const OrderedMatrix* m_a;
    DropRule m_rule;
    Budget m_budget;
    FactorBuilder m_factors;
    WorkRow m_work;
    IndexSet m_toEliminate;
    std::vector<int> m_kept;
    std::vector<double> m_sizes;
};

} // namespace

std::vector<Parameter> DropRule::parameters()
{
    return {
        Parameter::number("tolerance", "Drop tolerance τ", 1e-4, {0, 1},
                          "Entries below τ times the norm of their row of A are dropped."),
        Parameter::number("fill", "Fill factor", 3, {0, 1e6},
                          "The entries that a row may keep, relative to the mean row of A.")
            .shownWhen("rule", {"eigen", "saad"}),
        Parameter::choice("rule", "Drop rule", {"eigen", "saad", "threshold"},
                          "eigen: L and U share the budget, as in Eigen's IncompleteLUT. saad: each has all "
                          "of it. threshold: no budget."),
        orderingParameter()};
}

DropRule DropRule::from(const Settings& settings)
{
    DropRule rule{.tolerance = settings.number("tolerance"), .fill = settings.number("fill")};
    if (const std::string name = settings.text("rule"); name != "eigen") {
        rule.variant = name == "saad" ? Variant::Saad : Variant::Threshold;
    }
    return rule;
}

std::string DropRule::describe() const
{
    const std::string tau = "τ = " + formatNumber(tolerance);
    return variant == Variant::Threshold ? tau : fmt::format("fill {}, {}", formatNumber(fill), tau);
}

Factors factorByThreshold(const OrderedMatrix& a, const DropRule& rule)
{
    ThresholdElimination elimination(a, rule);
    for (int i = 0; i < a.sparse().rows(); ++i) {
        elimination.factorRow(i);
    }
    return elimination.take();
}

} // namespace solverscope
