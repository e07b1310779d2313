#pragma once

#include <functional>
#include <memory>

namespace solverscope {

/// Lets any thread have a function called on the thread that made the bell. Rings that come before the
/// call count as one, and rings after the bell is gone do nothing.
class Doorbell {
public:
    explicit Doorbell(std::function<void()> answer);
    Doorbell(const Doorbell&) = delete;
    Doorbell& operator=(const Doorbell&) = delete;
    ~Doorbell();

    /// Calling the result rings. It may be copied to other threads and may outlive the bell.
    [[nodiscard]] std::function<void()> button() const;

private:
    struct Wire;
    std::shared_ptr<Wire> m_wire;
};

} // namespace solverscope
