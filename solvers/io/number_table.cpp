#include "solvers/io/number_table.h"

#include "solvers/io/entries.h"
#include "solvers/io/scalar_text.h"
#include "solvers/io/table_columns.h"
#include "solvers/io/table_text.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <ranges>

namespace solverscope {
namespace {

/// "im", "imag", "Im(a)", "val_im"
bool namesImaginaryPart(const std::string& heading)
{
    return heading.starts_with("im") || heading.ends_with("im") || holds(heading, "imag");
}

/// The ways to read one table.
class TableReadings {
public:
    TableReadings(TableText table, Source source) : m_table(std::move(table)), m_source(std::move(source)) {}

    /// What it is when nothing is known about its size.
    [[nodiscard]] Variable plain() const
    {
        if (!m_table.raggedness.empty()) {
            throw InputError(m_table.raggedness);
        }
        if (m_table.width == 1) {
            const std::optional<Variable> matrix = asCompressedRows();
            return matrix ? *matrix : asDense();
        }
        if (beginsWithColumnNumbers()) {
            Variable dense = denseVariable(m_table.width, m_table.width, true, m_source,
                                           [&](Index k) { return at(m_table.width + k); });
            dense.notes.emplace_back("The first line only numbers the columns, as pandas writes it.");
            return dense;
        }
        if (m_table.width != 3 && (m_table.width != 4 || !m_table.imaginary.empty())) {
            return asDense();
        }
        if (!m_table.badIndex.empty() || (m_table.lines == m_table.width && !isSmallSetOfTriplets())) {
            Variable dense = asDense();
            dense.objection = m_table.badIndex;
            if (m_table.lines == 3 && m_table.width == 3) {
                dense.notes.emplace_back(
                    "The three lines are read as the rows of a dense matrix, not as row, column and value.");
            }
            return dense;
        }
        Variable sparse = asTriplets();
        if (m_table.lines == 3 && m_table.width == 3 && !m_table.places && !m_table.size) {
            sparse.notes.emplace_back(
                "The three lines are read as row, column and value, not as the rows of a dense matrix.");
        }
        return sparse;
    }

    /// What it is if it must be so many values, or rows of them.
    [[nodiscard]] std::optional<Variable> withRows(Index rows) const
    {
        const Index count = std::ssize(m_table.real);
        if (m_table.lines == rows && rows >= leastCountedLines && m_table.width == 2 &&
            m_table.raggedness.empty() && numbersItsLines()) {
            return afterLineNumbers();
        }
        if (m_table.lines == rows && m_table.mayGroupThousands) {
            throw m_source.error("its commas may be decimal commas, group thousands or separate two columns; "
                                 "write decimal points");
        }
        if (const std::optional<Variable> named =
                m_table.lines == rows && m_table.raggedness.empty() ? byNamesOfColumns() : std::nullopt) {
            return named;
        }
        if (m_table.lines == rows && m_table.withDecimalCommas) {
            return listOf(
                rows, [&](Index k) { return Scalar{(*m_table.withDecimalCommas)[k]}; },
                m_table.width == 2 && m_table.raggedness.empty() && numbersItsLines()
                    ? "Each line is read as one number with a decimal comma. If they are a line number and a "
                      "value instead, choose column 2."
                    : "Each line is read as one number with a decimal comma.");
        }
        if (count == rows && m_table.width > 1 && m_table.lines > 1 &&
            (m_table.raggedness.empty() || m_table.isWrapped) && !isVectorOfTriplets()) {
            return listOf(
                rows, [&](Index k) { return at(k); },
                "Its lines are read one after the other, as a single vector.");
        }
        if (!m_table.raggedness.empty()) {
            return std::nullopt;
        }
        if (count == rows + 1 && m_table.width == 1 && asIndex(m_table.real[0]) == rows) {
            return listOf(
                rows, [&](Index k) { return at(k + 1); },
                "The first number is read as the length of the vector.");
        }
        if (m_table.lines == rows && m_table.width == 2 && numbersItsLines()) {
            return afterLineNumbers();
        }
        if (count == rows && rows > 2 && m_table.width == 1 && asIndex(m_table.real[0]) == rows) {
            return listOf(
                rows, [&](Index k) { return at(k); },
                "The first number is read as a value. If it is the length of the vector, the last value is "
                "missing.");
        }
        return m_table.lines == rows && (m_table.width == 3 || m_table.width == 4) && !isVectorOfTriplets()
                   ? std::optional(asDense())
                   : std::nullopt;
    }

private:
    [[nodiscard]] Scalar at(Index k) const
    {
        return {m_table.real[k],
                m_table.imaginary.empty() ? std::nullopt : std::optional(m_table.imaginary[k])};
    }

