#pragma once

#include "solvers/analysis/conditioning.h"
#include "solvers/analysis/inertia.h"
#include "solvers/analysis/symmetric_core.h"

namespace solverscope {

/// One line of a portrait.
struct Trait {
    /// Stable, for programs: "symmetry", "definiteness", …
    std::string name = {};
    /// A few words: "Indefinite, with 28 negative eigenvalues".
    std::string statement = {};
    /// Sentences on how that is known.
    std::string evidence = {};
    Standing standing = Standing::exact();
    /// The view that shows it, and the KEY=VALUE words under which it does.
    std::string view = "sparsity";
    std::string settings = {};
    /// A null vector to show there; may be empty.
    Vector nullVector = {};

    /// The evidence, and the reason for its standing.
    [[nodiscard]] std::string explanation() const
    {
        return evidence + (evidence.empty() || standing.reason.empty() ? "" : " ") + standing.reason;
    }
};

/// What a matrix is, whatever is to solve it. Each part is found when it is first asked for.
class Portrait {
public:
    /// `budget` bounds each factorisation.
    Portrait(OperatorPtr a, const DirectBudget& budget) : m_a(std::move(a)), m_budget(budget) {}

    [[nodiscard]] const Operator& matrix() const { return *m_a; }
    [[nodiscard]] const SymmetricCore& core() const;
    /// That of the core. A complex matrix counts each eigenvalue once.
    [[nodiscard]] const Inertia& inertia() const;
    /// Both sides of it, as far as it has been found.
    [[nodiscard]] const NullSpace& nullSpace() const;
    /// Its dimension, where a complex one counts once.
    [[nodiscard]] Index nullDimension() const;
    /// Whether the search for null vectors has ended at its limit, so that there may be more.
    [[nodiscard]] bool mayHaveMoreNullVectors() const;
    /// False if the matrix is too large for that, so that it may have null vectors, or left ones, that are
    /// not known.
    [[nodiscard]] bool hasSoughtNullSpace() const;
    /// Sentences, if the entries are rounded so far that the matrix may stand for a singular one.
    [[nodiscard]] std::string doubtFromDigits() const;
    /// Whether empty rows or columns account for the whole null space.
    [[nodiscard]] bool isSingularByEmptyLines() const;
    /// Whether it rests on inverse iteration, which cannot tell a singular matrix from a nearly singular one.
    [[nodiscard]] bool isNullSpaceInferred() const;
    [[nodiscard]] const Conditioning& conditioning() const;

    /// Whether the only null vector lies in the second field of a saddle point, as a constant pressure does.
    [[nodiscard]] bool isOnlyPressureFree() const;
    /// The first null vector, of norm 1; empty if there is none.
    [[nodiscard]] Vector nullVector() const;

    /// The lines in their order. Those that are not found within `seconds` are unavailable. `onProgress` gets
    /// them as they come.
    [[nodiscard]] std::vector<Trait>
    traits(double seconds, const std::function<void(const std::vector<Trait>&)>& onProgress = {}) const;

    /// Whether diagonal dominance proves that A has no more null vectors than its row sums show.
    [[nodiscard]] bool isDominant() const;

private:
    OperatorPtr m_a;
    DirectBudget m_budget;
    Lazy<SymmetricCore> m_core;
    Lazy<Inertia> m_inertia;
    Lazy<NullSpace> m_nullSpace;
    Lazy<Conditioning> m_conditioning;
    Lazy<bool> m_isDominant;
};

/// What a portrait that somebody has asked for may spend on one factorisation, and in all.
inline constexpr DirectBudget portraitBudget = {3 * briefBudget.flops, 2 * briefBudget.nonZeros};
inline constexpr double portraitSeconds = 10;

} // namespace solverscope
