#include "workbench/lesson/tex.h"

#include "solvers/platform/text.h"

#include <algorithm>
#include <map>
#include <set>

namespace solverscope {
namespace {

using Spellings = std::map<std::string_view, std::string_view>;

const Spellings greekLetters = {{"alpha", "α"},    {"beta", "β"},       {"gamma", "γ"},   {"delta", "δ"},
                                {"epsilon", "ε"},  {"varepsilon", "ε"}, {"zeta", "ζ"},    {"eta", "η"},
                                {"theta", "θ"},    {"kappa", "κ"},      {"lambda", "λ"},  {"mu", "μ"},
                                {"nu", "ν"},       {"xi", "ξ"},         {"pi", "π"},      {"rho", "ρ"},
                                {"sigma", "σ"},    {"tau", "τ"},        {"phi", "φ"},     {"varphi", "φ"},
                                {"chi", "χ"},      {"psi", "ψ"},        {"omega", "ω"},   {"iota", "ι"},
                                {"vartheta", "ϑ"}, {"varrho", "ϱ"},     {"upsilon", "υ"}, {"ell", "ℓ"}};

const Spellings uprightSigns = {{"Gamma", "Γ"},
                                {"Delta", "Δ"},
                                {"Theta", "Θ"},
                                {"Lambda", "Λ"},
                                {"Sigma", "Σ"},
                                {"Phi", "Φ"},
                                {"Omega", "Ω"},
                                {"nabla", "∇"},
                                {"partial", "∂"},
                                {"infty", "∞"},
                                {"sum", "Σ"},
                                {"int", "∫"},
                                {"cdot", "·"},
                                {"dots", "…"},
                                {"ldots", "…"},
                                {"|", "‖"},
                                {"{", "{"},
                                {"}", "}"},
                                {",", "\u202F"},
                                {" ", " "},
                                {"quad", "\u00A0\u00A0\u00A0"},
                                {"left", ""},
                                {"right", ""},
                                {"top", "T"},
                                {"Pi", "Π"},
                                {"Psi", "Ψ"},
                                {"Xi", "Ξ"},
                                {"prod", "Π"},
                                {"cdots", "⋯"},
                                {"langle", "⟨"},
                                {"rangle", "⟩"},
                                {"lVert", "‖"},
                                {"rVert", "‖"},
                                {"Vert", "‖"},
                                {"lvert", "|"},
                                {"rvert", "|"},
                                {"vert", "|"},
                                {"lfloor", "⌊"},
                                {"rfloor", "⌋"},
                                {"lceil", "⌈"},
                                {"rceil", "⌉"},
                                {"forall", "∀"},
                                {"exists", "∃"},
                                {"emptyset", "∅"},
                                {"ast", "*"},
                                {"star", "*"},
                                {"prime", "′"},
                                {"dagger", "†"},
                                {"circ", "∘"},
                                {"%", "%"},
                                {"_", "_"},
                                {"colon", ":"},
                                {";", " "},
                                {":", " "},
                                {"!", ""},
                                {"qquad", "\u00A0\u00A0\u00A0\u00A0\u00A0\u00A0"},
                                {"big", ""},
                                {"Big", ""},
                                {"bigl", ""},
                                {"bigr", ""},
                                {"Bigl", ""},
                                {"Bigr", ""},
                                {"displaystyle", ""},
                                {"limits", ""}};

/// These stand between blanks.
const Spellings relations = {
    {"le", "≤"},       {"leq", "≤"},        {"ge", "≥"},         {"geq", "≥"},
    {"ne", "≠"},       {"approx", "≈"},     {"to", "→"},         {"leftarrow", "←"},
    {"in", "∈"},       {"times", "×"},      {"pm", "±"},         {"ll", "≪"},
    {"gg", "≫"},       {"sim", "∼"},        {"=", "="},          {"+", "+"},
    {"-", "−"},        {"–", "−"},          {"−", "−"},          {"<", "<"},
    {">", ">"},        {"neq", "≠"},        {"equiv", "≡"},      {"simeq", "≃"},
    {"propto", "∝"},   {"lesssim", "≲"},    {"gtrsim", "≳"},     {"perp", "⊥"},
    {"otimes", "⊗"},   {"oplus", "⊕"},      {"mp", "∓"},         {"notin", "∉"},
    {"subset", "⊂"},   {"subseteq", "⊆"},   {"cup", "∪"},        {"cap", "∩"},
    {"setminus", "∖"}, {"mid", "|"},        {"rightarrow", "→"}, {"gets", "←"},
    {"mapsto", "↦"},   {"Rightarrow", "⇒"}, {"implies", "⇒"},    {"Leftrightarrow", "⇔"},
    {"iff", "⇔"}};

/// The combining characters that they put on a letter. Those without one only choose a type that is not kept.
const Spellings decorations = {{"hat", "\u0302"},       {"widehat", "\u0302"}, {"tilde", "\u0303"},
                               {"widetilde", "\u0303"}, {"bar", "\u0304"},     {"overline", "\u0304"},
                               {"dot", "\u0307"},       {"mathcal", ""},       {"mathbb", ""},
                               {"mathbf", ""},          {"mathit", ""},        {"boldsymbol", ""}};

const Spellings numberSets = {{"R", "ℝ"}, {"C", "ℂ"}, {"N", "ℕ"}, {"Z", "ℤ"}, {"Q", "ℚ"}};

const std::set<std::string_view> functionNames = {
    "sin",  "cos",    "tan",    "exp",    "log", "ln",  "min", "max", "det", "diag", "cot", "sinh", "cosh",
    "tanh", "arccos", "arcsin", "arctan", "lim", "sup", "inf", "arg", "dim", "ker",  "Re",  "Im"};

bool isLatin(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

class TexReader {
public:
    using Kind = TexNode::Kind;

    explicit TexReader(std::string_view tex) : m_rest(tex) {}

    /// Up to the closing brace, or at depth 0 to the end.
    TexNode group(int depth)
    {
        TexNode node;
        for (m_rest = trimmed(m_rest); !m_rest.empty() && (depth == 0 || m_rest.front() != '}');
             m_rest = trimmed(m_rest)) {
            if (TexNode next = item(depth); !next.isSymbol("")) {
                node.parts.push_back(std::move(next));
            }
        }
        take(1);
        return node;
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

    TexNode withOperands(Kind kind, int count, int depth)
    {
        TexNode node{kind};
        std::generate_n(std::back_inserter(node.parts), count, [&] { return item(depth); });
        return node;
    }

    TexNode decorated(std::string_view name, int depth)
    {
        TexNode operand = item(depth);
        TexNode& letter = operand.kind == Kind::Group && !operand.parts.empty() ? operand.parts[0] : operand;
        if (name == "mathbb" && numberSets.contains(letter.text)) {
            letter = {Kind::Symbol, std::string(numberSets.at(letter.text))};
        }
        letter.text += decorations.at(name);
        return operand;
    }

    TexNode command(int depth)
    {
        const auto letters =
            static_cast<std::size_t>(std::ranges::find_if_not(m_rest, isLatin) - m_rest.begin());
        const std::string_view name = letters > 0 ? take(letters) : takeCharacter();
        if (name == "frac" || name == "tfrac" || name == "dfrac") {
            return withOperands(Kind::Fraction, 2, depth);
        }
        if (name == "sqrt" && !m_rest.starts_with('[')) {
            return withOperands(Kind::Root, 1, depth);
        }
        if (decorations.contains(name)) {
            return decorated(name, depth);
        }
        if ((name == "text" || name == "mathrm" || name == "operatorname") && m_rest.starts_with('{')) {
            take(1);
            const std::string_view words = take(m_rest.find('}'));
            take(1);
            return {Kind::Words, std::string(words)};
        }
        for (const auto& [spellings, kind] : {std::pair(&relations, Kind::Relation),
                                              {&greekLetters, Kind::Letter},
                                              {&uprightSigns, Kind::Symbol}}) {
            if (spellings->contains(name)) {
                return {kind, std::string(spellings->at(name))};
            }
        }
        return functionNames.contains(name) ? TexNode{Kind::Function, std::string(name)}
                                            : TexNode{Kind::Unknown, "\\" + std::string(name)};
    }

    TexNode item(int depth)
    {
        constexpr int deepest = 20;
        m_rest = trimmed(m_rest);
        const std::string_view next = takeCharacter();
        if (next.empty() || depth > deepest) {
            return {Kind::Words, std::string(next)};
        }
        if (next == "{") {
            return group(depth + 1);
        }
        if (next == "^" || next == "_") {
            return withOperands(next == "^" ? Kind::Raised : Kind::Lowered, 1, depth + 1);
        }
        if (next == "\\") {
            return command(depth + 1);
        }
        if (relations.contains(next)) {
            return {Kind::Relation, std::string(relations.at(next))};
        }
        return {isLatin(next.front()) ? Kind::Letter : Kind::Symbol, std::string(next)};
    }

    std::string_view m_rest;
};

} // namespace

std::vector<std::string> unknownCommandsIn(const TexNode& formula)
{
    std::vector<std::string> unknown;
    if (formula.kind == TexNode::Kind::Unknown) {
        unknown.push_back(formula.text);
    }
    for (const TexNode& part : formula.parts) {
        std::ranges::move(unknownCommandsIn(part), std::back_inserter(unknown));
    }
    return unknown;
}

TexNode parseTex(std::string_view tex)
{
    return TexReader(tex).group(0);
}

} // namespace solverscope
