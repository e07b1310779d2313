#include "widgets/plot/notifier.h"

#include <QCoreApplication>
#include <QEvent>

#include <atomic>
#include <mutex>

namespace solverscope {

/// Destroying it discards the event that is queued for it. The event carries nothing, so all that the threads
/// share is ordered by `m_isPending`, which a thread sanitizer can see and Qt's queue is not.
class NotifierReceiver : public QObject {
public:
    explicit NotifierReceiver(std::function<void()> handler) : m_handler(std::move(handler)) {}

    void notify()
    {
        if (!m_isPending.exchange(true)) {
            QCoreApplication::postEvent(this, new QEvent(QEvent::User));
        }
    }

protected:
    void customEvent(QEvent* /*event*/) override
    {
        m_isPending.exchange(false);
        // The handler may destroy this.
        const std::function<void()> handler = m_handler;
        handler();
    }

private:
    std::function<void()> m_handler;
    std::atomic<bool> m_isPending = false;
};

struct Notifier::State {
    std::mutex mutex;
    std::unique_ptr<NotifierReceiver> receiver;
};

Notifier::Notifier(std::function<void()> handler) : m_state(std::make_shared<State>())
{
    m_state->receiver = std::make_unique<NotifierReceiver>(std::move(handler));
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
        if (state->receiver) {
            state->receiver->notify();
        }
    };
}

} // namespace solverscope
