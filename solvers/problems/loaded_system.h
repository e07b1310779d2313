#pragma once

#include "solvers/core/problem.h"
#include "solvers/io/choice.h"

namespace solverscope {

/// The most near-null vectors that a file may give.
inline constexpr Index mostModes = 50;

/// The system that the settings of `problem=file` name, as its files have it.
struct LoadedSystem {
    Variable matrix;
    /// The names of all that its file holds.
    std::vector<std::string> variables = {};
    /// One column each.
    std::optional<Variable> rhs = {};
    std::optional<Variable> solution = {};
    std::optional<Variable> modes = {};
    /// A row for each unknown, or for each node.
    std::optional<Variable> coordinates = {};
    /// Null unless the coordinates are the vertices of a mesh.
    std::shared_ptr<const Volume> mesh = {};
    std::string rhsSource = {};
    std::vector<std::string> notes = {};
    std::optional<Offer> offer = {};

    bool isHeldAsComplex = false;
    /// Whether the modes were asked for, and not just found beside the matrix.
    bool areModesNamed = false;

    [[nodiscard]] bool isComplex() const
    {
        return isHeldAsComplex || matrix.imaginary || (rhs && rhs->imaginary) ||
               (solution && solution->imaginary);
    }
};

/// With `acceptsVector`, a file that holds one column only gives that, and nothing else.
[[nodiscard]] LoadedSystem loadSystem(const Settings& settings, bool acceptsVector = false);

/// The vector of `start=file`, in the form in which the problem holds its unknowns.
[[nodiscard]] Vector loadStart(const Settings& settings, const Problem& problem,
                               std::vector<std::string>& notes);

/// The x for a b = A x that nobody has given, and the words for that b. It is all ones, unless A annihilates
/// those.
[[nodiscard]] std::pair<Vector, std::string> madeSolutionFor(const Variable& matrix);

/// One column, in real form if the system is complex.
[[nodiscard]] Vector unknownsFrom(const Variable& variable, bool isComplex, Index column = 0);

} // namespace solverscope
