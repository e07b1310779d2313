#pragma once

#include "app/cli/option_parser.h"
#include "app/export/exports.h"

namespace solverscope {

using Words = std::vector<std::string>;

enum ExitCode { Success = 0, NotConverged = 1, BadInput = 2 };

struct CommandOption {
    OptionDeclaration declared;
    /// The values, or their beginnings, that completion offers.
    std::function<Words()> choices = {};
};

class Arguments;

struct Command {
    std::string name;
    std::string operands;
    std::string summary;
    std::vector<CommandOption> options;
    /// Returns the exit code, and throws an `InputError` for bad input.
    int (*execute)(const Arguments&);
    /// The names that completion offers in the place of a file.
    std::function<Words()> names = {};

    [[nodiscard]] bool takesSettings() const { return operands.find("KEY=VALUE") != std::string::npos; }
    /// Whether the words after `--` are another program's.
    [[nodiscard]] bool takesProgram() const { return operands.ends_with("PROGRAM ..."); }
    /// Its line of usage, its summary and its options.
    [[nodiscard]] std::string help() const;
};

[[nodiscard]] CommandOption jsonOption();
/// `--export WHAT=PATH`, or another option with such a value.
[[nodiscard]] CommandOption exportOption(const std::string& name, const std::string& help);

/// The words after a command, sorted into options, settings and a file.
class Arguments {
public:
    /// Throws an `InputError` for an option that the command does not have.
    Arguments(const Command& command, const Words& words);

    [[nodiscard]] std::size_t optionCount() const { return m_options.size(); }

    [[nodiscard]] bool has(const std::string& option) const { return m_options.contains(option); }
    [[nodiscard]] Words values(const std::string& option) const;
    /// The option's last value; empty if it was not given.
    [[nodiscard]] std::optional<double> number(const std::string& option, Parameter::Range range) const;
    [[nodiscard]] std::optional<int> count(const std::string& option, int least, int most) const;
    /// The targets of --export and --animate.
    [[nodiscard]] std::vector<Export> exports() const;
    /// The word that is neither an option nor a setting. Of several files it is the matrix, and the others
    /// become settings.
    [[nodiscard]] const std::optional<std::string>& file() const { return m_file; }
    [[nodiscard]] const Assignments& assignments() const { return m_assignments; }

    [[nodiscard]] const Words& program() const { return m_program; }
    /// Those of the document, and those of --pin.
    [[nodiscard]] std::vector<Experiment> pinsFor(const Document& document) const;

    /// The file's experiment, or the default one, with the settings applied.
    [[nodiscard]] Document document() const;

private:
    void addOperand(const std::string& word);
    void assignRoles(const Command& command);

    std::map<std::string, Words> m_options;
    Words m_files;
    Words m_program;
    std::optional<std::string> m_file;
    Assignments m_assignments;
};

/// Computes what they need, and paints with no display.
void writeExports(ExportSource& source, const std::vector<Export>& exports);

/// To standard output, without control characters. Throws an `InputError` if that fails.
void print(const std::string& text);
/// One line, to standard error.
void printAside(const std::string& line);

} // namespace solverscope
