#include "solvers/io/markup.h"
#include "solvers/platform/text.h"
#include "workbench/lesson/tex.h"

#include <fmt/format.h>
#include <span>

namespace solverscope {
namespace {

std::string mathElement(std::string_view name, const std::string& content, std::string_view attributes = {})
{
    return fmt::format("<{0}{1}>{2}</{0}>", name, attributes, content);
}

bool isDigitAt(std::span<const TexNode> nodes, std::size_t k)
{
    return k < nodes.size() && nodes[k].kind == TexNode::Kind::Symbol &&
           nodes[k].text.find_first_of("0123456789") == 0;
}

std::string mathRow(std::span<const TexNode> nodes);

std::string mathSymbol(const std::string& text)
{
    if (text.size() == 1 || text == "‖" || text == "·") {
        return mathElement("mo", escapedForXml(text),
                           text == "," || text == "·" ? "" : R"( stretchy="false" lspace="0" rspace="0")");
    }
    return mathElement("mi", escapedForXml(text), R"( mathvariant="normal")");
}

/// Takes one element without its scripts: a node, or all the digits of a number.
std::string takeNucleus(std::span<const TexNode>& rest, bool followsValue)
{
    using Kind = TexNode::Kind;
    std::string digits;
    while (isDigitAt(rest, 0) || (!digits.empty() && isDigitAt(rest, 1) && rest[0].isSymbol("."))) {
        digits += escapedForXml(rest[0].text);
        rest = rest.subspan(1);
    }
    if (!digits.empty() || rest[0].isScript()) {
        return mathElement(digits.empty() ? "mrow" : "mn", digits);
    }
    const TexNode& node = rest[0];
    rest = rest.subspan(1);
    switch (node.kind) {
    case Kind::Group:
        return mathRow(node.parts);
    case Kind::Fraction:
        return mathElement("mfrac", mathRow({node.parts.data(), 1}) + mathRow({&node.parts[1], 1}));
    case Kind::Root:
        return mathElement("msqrt", mathRow(node.parts));
    case Kind::Relation:
        return mathElement("mo", escapedForXml(node.text), followsValue ? "" : R"( form="prefix")");
    case Kind::Symbol:
        return mathSymbol(node.text);
    default:
        return mathElement(node.kind == Kind::Words || node.kind == Kind::Unknown ? "mtext" : "mi",
                           escapedForXml(node.text));
    }
}

std::string takeScripts(std::span<const TexNode>& rest, const std::string& nucleus)
{
    std::string below;
    std::string above;
    for (; !rest.empty() && rest[0].isScript(); rest = rest.subspan(1)) {
        std::string& place = rest[0].kind == TexNode::Kind::Raised ? above : below;
        if (!place.empty()) {
            break;
        }
        place = mathRow(rest[0].parts);
    }
    const std::string name = std::string("m") + (below.empty() ? "" : "sub") + (above.empty() ? "" : "sup");
    return name == "m" ? nucleus : mathElement(name, nucleus + below + above);
}

std::string mathRow(std::span<const TexNode> nodes)
{
    constexpr const char* thinSpace = R"(<mspace width="0.17em"></mspace>)";
    std::string row;
    for (std::span<const TexNode> rest = nodes; !rest.empty();) {
        const bool followsValue =
            rest.size() < nodes.size() && nodes[nodes.size() - rest.size() - 1].endsValue();
        const bool isFunction = rest[0].kind == TexNode::Kind::Function;
        row += isFunction && followsValue ? thinSpace : "";
        const std::string nucleus = takeNucleus(rest, followsValue);
        row += takeScripts(rest, nucleus);
        row += isFunction && !rest.empty() && !rest[0].isSymbol("(") ? thinSpace : "";
    }
    return mathElement("mrow", row);
}

} // namespace

std::string asMathMl(const TexNode& formula)
{
    return mathRow(formula.parts);
}

} // namespace solverscope
