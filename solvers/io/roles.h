#pragma once

#include <optional>
#include <string>
#include <vector>

namespace solverscope {

enum class Role { RightHandSide, Solution, Start, Coordinates, Modes, Other };

/// What the name of a variable or a file says: "b2", "sherman1_rhs", "x0", "coords".
class NameReading {
public:
    explicit NameReading(const std::string& name);

    /// Empty if it says nothing.
    [[nodiscard]] std::optional<Role> role() const { return m_role; }
    /// Among names of one role, the less the surer: b comes before rhs, and rhs before f.
    [[nodiscard]] int doubt() const { return m_doubt; }
    /// How well the name of this vector goes with that of a matrix, as b2 does with A2; negative for not at
    /// all.
    [[nodiscard]] int affinityTo(const NameReading& matrix) const;
    /// Whether the two differ only in that the first letter is that of a right-hand side, and of a matrix.
    [[nodiscard]] bool isTwinOf(const NameReading& matrix) const;
    /// Whether it has more in it than a role, such as a number.
    [[nodiscard]] bool isTagged() const { return !m_tag.empty(); }
    [[nodiscard]] bool hasTagOf(const NameReading& other) const { return m_tag == other.m_tag; }

private:
    std::vector<std::string> m_words;
    /// The words that tell one system from another.
    std::vector<std::string> m_tag;
    /// The words without the first letter, if that could stand for a matrix or a right-hand side.
    std::vector<std::string> m_rest;
    bool m_isLikeRhs = false;
    std::optional<Role> m_role;
    int m_doubt = 100;
};

} // namespace solverscope
