#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace solverscope {

/// A set of indices below a bound that yields its least in constant time: a tree of bits, 64 to a node.
/// Unlike a heap it has no comparisons to mispredict.
class IndexSet {
public:
    explicit IndexSet(std::size_t bound)
    {
        do {
            bound = bound / width + 1;
            m_tiers.emplace_back(bound, 0);
        } while (bound > 1);
    }

    void insert(std::size_t index)
    {
        for (std::vector<std::uint64_t>& tier : m_tiers) {
            tier[index / width] |= std::uint64_t{1} << index % width;
            index /= width;
        }
    }

    /// The set must not be empty.
    [[nodiscard]] int takeLeast()
    {
        std::size_t least = 0;
        for (std::size_t t = m_tiers.size(); t-- > 0;) {
            least = least * width + std::countr_zero(m_tiers[t][least]);
        }
        // It is the lowest bit of each word on its path, and goes from those that it leaves empty below.
        std::size_t index = least;
        std::uint64_t goes = 1;
        for (std::vector<std::uint64_t>& tier : m_tiers) {
            index /= width;
            tier[index] &= tier[index] - goes;
            goes = tier[index] == 0 ? 1 : 0;
        }
        return static_cast<int>(least);
    }

private:
    static constexpr std::size_t width = 64;
    /// The leaves first.
    std::vector<std::vector<std::uint64_t>> m_tiers;
};

} // namespace solverscope
