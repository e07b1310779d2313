#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace solverscope {

/// A part of a formula.
struct TexNode {
    enum class Kind {
        Group,
        Letter,
        Symbol,   ///< A digit, a bracket, or any other upright character.
        Relation, ///< A sign that stands between blanks, unless no value precedes it.
        Function,
        Words,
        Unknown, ///< A command, which stays as it was typed.
        Fraction,
        Root,
        Raised,
        Lowered,
    };

    Kind kind = Kind::Group;
    std::string text = {};
    std::vector<TexNode> parts = {};

    [[nodiscard]] bool isSymbol(std::string_view symbol) const
    {
        return kind == Kind::Symbol && text == symbol;
    }
    [[nodiscard]] bool isScript() const { return kind == Kind::Raised || kind == Kind::Lowered; }
    /// Whether a minus after it is a subtraction.
    [[nodiscard]] bool endsValue() const
    {
        return kind != Kind::Relation && !isSymbol("(") && !isSymbol(",") && !isSymbol("[") &&
               !isSymbol("⟨") && !isSymbol("{");
    }
};

/// It knows ^, _, braces, Greek letters, the common signs and functions, accents, \frac, \sqrt and \text; any
/// other command stays as it was typed.
[[nodiscard]] TexNode parseTex(std::string_view tex);
[[nodiscard]] std::vector<std::string> unknownCommandsIn(const TexNode& formula);

/// On one line, as plain text or with the elements i, sub and sup.
[[nodiscard]] std::string onOneLine(const TexNode& formula, bool asHtml);
/// The content of a math element.
[[nodiscard]] std::string asMathMl(const TexNode& formula);

} // namespace solverscope
