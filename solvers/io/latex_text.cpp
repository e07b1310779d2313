#include "solvers/io/latex_text.h"

#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <map>
#include <utility>

namespace solverscope {
namespace {

/// Pairs of a character and what stands for it in mathematics.
constexpr std::string_view latexMathematics = R"(
    < < > > | | − - × \times · \cdot ± \pm ∓ \mp ÷ \div ≤ \le ≥ \ge ≈ \approx ≠ \ne ≡ \equiv ∼ \sim ≃ \simeq
    ≪ \ll ≫ \gg ∝ \propto ∞ \infty ‖ \| ° ^\circ ′ ^\prime ∂ \partial ∇ \nabla √ \surd ∑ \sum ∏ \prod ∫ \int
    ∈ \in ∉ \notin ⊂ \subset ⊆ \subseteq ∪ \cup ∩ \cap ∀ \forall ∃ \exists ∅ \emptyset ⊗ \otimes ⊕ \oplus
    ⊥ \perp ⊤ \top ∘ \circ • \bullet ⟨ \langle ⟩ \rangle → \rightarrow ← \leftarrow ↔ \leftrightarrow
    ⇒ \Rightarrow ↦ \mapsto ↑ \uparrow ↓ \downarrow ℓ \ell ℏ \hbar ℜ \Re ℑ \Im ℝ \mathbf{R} ℂ \mathbf{C}
    ℕ \mathbf{N} ℤ \mathbf{Z} µ \mu α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta
    θ \theta ϑ \vartheta ι \iota κ \kappa λ \lambda μ \mu ν \nu ξ \xi ο o π \pi ϖ \varpi ρ \rho ϱ \varrho
    σ \sigma ς \varsigma τ \tau υ \upsilon φ \varphi ϕ \phi χ \chi ψ \psi ω \omega Α A Β B Γ \Gamma Δ \Delta
    ∆ \Delta Ε E Ζ Z Η H Θ \Theta Ι I Κ K Λ \Lambda Μ M Ν N Ξ \Xi Ο O Π \Pi Ρ P Σ \Sigma Τ T Υ \Upsilon
    Φ \Phi Χ X Ψ \Psi Ω \Omega)";

/// Adds each of `characters` as the plain one in its place, raised or lowered.
void addIndices(std::map<std::string, std::string>& commands, char mark, const std::string& characters,
                std::string_view plain)
{
    const std::vector<std::string> indices = charactersOf(characters);
    for (std::size_t k = 0; k < indices.size(); ++k) {
        commands[indices[k]] = fmt::format("${}{{{}}}$", mark, plain.at(k));
    }
}

const std::map<std::string, std::string>& latexCommands()
{
    static const std::map<std::string, std::string> commands = [] {
        std::map<std::string, std::string> all = {{"\\", "\\textbackslash{}"},
                                                  {"~", "\\textasciitilde{}"},
                                                  {"^", "\\textasciicircum{}"},
                                                  {"[", "{[}"},
                                                  {"]", "{]}"},
                                                  {"*", "{*}"},
                                                  {"–", "--"},
                                                  {"—", "---"},
                                                  {"‘", "`"},
                                                  {"’", "'"},
                                                  {"“", "``"},
                                                  {"”", "''"},
                                                  {"…", "\\dots{}"},
                                                  {"†", "\\dag{}"},
                                                  {"‡", "\\ddag{}"},
                                                  {"§", "\\S{}"},
                                                  {"Ē", "\\={E}"},
                                                  {"½", "1/2"},
                                                  {"¼", "1/4"},
                                                  {"¾", "3/4"},
                                                  {"\u00A0", "~"},
                                                  {"\u202F", "\\,"},
                                                  {"\u2009", "\\,"}};
        for (const std::string special : {"#", "$", "%", "&", "_", "{", "}"}) {
            all[special] = "\\" + special;
        }
        // The accented letters that LaTeX's default font encoding can compose.
        for (const std::string& letter :
             charactersOf("ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ"
                          "ĀāĂăĆćČčĎďēĖėĚěĞğĪīİıĽľŁłŃńŇňŌōŐőŒœŘřŚśŞşŠšŢţŤťŪūŮůŰűŸŹźŻżŽž")) {
            all[letter] = letter;
        }
        const std::string pairs = joined(charactersOf(std::string(latexMathematics)), "");
        std::vector<std::string_view> words;
        splitWords(pairs, words);
        for (std::size_t k = 0; k + 1 < words.size(); k += 2) {
            all[std::string(words[k])] = fmt::format("${}$", words[k + 1]);
        }
        addIndices(all, '^', "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴴᵀ",
                   "0123456789+-=()abcdefghijklmnoprstuvwxyzHT");
        addIndices(all, '_', "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789+-=()aehijklmnoprstuvx");
        return all;
    }();
    return commands;
}

/// The bits of a UTF-8 sequence.
unsigned codePointOf(const std::string& character)
{
    unsigned code = static_cast<unsigned char>(character.front()) &
                    (character.size() == 1 ? 0xFFU : 0x7FU >> std::min<std::size_t>(character.size(), 7));
    for (const char byte : character.substr(1)) {
        code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    return code;
}

} // namespace

std::string latexText(const std::string& text)
{
    std::string escaped;
    std::string lastOpening;
    for (const std::string& character : charactersOf(text)) {
        const auto command = latexCommands().find(character);
        const bool isCommand = command != latexCommands().end();
        const std::string opening = isCommand ? command->second.substr(0, 3) : "";
        if (std::exchange(lastOpening, opening) == opening && (opening == "$^{" || opening == "$_{")) {
            // The characters of one exponent or index share their braces.
            escaped.replace(escaped.size() - 2, 2, command->second.substr(3));
        } else if (isCommand) {
            escaped += command->second;
        } else if (character.size() == 1 && codePointOf(character) < 0x7F) {
            escaped += character;
        } else {
            escaped += fmt::format("\\texttt{{U+{:04X}}}", codePointOf(character));
        }
    }
    return escaped;
}

} // namespace solverscope
