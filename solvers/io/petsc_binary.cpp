#include "solvers/io/petsc_binary.h"

#include "solvers/io/bytes.h"
#include "solvers/io/entries.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace solverscope {
namespace {

constexpr int matrixClass = 1'211'216;
constexpr int vectorClass = 1'211'214;
constexpr int indexSetClass = 1'211'218;

/// 0 if no object of PETSc's begins there.
int classAt(std::string_view bytes, std::size_t offset)
{
    const int id = bytes.size() < offset + 4 ? 0 : numberAt<std::int32_t>(bytes, offset, std::endian::big);
    return id >= 1'211'211 && id <= 1'211'230 ? id : 0;
}

struct PetscObject {
    bool isMatrix;
    Index rows;
    Index columns;
    /// Both are empty for a dense one, which is stored row by row.
    std::string_view lengths;
    std::string_view indices;
    std::string_view values;
};

/// The file does not say what a scalar is. Only with the right size of one do its objects follow each other.
class PetscReader {
public:
    PetscReader(std::string_view bytes, Source source, Index scalarSize)
        : m_rest(bytes), m_source(std::move(source)), m_width(classAt(bytes, 0) != 0 ? 4 : 8),
          m_scalarSize(scalarSize), m_isSingle(scalarSize == 4), m_isComplex(scalarSize == 16)
    {
        while (!m_rest.empty()) {
            const int id = classAt(m_rest, m_width - 4);
            if (id == 0) {
                throw m_source.error(
                    "after an object come bytes that begin no other; it seems to be damaged");
            }
            take(1, m_width);
            if (id == indexSetClass) {
                take(nextIndex(), m_width);
            } else if (id == matrixClass || id == vectorClass) {
                locate(id == matrixClass);
                m_source.requireRoomFor(m_objects.size());
            } else {
                m_notes.emplace_back("The rest of the file, from an object that is no matrix, vector or "
                                     "index set, is not read.");
                break;
            }
        }
    }

