#include "solvers/io/markup.h"

#include "solvers/io/latex_text.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace solverscope {
namespace {

std::string oneLine(const std::string& text)
{
    return joined(charactersOf(text), "");
}

std::string wrappedText(const std::string& text)
{
    constexpr std::size_t width = 110;
    std::string lines = oneLine(text);
    for (std::size_t start = 0; lines.size() - start > width;) {
        const std::size_t blank = lines.rfind(' ', start + width);
        if (blank == std::string::npos || blank < start) {
            break;
        }
        lines[blank] = '\n';
        start = blank + 1;
    }
    return lines.empty() ? lines : lines + "\n";
}

std::string markdownText(const std::string& text)
{
    std::string escaped;
    for (const std::string& character : charactersOf(text)) {
        escaped += (character.find_first_of("\\`*_[]<>|&#~$") == 0 ? "\\" : "") + character;
    }
    return escaped;
}

std::string escapedRow(std::vector<std::string> row, std::string (*escape)(const std::string&),
                       const char* separator)
{
    std::ranges::transform(row, row.begin(), escape);
    return joined(row, separator);
}

} // namespace

std::string toPlainText(const TextDocument& document)
{
    std::string text = wrappedText(document.title) + wrappedText(document.introduction);
    for (const TextTable& table : document.tables) {
        std::vector<std::size_t> widths(table.rows.front().size());
        for (const std::vector<std::string>& row : table.rows) {
            std::ranges::transform(row, widths, widths.begin(),
                                   [](const std::string& cell, std::size_t width) {
                                       return std::max(width, charactersOf(cell).size());
                                   });
        }
        text += text.empty() ? wrappedText(table.title) : "\n" + wrappedText(table.title);
        for (const std::vector<std::string>& row : table.rows) {
            for (std::size_t k = 0; k < row.size(); ++k) {
                const std::string padding(widths[k] - charactersOf(row[k]).size(), ' ');
                text += "  " + (k == 0 ? oneLine(row[k]) + padding : padding + oneLine(row[k]));
            }
            text += "\n";
        }
        for (const std::string& note : table.notes) {
            text += wrappedText(note);
        }
    }
    return text;
}

std::string toMarkdown(const TextDocument& document)
{
    std::string text =
        fmt::format("# {}\n\n{}\n", markdownText(document.title), markdownText(document.introduction));
    for (const TextTable& table : document.tables) {
        text += fmt::format("\n## {}\n\n", markdownText(table.title));
        for (const std::vector<std::string>& row : table.rows) {
            text += "| " + escapedRow(row, markdownText, " | ") + " |\n";
            if (&row == &table.rows.front()) {
                text += "|---|" + joined(std::vector<std::string>(row.size() - 1, "---:|"), "") + "\n";
            }
        }
        for (const std::string& note : table.notes) {
            text += "\n" + markdownText(note) + "\n";
        }
    }
    return text;
}

std::string toLatex(const TextDocument& document)
{
    std::string text =
        fmt::format("% {}\n\\noindent {}\n", oneLine(document.title), latexText(document.introduction));
    for (const TextTable& table : document.tables) {
        text += fmt::format("\n\\begin{{table}}\n\\centering\\footnotesize\n\\caption{{{}}}\n\\begin{{"
                            "tabular}}{{l{}}}\n\\hline\n",
                            latexText(table.title), std::string(table.rows.front().size() - 1, 'r'));
        for (const std::vector<std::string>& row : table.rows) {
            text += escapedRow(row, latexText, " & ") +
                    (&row == &table.rows.front() ? " \\\\\n\\hline\n" : " \\\\\n");
        }
        text += "\\hline\n\\end{tabular}\n";
        for (const std::string& note : table.notes) {
            text += "\\par\\smallskip " + latexText(note) + "\n";
        }
        text += "\\end{table}\n";
    }
    return text;
}

std::string withoutControls(std::string_view text)
{
    std::string plain(text);
    std::ranges::replace_if(
        plain, [](char c) { return static_cast<unsigned char>(c) < ' ' && c != '\n'; }, ' ');
    return plain;
}

std::string escapedForXml(std::string_view text)
{
    std::string escaped;
    for (const char c : withoutControls(text)) {
        constexpr std::array names = {"&amp;", "&lt;", "&gt;", "&quot;"};
        const std::size_t special = std::string_view("&<>\"").find(c);
        escaped += special == std::string_view::npos ? std::string(1, c) : names.at(special);
    }
    return escaped;
}

} // namespace solverscope
