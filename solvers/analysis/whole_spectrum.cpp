#include "solvers/analysis/whole_spectrum.h"

#include "solvers/analysis/hessenberg.h"
#include "solvers/analysis/self_adjoint.h"
#include "solvers/linalg/lapack.h"
#include "solvers/linalg/symmetric_eigen.h"
#include "solvers/platform/monitor.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace solverscope {
namespace {

/// The Lanczos process for A B in the inner product of B, or for B A in that of A.
class SelfAdjointLanczos {
public:
    /// The probe leans to the largest rows or, the other way round, to the smallest.
    SelfAdjointLanczos(const Method& method, bool weighsByB, std::uint32_t seed, bool leansOtherWay = false)
        : m_method(&method), m_weighsByB(weighsByB), m_probe(randomSigns(method.matrix().size(), seed)),
          m_earlier(Vector::Zero(m_probe.size()))
    {
        // A similarity keeps the trace, and this one keeps rows of very different size from adding to its
        // variance.
        const Vector scales = method.matrix().rowSizes().array().pow(weighsByB != leansOtherWay ? 0.5 : -0.5);
        m_v = m_probe.cwiseProduct(scales);
        m_probe.array() /= scales.array();
        method.matrix().nullSpace().right.removeFrom(m_v);
        m_z = applied(m_v, m_weighsByB);
        m_sign = m_v.dot(m_z) < 0 ? -1 : 1;
        m_length = std::sqrt(m_sign * m_v.dot(m_z));
        m_v /= m_length;
        m_z /= m_length;
    }

    /// False if the inner product proves to be none.
    bool advanceTo(Index steps)
    {
        while (m_t.size() < steps && !m_isExhausted) {
            checkpoint();
            m_overlaps.push_back(m_probe.dot(m_v));
            Vector w = applied(m_z, !m_weighsByB) - (m_t.size() == 0 ? 0 : m_t.beside.back()) * m_earlier;
            const double alpha = m_t.diagonal.emplace_back(m_sign * w.dot(m_z));
            w -= alpha * m_v;
            m_method->matrix().nullSpace().right.removeFrom(w);
            m_z = applied(w, m_weighsByB);
            // In units of the eigenvalues, whose squares may be out of range.
            const double scale = std::abs(alpha) + (m_t.size() == 1 ? 0 : m_t.beside.back());
            const double square = m_sign * (w / scale).dot(m_z / scale);
            if (!(square > -1e-20)) {
                return false;
            }
            m_isExhausted = square < 1e-28;
            const double beta = m_t.beside.emplace_back(scale * std::sqrt(std::abs(square)));
            m_earlier = std::exchange(m_v, w / beta);
            m_z /= beta;
        }
        return true;
    }

    [[nodiscard]] bool isExhausted() const { return m_isExhausted; }
    [[nodiscard]] Index steps() const { return m_t.size(); }

    [[nodiscard]] Eigen::Array2d extremes() const
    {
        const Vector values = m_t.eigenOf(m_t.size(), false).values;
        return {values.minCoeff(), values.maxCoeff()};
    }

    /// ξᵀ f(A B) ξ estimates the trace of f for the probe ξ, and is ‖ξ‖ (ξᵀ V) f(T) e₁. The usual Gauss rule,
    /// e₁ᵀ f(T) e₁, would count each eigenvalue by the size of its vector in the inner product.
    void addMasses(double share, std::vector<WholeSpectrum::Mass>& masses) const
    {
        const SymmetricEigen rule = m_t.eigenOf(m_t.size());
        for (Index k = 0; k < m_t.size(); ++k) {
            masses.push_back(
                {rule.values[k], share * m_length * rule.vectors(0, k) *
                                     Vector::Map(m_overlaps.data(), m_t.size()).dot(rule.vectors.col(k))});
        }
    }

private:
    [[nodiscard]] Vector applied(const Vector& x, bool isB) const
    {
        Vector y(x.size());
        isB ? m_method->apply(x, y) : m_method->matrix().apply(x, y);
        return y;
    }

