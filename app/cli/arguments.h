#pragma once

#include "app/export/exports.h"

namespace solverscope {

using Words = std::vector<std::string>;

enum ExitCode { Success = 0, NotConverged = 1, BadInput = 2 };

/// The words after a command, sorted into options, settings and a file.
class Arguments {
public:
    /// `flags` stand alone; `valued` options take the next word or `=value`, and may repeat.
    /// Throws an `InputError` for any other option.
    Arguments(const Words& words, const Words& flags, const Words& valued = {});

    [[nodiscard]] bool has(const std::string& option) const { return m_options.contains(option); }
    [[nodiscard]] Words values(const std::string& option) const;
    /// The option's last value; empty if it was not given.
    [[nodiscard]] std::optional<double> number(const std::string& option, Parameter::Range range) const;
    [[nodiscard]] std::optional<int> count(const std::string& option, int least, int most) const;
    /// Those of --export and --animate.
    [[nodiscard]] std::vector<Export> exports() const;
    /// The one word that is neither an option nor a setting.
    [[nodiscard]] const std::optional<std::string>& file() const { return m_file; }
    [[nodiscard]] const Assignments& assignments() const { return m_assignments; }

    /// The file's experiment, or the default one, with the settings applied.
    [[nodiscard]] Document document() const;

private:
    void addOperand(const std::string& word);

    std::map<std::string, Words> m_options;
    std::optional<std::string> m_file;
    Assignments m_assignments;
};

/// Computes what they need, and paints with no display.
void writeExports(ExportSource& source, const std::vector<Export>& exports);

/// To standard output. Throws an `InputError` if that fails.
void print(const std::string& text);

} // namespace solverscope
