#include "solvers/io/octave.h"

#include "solvers/io/entries.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace solverscope {
namespace {

/// The value in a line "# key: value".
std::optional<std::string_view> octaveHeader(std::string_view line, std::string_view key)
{
    const bool matches =
        (takeWord(line, "#") || takeWord(line, "%")) && takeWord(line, key) && takeWord(line, ":");
    return matches ? std::optional(trimmed(line)) : std::nullopt;
}

class OctaveParser {
public:
    OctaveParser(std::string_view text, const Source& source) : m_lines(text, source.name()), m_source(source)
    {
        advance();
    }

    Variables parse()
    {
        while (const std::optional<std::string> name = nextName()) {
            const std::size_t before = m_variables.size();
            m_isOverfull = false;
            readValue({}, *name, 0);
            if (m_isOverfull) {
                m_variables.resize(before);
                m_variables.push_back(overfullContainer(*name, m_source));
            }
            m_source.requireRoomFor(m_variables.size());
        }
        return std::move(m_variables);
    }

private:
    using Header = std::map<std::string, Index>;

    void advance() { m_line = m_lines.next(); }
    [[nodiscard]] bool isInData() const { return m_line && !octaveHeader(*m_line, "name"); }

    /// Passes over whatever is left of the value before it.
    std::optional<std::string> nextName()
    {
        while (isInData()) {
            advance();
        }
        if (!m_line) {
            return std::nullopt;
        }
        std::string name(octaveHeader(*m_line, "name").value_or(""));
        advance();
        return name;
    }

    /// The lines "# rows: 4" and the like, and the extents that follow "# ndims".
    Header readHeader()
    {
        Header header;
        for (;
             isInData() && (trimmed(*m_line).empty() || m_line->starts_with('#') || m_line->starts_with('%'));
             advance()) {
            for (const char* key : {"rows", "columns", "nnz", "size", "length", "elements", "ndims"}) {
                if (const auto value = octaveHeader(*m_line, key)) {
                    header[key] = std::clamp<Index>(parseInteger(*value).value_or(0), 0, Index{1} << 31);
                }
            }
            if (const auto orientation = octaveHeader(*m_line, "orient")) {
                header["byRows"] = *orientation == "r" ? 1 : 0;
            }
            if (octaveHeader(*m_line, "ndims")) {
                advance();
                std::string_view extents = m_line.value_or("");
                header["rows"] = std::clamp<Index>(takeInteger(extents).value_or(0), 0, Index{1} << 31);
                header["columns"] = 1;
                header["longest"] = header["rows"];
                while (const std::optional<Index> extent = takeInteger(extents)) {
                    header["longest"] = std::max(header["longest"], *extent);
                    header["columns"] = std::min(
                        header["columns"] * std::clamp<Index>(*extent, 0, Index{1} << 31), Index{1} << 31);
                }
            }
        }
        return header;
    }

    /// A string may hold anything, even a line that begins a variable, so its length is counted off.
    void skipString()
    {
        while (isInData()) {
            Index left = parseInteger(octaveHeader(*m_line, "length").value_or("")).value_or(0);
            for (advance(); m_line && left > 0; advance()) {
                left -= std::ssize(*m_line) + 1;
            }
        }
    }

    void readValue(const std::string& scope, const std::string& leaf, int depth)
    {
        while (m_line && trimmed(*m_line).empty()) {
            advance();
        }
        std::string_view type = octaveHeader(m_line.value_or(""), "type").value_or("");
        takeWord(type, "global ");
        if (constexpr int deepest = 32; depth > deepest) {
            throw m_lines.error("cells or structs are nested more than 32 deep");
        }
        if (type.ends_with("string")) {
            skipString();
            return;
        }
        Header header = readHeader();
        if (type == "cell") {
            readElements(header["rows"] * header["columns"], depth,
                         [&](Index k) { return std::pair(scope + leaf, fmt::format("{{{}}}", k + 1)); });
        } else if (type == "scalar struct" || type == "struct" || type == "class") {
            readFields(scope + leaf, type != "scalar struct", header["length"], depth);
        } else if (type == "function handle") {
            skipCaptured(depth);
        } else if (type.ends_with("matrix") || type.ends_with("range") || type.ends_with("scalar")) {
            m_isOverfull = m_isOverfull || (depth > 0 && m_variables.size() >= mostPartsOfContainers);
            if (!m_isOverfull) {
                addNumbers(type, header, scope, leaf, depth);
            }
        }
    }

    void addNumbers(std::string_view type, Header& header, const std::string& scope, const std::string& leaf,
                    int depth)
    {
        const Index values = type.ends_with("matrix") ? std::max(header["rows"] * header["columns"],
                                                                 header["size"] * header["size"])
                                                      : 1;
        if (values == 0) {
            return;
        }
        Variable variable = attempted(scope, leaf, [&] {
            const Source source = m_source.variable(scope + leaf);
            if (header["ndims"] > 2) {
                if (values > header["longest"]) {
                    throw source.error(faultOfHigherArray);
                }
                header["rows"] = values;
                header["columns"] = 1;
            }
            return readNumbers(type, header, source);
        });
        variable.declaredValues =
            type.ends_with("range") ? std::nullopt : std::optional(static_cast<double>(values));
        variable.isExtra =
            holds(type, "bool") || holds(type, "int") || holds(type, "permutation") || depth > 1;
        variable.isNumbered = leaf.starts_with('{');
        m_variables.push_back(std::move(variable));
    }

