// Whether the parts of a guest's multilevel method go together.
#include "solvers/analysis/mode.h"
#include "solvers/guest/guest.h"
#include "solvers/guest/probes.h"
#include "solvers/linalg/least_squares.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scaling.h"
#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/guest_checks.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

/// A two-grid method that is slower than this is worth mending.
constexpr double questionableRate = 0.4;
constexpr int stepsForRate = 40;

/// One level and the next as a two-grid method, in which one part at a time can be replaced.
class TwoGrid {
public:
    TwoGrid(Level fine, const Level& coarse, const Smoothing& smoothing)
        : m_fine(std::move(fine)), m_coarse(coarse.matrix), m_smoothing(smoothing)
    {
    }

    [[nodiscard]] const SparseMatrix& a() const { return m_fine.matrix->sparse(); }
    [[nodiscard]] const SparsePtr& p() const { return m_fine.intergrid->prolongation(); }
    [[nodiscard]] const SparsePtr& r() const { return m_fine.intergrid->restriction(); }
    [[nodiscard]] const OperatorPtr& coarse() const { return m_coarse; }

    /// With these transfers, and the coarse matrix as it is or as R A P. NaN if that cannot be solved
    /// quickly.
    [[nodiscard]] double rateWith(const SparsePtr& p, const SparsePtr& r, bool isGalerkin) const
    {
        Hierarchy levels = {m_fine};
        if (isGalerkin) {
            addGalerkinLevel(levels, {.prolongation = p, .restriction = r});
        } else {
            levels.front().intergrid = sparseIntergrid(p, r);
            levels.push_back({m_coarse});
        }
        levels.back().smoother = directSolverWithin(briefBudget, levels.back().matrix);
        return levels.back().smoother
                   ? slowestErrorOf(Cycle({}, levels, {.smoothing = m_smoothing}), stepsForRate).rate
                   : NAN;
    }

private:
    Level m_fine;
    OperatorPtr m_coarse;
    Smoothing m_smoothing;
};

/// By inverse iteration, orthogonal to `other`, which may be empty.
Vector smoothestVectorOf(const Method& direct, const Vector& other = {})
{
    Vector v = randomVector(direct.matrix().size(), 11 + other.size());
    for (int step = 0; step < 12; ++step) {
        direct.matrix().nullSpace().right.removeFrom(v);
        v = mapOf(direct)(v);
        direct.matrix().nullSpace().right.removeFrom(v);
        if (other.size() > 0) {
            v -= other.dot(v) * other;
        }
        v.stableNormalize();
    }
    return v;
}

/// "too large by a factor of 4"
std::string describeFactor(double factor)
{
    return factor < 0 ? "of the wrong sign"
                      : fmt::format("too {} by a factor of {}", factor > 1 ? "large" : "small",
                                    formatNumber(std::max(factor, 1 / factor), 2));
}

/// On the rows of A that sum to zero: how far the constants lie from the range of P, and P with those rows
/// mended.
std::pair<double, SparsePtr> mendedForConstants(const SparseMatrix& a, const SparseMatrix& p)
{
    const Vector sums = a * Vector::Ones(a.rows());
    const Vector diagonal = diagonalOf(a);
    Ordering inner = naturalOrder(a.rows());
    std::erase_if(inner, [&](int i) { return std::abs(sums[i]) >= 1e-10 * std::abs(diagonal[i]); });
    if (2 * std::ssize(inner) < a.rows()) {
        return {0, nullptr};
    }
    const SparseMatrix innerRows = submatrix(p, inner, naturalOrder(p.cols()));
    const Vector coarse = leastSquares(innerRows, Vector::Ones(std::ssize(inner)));
    const double defect = std::sqrt(((innerRows * coarse).array() - 1).square().mean());
    // A row that interpolates nothing takes the mean of its neighbours first.
    Vector factors = Vector::Zero(a.rows());
    Vector image = p * coarse;
    for (const int i : inner) {
        factors[i] = std::abs(image[i]) < 0.01 ? 1 / diagonal[i] : 0;
    }
    const SparseMatrix filled = pruned(sum(p, rowsScaled(product(a, p), factors), -1), 0);
    image = filled * coarse;
    factors.setOnes();
    for (const int i : inner) {
        factors[i] = std::abs(image[i]) < 0.01 ? 1 : 1 / image[i];
    }
    return {defect, share(rowsScaled(filled, factors))};
}

