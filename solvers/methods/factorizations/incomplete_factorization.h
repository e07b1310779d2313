#pragma once

#include "solvers/core/method.h"
#include "solvers/methods/factorizations/factors.h"
#include "solvers/methods/factorizations/stencil_factors.h"

namespace solverscope {

/// B = (L U)⁻¹ for factors that approximate a reordered A, however they were obtained.
class IncompleteFactorization : public Method {
public:
    enum class Form {
        General,
        Symmetric, ///< L U is symmetric whenever A is.
        Cholesky,  ///< The same, and shown as L Lᵀ.
    };

    /// The factorisation's recurrence for a constant stencil, if it has one.
    using RecurrenceFor = std::function<RowRecurrence(const StencilRow&)>;

    IncompleteFactorization(std::string title, OrderedMatrix a, Factors factors, Form form,
                            RecurrenceFor recurrence = {});

    void apply(const Vector& r, Vector& z) const override;

    [[nodiscard]] bool isSymmetric() const override { return m_form != Form::General; }
    [[nodiscard]] std::string title() const override { return m_title; }
    [[nodiscard]] Anatomy anatomy() const override;
    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool reversed) const override;
    [[nodiscard]] std::optional<Halves> halves() const override;

    [[nodiscard]] const Factors& factors() const { return m_factors; }

private:
    std::string m_title;
    OrderedMatrix m_ordered;
    Factors m_factors;
    Form m_form;
    RecurrenceFor m_recurrence;
};

/// A − L U, without the entries that are rounding errors.
[[nodiscard]] SparseMatrix remainderOf(const SparseMatrix& a, const Factors& factors);

[[nodiscard]] Parameter orderingParameter();
/// The matrix in the order that `ordering` asks for.
[[nodiscard]] OrderedMatrix orderedAsAsked(const Settings& settings, const OperatorPtr& a);
/// `name`, followed by the ordering unless that is the natural one.
[[nodiscard]] std::string orderedTitle(const std::string& name, const std::string& ordering);

} // namespace solverscope
