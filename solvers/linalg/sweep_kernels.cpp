#include "solvers/linalg/sweep_kernels.h"

#include "solvers/linalg/scratch.h"
#include "solvers/platform/monitor.h"

#include <array>
#include <limits>
#include <numeric>
#include <utility>

namespace solverscope {
namespace {

template <int Size>
using NodeValues = Eigen::Matrix<double, Size, 1>;
template <int Size>
using NodeBlock = Eigen::Matrix<double, Size, Size>;

/// Calls `use(j, block)` for the blocks of one node's rows, by ascending j.
template <int Size, class Use>
void forEachBlockOf(const SparseMatrix& a, Index node, const Use& use)
{
    const int* const starts = a.outerIndexPtr() + node * Size;
    const int* const columns = a.innerIndexPtr();
    if constexpr (Size == 1) {
        for (int k = starts[0]; k < starts[1]; ++k) {
            use(columns[k], NodeBlock<1>(a.valuePtr()[k]));
        }
        return;
    }
    constexpr int none = std::numeric_limits<int>::max();
    std::array<int, Size> next = {};
    std::copy_n(starts, Size, next.begin());
    while (true) {
        int least = none;
        for (int r = 0; r < Size; ++r) {
            least = std::min(least, next[r] < starts[r + 1] ? columns[next[r]] : none);
        }
        if (least == none) {
            return;
        }
        const int first = least / Size * Size;
        NodeBlock<Size> block = NodeBlock<Size>::Zero();
        for (int r = 0; r < Size; ++r) {
            for (; next[r] < starts[r + 1] && columns[next[r]] < first + Size; ++next[r]) {
                block(r, columns[next[r]] - first) = a.valuePtr()[next[r]];
            }
        }
        use(least / Size, block);
    }
}

/// L or U. The blocks of a row run towards the diagonal, so that the newest values are needed last.
template <int Size>
struct StrictTriangle {
    std::vector<int> starts;
    Eigen::VectorXi columns;
    Vector blocks;
    /// By points, the entry beside the diagonal stands apart: the value that it multiplies has only just been
    /// computed, and stays in a register.
    Vector adjacent;

    [[nodiscard]] static bool isApart(Index i, Index j) { return Size == 1 && std::abs(i - j) == 1; }

    void allocate()
    {
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        columns.resize(starts.back());
        blocks.resize(Index{starts.back()} * Size * Size);
        adjacent.setZero(Size == 1 ? std::ssize(starts) - 1 : 0);
    }

    void place(Index k, int column, const NodeBlock<Size>& block)
    {
        columns[k] = column;
        NodeBlock<Size>::Map(blocks.data() + k * Size * Size) = block;
    }

    /// Beyond the cache the processor's own prefetching falls behind these short loops.
    template <int Step>
    [[gnu::always_inline]] void prefetchAfter(Index i) const
    {
        if constexpr (Size == 1) {
            constexpr Index ahead = 192;
            const Index soon = std::clamp<Index>(starts[i] + Step * ahead, 0, columns.size());
            __builtin_prefetch(blocks.data() + soon);
            __builtin_prefetch(columns.data() + soon);
        } else if constexpr (Step < 0) {
            // It cannot follow at all where the rows descend and the blocks of each ascend.
            constexpr Index ahead = 512;
            constexpr Index perLine = 8;
            const Index end = Index{starts[i + 1]} * Size * Size - ahead;
            for (Index k = std::max<Index>(Index{starts[i]} * Size * Size - ahead, 0); k < end;
                 k += perLine) {
                __builtin_prefetch(blocks.data() + k);
            }
        }
    }

    /// `from` less row i times x, without the entry that stands apart.
    [[nodiscard, gnu::always_inline]] NodeValues<Size> takenFrom(NodeValues<Size> from, Index i,
                                                                 const double* x) const
    {
        for (Index k = starts[i], end = starts[i + 1]; k < end; ++k) {
            from -= NodeBlock<Size>::Map(blocks.data() + k * Size * Size)
                        .lazyProduct(NodeValues<Size>::Map(x + Index{columns[k]} * Size));
        }
        return from;
    }

    /// The same with that entry, whose column is `beside`.
    [[nodiscard, gnu::always_inline]] NodeValues<Size> whollyTakenFrom(NodeValues<Size> from, Index i,
                                                                       Index beside, const double* x) const
    {
        if constexpr (Size == 1) {
            from[0] -= beside >= 0 && beside < adjacent.size() ? adjacent[i] * x[beside] : 0;
        }
        return takenFrom(std::move(from), i, x);
    }
};

template <int Size>
class SplitSweeps : public SweepKernels {
public:
    /// Only counts the blocks.
    explicit SplitSweeps(const SparseMatrix& a) : m_nodes(a.rows() / Size), m_work(a.nonZeros())
    {
        m_lower.starts.resize(m_nodes + 1);
        m_upper.starts.resize(m_nodes + 1);
        parallelFor(m_nodes, m_work, [&](Index i) {
            int lower = 0;
            int upper = 0;
            forEachBlockOf<Size>(a, i, [&](int j, const NodeBlock<Size>&) {
                lower += j < i && !m_lower.isApart(i, j) ? 1 : 0;
                upper += j > i && !m_upper.isApart(i, j) ? 1 : 0;
            });
            m_lower.starts[i + 1] = lower;
            m_upper.starts[i + 1] = upper;
        });
    }

    [[nodiscard]] Index entries() const
    {
        const auto total = [](const std::vector<int>& counts) {
            return std::accumulate(counts.begin(), counts.end(), Index{0});
        };
        return (total(m_lower.starts) + total(m_upper.starts)) * Size * Size;
    }

