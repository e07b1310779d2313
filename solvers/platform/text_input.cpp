#include "solvers/platform/text_input.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>

namespace solverscope {
namespace {

using namespace std::string_view_literals;

/// By the byte-order mark, or by where the zero bytes of the first two ASCII characters stand.
const char* wideEncodingOf(std::string_view bytes)
{
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
        return "UTF-32";
    }
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
        return "UTF-16";
    }
    const auto isZero = [&](std::size_t at) { return bytes[at] == '\0'; };
    if (bytes.size() < 4 || isZero(0) != isZero(2) || isZero(1) != isZero(3) || isZero(0) == isZero(1)) {
        return nullptr;
    }
    return isZero(0) ? "UTF-16BE" : "UTF-16LE";
}

/// Converts as much as is valid; what follows a damaged character is then missed by the parser.
std::string convertedToUtf8(std::string& bytes, const char* encoding)
{
    std::string text(bytes.size() * 2, '\0');
    char* input = bytes.data();
    char* output = text.data();
    std::size_t inputLeft = bytes.size();
    std::size_t outputLeft = text.size();
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throw InputError(fmt::format("this system cannot convert {}; save the file as UTF-8", encoding));
    }
    iconv(converter, &input, &inputLeft, &output, &outputLeft);
    iconv_close(converter);
    text.resize(text.size() - outputLeft);
    return inputLeft == 0 ? text : text + "\uFFFD";
}

} // namespace

std::string decodeText(std::string bytes)
{
    if (const char* encoding = wideEncodingOf(bytes)) {
        bytes = convertedToUtf8(bytes, encoding);
    }
    constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";
    std::size_t start = 0;
    while (std::string_view(bytes).substr(start).starts_with(byteOrderMark)) {
        start += byteOrderMark.size();
    }
    bytes.erase(0, start);
    if (bytes.ends_with('\x1A')) { // The end-of-file mark of DOS.
        bytes.pop_back();
    }
    return bytes;
}

std::string withPlainBlanks(std::string text)
{
    constexpr std::string_view noBreakSpace = "\u00A0";
    for (std::size_t at = text.find(noBreakSpace); at != std::string::npos;
         at = text.find(noBreakSpace, at)) {
        text.replace(at, noBreakSpace.size(), noBreakSpace.size(), ' ');
    }
    return text;
}

std::optional<std::string_view> LineReader::next()
{
    if (m_rest.empty()) {
        return std::nullopt;
    }
    const auto* const end = std::ranges::find_if(m_rest, [](char c) { return c == '\n' || c == '\r'; });
    const std::string_view line(m_rest.begin(), end);
    m_rest.remove_prefix(line.size());
    m_rest.remove_prefix(m_rest.starts_with("\r\n") ? 2 : std::min<std::size_t>(m_rest.size(), 1));
    ++m_line;
    return line;
}

InputError LineReader::error(const std::string& message) const
{
    return {fmt::format("{}, line {}", m_name, std::max(m_line, 1L)), message};
}

void splitWords(std::string_view line, std::vector<std::string_view>& words)
{
    const auto isBlank = [](char c) { return c == ' ' || c == '\t' || c == '\f'; };
    words.clear();
    const auto* begin = std::ranges::find_if_not(line, isBlank);
    while (begin != line.end()) {
        const auto* const end = std::find_if(begin, line.end(), isBlank);
        words.emplace_back(begin, end);
        begin = std::find_if_not(end, line.end(), isBlank);
    }
}

} // namespace solverscope
