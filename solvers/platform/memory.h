#pragma once

#include <atomic>
#include <limits>
#include <string>

namespace solverscope {

/// The bytes that this process may use: physical memory, or less under a cgroup or address-space limit.
[[nodiscard]] double memoryLimit();

/// Throws an `InputError` for `key` if `what` would need more than `memoryLimit()`.
void requireMemory(double bytes, const char* key, const std::string& what);
/// Throws likewise if `copies` of a sparse matrix with so many entries would not fit in memory, or if one of
/// them has more than `mostMatrixEntries`.
void requireRoomForMatrix(double entries, const char* key, const char* what, double copies = 1);

/// Indices have 32 bits. Tests lower this, to reach the limit with a small matrix.
inline std::atomic<int> mostMatrixEntries = std::numeric_limits<int>::max();

/// Each stored entry has a value and a column index.
inline constexpr double bytesPerEntry = sizeof(double) + sizeof(int);

} // namespace solverscope
