#include "solvers/core/breakdown.h"
#include "solvers/core/method.h"
#include "solvers/linalg/scratch.h"
#include "solvers/methods/smoothers/damping.h"
#include "solvers/platform/monitor.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ranges>

namespace solverscope {
namespace {

/// The tridiagonal parts T of the grid lines along one direction, factorised. Couplings that reach further
/// stay out of T and act through the residual. A periodic line is cyclic: its last node borders the
/// tridiagonal rest, and is eliminated last.
class LineSolver {
public:
    LineSolver(const Operator& a, int axis)
        : m_a(&a), m_length(a.grid()->size(axis)), m_stride(a.grid()->index(unitOffset(axis))),
          m_multipliers(a.size()), m_inversePivots(a.size()), m_upper(a.size()),
          m_chain(m_length - (a.grid()->axes[axis].is(Boundary::Periodic) && m_length > 2 ? 1 : 0))
    {
        const SparseMatrix& matrix = a.sparse();
        for (Index p = 0; p < a.size(); ++p) {
            const int place = a.grid()->node(p)[axis];
            if (place == m_chain) {
                factorBorder(p - m_chain * m_stride, p);
                continue;
            }
            m_upper[p] = place + 1 < m_chain ? matrix.coeff(p, p + m_stride) : 0;
            m_multipliers[p] = place > 0 ? matrix.coeff(p, p - m_stride) * m_inversePivots[p - m_stride] : 0;
            setPivot(p, place > 0 ? m_multipliers[p] * m_upper[p - m_stride] : 0);
        }
        countFlops(4 * a.size());
    }

    /// x += ω T⁻¹ (b − A x) on each line that begins at one of `starts`, in turn.
    template <class Starts>
    void relax(Starts&& starts, double omega, const Vector& b, Vector& x) const
    {
        Scratch y(m_length);
        for (const Index start : starts) {
            for (Index k = 0, p = start; k < m_length; ++k, p += m_stride) {
                y[k] = b[p] - rowOf(m_a->sparse(), p).dot(x);
            }
            solveChain(start, y);
            if (const Index last = start + m_chain * m_stride; m_chain < m_length) {
                y[m_chain] = (y[m_chain] - m_upper[last] * y[0] - m_multipliers[last] * y[m_chain - 1]) *
                             m_inversePivots[last];
                for (Index k = 0; k < m_chain; ++k) {
                    y[k] -= m_spikes[start + k * m_stride] * y[m_chain];
                }
            }
            for (Index k = 0, p = start; k < m_length; ++k, p += m_stride) {
                x[p] += omega * y[k];
            }
        }
        countFlops(2 * m_a->nonZeros() + (m_chain < m_length ? 9 : 7) * m_a->size());
    }

private:
    /// The pivot is the diagonal entry less `eliminated`.
    void setPivot(Index p, double eliminated)
    {
        const double diagonal = m_a->sparse().coeff(p, p);
        double pivot = diagonal - eliminated;
        if (m_a->nullSpace().right.isAnchor(p) && std::abs(pivot) < 1e-9 * std::abs(diagonal)) {
            pivot = diagonal; // The line is the whole of a floating piece.
        }
        if (!std::isfinite(pivot) || std::abs(pivot) <= 1e-15 * std::abs(diagonal)) {
            throw Breakdown(
                {"zero-pivot",
                 fmt::format(
                     "The line solve meets a zero pivot in {}. Try lines in the other direction, or ILU.",
                     m_a->describeRow(p)),
                 p + 1});
        }
        m_inversePivots[p] = 1 / pivot;
    }

    /// The spike is the chain's answer to the last node's column. That node keeps its couplings to the first
    /// node and to the one before it where the others keep their factors.
    void factorBorder(Index start, Index last)
    {
        const SparseMatrix& matrix = m_a->sparse();
        Vector spike = Vector::Zero(m_chain);
        spike[0] = matrix.coeff(start, last);
        spike[m_chain - 1] = matrix.coeff(last - m_stride, last);
        solveChain(start, spike);
        m_spikes.resize(m_a->size());
        m_spikes(Eigen::seqN(start, m_chain, m_stride)) = spike;
        m_upper[last] = matrix.coeff(last, start);
        m_multipliers[last] = matrix.coeff(last, last - m_stride);
        setPivot(last, m_upper[last] * spike[0] + m_multipliers[last] * spike[m_chain - 1]);
    }

