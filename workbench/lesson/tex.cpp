#include "workbench/lesson/tex.h"

#include "solvers/io/markup.h"
#include "solvers/platform/text.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace solverscope {
namespace {

using Spellings = std::map<std::string_view, std::string_view>;

const Spellings greekLetters = {
    {"alpha", "α"}, {"beta", "β"},   {"gamma", "γ"}, {"delta", "δ"}, {"epsilon", "ε"}, {"varepsilon", "ε"},
    {"zeta", "ζ"},  {"eta", "η"},    {"theta", "θ"}, {"kappa", "κ"}, {"lambda", "λ"},  {"mu", "μ"},
    {"nu", "ν"},    {"xi", "ξ"},     {"pi", "π"},    {"rho", "ρ"},   {"sigma", "σ"},   {"tau", "τ"},
    {"phi", "φ"},   {"varphi", "φ"}, {"chi", "χ"},   {"psi", "ψ"},   {"omega", "ω"}};

const Spellings uprightSigns = {{"Gamma", "Γ"},  {"Delta", "Δ"}, {"Theta", "Θ"},
                                {"Lambda", "Λ"}, {"Sigma", "Σ"}, {"Phi", "Φ"},
                                {"Omega", "Ω"},  {"nabla", "∇"}, {"partial", "∂"},
                                {"infty", "∞"},  {"sum", "Σ"},   {"int", "∫"},
                                {"cdot", "·"},   {"dots", "…"},  {"ldots", "…"},
                                {"|", "‖"},      {"{", "{"},     {"}", "}"},
                                {",", "\u202F"}, {" ", " "},     {"quad", "\u00A0\u00A0\u00A0"},
                                {"left", ""},    {"right", ""},  {"top", "T"}};

/// These stand between blanks.
const Spellings relations = {{"le", "≤"},     {"leq", "≤"}, {"ge", "≥"},        {"geq", "≥"}, {"ne", "≠"},
                             {"approx", "≈"}, {"to", "→"},  {"leftarrow", "←"}, {"in", "∈"},  {"times", "×"},
                             {"pm", "±"},     {"ll", "≪"},  {"gg", "≫"},        {"sim", "∼"}, {"=", "="},
                             {"+", "+"},      {"-", "−"},   {"–", "−"},         {"−", "−"},   {"<", "<"},
                             {">", ">"}};

const std::set<std::string_view> functionNames = {"sin", "cos", "tan", "exp", "log",
                                                  "ln",  "min", "max", "det", "diag"};

bool isLatin(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

class TexReader {
public:
    TexReader(std::string_view tex, bool asHtml) : m_rest(tex), m_asHtml(asHtml) {}

    /// Up to the closing brace, or at depth 0 to the end.
    std::string group(int depth)
    {
        std::string result;
        m_followsValue = false;
        while (!m_rest.empty() && (depth == 0 || m_rest.front() != '}')) {
            result += item(depth);
        }
        take(1);
        m_followsValue = true;
        return result;
    }

private:
    std::string_view take(std::size_t count)
    {
        const std::string_view taken = m_rest.substr(0, count);
        m_rest.remove_prefix(taken.size());
        return taken;
    }

    /// All the bytes of one character.
    std::string_view takeCharacter()
    {
        std::size_t count = 1;
        while (count < m_rest.size() && (static_cast<unsigned char>(m_rest[count]) & 0xC0U) == 0x80U) {
            ++count;
        }
        return take(count);
    }

    [[nodiscard]] std::string literal(std::string_view text) const
    {
        return m_asHtml ? escapedForXml(text) : withoutControls(text);
    }
    [[nodiscard]] std::string italic(std::string_view text) const
    {
        return m_asHtml ? "<i>" + literal(text) + "</i>" : literal(text);
    }

    /// In parentheses, unless it is a single number or letter.
    std::string operand(int depth)
    {
        m_rest = trimmed(m_rest);
        const std::string_view before = m_rest;
        const std::string text = item(depth);
        const std::string_view source = before.substr(0, before.size() - m_rest.size());
        return source.find_first_of("+- ") == std::string_view::npos ? text : "(" + text + ")";
    }

    std::string script(bool isRaised, int depth)
    {
        const bool wasInScript = std::exchange(m_isInScript, true);
        m_followsValue = false;
        const std::string text = m_asHtml ? item(depth) : operand(depth);
        m_isInScript = wasInScript;
        m_followsValue = true;
        if (m_asHtml) {
            return isRaised ? "<sup>" + text + "</sup>" : "<sub>" + text + "</sub>";
        }
        return (isRaised ? "^" : "_") + text;
    }

    /// A sign with no value before it, as in −1, is not spaced.
    std::string relation(std::string_view sign)
    {
        const bool isSpaced = std::exchange(m_followsValue, false) && !m_isInScript;
        return isSpaced ? (m_asHtml ? "\u00A0" : " ") + literal(sign) + " " : literal(sign);
    }

    std::string command(int depth)
    {
        const auto letters =
            static_cast<std::size_t>(std::ranges::find_if_not(m_rest, isLatin) - m_rest.begin());
        const std::string_view name = letters > 0 ? take(letters) : takeCharacter();
        if (relations.contains(name)) {
            return relation(relations.at(name));
        }
        const bool followedValue = std::exchange(m_followsValue, true);
        if (name == "frac") {
            const std::string numerator = operand(depth);
            const std::string quotient = numerator + "/" + operand(depth);
            // Without parentheses, a factor that follows would seem to belong to the denominator.
            const std::string_view next = trimmed(m_rest);
            const bool isFactor =
                !next.empty() &&
                (isLatin(next[0]) || next[0] == '(' ||
                 (next[0] == '\\' && !relations.contains(next.substr(1, next.find(' ') - 1))));
            return isFactor ? "(" + quotient + ")" : quotient;
        }
        if (name == "sqrt") {
            return "√" + operand(depth);
        }
        if ((name == "text" || name == "mathrm") && m_rest.starts_with('{')) {
            take(1);
            const std::string words = literal(take(m_rest.find('}')));
            take(1);
            return words;
        }
        if (functionNames.contains(name)) {
            return (followedValue ? "\u202F" : "") + std::string(name) +
                   (m_rest.starts_with('(') || m_rest.starts_with('^') ? "" : "\u00A0");
        }
        if (greekLetters.contains(name)) {
            return italic(greekLetters.at(name));
        }
        return uprightSigns.contains(name) ? literal(uprightSigns.at(name))
                                           : literal("\\" + std::string(name));
    }

    std::string item(int depth)
    {
        constexpr int deepest = 20;
        const std::string_view next = takeCharacter();
        if (next.empty() || next == " " || depth > deepest) {
            return next == " " ? "" : literal(next);
        }
        if (next == "{") {
            return group(depth + 1);
        }
        if (next == "^" || next == "_") {
            return script(next == "^", depth + 1);
        }
        if (next == "\\") {
            return command(depth + 1);
        }
        if (relations.contains(next)) {
            return relation(relations.at(next));
        }
        m_followsValue = next != "(" && next != "," && next != "[";
        return isLatin(next.front()) ? italic(next)
                                     : literal(next) + (next == "," && !m_isInScript ? " " : "");
    }

    std::string_view m_rest;
    bool m_asHtml;
    bool m_followsValue = false;
    bool m_isInScript = false;
};

} // namespace

std::string fromTex(std::string_view tex, bool asHtml)
{
    return TexReader(tex, asHtml).group(0);
}

} // namespace solverscope
