#include "solvers/io/petsc_text.h"

#include "solvers/io/entries.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// "Mat" for "%Mat Object: 1 MPI process"; empty for a line that begins no object.
std::string_view petscClassIn(std::string_view line)
{
    takeWord(line, "%");
    const std::string_view name = trimmed(line.substr(0, line.find(" Object:")));
    return holds(line, " Object:") && !holds(name, " ") ? name : "";
}

/// One object, line by line.
class PrintedObject {
public:
    PrintedObject(std::string_view header, const Source& source)
        : m_source(source), m_entries(source), m_isMatrix(!petscClassIn(header).starts_with("Vec"))
    {
        std::vector<std::string_view> words;
        splitWords(header.substr(std::min(header.find(':'), header.size())), words);
        if (words.size() > 1 && !parseInteger(words[1]) && !words[1].starts_with('(') &&
            !holds(words[1], "_0x")) {
            m_name = words[1];
        }
    }

    [[nodiscard]] bool isEmpty() const { return m_rows == 0 && m_entries.count() == 0; }
    [[nodiscard]] bool isMatrix() const { return m_isMatrix; }
    [[nodiscard]] const std::string& name() const { return m_name; }

    /// False for a line that comes after the object.
    bool read(std::string_view line, const LineReader& lines)
    {
        if (line.empty() || line.starts_with("Process [")) {
            return true;
        }
        if (line.starts_with(']') && m_isInBrackets) {
            m_isInBrackets = false;
            return false;
        }
        if (std::string_view rest = line; takeWord(rest, "row ")) {
            readRow(rest, lines);
        } else if (m_isTriplets) {
            readTriplet(line, lines);
        } else if (!readValues(line, lines)) {
            if (m_isInBrackets) {
                throw lines.error(inQuotes(line) + " is not a row of numbers");
            }
            readDescription(line);
            return isEmpty();
        }
        return true;
    }

    [[nodiscard]] Variable take() const
    {
        if (m_isInBrackets) {
            throw m_source.error("the text ends before its closing bracket; it seems to be truncated");
        }
        const Index rows = m_declaredRows.value_or(std::max(m_rows, m_entries.rows()));
        const Index columns =
            m_declaredColumns.value_or(m_width > 0 ? m_width : std::max(rows, m_entries.columns()));
        const bool isTriangle = m_isSymmetricType && !m_isTriplets && m_width == 0;
        Variable variable =
            m_entries.take(rows, columns, isTriangle ? Symmetry::Symmetric : Symmetry::General);
        variable.notes.clear(); // The blocks on the diagonal of SBAIJ have both triangles by design.
        variable.isDense = m_width > 0;
        if (!m_declaredColumns && m_width == 0 && !isTriangle && m_entries.columns() < columns) {
            variable.notes.push_back(fmt::format("This text does not give the number of columns. None beyond "
                                                 "{} has an entry, and the matrix is taken to be square.",
                                                 m_entries.columns()));
        }
        m_digits.addNoteTo(variable.notes);
        return variable;
    }

private:
    void readDescription(std::string_view line)
    {
        takeWord(line, "%");
        m_isSymmetricType = m_isSymmetricType || (takeWord(line, "type:") && holds(line, "sbaij"));
        if (takeWord(line, "Size =")) {
            m_declaredRows = takeInteger(line);
            m_declaredColumns = takeInteger(line);
        }
        m_isInBrackets = line.ends_with("= [");
        m_isTriplets = m_isInBrackets && line.starts_with("zzz");
    }

    /// "3: (0, 3.)  (2, -1. + 2. i)"
    void readRow(std::string_view rest, const LineReader& lines)
    {
        if (takeInteger(rest) != m_rows || !takeWord(rest, ":")) {
            throw lines.error(fmt::format("expected row {} of PETSc's matrix here", m_rows));
        }
        while (!trimmed(rest).empty()) {
            const std::optional<Index> column = takeWord(rest, "(") ? takeInteger(rest) : std::nullopt;
            if (column && takeWord(rest, ",")) {
                m_entries.add(m_rows, *column, m_digits.take(rest, lines));
                if (takeWord(rest, ")")) {
                    continue;
                }
            }
            throw lines.error("expected PETSc's (column, value) at " + inQuotes(trimmed(rest)));
        }
        ++m_rows;
    }

    /// Row, column, and the real and perhaps the imaginary part, for MATLAB's spconvert.
    void readTriplet(std::string_view rest, const LineReader& lines)
    {
        const Index row = takeInteger(rest).value_or(0);
        const Index column = takeInteger(rest).value_or(0);
        Scalar entry = m_digits.take(rest, lines);
        if (!rest.empty()) {
            entry.imaginary = m_digits.take(rest, lines).real;
        }
        if (std::min(row, column) < 1 || !rest.empty()) {
            throw lines.error("expected a row, a column and a value");
        }
        // PETSc ends with a zero in the last place, to give the size.
        if (!entry.isZero() || row != m_declaredRows || column != m_declaredColumns) {
            m_entries.add(row - 1, column - 1, entry);
        }
    }

