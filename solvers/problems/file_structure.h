#pragma once

#include "solvers/problems/loaded_system.h"

namespace solverscope {

/// The structure of a loaded system, as its settings state it or else as its matrix shows it.
struct FileStructure {
    SystemStructure structure;
    /// The unknowns a node in the file's own matrix, where a complex one counts once.
    int block = 1;
    /// Whether the file's real matrix is the real form of a complex one.
    bool isRealForm = false;
    /// Sentences on what was found.
    std::vector<std::string> notes = {};
};

[[nodiscard]] FileStructure structureOf(const LoadedSystem& system, const Settings& settings);

/// The matrix of a square system, in real form if it is complex.
[[nodiscard]] OperatorPtr operatorOf(const LoadedSystem& system, SystemStructure structure);

/// Such a matrix is no system, and its size alone would keep every method and view busy.
[[nodiscard]] bool isMostlyEmpty(const SparseMatrix& a);

} // namespace solverscope
