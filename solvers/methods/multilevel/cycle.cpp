#include "solvers/methods/multilevel/cycle.h"

#include "solvers/linalg/scratch.h"
#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/methods/multilevel/solution_interpolation.h"
#include "solvers/methods/multilevel/two_grid_symbol.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace solverscope {

std::vector<Parameter> CycleShape::parameters()
{
    return {
        Parameter::choice(
            "cycle", "Cycle", {"V", "W", "F", "two-grid", "dynamic"},
            "V visits each coarser level once and W twice; F does an F-cycle and then a V-cycle "
            "there; two-grid solves exactly on the first coarse level; dynamic watches the residual.")
            .carried(),
        Parameter::integer("pre", "Pre-smoothing", 1, {0, 100}, "Sweeps before the coarse correction."),
        Parameter::integer("post", "Post-smoothing", 1, {0, 100}, "Sweeps after the coarse correction."),
        Parameter::integer("most-sweeps", "Most sweeps", 4, {1, 100},
                           "The dynamic cycle smooths at most this often.")
            .shownWhen("cycle", {"dynamic"}),
        Parameter::number("stagnation", "Stagnation β", 1.5, {1, 100},
                          "It stops after a sweep that divides the residual by less.")
            .shownWhen("cycle", {"dynamic"}),
        Parameter::number("reduction", "Reduction γ", 0.7, {0, 1},
                          "It repeats a coarse cycle that leaves more of its residual.")
            .shownWhen("cycle", {"dynamic"}),
        Parameter::integer("corrections", "Corrections", 1, {1, 3},
                           "Coarse corrections on each level, each from a fresh residual; unlike W, this "
                           "mends a coarse matrix that is not Galerkin's.")
            .advanced(),
        Parameter::number("weight", "Coarse weight", 1, {0, 16},
                          "The factor on each coarse correction; plain aggregation gains from more than 1.")
            .advanced(),
        Parameter::choice(
            "symmetry", "Symmetric", {"auto", "on", "off"},
            "Post-smooths in reverse order, which makes the cycle symmetric; auto does so under CG.")
            .advanced()};
}

CycleShape CycleShape::from(const Settings& settings, const MethodContext& context)
{
    const std::string symmetry = settings.text("symmetry");
    CycleShape shape{.smoothing = {settings.integer("pre"), settings.integer("post"),
                                   symmetry == "on" || (symmetry == "auto" && context.prefersSymmetry)},
                     .mostSweeps = settings.integer("most-sweeps"),
                     .stagnation = settings.number("stagnation"),
                     .reduction = settings.number("reduction"),
                     .corrections = settings.integer("corrections"),
                     .weight = settings.number("weight"),
                     .smoothsFinest = !context.omitsSmoothing};
    if (const std::string name = settings.text("cycle"); name == "W" || name == "F") {
        shape.type = name == "W" ? Type::W : Type::F;
    } else if (name == "dynamic" && !context.wantsLinear) {
        shape.type = Type::Dynamic;
    }
    return shape;
}

Cycle::Cycle(std::string name, Hierarchy levels, CycleShape shape, std::optional<int> waveletTaps)
    : Relaxation(levels.front().matrix), m_name(std::move(name)), m_levels(std::move(levels)), m_shape(shape),
      m_waveletTaps(waveletTaps)
{
}

void Cycle::cycle(int depth, CycleShape::Type type, const Vector& b, Vector& x) const
{
    const Level& level = m_levels[depth];
    if (depth == coarsest()) {
        RunningStage solving(*this, Stage::Kind::Solve, depth);
        level.smoother->step(b, x);
        solving.end([&] { return stateOf(depth, b, x); });
        return;
    }
    smooth(Stage::Kind::PreSmooth, depth, b, x);
    finishCycle(depth, type, b, x, nullptr);
}

void Cycle::cycleFromZero(int depth, CycleShape::Type type, const Vector& b, Vector& x) const
{
    const Method& smoother = *m_levels[depth].smoother;
    if (depth == coarsest() || m_shape.smoothing.pre != 1 || m_shape.type == CycleShape::Type::Dynamic ||
        (depth == 0 && !m_shape.smoothsFinest)) {
        cycle(depth, type, b, x);
        return;
    }
    RunningStage smoothing(*this, Stage::Kind::PreSmooth, depth, 1);
    Scratch residual(x.size());
    const bool hasResidual = smoother.stepFromZero(b, x, residual);
    if (!hasResidual) {
        smoother.step(b, x);
    }
    smoothing.end([&] { return stateOf(depth, b, x); });
    finishCycle(depth, type, b, x, hasResidual ? &residual : nullptr);
}

