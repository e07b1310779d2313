// The words of a portrait.
#include "solvers/analysis/portrait.h"
#include "solvers/analysis/structure.h"
#include "solvers/linalg/floating_pieces.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/real_form.h"
#include "solvers/platform/text.h"
#include "solvers/platform/time_limit.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace solverscope {
namespace {

/// Under these, B A is A itself.
const char* const eigenvaluesOfA =
    "method=none krylov=gmres krylov.sweeps=1 prepare.scaling=none prepare.matching=false prepare.shift=0 "
    "view.eigenvalues.matrix=preconditioned";

/// A complex row is two real ones.
Index inOwnTerms(const Operator& a, Index count)
{
    return a.isComplex() ? count / 2 : count;
}

Trait symmetryLine(const Portrait& portrait)
{
    const Operator& a = portrait.matrix();
    Trait line{.settings = "view.sparsity.matrix=A view.sparsity.colour=value"};
    switch (portrait.core().kind) {
    case SymmetricCore::Kind::Itself:
        line.statement = a.isComplex() ? "Hermitian" : "Symmetric";
        line.evidence = isSymmetric(a.sparse(), 0) ? "Every entry matches its mirror image."
                                                   : "Every entry matches its mirror image up to rounding.";
        break;
    case SymmetricCore::Kind::ColumnsCleared:
        line.statement = "Not symmetric, because of its identity rows";
        line.evidence = "It is symmetric once their columns are cleared too.";
        break;
    case SymmetricCore::Kind::RowsScaled:
        line.statement = "Not symmetric, but a scaling of the rows makes it so";
        line.evidence = fmt::format("The factors on the rows differ by up to {}.",
                                    formatNumber(portrait.core().spreadOfFactors, 2));
        break;
    case SymmetricCore::Kind::RealPart:
        line.statement = "Complex symmetric, and not Hermitian";
        line.evidence = "It equals its transpose without conjugation.";
        break;
    case SymmetricCore::Kind::SymmetricPart:
        line.statement = a.isComplex() ? "Neither symmetric nor Hermitian" : "Not symmetric";
        line.evidence = a.isComplex()
                            ? "It differs from its transpose, with or without conjugation."
                            : fmt::format("The skew part of the couplings is {} times their symmetric part.",
                                          formatNumber(skewShareOf(a.sparse()), 2));
        break;
    }
    return line;
}

Trait definitenessLine(const Portrait& portrait)
{
    const Inertia& inertia = portrait.inertia();
    std::string words =
        inertia.kind == Inertia::Kind::Indefinite
            ? "indefinite" +
                  (inertia.negative ? ", with " + formatCount(*inertia.negative, "negative eigenvalue") : "")
            : fmt::format("{} {}definite", inertia.kind == Inertia::Kind::Positive ? "positive" : "negative",
                          inertia.hasZeros ? "semi-" : "");
    words.insert(0, inertia.standing.isExact() ? "" : "probably ");
    static const std::array<std::string, 5> subjects = {"", "With those columns cleared it is ",
                                                        "With its rows so scaled it is ", "Its real part is ",
                                                        "Its symmetric part is "};
    words.insert(0, subjects.at(static_cast<std::size_t>(portrait.core().kind)));
    words.front() = static_cast<char>(std::toupper(words.front()));
    return {{}, words, inertia.evidence, inertia.standing, "eigenvalues", eigenvaluesOfA};
}

Trait nodeLine(const Portrait& portrait)
{
    const Operator& a = portrait.matrix();
    const Index count = std::max<Index>(1, inOwnTerms(a, a.unknownsPerNode()));
    if (a.hasSeparateFields()) {
        return {{},
                formatCount(std::ssize(a.fields()), "field") + " that share no nodes",
                "They are " + joined(a.fields()) + ".",
                Standing::exact(),
                "error"};
    }
    return {{},
            formatCount(count, a.isComplex() ? "complex unknown" : "unknown") + " a node",
            count == 1 ? "No pattern of blocks was stated or found."
                       : fmt::format("As stated, or as the pattern shows; they are numbered {}.",
                                     a.structure().isByField ? "field by field" : "node by node")};
}

Trait saddleLine(const Portrait& portrait)
{
    const Operator& a = portrait.matrix();
    const Ordering& second = a.structure().constraints;
    const Vector diagonal = a.isComplex() ? Vector() : diagonalOf(a.sparse());
    if (second.empty()) {
        Ordering zeros = naturalOrder(diagonal.size());
        std::erase_if(zeros, [&](int i) { return diagonal[i] != 0; });
        if (zeros.empty()) {
            return {{}, "No saddle point", "No field of constraints was stated or found."};
        }
        if (a.isSymmetric() && 100 * std::ssize(zeros) < a.size() && emptyLinesOf(a.sparse()) == 0 &&
            submatrix(a.sparse(), zeros, zeros).norm() == 0) {
            return {{},
                    "A saddle point with only " + formatCount(std::ssize(zeros), "constraint"),
                    "The diagonal block of their rows is zero. So few are treated as a field only if "
                    "problem.fields states them."};
        }
        return {
            {},
            "Probably no saddle point",
            fmt::format("The zeros on its diagonal, {} in all, form no field of constraints as they stand.",
                        formatCount(std::ssize(zeros))),
            Standing::estimate({})};
    }
    const bool isZero = !a.isComplex() && diagonal(second).isZero(0);
    return {{},
            fmt::format("A saddle point, with fields of {} and {}",
                        formatCount(inOwnTerms(a, a.size() - std::ssize(second))),
                        formatCount(inOwnTerms(a, std::ssize(second)), "unknown")),
            isZero ? "The diagonal of the second field is zero."
                   : "As stated, or as the signs and sizes on the diagonal show."};
}

Trait piecesLine(const Portrait& portrait)
{
    const Operator& a = portrait.matrix();
    const SparsePtr graph = a.isComplex() ? [&] {
        const auto [real, imaginary] = complexPartsOf(a.sparse());
        return share(sum(SparseMatrix(real->cwiseAbs()), SparseMatrix(imaginary->cwiseAbs())));
    }()
                                          : a.sharedSparse();
    std::vector<Index> sizes = sizesOfPieces(*graph);
    const auto lone = static_cast<Index>(std::erase(sizes, 1));
    const std::string beside =
        lone == 0 ? "" : fmt::format(", and {} coupled to no other", formatCount(lone, "unknown"));
    return {{},
            formatCount(std::ssize(sizes), "connected piece") + beside,
            sizes.size() < 2
                ? "From the graph of the nonzero entries."
                : fmt::format("In the graph of the nonzero entries, the largest has {} and the smallest {}.",
                              formatCount(std::ranges::max(sizes), "unknown"),
                              formatCount(std::ranges::min(sizes))),
            Standing::exact(),
            "error"};
}

Trait nullSpaceLine(const Portrait& portrait)
{
    constexpr double clearlyRegular = 1e12;
    constexpr double clearGap = 1e10;
    const Index dimension = portrait.nullDimension();
    const bool isInferred = portrait.isNullSpaceInferred();
    Trait line{{},
               dimension == 0 ? "No null space" : "A null space of dimension " + formatCount(dimension),
               {},
               Standing::exact(),
               "error",
               {},
               portrait.nullVector()};
    if (portrait.isOnlyPressureFree()) {
        line.evidence = "It lies in the second field, like a constant pressure, which is normal. ";
    } else if (portrait.isSingularByEmptyLines()) {
        line.evidence = "In the matrix, " + describeEmptyLines(portrait.matrix()) + ". ";
    } else if (dimension > 0) {
        line.evidence = isInferred ? "Inverse iteration finds vectors with A v = 0 to 13 digits. "
                        : portrait.nullSpace().right.isPiecewiseConstant()
                            ? "The rows of a floating piece sum to zero. "
                            : "";
    }
    const std::string others = dimension == 0 ? "any null vector" : "any other";
    if (const std::string doubt = portrait.doubtFromDigits(); !doubt.empty()) {
        line.statement = "Perhaps a null space";
        line.standing = Standing::estimate(doubt);
    } else if (portrait.isDominant()) {
        line.evidence += "Diagonal dominance rules out " + others + ".";
    } else if (portrait.mayHaveMoreNullVectors()) {
        line.statement = "A null space of dimension at least " + formatCount(dimension);
        line.standing = Standing::estimate(
            "The dimension of the null space is a lower bound: the search for null vectors ends there.");
    } else if (const double condition = portrait.conditioning().equilibrated;
               condition < (isInferred ? clearGap : clearlyRegular)) {
        line.evidence += "A factorisation rules out " + others + ".";
        line.standing = isInferred
                            ? Standing::estimate(
                                  "The matrix is singular to working precision, and may be only nearly so.")
                            : Standing::exact();
    } else if (std::isnan(condition)) {
        line.statement = dimension == 0 ? "No null vector is known"
                                        : "A null space of dimension at least " + formatCount(dimension);
        line.standing =
            Standing::estimate("The dimension of the null space is a lower bound: the rest of "
                               "the matrix is too large, or too nearly singular, to be factorised.");
    } else {
        line.statement = dimension == 0 ? "Probably no null space"
                                        : "A null space of dimension about " + formatCount(dimension);
        line.standing =
            Standing::estimate("The matrix is so ill-conditioned that rounding blurs what is a null vector.");
    }
    line.evidence = trimmed(line.evidence);
    return line;
}

Trait boundaryLine(const Portrait& portrait)
{
    const Operator& a = portrait.matrix();
    const auto [identity, penalty] = boundaryRowsOf(a.sparse());
    Trait line{.settings = "view.sparsity.matrix=A view.sparsity.colour=value"};
    std::vector<std::string> kinds;
    std::vector<std::string> sentences;
    if (!identity.empty()) {
        kinds.push_back(formatCount(inOwnTerms(a, std::ssize(identity)), "identity row"));
        sentences.push_back(fmt::format("An identity row, such as {}, has only its diagonal entry.",
                                        a.describeRow(identity.front())));
    }
    if (!penalty.empty()) {
        kinds.push_back(formatCount(inOwnTerms(a, std::ssize(penalty)), "penalty row"));
        sentences.push_back(
            fmt::format("A penalty, such as the {} in {}, drowns the other rows in the residual's norm.",
                        formatNumber(a.sparse().coeff(penalty.front(), penalty.front()), 2),
                        a.describeRow(penalty.front())));
    }
    line.statement = kinds.empty() ? "No boundary rows by identity or penalty" : joined(kinds, " and ");
    line.evidence = kinds.empty() ? "No row stands out by a diagonal entry that is a million times the rest."
                                  : joined(sentences, " ");
    return line;
}

Trait scalingLine(const Portrait& portrait)
{
    constexpr double wellScaled = 1e3;
    const SparseMatrix& a = portrait.matrix().sparse();
    const auto [least, greatest] = rangeOfRowSizes(a);
    const double spread = scaleSpreadOf(a);
    return {.statement = spread < wellScaled
                             ? "Evenly scaled"
                             : "Rows or columns differ in size by a factor of " + formatNumber(spread, 2),
            .evidence =
                least >= greatest
                    ? fmt::format("The largest entry of every row is of size {}.", formatNumber(greatest, 2))
                    : fmt::format("The largest entries of the rows range from {} to {}.",
                                  formatNumber(least, 2), formatNumber(greatest, 2)),
            .settings = "view.sparsity.matrix=A view.sparsity.colour=value"};
}

Trait conditionLine(const Portrait& portrait)
{
    constexpr double largestResolved = 1e14;
    const auto [number, equilibrated, isLowerBound] = portrait.conditioning();
    Trait line{{},
               "The condition number is not known",
               {},
               Standing::unavailable("The matrix is too large, or too nearly singular, to be factorised."),
               "eigenvalues",
               eigenvaluesOfA};
    if (equilibrated > largestResolved) {
        line.statement = "A condition number above 10¹⁴";
        line.standing = Standing::estimate("Rounding hides the least singular value.");
    } else if (std::isfinite(number)) {
        line.statement = fmt::format("A condition number of {} {}", isLowerBound ? "at least" : "about",
                                     formatNumber(roundedTo(number, isLowerBound ? 2 : 3)));
        line.standing = Standing::estimate(
            isLowerBound ? "The extreme eigenvalues had not settled, and there is no factorisation to go by."
                         : "");
        line.evidence = fmt::format("In the 2-norm, by the Lanczos process{}{}.",
                                    std::isnan(equilibrated) ? "" : " on A and its inverse",
                                    portrait.nullDimension() > 0 ? ", without the null space" : "");
        if (number > 30 * equilibrated) {
            line.evidence +=
                fmt::format(" With rows and columns scaled it is {}.", formatNumber(equilibrated, 2));
        }
    }
    return line;
}

} // namespace

