#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace solverscope {

/// The user's program, started with some more environment. It shares this process's terminal.
class Job {
public:
    /// With `isQuiet`, its standard output goes to standard error. Throws an `InputError` if it cannot be
    /// started.
    Job(const std::vector<std::string>& words, const std::map<std::string, std::string>& environment,
        bool isQuiet);

    /// Its exit code, as a shell gives it; empty if it has not ended within so many seconds.
    [[nodiscard]] std::optional<int> await(double seconds);
    [[nodiscard]] int process() const { return m_process; }

private:
    int m_process = 0;
    std::optional<int> m_exitCode;
};

/// A socket that only this user can reach, in a folder of its own. It is gone with this object.
class PrivateSocket {
public:
    PrivateSocket();
    PrivateSocket(const PrivateSocket&) = delete;
    PrivateSocket& operator=(const PrivateSocket&) = delete;
    ~PrivateSocket();

    [[nodiscard]] std::string path() const { return m_folder + "/socket"; }
    /// The first connection by a process of this user; empty if the job ends without one.
    [[nodiscard]] std::optional<int> accept(Job& job) const;

private:
    std::string m_folder;
    int m_descriptor = -1;
};

} // namespace solverscope
