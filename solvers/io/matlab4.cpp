#include "solvers/io/matlab4.h"

#include "solvers/io/bytes.h"
#include "solvers/io/entries.h"

#include <array>

namespace solverscope {
namespace {

/// The digits of its first integer are the byte order, 0, the type of number, and full, text or sparse.
class Matlab4Array {
public:
    explicit Matlab4Array(std::string_view bytes)
        : m_bytes(bytes),
          m_order(bytes.size() > 4 && numberAt<std::uint32_t>(bytes, 0, std::endian::little) < 1000
                      ? std::endian::little
                      : std::endian::big)
    {
    }

    [[nodiscard]] bool hasHeader() const
    {
        return m_bytes.size() > headerSize && word(0) / 100 == (m_order == std::endian::big ? 10 : 0) &&
               type() < 6 && kind() < 3 && word(3) < 2 && word(4) > 1 && word(4) < 256 &&
               start() <= std::ssize(m_bytes) && m_bytes[headerSize] >= 'A' && m_bytes[start() - 1] == '\0';
    }

    [[nodiscard]] std::string name() const { return m_bytes.data() + headerSize; }
    [[nodiscard]] bool holdsNumbers() const { return kind() != 1 && word(1) > 0 && word(2) > 0; }
    [[nodiscard]] double length() const
    {
        constexpr std::array<double, 6> sizes = {8, 4, 4, 2, 2, 1};
        return static_cast<double>(start()) +
               sizes.at(type()) * static_cast<double>(word(1)) * static_cast<double>(word(2) * (1 + word(3)));
    }

    /// A sparse one is a table of rows, columns and parts, whose last line is the size.
    [[nodiscard]] Variable read(const Source& source) const
    {
        const Index rows = word(1);
        const Index columns = word(2);
        const auto scalar = [&](Index k, Index toImaginary) {
            return Scalar{number(k), toImaginary > 0 ? std::optional(number(k + toImaginary)) : std::nullopt};
        };
        if (kind() == 0) {
            return denseVariable(rows, columns, false, source,
                                 [&](Index k) { return scalar(k, word(3) * rows * columns); });
        }
        if (columns != 3 && columns != 4) {
            throw source.error("a sparse matrix must be stored in three or four columns");
        }
        Entries entries(source);
        for (Index k = 0; k + 1 < rows; ++k) {
            entries.add(asIndex(number(k)) - 1, asIndex(number(rows + k)) - 1,
                        scalar(2 * rows + k, (columns - 3) * rows));
        }
        return entries.take(asIndex(number(rows - 1)), asIndex(number(2 * rows - 1)));
    }

private:
    static constexpr std::size_t headerSize = 20;

    [[nodiscard]] Index word(std::size_t k) const { return numberAt<std::uint32_t>(m_bytes, 4 * k, m_order); }
    [[nodiscard]] Index type() const { return word(0) / 10 % 10; }
    [[nodiscard]] Index kind() const { return word(0) % 10; }
    [[nodiscard]] Index start() const { return Index{headerSize} + word(4); }

    [[nodiscard]] double number(Index k) const
    {
        constexpr std::array readers = {elementAt<double>,        elementAt<float>,
                                        elementAt<std::int32_t>,  elementAt<std::int16_t>,
                                        elementAt<std::uint16_t>, elementAt<std::uint8_t>};
        return readers.at(type())(m_bytes.substr(start()), k, m_order);
    }

    std::string_view m_bytes;
    std::endian m_order;
};

} // namespace

bool isMatlab4(std::string_view bytes)
{
    return Matlab4Array(bytes).hasHeader();
}

Variables parseMatlab4(std::string_view bytes, const Source& source)
{
    Variables variables;
    while (!bytes.empty()) {
        const Matlab4Array array(bytes);
        if (!array.hasHeader() || array.length() > static_cast<double>(bytes.size())) {
            throw source.error("the MATLAB file ends inside a variable; it seems to be truncated");
        }
        if (array.holdsNumbers()) {
            variables.push_back(
                attempted({}, array.name(), [&] { return array.read(source.variable(array.name())); }));
            source.requireRoomFor(variables.size());
        }
        bytes.remove_prefix(static_cast<std::size_t>(array.length()));
    }
    return variables;
}

} // namespace solverscope
