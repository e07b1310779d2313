#include "solvers/linalg/scratch.h"
#include "solvers/methods/factorizations/ilu.h"
#include "solvers/methods/factorizations/incomplete_factorization.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <Eigen/LU>

#include <algorithm>

namespace solverscope {
namespace {

/// One row of L U = A + N, where L carries the pivot and U has a unit diagonal. Fill outside the pattern is
/// partly cancelled by extrapolating linearly to where it falls: Stone, "Iterative solution of implicit
/// approximations of multidimensional partial differential equations" (1968), and for the larger patterns
/// Schneider and Zedan, "A modified strongly implicit procedure" (1981).
class StoneRecurrence {
public:
    /// A value for each offset of the pattern: l, then the pivot, then u.
    using Row = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 19, 1>;

    /// `offsets` are in the order of the unknowns, and symmetric about the centre.
    StoneRecurrence(std::vector<Node> offsets, double alpha)
        : m_offsets(std::move(offsets)), m_centre(static_cast<int>(m_offsets.size() / 2))
    {
        for (int lower = 0; lower < m_centre; ++lower) {
            for (int upper = m_centre + 1; upper < size(); ++upper) {
                addProduct(lower, upper, alpha);
            }
        }
    }

    [[nodiscard]] const std::vector<Node>& offsets() const { return m_offsets; }
    [[nodiscard]] int size() const { return 2 * m_centre + 1; }
    [[nodiscard]] int centre() const { return m_centre; }
    [[nodiscard]] Index flops() const
    {
        return 2 * (std::ssize(m_terms) + Index{m_centre} * m_centre * (m_centre / 3 + 2));
    }

    /// `a` is the matrix row and `inside` is 0 where an offset leaves the grid. `earlier(lower, upper)` is
    /// the entry of U at that upper offset in the row of that lower neighbour. The result's u is not yet
    /// divided by the pivot.
    template <class Earlier>
    [[nodiscard]] Row row(const Row& a, const Row& inside, const Earlier& earlier) const
    {
        // What equation o receives is Σ received(o, lower) · l_lower.
        Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, 19, 9> received =
            decltype(received)::Identity(size(), m_centre);
        for (const Term& term : m_terms) {
            if (inside[term.lower] * inside[term.equation] != 0) {
                received(term.equation, term.lower) += term.weight * earlier(term.lower, term.upper);
            }
        }
        using Small = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, 9, 9>;
        Row result(size());
        result.head(m_centre) =
            Eigen::PartialPivLU<Small>(Small(received.topRows(m_centre))).solve(a.head(m_centre));
        result.tail(m_centre + 1) =
            a.tail(m_centre + 1) - received.bottomRows(m_centre + 1).lazyProduct(result.head(m_centre));
        return result;
    }

private:
    struct Term {
        int lower;
        int upper;
        int equation;
        double weight;
    };

    void addProduct(int lower, int upper, double alpha)
    {
        const auto placeOf = [this](const Node& offset) {
            return static_cast<int>(std::ranges::find(m_offsets, offset) - m_offsets.begin());
        };
        const Node lands = m_offsets[lower] + m_offsets[upper];
        if (placeOf(lands) < size()) {
            m_terms.push_back({lower, upper, placeOf(lands), 1});
            return;
        }
        int distance = 0;
        for (int d = 0; d < 3; ++d) {
            if (lands[d] != 0) {
                m_terms.push_back({lower, upper, placeOf(unitOffset(d, lands[d] > 0 ? 1 : -1)),
                                   alpha * std::abs(lands[d])});
                distance += std::abs(lands[d]);
            }
        }
        m_terms.push_back({lower, upper, m_centre, alpha * (1 - distance)});
    }

