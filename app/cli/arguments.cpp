#include "app/cli/arguments.h"

#include "app/cli/qt_start.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"
#include "widgets/views/view_catalogue.h"
#include "workbench/documents/file_roles.h"
#include "workbench/documents/guest_document.h"

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <ranges>

namespace solverscope {

namespace {

std::vector<OptionDeclaration> declarationsOf(const Command& command)
{
    std::vector<OptionDeclaration> declarations;
    std::ranges::transform(command.options, std::back_inserter(declarations), &CommandOption::declared);
    return declarations;
}

/// A fix is appended to a command line, and may choose another type for a part whose settings stand before
/// it. Those are then dropped, with a note.
Document corrected(const std::function<Document(const Assignments&)>& open, const Assignments& words)
{
    try {
        return open(words);
    } catch (const InputError&) {
        for (auto split = words.end(); split != words.begin();) {
            --split;
            const auto isReplaced = [&](const Assignment& one) {
                return one.key.starts_with(split->key + ".");
            };
            if (std::none_of(words.begin(), split, isReplaced)) {
                continue;
            }
            try {
                Document document = open({words.begin(), split}).with({split, words.end()});
                Assignments dropped(words.begin(), split);
                std::erase_if(dropped, [&](const Assignment& one) {
                    return one.key.starts_with("view.") || one.key.starts_with("figure.") ||
                           document.experiment.find(one.key) != nullptr;
                });
                printAside("note: the later words replace the part that these belong to: " +
                           toWords(dropped));
                return document;
            } catch (const InputError&) {
                continue;
            }
        }
        throw;
    }
}

} // namespace

std::string Command::help() const
{
    return "  solverscope " + (name.empty() ? "" : name + " ") + operands + "\n    " + summary + "\n" +
           describeOptions(declarationsOf(*this));
}

CommandOption jsonOption()
{
    return {{"--json", "", "Prints one JSON object."}};
}

CommandOption exportOption(const std::string& name, const std::string& help)
{
    const auto beginnings = [] {
        Words names = Export::names();
        std::ranges::for_each(names, [](std::string& what) { what += '='; });
        return names;
    };
    return {{name, "WHAT=PATH", help}, beginnings};
}

Arguments::Arguments(const Command& command, const Words& words)
{
    ParsedWords parsed = parseOptions(declarationsOf(command), words);
    m_options = std::move(parsed.options);
    for (const std::string& word : parsed.rest) {
        if (word.starts_with('-')) {
            Words known = {"--help"};
            std::ranges::transform(declarationsOf(command), std::back_inserter(known),
                                   &OptionDeclaration::name);
            throw InputError("unknown option " + inQuotes(word) + "; did you mean '" +
                             nearest(word.substr(0, word.find('=')), known) + "'?");
        }
        addOperand(word);
    }
    if (command.takesProgram()) {
        m_program.swap(parsed.literal);
    }
    for (const std::string& word : parsed.literal) {
        addOperand(word);
    }
    if (m_files.size() > 1) {
        assignRoles(command);
    } else if (!m_files.empty()) {
        m_file = m_files.front();
    }
}

void Arguments::assignRoles(const Command& command)
{
    for (const std::string& word : m_files) {
        if (std::error_code ignored; !command.takesSettings() ||
                                     !std::filesystem::is_regular_file(word, ignored) ||
                                     isExperimentFile(word)) {
            throw InputError(inQuotes(word == m_files.front() ? m_files[1] : word) +
                             " would be a second file; settings are written KEY=VALUE, and a right-hand side "
                             "problem.rhs=PATH");
        }
    }
    const std::vector<FileRole> roles = rolesOf(m_files);
    for (const FileRole& role : roles | std::views::reverse) {
        if (!role.isClear) {
            throw InputError(role.possible.empty()
                                 ? inQuotes(role.path) + " does not go with the matrix: " + role.content
                                 : "it is not clear what " + inQuotes(role.path) +
                                       " is for; give it as one of " + joined(role.possible, "=…, ") + "=…");
        }
    }
    const auto [matrix, settings] = systemOf(roles);
    m_file = matrix;
    m_assignments.insert(m_assignments.begin(), settings.begin(), settings.end());
}

void Arguments::addOperand(const std::string& word)
{
    // A file's name may have = in it, but a key has no slash, and a setting is rarely the name of a file.
    const std::size_t equals = word.find('=');
    std::error_code ignored;
    if (equals != std::string::npos && word.find('/') > equals &&
        !std::filesystem::is_regular_file(word, ignored)) {
        m_assignments.push_back(Assignment::parse(word));
    } else {
        m_files.push_back(word);
    }
}

Words Arguments::values(const std::string& option) const
{
    return has(option) ? m_options.at(option) : Words();
}

std::optional<double> Arguments::number(const std::string& option, Parameter::Range range) const
{
    if (!has(option)) {
        return std::nullopt;
    }
    return std::get<double>(
        Parameter::number({}, {}, range.lowest, range, {}).parse(option, values(option).back()));
}

std::optional<int> Arguments::count(const std::string& option, int least, int most) const
{
    if (!has(option)) {
        return std::nullopt;
    }
    return static_cast<int>(std::get<double>(Parameter::integer({}, {}, least, {1.0 * least, 1.0 * most}, {})
                                                 .parse(option, values(option).back())));
}

std::vector<Export> Arguments::exports() const
{
    std::vector<Export> all;
    for (const bool isAnimation : {false, true}) {
        for (const std::string& word : values(isAnimation ? "--animate" : "--export")) {
            all.push_back(Export::parse(word, isAnimation));
        }
    }
    return all;
}

std::vector<Experiment> Arguments::pinsFor(const Document& document) const
{
    std::vector<Experiment> pins = document.pins;
    for (const std::string& words : values("--pin")) {
        const Assignments changes = parseAssignments(words);
        pins.push_back(
            document.experiment.with(companionsForGuest(document.experiment, changes)).with(changes));
    }
    return pins;
}

Document Arguments::document() const
{
    Document document = corrected(
        [this](const Assignments& words) {
            return m_file ? openDocument(*m_file, words) : withSuitableSolver({}, words);
        },
        m_assignments);
    checkViews(document);
    if (const std::string warning = m_file ? warningOnFigure(*m_file) : ""; !warning.empty()) {
        printAside("warning: " + warning);
    }
    return document;
}

void writeExports(ExportSource& source, const std::vector<Export>& exports)
{
    std::optional<OffscreenPainting> painting;
    if (std::ranges::any_of(exports, &Export::isPicture)) {
        painting.emplace();
    }
    for (const Export& target : exports) {
        if (const std::string views = target.analysedViews(); !views.empty()) {
            completeFor(views, source);
        }
        writeExport(source, target);
    }
}

void printAside(const std::string& line)
{
    std::cerr << harmless(line) << '\n';
}

void print(const std::string& text)
{
    if (!(std::cout << harmless(text, "\n\t") << std::flush)) {
        throw InputError("cannot write to standard output");
    }
}

} // namespace solverscope
