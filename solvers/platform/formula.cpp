#include "solvers/platform/formula.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <mutex>
#include <numbers>

namespace solverscope {

struct Formula::Parsed {
    mu::Parser parser;
    std::vector<std::string> names;
    std::vector<double> values;
};

std::string pointedAt(const std::string& message, const std::string& text, std::size_t position)
{
    position = std::min(position, text.size());
    const std::size_t first = position > 25 ? position - 25 : 0;
    return fmt::format("{} at character {}: {}", message, position + 1,
                       inQuotes(text.substr(first, position - first) + "▸" + text.substr(position)));
}

Formula::Formula(const std::string& text, const std::string& key)
{
    constexpr std::size_t longest = 2000;
    if (trimmed(text).empty() || text.size() > longest) {
        throw InputError(key, fmt::format("a formula needs 1 to {} characters", longest));
    }
    // muparser would read "0,5" as a list that ends in 5, and "x = 1" as an assignment.
    int depth = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        depth += static_cast<int>(text[at] == '(') - static_cast<int>(text[at] == ')');
        const bool assigns =
            text[at] == '=' && text[at + 1] != '=' &&
            (at == 0 || std::string_view("<>=!").find(text[at - 1]) == std::string_view::npos);
        if ((text[at] == ',' && depth == 0) || assigns) {
            throw InputError(
                key,
                pointedAt(assigns ? "unexpected '='" : "unexpected comma (write a decimal point)", text, at));
        }
    }
    static std::mutex sharedTables; // muparser initialises static tables in its constructor.
    const std::scoped_lock lock(sharedTables);
    m_parsed = std::make_unique<Parsed>();
    try {
        mu::Parser& parser = m_parsed->parser;
        parser.DefineConst("pi", std::numbers::pi);
        parser.SetExpr(text);
        for (const auto& [name, address] : parser.GetUsedVar()) {
            m_parsed->names.push_back(name);
        }
        m_parsed->values.resize(m_parsed->names.size());
        for (std::size_t k = 0; k < m_parsed->names.size(); ++k) {
            parser.DefineVar(m_parsed->names[k], &m_parsed->values[k]);
        }
        std::ignore = parser.Eval();
    } catch (const mu::ParserError& error) {
        const std::string& message = error.GetMsg();
        const std::size_t end = std::min(
            {message.find(" found at"), message.find(" at position"), message.find(" at expression")});
        throw InputError(key, pointedAt(lowerCase(message.substr(0, end)), text,
                                        static_cast<std::size_t>(error.GetPos())));
    }
}

Formula::Formula(Formula&& other) noexcept = default;
Formula& Formula::operator=(Formula&& other) noexcept = default;
Formula::~Formula() = default;

const std::vector<std::string>& Formula::variables() const
{
    return m_parsed->names;
}

double Formula::operator()(std::span<const double> values) const
{
    std::ranges::copy(values, m_parsed->values.begin());
    return m_parsed->parser.Eval();
}

} // namespace solverscope
