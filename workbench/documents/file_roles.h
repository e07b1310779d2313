#pragma once

#include "solvers/experiment/experiment.h"

namespace solverscope {

/// What one of several files that were given together is for.
struct FileRole {
    std::string path;
    /// "2,475 × 6", or why it cannot be read.
    std::string content = {};
    /// The settings that its shape would suit, such as "problem.rhs".
    std::vector<std::string> possible = {};
    /// The likeliest of them; empty for none.
    std::string key = {};
    bool isClear = false;
};

/// Reads the files, and goes by their shapes and their names. The files of hypre's ranks count as one. Throws
/// an `InputError` if none holds a matrix.
[[nodiscard]] std::vector<FileRole> rolesOf(const std::vector<std::string>& paths);

/// "Right-hand side b" for "problem.rhs".
[[nodiscard]] std::string titleOfRole(const std::string& key);

/// Why these roles make no system; empty if they do.
[[nodiscard]] std::string faultOf(const std::vector<FileRole>& roles);
/// The path of the matrix, and the settings for the other files.
[[nodiscard]] std::pair<std::string, Assignments> systemOf(const std::vector<FileRole>& roles);

} // namespace solverscope
