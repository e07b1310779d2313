// The causes that lie in a regular matrix.
#include "solvers/analysis/structure.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/real_form.h"
#include "solvers/linalg/scaling.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/suspects.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// The row, counted from 0, at which the method has met a zero pivot.
std::optional<Index> rowOfZeroPivot(const Examination& examination)
{
    const Finding* pivot =
        examination.symptom(examination.symptom("zero-diagonal") != nullptr ? "zero-diagonal" : "zero-pivot");
    return pivot != nullptr && pivot->row && *pivot->row <= examination.matrix().size()
               ? std::optional(*pivot->row - 1)
               : std::nullopt;
}

bool isMadeForSaddlePoints(const Setup& setup)
{
    const auto isVanka = [](const Field& field) { return field.value == Value("vanka"); };
    const std::string method = setup.experiment.settings().text("method");
    return method == "field-split" || method == "direct" ||
           std::ranges::any_of(setup.experiment.fields(), isVanka);
}

/// Whether the constraints enter the other equations as they do their own, up to signs.
bool hasMirroredConstraints(const Operator& a)
{
    const Ordering& second = a.structure().constraints;
    const Ordering all = naturalOrder(a.size());
    const SparseMatrix rows = submatrix(a.sparse(), second, all).cwiseAbs();
    const SparseMatrix columns = submatrix(transposed(a.sparse()), second, all).cwiseAbs();
    return sum(rows, columns, -1).norm() <= 0.1 * rows.norm();
}

/// A with each coupling replaced by the mean of its two directions. Where a flow that has sources makes that
/// indefinite, the diagonal restores the row sums.
SparsePtr withoutSkewPart(const SparseMatrix& a)
{
    SparseMatrix even = sum(a, transposed(a));
    even.coeffs() /= 2;
    if (inertiaOf(even, {}, {0, 0}).kind != Inertia::Kind::Indefinite) {
        return share(std::move(even));
    }
    const Vector ones = Vector::Ones(a.rows());
    return share(sum(even, diagonalMatrix(a * ones - even * ones)));
}

/// The couplings of the least diffusion that leaves none of A with opposite signs in its two directions. It
/// turns central differences into upwind ones.
SparseMatrix upwindDiffusionOf(const SparseMatrix& a)
{
    const Vector signs = diagonalOf(a).cwiseSign();
    std::vector<Triplet> couplings;
    for (Index i = 0; i < a.rows(); ++i) {
        for (SparseMatrix::InnerIterator entry(a, i); entry; ++entry) {
            const double there = signs[i] * entry.value();
            const double back = signs[entry.col()] * a.coeff(entry.col(), i);
            if (std::min(there, back) < 0 && std::max(there, back) > 1e-8 * std::abs(a.coeff(i, i))) {
                couplings.emplace_back(i, entry.col(), signs[i] * std::max(there, back));
            }
        }
    }
    return fromTriplets(a.rows(), a.cols(), couplings);
}

/// The spread of the factors on the rows that hide that A is nearly symmetric; 1 if none do. A constant wind
/// can be scaled away too, but it leaves the columns summing to zero, as scaled rows do not.
double spreadOfHiddenRowFactors(const Operator& matrix)
{
    constexpr double leastColumnImbalance = 0.05;
    constexpr double hiddenSymmetryShare = 0.25;
    if (matrix.isSymmetric() || matrix.isComplex()) {
        return 1;
    }
    const SparseMatrix& a = matrix.sparse();
    if ((a.transpose() * Vector::Ones(a.rows())).lpNorm<1>() <
        leastColumnImbalance * a.coeffs().abs().sum()) {
        return 1;
    }
    const Vector scales = symmetrisingRowScales(a);
    return skewShareOf(rowsScaled(a, scales)) > hiddenSymmetryShare * skewShareOf(a)
               ? 1
               : scales.maxCoeff() / scales.minCoeff();
}

