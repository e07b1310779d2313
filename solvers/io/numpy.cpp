#include "solvers/io/numpy.h"

#include "solvers/io/bytes.h"
#include "solvers/io/entries.h"
#include "solvers/io/matrix_market.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <charconv>
#include <cmath>
#include <functional>
#include <map>

namespace solverscope {
namespace {

/// A view of a .npy file: a header that is a Python dictionary, then the values.
class NumpyArray {
public:
    NumpyArray(std::string_view bytes, std::string name) : m_name(std::move(name))
    {
        const std::size_t start = bytes.size() > 6 && bytes[6] == 1 ? 10 : 12;
        if (!isNumpyArray(bytes) || bytes.size() < 12) {
            throw InputError(m_name, "an array lacks NumPy's header");
        }
        const std::size_t length = start == 10 ? numberAt<std::uint16_t>(bytes, 8, std::endian::little)
                                               : numberAt<std::uint32_t>(bytes, 8, std::endian::little);
        m_header = bytes.substr(start, length);
        m_data = bytes.substr(start + m_header.size());
        m_type = field("'descr'", '\'', '\'');
        const std::string_view shape = field("'shape'", '(', ')');
        for (std::size_t at = shape.find_first_not_of(", L"); at != std::string_view::npos;) {
            const char* end =
                std::from_chars(&shape[at], shape.data() + shape.size(), m_shape.emplace_back(-1)).ptr;
            if (m_shape.back() < 0 || m_shape.back() > std::ssize(m_data) || m_shape.size() > 2) {
                throw InputError(m_name, "an array of shape " + inQuotes(shape) +
                                             " is no matrix that fits in the file");
            }
            at = shape.find_first_not_of(", L", end - shape.data());
        }
    }

    [[nodiscard]] Index rows() const { return m_shape.empty() ? 1 : m_shape[0]; }
    [[nodiscard]] Index columns() const { return m_shape.size() < 2 ? 1 : m_shape[1]; }
    [[nodiscard]] Index size() const { return rows() * columns(); }
    [[nodiscard]] bool isByColumns() const { return m_header.find("True") != std::string_view::npos; }

    [[nodiscard]] std::string text() const
    {
        std::string text(m_data.substr(0, 64));
        std::erase(text, '\0');
        return text;
    }

    [[nodiscard]] Vector values() const
    {
        const std::string_view kind = m_type.substr(std::min<std::size_t>(1, m_type.size()));
        if (kind.starts_with('c')) {
            throw InputError(m_name, complexMatrixRefusal);
        }
        static const std::map<std::string_view, Vector (NumpyArray::*)() const> readers = {
            {"f8", &NumpyArray::as<double>},        {"f4", &NumpyArray::as<float>},
            {"i8", &NumpyArray::as<std::int64_t>},  {"i4", &NumpyArray::as<std::int32_t>},
            {"i2", &NumpyArray::as<std::int16_t>},  {"i1", &NumpyArray::as<std::int8_t>},
            {"u8", &NumpyArray::as<std::uint64_t>}, {"u4", &NumpyArray::as<std::uint32_t>},
            {"u2", &NumpyArray::as<std::uint16_t>}, {"u1", &NumpyArray::as<std::uint8_t>},
            {"b1", &NumpyArray::as<std::uint8_t>}};
        if (!readers.contains(kind)) {
            throw InputError(m_name,
                             "arrays of type " + inQuotes(m_type) + " cannot be read; save as float64");
        }
        return std::invoke(readers.at(kind), this);
    }

private:
    [[nodiscard]] std::string_view field(std::string_view key, char opening, char closing) const
    {
        const std::size_t at = m_header.find(key);
        const std::size_t first = at == std::string_view::npos ? at : m_header.find(opening, at + key.size());
        const std::size_t last = first == std::string_view::npos ? first : m_header.find(closing, first + 1);
        if (last == std::string_view::npos) {
            throw InputError(m_name, "the header of an array lacks " + std::string(key));
        }
        return m_header.substr(first + 1, last - first - 1);
    }