    template <class Naming>
    void readElements(Index count, int depth, const Naming& naming)
    {
        for (Index k = 0; k < count && nextName(); ++k) {
            const auto [scope, leaf] = naming(k);
            readValue(scope, leaf, depth + 2);
        }
    }

    /// An array of structs keeps each field as a cell.
    void readFields(const std::string& name, bool isArray, Index count, int depth)
    {
        for (Index k = 0; k < count; ++k) {
            const std::optional<std::string> field = nextName();
            if (!field) {
                return;
            }
            if (!isArray) {
                readValue(name + ".", *field, depth + 1);
                continue;
            }
            Header header = readHeader();
            const Index size = header["rows"] * header["columns"];
            readElements(size, depth, [&](Index at) {
                return std::pair(size == 1 ? name + "." : fmt::format("{}({}).", name, at + 1), *field);
            });
        }
    }

    /// An anonymous function is followed by the variables that it uses.
    void skipCaptured(int depth)
    {
        Index count = 0;
        for (; isInData(); advance()) {
            count = parseInteger(octaveHeader(*m_line, "length").value_or("")).value_or(count);
        }
        const std::size_t before = m_variables.size();
        readElements(count, depth, [](Index) { return std::pair("", ""); });
        m_variables.resize(before);
    }

    Scalar nextValue()
    {
        while (trimmed(m_rest).empty()) {
            if (m_hasBegun) {
                advance();
            }
            if (!isInData()) {
                throw m_lines.error("the variable ends before its last value; it seems to be truncated");
            }
            m_hasBegun = true;
            m_rest = *m_line;
        }
        return m_digits.take(m_rest, m_lines);
    }

    Variable readNumbers(std::string_view type, Header& header, const Source& source)
    {
        m_rest = {};
        m_hasBegun = false;
        Variable variable = type.ends_with("range") ? readRange(source) : readMatrix(type, header, source);
        for (advance(); isInData() && trimmed(*m_line).empty();) {
            advance();
        }
        if (!trimmed(m_rest).empty() ||
            (isInData() && !m_line->starts_with('#') && !m_line->starts_with('%'))) {
            throw m_lines.error("there are more values than the variable declares");
        }
        return variable;
    }

    Variable readMatrix(std::string_view type, Header& header, const Source& source)
    {
        const Index rows = type.ends_with("scalar") ? 1 : header["rows"] + header["size"];
        const Index columns = type.ends_with("scalar") ? 1 : header["columns"] + header["size"];
        Entries entries(source);
        if (type.starts_with("sparse")) {
            for (Index k = 0; k < header["nnz"]; ++k) {
                const Index row = asIndex(nextValue().real);
                const Index column = asIndex(nextValue().real);
                entries.add(row - 1, column - 1, nextValue());
            }
        } else if (holds(type, "diagonal")) {
            for (Index k = 0; k < std::min(rows, columns); ++k) {
                entries.add(k, k, nextValue());
            }
        } else if (holds(type, "permutation")) {
            for (Index k = 0; k < rows; ++k) {
                const Index other = asIndex(nextValue().real) - 1;
                entries.add(header["byRows"] != 0 ? k : other, header["byRows"] != 0 ? other : k, {1});
            }
        } else {
            // With "ndims", the values stand one to a line, column by column.
            return denseVariable(rows, columns, header["ndims"] == 0, source,
                                 [&](Index) { return nextValue(); });
        }
        return entries.take(rows, columns);
    }

    /// Its base, limit and increment; or, with an increment of 0, its base and its length.
    Variable readRange(const Source& source)
    {
        const double base = nextValue().real;
        const double limit = nextValue().real;
        const double step = nextValue().real;
        const Index length = asIndex(step == 0 ? limit : std::floor((limit - base) / step * (1 + 1e-15)) + 1);
        // Three numbers must not become more than the empty rows may.
        if (length < 1 || 4 * length > source.allowance().emptyRows) {
            throw source.error("this range is empty, or too long to be written out; save it as a column");
        }
        source.allowance().emptyRows -= 4 * length;
        return denseVariable(1, length, true, source,
                             [&](Index k) { return Scalar{base + step * static_cast<double>(k)}; });
    }

    LineReader m_lines;
    Source m_source;
    std::optional<std::string_view> m_line;
    /// What is left of `m_line` while values are read.
    std::string_view m_rest;
    bool m_hasBegun = false;
    /// Whether the cell or struct being read has too many parts.
    bool m_isOverfull = false;
    PrintedDigits m_digits;
    Variables m_variables;
};

} // namespace

bool isOctaveText(std::string_view text)
{
    LineReader lines(text.substr(0, 4096), {});
    bool followsName = false;
    while (const std::optional<std::string_view> line = lines.next()) {
        if (followsName && octaveHeader(*line, "type")) {
            return true;
        }
        followsName = trimmed(*line).empty() ? followsName : octaveHeader(*line, "name").has_value();
    }
    return false;
}

Variables parseOctaveText(std::string_view text, const Source& source)
{
    return OctaveParser(text, source).parse();
}

} // namespace solverscope
