#include "workbench/lesson/lesson_text.h"

#include "solvers/io/markup.h"
#include "solvers/platform/text.h"
#include "workbench/lesson/tex.h"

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

std::string rendered(std::string_view rest, bool asHtml)
{
    const auto either = [asHtml](const char* html, const char* plain) {
        return std::string(asHtml ? html : plain);
    };
    std::string result;
    while (!rest.empty()) {
        if (const auto claim = takeEnclosed(rest, "[[", "]]")) {
            result += rendered(claimOf(*claim).text, asHtml);
        } else if (const auto display = takeEnclosed(rest, "$$", "$$")) {
            result += either("</p><p align='center'>", "\n    ") + fromTex(*display, asHtml) +
                      either("</p><p>", "\n");
            rest = trimmed(rest);
        } else if (const auto formula = takeEnclosed(rest, "$", "$")) {
            result += fromTex(*formula, asHtml);
        } else if (const auto bold = takeEnclosed(rest, "**", "**")) {
            result += either("<b>", "") + rendered(*bold, asHtml) + either("</b>", "");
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

std::string lessonHtml(std::string_view text)
{
    std::string html = "<p>" + rendered(trimmed(text), true) + "</p>";
    constexpr std::string_view empty = "<p></p>";
    for (std::size_t at = html.find(empty); at != std::string::npos; at = html.find(empty, at)) {
        html.erase(at, empty.size());
    }
    return html;
}

std::string lessonPlainText(std::string_view text)
{
    return rendered(trimmed(text), false);
}

} // namespace solverscope
