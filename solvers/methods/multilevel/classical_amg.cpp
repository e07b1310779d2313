#include "solvers/methods/multilevel/classical_amg.h"

#include "solvers/linalg/sparse_builder.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

enum class Role : char { Undecided, Coarse, Fine };

SparseMatrix strongDependences(const SparseMatrix& a, double threshold)
{
    SparseBuilder strong(a.rows(), a.cols(), a.nonZeros());
    for (int i = 0; i < a.rows(); ++i) {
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
    }
    return strong.take();
}

/// The undecided unknowns by their measure, first come first served. An entry whose measure has changed since
/// is skipped when its turn comes, which keeps every operation at constant cost.
class MeasureQueue {
public:
    explicit MeasureQueue(Index size) : m_measures(size, 0) {}

    void change(int unknown, int by)
    {
        const auto measure = static_cast<std::size_t>(m_measures[unknown] += by);
        m_buckets.resize(std::max(m_buckets.size(), measure + 1));
        m_buckets[measure].entries.push_back(unknown);
        m_top = std::max(m_top, measure);
    }

    /// The undecided unknown of greatest positive measure.
    [[nodiscard]] std::optional<int> take(const std::vector<Role>& roles)
    {
        for (; m_top > 0; --m_top) {
            Bucket& bucket = m_buckets[m_top];
            while (bucket.next < bucket.entries.size()) {
                const int unknown = bucket.entries[bucket.next++];
                if (roles[unknown] == Role::Undecided &&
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

/// Again and again, the unknown that most others depend on becomes coarse and those others fine.
std::vector<Role> firstPass(const SparseMatrix& dependences)
{
    const SparseMatrix influences = transposed(dependences);
    std::vector<Role> roles(dependences.rows(), Role::Undecided);
    MeasureQueue queue(dependences.rows());
    for (int i = 0; i < dependences.rows(); ++i) {
        queue.change(i, static_cast<int>(rowOf(influences, i).size()));
    }
    const auto changeWhatItDependsOn = [&](int unknown, int by) {
        for (const int other : rowOf(dependences, unknown).columns) {
            if (roles[other] == Role::Undecided) {
                queue.change(other, by);
            }
        }
    };
    while (const std::optional<int> chosen = queue.take(roles)) {
        roles[*chosen] = Role::Coarse;
        for (const int dependent : rowOf(influences, *chosen).columns) {
            if (roles[dependent] == Role::Undecided) {
                roles[dependent] = Role::Fine;
                changeWhatItDependsOn(dependent, 1);
            }
        }
        changeWhatItDependsOn(*chosen, -1);
    }
    std::ranges::replace(roles, Role::Undecided, Role::Fine);
    return roles;
}

/// Makes sure that two strongly coupled fine unknowns depend on a common coarse one.
void secondPass(const SparseMatrix& dependences, std::vector<Role>& roles)
{
    std::vector<int> servesFine(roles.size(), -1);
    for (int i = 0; i < dependences.rows(); ++i) {
        if (roles[i] != Role::Fine) {
            continue;
        }
        const std::span<const int> strong = rowOf(dependences, i).columns;
        for (const int j : strong) {
            servesFine[j] = roles[j] == Role::Coarse ? i : servesFine[j];
        }
        std::optional<int> tentative;
        for (const int j : strong) {
            if (roles[j] != Role::Fine || std::ranges::any_of(rowOf(dependences, j).columns,
                                                              [&](int k) { return servesFine[k] == i; })) {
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
            roles[*tentative] = Role::Coarse;
        }
    }
}

/// Spreads the coupling to the fine neighbour k over the coarse unknowns of `weights`, in proportion to k's
/// own couplings to them. Returns false if it has none.
bool distribute(const SparseRow& neighbour, double sign, double coupling, WorkRow& weights)
{
    double total = 0;
    for (std::size_t m = 0; m < neighbour.size(); ++m) {
        total += weights.contains(neighbour.columns[m]) && sign * neighbour.values[m] < 0
                     ? neighbour.values[m]
                     : 0;
    }
    for (std::size_t m = 0; m < neighbour.size() && total != 0; ++m) {
        if (weights.contains(neighbour.columns[m]) && sign * neighbour.values[m] < 0) {
            weights[neighbour.columns[m]] += coupling * neighbour.values[m] / total;
        }
    }
    return total != 0;
}

/// Fills `weights` and returns what they are to be divided by: the diagonal with the weak couplings lumped
/// in.
double collapseRow(const SparseMatrix& a, const Vector& diagonal, int i, const SparseRow& strong,
                   const std::vector<Role>& roles, WorkRow& weights)
{
    double divisor = 0;
    for (const double value : rowOf(a, i).values) {
        divisor += value;
    }
    for (std::size_t k = 0; k < strong.size(); ++k) {
        if (roles[strong.columns[k]] == Role::Coarse) {
            weights.add(strong.columns[k], strong.values[k]);
            divisor -= strong.values[k];
        }
    }
    for (std::size_t k = 0; k < strong.size(); ++k) {
        if (const int j = strong.columns[k];
            roles[j] == Role::Fine && distribute(rowOf(a, j), diagonal[j], strong.values[k], weights)) {
            divisor -= strong.values[k];
        }
    }
    return divisor * diagonal[i] > 0 ? divisor : diagonal[i];
}

} // namespace

Transfer classicalTransfer(const SparseMatrix& a, double threshold)
{
    const SparseMatrix dependences = strongDependences(a, threshold);
    std::vector<Role> roles = firstPass(dependences);
    secondPass(dependences, roles);

    Coarsening split{Coarsening::Kind::Split, std::vector<int>(a.rows())};
    int coarseSize = 0;
    std::ranges::transform(roles, split.coarseOf.begin(),
                           [&](Role role) { return role == Role::Coarse ? coarseSize++ : -1; });

    const Vector diagonal = diagonalOf(a);
    SparseBuilder prolongation(a.rows(), coarseSize, 3 * a.rows());
    WorkRow weights(a.cols());
    for (int i = 0; i < a.rows(); ++i) {
        if (roles[i] == Role::Coarse) {
            prolongation.append(split.coarseOf[i], 1);
        } else {
            const double divisor = collapseRow(a, diagonal, i, rowOf(dependences, i), roles, weights);
            for (const int j : weights.columns()) {
                prolongation.append(split.coarseOf[j], -weights[j] / divisor);
            }
            weights.clear();
        }
        prolongation.finishRow();
    }
    countFlops(4 * a.nonZeros());
    return {share(prolongation.take()), std::make_shared<const Coarsening>(std::move(split))};
}

} // namespace solverscope
