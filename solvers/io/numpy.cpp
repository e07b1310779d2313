#include "solvers/io/numpy.h"

#include "solvers/io/bytes.h"
#include "solvers/io/entries.h"
#include "solvers/platform/text.h"

#include <algorithm>
#include <map>

namespace solverscope {
namespace {

/// A view of a .npy file: a header that is a Python dictionary, then the values.
class NumpyArray {
public:
    NumpyArray(std::string_view bytes, Source source) : m_source(std::move(source))
    {
        const std::size_t start = bytes.size() > 6 && bytes[6] == 1 ? 10 : 12;
        if (!isNumpyArray(bytes) || bytes.size() < 12) {
            throw m_source.error("an array lacks NumPy's header");
        }
        const std::size_t length = start == 10 ? numberAt<std::uint16_t>(bytes, 8, std::endian::little)
                                               : numberAt<std::uint32_t>(bytes, 8, std::endian::little);
        m_header = bytes.substr(start, length);
        m_data = bytes.substr(start + m_header.size());
        m_type = field("'descr'", '\'', '\'');
        m_isByColumns = holds(m_header, "True");
        const std::string_view shape = field("'shape'", '(', ')');
        for (std::string_view rest = shape; !trimmed(rest).empty(); takeWord(rest, ",")) {
            const Index extent = m_shape.emplace_back(takeInteger(rest).value_or(-1));
            takeWord(rest, "L");
            if (extent < 0 || static_cast<double>(extent) * static_cast<double>(m_size) >
                                  static_cast<double>(m_data.size())) {
                throw m_source.error("an array of shape " + inQuotes(shape) +
                                     " is no matrix that fits in the file");
            }
            m_size *= extent;
        }
    }

    [[nodiscard]] std::size_t rank() const { return m_shape.size(); }
    [[nodiscard]] Index extent(std::size_t axis) const { return axis < rank() ? m_shape[axis] : 1; }
    [[nodiscard]] Index size() const { return m_size; }
    [[nodiscard]] bool isByColumns() const { return m_isByColumns; }

    [[nodiscard]] std::string text() const
    {
        std::string text(m_data.substr(0, 64));
        std::erase(text, '\0');
        return text;
    }

    /// Must be called before any value is asked for.
    void requireNumbers()
    {
        static const std::map<std::string_view, Reader> readers = {
            {"f8", elementAt<double>},        {"f4", elementAt<float>},
            {"c16", elementAt<double>},       {"c8", elementAt<float>},
            {"i8", elementAt<std::int64_t>},  {"i4", elementAt<std::int32_t>},
            {"i2", elementAt<std::int16_t>},  {"i1", elementAt<std::int8_t>},
            {"u8", elementAt<std::uint64_t>}, {"u4", elementAt<std::uint32_t>},
            {"u2", elementAt<std::uint16_t>}, {"u1", elementAt<std::uint8_t>},
            {"b1", elementAt<std::uint8_t>}};
        const std::string_view kind = m_type.substr(std::min<std::size_t>(1, m_type.size()));
        if (!readers.contains(kind)) {
            throw m_source.error(
                kind == "O"
                    ? "this is a pickled Python object; write a sparse matrix with scipy.sparse.save_npz"
                    : "arrays of type " + inQuotes(m_type) +
                          " cannot be read; save as float64 or complex128");
        }
        if (m_size > std::ssize(m_data) / parseInteger(kind.substr(1)).value_or(1)) {
            throw m_source.error("an array is shorter than its header declares; it seems to be truncated");
        }
        m_reader = readers.at(kind);
        m_isComplex = kind.starts_with('c');
    }

    /// In the order of storage.
    [[nodiscard]] Scalar operator[](Index k) const
    {
        const std::endian order = m_type.starts_with('>') ? std::endian::big : std::endian::little;
        return m_isComplex ? Scalar{m_reader(m_data, 2 * k, order), m_reader(m_data, 2 * k + 1, order)}
                           : Scalar{m_reader(m_data, k, order)};
    }

    [[nodiscard]] Scalar at(Index i, Index j, Index k = 0) const
    {
        return (
            *this)[m_isByColumns ? i + extent(0) * (j + extent(1) * k) : (i * extent(1) + j) * extent(2) + k];
    }

    [[nodiscard]] Index index(Index k) const { return asIndex((*this)[k].real); }

private:
    using Reader = double (*)(std::string_view, Index, std::endian);

    [[nodiscard]] std::string_view field(std::string_view key, char opening, char closing) const
    {
        const std::size_t at = m_header.find(key);
        const std::size_t first = at == std::string_view::npos ? at : m_header.find(opening, at + key.size());
        const std::size_t last = first == std::string_view::npos ? first : m_header.find(closing, first + 1);
        if (last == std::string_view::npos) {
            throw m_source.error("the header of an array lacks " + std::string(key));
        }
        return m_header.substr(first + 1, last - first - 1);
    }

    Source m_source;
    std::string_view m_header;
    std::string_view m_data;
    std::string_view m_type;
    std::vector<Index> m_shape;
    Index m_size = 1;
    bool m_isByColumns = false;
    bool m_isComplex = false;
    Reader m_reader = nullptr;
};

const Member* arrayNamed(const std::vector<Member>& members, const std::string& array)
{
    const auto found = std::ranges::find(members, array + ".npy", &Member::path);
    return found == members.end() ? nullptr : &*found;
}

class ScipyReader {
public:
    ScipyReader(const std::vector<Member>& members, const Source& source)
        : m_members(&members), m_source(source), m_entries(source), m_data(numbers("data")),
          m_rows(numbers("shape", 2).index(0)), m_columns(numbers("shape", 2).index(1))
    {
    }