    template <class Number>
    [[nodiscard]] Vector as() const
    {
        if (static_cast<std::size_t>(size()) > m_data.size() / sizeof(Number)) {
            throw InputError(m_name,
                             "an array is shorter than its header declares; it seems to be truncated");
        }
        const std::endian order = m_type.starts_with('>') ? std::endian::big : std::endian::little;
        return Vector::NullaryExpr(size(), [&](Index k) {
            return static_cast<double>(numberAt<Number>(m_data, k * sizeof(Number), order));
        });
    }

    std::string m_name;
    std::string_view m_header;
    std::string_view m_data;
    std::string_view m_type;
    std::vector<Index> m_shape;
};

const Member* arrayNamed(const std::vector<Member>& members, const std::string& array)
{
    const auto found = std::ranges::find(members, array + ".npy", &Member::name);
    return found == members.end() ? nullptr : &*found;
}

/// −1 for what can be no index.
Index asIndex(double value)
{
    return value >= 0 && value < 1e15 && value == std::floor(value) ? static_cast<Index>(value) : -1;
}

} // namespace

bool isNumpyArray(std::string_view bytes)
{
    return bytes.starts_with("\x93NUMPY");
}

SparsePtr parseNumpyArray(std::string_view bytes, const std::string& name)
{
    const NumpyArray array(bytes, name);
    const Vector values = array.values();
    const bool byColumns = array.isByColumns();
    Entries entries(array.rows(), array.columns(), values.size(), name);
    for (Index k = 0; k < values.size(); ++k) {
        if (values[k] != 0) {
            entries.add(byColumns ? k % array.rows() : k / array.columns(),
                        byColumns ? k / array.rows() : k % array.columns(), values[k]);
        }
    }
    return entries.take();
}

bool isScipyMatrix(const std::vector<Member>& members)
{
    return arrayNamed(members, "format") != nullptr && arrayNamed(members, "data") != nullptr;
}

SparsePtr parseScipyMatrix(const std::vector<Member>& members, const std::string& name)
{
    const auto numbers = [&](const std::string& array, std::optional<Index> size = {}) {
        const Member* member = arrayNamed(members, array);
        Vector values = member == nullptr ? Vector() : NumpyArray(member->bytes, name).values();
        if (member == nullptr || values.size() != size.value_or(values.size())) {
            throw InputError(name, "the array '" + array + "' is missing or does not fit the others");
        }
        return values;
    };
    const std::string format = NumpyArray(arrayNamed(members, "format")->bytes, name).text();
    if (format != "csr" && format != "csc" && format != "coo") {
        throw InputError(name, "SciPy's format " + inQuotes(format) + " cannot be read; save A.tocsr()");
    }
    const Vector data = numbers("data");
    const Vector shape = numbers("shape", 2);
    const Index count = data.size();
    Entries entries(asIndex(shape[0]), asIndex(shape[1]), count, name);
    if (format == "coo") {
        const bool isStacked = arrayNamed(members, "coords") != nullptr;
        const Vector rows = isStacked ? numbers("coords", 2 * count) : numbers("row", count);
        const Vector columns = isStacked ? rows.tail(count) : numbers("col", count);
        for (Index k = 0; k < count; ++k) {
            entries.add(asIndex(rows[k]), asIndex(columns[k]), data[k]);
        }
        return entries.take();
    }
    const bool byRows = format == "csr";
    const Vector starts = numbers("indptr", asIndex(shape[byRows ? 0 : 1]) + 1);
    const Vector indices = numbers("indices", count);
    entries.addCompressed(
        starts.size() - 1, [&](Index line) { return asIndex(starts[line]); },
        [&](Index line, Index k) {
            entries.add(byRows ? line : asIndex(indices[k]), byRows ? asIndex(indices[k]) : line, data[k]);
        });
    return entries.take();
}

} // namespace solverscope