    /// Role 0 is the row, 1 the column and 2 the value.
    [[nodiscard]] Index placeOf(Index line, int role) const
    {
        return line * m_table.width + (m_table.places ? m_table.places->at(role) : role);
    }
    [[nodiscard]] Index indexIn(Index line, int role) const
    {
        return asIndex(m_table.real[placeOf(line, role)]);
    }

    [[nodiscard]] auto lines(Index first = 0) const { return std::views::iota(first, m_table.lines); }

    /// The lines by their first field, if that counts them from 0 or 1 in some order; otherwise empty.
    [[nodiscard]] std::vector<Index> linesByNumber() const
    {
        std::vector<Index> order(m_table.lines);
        std::iota(order.begin(), order.end(), Index{0});
        std::ranges::sort(order, {}, [&](Index line) { return indexIn(line, 0); });
        const Index first = std::clamp<Index>(indexIn(order.front(), 0), 0, 1);
        return std::ranges::all_of(lines(), [&](Index k) { return indexIn(order[k], 0) == first + k; })
                   ? order
                   : std::vector<Index>();
    }

    /// A few whole numbers in another order may well be values.
    [[nodiscard]] bool numbersItsLines() const
    {
        const std::vector<Index> order = linesByNumber();
        return !order.empty() && (m_table.lines >= leastCountedLines || std::ranges::is_sorted(order));
    }

    /// Whether it is 0, 1, 2, … above a square table that cannot be entries.
    [[nodiscard]] bool beginsWithColumnNumbers() const
    {
        return m_table.width > 4 && m_table.lines == m_table.width + 1 &&
               std::ranges::all_of(std::views::iota(Index{0}, m_table.width),
                                   [&](Index k) { return asIndex(m_table.real[k]) == k; });
    }

    [[nodiscard]] bool isVectorOfTriplets() const
    {
        return m_table.raggedness.empty() && (m_table.width == 3 || m_table.width == 4) &&
               m_table.badIndex.empty() && std::ranges::all_of(lines(), [&](Index line) {
                   return indexIn(line, 1) <= 1 && indexIn(line, 1) == indexIn(0, 1);
               });
    }

    /// Three or four lines are entries only if they give each row of a square matrix one, and no place two.
    [[nodiscard]] bool isSmallSetOfTriplets() const
    {
        if (m_table.places || m_table.size || m_table.width == 4) {
            return m_table.places || m_table.size;
        }
        if (std::ranges::any_of(
                lines(), [&](Index line) { return std::max(indexIn(line, 0), indexIn(line, 1)) > 3; })) {
            return false;
        }
        const Variable sparse = asTriplets();
        return sparse.notes.empty() &&
               (sparse.columns() == 1 ||
                (sparse.isSquare() && (*sparse.matrix).cwiseAbs().toDense().rowwise().sum().minCoeff() > 0));
    }

    [[nodiscard]] Variable listOf(Index rows, const std::function<Scalar(Index)>& valueAt,
                                  const char* note) const
    {
        Variable list = denseVariable(rows, 1, true, m_source, valueAt);
        list.notes.emplace_back(note);
        return list;
    }

