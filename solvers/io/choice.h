#pragma once

#include "solvers/io/matrix_file.h"
#include "solvers/io/roles.h"
#include "solvers/platform/errors.h"

// Which variables of a file make the system.
namespace solverscope {

class SeveralMatrices : public InputError {
public:
    SeveralMatrices(const std::string& file, std::vector<std::string> names);

    [[nodiscard]] const std::vector<std::string>& names() const { return m_names; }

private:
    std::vector<std::string> m_names;
};

/// The variable with this name, or whose name ends so. Throws an `InputError` for `key` if there is none.
[[nodiscard]] const Variable& variableNamed(const MatrixFile& file, const std::string& wanted,
                                            const std::string& key);

/// The matrix of the system, or else the first variable. Throws a `SeveralMatrices` if that leaves a choice.
[[nodiscard]] const Variable& matrixOf(const MatrixFile& file);
/// For a variable that is not square.
[[nodiscard]] InputError notSquare(const MatrixFile& file, const Variable& variable);

/// The variable read so that it has so many rows; empty if it cannot be.
[[nodiscard]] std::optional<Variable> withRows(const Variable& variable, Index rows, Role role);

/// A variable that goes with a matrix.
struct Companion {
    /// Null if there is none.
    const Variable* variable = nullptr;
    /// A sentence on what was assumed; may be empty.
    std::string note = {};
};

/// The variable of `file` that has this role for `matrix`, by its struct or folder, its name, or its place in
/// a sequence. The matrix may come from another file. Throws an `InputError` if that variable cannot be read.
[[nodiscard]] Companion companionOf(const Variable& matrix, Role role, const MatrixFile& file);

/// Sentences on the variables that are not among `used`.
[[nodiscard]] std::vector<std::string> notesOnUnused(const MatrixFile& file,
                                                     const std::vector<const Variable*>& used, Index rows);

} // namespace solverscope