std::optional<Diagnosis> findFaultOfLevel(const TwoGrid& method, std::size_t level,
                                          const std::string& smoother)
{
    const SparseMatrix galerkin = product(*method.r(), product(method.a(), *method.p()));
    const double offGalerkin = sum(galerkin, method.coarse()->sparse(), -1).norm() / galerkin.norm();
    const double offTranspose = distanceFromTranspose(*method.p(), *method.r());
    const auto [offConstants, mended] = mendedForConstants(method.a(), *method.p());
    constexpr double visible = 0.05;
    const double rate = std::max({offGalerkin, offTranspose, offConstants}) > visible
                            ? method.rateWith(method.p(), method.r(), false)
                            : 0;
    if (std::isnan(rate) || rate < questionableRate) {
        return std::nullopt;
    }
    std::optional<Diagnosis> found;
    const auto test = [&](const char* kind, const std::string& message, const std::string& change,
                          double mendedRate) {
        if (!found && mendedRate < std::min(rate * rate, Blame::healthyRate)) {
            found = {{kind, message},
                     "blame",
                     fmt::format("With {}, the two-grid method on that level{} has a rate of {}, not {}.",
                                 change, smoother, formatNumber(mendedRate, 2), formatNumber(rate, 2))};
        }
    };
    const std::string notTranspose = fmt::format(
        "The restriction from level {} is no multiple of Pᵀ, and that spoils the correction.", level);
    if (offGalerkin > visible) {
        const Vector v = smoothestVectorOf(*directSolver(method.coarse()));
        if (const double factor = v.dot(galerkin * v) / v.dot(method.coarse()->sparse() * v);
            std::abs(factor - 1) > 0.25 && std::isnormal(factor)) {
            test("coarse-scaling",
                 fmt::format("The restriction from level {} is {}: on smooth vectors, R A P is {} times the "
                             "coarse matrix. Rescale R or that matrix.",
                             level, describeFactor(factor), formatNumber(factor, 2)),
                 "R divided by " + formatNumber(factor, 2),
                 method.rateWith(method.p(), share(*method.r() / factor), false));
        }
        if (offTranspose > visible) {
            const SparseMatrix pt = transposed(*method.p());
            const double factor =
                v.dot(method.coarse()->sparse() * v) / v.dot(pt * (method.a() * (*method.p() * v)));
            test("not-transpose", notTranspose, "R = " + formatNumber(factor, 2) + " Pᵀ",
                 method.rateWith(method.p(), share(factor * pt), false));
        }
        test("not-galerkin",
             fmt::format(
                 "The matrix of level {} does not go with its transfers: it differs from R A P by {} %.",
                 level + 1, formatNumber(100 * offGalerkin, 2)),
             "R A P in its place", method.rateWith(method.p(), method.r(), true));
    }
    if (offTranspose > visible && !found) {
        test("not-transpose", notTranspose, "R = Pᵀ and its coarse matrix R A P",
             method.rateWith(method.p(), nullptr, true));
    }
    if (offConstants > visible && !found) {
        test("constants-lost",
             fmt::format("The prolongation to level {} does not keep constants: where the rows of A sum to "
                         "zero, it misses them by {} %.",
                         level, formatNumber(100 * offConstants, 2)),
             "its rows mended, and R and the coarse matrix to match", method.rateWith(mended, nullptr, true));
    }
    return found;
}

