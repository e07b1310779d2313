#pragma once

#include "solvers/linalg/algebra.h"

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace solverscope {

// The messages between a guest and the program, as docs/protocol.md has them. All that reads them throws an
// `InputError` that says what is wrong.

inline constexpr std::uint32_t protocolVersion = 1;

struct Message {
    std::string_view tag;
    std::uint32_t index = 0;
    std::string_view payload = {};
};

using Properties = std::map<std::string, std::string>;

/// Whether a stream begins with these bytes.
[[nodiscard]] bool isTrace(std::string_view start);
/// Takes the greeting off the front of a stream. False if it is not complete yet.
[[nodiscard]] bool takeGreeting(std::string_view& bytes);
/// Takes one message off the front, and points into those bytes. Empty if it is not complete yet.
[[nodiscard]] std::optional<Message> takeMessage(std::string_view& bytes);

[[nodiscard]] std::string encoded(const Message& message);
[[nodiscard]] std::string_view bytesOf(const Vector& vector);
[[nodiscard]] std::string bytesOf(const SparseMatrix& matrix);

/// `what` names it in a message: "its right-hand side".
[[nodiscard]] Vector vectorFrom(std::string_view payload, Index size, const std::string& what);
/// It may have no more columns than `mostColumns`, or than rows.
[[nodiscard]] SparsePtr matrixFrom(std::string_view payload, Index mostColumns, const std::string& what);
/// Lines of KEY=VALUE. The values of a key that repeats are joined by line breaks.
[[nodiscard]] Properties propertiesFrom(std::string_view payload);

/// "NaN in row 3", or empty if all entries are finite.
[[nodiscard]] std::string describeNonFinite(const Vector& vector);

} // namespace solverscope