/// Whether it is definite once each row has the sign of its diagonal, which no relaxation notices.
bool differsOnlyInSignsOfRows(const SparseMatrix& symmetric)
{
    const Vector signs = diagonalOf(symmetric).cwiseSign();
    const SparseMatrix turned = rowsScaled(symmetric, signs);
    return signs.minCoeff() < 0 && signs.maxCoeff() > 0 && (signs.array() != 0).all() &&
           isSymmetric(turned, 1e-10) && inertiaOf(turned, {}, {0, 0}).kind != Inertia::Kind::Indefinite;
}

/// Whether some scaling makes its diagonal, which is of one sign, dominant. All eigenvalues then lie on that
/// side, and Jacobi converges. It is so exactly if M v = |diag A| has a positive solution, where M has the
/// magnitudes of A, negated off the diagonal.
bool isScaledDominant(const SparseMatrix& a)
{
    const Vector diagonal = diagonalOf(a);
    if (diagonal.minCoeff() * diagonal.maxCoeff() <= 0) {
        return false;
    }
    SparseMatrix magnitudes = a;
    magnitudes.coeffs() = magnitudes.coeffs().abs();
    const Vector sizes = diagonal.cwiseAbs();
    const MethodPtr direct = directSolverWithin(
        instantBudget, std::make_shared<Operator>(share(sum(diagonalMatrix(2 * sizes), magnitudes, -1))));
    Vector v = Vector::Zero(a.rows());
    if (direct) {
        direct->apply(sizes, v);
    }
    return v.minCoeff() > 0;
}

/// The symmetric part of a harmless matrix can be indefinite too. A term of the wrong sign shows in the sums
/// of the rows and of the columns alike; a Markov chain or a conservative flux upsets only one of them.
bool showsTermOfWrongSign(const Operator& matrix)
{
    const SparseMatrix a = matrix.isComplex() ? *complexPartsOf(matrix.sparse()).first : matrix.sparse();
    const auto hasNegativeSums = [](const SparseMatrix& rows) {
        return (relativeRowSumsOf(rows) < -1e-8).cast<double>().mean() >= 0.25;
    };
    return hasNegativeSums(a) && hasNegativeSums(transposed(a)) && !isScaledDominant(a);
}

std::string describeIndefiniteness(const Portrait& portrait)
{
    const Inertia& inertia = portrait.inertia();
    const char* const subject = portrait.core().hasSignsOfA() ? "The matrix"
                                : portrait.core().kind == SymmetricCore::Kind::RealPart
                                    ? "The real part of the matrix"
                                    : "The symmetric part of the matrix";
    return fmt::format("{} is indefinite{}.", subject,
                       inertia.negative ? ", with " + formatCount(*inertia.negative, "negative eigenvalue")
                                        : "");
}

} // namespace

Judgement suspectSaddlePoint(Examination& examination)
{
    const Operator& a = examination.matrix();
    const Ordering& second = a.structure().constraints;
    if (second.empty() || isMadeForSaddlePoints(examination.setup())) {
        return std::nullopt;
    }
    const std::optional<Index> row = rowOfZeroPivot(examination);
    const bool meetsZero = row && a.sparse().coeff(*row, *row) == 0;
    // Rows that were merely shuffled also leave zeros on the diagonal.
    if (meetsZero && !hasMirroredConstraints(a) &&
        examination.attempt("prepare.matching=true").effect == Effect::Cures) {
        return Suspicion();
    }
    Diagnosis diagnosis{
        {"saddle-point",
         fmt::format("The system is a saddle point: {} of its {} are constraints, with {} on the diagonal, "
                     "and this solver treats them like the others.{}",
                     formatCount(std::ssize(second)), formatCount(a.size(), "row"),
                     diagonalOf(a.sparse())(second).isZero(0) ? "zeros" : "little or nothing",

                     a.nullSpace().right.dimension() == 1 && examination.portrait().isOnlyPressureFree()
                         ? " The second field is free up to a constant, like a pressure, which is normal."
                         : "")},
        "sparsity"};
    const Remedies remedies = {"method=field-split krylov=gmres",
                               "method=field-split krylov=gmres krylov.restart=100",
                               "method=field-split method.schur=product krylov=gmres krylov.restart=100"};
    if (meetsZero) {
        diagnosis.finding.row = *row + 1;
        diagnosis.experiment = fmt::format("The method has met the zero in {}.", a.describeRow(*row));
        return Suspicion{diagnosis, Effect::Cures, 0, remedies, {"zero-pivot", "zero-diagonal"}};
    }
    Suspicion suspicion = testedBy(examination, examination.bestOf(remedies), convincingGain, diagnosis,
                                   remedies, "the two fields solved for apart");
    suspicion.replaces = {"zero-pivot", "zero-diagonal", "indefinite"};
    return suspicion;
}

