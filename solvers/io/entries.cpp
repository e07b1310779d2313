#include "solvers/io/entries.h"

#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// `doubled` counts the entries off the diagonal that both triangles have.
SparsePtr mirrored(const SparseMatrix& a, double sign, Index& doubled, const Source& source)
{
    const SparseMatrix other = transposed(a);
    SparseBuilder builder(a.rows(), a.cols(), 2 * a.nonZeros());
    WorkRow work(a.cols());
    doubled = 0;
    for (int i = 0; i < a.rows(); ++i) {
        work.add(rowOf(a, i));
        const SparseRow row = rowOf(other, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            const int j = row.columns[k];
            const double image = sign * row.values[k];
            if (j == i) {
                continue;
            }
            if (work[j] == 0 || image == 0) {
                work.add(j, image);
            } else if (std::abs(work[j] - image) <= 1e-10 * std::abs(image)) {
                ++doubled;
            } else {
                throw source.error(fmt::format("it is declared to have a symmetry, but stores both "
                                               "triangles, and the entries ({0}, {1}) "
                                               "and ({1}, {0}) disagree; declare it general",
                                               i + 1, j + 1));
            }
        }
        builder.finishRow(work);
    }
    return share(builder.take());
}

} // namespace

void Entries::reserve(Index count)
{
    requireRoomForMatrix(static_cast<double>(count), m_source.name().c_str(), "its matrix");
    m_real.reserve(count);
}

void Entries::add(Index row, Index column, const Scalar& value)
{
    if (std::min(row, column) < 0 || std::max(row, column) > largestFileDimension) {
        throw m_source.error(fmt::format("entry {} lies outside the matrix", count() + 1));
    }
    if (!value.isFinite()) {
        throw m_source.error(
            fmt::format("the value in row {}, column {} is not finite", row + 1, column + 1));
    }
    if (value.imaginary) {
        m_imaginary.resize(m_real.size());
        m_imaginary.push_back(*value.imaginary);
    }
    m_real.push_back({static_cast<int>(row), static_cast<int>(column), value.real});
    m_rows = std::max(m_rows, row + 1);
    m_columns = std::max(m_columns, column + 1);
    if (m_real.size() % 65536 == 0) {
        checkpoint();
    }
}

void Entries::countFromOne()
{
    for (Triplet& entry : m_real) {
        --entry.row;
        --entry.column;
    }
    --m_rows;
    --m_columns;
}

void Entries::requireSpan(Index line, Index first, Index end, Index count) const
{
    if (first < 0 || end < first || end > count || (line == 0 && first != 0)) {
        throw m_source.error(fmt::format(
            "the pointers of row or column {} do not ascend within the {} entries", line + 1, count));
    }
}

void Entries::requireSize(Index rows, Index columns) const
{
    if (std::min(rows, columns) < 1 || std::max(rows, columns) > largestFileDimension) {
        throw m_source.error(fmt::format("a size of {} × {} is outside the limits of 1 and {}", rows, columns,
                                         largestFileDimension));
    }
    if (m_rows > rows || m_columns > columns) {
        const auto outside = std::ranges::find_if(
            m_real, [&](const Triplet& entry) { return entry.row >= rows || entry.column >= columns; });
        throw m_source.error(fmt::format("entry {} lies outside the {} × {} matrix",
                                         outside - m_real.begin() + 1, rows, columns));
    }
    const Index empty = std::max<Index>(0, std::max(rows, columns) - 2 * count());
    if (empty > m_source.allowance().emptyRows) {
        throw m_source.error(fmt::format("a size of {} × {} with only {} entries takes the file over its "
                                         "limit of {} empty rows or columns",
                                         rows, columns, count(), formatCount(mostEmptyRows)));
    }
    m_source.allowance().emptyRows -= empty;
}

Variable Entries::take(Index rows, Index columns, Symmetry symmetry) const
{
    requireSize(rows, columns);
    Variable variable{.matrix = share(fromTriplets(rows, columns, m_real))};
    if (!m_imaginary.empty()) {
        std::vector<Triplet> parts = m_real;
        for (std::size_t k = 0; k < parts.size(); ++k) {
            parts[k].value = k < m_imaginary.size() ? m_imaginary[k] : 0;
        }
        variable.imaginary = share(fromTriplets(rows, columns, parts));
    }
    if (!variable.matrix->coeffs().allFinite() ||
        (variable.imaginary && !variable.imaginary->coeffs().allFinite())) {
        throw m_source.error("repeated entries add up to a value that is not finite");
    }
    if (const Index repeats = count() - variable.matrix->nonZeros(); repeats > 0) {
        variable.notes.push_back(
            fmt::format("Entries for the same place are summed ({}).", formatCount(repeats, "repeat")));
    }
    mirror(variable, symmetry, m_source);
    return variable;
}

Variable denseVariable(Index rows, Index columns, bool isByRows, const Source& source,
                       const std::function<Scalar(Index)>& valueAt)
{
    Entries entries(source);
    Index zeros = 0;
    bool isComplex = false;
    for (Index k = 0; k < rows * columns; ++k) {
        if (const Scalar value = valueAt(k); !value.isZero() || (value.imaginary && !isComplex)) {
            entries.add(isByRows ? k / columns : k % rows, isByRows ? k % columns : k / rows, value);
            isComplex = isComplex || value.imaginary;
        } else {
            ++zeros;
        }
    }
    // A zero that is written out has paid for its row.
    source.allowance().emptyRows +=
        std::min(zeros, std::max<Index>(0, std::max(rows, columns) - 2 * entries.count()));
    Variable variable = entries.take(rows, columns);
    variable.isDense = true;
    return variable;
}

void mirror(Variable& variable, Symmetry symmetry, const Source& source)
{
    if (symmetry == Symmetry::General) {
        return;
    }
    if (!variable.isSquare()) {
        throw source.error("a symmetric matrix must be square");
    }
    Index doubled = 0;
    if (variable.imaginary) {
        variable.imaginary =
            mirrored(*variable.imaginary, symmetry == Symmetry::Symmetric ? 1 : -1, doubled, source);
    }
    const Index doubledImaginary = doubled;
    variable.matrix = mirrored(*variable.matrix, symmetry == Symmetry::Skew ? -1 : 1, doubled, source);
    if (doubled + doubledImaginary > 0) {
        variable.notes.emplace_back("The file declares a symmetry, yet stores both triangles. They agree, so "
                                    "each entry counts once and is not doubled.");
    }
}

} // namespace solverscope
