#include "app/runner/background_task.h"

#include "solvers/platform/errors.h"

namespace solverscope {

struct BackgroundTask::Mailbox {
    explicit Mailbox(const QString& activity) : progress(activity) {}

    void put(Delivery next, bool final)
    {
        const std::scoped_lock lock(mutex);
        delivery.swap(next);
        isFinal = final;
    }

    Progress progress;
    std::mutex mutex;
    Delivery delivery;
    bool isFinal = false;
};

BackgroundTask::BackgroundTask() : m_notifier([this] { deliver(); }) {}

void BackgroundTask::start(const QString& activity, Job job, std::function<void(const QString&)> onError)
{
    m_mailbox = std::make_shared<Mailbox>(activity);
    m_worker.replace([mailbox = m_mailbox, notify = m_notifier.trigger(), job = std::move(job),
                      onError = std::move(onError)] {
        ProgressMonitor monitor(mailbox->progress);
        const MonitorScope scope(monitor);
        const Send send = [&](Delivery interim) {
            mailbox->put(std::move(interim), false);
            notify();
        };
        try {
            mailbox->put(job(send), true);
        } catch (const Cancelled&) {
            return;
        } catch (const std::exception& error) {
            mailbox->put([onError, message = messageOf(error)] { onError(message); }, true);
        }
        notify();
    });
}

void BackgroundTask::cancel()
{
    m_worker.cancel();
    m_mailbox.reset();
}

std::optional<Activity> BackgroundTask::activity() const
{
    return m_mailbox ? m_mailbox->progress.current() : std::nullopt;
}

void BackgroundTask::deliver()
{
    const std::shared_ptr<Mailbox> mailbox = m_mailbox;
    if (!mailbox) {
        return;
    }
    std::unique_lock lock(mailbox->mutex);
    const Delivery delivery = std::exchange(mailbox->delivery, nullptr);
    if (mailbox->isFinal) {
        m_mailbox.reset();
    }
    lock.unlock();
    if (delivery) {
        delivery();
    }
}

QString messageOf(const std::exception& error)
{
    if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
        return "there is not enough memory; choose a smaller size or a leaner method";
    }
    return QString::fromUtf8(error.what());
}

} // namespace solverscope