    const Method* m_method;
    bool m_weighsByB;
    Vector m_probe;
    Vector m_earlier;
    Vector m_v;
    Vector m_z; ///< The matrix of the inner product times v.
    Tridiagonal m_t;
    std::vector<double> m_overlaps;
    double m_sign = 1;
    double m_length = 0;
    bool m_isExhausted = false;
};

int probeCountFor(const Method& method)
{
    return static_cast<int>(std::clamp<Index>(200'000 / method.matrix().size(), 1, 6));
}

/// Goes on until the extremes have settled; false if the inner product proves to be none.
bool settleExtremes(SelfAdjointLanczos& lanczos, Index mostSteps, WholeSpectrum& whole)
{
    Eigen::Array2d extremes = lanczos.extremes();
    bool hasSettled = lanczos.isExhausted();
    while (!hasSettled && lanczos.steps() < mostSteps) {
        if (!lanczos.advanceTo(lanczos.steps() * 3 / 2)) {
            return false;
        }
        const Eigen::Array2d before = std::exchange(extremes, lanczos.extremes());
        hasSettled = lanczos.isExhausted() || ((extremes - before).abs() <= 1e-4 * extremes.abs()).all();
    }
    whole.least = extremes[0];
    whole.greatest = extremes[1];
    whole.standing =
        hasSettled ? Standing::exact()
                   : Standing::estimate(fmt::format("The condition number is at least this: the extreme "
                                                    "eigenvalues were still moving after {} Lanczos steps.",
                                                    lanczos.steps()));
    return true;
}

/// Rows of very different size can hide a part of the spectrum from a probe, whose process then ends early.
/// Any Rayleigh quotient lies between the true extremes, so one that leans the other way shows that.
void widenByRayleighQuotient(const Method& method, bool weighsByB, WholeSpectrum& whole)
{
    SelfAdjointLanczos other(method, weighsByB, 1, true);
    if (!other.advanceTo(1)) {
        return;
    }
    const double quotient = other.extremes()[0];
    if (const double margin = 1e-4 * std::abs(quotient);
        quotient + margin < whole.least || quotient - margin > whole.greatest) {
        whole.least = std::min(whole.least, quotient);
        whole.greatest = std::max(whole.greatest, quotient);
        whole.standing = Standing::estimate("The condition number is at least this: rows of very different "
                                            "size hide a part of the spectrum.");
    }
}

std::optional<WholeSpectrum> sampledByLanczos(const Method& method, bool weighsByB)
{
    const Operator& a = method.matrix();
    const int probes = probeCountFor(method);
    WholeSpectrum whole{.isSelfAdjoint = true, .isSampled = true, .nullity = a.nullSpace().right.dimension()};
    const auto work = static_cast<double>(a.nonZeros() + 4 * a.size() + 4 * method.anatomy().storedEntries);
    for (int seed = 1; seed <= probes; ++seed) {
        SelfAdjointLanczos lanczos(method, weighsByB, seed);
        if (!lanczos.advanceTo(a.size() > 300'000 ? 40 : 80)) {
            return std::nullopt;
        }
        lanczos.addMasses((formOfSpectrum(method) == Eigenvalues::Form::Unfolded ? 0.5 : 1.0) / probes,
                          whole.masses);
        if (seed == 1 &&
            !settleExtremes(lanczos, static_cast<Index>(std::clamp(2e9 / work, 50.0, 3000.0)), whole)) {
            return std::nullopt;
        }
    }
    widenByRayleighQuotient(method, weighsByB, whole);
    return whole;
}

double distanceFromZero(const WholeSpectrum& whole)
{
    return std::min(std::abs(whole.least), std::abs(whole.greatest));
}

/// The inner product of B is blind to the null space of B, such as a cycle without smoothing has. A few steps
/// in that of A show whether there is one.
bool missesEigenvaluesNearZero(const Method& method, const WholeSpectrum& whole)
{
    constexpr Index steps = 8;
    SelfAdjointLanczos other(method, false, 1);
    return whole.least * whole.greatest > 0 && other.advanceTo(steps) &&
           other.extremes().abs().minCoeff() < distanceFromZero(whole) / 2;
}

std::optional<WholeSpectrum> sampledInEitherProduct(const Method& method)
{
    std::optional<WholeSpectrum> byB = sampledByLanczos(method, true);
    if (byB && !missesEigenvaluesNearZero(method, *byB)) {
        return byB;
    }
    const std::optional<WholeSpectrum> byA = sampledByLanczos(method, false);
    return byA ? byA : byB;
}

/// ξᴴ f(E) ξ is about ‖ξ‖² e₁ᵀ f(H) e₁, which the left and right eigenvectors of H share out.
WholeSpectrum sampledByArnoldi(const Method& method)
{
    const int probes = std::min(probeCountFor(method), 3);
    WholeSpectrum whole{.standing = Standing::estimate("The extremes are those of Ritz values."),
                        .isSampled = true};
    for (int seed = 1; seed <= probes; ++seed) {
        const Hessenberg form = hessenbergOf(method, seed);
        const auto m = static_cast<lapack_int>(form.h.cols());
        const Index count =
            (method.matrix().size() - method.matrix().nullSpace().right.dimension()) / (form.isReal ? 1 : 2);
        Eigen::MatrixXcd h = form.h.topRows(m);
        Eigen::MatrixXcd left(m, m);
        Eigen::MatrixXcd right(m, m);
        Eigen::VectorXcd values(m);
        prepareLapack();
        if (!h.allFinite() || LAPACKE_zgeev(LAPACK_COL_MAJOR, 'V', 'V', m, h.data(), m, values.data(),
                                            left.data(), m, right.data(), m) != 0) {
            return {};
        }
        for (Index k = 0; k < m; ++k) {
            const Complex share = right(0, k) * std::conj(left(0, k)) / left.col(k).dot(right.col(k));
            whole.masses.push_back({1.0 - values[k], share.real() * static_cast<double>(count) / probes});
        }
    }
    return whole;
}

/// Sets the extremes from the masses.
void findExtremes(WholeSpectrum& whole)
{
    const auto [least, greatest] =
        std::ranges::minmax(whole.masses, {}, [](const WholeSpectrum::Mass& mass) { return mass.at.real(); });
    whole.least = least.at.real();
    whole.greatest = greatest.at.real();
}

/// Off the real axis the counts of a sample mean little, and where the matrix is far from normal they are of
/// any sign.
bool isNearlyReal(const WholeSpectrum& whole)
{
    double total = 0;
    double doubtful = 0;
    for (const auto& [at, count] : whole.masses) {
        total += count;
        doubtful +=
            count < 0 || std::abs(at.imag()) > 0.03 * (whole.greatest - whole.least) ? std::abs(count) : 0;
    }
    return doubtful <= 0.05 * total;
}

WholeSpectrum fromAllEigenvalues(const Eigenvalues& found, bool isSymmetric, Index nullity)
{
    WholeSpectrum whole{.standing = found.standing, .isSelfAdjoint = isSymmetric, .nullity = nullity};
    // Those of a null space that is only inferred may as well be tiny.
    whole.masses.assign(std::max<Index>(0, std::ssize(found.nullSpace) - nullity), {0.0});
    for (const Complex value : found.values) {
        whole.masses.push_back({1.0 - value});
        whole.isSelfAdjoint =
            whole.isSelfAdjoint && std::abs(value.imag()) <= 1e-7 * std::max(1.0, found.radius);
    }
    findExtremes(whole);
    return whole;
}

} // namespace

double WholeSpectrum::resolved(double extreme) const
{
    // Rounding moves each eigenvalue by some ε times the largest, which leaves three digits of one this
    // small.
    constexpr double leastShare = 1e-11;
    return std::abs(extreme) > leastShare * std::max(std::abs(least), std::abs(greatest))
               ? extreme
               : std::numeric_limits<double>::quiet_NaN();
}

double WholeSpectrum::conditionNumber() const
{
    const double ratio = least > 0 ? greatest / resolved(least) : least / resolved(greatest);
    return isSelfAdjoint && ratio >= 1 ? ratio : std::numeric_limits<double>::quiet_NaN();
}

std::string WholeSpectrum::noteOnCondition() const
{
    if (!isSelfAdjoint) {
        return "There is no condition number: it needs A and B symmetric, and one of them definite.";
    }
    if (std::isnan(resolved(least) + resolved(greatest))) {
        return "There is no condition number: it is above 10¹¹, where rounding hides the eigenvalue nearest "
               "to 0.";
    }
    if (std::isnan(conditionNumber())) {
        return "There is no condition number: B A is indefinite.";
    }
    return standing.reason +
           (nullity == 0
                ? ""
                : fmt::format("{}The condition number leaves out the null space of A, of dimension {}.",
                              standing.reason.empty() ? "" : " ", nullity));
}

Vector WholeSpectrum::histogram(double from, double to, int bins) const
{
    const double width = (to - from) / bins;
    const auto binOf = [&](double x) {
        return static_cast<Index>(std::clamp((x - from) / width, 0.0, bins - 1.0));
    };
    // A sampled mass stands for the eigenvalues between it and its neighbours.
    const double blur = isSampled ? (isSelfAdjoint ? 0.03 : 0.05) * (greatest - least) : 0;
    Vector counts = Vector::Zero(bins);
    for (const auto& [at, count] : masses) {
        constexpr int parts = 16;
        const double reach = std::min({blur, at.real() - least, greatest - at.real()});
        for (int part = 0; part < parts; ++part) {
            counts[binOf(at.real() + reach * ((2 * part + 1.0) / parts - 1))] += count / parts;
        }
    }
    return counts.cwiseMax(0);
}

std::shared_ptr<const WholeSpectrum> wholeSpectrumOf(const Method& method, const Eigenvalues* found)
{
    const bool isSymmetric = hasSymmetricFactors(method);
    std::optional<WholeSpectrum> whole;
    if (found != nullptr) {
        if (found->values.empty()) {
            return nullptr;
        }
        whole = fromAllEigenvalues(*found, isSymmetric, method.matrix().nullSpace().right.dimension());
        // 1 − λ has lost the digits of an eigenvalue near 0, which the Lanczos process has.
        // But one that is rounding beside a sizeable other extreme has none.
        const double scale = std::max(1.0, found->radius);
        const bool isSingular = std::isnan(whole->resolved(distanceFromZero(*whole))) &&
                                whole->greatest - whole->least > 1e-3 * scale;
        if (!whole->isSelfAdjoint || distanceFromZero(*whole) > 1e-10 * scale || isSingular) {
            return std::make_shared<const WholeSpectrum>(*whole);
        }
    }
    whole = isSymmetric ? sampledInEitherProduct(method) : std::nullopt;
    if (!whole && found == nullptr) {
        whole = sampledByArnoldi(method);
        if (whole->masses.empty()) {
            return nullptr;
        }
        findExtremes(*whole);
        whole->hasDensity = isNearlyReal(*whole);
    }
    return whole && std::isfinite(whole->greatest - whole->least)
               ? std::make_shared<const WholeSpectrum>(*whole)
               : nullptr;
}

} // namespace solverscope
