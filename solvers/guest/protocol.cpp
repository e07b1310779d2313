#include "solvers/guest/protocol.h"

#include "solvers/io/bytes.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace solverscope {
namespace {

constexpr std::string_view streamMark = "\x89SOLVERSCOPE";
constexpr std::size_t headSize = 16;
constexpr std::size_t matrixSizesBytes = 3 * sizeof(std::int64_t);

static_assert(std::endian::native == std::endian::little, "Vectors are sent as they lie in memory.");

template <class Number>
Number wireNumber(std::string_view bytes, std::size_t offset)
{
    return numberAt<Number>(bytes, offset, std::endian::little);
}

/// A tag in small letters belongs to a message that a reader may pass over.
bool isValidTag(std::string_view tag)
{
    static constexpr std::array known = {"SYST", "MATA", "MATP", "MATR", "MODE", "COOR",
                                         "OPEN", "VECB", "STEP", "DONE", "RSLT", "FAIL"};
    return std::ranges::count(known, tag) > 0 ||
           std::ranges::all_of(tag, [](char c) { return c >= 'a' && c <= 'z'; });
}

template <class Number>
std::string_view arrayBytes(const Number* first, Index count)
{
    return {reinterpret_cast<const char*>(first), sizeof(Number) * static_cast<std::size_t>(count)};
}

} // namespace

bool isTrace(std::string_view start)
{
    return start.starts_with(streamMark);
}

bool takeGreeting(std::string_view& bytes)
{
    if (!streamMark.starts_with(bytes.substr(0, streamMark.size()))) {
        throw InputError("it does not begin with Solverscope's greeting");
    }
    if (bytes.size() < headSize) {
        return false;
    }
    if (const auto version = wireNumber<std::uint32_t>(bytes, streamMark.size());
        version != protocolVersion) {
        throw InputError(fmt::format("it has version {} of the protocol, and this program knows version {}",
                                     version, protocolVersion));
    }
    bytes.remove_prefix(headSize);
    return true;
}

std::optional<Message> takeMessage(std::string_view& bytes)
{
    if (bytes.size() < headSize) {
        return std::nullopt;
    }
    const std::string_view tag = bytes.substr(0, 4);
    if (!isValidTag(tag)) {
        throw InputError(fmt::format(
            "the bytes {:02x} begin no message; the one before may have had a wrong length",
            fmt::join(std::span(reinterpret_cast<const unsigned char*>(tag.data()), tag.size()), " ")));
    }
    const auto length = wireNumber<std::uint64_t>(bytes, 8);
    static const double longest = memoryLimit() / 3;
    if (static_cast<double>(length) > longest) {
        throw InputError(fmt::format("a message {} claims {}, more than a third of the memory", tag,
                                     formatBytes(static_cast<double>(length))));
    }
    if (bytes.size() - headSize < length) {
        return std::nullopt;
    }
    const Message message{tag, wireNumber<std::uint32_t>(bytes, 4), bytes.substr(headSize, length)};
    bytes.remove_prefix(headSize + length);
    return message;
}

std::string encoded(const Message& message)
{
    std::string bytes(message.tag);
    appendNumber(bytes, message.index, std::endian::little);
    appendNumber<std::uint64_t>(bytes, message.payload.size(), std::endian::little);
    return bytes.append(message.payload);
}

std::string_view bytesOf(const Vector& vector)
{
    return arrayBytes(vector.data(), vector.size());
}

std::string bytesOf(const SparseMatrix& matrix)
{
    const std::array<std::int64_t, 3> sizes = {matrix.rows(), matrix.cols(), matrix.nonZeros()};
    return std::string(arrayBytes(sizes.data(), 3))
        .append(arrayBytes(matrix.outerIndexPtr(), matrix.rows() + 1))
        .append(arrayBytes(matrix.innerIndexPtr(), matrix.nonZeros()))
        .append(arrayBytes(matrix.valuePtr(), matrix.nonZeros()));
}

