#pragma once

#include <map>
#include <string>

namespace solverscope {

/// The bytes of each file, by its path within a folder.
using FolderContent = std::map<std::string, std::string>;

/// Throws an `InputError` if `writeFolder` could not write there, or would refuse to replace `file`.
void checkFolder(const std::string& path, const std::string& file);

/// Replaces all that an earlier call wrote to that folder, which a list in it names, and touches nothing
/// else. After a failure the folder is as it was.
void writeFolder(const std::string& path, FolderContent files);

} // namespace solverscope
