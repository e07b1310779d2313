#include "solvers/methods/wrappers/preparation.h"

#include "solvers/core/stages.h"
#include "solvers/linalg/floating_pieces.h"
#include "solvers/linalg/ordering.h"
#include "solvers/methods/wrappers/matching.h"
#include "solvers/methods/wrappers/wrapper.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <algorithm>

namespace solverscope {
namespace {

using ChangePtr = std::shared_ptr<const Matching>;

/// P Dr r, the right-hand side that the prepared matrix gets.
Vector preparedRhs(const Matching& change, const Vector& r)
{
    return r.cwiseProduct(change.scales.rows)(change.rows);
}

/// The transfers between A and the second level of Ã: Dc P̃ and R̃ P Dr.
class PreparedIntergrid : public Intergrid {
public:
    PreparedIntergrid(IntergridPtr own, ChangePtr change) : m_own(std::move(own)), m_change(std::move(change))
    {
    }

    void prolongOnto(const Vector& coarse, Vector& fine) const override
    {
        multiplyAdd(*prolongation(), coarse, fine);
    }
    void restrictTo(const Vector& fine, Vector& coarse) const override
    {
        m_own->restrictTo(preparedRhs(*m_change, fine), coarse);
    }
    [[nodiscard]] Index nonZeros() const override { return m_own->nonZeros(); }

protected:
    [[nodiscard]] SparsePtr formProlongation() const override
    {
        return share(rowsScaled(*m_own->prolongation(), m_change->scales.columns));
    }

    [[nodiscard]] SparsePtr formRestriction() const override
    {
        const Vector& scales = m_change->scales.rows;
        return share(product(*m_own->restriction(),
                             submatrix(diagonalMatrix(scales), m_change->rows, naturalOrder(scales.size()))));
    }

private:
    IntergridPtr m_own;
    ChangePtr m_change;
};

/// B = Dc B̃ P Dr, where the child B̃ is built for Ã.
class Prepared : public Wrapper {
public:
    Prepared(const OperatorPtr& a, MethodPtr child, ChangePtr change, std::string description)
        : Wrapper(a, std::move(child)), m_change(std::move(change)), m_description(std::move(description))
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {
        const auto unscale = [this](LevelState& state) {
            if (state.level == 0) {
                state.x.array() *= m_change->scales.columns.array();
            }
        };
        const StateTransform transform(unscale);
        child().apply(preparedRhs(*m_change, r), z);
        z.array() *= m_change->scales.columns.array();
        countFlops(2 * r.size());
    }

    void reverseStep(const Vector& b, Vector& x) const override
    {
        Vector r;
        matrix().residual(b, x, r);
        Vector z = Vector::Zero(x.size());
        child().reverseStep(preparedRhs(*m_change, r), z);
        x += z.cwiseProduct(m_change->scales.columns);
    }

    [[nodiscard]] std::optional<Halves> halves() const override
    {
        const std::optional<Halves> own = child().halves();
        if (!own) {
            return std::nullopt;
        }
        // Each half takes its share of a change of units.
        const double share = m_description.empty() ? powerOfTwoNear(std::sqrt(m_change->scales.rows[0])) : 1;
        return Halves{[this, share, left = own->left](const Vector& r, Vector& y) {
                          left(preparedRhs(*m_change, r / share), y);
                      },
                      [this, share, right = own->right](const Vector& y, Vector& z) {
                          right(y, z);
                          z.array() *= share * m_change->scales.columns.array();
                      }};
    }

    [[nodiscard]] bool isSymmetric() const override
    {
        return child().isSymmetric() && child().matrix().isSymmetric() &&
               std::ranges::is_sorted(m_change->rows);
    }

    [[nodiscard]] std::string title() const override
    {
        return child().title() + (m_description.empty() ? "" : " after " + m_description);
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        Anatomy anatomy = child().anatomy();
        if (!anatomy.levels.empty()) {
            Level& top = anatomy.levels.front();
            top.matrix = sharedMatrix();
            top.smoother = top.smoother
                               ? std::make_shared<Prepared>(top.matrix, top.smoother, m_change, m_description)
                               : nullptr;
            top.intergrid =
                top.intergrid ? std::make_shared<PreparedIntergrid>(top.intergrid, m_change) : nullptr;
        }
        anatomy.matrices.push_back(
            {"prepared", "A prepared", [this] { return child().matrix().sharedSparse(); }});
        if (m_description.empty()) {
            anatomy.notes.push_back(
                "The entries of A are so large or small that the method is built for A times " +
                formatNumber(m_change->scales.rows[0]) +
                ", a power of 2. The iterates are the same, and its factors and coarse matrices are shown in "
                "those units.");
        } else {
            anatomy.facts.push_back({"Built after", m_description});
        }
        return anatomy;
    }