    [[nodiscard]] Variable afterLineNumbers() const
    {
        const std::vector<Index> order = linesByNumber();
        return listOf(
            m_table.lines, [&](Index k) { return at(2 * order[k] + 1); },
            std::ranges::is_sorted(order) ? "The first column only numbers the lines, so the second is read."
                                          : "The first column gives the row of each value in the second.");
    }

    /// The column that the heading gives this name, or one that begins with its longer form.
    [[nodiscard]] std::optional<Index> columnCalled(std::string_view name, std::string_view longer) const
    {
        const auto found = std::ranges::find_if(
            m_table.names, [&](const std::string& own) { return own == name || own.starts_with(longer); });
        return found != m_table.names.end() && std::ssize(m_table.names) == m_table.width
                   ? std::optional(found - m_table.names.begin())
                   : std::nullopt;
    }

    /// A vector, from a table whose heading says where it stands.
    [[nodiscard]] std::optional<Variable> byNamesOfColumns() const
    {
        const std::optional<Index> real = columnCalled("re", "real");
        const std::optional<Index> imaginary = columnCalled("im", "imag");
        const auto number = [&](Index line, Index column) {
            return m_table.real[line * m_table.width + column];
        };
        if (real && imaginary && !m_table.places) {
            return listOf(
                m_table.lines, [&](Index k) { return Scalar{number(k, *real), number(k, *imaginary)}; },
                "Its columns are read as the real and the imaginary part.");
        }
        return std::nullopt;
    }

    [[nodiscard]] Variable asDense() const
    {
        Variable dense =
            denseVariable(m_table.lines, m_table.width, true, m_source, [&](Index k) { return at(k); });
        dense.columnNames =
            std::ssize(m_table.names) == m_table.width ? m_table.names : std::vector<std::string>();
        return dense;
    }

    /// MFEM's PrintCSR lists the size, the row pointers, the columns and the values, from 1. PrintCSR2 lists
    /// both sizes, and counts from 0.
    [[nodiscard]] std::optional<Variable> asCompressedRows() const
    {
        const Index rows = indexIn(0, 0);
        for (const Index base : {1, 0}) {
            const Index pointers = 2 - base;
            const Index columns = pointers + rows + 1;
            if (rows < 2 || columns >= m_table.lines || indexIn(pointers, 0) != base) {
                continue;
            }
            const Index count = indexIn(columns - 1, 0) - base;
            if (count < rows || columns + 2 * count != m_table.lines) {
                continue;
            }
            Variable matrix = attempted({}, "A", [&] {
                Entries entries(m_source);
                entries.addCompressed(
                    rows, count, [&](Index i) { return indexIn(pointers + i, 0) - base; },
                    [&](Index i, Index k) {
                        entries.add(i, indexIn(columns + k, 0) - base, at(columns + count + k));
                    });
                return entries.take(rows, base == 1 ? rows : indexIn(1, 0));
            });
            matrix.notes.emplace_back("The column of numbers is read as compressed rows: the size, the "
                                      "pointers, the columns and the values.");
            return matrix.matrix ? std::optional(matrix) : std::nullopt;
        }
        return std::nullopt;
    }

