#pragma once

#include "solvers/platform/errors.h"
#include "solvers/platform/parallel.h"
#include "solvers/platform/worker.h"

#include <QString>

#include <mutex>

namespace solverscope {

struct Request {
    /// What the result is of, such as the set-up and the view's options. A result on another subject is
    /// never returned.
    QString subject;
    /// Which state of it, such as the step. The result for an earlier one stands in until this one is ready.
    QString version = {};
    /// Whether computing takes so little time that waiting for it is better than a frame without it.
    bool isQuick = false;
};

/// A value that a view derives from the scene, computed off the GUI thread when that takes time.
template <class T>
class Deferred {
public:
    /// `onReady` is called from the background thread. While it is empty, everything is computed at once.
    explicit Deferred(const std::function<void()>& onReady) : m_onReady(&onReady) {}

    /// Null until there is a result. Rethrows what `compute` threw. `compute` must own what it uses.
    [[nodiscard]] std::shared_ptr<const T> get(const Request& request, std::function<T()> compute)
    {
        const bool isNewSubject = !m_slot || request.subject != m_request.subject;
        const bool atOnce = request.isQuick || !*m_onReady;
        if (isNewSubject || request.version != m_request.version) {
            m_request = request;
            if (isNewSubject || atOnce) {
                m_worker.cancel();
                m_slot = std::make_shared<Slot>();
            }
            if (atOnce) {
                m_slot->fill(compute);
            } else {
                m_worker.enqueue([slot = m_slot, compute = std::move(compute), onReady = *m_onReady] {
                    const SideWork side;
                    slot->fill(compute);
                    onReady();
                });
            }
        }
        return m_slot->read();
    }

private:
    class Slot {
    public:
        void fill(const std::function<T()>& compute)
        {
            std::shared_ptr<const T> value;
            std::exception_ptr error;
            try {
                value = std::make_shared<const T>(compute());
            } catch (const Cancelled&) {
                throw;
            } catch (const std::exception&) {
                error = std::current_exception();
            }
            const std::scoped_lock lock(m_mutex);
            m_value.swap(value);
            m_error = error;
        }

        std::shared_ptr<const T> read()
        {
            const std::scoped_lock lock(m_mutex);
            if (m_error) {
                std::rethrow_exception(m_error);
            }
            return m_value;
        }

    private:
        std::mutex m_mutex;
        std::shared_ptr<const T> m_value;
        std::exception_ptr m_error;
    };

    const std::function<void()>* m_onReady;
    Request m_request;
    std::shared_ptr<Slot> m_slot;
    Worker m_worker;
};

} // namespace solverscope
