#include "solvers/methods/multilevel/splitting.h"

#include "solvers/linalg/ordering.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <queue>

namespace solverscope {
namespace {

/// The undecided unknowns by their measure, first come first served. An entry whose measure has changed since
/// is skipped when its turn comes, which keeps every operation at constant cost.
class MeasureQueue {
public:
    static constexpr bool startsUnneededAsFine = false;

    explicit MeasureQueue(Index size) : m_measures(size, 0) {}

    void change(int unknown, int by)
    {
        const auto measure = static_cast<std::size_t>(m_measures[unknown] += by);
        m_buckets.resize(std::max(m_buckets.size(), measure + 1));
        m_buckets[measure].entries.push_back(unknown);
        m_top = std::max(m_top, measure);
    }

    /// The undecided unknown of greatest positive measure.
    [[nodiscard]] std::optional<int> take(const Splitting& roles)
    {
        for (; m_top > 0; --m_top) {
            Bucket& bucket = m_buckets[m_top];
            while (bucket.next < bucket.entries.size()) {
                const int unknown = bucket.entries[bucket.next++];
                if (roles[unknown] == PointRole::Undecided &&
                    static_cast<std::size_t>(m_measures[unknown]) == m_top) {
                    return unknown;
                }
            }
        }
        return std::nullopt;
    }

private:
    struct Bucket {
        std::vector<int> entries;
        std::size_t next = 0;
    };

    std::vector<int> m_measures;
    std::vector<Bucket> m_buckets;
    std::size_t m_top = 0;
};

/// The same with the lowest index first, down to a measure of zero.
class LowestIndexQueue {
public:
    static constexpr bool startsUnneededAsFine = true;

    explicit LowestIndexQueue(Index size) : m_measures(size, 0) {}

    void change(int unknown, int by) { m_heap.emplace(m_measures[unknown] += by, -unknown); }

    [[nodiscard]] std::optional<int> take(const Splitting& roles)
    {
        for (; !m_heap.empty(); m_heap.pop()) {
            if (const int unknown = -m_heap.top().second;
                roles[unknown] == PointRole::Undecided && m_measures[unknown] == m_heap.top().first) {
                return unknown;
            }
        }
        return std::nullopt;
    }

private:
    std::vector<int> m_measures;
    std::priority_queue<std::pair<int, int>> m_heap;
};

template <class Queue>
Splitting greedySplitting(const SparseMatrix& dependences)
{
    const SparseMatrix influences = transposed(dependences);
    Splitting roles(dependences.rows(), PointRole::Undecided);
    Queue queue(dependences.rows());
    for (int i = 0; i < dependences.rows(); ++i) {
        queue.change(i, static_cast<int>(rowOf(influences, i).size()));
        roles[i] =
            Queue::startsUnneededAsFine && rowOf(influences, i).size() == 0 ? PointRole::Fine : roles[i];
    }
    const auto changeWhatItDependsOn = [&](int unknown, int by) {
        for (const int other : rowOf(dependences, unknown).columns) {
            if (roles[other] == PointRole::Undecided) {
                queue.change(other, by);
            }
        }
    };
    while (const std::optional<int> chosen = queue.take(roles)) {
        roles[*chosen] = PointRole::Coarse;
        for (const int dependent : rowOf(influences, *chosen).columns) {
            if (roles[dependent] == PointRole::Undecided) {
                roles[dependent] = PointRole::Fine;
                changeWhatItDependsOn(dependent, 1);
            }
        }
        changeWhatItDependsOn(*chosen, -1);
    }
    std::ranges::replace(roles, PointRole::Undecided, PointRole::Fine);
    return roles;
}

} // namespace

SparseMatrix strongDependences(const SparseMatrix& a, double threshold)
{
    const auto appendRow = [&](Index i, SparseBuilder& strong) {
        const SparseRow row = rowOf(a, i);
        const double sign = a.coeff(i, i) < 0 ? 1 : -1;
        double strongest = 0;
        for (const double value : row.values) {
            strongest = std::max(strongest, sign * value); // The diagonal has the other sign.
        }
        for (std::size_t k = 0; k < row.size(); ++k) {
            if (sign * row.values[k] > 0 && sign * row.values[k] >= threshold * strongest) {
                strong.append(row.columns[k], row.values[k]);
            }
        }
        strong.finishRow();
    };
    return builtByRows(a.rows(), a.cols(), a.nonZeros(), 2 * a.nonZeros(),
                       [&](SparseBuilder& strong, Index first, Index end) {
                           for (Index i = first; i < end; ++i) {
                               appendRow(i, strong);
                           }
                       });
}

Splitting firstPass(const SparseMatrix& dependences, Ties ties)
{
    return ties == Ties::FirstCome ? greedySplitting<MeasureQueue>(dependences)
                                   : greedySplitting<LowestIndexQueue>(dependences);
}

void secondPass(const SparseMatrix& dependences, Splitting& roles)
{
    std::vector<int> servesFine(roles.size(), -1);
    for (int i = 0; i < dependences.rows(); ++i) {
        if (roles[i] != PointRole::Fine) {
            continue;
        }
        const std::span<const int> strong = rowOf(dependences, i).columns;
        for (const int j : strong) {
            servesFine[j] = roles[j] == PointRole::Coarse ? i : servesFine[j];
        }
        std::optional<int> tentative;
        for (const int j : strong) {
            if (roles[j] != PointRole::Fine || std::ranges::any_of(rowOf(dependences, j).columns, [&](int k) {
                    return servesFine[k] == i;
                })) {
                continue;
            }
            if (tentative) { // A second one: it is cheaper to make i itself coarse.
                tentative = i;
                break;
            }
            tentative = j;
            servesFine[j] = i;
        }
        if (tentative) {
            roles[*tentative] = PointRole::Coarse;
        }
    }
}

Splitting pmisSplitting(const SparseMatrix& dependences)
{
    const SparseMatrix influences = transposed(dependences);
    Vector weights = (randomVector(dependences.rows(), 1).array() + 1) / 2;
    Splitting roles(dependences.rows());
    for (int i = 0; i < dependences.rows(); ++i) {
        weights[i] += static_cast<double>(rowOf(influences, i).size());
        roles[i] = rowOf(influences, i).size() == 0 ? PointRole::Fine : PointRole::Undecided;
    }
    Ordering open = naturalOrder(dependences.rows());
    const auto isDecided = [&](int i) { return roles[i] != PointRole::Undecided; };
    for (std::erase_if(open, isDecided); !open.empty(); std::erase_if(open, isDecided)) {
        checkpoint();
        Ordering chosen;
        std::ranges::copy_if(open, std::back_inserter(chosen), [&](int i) {
            const auto outweighs = [&](int j) { return !isDecided(j) && weights[j] > weights[i]; };
            return std::ranges::none_of(rowOf(dependences, i).columns, outweighs) &&
                   std::ranges::none_of(rowOf(influences, i).columns, outweighs);
        });
        for (const int i : chosen) {
            roles[i] = PointRole::Coarse;
            for (const int j : rowOf(influences, i).columns) {
                roles[j] = isDecided(j) ? roles[j] : PointRole::Fine;
            }
        }
    }
    return roles;
}

CoarseningPtr coarseningOf(const Splitting& roles)
{
    Coarsening split{Coarsening::Kind::Split, std::vector<int>(roles.size())};
    int count = 0;
    std::ranges::transform(roles, split.coarseOf.begin(),
                           [&](PointRole role) { return role == PointRole::Coarse ? count++ : -1; });
    return std::make_shared<const Coarsening>(std::move(split));
}

} // namespace solverscope
