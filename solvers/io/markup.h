#pragma once

#include <string>
#include <string_view>
#include <vector>

// Tables of text for a terminal or for a paper. Whatever the cells hold stays text in each format.
namespace solverscope {

struct TextTable {
    std::string title;
    /// The first is the header. The first column is set flush left and the others flush right.
    std::vector<std::vector<std::string>> rows;
    std::vector<std::string> notes = {};
};

struct TextDocument {
    std::string title;
    std::string introduction;
    std::vector<TextTable> tables;
};

[[nodiscard]] std::string toPlainText(const TextDocument& document);
[[nodiscard]] std::string toMarkdown(const TextDocument& document);
/// `table` environments that need no package, with Greek letters and indices as mathematics.
[[nodiscard]] std::string toLatex(const TextDocument& document);

/// For the content or an attribute of XML or HTML. Control characters go, as in `withoutControls`.
[[nodiscard]] std::string escapedForXml(std::string_view text);
/// With a blank for each control character but the line end, so that a terminal shows it as text.
[[nodiscard]] std::string withoutControls(std::string_view text);

} // namespace solverscope
