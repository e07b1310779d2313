#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace solverscope {

/// The first `limit` bytes of a regular file. Throws an `InputError` that names the file and the cause.
[[nodiscard]] std::string readFileStart(const std::string& path, std::size_t limit);
/// The whole file, which is refused if it is larger than a third of the memory.
[[nodiscard]] std::string readFile(const std::string& path);

/// Writes beside `path` and renames, so that a failure leaves an older file as it was.
void writeFile(const std::string& path, std::string_view bytes);

/// Whether `file` lies in the folder of `other`, or below it, once links are followed.
[[nodiscard]] bool isInFolderOf(const std::string& file, const std::string& other);

/// The last component of `path`.
[[nodiscard]] std::string fileName(const std::string& path);

} // namespace solverscope