    Variable read()
    {
        const Member* stated = arrayNamed(*m_members, "format");
        const std::string format = stated != nullptr ? NumpyArray(stated->bytes, m_source).text()
                                   : arrayNamed(*m_members, "indptr") != nullptr ? "csr"
                                                                                 : "coo";
        if (format == "csr" || format == "csc" || format == "bsr") {
            readCompressed(format != "csc");
        } else if (format == "coo") {
            readCoordinates();
        } else if (format == "dia") {
            readDiagonals();
        } else {
            throw m_source.error("SciPy's format " + inQuotes(format) + " cannot be read; save A.tocsr()");
        }
        Variable variable = m_entries.take(m_rows, m_columns);
        if (stated == nullptr && format == "csr") {
            variable.notes.emplace_back("The arrays do not state their format, and are taken for CSR. If "
                                        "they are CSC, this is the transpose; "
                                        "scipy.sparse.save_npz leaves no doubt.");
        }
        return variable;
    }

private:
    [[nodiscard]] NumpyArray numbers(const std::string& name, std::optional<Index> size = {}) const
    {
        if (const Member* member = arrayNamed(*m_members, name)) {
            if (!member->fault.empty()) {
                throw InputError(member->fault);
            }
            NumpyArray array(member->bytes, m_source);
            array.requireNumbers();
            if (array.size() == size.value_or(array.size()) && array.rank() <= 3) {
                return array;
            }
        }
        throw m_source.error("the array '" + name + "' is missing or does not fit the others");
    }

    /// CSR and CSC are BSR with blocks of one entry.
    void readCompressed(bool byRows)
    {
        const Index height = std::max<Index>(1, m_data.extent(1));
        const Index width = m_data.extent(2);
        const NumpyArray starts =
            numbers("indptr", std::max<Index>(0, byRows ? m_rows : m_columns) / height + 1);
        const NumpyArray indices = numbers("indices", m_data.extent(0));
        const auto addBlock = [&](Index line, Index k) {
            const Index other = std::min(indices.index(k), largestFileDimension);
            for (Index i = 0; i < m_data.extent(1); ++i) {
                for (Index j = 0; j < width; ++j) {
                    m_entries.add((byRows ? line : other) * height + i, (byRows ? other : line) * width + j,
                                  m_data.at(k, i, j));
                }
            }
        };
        m_entries.addCompressed(
            starts.size() - 1, indices.size(), [&](Index line) { return starts.index(line); }, addBlock);
    }

    void readCoordinates()
    {
        const Index count = m_data.size();
        const bool isStacked = arrayNamed(*m_members, "coords") != nullptr;
        const NumpyArray rows = isStacked ? numbers("coords", 2 * count) : numbers("row", count);
        const NumpyArray columns = isStacked ? rows : numbers("col", count);
        for (Index k = 0; k < count; ++k) {
            m_entries.add(rows.index(k), columns.index(isStacked ? count + k : k), m_data[k]);
        }
    }

    /// data[d, j] stands in column j, and in row j − offsets[d]. Zeros only fill the diagonals up.
    void readDiagonals()
    {
        const NumpyArray offsets = numbers("offsets", m_data.extent(0));
        for (Index d = 0; d < offsets.size() && m_data.size() > 0; ++d) {
            for (Index j = 0; j < std::min(m_data.extent(1), m_columns); ++j) {
                const Index i = asIndex(static_cast<double>(j) - offsets[d].real);
                if (i >= 0 && i < m_rows && !m_data.at(d, j).isZero()) {
                    m_entries.add(i, j, m_data.at(d, j));
                }
            }
        }
    }

    const std::vector<Member>* m_members;
    Source m_source;
    Entries m_entries;
    NumpyArray m_data;
    Index m_rows;
    Index m_columns;
};

} // namespace

bool isNumpyArray(std::string_view bytes)
{
    return bytes.starts_with("\x93NUMPY");
}

Variable parseNumpyArray(std::string_view bytes, const Source& source)
{
    NumpyArray array(bytes, source);
    array.requireNumbers();
    if (array.rank() > 2) {
        throw source.error("an array with over two dimensions is no matrix");
    }
    return denseVariable(array.extent(0), array.extent(1), !array.isByColumns(), source,
                         [&](Index k) { return array[k]; });
}

bool isScipyArrayName(const std::string& name)
{
    return std::ranges::any_of(std::array{"format", "shape", "data", "indices", "indptr", "row", "col",
                                          "coords", "offsets", "_is_array"},
                               [&](const std::string& array) { return name == array + ".npy"; });
}

bool isScipyMatrix(const std::vector<Member>& members)
{
    const auto has = [&](const char* array) { return arrayNamed(members, array) != nullptr; };
    return has("data") && (has("format") || (has("shape") && (has("indptr") || has("row"))));
}

Variable parseScipyMatrix(const std::vector<Member>& members, const Source& source)
{
    return ScipyReader(members, source).read();
}

} // namespace solverscope