    /// An entry of a vector, or a row of a dense matrix.
    bool readValues(std::string_view line, const LineReader& lines)
    {
        if (std::string_view rest = line; takeInteger(rest) == m_rows && takeWord(rest, ":")) {
            line = rest;
        }
        std::string_view rest = line;
        Index count = 0;
        while (takeScalar(rest)) {
            ++count;
        }
        if (count == 0 || !rest.empty() || (m_width == 0 && !isEmpty())) {
            return false;
        }
        m_width = m_rows == 0 ? count : m_width;
        if (count != m_width || (!m_isMatrix && count > 1)) {
            throw lines.error(
                fmt::format("expected {} here", formatCount(m_isMatrix ? m_width : 1, "number")));
        }
        for (Index column = 0; column < count; ++column) {
            if (const Scalar entry = m_digits.take(line, lines); !entry.isZero()) {
                m_entries.add(m_rows, column, entry);
            }
        }
        ++m_rows;
        return true;
    }

    Source m_source;
    Entries m_entries;
    bool m_isMatrix;
    std::string m_name;
    PrintedDigits m_digits;
    Index m_rows = 0;
    Index m_width = 0;
    std::optional<Index> m_declaredRows;
    std::optional<Index> m_declaredColumns;
    bool m_isSymmetricType = false;
    bool m_isInBrackets = false;
    bool m_isTriplets = false;
};

bool beginsMatrixWithoutHeader(std::string_view line)
{
    return line.starts_with("row 0:") || line.starts_with("zzz = [");
}

class PetscTextParser {
public:
    PetscTextParser(std::string_view text, const Source& source)
        : m_lines(text, source.name()), m_source(source)
    {
    }

    Variables parse()
    {
        while (const std::optional<std::string_view> line = m_lines.next()) {
            try {
                read(trimmed(*line));
            } catch (const InputError& error) {
                m_fault = error.what();
                finishObject();
            }
            m_source.requireRoomFor(m_variables.size());
        }
        finishObject();
        if (m_variables.empty()) {
            throw m_source.error("this is PETSc's description of an object, without its values; write it "
                                 "with -mat_view binary:FILE");
        }
        return std::move(m_variables);
    }

private:
    void read(std::string_view line)
    {
        if (const std::string_view kind = petscClassIn(line); !kind.empty()) {
            finishObject();
            if (kind == "Mat" || kind == "Matrix" || kind == "Vec" || kind == "Vector") {
                m_object.emplace(line, m_source);
            }
            return;
        }
        if (!m_object && beginsMatrixWithoutHeader(line)) {
            m_object.emplace("", m_source);
        }
        if (m_object && !m_object->read(line, m_lines)) {
            finishObject();
            m_interruption =
                m_lines.error(inQuotes(line) + " stands between the rows of PETSc's matrix").what();
        } else if (!m_object && line.starts_with("row ") && !m_interruption.empty() && !m_variables.empty()) {
            m_variables.back().matrix = nullptr;
            m_variables.back().fault = m_interruption;
        }
    }

    void finishObject()
    {
        if (m_object && (!m_object->isEmpty() || !m_fault.empty())) {
            Variable variable = attempted({}, m_object->name(), [&] {
                return m_fault.empty() ? m_object->take() : Variable{.fault = m_fault};
            });
            const bool isTaken = std::ranges::count(m_variables, variable.leaf, &Variable::leaf) > 0;
            if (variable.leaf.empty() || isTaken) {
                variable = m_numbering.named(std::move(variable), m_object->isMatrix());
            }
            m_variables.push_back(std::move(variable));
        }
        m_object.reset();
        m_fault.clear();
        m_interruption.clear();
    }

    LineReader m_lines;
    Source m_source;
    std::optional<PrintedObject> m_object;
    std::string m_fault;
    /// What to say if the rows of the last object go on after the line that seemed to end it.
    std::string m_interruption;
    Numbering m_numbering;
    Variables m_variables;
};

} // namespace

bool isPetscText(std::string_view text)
{
    LineReader lines(text.substr(0, 65536), {});
    while (const std::optional<std::string_view> line = lines.next()) {
        if ((!petscClassIn(*line).empty() && holds(*line, "MPI process")) ||
            beginsMatrixWithoutHeader(trimmed(*line))) {
            return true;
        }
    }
    return false;
}

Variables parsePetscText(std::string_view text, const Source& source)
{
    return PetscTextParser(text, source).parse();
}

} // namespace solverscope
