#pragma once

#include "tests/support/checks.h"

#include "clients/c/solverscope.h"
#include "solvers/guest/guest.h"

#include <atomic>
#include <thread>

namespace solverscope::testing {

inline constexpr const char* ownSteps = "problem=guest method=guest krylov=guest start=guest";

/// Jacobi's method on a thread, which talks through the C header as another process would.
class JacobiGuest {
public:
    static constexpr int stepsOfSolve = 12;

    /// It dies without a word after `lastStep`, if it gets so far.
    explicit JacobiGuest(int lastStep = stepsOfSolve + 1)
    {
        std::array<int, 2> ends = {};
        socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data());
        m_guest.descriptor = ends[0];
        m_guest.is_live = 1;
        solverscope_put_(&m_guest, "\x89SOLVERSCOPE\1\0\0\0", 16);
        hostGuest(std::make_shared<Guest>(ends[1], INFINITY));
        m_thread = std::thread([this, lastStep] {
            const SparseMatrix& a = m_model->matrix().sparse();
            solverscope_matrix(&m_guest, static_cast<int>(a.rows()), a.outerIndexPtr(), a.innerIndexPtr(),
                               a.valuePtr(), nullptr);
            solverscope_preconditioner(&m_guest, quarter, nullptr);
            solve(lastStep);
            solve(lastStep);
            solverscope_leave_(&m_guest, nullptr);
        });
    }
    JacobiGuest(const JacobiGuest&) = delete;
    JacobiGuest& operator=(const JacobiGuest&) = delete;
    ~JacobiGuest()
    {
        liveGuest()->release();
        m_thread.join();
        hostGuest(nullptr);
    }

    [[nodiscard]] int stepsTaken() const { return m_steps; }

private:
    static int quarter(void* /*context*/, const double* r, double* z)
    {
        Vector::Map(z, 49) = Vector::Map(r, 49) / 4;
        return 0;
    }

    void solve(int lastStep)
    {
        Vector x = Vector::Zero(49);
        solverscope_begin(&m_guest, m_model->problem->rhs.data(), "krylov=none");
        solverscope_step(&m_guest, x.data(), -1);
        for (int step = 1; step <= stepsOfSolve; ++step) {
            if (step > lastStep) {
                solverscope_leave_(&m_guest, nullptr);
            }
            x += m_model->residualOf(x) / 4;
            ++m_steps;
            solverscope_step(&m_guest, x.data(), -1);
        }
        solverscope_end(&m_guest, x.data(), SOLVERSCOPE_LIMIT);
    }

    SetupPtr m_model = setUpFrom("problem.n=7 method=none");
    solverscope_guest m_guest = {};
    std::atomic<int> m_steps = 0;
    std::thread m_thread;
};

} // namespace solverscope::testing
