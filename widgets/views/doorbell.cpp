#include "widgets/views/doorbell.h"

#include <QObject>

#include <atomic>
#include <mutex>

namespace solverscope {

struct Doorbell::Wire {
    std::mutex mutex;
    /// Destroying it discards the calls that are queued for it.
    std::unique_ptr<QObject> receiver = std::make_unique<QObject>();
    std::function<void()> answer;
    std::atomic<bool> isRinging = false;
};

Doorbell::Doorbell(std::function<void()> answer) : m_wire(std::make_shared<Wire>())
{
    m_wire->answer = std::move(answer);
}

Doorbell::~Doorbell()
{
    const std::scoped_lock lock(m_wire->mutex);
    m_wire->receiver.reset();
}

std::function<void()> Doorbell::button() const
{
    return [wire = m_wire] {
        const std::scoped_lock lock(wire->mutex);
        if (wire->receiver && !wire->isRinging.exchange(true)) {
            const auto call = [wire] {
                wire->isRinging = false;
                wire->answer();
            };
            QMetaObject::invokeMethod(wire->receiver.get(), call, Qt::QueuedConnection);
        }
    };
}

} // namespace solverscope
