#include "solvers/io/number_table.h"

#include "solvers/io/entries.h"
#include "solvers/io/matrix_market.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Whether a comma in it could as well group thousands: "1,000".
bool looksGrouped(std::string_view field)
{
    const std::size_t comma = field.find(',');
    const std::size_t first = field.find_first_not_of("+-");
    return field.size() == comma + 4 && comma > first && comma - first <= 3 && field[first] != '0';
}

class NumberTableParser {
public:
    NumberTableParser(std::string_view text, const std::string& name) : m_lines(text, name), m_name(name) {}

    SparsePtr parse()
    {
        while (const std::optional<std::string_view> line = m_lines.next()) {
            checkpoint();
            if (split(trimmed(*line))) {
                m_numbers.empty() && !isData() ? readHeading() : readRow();
            }
        }
        if (m_numbers.empty()) {
            throw InputError(m_name, "it holds no table of numbers, and is in no other known format");
        }
        if (m_groupingDoubt && !m_hasSureDecimalComma) {
            throw InputError(*m_groupingDoubt);
        }
        return m_width == 3 ? asTriplets() : asDense();
    }

private:
    /// False for a line with nothing on it.
    bool split(std::string_view line)
    {
        if (line.starts_with('#') || line.starts_with('%')) {
            return false;
        }
        // A comma separates unless something else plainly does, and then it is a decimal comma.
        splitWords(line, m_fields);
        const bool hasBareBlank = m_fields.size() > 1 && !m_fields[0].ends_with(',') &&
                                  !m_fields[1].starts_with(',') && parseNumber(m_fields[0]);
        const char separator = line.find(';') != std::string_view::npos ? ';' : ',';
        if (separator == ';' || (!hasBareBlank && line.find(',') != std::string_view::npos)) {
            m_fields.clear();
            bool isQuoted = false;
            for (std::size_t first = 0, at = 0; at <= line.size(); ++at) {
                if (at == line.size() || (line[at] == separator && !isQuoted)) {
                    m_fields.push_back(trimmed(line.substr(first, at - first)));
                    first = at + 1;
                } else if (line[at] == '"') {
                    isQuoted = !isQuoted;
                }
            }
        }
        for (std::string_view& field : m_fields) {
            if (field.size() > 1 && field.starts_with('"') && field.ends_with('"')) {
                field = trimmed(field.substr(1, field.size() - 2));
            }
        }
        while (!m_fields.empty() && m_fields.back().empty()) {
            m_fields.pop_back();
        }
        return !m_fields.empty();
    }

    static std::optional<double> numberIn(std::string_view field)
    {
        std::string text(field);
        std::ranges::replace(text, ',', '.');
        return parseNumber(text);
    }

    /// A title may begin with a number, and a first row may have a mistake in it.
    [[nodiscard]] bool isData() const
    {
        const auto numbers =
            std::ranges::count_if(m_fields, [](auto field) { return numberIn(field).has_value(); });
        return numberIn(m_fields.front()) && 2 * numbers > std::ssize(m_fields) &&
               (m_fields.size() == 1 || numberIn(m_fields[1]));
    }

    void readHeading()
    {
        const auto placeOf = [&](std::string_view word, std::string_view letter) {
            return std::ranges::find_if(m_fields,
                                        [&](std::string_view field) {
                                            return lowerCase(field).starts_with(word) ||
                                                   lowerCase(field) == letter;
                                        }) -
                   m_fields.begin();
        };
        // The first column of a table that pandas or R wrote numbers its lines.
        m_skipsFirst = m_fields.size() > 1 && m_fields.front().empty();
        m_fields.erase(m_fields.begin(), m_fields.begin() + (m_skipsFirst ? 1 : 0));
        const Index row = placeOf("row", "i");
        const Index column = placeOf("col", "j");
        if (m_fields.size() == 3 && row < 3 && column < 3) {
            m_places = {row, column, 3 - row - column};
        }
    }