    Variables readAll()
    {
        if (m_scalarSize == 8) {
            considerComplexSingles();
        }
        if (m_isSingle || m_isComplex) {
            m_notes.push_back(fmt::format(
                "PETSc's file does not state its kind of number. By its layout it is {}, in {} precision.",
                m_isComplex ? "complex" : "real", m_isSingle ? "single" : "double"));
        }
        Variables variables;
        Numbering numbering;
        for (const PetscObject& object : m_objects) {
            variables.push_back(
                numbering.named(attempted({}, {}, [&] { return read(object); }), object.isMatrix));
            variables.back().notes.insert(variables.back().notes.end(), m_notes.begin(), m_notes.end());
        }
        return variables;
    }

private:
    std::string_view take(Index count, Index width)
    {
        if (count < 0 || count > std::ssize(m_rest) / width) {
            throw m_source.error(fmt::format(
                "the file declares {} numbers but is too short to hold them; it seems to be truncated",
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

    void locate(bool isMatrix)
    {
        const Index rows = nextIndex();
        const Index columns = isMatrix ? nextIndex() : 1;
        const Index count = isMatrix ? nextIndex() : -1;
        if (std::min(rows, columns) < 0 || std::max(rows, columns) > largestFileDimension) {
            throw m_source.error(fmt::format("a size of {} × {} is outside the limits of 1 and {}", rows,
                                             columns, largestFileDimension));
        }
        const std::string_view lengths = take(count == -1 ? 0 : rows, m_width);
        const std::string_view indices = take(count == -1 ? 0 : count, m_width);
        m_objects.push_back({isMatrix, rows, columns, lengths, indices,
                             take(count == -1 ? rows * columns : count, m_scalarSize)});
    }

    /// Two floats take the room of a double. The second half of a double is noise or zero, while an imaginary
    /// part is of a size with the real ones, which noise is one time in six, and often ends in zero bits.
    void considerComplexSingles()
    {
        std::set<std::uint32_t> halves;
        int evidence = 0;
        for (const PetscObject& object : m_objects) {
            for (std::size_t at = 0; at < object.values.size(); at += 8) {
                const auto half = numberAt<std::uint32_t>(object.values, at + 4, std::endian::big);
                const double imaginary = std::abs(std::bit_cast<float>(half));
                const double real = std::abs(numberAt<float>(object.values, at, std::endian::big));
                const bool areAlike = real == 0 || std::abs(std::log2(imaginary / real)) < 24;
                if (imaginary != 0 && !areAlike) {
                    return;
                }
                // A double that was a float once has only the first three bits.
                if (std::countr_zero(half) < 29 && evidence < 100 && halves.insert(half).second) {
                    evidence += 2 + std::min(std::countr_zero(half), 16);
                }
            }
        }
        constexpr int bitsToBelieve = 24;
        m_isSingle = m_isComplex = evidence >= bitsToBelieve;
        if (!m_isComplex && evidence >= bitsToBelieve / 2) {
            m_notes.emplace_back(
                "The values are read as real doubles, but could be complex numbers in single precision.");
        }
    }

    [[nodiscard]] Scalar scalarAt(std::string_view values, Index k) const
    {
        const auto part = [&](Index at) {
            return m_isSingle ? numberAt<float>(values, 4 * at, std::endian::big)
                              : numberAt<double>(values, 8 * at, std::endian::big);
        };
        return m_isComplex ? Scalar{part(2 * k), part(2 * k + 1)} : Scalar{part(k)};
    }

    [[nodiscard]] Variable read(const PetscObject& object) const
    {
        if (object.lengths.empty()) {
            return denseVariable(object.rows, object.columns, true, m_source,
                                 [&](Index k) { return scalarAt(object.values, k); });
        }
        const Index count = std::ssize(object.indices) / m_width;
        std::vector<Index> starts = {0};
        for (Index i = 0; i < object.rows; ++i) {
            starts.push_back(starts.back() + std::clamp<Index>(indexAt(object.lengths, i), -1, count + 1));
        }
        if (starts.back() != count) {
            throw m_source.error(
                fmt::format("the lengths of the rows do not add up to the {} entries", count));
        }
        Entries entries(m_source);
        entries.addCompressed(
            object.rows, count, [&](Index i) { return starts[i]; },
            [&](Index i, Index k) {
                entries.add(i, indexAt(object.indices, k), scalarAt(object.values, k));
            });
        return entries.take(object.rows, object.columns);
    }

    std::string_view m_rest;
    Source m_source;
    Index m_width;
    Index m_scalarSize;
    bool m_isSingle;
    bool m_isComplex;
    std::vector<PetscObject> m_objects;
    std::vector<std::string> m_notes;
};

void appendIndex(std::string& bytes, Index value)
{
    appendNumber(bytes, static_cast<std::int32_t>(value), std::endian::big);
}

} // namespace

bool isPetscBinary(std::string_view bytes)
{
    return classAt(bytes, 0) != 0 ||
           (bytes.starts_with(std::string_view("\0\0\0\0", 4)) && classAt(bytes, 4) != 0);
}

Variables parsePetscBinary(std::string_view bytes, const Source& source)
{
    std::optional<InputError> asDoubles;
    for (const Index scalarSize : {8, 16, 4}) {
        try {
            return PetscReader(bytes, source, scalarSize).readAll();
        } catch (const InputError& error) {
            asDoubles = asDoubles.value_or(error);
        }
    }
    throw InputError(*asDoubles);
}

void applyPetscInfo(std::string_view info, Variables& variables)
{
    // Each matrix that was written adds a line, which may have a prefix before the option's name.
    constexpr std::string_view option = "matload_block_size";
    for (Variable& variable : variables) {
        if (const std::size_t at = info.find(option);
            at != std::string_view::npos && variable.leaf.starts_with('A')) {
            info.remove_prefix(at + option.size());
            if (const Index size = takeInteger(info).value_or(1);
                size > 1 && size <= 100 && variable.rows() % size == 0) {
                variable.blockSize = static_cast<int>(size);
            } else if (size != 1) {
                variable.notes.push_back(fmt::format(
                    "The block size {} of the .info file does not fit the matrix, and is not used.", size));
            }
        }
    }
}

std::string toPetscBinary(const SparseMatrix& matrix, const SparseMatrix* imaginary)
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
    for (Index k = 0; k < matrix.nonZeros(); ++k) {
        appendNumber(bytes, matrix.valuePtr()[k], std::endian::big);
        if (imaginary != nullptr) {
            appendNumber(bytes, imaginary->valuePtr()[k], std::endian::big);
        }
    }
    return bytes;
}

std::string toPetscBinary(const Vector& vector, bool isComplex)
{
    std::string bytes;
    appendIndex(bytes, vectorClass);
    appendIndex(bytes, vector.size() / (isComplex ? 2 : 1));
    for (const double value : vector) {
        appendNumber(bytes, value, std::endian::big);
    }
    return bytes;
}

} // namespace solverscope
