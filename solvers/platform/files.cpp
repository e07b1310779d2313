#include "solvers/platform/files.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <fstream>

namespace solverscope {
namespace {

namespace fs = std::filesystem;

std::error_code lastError()
{
    return {errno, std::generic_category()};
}

std::size_t sizeOfRegularFile(const std::string& path)
{
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (error) {
        throw InputError(path, "cannot read the file: " + error.message());
    }
    if (!fs::is_regular_file(status)) {
        throw InputError(path, fs::is_directory(status) ? "this is a folder, not a file"
                                                        : "this is not a regular file");
    }
    return fs::file_size(path, error);
}

std::error_code writeAndClose(int descriptor, std::string_view bytes, bool durably)
{
    std::error_code error;
    while (!bytes.empty() && !error) {
        if (const ssize_t written = write(descriptor, bytes.data(), bytes.size()); written >= 0) {
            bytes.remove_prefix(written);
        } else if (errno != EINTR) {
            error = lastError();
        }
    }
    if (!error && durably && fsync(descriptor) != 0) {
        error = lastError();
    }
    if (close(descriptor) != 0 && !error) {
        error = lastError();
    }
    return error;
}

std::error_code replaceFile(const fs::path& target, const fs::file_status& existing, std::string_view bytes)
{
    if (fs::exists(existing) && access(target.c_str(), W_OK) != 0) {
        return lastError();
    }
    static std::atomic<int> serial = 0;
    const fs::path temporary =
        target.parent_path() / fmt::format(".solverscope-{}-{}.tmp", getpid(), serial++);
    const int descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        return lastError();
    }
    std::error_code error = writeAndClose(descriptor, bytes, true);
    std::error_code ignored;
    if (!error && fs::exists(existing)) {
        fs::permissions(temporary, existing.permissions(), ignored);
    }
    if (!error) {
        fs::rename(temporary, target, error);
    }
    if (error) {
        fs::remove(temporary, ignored);
    }
    return error;
}

} // namespace

std::string readFileStart(const std::string& path, std::size_t limit)
{
    const std::size_t size = std::min(sizeOfRegularFile(path), limit);
    std::string bytes(size, '\0');
    std::ifstream stream(path, std::ios::binary);
    constexpr std::size_t chunk = 1U << 24U;
    for (std::size_t done = 0; stream && done < bytes.size(); done += chunk) {
        checkpoint();
        stream.read(bytes.data() + done, static_cast<std::streamsize>(std::min(chunk, bytes.size() - done)));
    }
    if (!stream) {
        throw InputError(path, "cannot read the file: " + lastError().message());
    }
    return bytes;
}

std::string readFile(const std::string& path)
{
    const std::size_t size = sizeOfRegularFile(path);
    requireMemory(3 * static_cast<double>(size), path.c_str(), "reading this file");
    return readFileStart(path, size);
}

void writeFile(const std::string& path, std::string_view bytes)
{
    std::error_code error;
    const fs::file_status existing = fs::status(path, error);
    if (fs::exists(existing) && !fs::is_regular_file(existing)) {
        // A device or a pipe must not be replaced; a folder fails to open, with the right message.
        const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
        error = descriptor < 0 ? lastError() : writeAndClose(descriptor, bytes, false);
    } else {
        const fs::path target = fs::exists(existing) ? fs::canonical(path, error) : fs::path(path);
        error = replaceFile(target, existing, bytes);
    }
    if (error) {
        throw InputError(path, "cannot write the file: " + error.message());
    }
}

bool isInFolderOf(const std::string& file, const std::string& other)
{
    std::error_code error;
    const fs::path folder = fs::weakly_canonical(fs::absolute(other).parent_path(), error);
    const fs::path relative = fs::weakly_canonical(fs::absolute(file), error).lexically_relative(folder);
    return !relative.empty() && *relative.begin() != "..";
}

std::string fileName(const std::string& path)
{
    return fs::path(path).filename().string();
}

} // namespace solverscope
