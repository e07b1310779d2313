#include "solvers/io/markup.h"
#include "solvers/platform/text.h"
#include "workbench/lesson/tex.h"

#include <algorithm>
#include <span>

namespace solverscope {
namespace {

/// Whether it reads as one factor: a letter, a number or something in brackets, with any scripts.
bool isOneFactor(const TexNode& node)
{
    using Kind = TexNode::Kind;
    if (node.kind != Kind::Group) {
        return node.kind != Kind::Fraction;
    }
    std::span<const TexNode> parts = node.parts;
    while (!parts.empty() && parts.back().isScript()) {
        parts = parts.first(parts.size() - 1);
    }
    if (parts.size() <= 1) {
        return parts.empty() || isOneFactor(parts.front());
    }
    const auto isEnclosed = [&](const char* open, const char* close) {
        return parts.front().isSymbol(open) && parts.back().isSymbol(close) &&
               std::ranges::none_of(parts.subspan(1, parts.size() - 2),
                                    [&](const TexNode& inner) { return inner.isSymbol(close); });
    };
    return isEnclosed("(", ")") || isEnclosed("‖", "‖") || isEnclosed("|", "|") || isEnclosed("⟨", "⟩") ||
           std::ranges::all_of(parts, [](const TexNode& part) {
               return part.kind == Kind::Symbol && part.text.find_first_of("0123456789.") == 0;
           });
}

struct LineWriter {
    using Kind = TexNode::Kind;

    bool asHtml;
    bool isInScript = false;

    [[nodiscard]] std::string row(std::span<const TexNode> nodes) const
    {
        static const TexNode nothing{Kind::Relation};
        std::string line;
        for (std::size_t k = 0; k < nodes.size(); ++k) {
            line += item(nodes[k], k > 0 && nodes[k - 1].endsValue(),
                         k + 1 < nodes.size() ? nodes[k + 1] : nothing);
        }
        return line;
    }

    [[nodiscard]] std::string literal(std::string_view text) const
    {
        return asHtml ? escapedForXml(text) : withoutControls(text);
    }

    /// In parentheses, if it is a sum or a fraction.
    [[nodiscard]] std::string operand(const TexNode& node) const
    {
        const bool isLoose = std::ranges::any_of(node.parts, [](const TexNode& part) {
            return part.kind == Kind::Relation || part.kind == Kind::Fraction || part.kind == Kind::Function;
        });
        return isLoose ? factor(node) : row({&node, 1});
    }

    /// In parentheses, if it is a product too.
    [[nodiscard]] std::string factor(const TexNode& node) const
    {
        const std::string text = row({&node, 1});
        return isOneFactor(node) ? text : "(" + text + ")";
    }

    /// Qt has one level of scripts. A second takes the characters that Unicode has for it, or else ^ or _.
    [[nodiscard]] std::string innerScript(const TexNode& node) const
    {
        const bool isRaised = node.kind == Kind::Raised;
        const std::vector<std::string> plain = charactersOf("0123456789+−ijkmnh");
        const std::vector<std::string> small =
            charactersOf(isRaised ? "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁱʲᵏᵐⁿʰ" : "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₘₙₕ");
        std::string text;
        for (const std::string& character : charactersOf(LineWriter{false, true}.row(node.parts))) {
            const auto place = std::ranges::find(plain, character);
            if (place == plain.end()) {
                return (isRaised ? "^" : "_") + factor(node.parts[0]);
            }
            text += small[place - plain.begin()];
        }
        return text;
    }

    [[nodiscard]] std::string script(const TexNode& node) const
    {
        const LineWriter small{asHtml, true};
        const bool isRaised = node.kind == Kind::Raised;
        if (asHtml && isInScript) {
            return innerScript(node);
        }
        if (asHtml) {
            return isRaised ? "<sup>" + small.row(node.parts) + "</sup>"
                            : "<sub>" + small.row(node.parts) + "</sub>";
        }
        const bool isNested = std::ranges::any_of(node.parts[0].parts, &TexNode::isScript);
        return (isRaised ? "^" : "_") +
               (isNested ? "(" + small.row(node.parts) + ")" : small.operand(node.parts[0]));
    }

    /// Without parentheses, a factor beside it would seem to belong to the numerator or the denominator.
    [[nodiscard]] std::string fraction(const TexNode& node, bool followsValue, const TexNode& next) const
    {
        const std::string quotient = operand(node.parts[0]) + "/" + factor(node.parts[1]);
        const bool isEnd = next.kind == Kind::Relation ||
                           (next.kind == Kind::Symbol && next.text.find_first_of(".,;)]") == 0);
        return isEnd && !followsValue ? quotient : "(" + quotient + ")";
    }

    [[nodiscard]] std::string item(const TexNode& node, bool followsValue, const TexNode& next) const
    {
        const std::string blank = asHtml ? "\u00A0" : " ";
        switch (node.kind) {
        case Kind::Group:
            return row(node.parts);
        case Kind::Letter:
            return asHtml ? "<i>" + literal(node.text) + "</i>" : literal(node.text);
        case Kind::Relation:
            return followsValue && !isInScript ? blank + literal(node.text) + blank : literal(node.text);
        case Kind::Function:
            return (followsValue ? "\u202F" : "") + node.text +
                   (next.isSymbol("(") || next.kind == Kind::Raised ? "" : "\u00A0");
        case Kind::Fraction:
            return fraction(node, followsValue, next);
        case Kind::Root:
            return "√" + factor(node.parts[0]) +
                   (next.kind == Kind::Letter && isOneFactor(node.parts[0]) ? "·" : "");
        case Kind::Raised:
        case Kind::Lowered:
            return script(node);
        default:
            return literal(node.text) + (node.isSymbol(",") && !isInScript ? blank : "");
        }
    }
};

} // namespace

std::string onOneLine(const TexNode& formula, bool asHtml)
{
    return LineWriter{asHtml}.row(formula.parts);
}

} // namespace solverscope