Vector vectorFrom(std::string_view payload, Index size, const std::string& what)
{
    if (payload.size() != sizeof(double) * static_cast<std::size_t>(size)) {
        throw InputError(fmt::format("{} has a length of {} where {} is due", what,
                                     formatExact(static_cast<double>(payload.size()) / sizeof(double)),
                                     size));
    }
    Vector vector(size);
    payload.copy(reinterpret_cast<char*>(vector.data()), payload.size());
    return vector;
}

SparsePtr matrixFrom(std::string_view payload, Index mostColumns, const std::string& what)
{
    const auto sizeAt = [&](std::size_t k) {
        return payload.size() < matrixSizesBytes ? -1 : wireNumber<std::int64_t>(payload, 8 * k);
    };
    const std::int64_t rows = sizeAt(0);
    const std::int64_t columns = sizeAt(1);
    const std::int64_t count = sizeAt(2);
    if (std::min(rows, columns) < 1 || count < 0 || std::max(rows, count) >= mostMatrixEntries ||
        columns > std::max<std::int64_t>(mostColumns, rows) ||
        std::ssize(payload) != std::int64_t{matrixSizesBytes} + 4 * (rows + 1) + 12 * count) {
        throw InputError(fmt::format(
            "{} claims to be {} × {} with {} entries, which does not go with its {} bytes or with the system",
            what, rows, columns, count, payload.size()));
    }
    const std::string_view starts = payload.substr(matrixSizesBytes);
    const std::string_view indices = starts.substr(4 * (rows + 1));
    const std::string_view values = indices.substr(4 * count);
    const std::int64_t base = wireNumber<std::int32_t>(starts, 0);
    std::vector<Triplet> entries;
    entries.reserve(count);
    for (int row = 0; row < rows; ++row) {
        const std::int64_t end = wireNumber<std::int32_t>(starts, 4 * (row + std::size_t{1})) - base;
        if ((base != 0 && base != 1) || end < std::ssize(entries) || end > count ||
            (row + 1 == rows && end != count)) {
            throw InputError(
                fmt::format("the row starts of {} do not ascend from 0 or 1 to its {} entries, at row {}",
                            what, count, row + 1));
        }
        for (std::int64_t k = std::ssize(entries); k < end; ++k) {
            const std::int64_t column = wireNumber<std::int32_t>(indices, 4 * k) - base;
            const auto value = wireNumber<double>(values, 8 * k);
            if (column < 0 || column >= columns || !std::isfinite(value)) {
                throw InputError(fmt::format(
                    "row {} of {} holds {}", row + 1, what,
                    std::isfinite(value)
                        ? fmt::format("the index {}, outside its {} columns", column + base, columns)
                        : "NaN or infinity"));
            }
            entries.push_back({row, static_cast<int>(column), value});
        }
    }
    const SparsePtr matrix = share(fromTriplets(rows, columns, entries));
    if (!matrix->coeffs().allFinite()) {
        throw InputError("entries of " + what + " that share a place add up to infinity");
    }
    return matrix;
}

Properties propertiesFrom(std::string_view payload)
{
    constexpr std::size_t longest = 10'000;
    Properties properties;
    for (payload = payload.substr(0, longest); !payload.empty();) {
        const std::string_view line = payload.substr(0, payload.find('\n'));
        payload.remove_prefix(std::min(payload.size(), line.size() + 1));
        if (const std::size_t equals = line.find('='); equals != std::string_view::npos) {
            std::string& value = properties[std::string(trimmed(line.substr(0, equals)))];
            value += (value.empty() ? "" : "\n") + harmless(trimmed(line.substr(equals + 1)));
        }
    }
    return properties;
}

std::string describeNonFinite(const Vector& vector)
{
    const auto bad =
        std::find_if(vector.begin(), vector.end(), [](double value) { return !std::isfinite(value); });
    return bad == vector.end()
               ? ""
               : fmt::format("{} in row {}", std::isnan(*bad) ? "NaN" : "infinity", bad - vector.begin() + 1);
}

} // namespace solverscope
