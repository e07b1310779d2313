#include "widgets/plot/notifier.h"

#include <QObject>

#include <atomic>
#include <mutex>

namespace solverscope {

struct Notifier::State {
    std::mutex mutex;
    /// Destroying it discards the calls that are queued for it.
    std::unique_ptr<QObject> receiver = std::make_unique<QObject>();
    std::function<void()> handler;
    std::atomic<bool> isPending = false;
};

Notifier::Notifier(std::function<void()> handler) : m_state(std::make_shared<State>())
{
    m_state->handler = std::move(handler);
}

Notifier::~Notifier()
{
    const std::scoped_lock lock(m_state->mutex);
    m_state->receiver.reset();
}

std::function<void()> Notifier::trigger() const
{
    return [state = m_state] {
        const std::scoped_lock lock(state->mutex);
        if (state->receiver && !state->isPending.exchange(true)) {
            const auto call = [state] {
                state->isPending = false;
                state->handler();
            };
            QMetaObject::invokeMethod(state->receiver.get(), call, Qt::QueuedConnection);
        }
    };
}

} // namespace solverscope
