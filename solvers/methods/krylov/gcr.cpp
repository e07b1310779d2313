#include "solvers/methods/krylov/gcr.h"

#include "solvers/linalg/scratch.h"
#include "solvers/methods/krylov/iteration.h"
#include "solvers/platform/monitor.h"

#include <algorithm>

namespace solverscope {

bool GcrRecurrence::advance(const Vector& direction, const Vector& image, Vector& x, Vector& r)
{
    m_directions.resize(std::max(m_directions.size(), m_count + 1));
    Vector& z = m_directions[m_count].z = direction;
    Vector& w = m_directions[m_count].w = image;
    const double before = safeNorm(w);
    for (const Direction& earlier : std::span(m_directions).first(m_count)) {
        const double component = w.dot(earlier.w);
        w -= component * earlier.w;
        z -= component * earlier.z;
    }
    const double length = safeNorm(w);
    countFlops((6 * static_cast<Index>(m_count) + 12) * x.size());
    if (length <= 1e-15 * before) {
        return false;
    }
    z /= length;
    w /= length;
    const double step = w.dot(r);
    x += step * z;
    r -= step * w;
    if (m_count == m_kept) {
        std::rotate(m_directions.begin(), m_directions.begin() + 1, m_directions.end());
    } else {
        ++m_count;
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
        Scratch z(m_r.size());
        Scratch w(z.size());
        precondition(method(), m_r, z);
        matrix().apply(z, w);
        requireNonZero(m_recurrence.advance(z, w, x(), m_r) ? 1 : 0, "GCR", "the new direction");
        const bool restarts = ++m_steps % m_restart == 0;
        if (restarts) {
            m_recurrence.forget();
        }
        // The recurrence for r drifts, and may claim the goal long before the true residual meets it.
        if (restarts || safeNorm(m_r) <= m_goal) {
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
                },
            .petsc =
                [](const Settings& settings) {
                    return PetscCounterpart{"-ksp_type gcr -ksp_gcr_restart " +
                                                toText(settings.value("restart")),
                                            {"restart"},
                                            {"PETSc's GCR keeps every direction until it restarts."}};
                }};
}

} // namespace solverscope