    /// Where the scales multiply to one constant c, E = I − c B̃ A = I − (I − Ẽ) c Ã⁻¹ A.
    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool reversed) const override
    {
        const auto& [rows, columns] = m_change->scales;
        const std::optional<StencilRow> prepared = child().matrix().constantStencil();
        const bool isUniform = rows.isConstant(rows[0]) && columns.isConstant(columns[0]);
        Symbol own = prepared && isUniform ? child().symbol(*prepared, reversed) : Symbol();
        if (!own) {
            return {};
        }
        const Symbol ratio = diagonalSymbol([=, c = rows[0] * columns[0]](const Point& theta) {
            return c * symbolOf(stencil, theta) / symbolOf(*prepared, theta);
        });
        return [own = std::move(own), ratio](const Harmonics& modes) {
            const SymbolMatrix identity = SymbolMatrix::Identity(modes.count(), modes.count());
            return SymbolMatrix(identity - SymbolMatrix(identity - own(modes)).lazyProduct(ratio(modes)));
        };
    }

    [[nodiscard]] std::optional<Vector> fullMultigrid(const Vector& b,
                                                      const Domain::Function& boundaryValues) const override
    {
        const Vector& columns = m_change->scales.columns;
        const auto scaledValues = [&](const Point& p) { return boundaryValues(p) / columns[0]; };
        const std::optional<Vector> x = child().fullMultigrid(
            preparedRhs(*m_change, b),
            boundaryValues && columns.isConstant(columns[0]) ? Domain::Function(scaledValues) : nullptr);
        return x ? std::optional<Vector>(x->cwiseProduct(m_change->scales.columns)) : std::nullopt;
    }

private:
    ChangePtr m_change;
    /// Empty for a mere change of units.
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

/// Whether no entry underflows when the typical one becomes 1.
bool keepsEveryEntry(const Operator& a)
{
    const auto entries = a.sparse().coeffs();
    return ((entries / a.typicalEntry() == 0) == (entries == 0)).all();
}

/// A v = 0 becomes Ã (Dc⁻¹ v) = 0, unless the diagonal is shifted. The rows keep their grid and their fields
/// unless they are reordered.
OperatorPtr preparedOperator(const OperatorPtr& a, SparsePtr prepared, const Matching& change, bool isShifted)
{
    const Vector inverseScales = change.scales.columns.cwiseInverse();
    SystemStructure structure;
    if (std::ranges::is_sorted(change.rows)) {
        structure = a->structure();
        structure.domain = a->grid() != nullptr ? structure.domain : nullptr;
        structure.nullSpace.reset();
    }
    structure.nearNullVectors = [a, inverseScales] {
        return DenseMatrix(inverseScales.asDiagonal() * a->nearNullVectors());
    };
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
        Parameter::choice("scaling", "Scaling", {"none", "rows", "both", "symmetric"},
                          "The method is built for A with its rows, or rows and columns, scaled to a largest "
                          "entry of 1; or with its rows scaled to make it as symmetric as they can.")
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
    // B = I is the one method that does not follow the units of A.
    const bool changesUnits = isExtreme(a->typicalEntry()) && method.type() != "none" && keepsEveryEntry(*a);
    if (!matches && scaling == "none" && shift == 0 && !changesUnits) {
        return context.buildMethod(method, context);
    }
    const Ordering natural = naturalOrder(a->size());
    Matching change{natural, {Vector::Ones(a->size()), Vector::Ones(a->size())}};
    std::vector<std::string> steps;
    if (matches) {
        change = largestProductMatching(a->sparse());
        steps.emplace_back("matching");
    } else if (scaling == "symmetric") {
        change.scales.rows = symmetrisingRowScales(a->sparse());
        steps.emplace_back("scaling");
    } else if (scaling == "none") {
        change.scales.rows /= changesUnits ? powerOfTwoNear(a->typicalEntry()) : 1;
    } else {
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
    return std::make_shared<Prepared>(a, context.buildMethod(method, context),
                                      std::make_shared<const Matching>(std::move(change)),
                                      context.preparation);
}

} // namespace solverscope