    /// Solves with the tridiagonal part of the line that begins at `start`.
    void solveChain(Index start, Vector& y) const
    {
        double carried = 0;
        for (Index k = 0, p = start; k < m_chain; ++k, p += m_stride) {
            y[k] = carried = y[k] - m_multipliers[p] * carried;
        }
        carried = 0;
        for (Index k = m_chain - 1, p = start + k * m_stride; k >= 0; --k, p -= m_stride) {
            y[k] = carried = (y[k] - m_upper[p] * carried) * m_inversePivots[p];
        }
    }

    const Operator* m_a;
    Index m_length;
    Index m_stride;
    Vector m_multipliers;
    Vector m_inversePivots;
    Vector m_upper;
    /// The nodes of a line without its border.
    Index m_chain;
    Vector m_spikes;
};

struct LineOrder {
    /// Each direction is swept there and back.
    bool returns = false;
    /// For zebra, the parity of the lines that go first, with indices counted from 1.
    std::optional<int> firstParity = {};
};

/// Gauss-Seidel by whole grid lines, along one direction or along each in turn.
class LineRelaxation : public Relaxation {
public:
    LineRelaxation(const OperatorPtr& a, std::string name, const std::vector<int>& axes, LineOrder order,
                   double omega)
        : Relaxation(a), m_name(std::move(name)), m_order(order), m_omega(omega)
    {
        const Grid& grid = *a->grid();
        for (const int axis : axes) {
            Direction& direction = m_directions.emplace_back(Direction{axis, LineSolver(*a, axis), {}});
            for (Index p = 0; p < a->size(); ++p) {
                if (grid.node(p)[axis] == 0) {
                    direction.starts.push_back(p);
                }
            }
            if (order.firstParity) {
                std::ranges::stable_partition(direction.starts, [&](Index p) {
                    const Node node = grid.node(p);
                    return (node[0] + node[1] + node[2] + grid.dim - 1) % 2 == *order.firstParity;
                });
            }
        }
        m_passes = {passes(false), passes(true)};
    }

    void step(const Vector& b, Vector& x) const override { perform(m_passes[0], b, x); }
    void reverseStep(const Vector& b, Vector& x) const override { perform(m_passes[1], b, x); }

    [[nodiscard]] bool isSymmetric() const override { return m_order.returns && m_directions.size() == 1; }
    [[nodiscard]] bool isReversible() const override { return true; }
    [[nodiscard]] std::string title() const override { return dampedTitle(m_name, m_omega); }

    [[nodiscard]] Anatomy anatomy() const override
    {
        std::string order = m_order.returns ? "first to last, then back" : "first to last";
        if (m_order.firstParity) {
            order = m_order.firstParity == 0 ? "even lines, then odd ones" : "odd lines, then even ones";
        }
        return {.facts = {{"Step", "a tridiagonal solve for each line"}, {"Order", order}},
                .storedEntries = 2 * std::ssize(m_directions) * matrix().size()};
    }

    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool reversed) const override
    {
        std::vector<Symbol> steps;
        for (const auto& [direction, backward] : passes(reversed)) {
            const int axis = direction->axis;
            const auto across = [axis](Node offset) {
                offset[axis] = 0;
                return offset;
            };
            const auto visited = [&, isBackward = backward](const Node& offset) {
                const Node apart = across(offset);
                const bool sameColour = !m_order.firstParity || (apart[0] + apart[1] + apart[2]) % 2 == 0;
                return sameColour && (isBackward ? precedes({}, apart) : precedes(apart));
            };
            const Symbol sweep = relaxationSymbol(
                stencil, m_omega, [&](const Node& offset) { return across(offset) == Node{}; }, visited);
            if (!m_order.firstParity) {
                steps.push_back(sweep);
                continue;
            }
            const int first = (*m_order.firstParity + (backward ? 1 : 0)) % 2;
            steps.push_back(onOneColour(sweep, 7 - (1 << axis), first));
            steps.push_back(onOneColour(sweep, 7 - (1 << axis), 1 - first));
        }
        return inSequence(steps);
    }

private:
    struct Direction {
        int axis;
        LineSolver solver;
        std::vector<Index> starts;
    };

