#pragma once

#include <string>
#include <vector>

namespace solverscope {

/// Either numbers or texts. A NaN is an empty cell.
struct Column {
    std::string name;
    std::vector<double> numbers = {};
    std::vector<std::string> texts = {};
};

using Table = std::vector<Column>;

/// RFC 4180 with a header line. A text that a spreadsheet would take for a formula gets a leading apostrophe.
[[nodiscard]] std::string toCsv(const Table& table);

} // namespace solverscope
