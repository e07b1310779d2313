#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace solverscope {

/// A set of indices below a bound that yields its least: a bit for each index, and one for each word of
/// those. Unlike a heap it has no comparisons to mispredict. It skips an empty stretch 4096 indices at a
/// time.
class IndexSet {
public:
    explicit IndexSet(std::size_t bound) : m_bits(bound / width + 1), m_summary(m_bits.size() / width + 1) {}

    void insert(unsigned index)
    {
        const unsigned word = index / width;
        m_bits[word] |= std::uint64_t{1} << index % width;
        m_summary[word / width] |= std::uint64_t{1} << word % width;
        m_first = std::min(m_first, word / width);
    }

    /// The set must not be empty.
    [[nodiscard]] int takeLeast()
    {
        while (m_summary[m_first] == 0) {
            ++m_first;
        }
        const unsigned word = m_first * width + std::countr_zero(m_summary[m_first]);
        const unsigned least = word * width + std::countr_zero(m_bits[word]);
        // x & (x − 1) clears the lowest bit.
        m_bits[word] &= m_bits[word] - 1;
        m_summary[m_first] &= m_summary[m_first] - (m_bits[word] == 0 ? 1 : 0);
        return static_cast<int>(least);
    }

private:
    static constexpr unsigned width = 64;
    std::vector<std::uint64_t> m_bits;
    std::vector<std::uint64_t> m_summary;
    /// The summary is empty before this word.
    unsigned m_first = 0;
};

} // namespace solverscope
