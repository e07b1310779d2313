#pragma once

#include "app/export/background_writer.h"
#include "app/export/exports.h"

namespace solverscope {

/// Exports what the main window shows.
class Exporter : public BackgroundWriter {
    Q_OBJECT

public:
    /// `source` tells what the window shows now; dialogs are centred on `window`.
    Exporter(std::function<ExportSource()> source, QWidget& window);

    /// Asks for a file and a format.
    void ask(const std::string& what);
    void ask(const ExportSource& source, Export target, QWidget& parent);
    void write(const Export& target);
    /// Puts a view, or "all", on the clipboard as a picture.
    void copy(const std::string& what);
    void copy(const ExportSource& source, const std::string& what);

private:
    /// Reports that there is no run, if so.
    [[nodiscard]] bool hasRun(const ExportSource& source);
    void write(const ExportSource& source, const Export& target);

    std::function<ExportSource()> m_source;
};

} // namespace solverscope