    struct Pass {
        const Direction* direction;
        bool backward;
    };

    [[nodiscard]] std::vector<Pass> passes(bool reversed) const
    {
        std::vector<Pass> list;
        for (const Direction& direction : m_directions) {
            list.push_back({&direction, reversed});
            if (m_order.returns) {
                list.push_back({&direction, !reversed});
            }
        }
        if (reversed) {
            std::ranges::reverse(list);
        }
        return list;
    }

    void perform(const std::vector<Pass>& list, const Vector& b, Vector& x) const
    {
        for (const auto& [direction, backward] : list) {
            if (backward) {
                direction->solver.relax(std::views::reverse(direction->starts), m_omega, b, x);
            } else {
                direction->solver.relax(direction->starts, m_omega, b, x);
            }
        }
    }

    std::string m_name;
    LineOrder m_order;
    double m_omega;
    std::vector<Direction> m_directions;
    /// The passes of the step, and of the reversed one.
    std::array<std::vector<Pass>, 2> m_passes;
};

Parameter linesParameter()
{
    return Parameter::choice(
               "direction", "Lines along", {"x", "y", "z", "alternating"},
               "The direction of the lines, which should be that of strong coupling; or each in turn.")
        .carried();
}

MethodPtr buildLines(const Settings& settings, const MethodContext& context, const std::string& kind,
                     LineOrder order)
{
    const Grid& grid = *context.matrix->grid();
    const std::string direction = settings.text("direction");
    std::vector<int> axes;
    for (int d = 0; d < grid.dim; ++d) {
        if (direction == "alternating" || direction == grid.axes[d].name) {
            axes.push_back(d);
        }
    }
    if (axes.empty()) {
        throw InputError(settings.key("direction"),
                         fmt::format("this {}D grid has no direction {}; choose x", grid.dim, direction));
    }
    const std::string name =
        fmt::format(fmt::runtime(kind), direction == "alternating" ? "alternating " : direction + "-");
    return std::make_shared<LineRelaxation>(context.matrix, name, axes, order, settings.number("omega"));
}

} // namespace

MethodKind lineKind()
{
    return {.about = {"line",
                      "Line Gauss-Seidel",
                      "Solves for one grid line after another.",
                      {linesParameter(), dampingParameter()}},
            .build =
                [](const Settings& settings, const MethodContext& context) {
                    return buildLines(settings, context, "{}line Gauss-Seidel", {});
                },
            .needs = Needs::scalarGrid()};
}

MethodKind symmetricLineKind()
{
    return {.about = {"symmetric-line",
                      "Symmetric line GS",
                      "Line Gauss-Seidel there and back, as one step.",
                      {linesParameter(), dampingParameter()}},
            .build =
                [](const Settings& settings, const MethodContext& context) {
                    return buildLines(settings, context, "symmetric {}line Gauss-Seidel", {.returns = true});
                },
            .needs = Needs::scalarGrid()};
}

MethodKind zebraKind()
{
    return {.about = {"zebra",
                      "Zebra",
                      "Solves for every second grid line, then for the others.",
                      {linesParameter(),
                       Parameter::choice("first", "First", {"even", "odd"},
                                         "Which lines go first, counted from 1."),
                       dampingParameter()}},
            .build =
                [](const Settings& settings, const MethodContext& context) {
                    const bool even = settings.text("first") == "even";
                    return buildLines(settings, context, even ? "{}zebra" : "{}zebra, odd first",
                                      {.firstParity = even ? 0 : 1});
                },
            .needs = Needs::scalarGrid()};
}

} // namespace solverscope
