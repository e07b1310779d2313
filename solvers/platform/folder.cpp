#include "solvers/platform/folder.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <ranges>
#include <set>
#include <unistd.h>
#include <vector>

namespace solverscope {
namespace {

using FilePath = std::filesystem::path;

constexpr const char* listOfOwnFiles = "solverscope-files.txt";

bool isPresent(const FilePath& file)
{
    std::error_code ignored;
    return std::filesystem::exists(std::filesystem::symlink_status(file, ignored));
}

/// Whatever the list says, these are regular files within the folder.
std::set<std::string> ownFilesIn(const FilePath& folder)
{
    std::set<std::string> names;
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(folder / listOfOwnFiles, ignored)) {
        return names;
    }
    names.insert(listOfOwnFiles);
    std::ifstream list(folder / listOfOwnFiles);
    for (std::string line; std::getline(list, line);) {
        const std::string name(trimmed(line));
        if (std::filesystem::is_regular_file(folder / name, ignored) &&
            isInFolderOf(folder / name, folder / listOfOwnFiles)) {
            names.insert(name);
        }
    }
    return names;
}

void requireOwn(const FilePath& folder, const std::string& name, const std::set<std::string>& own)
{
    if (isPresent(folder / name) && !own.contains(name)) {
        throw InputError(folder, "this folder has a file " + inQuotes(name) +
                                     " that Solverscope did not write; choose another folder");
    }
}

/// Changes to a folder, which are undone unless they are kept.
class FolderChange {
public:
    FolderChange() = default;
    FolderChange(const FolderChange&) = delete;
    FolderChange& operator=(const FolderChange&) = delete;

    ~FolderChange()
    {
        std::error_code ignored;
        for (const auto& [from, to] : std::views::reverse(m_moves)) {
            std::filesystem::rename(to, from, ignored);
        }
        std::filesystem::remove_all(m_staging, ignored);
        for (const auto& folder : std::views::reverse(m_folders)) {
            std::filesystem::remove(folder, ignored);
        }
    }

    void makeFolder(const FilePath& folder)
    {
        if (std::filesystem::create_directory(folder)) {
            m_folders.push_back(folder);
        }
    }

    void stageIn(const FilePath& folder)
    {
        std::string pattern = folder / ".solverscope-XXXXXX";
        if (mkdtemp(pattern.data()) == nullptr) {
            throw std::system_error(errno, std::generic_category());
        }
        m_staging = pattern;
    }

    [[nodiscard]] FilePath newStagingFile() { return m_staging / std::to_string(m_staged++); }

    void move(const FilePath& from, const FilePath& to)
    {
        std::filesystem::rename(from, to);
        m_moves.emplace_back(from, to);
    }

    void keep()
    {
        m_moves.clear();
        m_folders.clear();
    }

private:
    FilePath m_staging;
    int m_staged = 0;
    std::vector<std::pair<FilePath, FilePath>> m_moves;
    std::vector<FilePath> m_folders;
};

void replaceOwnFiles(const FilePath& folder, const FolderContent& files)
{
    const std::set<std::string> own = ownFilesIn(folder);
    FolderChange change;
    change.makeFolder(folder);
    change.stageIn(folder);
    std::map<std::string, FilePath> staged;
    for (const auto& [name, bytes] : files) {
        requireOwn(folder, name, own);
        std::ofstream stream(staged[name] = change.newStagingFile(), std::ios::binary);
        stream << bytes;
        stream.close();
        if (!stream) {
            throw std::system_error(errno, std::generic_category());
        }
    }
    for (const std::string& name : own) {
        change.move(folder / name, change.newStagingFile());
    }
    for (const auto& [name, file] : staged) {
        change.makeFolder((folder / name).parent_path());
        change.move(file, folder / name);
    }
    change.keep();
}

} // namespace

void checkFolder(const std::string& path, const std::string& file)
{
    if (path.empty()) {
        throw InputError("name a folder to write to");
    }
    std::error_code ignored;
    const std::filesystem::path folder = std::filesystem::absolute(
        path.substr(0, std::max<std::size_t>(path.find_last_not_of('/') + 1, 1)), ignored);
    const std::filesystem::path existing = isPresent(folder) ? folder : folder.parent_path();
    if (!std::filesystem::is_directory(existing, ignored)) {
        throw InputError(path, isPresent(folder) ? "this is no folder"
                                                 : "cannot make the folder: the one above it does not exist");
    }
    if (access(existing.c_str(), W_OK | X_OK) != 0) {
        throw InputError(path, "cannot write the folder: " + std::generic_category().message(errno));
    }
    requireOwn(path, file, ownFilesIn(path));
}

void writeFolder(const std::string& path, FolderContent files)
try {
    std::string list;
    for (const auto& [name, bytes] : files) {
        list += name + "\n";
    }
    files[listOfOwnFiles] = list;
    replaceOwnFiles(path, files);
} catch (const std::system_error& error) {
    throw InputError(path, "cannot write the folder: " + error.code().message());
}

} // namespace solverscope
