#pragma once

#include "solvers/io/source.h"

#include <string_view>
#include <vector>

namespace solverscope {

struct Member {
    /// With the archives that it lay in as folders, and without the ending of a compression. Empty for a file
    /// that lay in none.
    std::string path;
    std::string bytes = {};
    /// Why it cannot be unpacked; empty if it can.
    std::string fault = {};
};

/// Whether it is zip or tar, or is compressed with gzip, bzip2, xz or zstd.
[[nodiscard]] bool isArchive(std::string_view bytes);

/// The regular files in `bytes`, through any archives among them; `bytes` itself if it is no archive. Throws
/// an `InputError` if the outer one is damaged or exceeds the allowance.
[[nodiscard]] std::vector<Member> unpack(std::string bytes, const Source& source);

/// "A.mtx" for "A.mtx.gz".
[[nodiscard]] std::string withoutCompression(const std::string& name);

} // namespace solverscope
