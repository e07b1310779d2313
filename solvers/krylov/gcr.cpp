#include "solvers/krylov/gcr.h"

#include "solvers/core/monitor.h"
#include "solvers/krylov/iteration.h"

namespace solverscope {

bool GcrRecurrence::advance(Vector z, Vector w, Vector& x, Vector& r)
{
    const double before = safeNorm(w);
    for (const Direction& earlier : m_directions) {
        const double component = w.dot(earlier.w);
        w -= component * earlier.w;
        z -= component * earlier.z;
    }
    const double length = safeNorm(w);
    countFlops((6 * std::ssize(m_directions) + 12) * x.size());
    if (length <= 1e-15 * before) {
        return false;
    }
    z /= length;
    w /= length;
    const double step = w.dot(r);
    x += step * z;
    r -= step * w;
    m_directions.push_back({std::move(z), std::move(w)});
    if (m_directions.size() > m_kept) {
        m_directions.pop_front();
    }
    return true;
}

namespace {

class Gcr : public Iteration {
public:
    Gcr(const Method& method, const Vector& b, Vector start, int kept, int restart)
        : Iteration(method, b, std::move(start)), m_recurrence(kept), m_restart(restart)
    {
        matrix().residual(b, solution(), m_r);
    }

    void step() override
    {
        Vector z(m_r.size());
        Vector w;
        method().apply(m_r, z);
        matrix().apply(z, w);
        requireNonZero(m_recurrence.advance(std::move(z), std::move(w), x(), m_r) ? 1 : 0, "GCR",
                       "the new direction");
        const bool restarts = ++m_steps % m_restart == 0;
        if (restarts) {
            m_recurrence.forget();
        }
        // The recurrence for r drifts, and may claim the goal long before the true residual meets it.
        if (restarts || m_r.norm() <= m_goal) {
            matrix().residual(rhs(), solution(), m_r);
        }
    }

    void aimAt(double residual) override { m_goal = residual; }

private:
    GcrRecurrence m_recurrence;
    int m_restart;
    int m_steps = 0;
    double m_goal = 0;
    Vector m_r;
};

} // namespace

KrylovKind gcrKind()
{
    return {.about = {"gcr",
                      "GCR (flexible)",
                      "Truncated generalised conjugate residuals, which take a nonlinear preconditioner.",
                      {sweepsParameter(),
                       Parameter::integer("keep", "Directions", 5, {1, 10'000},
                                          "How many of the newest directions are kept."),
                       Parameter::integer("restart", "Restart", 20, {1, 1e6},
                                          "Steps after which all are discarded.")}},
            .build =
                [](const Settings& settings, const Method& method, const Vector& b, Vector start) {
                    return std::make_unique<Gcr>(method, b, std::move(start), settings.integer("keep"),
                                                 settings.integer("restart"));
                },
            .vectors =
                [](const Settings& settings) {
                    return 2 * std::min(settings.integer("keep"), settings.integer("restart")) + 4;
                }};
}

} // namespace solverscope
