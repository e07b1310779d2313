#include "solvers/methods/multilevel/algebraic_coarsening.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// Relaxes on A x = 0, with a cycle that knows only `known`. What is left is what that cycle misses: for
/// elasticity, bending and twisting, which within an aggregate are rotations. Empty if the cycle misses
/// nothing.
///
/// After Brezina and others, "Adaptive smoothed aggregation (αSA)" (2004).
DenseMatrix modesByRelaxation(const Settings& settings, MethodContext context, const DenseMatrix& known)
{
    context.exactLevel.reset();
    context.wantsLinear = true;
    const AlgebraicLevels built = algebraicLevels(settings, context, known);
    const Cycle cycle({}, built.levels, {});
    // One for each field: in the plane a second way to bend makes up for the first one's points of rest.
    DenseMatrix found(known.rows(), std::min<Index>(known.cols(), 3));
    const Vector zero = Vector::Zero(known.rows());
    constexpr int cycles = 14;
    constexpr double goodRate = 0.5;
    for (Index k = 0; k < found.cols(); ++k) {
        Vector x = randomVector(known.rows(), 7001 * (k + 1));
        double rate = 0;
        for (int step = 0; step < cycles; ++step) {
            cycle.step(zero, x);
            context.matrix->nullSpace().right.removeFrom(x);
            x -= found.leftCols(k).lazyProduct(Vector(found.leftCols(k).transpose().lazyProduct(x)));
            rate = x.norm();
            x /= rate;
        }
        if (std::isnan(rate) || rate <= goodRate || rate >= 1.5) {
            return found.leftCols(k);
        }
        found.col(k) = x;
    }
    return found;
}

/// `note` says what they are.
DenseMatrix modesAskedFor(const Settings& settings, const MethodContext& context, std::string& note)
{
    const Operator& a = *context.matrix;
    const std::string asked = settings.text("modes");
    if (asked == "constant") {
        return DenseMatrix::Ones(a.size(), 1);
    }
    if (asked == "auto" && !a.structure().modesName.empty() && usesStructure(settings)) {
        return a.nearNullVectors();
    }
    DenseMatrix modes = a.constantInEachField();
    const bool mayRotate =
        a.unknownsPerNode() > 1 && a.unknownsPerNode() <= 3 && !a.isComplex() && a.isSymmetric();
    if (asked == "relaxed" || (asked == "auto" && mayRotate)) {
        const DenseMatrix found = modesByRelaxation(settings, context, modes);
        modes.conservativeResize(Eigen::NoChange, modes.cols() + found.cols());
        modes.rightCols(found.cols()) = found * std::sqrt(static_cast<double>(a.size()));
        note = found.cols() == 0
                   ? ""
                   : fmt::format("Beside a constant in each field, the aggregation uses {}, found by "
                                 "relaxation on A x = 0. "
                                 "With problem.coordinates or problem.modes the set-up is quicker.",
                                 formatCount(found.cols(), "near-null vector"));
    }
    return modes;
}

std::string noteOnStalling(const Hierarchy& levels, const Settings& settings)
{
    const Operator& last = *levels.back().matrix;
    const std::string what = levels.size() == 1
                                 ? "AMG cannot coarsen this matrix, so it is no multigrid method here"
                                 : fmt::format("AMG cannot coarsen beyond level {}, with {}",
                                               levels.size() - 1, formatCount(last.size(), "unknown"));
    const bool aggregates =
        settings.text("coarsening") == "aggregation" || settings.text("coarsening") == "root-node";
    return fmt::format("{}: too few couplings are strong{}. That level is left to: {}.", what,
                       aggregates
                           ? ", or an aggregate has no more unknowns than modes"
                           : " and of the sign opposite to the diagonal; try method.coarsening=aggregation",
                       levels.back().smoother->title());
}

MethodPtr buildAlgebraic(const Settings& settings, const MethodContext& context)
{
    const std::string kind = settings.text("coarsening");
    const bool isByNodes = aggregatesNodes(settings, *context.matrix);
    std::string noteOnModes;
    const auto [levels, hasStalled] = algebraicLevels(
        settings, context, isByNodes ? modesAskedFor(settings, context, noteOnModes) : DenseMatrix());
    static const std::map<std::string, std::string> names = {
        {"pmis", "PMIS AMG"}, {"hmis", "HMIS AMG"}, {"air", "AIR"}};
    const auto cycle = std::make_shared<Cycle>(names.contains(kind) ? names.at(kind) : kind + " AMG", levels,
                                               CycleShape::from(settings, context));
    if (!noteOnModes.empty()) {
        cycle->addNote(noteOnModes);
    }
    if (const Operator& last = *levels.back().matrix;
        hasStalled && last.nonZeros() > last.size() && (levels.size() == 1 || last.size() > 300)) {
        cycle->addNote(noteOnStalling(levels, settings));
    }
    if (const Index size = context.matrix->size(); levels.size() == 1 && !hasStalled && size > 20 &&
                                                   settings.integer("coarsest") == usualCoarsestSize &&
                                                   context.problem != nullptr && !context.exactLevel) {
        cycle->addNote(
            fmt::format("With {} the matrix is solved directly; a smaller {} makes AMG coarsen it.",
                        formatCount(size, "unknown"), settings.key("coarsest")));
    }
    if (isByNodes && settings.number("coupling") != 0.08) {
        cycle->addNote(fmt::format("This aggregation goes by nodes, so its threshold is {} and not {}.",
                                   settings.key("node-coupling"), settings.key("coupling")));
    }
    if (kind == "classical" && settings.text("interpolation") == "classical" &&
        context.matrix->unknownsPerNode() > 1) {
        cycle->addNote("Classical AMG treats this system of equations as a scalar one. Aggregation uses its "
                       "nodes and modes, and PMIS keeps its fields apart.");
    }
    return cycle;
}