/// Without its levels, B still shows how much of a smooth error it corrects. That share tends to 0 with the
/// eigenvalue for a one-level method, and to 1 for a sound coarse correction.
std::optional<Diagnosis> findScaleOfCorrection(const Setup& setup, bool isInTrouble)
{
    const Operator& a = setup.matrix();
    const MethodPtr direct =
        a.isSymmetric() && a.size() > 20 ? directSolverWithin(briefBudget, setup.problem->matrix) : nullptr;
    if (!direct) {
        return std::nullopt;
    }
    const auto measure = [&](const Vector& v) {
        const Vector image = a.sparse() * v;
        return std::pair(v.dot(image), image.dot(mapOf(*setup.method)(image)) / v.dot(image));
    };
    const Vector smoothest = smoothestVectorOf(*direct);
    const auto [least, share] = measure(smoothest);
    const auto [next, nextShare] = measure(smoothestVectorOf(*direct, smoothest));
    const double rough = measure(randomVector(a.size(), 12)).second;
    const double factor = share - (nextShare - share) * least / (next - least);
    // Over-relaxation has such a plateau too, but it mainly shifts a smooth error along its sweep.
    const Vector corrected = mapOf(*setup.method)(a.sparse() * smoothest);
    const bool keepsShape =
        (corrected - share * smoothest).norm() < 0.35 * std::abs(share) * smoothest.norm();
    const bool isPlateau = keepsShape && next / least > 1.3 && factor / share > 0.6 && factor / share < 1.6;
    const bool isSmoothingSound = rough > 0.4 && (rough < 1.9 || factor > 2 * rough);
    // Under a Krylov method a wrong scale need not matter, unless it is the mark of a forgotten mesh width.
    const double octaves = std::log2(std::abs(factor));
    const bool isTelltale = std::abs(octaves) > 1.5 && std::abs(octaves - std::round(octaves)) < 0.05;
    if (!isPlateau || !isSmoothingSound || (factor > 0.3 && factor < 1.8) ||
        (setup.usesKrylov() && !isInTrouble && !isTelltale)) {
        return std::nullopt;
    }
    return Diagnosis{
        {"coarse-scaling",
         fmt::format("The coarse correction in the guest's B is {}, as it is when the restriction or the "
                     "coarse matrix is off by that factor{}.",
                     describeFactor(factor), factor > 0 && factor < 1 ? ", or P is piecewise constant" : "")},
        "eigenvalues",
        fmt::format("B corrects the two smoothest errors {} and {} times over, and a rough one {} times.",
                    formatNumber(share, 3), formatNumber(nextShare, 3), formatNumber(rough, 2))};
}

} // namespace

std::vector<Diagnosis> checkGuestLevels(const Examination& examination, bool isInTrouble)
{
    const Setup& setup = examination.setup();
    const std::string method = examination.settings().text("method");
    // A B that does well may make up in its code for what its matrices lack.
    const bool isSuspect = setup.method && setup.method->isLinear()
                               ? method.starts_with("guest") &&
                                     !(slowestErrorOf(*setup.method, stepsForRate).rate < questionableRate)
                               : method == "guest" && isInTrouble;
    if (!isSuspect) {
        return {};
    }
    if (setup.problem->guest && setup.problem->guest->system->levels.size() > 1) {
        const bool hasOwn = !setup.anatomy.levels.empty();
        const Anatomy anatomy =
            hasOwn ? setup.anatomy
                   : setUp(setup.experiment.with("method=guest-levels krylov=none"), &setup, {0, 0})->anatomy;
        for (std::size_t k = 0; k + 1 < anatomy.levels.size(); ++k) {
            if (const auto found =
                    findFaultOfLevel({anatomy.levels[k], anatomy.levels[k + 1], *anatomy.smoothing}, k,
                                     hasOwn ? "" : ", with Gauss-Seidel as a stand-in for the smoother,")) {
                return {*found};
            }
        }
        if (hasOwn) {
            return {};
        }
    }
    const std::optional<Diagnosis> found =
        setup.method && setup.method->isLinear() ? findScaleOfCorrection(setup, isInTrouble) : std::nullopt;
    return found ? std::vector{*found} : std::vector<Diagnosis>();
}

} // namespace solverscope
