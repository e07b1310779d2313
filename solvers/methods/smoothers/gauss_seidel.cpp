#include "solvers/methods/smoothers/gauss_seidel.h"

#include "solvers/linalg/ordering.h"
#include "solvers/linalg/sparse_kernels.h"
#include "solvers/methods/smoothers/damping.h"
#include "solvers/methods/smoothers/node_relaxation.h"
#include "solvers/platform/monitor.h"

namespace solverscope {
namespace {

PetscCounterpart petscSor(const Settings& settings, const std::string& direction)
{
    const std::string options = "-pc_type sor -pc_sor_local_" + direction;
    return {.options = "-pc_type sor -pc_sor_omega " + formatExact(settings.number("omega")) +
                       " -pc_sor_local_" + direction,
            .translated = {"omega", "direction", "blocks"},
            .notes = {"On several ranks, each sweeps its own rows only."},
            .optionsByNodes = settings.number("omega") == 1 ? "-mat_type baij " + options : ""};
}

MethodPtr gaussSeidelAsAsked(const Settings& settings, const MethodContext& context, const char* name,
                             SweepOrder sweep)
{
    const double omega = settings.number("omega");
    return worksByNodes(settings, context)
               ? blockGaussSeidel(context.matrix, sweep, omega)
               : std::make_shared<GaussSeidel>(context.matrix, name, sweep, omega);
}

} // namespace

void SweepingMethod::countWork() const
{
    // That of the textbook, whoever does it.
    const Index passes = m_sweep == SweepOrder::Symmetric ? 2 : 1;
    countFlops(2 * passes * (matrix().nonZeros() + m_unknownsAtOnce * matrix().size()));
}

void SweepingMethod::sweep(SweepOrder order, const Vector& b, Vector& x) const
{
    countWork();
    if (m_kernels) {
        m_kernels->sweep(order, b, x);
        return;
    }
    pass(b, x, order == SweepOrder::Backward);
    if (order == SweepOrder::Symmetric) {
        pass(b, x, true);
    }
}

void SweepingMethod::reverseStep(const Vector& b, Vector& x) const
{
    const SweepOrder opposite = m_sweep == SweepOrder::Forward ? SweepOrder::Backward : SweepOrder::Forward;
    sweep(isSymmetric() ? m_sweep : opposite, b, x);
}

bool SweepingMethod::stepFromZero(const Vector& b, Vector& x, Vector& residual) const
{
    if (m_kernels) {
        countWork();
        m_kernels->sweepFromZero(m_sweep, b, x, residual);
    }
    return m_kernels != nullptr;
}

GaussSeidel::GaussSeidel(const OperatorPtr& a, std::string name, SweepOrder sweep, double omega,
                         bool isRedBlack)
    : SweepingMethod(a, sweep, 1), m_name(std::move(name)), m_omega(omega), m_isRedBlack(isRedBlack)
{
    if (isRedBlack && a->kernels() != nullptr) {
        a->requireDiagonal();
        return;
    }
    m_weights = a->inverseDiagonal();
    m_weights *= omega;
    m_sparse = a->sharedSparse();
    m_order = isRedBlack ? orderNamed("red-black", *a) : Ordering();
    if (!isRedBlack && omega == 1) {
        useKernels(SweepKernels::of(*m_sparse, 1, std::span(m_weights.data(), m_weights.size())));
    }
}

void GaussSeidel::pass(const Vector& b, Vector& x, bool backward) const
{
    const Index n = x.size();

    if (!m_sparse) {
        // Red are the nodes whose indices, counted from 1, have an even sum.
        matrix().kernels()->redBlack(m_omega, (matrix().grid()->dim + (backward ? 1 : 0)) % 2, backward, b,
                                     x);
        return;
    }
    const SparseMatrix& a = *m_sparse;
    if (!m_isRedBlack) {
        sweepInNaturalOrder(a, m_weights, backward, b, x);
        return;
    }
    for (Index k = 0; k < n; ++k) {
        const Index i = m_order[backward ? n - 1 - k : k];
        x[i] += m_weights[i] * (b[i] - rowOf(a, i).dot(x));
    }
}

std::string GaussSeidel::title() const
{
    return dampedTitle(m_name + (m_omega == 1 ? "Gauss-Seidel" : "SOR"), m_omega);
}

Anatomy GaussSeidel::anatomy() const
{
    std::string order = m_isRedBlack ? "colour by colour" : "first to last";
    if (sweepOrder() != SweepOrder::Forward) {
        order = sweepOrder() == SweepOrder::Backward ? "last to first" : order + ", then back";
    }
    return {.facts = {{"Step", "xᵢ += ω (b − Ax)ᵢ / aᵢᵢ"}, {"Order", order}}};
}

Symbol GaussSeidel::symbol(const StencilRow& stencil, bool reversed) const
{
    const auto symbolOfPass = [&](bool backward) {
        const auto visited = [&](const Node& offset) {
            const bool sameColour = !m_isRedBlack || (offset[0] + offset[1] + offset[2]) % 2 == 0;
            return sameColour && (backward ? precedes({}, offset) : precedes(offset));
        };
        const Symbol sweep =
            relaxationSymbol(stencil, m_omega, [](const Node& offset) { return offset == Node{}; }, visited);
        constexpr int allDirections = 7;
        const int first = backward ? 1 : 0;
        return m_isRedBlack ? inSequence({onOneColour(sweep, allDirections, first),
                                          onOneColour(sweep, allDirections, 1 - first)})
                            : sweep;
    };
    if (sweepOrder() == SweepOrder::Symmetric) {
        return inSequence({symbolOfPass(false), symbolOfPass(true)});
    }
    return symbolOfPass((sweepOrder() == SweepOrder::Backward) != reversed);
}

MethodKind gaussSeidelKind()
{
    return {.about = {"gauss-seidel",
                      "Gauss-Seidel, SOR",
                      "Corrects one unknown after another, each from the newest values.",
                      {dampingParameter(),
                       Parameter::choice("direction", "Direction", {"forward", "backward"},
                                         "From the first unknown to the last, or back."),
                       blocksParameter()}},
            .build =
                [](const Settings& settings, const MethodContext& context) {
                    const bool forward = settings.text("direction") == "forward";
                    return gaussSeidelAsAsked(settings, context, forward ? "" : "backward ",
                                              forward ? SweepOrder::Forward : SweepOrder::Backward);
                },
            .petsc = [](const Settings& settings) { return petscSor(settings, settings.text("direction")); }};
}

MethodKind symmetricGaussSeidelKind()
{
    return {.about = {"symmetric-gauss-seidel",
                      "Symmetric Gauss-Seidel",
                      "A forward and a backward sweep as one step (SSOR when ω ≠ 1).",
                      {dampingParameter(), blocksParameter()}},
            .build =
                [](const Settings& settings, const MethodContext& context) {
                    return gaussSeidelAsAsked(settings, context, "symmetric ", SweepOrder::Symmetric);
                },
            .petsc = [](const Settings& settings) { return petscSor(settings, "symmetric"); }};
}

MethodKind redBlackKind()
{
    return {
        .about = {"red-black",
                  "Red-black Gauss-Seidel",
                  "Sweeps the nodes of even index sum, then the others; without a grid, colour by colour.",
                  {dampingParameter()}},
        .build = [](const Settings& settings, const MethodContext& context) {
            return std::make_shared<GaussSeidel>(context.matrix, "red-black ", SweepOrder::Forward,
                                                 settings.number("omega"), true);
        }};
}

} // namespace solverscope