std::vector<Trait> Portrait::traits(double seconds,
                                    const std::function<void(const std::vector<Trait>&)>& onProgress) const
{
    struct Line {
        const char* name;
        Trait (*find)(const Portrait&);
        /// The quick ones are always found.
        bool isSlow = false;
    };
    const std::array<Line, 9> lines = {{{"symmetry", symmetryLine},
                                        {"definiteness", definitenessLine, true},
                                        {"nodes", nodeLine},
                                        {"saddle-point", saddleLine},
                                        {"pieces", piecesLine},
                                        {"null-space", nullSpaceLine, true},
                                        {"boundary-rows", boundaryLine},
                                        {"scaling", scalingLine},
                                        {"condition", conditionLine, true}}};
    TimeLimit limit(seconds);
    std::vector<Trait> found;
    for (const Line& line : lines) {
        Trait trait{.statement = "Not examined: " + std::string(line.name),
                    .standing = Standing::unavailable("It would have taken too long.")};
        const auto find = [&] { trait = line.find(*this); };
        if (line.isSlow) {
            std::ignore = limit.completes(find);
        } else {
            find();
        }
        trait.name = line.name;
        found.push_back(trait);
        if (onProgress) {
            onProgress(found);
        }
    }
    return found;
}

} // namespace solverscope
