#include "solvers/multilevel/cycle.h"

#include "solvers/core/scratch.h"
#include "solvers/core/text.h"
#include "solvers/multilevel/hierarchy.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {

std::vector<Parameter> CycleShape::parameters()
{
    return {Parameter::choice(
                "cycle", "Cycle", {"V", "W", "F", "two-grid"},
                "V visits each coarser level once and W twice; F does an F-cycle and then a V-cycle "
                "there; two-grid solves exactly on the first coarse level.")
                .carried(),
            Parameter::integer("pre", "Pre-smoothing", 1, {0, 100}, "Sweeps before the coarse correction."),
            Parameter::integer("post", "Post-smoothing", 1, {0, 100}, "Sweeps after the coarse correction."),
            Parameter::choice(
                "symmetry", "Symmetric", {"auto", "on", "off"},
                "Post-smooths in reverse order, which makes the cycle symmetric; auto does so under CG.")
                .advanced()};
}

CycleShape CycleShape::from(const Settings& settings, const MethodContext& context)
{
    const std::string symmetry = settings.text("symmetry");
    CycleShape shape{.pre = settings.integer("pre"),
                     .post = settings.integer("post"),
                     .reversesPost = symmetry == "on" || (symmetry == "auto" && context.prefersSymmetry)};
    if (const std::string name = settings.text("cycle"); name == "W" || name == "F") {
        shape.type = name == "W" ? Type::W : Type::F;
    }
    return shape;
}

Cycle::Cycle(std::string name, Hierarchy levels, CycleShape shape)
    : Relaxation(levels.front().matrix), m_name(std::move(name)), m_levels(std::move(levels)), m_shape(shape)
{
}

void Cycle::cycle(int depth, CycleShape::Type type, const Vector& b, Vector& x) const
{
    const Level& level = m_levels[depth];
    if (depth == coarsest()) {
        announceStage({Stage::Kind::Solve, depth});
        level.smoother->step(b, x);
        return;
    }
    smooth({Stage::Kind::PreSmooth, depth, m_shape.pre}, b, x);

    announceStage({Stage::Kind::Restrict, depth});
    Scratch coarseRhs(level.restriction->rows());
    {
        Scratch residual(x.size());
        level.matrix->residual(b, x, residual);
        multiply(*level.restriction, residual, coarseRhs);
    }
    Scratch correction(coarseRhs.size());
    correction.setZero();
    cycle(depth + 1, type, coarseRhs, correction);
    if (type != CycleShape::Type::V && depth + 1 < coarsest()) {
        cycle(depth + 1, type == CycleShape::Type::W ? type : CycleShape::Type::V, coarseRhs, correction);
    }

    announceStage({Stage::Kind::Prolong, depth});
    multiplyAdd(*level.prolongation, correction, x);

    smooth({Stage::Kind::PostSmooth, depth, m_shape.post}, b, x);
}

void Cycle::smooth(const Stage& stage, const Vector& b, Vector& x) const
{
    if (stage.sweeps > 0) {
        announceStage(stage);
    }
    const Method& smoother = *m_levels[stage.level].smoother;
    for (int sweep = 0; sweep < stage.sweeps; ++sweep) {
        checkpoint();
        if (stage.kind == Stage::Kind::PostSmooth && m_shape.reversesPost) {
            smoother.reverseStep(b, x);
        } else {
            smoother.step(b, x);
        }
    }
}

Vector Cycle::fullMultigrid(int depth, const Vector& b) const
{
    Vector x = Vector::Zero(b.size());
    if (depth < coarsest()) {
        Vector coarseRhs;
        multiply(*m_levels[depth].restriction, b, coarseRhs);
        multiply(*m_levels[depth].prolongation, fullMultigrid(depth + 1, coarseRhs), x);
    }
    cycle(depth, m_shape.type, b, x);
    return x;
}

bool Cycle::isLinear() const
{
    return std::ranges::all_of(m_levels, [](const Level& level) { return level.smoother->isLinear(); });
}

bool Cycle::isSymmetric() const
{
    const Method& smoother = *m_levels.front().smoother;
    const bool mirrored = m_shape.reversesPost ? smoother.isReversible() : smoother.isSymmetric();
    const bool shapeIsSymmetric =
        mirrored && m_shape.pre == m_shape.post && m_shape.type != CycleShape::Type::F;
    return m_levels.back().smoother->isSymmetric() && (coarsest() == 0 || shapeIsSymmetric);
}

std::string Cycle::title() const
{
    if (coarsest() == 0) {
        return "a single level, by " + m_levels.front().smoother->title();
    }
    constexpr std::array<const char*, 3> letters = {"V", "W", "F"};
    return fmt::format("{}{}({},{}) with {}", m_name.empty() ? "" : m_name + " ",
                       coarsest() == 1 ? "two-grid" : letters.at(static_cast<std::size_t>(m_shape.type)),
                       m_shape.pre, m_shape.post, m_levels.front().smoother->title());
}

Anatomy Cycle::anatomy() const
{
    return anatomyOf(m_levels);
}

} // namespace solverscope
