#include "solvers/methods/factorizations/incomplete_factorization.h"

#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scratch.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {

IncompleteFactorization::IncompleteFactorization(std::string title, OrderedMatrix a, Factors factors,
                                                 Form form, RecurrenceFor recurrence)
    : Method(a.source()), m_title(std::move(title)), m_ordered(std::move(a)), m_factors(std::move(factors)),
      m_form(form), m_recurrence(std::move(recurrence))
{
}

void IncompleteFactorization::apply(const Vector& r, Vector& z) const
{
    Scratch y(r.size());
    m_ordered.toOrdered(r, y);
    m_factors.solveLower(y);
    m_factors.solveUpper(y);
    m_ordered.fromOrdered(y, z);
}

std::optional<Halves> IncompleteFactorization::halves() const
{
    // Each factor takes the root of the pivots, so that a Cholesky factorisation gives L⁻¹ A L⁻ᵀ.
    const Vector roots = m_factors.pivots.cwiseAbs().cwiseSqrt();
    return Halves{[this, roots](const Vector& r, Vector& y) {
                      m_ordered.toOrdered(r, y);
                      m_factors.solveLower(y);
                      y.array() /= roots.array();
                  },
                  [this, roots](const Vector& y, Vector& z) {
                      Scratch scaled(y.size());
                      scaled = roots.cwiseProduct(y);
                      m_factors.solveUpper(scaled);
                      m_ordered.fromOrdered(scaled, z);
                  }};
}

Symbol IncompleteFactorization::symbol(const StencilRow& stencil, bool /*reversed*/) const
{
    return m_recurrence ? symbolAtFixedPoint(stencil, m_recurrence(stencil)) : Symbol();
}

Anatomy IncompleteFactorization::anatomy() const
{
    const auto original = [this] { return m_ordered.sharedSparse(); };
    // A Cholesky factor takes the root of each pivot: L √D and its transpose.
    const auto root = [this] { return Vector(m_factors.pivots.cwiseAbs().cwiseSqrt()); };
    const auto l = [this, root] {
        return share(m_form == Form::Cholesky ? product(m_factors.l(), diagonalMatrix(root()))
                                              : m_factors.l());
    };
    const auto u = [this, root] {
        return share(m_form == Form::Cholesky ? product(diagonalMatrix(root().cwiseInverse()), m_factors.u())
                                              : m_factors.u());
    };
    Anatomy anatomy{.storedEntries = m_factors.entries(),
                    .factorization = [this] { return recordOf(m_ordered, m_factors); },
                    .order = m_ordered.order()};
    anatomy.matrices = {
        {"LU", "L + U", [this] { return share(sum(*m_factors.lower, m_factors.u())); }, original},
        {"L", "L", l, original},
        {"U", m_form == Form::Cholesky ? "U = Lᵀ" : "U", u, original},
        {"remainder", "A − LU", [this] { return share(remainderOf(m_ordered.sparse(), m_factors)); },
         original}};
    if (!m_ordered.order().empty()) {
        anatomy.matrices.push_back({"ordered", "A reordered", original});
    }
    const double growth = static_cast<double>(m_factors.entries()) / static_cast<double>(matrix().nonZeros());
    anatomy.facts = {{"Step", "x += (LU)⁻¹ (b − Ax)"},
                     {"Entries", fmt::format("{} in L and U, {:.2f} × those of A",
                                             formatCount(m_factors.entries()), growth)},
                     {"Pivots", fmt::format("{} to {}", formatNumber(m_factors.pivots.minCoeff()),
                                            formatNumber(m_factors.pivots.maxCoeff()))}};
    return anatomy;
}

SparseMatrix remainderOf(const SparseMatrix& a, const Factors& factors)
{
    const SparseMatrix l = factors.l();
    const SparseMatrix u = factors.u();
    SparseBuilder remainder(a.rows(), a.cols());
    WorkRow difference(a.cols());
    WorkRow magnitude(a.cols());
    for (Index i = 0; i < a.rows(); ++i) {
        difference.add(rowOf(a, i));
        const SparseRow left = rowOf(l, i);
        for (std::size_t k = 0; k < left.size(); ++k) {
            const SparseRow right = rowOf(u, left.columns[k]);
            for (std::size_t m = 0; m < right.size(); ++m) {
                const double term = left.values[k] * right.values[m];
                difference.add(right.columns[m], -term);
                magnitude.add(right.columns[m], std::abs(term));
            }
        }
        difference.sort();
        for (const int column : difference.columns()) {
            if (std::abs(difference[column]) > 1e-14 * magnitude[column]) {
                remainder.append(column, difference[column]);
            }
        }
        remainder.finishRow();
        difference.clear();
        magnitude.clear();
    }
    return remainder.take();
}

Parameter orderingParameter()
{
    return Parameter::choice("ordering", "Ordering", {"natural", "red-black", "rcm", "amd"},
                             "The order of elimination: as numbered, red-black, reverse Cuthill-McKee or "
                             "approximate minimum degree.")
        .carried();
}

OrderedMatrix orderedAsAsked(const Settings& settings, const OperatorPtr& a)
{
    return OrderedMatrix(a, orderNamed(settings.text("ordering"), *a));
}

std::string orderedTitle(const std::string& name, const std::string& ordering)
{
    if (ordering == "natural") {
        return name;
    }
    if (ordering == "red-black") {
        return name + " in red-black order";
    }
    return name + (ordering == "rcm" ? " in RCM order" : " in AMD order");
}

} // namespace solverscope
