#include "solvers/guest/link.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <sys/socket.h>

#include <cerrno>
#include <poll.h>
#include <unistd.h>
#include <utility>

namespace solverscope {

Link::~Link()
{
    close(m_descriptor);
}

void Link::hangUp() const
{
    shutdown(m_descriptor, SHUT_RDWR);
}

double Link::silence() const
{
    const Clock::time_point since = m_lastSign;
    return since == Clock::time_point() ? 0 : std::chrono::duration<double>(Clock::now() - since).count();
}

std::optional<Message> Link::takeFromInbox()
{
    std::string_view unread = std::string_view(m_inbox).substr(m_read);
    m_isGreeted = m_isGreeted || takeGreeting(unread);
    const std::optional<Message> message = m_isGreeted ? takeMessage(unread) : std::nullopt;
    m_read = m_inbox.size() - unread.size();
    return message;
}

bool Link::transfer()
{
    constexpr int millisecondsBetweenCheckpoints = 40;
    pollfd watched{m_descriptor, static_cast<short>(m_outbox.empty() ? POLLIN : POLLIN | POLLOUT), 0};
    if (poll(&watched, 1, millisecondsBetweenCheckpoints) <= 0) {
        return true;
    }
    m_lastSign = Clock::now();
    if ((watched.revents & POLLOUT) != 0) {
        const ssize_t count = send(m_descriptor, m_outbox.data() + m_sent, m_outbox.size() - m_sent,
                                   MSG_NOSIGNAL | MSG_DONTWAIT);
        // A guest that has gone may have left something to read.
        const bool isClosed = count < 0 && errno != EAGAIN && errno != EINTR;
        m_sent += std::max<ssize_t>(count, 0);
        if (isClosed || m_sent == m_outbox.size()) {
            m_outbox.clear();
            m_sent = 0;
        }
    }
    if (watched.revents == POLLOUT) {
        return true;
    }
    const ssize_t count = recv(m_descriptor, m_chunk.data(), m_chunk.size(), MSG_DONTWAIT);
    if (count <= 0) {
        return count < 0 && (errno == EAGAIN || errno == EINTR);
    }
    m_inbox.erase(0, std::exchange(m_read, 0));
    m_inbox.append(m_chunk.data(), count);
    return true;
}

std::optional<Message> Link::receive(double patience)
{
    m_lastSign = Clock::now();
    const auto endWaiting = [](Link* link) { link->m_lastSign = Clock::time_point(); };
    const std::unique_ptr<Link, decltype(endWaiting)> waiting(this, endWaiting);
    for (;;) {
        if (const std::optional<Message> message = takeFromInbox()) {
            return message;
        }
        checkpoint();
        if (silence() > patience) {
            throw InputError("it has sent nothing for " + formatNumber(patience) + " s, and seems to hang");
        }
        if (!transfer()) {
            return std::nullopt;
        }
    }
}

} // namespace solverscope
