#include "solvers/io/petsc_binary.h"

#include "solvers/io/bytes.h"
#include "solvers/io/entries.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

constexpr int matrixClass = 1'211'216;
constexpr int vectorClass = 1'211'214;

bool isClassAt(std::string_view bytes, std::size_t offset)
{
    const int id = bytes.size() < offset + 4 ? 0 : numberAt<std::int32_t>(bytes, offset, std::endian::big);
    return id == matrixClass || id == vectorClass;
}

class PetscReader {
public:
    PetscReader(std::string_view bytes, std::string name)
        : m_rest(bytes), m_name(std::move(name)), m_width(isClassAt(bytes, 0) ? 4 : 8)
    {
    }

    Variables readAll()
    {
        Variables variables;
        int matrices = 0;
        int vectors = 0;
        while (!m_rest.empty()) {
            if (!isClassAt(m_rest, m_width - 4)) {
                throw InputError(m_name,
                                 "after an object come bytes that begin no matrix or vector; it may have "
                                 "been written with complex numbers, and only real ones are read");
            }
            if (nextIndex() == matrixClass) {
                variables.push_back({++matrices == 1 ? "A" : fmt::format("A{}", matrices), readMatrix()});
            } else {
                variables.push_back(
                    {++vectors == 1 ? "b" : fmt::format("v{}", vectors), readDense(nextIndex(), 1)});
            }
        }
        return variables;
    }

private:
    std::string_view take(Index count, Index width)
    {
        if (count < 0 || count > std::ssize(m_rest) / width) {
            throw InputError(m_name,
                             fmt::format("the file declares {} numbers but is too short to hold them; it "
                                         "seems to be truncated",
                                         count));
        }
        const std::string_view taken = m_rest.substr(0, count * width);
        m_rest.remove_prefix(taken.size());
        return taken;
    }

    [[nodiscard]] Index indexAt(std::string_view block, Index k) const
    {
        return m_width == 4 ? numberAt<std::int32_t>(block, 4 * k, std::endian::big)
                            : numberAt<std::int64_t>(block, 8 * k, std::endian::big);
    }

    Index nextIndex() { return indexAt(take(1, m_width), 0); }

    /// Row by row.
    SparsePtr readDense(Index rows, Index columns)
    {
        const Index most = std::ssize(m_rest);
        const std::string_view values =
            take(std::clamp<Index>(rows, 0, most) * std::clamp<Index>(columns, 0, most), 8);
        Entries entries(rows, columns, std::ssize(values) / 8, m_name);
        for (Index k = 0; k < std::ssize(values) / 8; ++k) {
            if (const auto value = numberAt<double>(values, 8 * k, std::endian::big); value != 0) {
                entries.add(k / columns, k % columns, value);
            }
        }
        if (values.empty()) {
            throw InputError(m_name, "the file ends before the values; it seems to be truncated");
        }
        return entries.take();
    }

    SparsePtr readMatrix()
    {
        const Index rows = nextIndex();
        const Index columns = nextIndex();
        const Index count = nextIndex();
        if (count == -1) {
            return readDense(rows, columns);
        }
        const std::string_view lengths = take(rows, m_width);
        const std::string_view indices = take(count, m_width);
        const std::string_view values = take(count, 8);
        Entries entries(rows, columns, count, m_name);
        std::vector<Index> starts = {0};
        for (Index i = 0; i < rows; ++i) {
            starts.push_back(starts.back() + std::clamp<Index>(indexAt(lengths, i), -1, count + 1));
        }
        if (starts.back() != count) {
            throw InputError(m_name,
                             fmt::format("the lengths of the rows do not add up to the {} entries", count));
        }
        entries.addCompressed(
            rows, [&](Index i) { return starts[i]; },
            [&](Index i, Index k) {
                entries.add(i, indexAt(indices, k), numberAt<double>(values, 8 * k, std::endian::big));
            });
        return entries.take();
    }

    std::string_view m_rest;
    std::string m_name;
    Index m_width;
};

void appendIndex(std::string& bytes, Index value)
{
    appendNumber(bytes, static_cast<std::int32_t>(value), std::endian::big);
}

} // namespace

bool isPetscBinary(std::string_view bytes)
{
    return isClassAt(bytes, 0) || (bytes.starts_with(std::string_view("\0\0\0\0", 4)) && isClassAt(bytes, 4));
}

Variables parsePetscBinary(std::string_view bytes, const std::string& name)
{
    return PetscReader(bytes, name).readAll();
}

std::string toPetscBinary(const SparseMatrix& matrix)
{
    std::string bytes;
    for (const Index value : {Index{matrixClass}, matrix.rows(), matrix.cols(), matrix.nonZeros()}) {
        appendIndex(bytes, value);
    }
    for (Index i = 0; i < matrix.rows(); ++i) {
        appendIndex(bytes, std::ssize(rowOf(matrix, i).columns));
    }
    for (const int column : std::span(matrix.innerIndexPtr(), matrix.nonZeros())) {
        appendIndex(bytes, column);
    }
    for (const double value : matrix.coeffs()) {
        appendNumber(bytes, value, std::endian::big);
    }
    return bytes;
}

std::string toPetscBinary(const Vector& vector)
{
    std::string bytes;
    appendIndex(bytes, vectorClass);
    appendIndex(bytes, vector.size());
    for (const double value : vector) {
        appendNumber(bytes, value, std::endian::big);
    }
    return bytes;
}

} // namespace solverscope
