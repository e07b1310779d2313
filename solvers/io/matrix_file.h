#pragma once

#include "solvers/linalg/algebra.h"
#include "solvers/platform/errors.h"

#include <optional>

// Reading a file of any format. Its content decides which.
namespace solverscope {

/// A matrix or a vector, under the name that its file gives it. Right-hand sides are called "b".
struct Variable {
    std::string name;
    SparsePtr matrix;
};

using Variables = std::vector<Variable>;

struct MatrixFile {
    /// "Matrix Market", "PETSc binary", ...
    std::string format;
    Variables variables;
    /// The line that declares the size, in a format that has one.
    std::optional<long> sizeLine = {};

    /// The one that is called `wanted` or, if that is empty, the only square one.
    /// Throws a `SeveralMatrices` if that leaves a choice, and else an `InputError` for `name`.
    [[nodiscard]] const Variable& chosen(const std::string& wanted, const std::string& name) const;
    /// For a matrix that is not square.
    [[nodiscard]] InputError notSquare(const Variable& matrix, const std::string& name) const;
    /// The right-hand side that belongs to `matrix`, if the file has one.
    [[nodiscard]] std::optional<Vector> rightHandSideOf(const Variable& matrix) const;
};

class SeveralMatrices : public InputError {
public:
    SeveralMatrices(const std::string& file, std::vector<std::string> names);

    [[nodiscard]] const std::vector<std::string>& names() const { return m_names; }

private:
    std::vector<std::string> m_names;
};

/// Throws an `InputError` that gives `name`, the place and the reason.
[[nodiscard]] MatrixFile parseMatrixFile(std::string bytes, const std::string& name);
[[nodiscard]] MatrixFile readMatrixFile(const std::string& path);

} // namespace solverscope