void Cycle::finishCycle(int depth, CycleShape::Type type, const Vector& b, Vector& x,
                        const Vector* residual) const
{
    for (int k = 0; k < m_shape.corrections; ++k) {
        correct(depth, type, b, x, k == 0 ? residual : nullptr);
    }
    smooth(Stage::Kind::PostSmooth, depth, b, x);
}

void Cycle::restrictResidual(int depth, const Vector& b, Vector& x, const Vector* known, Vector& coarse) const
{
    const Level& level = m_levels[depth];
    const StencilKernels* kernels = known != nullptr || level.detail ? nullptr : level.matrix->kernels();
    if (kernels != nullptr && level.intergrid->restrictLines(kernels->residualLines(b, x), coarse)) {
        countFlops(2 * level.matrix->nonZeros());
        return;
    }
    Scratch computed(known != nullptr ? 0 : x.size());
    known != nullptr ? countFlops(2 * level.matrix->nonZeros()) : level.matrix->residual(b, x, computed);
    const Vector& residual = known != nullptr ? *known : computed;
    level.intergrid->restrictTo(residual, coarse);
    if (level.detail) {
        Scratch detail(x.size());
        level.detail->apply(residual, detail);
        x += detail;
    }
}

void Cycle::correct(int depth, CycleShape::Type type, const Vector& b, Vector& x,
                    const Vector* residual) const
{
    const Level& level = m_levels[depth];

    RunningStage restricting(*this, Stage::Kind::Restrict, depth);
    Scratch coarseRhs(m_levels[depth + 1].matrix->size());
    restrictResidual(depth, b, x, residual, coarseRhs);
    Scratch correction(coarseRhs.size());
    correction.setZero();
    restricting.end([&] { return stateOf(depth + 1, coarseRhs, correction); });
    cycleFromZero(depth + 1, type, coarseRhs, correction);
    if (depth + 1 < coarsest() && cyclesAgain(depth + 1, type, coarseRhs, correction)) {
        cycle(depth + 1, type == CycleShape::Type::F ? CycleShape::Type::V : type, coarseRhs, correction);
    }

    RunningStage prolonging(*this, Stage::Kind::Prolong, depth);
    if (m_shape.weight != 1) {
        correction *= m_shape.weight;
        countFlops(correction.size());
    }
    level.intergrid->prolongOnto(correction, x);
    prolonging.end([&] { return stateOf(depth, b, x); });
}

bool Cycle::cyclesAgain(int depth, CycleShape::Type type, const Vector& b, const Vector& x) const
{
    if (m_levels[depth - 1].descendsOnce) {
        return false;
    }
    return type == CycleShape::Type::Dynamic ? residualNorm(depth, b, x) > m_shape.reduction * safeNorm(b)
                                             : type != CycleShape::Type::V;
}

double Cycle::residualNorm(int depth, const Vector& b, const Vector& x) const
{
    countFlops(2 * x.size());
    return m_levels[depth].matrix->residualNorm(b, x);
}

void Cycle::smooth(Stage::Kind kind, int depth, const Vector& b, Vector& x) const
{
    const int sweeps = kind == Stage::Kind::PreSmooth ? m_shape.smoothing.pre : m_shape.smoothing.post;
    if (sweeps == 0 || (depth == 0 && !m_shape.smoothsFinest)) {
        return;
    }
    RunningStage smoothing(*this, kind, depth, sweeps);
    const Method& smoother = *m_levels[depth].smoother;
    const bool isDynamic = m_shape.type == CycleShape::Type::Dynamic;
    double norm = isDynamic ? residualNorm(depth, b, x) : 0;
    for (int sweep = 0; sweep < (isDynamic ? m_shape.mostSweeps : sweeps); ++sweep) {
        checkpoint();
        if (kind == Stage::Kind::PostSmooth && m_shape.smoothing.reversesPost) {
            smoother.reverseStep(b, x);
        } else {
            smoother.step(b, x);
        }
        if (isDynamic) {
            const double before = std::exchange(norm, residualNorm(depth, b, x));
            if (before < m_shape.stagnation * norm) {
                break;
            }
        }
    }
    smoothing.end([&] { return stateOf(depth, b, x); });
}

LevelState Cycle::stateOf(int depth, const Vector& b, const Vector& x) const
{
    LevelState state{depth, x};
    if (depth > 0) {
        m_levels[depth].matrix->residual(b, x, state.residual);
    }
    return state;
}

std::optional<Vector> Cycle::fullMultigrid(const Vector& b, const Domain::Function& boundaryValues) const
{
    const Level& top = m_levels.front();
    if (top.isMultilinear) {
        return fullMultigrid(0, b, boundaryValues);
    }
    // Any other P takes the boundary values for zero, so it gets the equation for what their blend leaves.
    const Vector blend = boundaryValues && top.matrix->hasScalarGrid()
                             ? blendedBoundaryValues(*top.matrix->grid(), boundaryValues)
                             : Vector::Zero(b.size());
    Vector rest;
    top.matrix->residual(b, blend, rest);
    return blend + fullMultigrid(0, rest, {});
}