Judgement suspectZeroDiagonal(Examination& examination)
{
    const Operator& a = examination.matrix();
    const Vector diagonal = diagonalOf(a.sparse());
    const Index zeros = (diagonal.array() == 0).count();
    if (zeros == 0 || examination.settings().flag("prepare.matching") ||
        isMadeForSaddlePoints(examination.setup()) || emptyLinesOf(a.sparse()) > 0) {
        return std::nullopt;
    }
    const std::optional<Index> failed = rowOfZeroPivot(examination);
    const bool isMet = failed && diagonal[*failed] == 0;
    const Index row = isMet ? *failed : std::ranges::find(diagonal, 0.0) - diagonal.begin();
    Diagnosis diagnosis{{"zero-diagonal",
                         fmt::format("The diagonal entry in {} is zero ({} of {} are){}.", a.describeRow(row),
                                     formatCount(zeros), formatCount(a.size()),
                                     isMet ? ", so a method that divides by it meets a zero pivot" : ""),
                         row + 1},
                        "sparsity"};
    const Remedies remedies = {"prepare.matching=true", "prepare.matching=true krylov=gmres"};
    if (isMet) {
        return Suspicion{diagnosis, Effect::Cures, 0, remedies, {"zero-pivot"}};
    }
    return testedBy(examination, examination.attempt(remedies.front()), convincingGain, diagnosis, remedies,
                    "the rows reordered to fill the diagonal");
}

/// A large shift speeds up any matrix, and so says nothing of a run that is only slow. Nor does the symmetric
/// part need one only for a term of the wrong sign: fields in other units will do.
bool isTellingShift(Examination& examination, double shift)
{
    const bool fails = std::isinf(examination.own().neededSteps) || !examination.own().isCredible;
    const bool isSymmetricPart = examination.portrait().core().kind == SymmetricCore::Kind::SymmetricPart;
    return shift < 0.5 || (fails && (shift < 1 || !isSymmetricPart));
}

