#pragma once

#include <string>
#include <vector>

namespace solverscope {

struct Member {
    /// Empty for what a plain gzip file holds.
    std::string name;
    std::string bytes;
};

/// Whether it is gzip, zip or tar.
[[nodiscard]] bool isArchive(std::string_view bytes);

/// The most that so many packed bytes may unpack to: 16 MB and 200 times their size, within a third of the
/// memory. Matrices shrink by a factor of 3 to 50.
[[nodiscard]] double mostUnpackedBytes(std::size_t packed);

/// The regular files of an archive, in memory. Throws an `InputError` for `name` if it is damaged, has over
/// 1,000 members, or claims or proves to be too large.
[[nodiscard]] std::vector<Member> unpack(std::string_view bytes, const std::string& name);

} // namespace solverscope