    void fill(const SparseMatrix& a, std::span<const double> inverses)
    {
        m_inverses = Vector::Map(inverses.data(), std::ssize(inverses));
        m_lower.allocate();
        m_upper.allocate();
        parallelFor(m_nodes, m_work, [&](Index i) {
            Index lower = m_lower.starts[i];
            Index upper = m_upper.starts[i + 1];
            forEachBlockOf<Size>(a, i, [&](int j, const NodeBlock<Size>& block) {
                if (m_lower.isApart(i, j)) {
                    (j < i ? m_lower : m_upper).adjacent[i] = block(0, 0);
                } else if (j < i) {
                    m_lower.place(lower++, j, block);
                } else if (j > i) {
                    m_upper.place(--upper, j, block);
                }
            });
        });
    }

    void sweep(SweepOrder order, const Vector& b, Vector& x) const override
    {
        if (order != SweepOrder::Symmetric) {
            order == SweepOrder::Forward ? pass<1, true>(b, x, nullptr) : pass<-1, true>(b, x, nullptr);
            return;
        }
        // The way back needs b − L x, which the way there has formed.
        Scratch rest(b.size());
        pass<1, true>(b, x, rest.data());
        pass<-1, false>(rest, x, nullptr);
    }

    void sweepFromZero(SweepOrder order, const Vector& b, Vector& x, Vector& residual) const override
    {
        const auto zero = [](Index) { return NodeValues<Size>::Zero(); };
        if (order == SweepOrder::Forward) { // (L + D) x = b leaves −U x.
            pass<1, false>(b, x, nullptr);
            leave<1>(zero, x, residual);
        } else if (order == SweepOrder::Backward) {
            pass<-1, false>(b, x, nullptr);
            leave<-1>(zero, x, residual);
        } else { // (D + U) x = t leaves b − t − L x.
            pass<1, false>(b, x, residual.data());
            pass<-1, false>(residual, x, nullptr);
            leave<-1>([&](Index i) { return b.segment<Size>(i * Size) - residual.segment<Size>(i * Size); },
                      x, residual);
        }
    }

private:
    /// xᵢ = Dᵢ⁻¹ (b − behind · x − ahead · x)ᵢ for one node after another, where the last term is optional.
    /// `rest`, if given, receives b − behind · x.
    template <int Step, bool WithAhead>
    void pass(const Vector& b, Vector& x, double* rest) const
    {
        const StrictTriangle<Size>& behind = Step > 0 ? m_lower : m_upper;
        const StrictTriangle<Size>& ahead = Step > 0 ? m_upper : m_lower;
        double* const u = x.data();
        double newest = 0;
        for (Index count = 0, i = Step > 0 ? 0 : m_nodes - 1; count < m_nodes; ++count, i += Step) {
            behind.template prefetchAfter<Step>(i);
            const NodeValues<Size> partial = behind.takenFrom(b.segment<Size>(i * Size), i, u);
            if constexpr (WithAhead) {
                ahead.template prefetchAfter<Step>(i);
            }
            const NodeValues<Size> sum =
                WithAhead ? NodeValues<Size>(partial +
                                             ahead.whollyTakenFrom(NodeValues<Size>::Zero(), i, i + Step, u))
                          : partial;
            if constexpr (Size == 1) {
                if (rest != nullptr) {
                    rest[i] = partial[0] - behind.adjacent[i] * newest;
                }
                u[i] = newest = m_inverses[i] * sum[0] - (m_inverses[i] * behind.adjacent[i]) * newest;
            } else {
                if (rest != nullptr) {
                    NodeValues<Size>::Map(rest + i * Size) = partial;
                }
                NodeValues<Size>::Map(u + i * Size) =
                    NodeBlock<Size>::Map(m_inverses.data() + i * Size * Size).transpose().lazyProduct(sum);
            }
        }
    }

    /// residualᵢ = from(i) − (the triangle that lies in the direction `Step`) · x
    template <int Step, class From>
    void leave(const From& from, const Vector& x, Vector& residual) const
    {
        const StrictTriangle<Size>& triangle = Step > 0 ? m_upper : m_lower;
        parallelFor(m_nodes, m_work, [&](Index i) {
            triangle.template prefetchAfter<1>(i);
            residual.segment<Size>(i * Size) = triangle.whollyTakenFrom(from(i), i, i + Step, x.data());
        });
    }

    Index m_nodes;
    Index m_work;
    StrictTriangle<Size> m_lower;
    StrictTriangle<Size> m_upper;
    Vector m_inverses;
};

template <int Size>
std::unique_ptr<const SweepKernels> splitSweepsOf(const SparseMatrix& a, std::span<const double> inverses)
{
    auto sweeps = std::make_unique<SplitSweeps<Size>>(a);
    if (sweeps->entries() > 2 * a.nonZeros()) {
        return nullptr;
    }
    checkpoint();
    sweeps->fill(a, inverses);
    return sweeps;
}

} // namespace

std::unique_ptr<const SweepKernels> SweepKernels::of(const SparseMatrix& a, int size,
                                                     std::span<const double> inverses)
{
    constexpr Index leastEntries = 30'000;
    switch (a.nonZeros() < leastEntries ? 0 : size) {
    case 1:
        return splitSweepsOf<1>(a, inverses);
    case 2:
        return splitSweepsOf<2>(a, inverses);
    case 3:
        return splitSweepsOf<3>(a, inverses);
    case 6:
        return splitSweepsOf<6>(a, inverses);
    default:
        return nullptr;
    }
}

} // namespace solverscope
