#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <string>
#include <string_view>

namespace solverscope {

/// The number that is stored at `offset`, which must lie far enough from the end.
template <class Number>
[[nodiscard]] Number numberAt(std::string_view bytes, std::size_t offset, std::endian order)
{
    std::array<char, sizeof(Number)> raw = {};
    bytes.copy(raw.data(), raw.size(), offset);
    if (order != std::endian::native) {
        std::ranges::reverse(raw);
    }
    return std::bit_cast<Number>(raw);
}

/// Element k of an array of such numbers.
template <class Number>
[[nodiscard]] double elementAt(std::string_view bytes, std::ptrdiff_t k, std::endian order)
{
    return static_cast<double>(numberAt<Number>(bytes, k * sizeof(Number), order));
}

template <class Number>
void appendNumber(std::string& bytes, Number value, std::endian order)
{
    auto raw = std::bit_cast<std::array<char, sizeof(Number)>>(value);
    if (order != std::endian::native) {
        std::ranges::reverse(raw);
    }
    bytes.append(raw.data(), raw.size());
}

} // namespace solverscope
