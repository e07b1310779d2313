#include "app/cli/job.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/stopwatch.h"
#include "solvers/platform/text.h"

#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <filesystem>
#include <poll.h>
#include <spawn.h>
#include <system_error>
#include <unistd.h>

namespace solverscope {
namespace {

std::vector<char*> pointersTo(std::vector<std::string>& texts)
{
    std::vector<char*> pointers(texts.size() + 1);
    std::ranges::transform(texts, pointers.begin(), [](std::string& text) { return text.data(); });
    return pointers;
}

constexpr int millisecondsBetweenLooks = 20;

} // namespace

Job::Job(const std::vector<std::string>& words, const std::map<std::string, std::string>& environment,
         bool isQuiet)
{
    std::vector<std::string> variables;
    for (char** variable = environ; *variable != nullptr; ++variable) {
        if (const std::string text = *variable; !environment.contains(text.substr(0, text.find('=')))) {
            variables.push_back(text);
        }
    }
    for (const auto& [name, value] : environment) {
        variables.push_back(name + "=" + value);
    }
    std::vector<std::string> arguments = words;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (isQuiet) {
        posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    }
    const int error = posix_spawnp(&m_process, words.front().c_str(), &actions, nullptr,
                                   pointersTo(arguments).data(), pointersTo(variables).data());
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        throw InputError(inQuotes(words.front()) +
                         " cannot be started: " + std::generic_category().message(error));
    }
}

std::optional<int> Job::await(double seconds)
{
    constexpr int firstSignalCode = 128;
    for (const Stopwatch clock; !m_exitCode;) {
        int status = 0;
        const pid_t ended = waitpid(m_process, &status, std::isinf(seconds) ? 0 : WNOHANG);
        if (ended > 0 || (ended < 0 && errno != EINTR)) {
            m_exitCode = WIFSIGNALED(status) ? firstSignalCode + WTERMSIG(status) : WEXITSTATUS(status);
        } else if (clock.seconds() >= seconds) {
            break;
        } else {
            poll(nullptr, 0, millisecondsBetweenLooks);
        }
    }
    return m_exitCode;
}

PrivateSocket::PrivateSocket()
{
    sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
    const std::string name = "/solverscope-XXXXXX";
    std::error_code ignored;
    m_folder = std::filesystem::temp_directory_path(ignored).string() + name;
    m_folder = ignored || path().size() >= sizeof address.sun_path ? "/tmp" + name : m_folder;
    // The folder is made for its owner alone.
    const bool hasFolder = mkdtemp(m_folder.data()) != nullptr;
    path().copy(address.sun_path, sizeof address.sun_path - 1);
    m_descriptor = hasFolder ? socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0) : -1;
    if (m_descriptor < 0 || bind(m_descriptor, reinterpret_cast<sockaddr*>(&address), sizeof address) != 0 ||
        listen(m_descriptor, SOMAXCONN) != 0) {
        throw InputError(path(), "no socket can be made: " + std::generic_category().message(errno));
    }
}

PrivateSocket::~PrivateSocket()
{
    close(m_descriptor);
    unlink(path().c_str());
    rmdir(m_folder.c_str());
}

std::optional<int> PrivateSocket::accept(Job& job) const
{
    for (;;) {
        const bool hasEnded = job.await(0).has_value();
        if (pollfd watched{m_descriptor, POLLIN, 0}; poll(&watched, 1, millisecondsBetweenLooks) <= 0) {
            if (hasEnded) {
                return std::nullopt;
            }
            continue;
        }
        const int connection = accept4(m_descriptor, nullptr, nullptr, SOCK_CLOEXEC);
        ucred peer{};
        socklen_t length = sizeof peer;
        if (getsockopt(connection, SOL_SOCKET, SO_PEERCRED, &peer, &length) == 0 && peer.uid == geteuid()) {
            return connection;
        }
        close(connection);
    }
}

} // namespace solverscope
