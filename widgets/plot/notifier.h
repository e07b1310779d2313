#pragma once

#include <functional>
#include <memory>

namespace solverscope {

/// Lets any thread have a function called on the thread that made the notifier. Notifications that come
/// before the call count as one, and those after the notifier is gone do nothing.
class Notifier {
public:
    explicit Notifier(std::function<void()> handler);
    Notifier(const Notifier&) = delete;
    Notifier& operator=(const Notifier&) = delete;
    ~Notifier();

    /// Calling the result notifies. It may be copied to other threads and may outlive the notifier.
    [[nodiscard]] std::function<void()> trigger() const;

private:
    struct State;
    std::shared_ptr<State> m_state;
};

} // namespace solverscope
