#include "workbench/lesson/lesson_text.h"

#include "solvers/io/markup.h"
#include "solvers/platform/text.h"
#include "workbench/lesson/tex.h"

#include <algorithm>
#include <cctype>

namespace solverscope {
namespace {

/// If `rest` begins with `open` and has `close` later, takes all of that from it and returns what lies
/// between.
std::optional<std::string_view> takeEnclosed(std::string_view& rest, std::string_view open,
                                             std::string_view close)
{
    const std::size_t end = rest.starts_with(open) ? rest.find(close, open.size()) : std::string_view::npos;
    if (end == std::string_view::npos) {
        return std::nullopt;
    }
    const std::string_view inside = rest.substr(open.size(), end - open.size());
    rest.remove_prefix(end + close.size());
    return inside;
}

Claim claimOf(std::string_view inside)
{
    const auto takePart = [&] {
        const std::string_view part = inside.substr(0, inside.find('@'));
        inside.remove_prefix(std::min(part.size() + 1, inside.size()));
        return std::string(trimmed(part));
    };
    return {takePart(), takePart(), std::string(trimmed(inside))};
}

enum class Medium : char { Terminal, Window, Web };

/// Puts a word joiner wherever a line might break. Qt has no element for that.
std::string glued(const std::string& html)
{
    std::string result;
    char closing = 0;
    bool followsCharacter = false;
    bool followsWord = false;
    for (const std::string& character : charactersOf(html)) {
        if (closing == 0 && character != "<") {
            const bool isWord = std::isalnum(static_cast<unsigned char>(character[0])) != 0;
            result += followsCharacter && (!followsWord || !isWord) ? "\u2060" : "";
            followsCharacter = true;
            followsWord = isWord;
        }
        if (closing == 0 && (character == "<" || character == "&")) {
            closing = character == "<" ? '>' : ';';
        } else if (character[0] == closing) {
            closing = 0;
        }
        result += character == " " ? "\u00A0" : character;
    }
    return result;
}

std::string displayedFormula(const TexNode& formula, Medium medium)
{
    if (medium == Medium::Web) {
        return "</p><div class='formula'><math display='block'>" + asMathMl(formula) + "</math></div><p>";
    }
    return medium == Medium::Window ? "</p><p align='center'>" + glued(onOneLine(formula, true)) + "</p><p>"
                                    : "\n    " + onOneLine(formula, false) + "\n";
}

/// On the web it takes the punctuation that follows, which would otherwise begin a line.
std::string formulaInLine(const TexNode& formula, Medium medium, std::string_view& rest)
{
    if (medium != Medium::Web) {
        return medium == Medium::Window ? glued(onOneLine(formula, true)) : onOneLine(formula, false);
    }
    std::string tail;
    if (rest.starts_with(" = ")) {
        rest.remove_prefix(3);
        tail = "\u00A0=\u00A0";
        if (const auto claim = takeEnclosed(rest, "[[", "]]")) {
            tail += escapedForXml(claimOf(*claim).text);
        }
    }
    const std::string_view punctuation = rest.substr(0, rest.find_first_not_of(".,;:?!)"));
    rest.remove_prefix(punctuation.size());
    return "<span class='whole'><math>" + asMathMl(formula) + "</math>" + tail + std::string(punctuation) +
           "</span>";
}

std::string rendered(std::string_view rest, Medium medium)
{
    const bool asHtml = medium != Medium::Terminal;
    const auto either = [asHtml](const char* html, const char* plain) {
        return std::string(asHtml ? html : plain);
    };
    std::string result;
    while (!rest.empty()) {
        if (const auto claim = takeEnclosed(rest, "[[", "]]")) {
            result += rendered(claimOf(*claim).text, medium);
        } else if (const auto display = takeEnclosed(rest, "$$", "$$")) {
            result += displayedFormula(parseTex(*display), medium);
            rest = trimmed(rest);
        } else if (const auto formula = takeEnclosed(rest, "$", "$")) {
            result += formulaInLine(parseTex(*formula), medium, rest);
        } else if (const auto bold = takeEnclosed(rest, "**", "**")) {
            result += either("<b>", "") + rendered(*bold, medium) + either("</b>", "");
        } else if (asHtml && rest.starts_with(" = ")) {
            result += "\u00A0=\u00A0"; // So that a symbol and its value stay on one line.
            rest.remove_prefix(3);
        } else if (rest.starts_with("\n\n")) {
            result += either("</p><p>", "\n\n");
            rest = trimmed(rest);
        } else {
            rest.remove_prefix(rest.starts_with("\\$") ? 1 : 0);
            result += asHtml ? escapedForXml(rest.substr(0, 1)) : withoutControls(rest.substr(0, 1));
            rest.remove_prefix(1);
        }
    }
    return result;
}

std::string paragraphsOf(std::string_view text, Medium medium)
{
    std::string html = "<p>" + rendered(trimmed(text), medium) + "</p>";
    constexpr std::string_view empty = "<p></p>";
    for (std::size_t at = html.find(empty); at != std::string::npos; at = html.find(empty, at)) {
        html.erase(at, empty.size());
    }
    return html;
}

} // namespace

std::vector<Claim> claimsIn(std::string_view text)
{
    std::vector<Claim> claims;
    while (!text.empty()) {
        if (const auto inside = takeEnclosed(text, "[[", "]]")) {
            claims.push_back(claimOf(*inside));
        } else {
            text.remove_prefix(1);
        }
    }
    return claims;
}

std::vector<std::string> unknownCommandsIn(std::string_view text)
{
    std::vector<std::string> unknown;
    while (!text.empty()) {
        if (const auto formula =
                text.starts_with("$$") ? takeEnclosed(text, "$$", "$$") : takeEnclosed(text, "$", "$")) {
            std::ranges::move(unknownCommandsIn(parseTex(*formula)), std::back_inserter(unknown));
        } else {
            text.remove_prefix(text.starts_with("\\$") ? 2 : 1);
        }
    }
    return unknown;
}

std::string lessonHtml(std::string_view text)
{
    return paragraphsOf(text, Medium::Window);
}

std::string lessonWebHtml(std::string_view text)
{
    return paragraphsOf(text, Medium::Web);
}

std::string lessonPlainText(std::string_view text)
{
    return rendered(trimmed(text), Medium::Terminal);
}

} // namespace solverscope