PetscCounterpart petscAlgebraic(const Settings& settings)
{
    const std::string kind = settings.text("coarsening");
    if (kind != "pmis" && kind != "hmis" && kind != "air") {
        PetscCounterpart gamg = petscGamg(settings);
        gamg.translated.emplace_back(kind == "aggregation" ? "coarsening" : "");
        return gamg;
    }
    const auto option = [](const std::string& text) { return " -pc_hypre_boomeramg_" + text; };
    // PETSc 3.22 stops unless the points of each of AIR's sweeps are named, and 3.18 ignores that.
    const std::string own =
        kind == "air"
            ? option("restriction_type " + toText(settings.value("distance"))) +
                  option("interp_type direct") + option("relax_type_all Jacobi") +
                  option("grid_sweeps_down 0") + option("grid_sweeps_up 3") + option("postrelax F,F,C")
            : option(kind == "pmis" ? "coarsen_type PMIS" : "coarsen_type HMIS") +
                  option("interp_type ext+i") + option("P_max " + toText(settings.value("truncation")));
    return {.options =
                "-pc_type hypre" + option("strong_threshold " + toText(settings.value("strength"))) + own,
            .translated = {"coarsening", "strength", kind == "air" ? "distance" : "truncation"},
            .standIn = "hypre's BoomerAMG"};
}

} // namespace

MethodKind amgKind()
{
    std::vector<Parameter> parameters = {
        Parameter::choice("coarsening", "Coarsening",
                          {"classical", "aggregation", "root-node", "pmis", "hmis", "air"},
                          "Ruge-Stüben; smoothed aggregation, or its root-node form; the sparser PMIS and "
                          "HMIS; or, for advection, approximate ideal restriction."),
        Parameter::number("strength", "Strength", 0.25, {0, 1},
                          "A coupling is strong from this share of the row's largest.")
            .shownWhen("coarsening", {"classical", "pmis", "hmis", "air"}),
        Parameter::number(
            "coupling", "Strength", 0.08, {0, 1},
            "In a scalar problem, a coupling is strong above this times √(aᵢᵢ aⱼⱼ), halved on each level.")
            .shownWhen("coarsening", {"aggregation"}),
        Parameter::number("node-coupling", "Node strength", 0.01, {0, 1},
                          "The same for the blocks of two nodes, or with near-null vectors, on every level.")
            .shownWhen("coarsening", {"aggregation", "root-node"})
            .advanced(),
        Parameter::choice("modes", "Modes", {"auto", "constant", "translations", "relaxed"},
                          "What P reproduces: the problem's near-null vectors; one constant; one in each "
                          "field; or those and more, found by relaxation, as auto does for want of any.")
            .shownWhen("coarsening", {"aggregation", "root-node"}),
        Parameter::choice("prolongation", "Prolongation", {"smoothed", "tentative", "energy"},
                          "After one Jacobi step, as it is, or with its energy minimised.")
            .shownWhen("coarsening", {"aggregation"})
            .advanced(),
        Parameter::choice("interpolation", "Interpolation", {"classical", "extended"},
                          "Ruge and Stüben's, or extended+i, which PMIS and HMIS always use.")
            .shownWhen("coarsening", {"classical"})
            .advanced(),
        Parameter::integer("truncation", "Truncation", 4, {0, 1000},
                           "Extended+i keeps so many weights a row; 0 keeps all.")
            .zeroMeans("none")
            .shownWhen("coarsening", {"classical", "pmis", "hmis"})
            .advanced(),
        Parameter::flag("components", "By component", true,
                        "Extended+i interpolates each field of a system from itself only.")
            .shownWhen("coarsening", {"classical", "pmis", "hmis"})
            .advanced(),
        Parameter::integer("distance", "Distance", 2, {1, 2},
                           "The strong steps that the restriction reaches.")
            .shownWhen("coarsening", {"air"}),
        Parameter::number("lumping", "Lumping", 0, {0, 1},
                          "Coarse entries below this share of the diagonal are added to it.")
            .shownWhen("coarsening", {"air"}),
        smootherParameter("symmetric-gauss-seidel")};
    parameters.front().presets["air"] = {{"strength", 0.3}, {"smoother", "fc-jacobi"}, {"pre", 0.0}};
    std::ranges::copy(CycleShape::parameters(), std::back_inserter(parameters));
    parameters.push_back(levelLimitParameter());
    parameters.push_back(
        Parameter::integer(
            "coarsest", "Coarsest size", usualCoarsestSize, {1, 1e7},
            "Coarsening ends at this many unknowns. By nodes or with extended+i, the default stands for 300.")
            .advanced());
    return {.about = {"amg", "Algebraic multigrid",
                      "Finds its coarse levels in the matrix alone, so it needs no grid.", parameters},
            .build = buildAlgebraic,
            .canSmooth = false,
            .petsc = petscAlgebraic};
}

} // namespace solverscope