    /// A first line "n n entries", which must not be mistaken for the entry (n, n).
    [[nodiscard]] bool beginsWithSize() const
    {
        const Index size = indexIn(0, 0);
        const auto anyLine = [&](const auto& test) {
            return std::ranges::any_of(lines(1),
                                       [&](Index line) { return test(indexIn(line, 0), indexIn(line, 1)); });
        };
        if (m_table.places.value_or(std::array<Index, 3>{0, 1, 2})[2] != 2 || m_table.width != 3 ||
            m_table.lines == 1 || (indexIn(0, 1) != size && indexIn(0, 1) != 1) ||
            anyLine([&](Index i, Index j) { return i > size || j > indexIn(0, 1); })) {
            return false;
        }
        const bool isTwice = anyLine([&](Index i, Index j) { return i == size && j == indexIn(0, 1); });
        const bool isFromZero = anyLine([](Index i, Index j) { return std::min(i, j) == 0; });
        if (indexIn(0, 2) != m_table.lines - 1) {
            if (indexIn(0, 2) >= size && size > 2 &&
                (isTwice || (isFromZero ? !anyLine([&](Index i, Index j) { return std::max(i, j) == size; })
                                        : indexIn(1, 0) == 1 && indexIn(0, 2) > m_table.lines - 1))) {
                throw m_source.error(fmt::format("the first line seems to declare {} entries, and {} follow; "
                                                 "mend it, or remove it if it is the size",
                                                 indexIn(0, 2), m_table.lines - 1));
            }
            return false;
        }
        if (!isFromZero && !isTwice) {
            throw m_source.error("the first line may be the size or the last diagonal entry; move it, or add "
                                 "a Matrix Market banner");
        }
        return true;
    }

    [[nodiscard]] Variable asTriplets() const
    {
        if (m_table.width == 4 && m_table.mayEndInDecimalComma && !m_table.places) {
            throw m_source.error("four columns may be complex entries, or decimal commas between commas; "
                                 "write decimal points");
        }
        const bool hasSize = beginsWithSize();
        Entries entries(m_source);
        Index least = 1;
        // A heading may say that the fourth column is something else, such as the number of an element.
        const bool isComplex =
            m_table.width == 4 && (!m_table.places || std::ranges::any_of(m_table.names, namesImaginaryPart));
        const Index swapped =
            m_table.width == 4 && m_table.places &&
                    (isComplex ? namesImaginaryPart(m_table.names[2]) : columnCalled("v", "val") == 3)
                ? 1
                : 0;
        for (const Index line : lines(hasSize ? 1 : 0)) {
            const Index place = placeOf(line, 2);
            entries.add(indexIn(line, 0), indexIn(line, 1),
                        isComplex ? Scalar{m_table.real[place + swapped], m_table.real[place + 1 - swapped]}
                                  : at(place + swapped));
            least = std::min({least, indexIn(line, 0), indexIn(line, 1)});
        }
        if (least == 1) {
            entries.countFromOne();
        }
        if (entries.count() < m_table.entries.value_or(0)) {
            throw m_source.error(
                fmt::format("a comment declares {} entries, and only {} follow; it seems to be truncated",
                            *m_table.entries, entries.count()));
        }
        const auto [rows, columns] =
            hasSize ? std::array{indexIn(0, 0), indexIn(0, 1)}
                    : m_table.size.value_or(std::array{entries.rows(), entries.columns()});
        Variable sparse = entries.take(rows, columns);
        if (isComplex) {
            sparse.notes.emplace_back(
                "The last two of the four columns are read as the parts of a complex number.");
        } else if (m_table.width == 4) {
            sparse.notes.push_back(fmt::format("The values are those headed {}, and {} is not used. Head it "
                                               "imag if it is their imaginary part.",
                                               inQuotes(m_table.names[2 + swapped]),
                                               inQuotes(m_table.names[3 - swapped])));
        }
        return sparse;
    }

    TableText m_table;
    Source m_source;
};

} // namespace

Variable parseNumberTable(std::string_view text, const Source& source)
{
    TableText table = parseTableText(text, source);
    const auto finished = [notes = table.notes](Variable variable) {
        variable.notes.insert(variable.notes.begin(), notes.begin(), notes.end());
        variable.isTextTable = true;
        return variable;
    };
    const auto readings = std::make_shared<const TableReadings>(std::move(table), source);
    Variable variable = finished(attempted({}, "A", [&] { return readings->plain(); }));
    variable.withRows = [readings, finished](Index rows) {
        const std::optional<Variable> reading = readings->withRows(rows);
        return reading ? std::optional(finished(*reading)) : std::nullopt;
    };
    return variable;
}

} // namespace solverscope
