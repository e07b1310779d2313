#pragma once

#include "app/runner/progress.h"
#include "solvers/platform/worker.h"
#include "widgets/plot/notifier.h"

namespace solverscope {

/// Runs one job at a time off the GUI thread and hands its results back to that thread. Nothing that a
/// cancelled or replaced job produces is ever delivered.
class BackgroundTask {
public:
    /// Runs on the GUI thread.
    using Delivery = std::function<void()>;
    /// Sends an interim result. One that has not been delivered yet is replaced by the next.
    using Send = std::function<void(Delivery)>;
    /// Returns the final result. It must own what it uses, except inside the deliveries.
    using Job = std::function<Delivery(const Send&)>;

    BackgroundTask();

    /// `onError` gets the message of an exception that ends the job.
    void start(const QString& activity, Job job, std::function<void(const QString&)> onError);
    void cancel();

    /// Until the final result has been delivered.
    [[nodiscard]] bool isBusy() const { return m_mailbox != nullptr; }
    [[nodiscard]] std::optional<Activity> activity() const;

private:
    struct Mailbox;

    void deliver();

    std::shared_ptr<Mailbox> m_mailbox;
    Notifier m_notifier;
    Worker m_worker;
};

/// The message for a person; running out of memory gets a plain one.
[[nodiscard]] QString messageOf(const std::exception& error);

} // namespace solverscope
