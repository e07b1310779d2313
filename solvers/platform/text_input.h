#pragma once

#include "solvers/platform/errors.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace solverscope {

/// Removes a byte-order mark and converts UTF-16 and UTF-32 to UTF-8. Other bytes pass unchanged.
[[nodiscard]] std::string decodeText(std::string bytes);
/// Turns no-break spaces, which text copied from a web page has, into blanks.
[[nodiscard]] std::string withPlainBlanks(std::string text);

/// Goes through a text line by line, whatever its line ends, and knows where it is.
class LineReader {
public:
    /// `text` must outlive the reader; `name` is for messages.
    LineReader(std::string_view text, std::string name) : m_rest(text), m_name(std::move(name)) {}

    /// The next line without its end; empty at the end of the text.
    [[nodiscard]] std::optional<std::string_view> next();
    [[nodiscard]] std::string_view rest() const { return m_rest; }
    /// Of the line last read, counted from 1.
    [[nodiscard]] long number() const { return m_line; }
    /// An error that names the file and the line last read.
    [[nodiscard]] InputError error(const std::string& message) const;

private:
    std::string_view m_rest;
    std::string m_name;
    long m_line = 0;
};

/// Replaces `words` by the pieces of `line` between blanks.
void splitWords(std::string_view line, std::vector<std::string_view>& words);

} // namespace solverscope
