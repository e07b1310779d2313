#pragma once

#include "solvers/io/source.h"
#include "solvers/linalg/algebra.h"

#include <functional>
#include <optional>
#include <string>

namespace solverscope {

/// A matrix or a vector, as its file has it.
struct Variable {
    /// Its own name: "A", "b", "{2}".
    std::string leaf = "A";
    /// The struct, cell or folder that holds it, with what separates that from the leaf: "Problem.", "run1/".
    std::string scope = {};
    /// "Matrix Market", "PETSc binary", ...
    std::string format = {};
    /// The real parts; null if it cannot be read.
    SparsePtr matrix = {};
    /// The imaginary parts, with the same pattern; null for real data.
    SparsePtr imaginary = {};
    /// Why it cannot be read, with the place. That matters only if it is needed.
    std::string fault = {};
    /// How many values it declares, where that is known although it cannot be read.
    std::optional<double> declaredValues = {};
    /// Why it is no matrix of a system, where more can be said than that it is not square.
    std::string objection = {};
    /// The line that declares the size, in a format that has one.
    std::optional<long> sizeLine = {};
    /// Sentences on what was assumed.
    std::vector<std::string> notes = {};
    bool isDense = false;
    /// Whether it is from a table of numbers, whose columns may mean anything.
    bool isTextTable = false;
    /// Whether it is unlikely to be a part of the system: a mask, a list of integers, a value deep in a cell.
    bool isExtra = false;
    /// Whether it is the real or the imaginary part of another variable.
    bool isPart = false;
    /// Whether it is told by its place in a sequence, not by a name that someone chose.
    bool isNumbered = false;
    /// From the heading of a table, in lower case; empty without one.
    std::vector<std::string> columnNames = {};
    /// The unknowns a node, where the file says so.
    int blockSize = 1;
    /// A table can be read in several ways. This gives the reading that has so many rows, if there is one.
    std::function<std::optional<Variable>(Index rows)> withRows = {};

    [[nodiscard]] std::string name() const { return scope + leaf; }
    [[nodiscard]] Index rows() const { return matrix ? matrix->rows() : 0; }
    [[nodiscard]] Index columns() const { return matrix ? matrix->cols() : 0; }
    [[nodiscard]] bool isSquare() const { return matrix && rows() == columns(); }
    [[nodiscard]] Eigen::VectorXcd column(Index k) const;
    /// From two of one size, whose patterns may differ.
    void setParts(const SparseMatrix& realParts, const SparseMatrix& imaginaryParts);
    /// Throws the fault as an `InputError`, if there is one.
    void requireSound() const;
};

using Variables = std::vector<Variable>;

/// What `read` returns, under that name; or, if it throws an `InputError`, a variable with that fault.
[[nodiscard]] Variable attempted(const std::string& scope, const std::string& leaf,
                                 const std::function<Variable()>& read);

/// In the place of an array with more than two dimensions, of which several are longer than 1.
inline constexpr const char* faultOfHigherArray =
    "it has more than two dimensions; if it is a vector, save it as a column";

/// A cell or a struct that would bring a file's variables beyond this is passed over, to leave room for
/// others.
inline constexpr std::size_t mostPartsOfContainers = 9000;
/// What stands in its place.
[[nodiscard]] Variable overfullContainer(const std::string& name, const Source& source);

/// Names the objects of a sequence: its matrices A, A2, …, and its vectors b, v2, ….
class Numbering {
public:
    [[nodiscard]] Variable named(Variable variable, bool isMatrix);

private:
    int m_matrices = 0;
    int m_vectors = 0;
};

} // namespace solverscope
