#pragma once

#include "solvers/guest/protocol.h"

#include <atomic>
#include <chrono>

namespace solverscope {

/// The socket to a live guest. Waiting on it can be cancelled, and the next call goes on where that one
/// stopped. Only one thread at a time may send or receive.
class Link {
public:
    /// Takes the descriptor over.
    explicit Link(int descriptor) : m_descriptor(descriptor) {}
    Link(const Link&) = delete;
    Link& operator=(const Link&) = delete;
    ~Link();

    /// It leaves with the next `receive`.
    void post(const Message& message) { m_outbox += encoded(message); }
    /// Valid until the next call. Empty if the guest has closed its end. Throws an `InputError` for rubbish,
    /// or after a silence of `patience` seconds.
    [[nodiscard]] std::optional<Message> receive(double patience);

    /// Lets the guest go on by itself. Any thread may call this.
    void hangUp() const;
    /// The seconds for which `receive` has been waiting in vain; 0 if it is not waiting. For any thread.
    [[nodiscard]] double silence() const;

private:
    using Clock = std::chrono::steady_clock;

    [[nodiscard]] std::optional<Message> takeFromInbox();
    /// Sends and reads what it can within a short time. False at the end of the stream.
    [[nodiscard]] bool transfer();

    int m_descriptor;
    std::string m_outbox;
    std::size_t m_sent = 0;
    std::string m_inbox;
    std::size_t m_read = 0;
    bool m_isGreeted = false;
    std::vector<char> m_chunk = std::vector<char>(1 << 18);
    /// The epoch while nobody waits.
    std::atomic<Clock::time_point> m_lastSign = Clock::time_point();
};

} // namespace solverscope
