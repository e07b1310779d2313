#include "solvers/methods/krylov/rescaled_iteration.h"

#include "solvers/linalg/scaling.h"
#include "solvers/linalg/scratch.h"

#include <cmath>

namespace solverscope {
namespace {

/// The system (R A) (x / unit) = R b / unit, with R = diag(rows).
struct Units {
    Vector rows;
    double unit;
};

/// B R⁻¹ for that system. It is applied at the sizes that it was built for, and scaled to a gain near 1,
/// which changes no Krylov iterate.
class InOtherUnits : public Method {
public:
    InOtherUnits(const Method& own, Units units)
        : Method((units.rows.array() == 1).all()
                     ? own.sharedMatrix()
                     : std::make_shared<const Operator>(
                           share(rowsScaled(own.matrix().sparse(), units.rows)),
                           SystemStructure{.nullSpace = NullSpace(), .isComplex = own.matrix().isComplex()})),
          m_own(&own), m_units(std::move(units)),
          m_halfUnit(m_units.unit * powerOfTwoNear(std::sqrt(own.matrix().typicalEntry())))
    {
        Vector image(matrix().size());
        InOtherUnits::apply(randomVector(image.size(), 1), image);
        const double gain = image.lpNorm<Eigen::Infinity>();
        m_gain = isExtreme(gain) ? powerOfTwoNear(gain) : 1;
    }

    void apply(const Vector& r, Vector& z) const override
    {
        Scratch own(r.size());
        own = (m_units.unit * r).cwiseQuotient(m_units.rows);
        m_own->apply(own, z);
        z = z / m_units.unit / m_gain;
    }

    [[nodiscard]] std::optional<Halves> halves() const override
    {
        const std::optional<Halves> own = m_own->halves();
        if (!own) {
            return std::nullopt;
        }
        return Halves{[this, left = own->left](const Vector& r, Vector& y) {
                          left((m_units.unit * r).cwiseQuotient(m_units.rows), y);
                          y /= m_halfUnit;
                      },
                      [this, right = own->right](const Vector& y, Vector& z) {
                          right(m_halfUnit * y, z);
                          z = z / m_units.unit / m_gain;
                      }};
    }

    [[nodiscard]] bool isLinear() const override { return m_own->isLinear(); }
    [[nodiscard]] bool isSymmetric() const override { return m_own->isSymmetric(); }
    [[nodiscard]] std::string title() const override { return m_own->title(); }

    [[nodiscard]] const Units& units() const { return m_units; }
    [[nodiscard]] double gain() const { return m_gain; }
    /// What the output of the left half has been divided by.
    [[nodiscard]] double halfUnit() const { return m_halfUnit; }

private:
    const Method* m_own;
    Units m_units;
    double m_halfUnit;
    double m_gain = 1;
};

class RescaledIteration : public Iteration {
public:
    RescaledIteration(const KrylovKind& kind, const Settings& settings, const Method& method, const Vector& b,
                      Vector start, Units units, bool goalIsScaled)
        : Iteration(method, b, std::move(start)), m_method(method, std::move(units)),
          m_unit(m_method.units().unit), m_b(b.cwiseProduct(m_method.units().rows) / m_unit),
          m_goalFactor(goalIsScaled ? 1 : m_method.units().rows[0]),
          m_isSplit(settings.has("side") && sideOf(settings) == Side::Symmetric),
          m_inner(kind.build(settings, m_method, m_b, solution() / m_unit))
    {
    }

    void step() override
    {
        m_inner->step();
        x() = m_unit * m_inner->solution();
    }

    void aimAt(double residual) override { m_inner->aimAt(residual * m_goalFactor / m_unit); }

    [[nodiscard]] std::optional<double> preconditionedResidual() const override
    {
        const std::optional<double> own = m_inner->preconditionedResidual();
        return own ? std::optional(*own * (m_isSplit ? m_method.halfUnit() : m_unit * m_method.gain()))
                   : std::nullopt;
    }

    [[nodiscard]] DenseMatrix projection() const override { return m_method.gain() * m_inner->projection(); }
    [[nodiscard]] std::optional<ResidualForm> residualForm() const override
    {
        std::optional<ResidualForm> form = m_inner->residualForm();
        if (form) {
            form->below *= m_method.gain();
            for (double& root : form->furtherRoots) {
                root *= m_method.gain();
            }
        }
        return form;
    }
    [[nodiscard]] std::vector<Finding> findings() const override { return m_inner->findings(); }

private:
    InOtherUnits m_method;
    double m_unit;
    Vector m_b;
    double m_goalFactor;
    bool m_isSplit;
    IterationPtr m_inner;
};

} // namespace

IterationPtr startIteration(const KrylovKind& kind, const Settings& settings, const Method& method,
                            const Vector& b, Vector start, bool onScaledRows)
{
    const Operator& a = method.matrix();
    const double entry = a.typicalEntry();
    const double sizeOfX = std::max(onScaledRows ? b.cwiseQuotient(a.rowSizes()).lpNorm<Eigen::Infinity>()
                                                 : b.lpNorm<Eigen::Infinity>() / entry,
                                    start.lpNorm<Eigen::Infinity>());
    const bool scalesRows = onScaledRows && !kind.prefersSymmetry;
    if (!kind.hasInnerProducts || (!scalesRows && !isExtreme(entry) && !isExtreme(sizeOfX))) {
        return kind.build(settings, method, b, std::move(start));
    }
    Units units{scalesRows
                    ? Vector(a.rowSizes().cwiseInverse())
                    : Vector(Vector::Constant(a.size(), isExtreme(entry) ? 1 / powerOfTwoNear(entry) : 1)),
                powerOfTwoNear(sizeOfX)};
    return std::make_unique<RescaledIteration>(kind, settings, method, b, std::move(start), std::move(units),
                                               scalesRows);
}

} // namespace solverscope