    void readRow()
    {
        const std::span fields = std::span(m_fields).subspan(m_skipsFirst ? 1 : 0);
        m_width = m_numbers.empty() ? std::ssize(fields) : m_width;
        if (std::ssize(fields) != m_width) {
            throw m_lines.error(
                fmt::format("this line has {} fields and the first has {}; if numbers have decimal "
                            "commas, separate them with semicolons",
                            fields.size(), m_width));
        }
        for (const std::string_view field : fields) {
            const std::optional<double> number = numberIn(field);
            if (!number || !std::isfinite(*number)) {
                throw m_lines.error(inQuotes(field) + (number ? " is not finite" : " is not a real number"));
            }
            noteComma(field);
            m_numbers.push_back(*number);
        }
        for (int k = 0; k < 2 && m_width == 3; ++k) {
            const double index = m_numbers[m_numbers.size() - 3 + m_places.at(k)];
            if (index < 0 || index > largestFileDimension || index != std::floor(index)) {
                throw m_lines.error(
                    fmt::format("the index {} is not a whole number from 0 to {}; three columns "
                                "are read as row, column and value",
                                inQuotes(fields[m_places.at(k)]), largestFileDimension));
            }
        }
    }

    void noteComma(std::string_view field)
    {
        if (field.find(',') == std::string_view::npos) {
            return;
        }
        m_hasSureDecimalComma = m_hasSureDecimalComma || !looksGrouped(field);
        if (!m_groupingDoubt && looksGrouped(field)) {
            m_groupingDoubt =
                m_lines.error("the comma in " + inQuotes(field) +
                              " may be a decimal comma or group thousands; write a decimal point");
        }
    }

    [[nodiscard]] Eigen::Map<const RowMajorMatrix> table() const
    {
        return {m_numbers.data(), std::ssize(m_numbers) / m_width, m_width};
    }

    [[nodiscard]] SparsePtr asDense() const
    {
        if (m_width == 4 && table().rows() != 4) {
            throw InputError(m_name,
                             "four columns may be complex entries, which are refused, or decimal commas "
                             "between commas; give row, column and a real value");
        }
        return share(table().sparseView());
    }

    /// A first line "n n entries", which must not be mistaken for the entry (n, n).
    [[nodiscard]] bool beginsWithSize() const
    {
        const auto rest = table().bottomRows(table().rows() - 1);
        const double size = table()(0, 0);
        if (rest.rows() == 0 || table()(0, 2) != static_cast<double>(rest.rows()) || table()(0, 1) != size ||
            rest.leftCols(2).maxCoeff() > size) {
            return false;
        }
        if (rest.leftCols(2).minCoeff() > 0 &&
            !(rest.col(0).array() == size && rest.col(1).array() == size).any()) {
            throw InputError(m_name,
                             "the first line may be the size or the last diagonal entry; move it, or add a "
                             "Matrix Market banner");
        }
        return true;
    }

    [[nodiscard]] SparsePtr asTriplets() const
    {
        const bool hasSize = m_places[2] == 2 && beginsWithSize();
        const auto lines = table().bottomRows(table().rows() - (hasSize ? 1 : 0));
        const auto rows = lines.col(m_places[0]);
        const auto columns = lines.col(m_places[1]);
        const Index base = std::min(rows.minCoeff(), columns.minCoeff()) == 0 ? 0 : 1;
        const auto extentOf = [&](const auto& indices) {
            return hasSize ? std::lround(table()(0, 0)) : std::lround(indices.maxCoeff()) + 1 - base;
        };
        Entries entries(extentOf(rows), extentOf(columns), lines.rows(), m_name);
        for (Index k = 0; k < lines.rows(); ++k) {
            entries.add(std::lround(rows[k]) - base, std::lround(columns[k]) - base, lines(k, m_places[2]));
        }
        return entries.take();
    }

    LineReader m_lines;
    std::string m_name;
    std::vector<std::string_view> m_fields;
    std::vector<double> m_numbers;
    Index m_width = 0;
    /// Which of the three columns hold the row, the column and the value.
    std::array<Index, 3> m_places = {0, 1, 2};
    bool m_skipsFirst = false;
    bool m_hasSureDecimalComma = false;
    std::optional<InputError> m_groupingDoubt;
};

} // namespace

SparsePtr parseNumberTable(std::string_view text, const std::string& name)
{
    return NumberTableParser(text, name).parse();
}

} // namespace solverscope
