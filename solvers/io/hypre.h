#pragma once

#include "solvers/io/archives.h"
#include "solvers/io/variable.h"

// hypre's IJ matrices and vectors, of which each rank writes its own rows to a file of its own.
namespace solverscope {

/// Whether it is one rank's part of a matrix or of a vector, as text or binary.
[[nodiscard]] bool isHypre(std::string_view bytes);

struct RankName {
    /// What the names of all ranks have in common: "A.IJ" for "A.IJ.00002.bin".
    std::string stem;
    Index rank;
};

/// Empty for a name without a rank.
[[nodiscard]] std::optional<RankName> rankNameOf(const std::string& name);

/// hypre's ParCSR routines write NAME.D.RANK, NAME.O.RANK or NAME.RANK beside NAME.INFO.RANK, and each of
/// these reads like a whole matrix or vector. Throws an `InputError` if `path` is such a part of several
/// ranks.
void refusePartOfParCsr(const std::string& path, const std::function<bool(const std::string&)>& exists,
                        const Source& source);

/// Joins the files of all ranks, in any order. Throws an `InputError` if they leave a gap or overlap.
[[nodiscard]] Variable parseHypre(std::vector<Member> ranks, const Source& source);

} // namespace solverscope
