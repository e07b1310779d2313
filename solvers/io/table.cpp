#include "solvers/io/table.h"

#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

std::string csvText(std::string text)
{
    if (text.find_first_of("=+-@\t\r") == 0 && !parseNumber(text)) {
        text.insert(text.begin(), '\'');
    }
    if (text.find_first_of(",\"\r\n") == std::string::npos) {
        return text;
    }
    std::string quoted = "\"";
    for (const char letter : text) {
        quoted.append(letter == '"' ? 2 : 1, letter);
    }
    return quoted + '"';
}

std::string csvCell(const Column& column, std::size_t row)
{
    if (row < column.texts.size()) {
        return csvText(column.texts[row]);
    }
    return row < column.numbers.size() && !std::isnan(column.numbers[row]) ? formatExact(column.numbers[row])
                                                                           : "";
}

} // namespace

std::string toCsv(const Table& table)
{
    std::string text;
    const auto appendLine = [&](const auto& cellOf) {
        for (const Column& column : table) {
            text += cellOf(column);
            text += &column == &table.back() ? '\n' : ',';
        }
    };
    appendLine([](const Column& column) { return csvText(column.name); });
    std::size_t rows = 0;
    for (const Column& column : table) {
        rows = std::max({rows, column.numbers.size(), column.texts.size()});
    }
    for (std::size_t row = 0; row < rows; ++row) {
        checkpoint();
        appendLine([row](const Column& column) { return csvCell(column, row); });
    }
    return text;
}

} // namespace solverscope
