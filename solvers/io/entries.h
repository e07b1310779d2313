#pragma once

#include "solvers/io/scalar_text.h"
#include "solvers/io/source.h"
#include "solvers/io/variable.h"
#include "solvers/linalg/sparse_builder.h"

namespace solverscope {

/// What a file leaves out: a_ji is a_ij, its negative or its conjugate.
enum class Symmetry { General, Symmetric, Skew, Hermitian };

/// Collects the entries of a matrix, and refuses what no matrix can hold.
class Entries {
public:
    explicit Entries(Source source) : m_source(std::move(source)) {}

    /// `count` must be known to fit in the file.
    void reserve(Index count);
    /// Rows and columns are counted from 0.
    void add(Index row, Index column, const Scalar& value);

    /// From compressed rows or columns: line k holds the places start(k) to start(k + 1) − 1 of `count`.
    template <class Start, class Add>
    void addCompressed(Index lines, Index count, const Start& start, const Add& addPlace)
    {
        reserve(count);
        for (Index line = 0; line < lines; ++line) {
            const Index first = start(line);
            const Index end = start(line + 1);
            requireSpan(line, first, end, count);
            for (Index place = first; place < end; ++place) {
                addPlace(line, place);
            }
        }
    }

    [[nodiscard]] Index count() const { return std::ssize(m_real); }
    /// The least size that holds them.
    [[nodiscard]] Index rows() const { return m_rows; }
    [[nodiscard]] Index columns() const { return m_columns; }
    /// For entries that turn out to be counted from 1.
    void countFromOne();

    /// Sums repeated entries, and keeps stored zeros.
    [[nodiscard]] Variable take(Index rows, Index columns, Symmetry symmetry = Symmetry::General) const;

private:
    void requireSpan(Index line, Index first, Index end, Index count) const;
    void requireSize(Index rows, Index columns) const;

    Source m_source;
    std::vector<Triplet> m_real;
    /// Empty until a value is complex.
    std::vector<double> m_imaginary;
    Index m_rows = 0;
    Index m_columns = 0;
};

/// The size must be known to fit in the file. `valueAt` counts row by row, or else column by column.
[[nodiscard]] Variable denseVariable(Index rows, Index columns, bool isByRows, const Source& source,
                                     const std::function<Scalar(Index)>& valueAt);

/// Completes a square matrix by its symmetry. An entry that is stored on both sides counts once, with a note,
/// and the two must agree.
void mirror(Variable& variable, Symmetry symmetry, const Source& source);

} // namespace solverscope
