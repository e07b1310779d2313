#pragma once

#include "solvers/io/source.h"
#include "solvers/linalg/algebra.h"

#include <array>
#include <optional>

namespace solverscope {

/// The numbers of a text or CSV file, before it is known what they mean.
struct TableText {
    std::vector<double> real;
    /// Empty unless a field is complex.
    std::vector<double> imaginary;
    /// The fields of the first line of numbers.
    Index width = 0;
    Index lines = 0;
    /// Which columns a heading names as the row, the column and the value.
    std::optional<std::array<Index, 3>> places;
    /// The fields of the last heading, in lower case.
    std::vector<std::string> names;
    /// From comments such as "% size 14 14" and "% Non Zeros 46".
    std::optional<std::array<Index, 2>> size;
    std::optional<Index> entries;
    /// The message for the first line that has another width; empty if none has.
    std::string raggedness;
    /// Whether only the last line is shorter.
    bool isWrapped = false;
    /// The message for the first line whose row or column is no index; empty if all are.
    std::string badIndex;
    /// Each line as one number with a decimal comma, if all can be read so.
    std::optional<std::vector<double>> withDecimalCommas = std::vector<double>();
    /// Whether all can be read as one number with a comma that groups thousands: "1,000".
    bool mayGroupThousands = false;
    /// Whether each line's last two fields could be the halves of one number with a decimal comma.
    bool mayEndInDecimalComma = true;
    std::vector<std::string> notes;
};

/// Throws an `InputError` that gives the line and the reason.
[[nodiscard]] TableText parseTableText(std::string_view text, const Source& source);

} // namespace solverscope
