#include "solvers/methods/factorizations/preparation.h"

#include "solvers/linalg/floating_pieces.h"
#include "solvers/linalg/ordering.h"
#include "solvers/methods/factorizations/matching.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <algorithm>

namespace solverscope {
namespace {

/// The levels below belong to Ã and not to A, so nobody is told of their stages.
class StageMuffler : public Monitor {
public:
    void stageBegan(const Stage& /*stage*/) override {}
};

class Prepared : public Method {
public:
    Prepared(const OperatorPtr& a, MethodPtr inner, Matching change, std::string description)
        : Method(a), m_inner(std::move(inner)), m_change(std::move(change)),
          m_description(std::move(description))
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {
        StageMuffler muffler;
        const MonitorScope scope(muffler);
        m_inner->apply(r.cwiseProduct(m_change.scales.rows)(m_change.rows), z);
        z.array() *= m_change.scales.columns.array();
        countFlops(2 * r.size());
    }

    [[nodiscard]] bool isLinear() const override { return m_inner->isLinear(); }
    [[nodiscard]] bool isSymmetric() const override
    {
        return m_inner->isSymmetric() && m_inner->matrix().isSymmetric() &&
               std::ranges::is_sorted(m_change.rows);
    }
    [[nodiscard]] std::string title() const override { return m_inner->title() + " after " + m_description; }

    [[nodiscard]] Anatomy anatomy() const override
    {
        Anatomy anatomy = m_inner->anatomy();
        anatomy.levels.clear();
        anatomy.matrices.push_back(
            {"prepared", "A prepared", [this] { return m_inner->matrix().sharedSparse(); }});
        anatomy.facts.push_back({"Built after", m_description});
        return anatomy;
    }

private:
    MethodPtr m_inner;
    Matching m_change;
    std::string m_description;
};

/// Moves each diagonal entry away from zero by a share of its row's largest entry.
Vector shiftsFor(const SparseMatrix& a, double share)
{
    return Vector::NullaryExpr(a.rows(), [&](Index i) {
        const int heaviest = rowOf(a, i).heaviestColumn();
        return std::copysign(share * (heaviest < 0 ? 1 : a.coeff(i, heaviest)), a.coeff(i, i));
    });
}

/// A v = 0 becomes Ã (Dc⁻¹ v) = 0, unless the diagonal is shifted. The rows keep their grid unless they are
/// reordered.
OperatorPtr preparedOperator(const OperatorPtr& a, SparsePtr prepared, const Matching& change, bool isShifted)
{
    const Vector inverseScales = change.scales.columns.cwiseInverse();
    SystemStructure structure{.nearNullVectors = [a, inverseScales] {
        return DenseMatrix(inverseScales.asDiagonal() * a->nearNullVectors());
    }};
    if (a->grid() != nullptr && std::ranges::is_sorted(change.rows)) {
        structure.domain = a->sharedDomain();
        structure.fields = a->fields();
    }
    if (const Subspace& known = a->nullSpace().right;
        !isShifted && known.dimension() > 0 && floatingPiecesOf(*prepared).dimension() < known.dimension()) {
        structure.nullSpace = NullSpace{Subspace(product(known.basis(), diagonalMatrix(inverseScales)))};
    }
    return std::make_shared<Operator>(std::move(prepared), std::move(structure));
}

} // namespace

std::vector<Parameter> preparationParameters()
{
    return {
        Parameter::choice(
            "scaling", "Scaling", {"none", "rows", "both"},
            "The method is built for A with its rows, or rows and columns, scaled to a largest entry of 1.")
            .advanced(),
        Parameter::flag("matching", "Matching", false,
                        "It is built for A with its rows reordered and scaled so that the largest entries "
                        "lie on the diagonal.")
            .advanced(),
        Parameter::number(
            "shift", "Diagonal shift", 0, {0, 10},
            "It is built for A with each diagonal entry enlarged by this share of its row's largest entry.")
            .advanced()};
}

MethodPtr buildPrepared(const Settings& preparation, const Settings& method, MethodContext context)
{
    const OperatorPtr a = context.matrix;
    const std::string scaling = preparation.text("scaling");
    const bool matches = preparation.flag("matching");
    const double shift = preparation.number("shift");
    if (!matches && scaling == "none" && shift == 0) {
        return context.buildMethod(method, context);
    }
    const Ordering natural = naturalOrder(a->size());
    Matching change{natural, {Vector::Ones(a->size()), Vector::Ones(a->size())}};
    std::vector<std::string> steps;
    if (matches) {
        change = largestProductMatching(a->sparse());
        steps.emplace_back("matching");
    } else if (scaling != "none") {
        change.scales = scaling == "both"
                            ? equilibrationOf(a->sparse())
                            : Scales{largestInRows(a->sparse()).cwiseInverse(), change.scales.columns};
        steps.emplace_back("scaling");
    }
    SparseMatrix prepared = submatrix(change.scales.appliedTo(a->sparse()), change.rows, natural);
    if (shift > 0) {
        prepared = sum(prepared, diagonalMatrix(shiftsFor(prepared, shift)));
        steps.push_back("a shift of " + formatExact(shift));
    }
    context.matrix = preparedOperator(a, share(std::move(prepared)), change, shift > 0);
    context.problem = nullptr;
    context.preparation = joined(steps, " and ");
    return std::make_shared<Prepared>(a, context.buildMethod(method, context), std::move(change),
                                      context.preparation);
}

} // namespace solverscope
