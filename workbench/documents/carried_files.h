#pragma once

#include "solvers/io/json.h"
#include "workbench/documents/document.h"

// The files of an experiment inside a figure, so that it opens on any machine.
namespace solverscope {

/// For each setting that names a file, a list of that file and of those that are read with it, each with its
/// `name` and its bytes in `base64`. Throws an `InputError` if they are too large. The setting of a pin has
/// its number before it: "2:problem.path".
[[nodiscard]] Json carriedFilesOf(const Document& document);

/// A short text for each file that the document names, which changes with its content.
[[nodiscard]] Json digestsOf(const Document& document);
/// The names of the files that no longer match the "digests" of `root`.
[[nodiscard]] std::vector<std::string> changedFilesOf(const Document& document, const Json& root);

/// Unpacks the "files" of `root` into the user's cache, and points the settings at them.
[[nodiscard]] Document withCarriedFiles(Document document, const Json& root);

} // namespace solverscope
