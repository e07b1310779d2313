#pragma once

#include <optional>
#include <string>
#include <string_view>

// A text carried inside a picture, where viewers ignore it: in a PNG chunk, or in the metadata of an SVG
// file.
namespace solverscope {

/// Whether these first bytes are those of a PNG, an SVG or a PDF file.
[[nodiscard]] bool isPicture(std::string_view start);

/// `picture` is a PNG or an SVG file, and `text` is ASCII.
[[nodiscard]] std::string withEmbeddedText(std::string picture, std::string_view text);

/// Empty if there is none. Throws an `InputError` for `name` if the picture is damaged.
[[nodiscard]] std::optional<std::string> embeddedText(std::string_view picture, const std::string& name);

} // namespace solverscope