Vector Cycle::fullMultigrid(int depth, const Vector& b, const Domain::Function& boundaryValues) const
{
    const Level& level = m_levels[depth];
    Vector x = Vector::Zero(b.size());
    if (depth < coarsest()) {
        const Operator& coarse = *m_levels[depth + 1].matrix;
        const auto interpolated = [&](const Vector& values, int degree) {
            return interpolatedSolution(*level.matrix->grid(), *coarse.grid(), values, boundaryValues,
                                        degree);
        };
        // P takes the boundary values for zero. So Galerkin's equation is that for x less what they add to
        // the interpolation, while a rediscretised one has them in R b.
        Vector rhs = b;
        if (level.isMultilinear && level.isGalerkin && boundaryValues) {
            level.matrix->residual(b, interpolated(Vector::Zero(coarse.size()), 1), rhs);
        }
        Vector coarseRhs(coarse.size());
        level.intergrid->restrictTo(rhs, coarseRhs);
        const Vector coarseSolution = fullMultigrid(depth + 1, coarseRhs, boundaryValues);
        if (level.isMultilinear) {
            x = interpolated(coarseSolution, 3);
        } else {
            level.intergrid->prolongOnto(coarseSolution, x);
        }
        // The error grows fourfold from level to level. One cycle gains little more than that in 3D, so two
        // are done.
        cycle(depth, m_shape.type, b, x);
    }
    cycle(depth, m_shape.type, b, x);
    return x;
}

bool Cycle::isLinear() const
{
    return m_shape.type != CycleShape::Type::Dynamic &&
           std::ranges::all_of(m_levels, [](const Level& level) { return level.smoother->isLinear(); });
}

bool Cycle::isSymmetric() const
{
    // An F-cycle does an F- and then a V-cycle on the next level, which are the same only if the level below
    // that is the coarsest.
    const int firstRepeated = m_levels.front().descendsOnce ? 2 : 1;
    if (m_shape.type == CycleShape::Type::F && firstRepeated + 1 < coarsest()) {
        return false;
    }
    return std::ranges::all_of(m_levels, [this](const Level& level) {
        if (!level.intergrid) {
            return level.smoother->isSymmetric();
        }
        const bool isMirrored =
            m_shape.smoothing.pre == 0 ||
            (m_shape.smoothing.reversesPost ? level.smoother->isReversible() : level.smoother->isSymmetric());
        return m_shape.smoothing.pre == m_shape.smoothing.post && isMirrored && level.restrictsByTranspose &&
               (!level.detail || level.detail->isSymmetric());
    });
}

std::string Cycle::title() const
{
    if (coarsest() == 0) {
        return "a single level, by " + m_levels.front().smoother->title();
    }
    if (m_shape.type == CycleShape::Type::Dynamic) {
        return fmt::format("dynamic {}cycle with {}", m_name.empty() ? "" : m_name + " ",
                           m_levels.front().smoother->title());
    }
    if (m_shape.smoothing.pre + m_shape.smoothing.post == 0) {
        return "coarse correction without smoothing";
    }
    constexpr std::array<const char*, 3> letters = {"V", "W", "F"};
    return fmt::format("{}{}({},{}){} with {}{}", m_name.empty() ? "" : m_name + " ",
                       coarsest() == 1 ? "two-grid" : letters.at(static_cast<std::size_t>(m_shape.type)),
                       m_shape.smoothing.pre, m_shape.smoothing.post,
                       m_shape.corrections > 1 ? fmt::format(", corrected {} times,", m_shape.corrections)
                                               : "",
                       m_levels.front().smoother->title(),
                       m_shape.weight == 1 ? "" : ", coarse weight " + formatNumber(m_shape.weight, 4));
}

Anatomy Cycle::anatomy() const
{
    Anatomy anatomy = anatomyOf(m_levels);
    anatomy.smoothing = m_shape.smoothing;
    anatomy.waveletTaps = m_waveletTaps;
    anatomy.notes.insert(anatomy.notes.end(), m_notes.begin(), m_notes.end());
    return anatomy;
}

Symbol Cycle::symbol(const StencilRow& stencil, bool /*reversed*/) const
{
    if (m_shape.corrections > 1 || m_shape.weight != 1) {
        return {};
    }
    return coarsest() == 0 ? m_levels.front().smoother->symbol(stencil, false)
                           : twoGridSymbol(m_levels, m_shape.smoothing, stencil);
}

} // namespace solverscope