Judgement suspectIndefiniteness(Examination& examination)
{
    const Operator& a = examination.matrix();
    const Portrait& portrait = examination.portrait();
    const std::string krylov = examination.settings().text("krylov");
    if (!a.structure().constraints.empty() && krylov != "cg") {
        return std::nullopt;
    }
    const SparseMatrix& core = *portrait.core().matrix;
    const bool saysLittle =
        portrait.core().kind == SymmetricCore::Kind::SymmetricPart && !showsTermOfWrongSign(a);
    if (saysLittle) {
        return std::nullopt;
    }
    if (portrait.inertia().kind != Inertia::Kind::Indefinite) {
        return portrait.inertia().standing.isExact() || portrait.hasSoughtNullSpace()
                   ? Suspicion()
                   : Suspicion::unexamined();
    }
    Diagnosis diagnosis{{"indefinite", describeIndefiniteness(portrait)}, "eigenvalues"};
    Remedies remedies = {"krylov=gmres", "krylov=gmres krylov.restart=300"};
    if (a.isSymmetric()) {
        remedies.insert(remedies.begin(), "krylov=minres");
    }
    Suspicion suspicion = Suspicion::unconfirmed();
    if (krylov == "cg" && a.isSymmetric()) {
        diagnosis.finding.message += " CG assumes a definite one.";
        suspicion = testedBy(examination, examination.bestOf(remedies), 0, diagnosis, remedies);
    }
    if (suspicion.effect != Effect::Cures && a.structure().constraints.empty() &&
        !differsOnlyInSignsOfRows(core)) {
        // The least multiple of the diagonal that makes it definite, with a margin.
        const Extremes extremes = weightedExtremesOf(core);
        const bool isMostlyPositive = diagonalOf(core).cwiseSign().sum() >= 0;
        const double wrongSide = std::max(isMostlyPositive ? -extremes.least : extremes.greatest, 0.0);
        const double shift =
            1.1 * wrongSide + (extremes.hasLeastSettled && extremes.hasGreatestSettled ? 0 : 1e-3);
        const Attempt shifted =
            !isTellingShift(examination, shift)
                ? Attempt()
                : examination.attemptOn(share(sum(a.sparse(), diagonalMatrix(diagonalWeightsOf(a.sparse())),
                                                  isMostlyPositive ? shift : -shift)));
        diagnosis.finding.message +=
            krylov == "cg" || examination.settings().text("method") == "none"
                ? ""
                : " Relaxation amplifies the errors that belong to the other sign, and neither "
                  "coarse levels nor incomplete factors capture them well.";
        const Suspicion byShift = testedBy(examination, shifted, convincingGain, diagnosis, remedies,
                                           fmt::format("the diagonal raised by {} %, which makes it definite",
                                                       formatNumber(100 * shift, 2)));
        suspicion = byShift.effect > suspicion.effect ? byShift : suspicion;
    }
    // The method has run into it, even if nothing mends that.
    if (suspicion.effect < Effect::Helps && examination.symptom("indefinite") != nullptr) {
        suspicion = {diagnosis, Effect::Helps, INFINITY, remedies};
    }
    suspicion.replaces = {"zero-pivot", "krylov-breakdown"};
    return suspicion;
}

Judgement suspectIndefinitenessUnderCg(Examination& examination)
{
    return examination.symptom("indefinite") != nullptr ? suspectIndefiniteness(examination) : std::nullopt;
}

Judgement suspectScaling(Examination& examination)
{
    constexpr double leastSpread = 100;
    const Operator& a = examination.matrix();
    const double spread = scaleSpreadOf(a.sparse());
    const double hidden = examination.own().isCycle ? spreadOfHiddenRowFactors(a) : 1;
    if (hidden > 2) {
        const Remedies remedies = {"prepare.scaling=symmetric", "prepare.scaling=symmetric krylov=gmres"};
        const std::string message = fmt::format(
            "The matrix is nearly symmetric but for factors on its rows, which differ by up to {}. "
            "Restriction by Pᵀ ignores them, so the coarse correction no longer minimises the error.",
            formatNumber(hidden, 2));
        if (const Attempt undone = examination.attempt(remedies.front()); undone.helps(convincingGain)) {
            return testedBy(examination, undone, convincingGain, {{"bad-scaling", message}, "blame"},
                            remedies);
        }
    }
    if (spread < leastSpread) {
        return Suspicion();
    }
    const Diagnosis diagnosis{
        {"bad-scaling", "The rows or columns differ in size by a factor of " + formatNumber(spread, 2) + "."},
        "sparsity"};
    const Remedies remedies = {"prepare.scaling=both", "prepare.scaling=rows", "stop.norm=scaled",
                               "prepare.scaling=both stop.norm=scaled", "prepare.scaling=symmetric"};
    const Attempt scaled = examination.bestOf(remedies);
    if (scaled.helps(convincingGain) || examination.own().isCycle) {
        return testedBy(examination, scaled, convincingGain, diagnosis, remedies);
    }
    const Scales scales = equilibrationOf(a.sparse());
    Suspicion suspicion = testedBy(
        examination,
        examination.attemptOn(share(scales.appliedTo(a.sparse())),
                              examination.setup().problem->rhs.cwiseProduct(scales.rows)),
        convincingGain, diagnosis, remedies, "the rows and columns of the system itself scaled alike");
    // No setting has helped, so one that does, such as a longer restart, is the better answer.
    suspicion.effect = std::min(suspicion.effect, Effect::Helps);
    return suspicion;
}