    std::vector<Node> m_offsets;
    int m_centre;
    std::vector<Term> m_terms;
};

/// The factors are stored as (L D⁻¹)(D U), like those of any other incomplete factorisation.
Factors factorByStone(const OrderedMatrix& a, const StoneRecurrence& recurrence)
{
    const Grid& grid = *a.source()->grid();
    const int centre = recurrence.centre();
    FactorBuilder factors(grid.nodeCount(), grid.nodeCount() * recurrence.size());
    DenseMatrix unitUpper(centre, grid.nodeCount());
    std::vector<int> columns(recurrence.size());
    StoneRecurrence::Row entries(recurrence.size());
    StoneRecurrence::Row inside(recurrence.size());
    for (int p = 0; p < grid.nodeCount(); ++p) {
        const Node node = grid.node(p);
        for (int k = 0; k < recurrence.size(); ++k) {
            const Node neighbour = node + recurrence.offsets()[k];
            inside[k] = grid.contains(neighbour) ? 1 : 0;
            columns[k] = static_cast<int>(grid.index(neighbour));
            entries[k] = inside[k] != 0 ? a.sparse().coeff(p, columns[k]) : 0;
        }
        const StoneRecurrence::Row row = recurrence.row(entries, inside, [&](int lower, int upper) {
            return unitUpper(upper - centre - 1, columns[lower]);
        });
        for (int k = 0; k < recurrence.size(); ++k) {
            if (k != centre && row[k] != 0) {
                k < centre ? factors.lower.append(columns[k], row[k] / factors.pivots[columns[k]])
                           : factors.upper.append(columns[k], row[k]);
            }
        }
        factors.finishCheckedRow(a, p, row[centre]);
        unitUpper.col(p) = row.tail(centre) / factors.pivots[p];
    }
    countFlops(recurrence.flops() * grid.nodeCount());
    return factors.take();
}

RowRecurrence onInfiniteGrid(const StoneRecurrence& recurrence, const StencilRow& stencil)
{
    return [=](const FactorRow& earlier) {
        const std::vector<Node>& offsets = recurrence.offsets();
        const double pivot = valueAt(earlier.upper, {});
        const StoneRecurrence::Row row =
            recurrence.row(StoneRecurrence::Row::NullaryExpr(
                               recurrence.size(), [&](Index k) { return valueAt(stencil, offsets[k]); }),
                           StoneRecurrence::Row::Ones(recurrence.size()),
                           [&](int, int upper) { return valueAt(earlier.upper, offsets[upper]) / pivot; });
        FactorRow next;
        for (int k = 0; k < recurrence.size(); ++k) {
            (k < recurrence.centre() ? next.lower : next.upper)
                .push_back({offsets[k], k < recurrence.centre() ? row[k] / pivot : row[k]});
        }
        return next;
    };
}

MethodKind stoneKind(const char* name, const std::string& title, const char* help, int reach)
{
    return {
        .about = {name,
                  title,
                  help,
                  {Parameter::number(
                       "alpha", "Cancellation α", 0.5, {0, 1},
                       "The share of the fill that is cancelled; 0 is plain ILU, and near 1 it diverges.")
                       .carried()}},
        .build =
            [=](const Settings& settings, const MethodContext& context) {
                const double alpha = settings.number("alpha");
                const StoneRecurrence recurrence(neighbourhood(context.matrix->grid()->dim, reach), alpha);
                const OrderedMatrix a(context.matrix);
                return std::make_shared<IncompleteFactorization>(
                    title + " (α = " + formatNumber(alpha) + ")", a, factorByStone(a, recurrence),
                    alpha == 0 ? IncompleteFactorization::Form::Symmetric
                               : IncompleteFactorization::Form::General,
                    [recurrence](const StencilRow& stencil) { return onInfiniteGrid(recurrence, stencil); });
            },
        .needs = Needs::scalarGrid()};
}

/// L U x_new = b + N x with N = L U − A stored, after Lee, "A strongly implicit solver for two-dimensional
/// elliptic differential equations" (1989). In 2D, N has two diagonals where A has five or nine.
class Sis : public IncompleteFactorization {
public:
    Sis(const OrderedMatrix& a, const std::vector<Node>& offsets)
        : IncompleteFactorization(
              "SIS", a, factorOnPattern(a, patternOfOffsets(*a.source()->grid(), offsets)), Form::Symmetric,
              [offsets](const StencilRow& stencil) { return eliminationOn(stencil, offsets, false); }),
          m_remainder(remainderOf(a.sparse(), factors()))
    {
    }

    void step(const Vector& b, Vector& x) const override
    {
        Scratch rhs(b.size());
        rhs = b;
        multiplyAdd(m_remainder, x, rhs, -1);
        apply(rhs, x);
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        Anatomy anatomy = IncompleteFactorization::anatomy();
        anatomy.facts.front().value = "LU x ← b + N x, with N = LU − A stored";
        anatomy.storedEntries += m_remainder.nonZeros();
        return anatomy;
    }

private:
    SparseMatrix m_remainder;
};

} // namespace

MethodKind sipKind()
{
    return stoneKind("sip", "SIP", "Stone's strongly implicit procedure, on 5 points (7 in 3D).", 1);
}

MethodKind msipKind()
{
    return stoneKind("msip", "MSIP", "The modified strongly implicit procedure, on 9 points (19 in 3D).", 2);
}

MethodKind sisKind()
{
    return {
        .about = {"sis", "SIS",
                  "Lee's strongly implicit solver: ILU on 7 points that iterates with its stored remainder."},
        .build =
            [](const Settings&, const MethodContext& context) {
                const Grid& grid = *context.matrix->grid();
                const bool hasEdges = context.matrix->stencilAt(grid.centre()).size() > 7;
                std::vector<Node> offsets = neighbourhood(grid.dim, grid.dim == 2 || hasEdges ? 2 : 1);
                std::erase_if(offsets,
                              [&](const Node& offset) { return grid.dim == 2 && offset[0] * offset[1] < 0; });
                return std::make_shared<Sis>(OrderedMatrix(context.matrix), offsets);
            },
        .needs = Needs::scalarGrid()};
}

} // namespace solverscope
