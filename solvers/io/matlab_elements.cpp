#include "solvers/io/matlab_elements.h"

#include "solvers/io/bytes.h"

#include <zlib.h>

#include <algorithm>

namespace solverscope {
namespace {

constexpr std::uint32_t arrayTag = 14;
constexpr std::uint32_t compressedTag = 15;

std::endian orderOfMatlabFile(std::string_view file)
{
    return file[matlabHeaderSize - 1] == 'M' ? std::endian::little : std::endian::big;
}

/// The first `size` bytes, or as many as there are.
std::string inflatedStart(std::string_view packed, std::size_t size)
{
    std::string bytes(size, '\0');
    uLongf length = size;
    uncompress(reinterpret_cast<Bytef*>(bytes.data()), &length, reinterpret_cast<const Bytef*>(packed.data()),
               packed.size());
    bytes.resize(length);
    return bytes;
}

std::size_t nestingOf(std::string_view element, std::endian order)
{
    std::vector<std::size_t> ends;
    std::size_t deepest = 0;
    for (std::size_t at = 0; at + 8 <= element.size() && deepest < 1000;) {
        std::erase_if(ends, [&](std::size_t end) { return end <= at; });
        const auto tag = numberAt<std::uint32_t>(element, at, order);
        const std::size_t size = numberAt<std::uint32_t>(element, at + 4, order);
        at += 8;
        if (tag == arrayTag) {
            ends.push_back(at + size);
            deepest = std::max(deepest, ends.size());
        } else if (tag <= 0xFFFF) { // Otherwise the data is so short that it stands in the place of the size.
            at += (size + 7) / 8 * 8;
        }
    }
    return deepest;
}

} // namespace

std::vector<std::string_view> matlabElementsOf(std::string_view file, const Source& source)
{
    std::vector<std::string_view> elements;
    std::size_t at = matlabHeaderSize;
    while (at + 8 <= file.size()) {
        const std::size_t length =
            8 + std::size_t{numberAt<std::uint32_t>(file, at + 4, orderOfMatlabFile(file))};
        elements.push_back(file.substr(at, length));
        source.requireRoomFor(elements.size());
        at += length;
    }
    if (at != file.size()) {
        throw source.error("the MATLAB file ends inside a variable; it seems to be truncated");
    }
    return elements;
}

void admitMatlabElement(std::string_view file, std::string_view element, const Source& source)
{
    const std::endian order = orderOfMatlabFile(file);
    const bool isCompressed = numberAt<std::uint32_t>(element, 0, order) == compressedTag;
    constexpr std::size_t upToClass = 20;
    const std::string start = isCompressed ? inflatedStart(element.substr(8), upToClass)
                                           : std::string(element.substr(0, upToClass));
    if (start.size() < upToClass) {
        throw source.error("it is damaged");
    }
    const std::size_t size = 8 + std::size_t{numberAt<std::uint32_t>(start, 4, order)};
    if (static_cast<double>(size) > source.allowance().arrayBytes) {
        throw source.error("it would unpack to more than the limit for a file of this size");
    }
    // The classes 5 to 15 hold numbers. What holds other arrays is unpacked once to look at it.
    if (const std::uint32_t kind = numberAt<std::uint32_t>(start, 16, order) & 0xFFU; kind < 5 || kind > 15) {
        source.allowance().arrayBytes -= static_cast<double>(size) / 4;
        if (constexpr std::size_t deepest = 32;
            (isCompressed ? nestingOf(inflatedStart(element.substr(8), size), order)
                          : nestingOf(element, order)) > deepest) {
            throw source.error("its cells or structs are nested more than 32 deep");
        }
    }
}

} // namespace solverscope