Judgement suspectConvection(Examination& examination)
{
    constexpr double leastSkewShare = 0.15;
    const Operator& a = examination.matrix();
    if (a.isSymmetric() || a.isComplex() || !a.structure().constraints.empty() ||
        (diagonalOf(a.sparse()).array() == 0).any()) {
        return a.isSymmetric() ? Judgement(Suspicion()) : std::nullopt;
    }
    // What a scaling of the rows or a boundary row adds to the skew part is no convection.
    const SparseMatrix plain = withIdentityColumnsCleared(a.sparse());
    const double unscaledSkew = skewShareOf(plain);
    // Purely skew couplings are those of waves and mixed forms too, and without them any method is exact.
    if (constexpr double pure = 1e12; unscaledSkew > pure) {
        return Suspicion::unconfirmed();
    }
    const double skew =
        std::min(unscaledSkew, skewShareOf(rowsScaled(plain, diagonalOf(plain).cwiseInverse())));
    const Remedies remedies = {"method.smoother=illu",
                               "method.transfer=matrix-dependent",
                               "method.smoother=illu method.transfer=matrix-dependent",
                               "method.coarsening=air",
                               "method.level=2",
                               "krylov=gmres",
                               "method=ilut krylov=gmres"};
    const SparsePtr even =
        skew < leastSkewShare || spreadOfHiddenRowFactors(a) > 2 ? nullptr : withoutSkewPart(plain);
    if (even && diagonalOf(*even).cwiseProduct(diagonalOf(plain)).minCoeff() > 0) {
        const std::string message = fmt::format(
            "{} skew part of the couplings is {} times their symmetric part, as where convection {} "
            "diffusion on the scale of the mesh.",
            std::abs(skew - skewShareOf(a.sparse())) > 0.01 * skew
                ? "Apart from boundary rows and scaling, the"
                : "The",
            formatNumber(skew, 2), skew > 0.5 ? "outweighs" : "rivals");
        return testedBy(examination, examination.attemptOn(even), convincingGain,
                        {{"convection-dominated", message}, "eigenvalues"}, remedies, "that part removed");
    }
    // Convection may rule in a small region only, or so far that the symmetric part is noise. Between fields,
    // opposite signs mean nothing.
    const SparseMatrix diffusion = a.fields().size() < 2 ? upwindDiffusionOf(plain) : SparseMatrix();
    const Index opposed = diffusion.nonZeros();
    if (opposed == 0) {
        return skew < leastSkewShare ? Suspicion() : Suspicion::unconfirmed();
    }
    const std::string message = fmt::format(
        "Of the {} entries off the diagonal, {} differ in sign from their mirror images, as where "
        "convection outweighs diffusion under central differences.",
        formatCount((a.sparse().coeffs() != 0).count() - a.size()), formatCount(opposed));
    const SparsePtr upwinded =
        share(sum(sum(plain, diffusion, -1), diagonalMatrix(diffusion * Vector::Ones(a.size()))));
    return testedBy(examination, examination.attemptOn(upwinded), convincingGain,
                    {{"convection-dominated", message}, "eigenvalues"}, remedies,
                    "the diffusion of upwind differences added there");
}

} // namespace solverscope
