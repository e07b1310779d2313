#include "solvers/methods/factorizations/illu.h"

#include "solvers/linalg/scratch.h"
#include "solvers/methods/factorizations/line_factors.h"

#include <numbers>
#include <utility>

namespace solverscope {
namespace {

StencilRow lineOf(const StencilRow& stencil, int lineOffset)
{
    StencilRow line;
    std::ranges::copy_if(stencil, std::back_inserter(line),
                         [&](const StencilEntry& entry) { return entry.offset[1] == lineOffset; });
    return line;
}

/// M̂ = (L̂ + d̂)(d̂ + Û)/d̂, where d is the fixed point of d ← the Fourier coefficients −1, 0, 1 of D̂ − L̂Û/d̂.
Symbol illuSymbol(const StencilRow& stencil)
{
    const StencilRow below = lineOf(stencil, -1);
    const StencilRow own = lineOf(stencil, 0);
    const StencilRow above = lineOf(stencil, 1);

    constexpr int samples = 512;
    Eigen::ArrayXcd wave(samples);
    Eigen::ArrayXcd coupling(samples);
    for (int k = 0; k < samples; ++k) {
        const Point theta = {2 * std::numbers::pi * (k + 0.5) / samples, 0, 0};
        wave[k] = std::polar(1.0, theta[0]);
        coupling[k] = symbolOf(below, theta) * symbolOf(above, theta);
    }
    const Eigen::Vector3d diagonal(valueAt(own, {-1, 0, 0}), valueAt(own, {}), valueAt(own, {1, 0, 0}));
    Eigen::Vector3d d = diagonal;
    for (int k = 0; k < 20'000; ++k) {
        checkpoint();
        const Eigen::ArrayXcd fill = coupling / (d[0] * wave.conjugate() + d[1] + d[2] * wave);
        const Eigen::Vector3d next =
            diagonal - Eigen::Vector3d((fill * wave).mean().real(), fill.mean().real(),
                                       (fill * wave.conjugate()).mean().real());
        if (!((std::exchange(d, next) - next).norm() > 1e-13 * next.norm())) {
            break;
        }
    }
    const StencilRow delta = {{{-1, 0, 0}, d[0]}, {{0, 0, 0}, d[1]}, {{1, 0, 0}, d[2]}};
    return diagonalSymbol([=](const Point& theta) {
        const Complex pivot = symbolOf(delta, theta);
        return 1.0 - symbolOf(stencil, theta) * pivot /
                         ((symbolOf(below, theta) + pivot) * (pivot + symbolOf(above, theta)));
    });
}

template <int B>
class Illu : public Method {
public:
    Illu(const OperatorPtr& a, bool separately)
        : Method(a), m_factors(*a, separately), m_separately(separately)
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {
        Scratch line(Index{B} * matrix().grid()->size(0));
        m_factors.solve(r, z, line);
    }

    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override
    {
        return B == 1 ? "ILLU" : std::string(m_separately ? "separate" : "block") + " ILLU";
    }
    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool /*reversed*/) const override
    {
        return illuSymbol(stencil);
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        const auto part = [this](const char* key, const char* title, bool below, bool above) {
            return NamedMatrix{key, title, [=, this] { return share(m_factors.toSparse(below, above)); },
                               [this] { return matrix().sharedSparse(); }};
        };
        return {
            .matrices = {part("LU", "L + Δ + U", true, true), part("L", "L + Δ", true, false),
                         part("U", "Δ + U", false, true), part("delta", "Δ", false, false)},
            .facts = {{"Step", "x += M⁻¹ (b − Ax)"}, {"Factors", "M = (L + Δ) Δ⁻¹ (Δ + U), Δ tridiagonal"}},
            .storedEntries = 7 * B * matrix().size()};
    }

private:
    LineFactors<B> m_factors;
    bool m_separately;
};

} // namespace

MethodPtr incompleteLineLu(const OperatorPtr& a, bool separately)
{
    switch (a->unknownsPerNode()) {
    case 1:
        return std::make_shared<Illu<1>>(a, separately);
    case 2:
        return std::make_shared<Illu<2>>(a, separately);
    case 3:
        return std::make_shared<Illu<3>>(a, separately);
    default:
        throw InputError("ILLU treats up to three unknowns a node; use ilu");
    }
}

MethodKind illuKind()
{
    return {
        .about = {"illu",
                  "ILLU",
                  "Incomplete line LU: block elimination by grid lines, kept tridiagonal. Also for systems.",
                  {Parameter::choice("blocks", "Components", {"together", "separate"},
                                     "For a system: factorise the full blocks, or each equation by itself.")
                       .shownWhen("problem", {"coupled"})}},
        .build =
            [](const Settings& settings, const MethodContext& context) {
                return incompleteLineLu(context.matrix, settings.text("blocks") == "separate");
            },
        .needs = {.grid = true, .mostDimensions = 2}};
}

} // namespace solverscope
