#pragma once

#include "solvers/core/method.h"
#include "solvers/core/stages.h"
#include "solvers/platform/monitor.h"

namespace solverscope {

struct CycleShape {
    enum class Type { V, W, F, Dynamic };

    Type type = Type::V;
    Smoothing smoothing = {};
    /// The dynamic cycle ends smoothing after `mostSweeps` or after a sweep that gains less than the factor
    /// `stagnation`, and repeats a coarse cycle that leaves more than the share `reduction` of its residual.
    int mostSweeps = 4;
    double stagnation = 1.5;
    double reduction = 0.7;
    /// The coarse corrections on each level, each from a fresh residual.
    int corrections = 1;
    /// The factor on each coarse correction.
    double weight = 1;
    bool smoothsFinest = true;

    [[nodiscard]] static std::vector<Parameter> parameters();
    [[nodiscard]] static CycleShape from(const Settings& settings, const MethodContext& context);
};

/// The multigrid cycle, on any hierarchy.
class Cycle : public Relaxation {
public:
    /// `name` says what kind of hierarchy it is, and may be empty.
    Cycle(std::string name, Hierarchy levels, CycleShape shape, std::optional<int> waveletTaps = {});

    /// A sentence on what its builder assumed, or could not do.
    void addNote(std::string note) { m_notes.push_back(std::move(note)); }

    void apply(const Vector& r, Vector& z) const override { cycleFromZero(0, m_shape.type, r, z.setZero()); }
    void step(const Vector& b, Vector& x) const override { cycle(0, m_shape.type, b, x); }
    [[nodiscard]] std::optional<Vector> fullMultigrid(const Vector& b,
                                                      const Domain::Function& boundaryValues) const override;

    [[nodiscard]] bool isLinear() const override;
    [[nodiscard]] bool isSymmetric() const override;
    [[nodiscard]] std::string title() const override;
    [[nodiscard]] Anatomy anatomy() const override;

    /// The symbol of the two-grid cycle, which solves exactly on the second level.
    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool reversed) const override;

private:
    void cycle(int depth, CycleShape::Type type, const Vector& b, Vector& x) const;
    /// The same for x = 0, which may spare the smoother and the residual half of their work.
    void cycleFromZero(int depth, CycleShape::Type type, const Vector& b, Vector& x) const;
    /// All that follows the pre-smoothing. `residual` is null unless it is known.
    void finishCycle(int depth, CycleShape::Type type, const Vector& b, Vector& x,
                     const Vector* residual) const;
    void correct(int depth, CycleShape::Type type, const Vector& b, Vector& x, const Vector* residual) const;
    /// Also corrects the level's details, if it has any.
    void restrictResidual(int depth, const Vector& b, Vector& x, const Vector* known, Vector& coarse) const;
    void smooth(Stage::Kind kind, int depth, const Vector& b, Vector& x) const;
    [[nodiscard]] LevelState stateOf(int depth, const Vector& b, const Vector& x) const;
    [[nodiscard]] bool cyclesAgain(int depth, CycleShape::Type type, const Vector& b, const Vector& x) const;
    [[nodiscard]] double residualNorm(int depth, const Vector& b, const Vector& x) const;
    [[nodiscard]] Vector fullMultigrid(int depth, const Vector& b,
                                       const Domain::Function& boundaryValues) const;
    [[nodiscard]] int coarsest() const { return static_cast<int>(m_levels.size()) - 1; }

    std::string m_name;
    Hierarchy m_levels;
    CycleShape m_shape;
    std::optional<int> m_waveletTaps;
    std::vector<std::string> m_notes;
};

} // namespace solverscope
