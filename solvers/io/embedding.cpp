#include "solvers/io/embedding.h"

#include "solvers/io/json.h"
#include "solvers/io/markup.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <pugixml.hpp>
#include <zlib.h>

namespace solverscope {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view pngSignature = "\x89PNG\r\n\x1A\n";
constexpr std::string_view pngKeyword = "Solverscope\0"sv;
/// A chunk has its length and its type before its data, and a checksum after.
constexpr std::size_t pngWord = 4;

std::string pngNumber(std::size_t value)
{
    return {static_cast<char>(value >> 24U), static_cast<char>(value >> 16U), static_cast<char>(value >> 8U),
            static_cast<char>(value)};
}

std::size_t pngNumberAt(std::string_view bytes)
{
    std::size_t value = 0;
    for (const char byte : bytes.substr(0, pngWord)) {
        value = value << 8U | static_cast<unsigned char>(byte);
    }
    return value;
}

const Bytef* zlibBytes(std::string_view bytes)
{
    return reinterpret_cast<const Bytef*>(bytes.data());
}

std::size_t checksumOf(std::string_view typeAndData)
{
    return crc32_z(0, zlibBytes(typeAndData), typeAndData.size());
}

std::string inflated(std::string_view packed, const std::string& name)
{
    std::string text(largestJsonFile, '\0');
    uLongf size = text.size();
    if (uncompress(reinterpret_cast<Bytef*>(text.data()), &size, zlibBytes(packed), packed.size()) != Z_OK) {
        throw InputError(name, "the experiment in this picture cannot be unpacked");
    }
    text.resize(size);
    return text;
}

std::optional<std::string> textInPng(std::string_view rest, const std::string& name)
{
    rest.remove_prefix(pngSignature.size());
    while (!rest.empty() && rest.substr(std::min(pngWord, rest.size()), pngWord) != "IEND") {
        const std::size_t length = pngNumberAt(rest);
        if (rest.size() < length + 3 * pngWord) {
            throw InputError(name, "this PNG file is cut short");
        }
        const std::string_view chunk = rest.substr(pngWord, pngWord + length);
        const std::string_view data = chunk.substr(pngWord);
        // Programs that shrink pictures turn a tEXt chunk into a compressed one.
        if ((chunk.starts_with("tEXt") || chunk.starts_with("zTXt")) && data.starts_with(pngKeyword) &&
            data != pngKeyword) {
            if (pngNumberAt(rest.substr(2 * pngWord + length)) != checksumOf(chunk)) {
                throw InputError(name, "the experiment in this picture is damaged");
            }
            const std::string_view text = data.substr(pngKeyword.size());
            return chunk.starts_with('t') ? std::string(text) : inflated(text.substr(1), name);
        }
        rest.remove_prefix(length + 3 * pngWord);
    }
    return std::nullopt;
}

std::optional<std::string> textInSvg(std::string_view svg, const std::string& name)
{
    pugi::xml_document document;
    if (const pugi::xml_parse_result result = document.load_buffer(svg.data(), svg.size()); !result) {
        throw InputError(name, std::string("this SVG file is not valid XML: ") + result.description());
    }
    // By its attribute, since an editor may give the element another prefix.
    for (const pugi::xpath_node& found : document.select_nodes("/*/*/*[@id='solverscope-experiment']")) {
        return found.node().text().get();
    }
    return std::nullopt;
}

} // namespace

bool isPicture(std::string_view start)
{
    if (start.starts_with(pngSignature) || start.starts_with("%PDF-")) {
        return true;
    }
    const std::string text = decodeText(std::string(start));
    return trimmed(text).starts_with('<') && text.find("<svg") != std::string::npos;
}

std::string withEmbeddedText(std::string picture, std::string_view text)
{
    if (!picture.starts_with(pngSignature)) {
        return picture.insert(
            picture.rfind("</svg>"),
            R"(<metadata><experiment xmlns="urn:solverscope" id="solverscope-experiment">)" +
                escapedForXml(text) + "</experiment></metadata>\n");
    }
    const std::string chunk = "tEXt" + std::string(pngKeyword) + std::string(text);
    const std::size_t afterHeader = pngSignature.size() + 3 * pngWord +
                                    pngNumberAt(std::string_view(picture).substr(pngSignature.size()));
    return picture.insert(afterHeader,
                          pngNumber(chunk.size() - pngWord) + chunk + pngNumber(checksumOf(chunk)));
}

std::optional<std::string> embeddedText(std::string_view picture, const std::string& name)
{
    if (picture.starts_with("%PDF-")) {
        return std::nullopt;
    }
    return picture.starts_with(pngSignature) ? textInPng(picture, name) : textInSvg(picture, name);
}

} // namespace solverscope
