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

/// The tridiagonal parts T of the grid lines along one direction, factorised. Couplings that wrap round
/// or reach further stay out of T and act through the residual.
class LineSolver {
public:
    LineSolver(const Operator& a, int axis)
        : m_a(&a), m_length(a.grid()->size(axis)), m_stride(a.grid()->index(unitOffset(axis))),
          m_multipliers(a.size()), m_inversePivots(a.size()), m_upper(a.size())
    {
        const SparseMatrix& matrix = a.sparse();
        for (Index p = 0; p < a.size(); ++p) {
            const int place = a.grid()->node(p)[axis];
            const double diagonal = matrix.coeff(p, p);
            m_upper[p] = place + 1 < m_length ? matrix.coeff(p, p + m_stride) : 0;
            m_multipliers[p] = place > 0 ? matrix.coeff(p, p - m_stride) * m_inversePivots[p - m_stride] : 0;
            double pivot = diagonal - (place > 0 ? m_multipliers[p] * m_upper[p - m_stride] : 0);
            if (a.nullSpace().right.isAnchor(p) && std::abs(pivot) < 1e-9 * std::abs(diagonal)) {
                pivot = diagonal; // The line is the whole of a floating piece.
            }
            if (!std::isfinite(pivot) || std::abs(pivot) <= 1e-15 * std::abs(diagonal)) {
                throw Breakdown(
                    {"zero-pivot",
                     fmt::format(
                         "The line solve meets a zero pivot in {}. Try lines in the other direction, or ILU.",
                         a.describeRow(p)),
                     p + 1});
            }
            m_inversePivots[p] = 1 / pivot;
        }
        countFlops(4 * a.size());
    }

    /// x += ω T⁻¹ (b − A x) on each line that begins at one of `starts`, in turn.
    template <class Starts>
    void relax(Starts&& starts, double omega, const Vector& b, Vector& x) const
    {
        Scratch y(m_length);
        for (const Index start : starts) {
            double carried = 0;
            for (Index k = 0, p = start; k < m_length; ++k, p += m_stride) {
                y[k] = carried = b[p] - rowOf(m_a->sparse(), p).dot(x) - m_multipliers[p] * carried;
            }
            carried = 0;
            for (Index k = m_length - 1, p = start + k * m_stride; k >= 0; --k, p -= m_stride) {
                carried = (y[k] - m_upper[p] * carried) * m_inversePivots[p];
                x[p] += omega * carried;
            }
        }
        countFlops(2 * m_a->nonZeros() + 7 * m_a->size());
    }

private:
    const Operator* m_a;
    Index m_length;
    Index m_stride;
    Vector m_multipliers;
    Vector m_inversePivots;
    Vector m_upper;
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
