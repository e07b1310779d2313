#include "solvers/io/fortran_format.h"

#include "solvers/io/scalar_text.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace solverscope {
namespace {

/// Carries a format out, and records the fields of each line.
class FormatWalker {
public:
    /// From after the opening bracket up to the closing one. False if it is malformed.
    bool walk(std::string_view& text, int depth)
    {
        while (!takeWord(text, ")")) {
            if (text.empty() || ++m_steps > 100'000 || depth > 8) {
                return false;
            }
            if (takeWord(text, ",") || takeWord(text, ":")) {
                continue;
            }
            const std::string_view item = text;
            const std::optional<Index> count = takeInteger(text);
            if (std::abs(count.value_or(0)) > 10'000) {
                return false;
            }
            if (takeWord(text, "(")) {
                lastGroup = depth == 0 ? item : lastGroup;
                if (!repeatGroup(text, count.value_or(1), depth)) {
                    return false;
                }
            } else if (!takeControl(text, count.value_or(1)) && !takeData(text, count.value_or(1))) {
                return false;
            }
        }
        return true;
    }

    std::vector<FortranLine> takeLines()
    {
        m_column = 0;
        std::erase_if(m_lines, [](const FortranLine& line) { return line.empty(); });
        return std::exchange(m_lines, {{}});
    }

    /// The format from its last outer group on; empty if it has none.
    std::string_view lastGroup;

private:
    bool repeatGroup(std::string_view& text, Index count, int depth)
    {
        const std::string_view start = text;
        for (Index k = 0; k < count; ++k) {
            text = start;
            if (++m_steps > 100'000 || !walk(text, depth + 1)) {
                return false;
            }
        }
        return count > 0;
    }

    static Index takeSize(std::string_view& text)
    {
        return std::clamp<Index>(takeInteger(text).value_or(0), 0, 1000);
    }

    bool takeControl(std::string_view& text, Index count)
    {
        if (takeWord(text, "p")) {
            m_scale = static_cast<int>(count);
        } else if (takeWord(text, "x")) {
            m_column += count;
        } else if (takeWord(text, "tr")) {
            m_column += takeSize(text);
        } else if (takeWord(text, "tl")) {
            m_column -= takeSize(text);
        } else if (takeWord(text, "t")) {
            m_column = takeSize(text) - 1;
        } else if (text.starts_with('"') || text.starts_with('\'')) {
            const std::size_t end = std::min(text.find(text.front(), 1), text.size() - 1);
            m_column += static_cast<Index>(end) - 1;
            text.remove_prefix(end + 1);
        } else if (takeWord(text, "/")) {
            m_lines.emplace_back();
            m_column = 0;
        } else {
            return std::ranges::any_of(
                std::array{"bn", "bz", "sp", "ss", "s", "dc", "dp", "ru", "rd", "rz", "rn", "rc", "rp"},
                [&](const char* mode) { return takeWord(text, mode); });
        }
        m_column = std::max<Index>(m_column, 0);
        return true;
    }

    bool takeData(std::string_view& text, Index count)
    {
        const char letter = text.empty() ? ' ' : text.front();
        if (!std::ranges::any_of(std::array{"es", "en", "i", "f", "e", "d", "g"},
                                 [&](const char* name) { return takeWord(text, name); })) {
            return false;
        }
        const Index width = takeSize(text);
        const Index decimals = takeWord(text, ".") ? takeSize(text) : 0;
        if (takeWord(text, "e")) {
            takeSize(text);
        }
        m_steps += count;
        for (Index k = 0; k < count; ++k, m_column += width) {
            m_lines.back().push_back({static_cast<std::size_t>(m_column), static_cast<std::size_t>(width),
                                      letter == 'i' ? 0 : static_cast<int>(decimals),
                                      letter == 'i' || letter == 'g' ? 0 : m_scale, letter == 'f'});
        }
        return count > 0;
    }

    std::vector<FortranLine> m_lines = {{}};
    Index m_column = 0;
    Index m_steps = 0;
    int m_scale = 0;
};

} // namespace

std::optional<FortranFormat> FortranFormat::parse(std::string_view text)
{
    std::string own = lowerCase(text);
    std::erase(own, ' ');
    std::string_view rest = own;
    FormatWalker walker;
    FortranFormat format;
    if (!takeWord(rest, "(") || !walker.walk(rest, 0)) {
        return std::nullopt;
    }
    format.m_first = walker.takeLines();
    rest = walker.lastGroup.empty() ? std::string_view(own).substr(1) : walker.lastGroup;
    walker.walk(rest, 0);
    format.m_later = walker.takeLines();
    return format.m_first.empty() || format.m_later.empty() ? std::nullopt : std::optional(format);
}

const FortranLine& FortranFormat::line(std::size_t k) const
{
    return k < m_first.size() ? m_first[k] : m_later[(k - m_first.size()) % m_later.size()];
}

std::optional<double> parseFortranNumber(std::string_view text, const FortranField& field, bool impliesPoint)
{
    if (const std::size_t comma = text.find(','); comma != std::string_view::npos) { // Written under DC.
        return parseFortranNumber(std::string(text).replace(comma, 1, "."), field, impliesPoint);
    }
    const std::size_t split = text.find_first_of("eEdDqQ+-", 1);
    const int implied = impliesPoint && !holds(text, ".") ? field.decimals : 0;
    if (const std::optional<double> plain =
            implied == 0 && (field.scale == 0 || split != std::string_view::npos) ? parseNumber(text)
                                                                                  : std::nullopt) {
        return plain;
    }
    const std::optional<Index> exponent =
        split == std::string_view::npos ? -field.scale
                                        : parseInteger(text.substr(split + (text[split] > '9' ? 1 : 0)));
    return exponent ? parseNumber(fmt::format("{}e{}", text.substr(0, split), *exponent - implied))
                    : std::nullopt;
}

} // namespace solverscope
