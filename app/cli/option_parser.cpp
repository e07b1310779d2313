#include "app/cli/option_parser.h"

#include "solvers/platform/errors.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <algorithm>
#include <utility>

namespace solverscope {
namespace {

void declare(const std::vector<OptionDeclaration>& options, CLI::App& parser)
{
    parser.set_help_flag();
    parser.allow_extras();
    for (const auto& [name, value, help] : options) {
        if (value.empty()) {
            parser.add_flag(name, help)->disable_flag_override();
        } else {
            parser.add_option(name, help)->option_text(value)->take_all();
        }
    }
}

} // namespace

ParsedWords parseOptions(const std::vector<OptionDeclaration>& options, const std::vector<std::string>& words)
{
    CLI::App parser;
    declare(options, parser);
    std::vector<std::string> pending;
    for (const std::string& word : words) {
        // CLI11 would give `--text=` the next word as its value.
        const auto endsEmpty = [&](const OptionDeclaration& option) {
            return !option.value.empty() && word == option.name + "=";
        };
        if (std::ranges::any_of(options, endsEmpty)) {
            pending.insert(pending.begin(), {"", word.substr(0, word.size() - 1)});
        } else {
            pending.insert(pending.begin(), word);
        }
    }
    try {
        parser.parse(pending);
    } catch (const CLI::ParseError& error) {
        const bool lacksValue = std::ranges::any_of(options, [&](const OptionDeclaration& option) {
            return !option.value.empty() && option.name == words.back();
        });
        throw InputError((lacksValue ? words.back() + ": a value must follow" : error.what()) +
                         "; see solverscope --help");
    }

    ParsedWords parsed;
    for (const OptionDeclaration& option : options) {
        if (const CLI::Option* given = parser.get_option(option.name); given->count() > 0) {
            parsed.options[option.name] =
                option.value.empty() ? std::vector<std::string>() : given->results();
        }
    }
    parsed.rest = parser.remaining();
    if (const auto mark = std::ranges::find(parsed.rest, "--"); mark != parsed.rest.end()) {
        parsed.literal.assign(mark + 1, parsed.rest.end());
        parsed.rest.erase(mark, parsed.rest.end());
    }
    return parsed;
}

std::string describeOptions(const std::vector<OptionDeclaration>& options)
{
    CLI::App parser;
    declare(options, parser);
    CLI::Formatter formatter;
    formatter.column_width(28);
    std::string text;
    for (const CLI::Option* option : std::as_const(parser).get_options()) {
        text += "    " + formatter.make_option(option, false);
    }
    return text;
}

} // namespace solverscope
