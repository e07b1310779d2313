#include "solvers/io/markup.h"
#include "workbench/lesson/tex.h"

#include <algorithm>
#include <span>

namespace solverscope {
namespace {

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

    /// In parentheses, if it is a sum.
    [[nodiscard]] std::string operand(const TexNode& node) const
    {
        const std::string text = row({&node, 1});
        return std::ranges::count(node.parts, Kind::Relation, &TexNode::kind) > 0 ? "(" + text + ")" : text;
    }

    [[nodiscard]] std::string script(const TexNode& node) const
    {
        const LineWriter small{asHtml, true};
        const bool isRaised = node.kind == Kind::Raised;
        if (asHtml) {
            return isRaised ? "<sup>" + small.row(node.parts) + "</sup>"
                            : "<sub>" + small.row(node.parts) + "</sub>";
        }
        return (isRaised ? "^" : "_") + small.operand(node.parts[0]);
    }

    /// Without parentheses, a factor that follows would seem to belong to the denominator.
    [[nodiscard]] std::string fraction(const TexNode& node, const TexNode& next) const
    {
        const std::string quotient = operand(node.parts[0]) + "/" + operand(node.parts[1]);
        const bool isEnd = next.kind == Kind::Relation ||
                           (next.kind == Kind::Symbol && next.text.find_first_of(".,;)]") == 0);
        return isEnd ? quotient : "(" + quotient + ")";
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
            return fraction(node, next);
        case Kind::Root:
            return "√" + operand(node.parts[0]);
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
