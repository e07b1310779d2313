#pragma once

#include <string>

namespace solverscope {

/// The bytes that this process may use: physical memory, or less under a cgroup or address-space limit.
[[nodiscard]] double memoryLimit();

/// Throws an `InputError` for `key` if `what` would need more than `memoryLimit()`.
void requireMemory(double bytes, const char* key, const std::string& what);
/// The same for a sparse matrix, whose entries must also be countable in 32 bits.
void requireRoomForMatrix(double entries, const char* key, const char* what);

/// Each stored entry has a value and a column index.
inline constexpr double bytesPerEntry = sizeof(double) + sizeof(int);

} // namespace solverscope
