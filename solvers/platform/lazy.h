#pragma once

#include <atomic>
#include <mutex>

namespace solverscope {

/// A value that is made when it is first asked for, by any thread. If making it throws, as a cancelled
/// set-up does, the next caller tries again.
template <class Value>
class Lazy {
public:
    template <class Make>
    [[nodiscard]] const Value& get(const Make& make) const
    {
        if (!m_isMade.load(std::memory_order_acquire)) {
            const std::scoped_lock lock(m_mutex);
            if (!m_isMade.load(std::memory_order_relaxed)) {
                m_value = make();
                m_isMade.store(true, std::memory_order_release);
            }
        }
        return m_value;
    }

private:
    mutable std::mutex m_mutex;
    mutable std::atomic<bool> m_isMade = false;
    mutable Value m_value = {};
};

} // namespace solverscope
