#pragma once

#include "widgets/plot/figure.h"

namespace solverscope {

struct Panel {
    QString title;
    Figure figure;
    Framing framing = {};
};

/// Figures laid out for export, in rows of up to three.
struct Sheet {
    /// Printed above the panels, if not empty.
    QString heading = {};
    std::vector<Panel> panels = {};
    Theme theme = {};

    /// In device-independent pixels, of which 96 make an inch.
    [[nodiscard]] QSize size() const;

    /// `density` is the number of pixels for each device-independent one.
    [[nodiscard]] QImage toImage(double density = 2) const;
    [[nodiscard]] QByteArray toPng() const;
    /// Lines, markers and text stay vectors and text; heat maps are embedded losslessly.
    [[nodiscard]] QByteArray toSvg() const;
    [[nodiscard]] QByteArray toPdf() const;
    /// In the format that the ending of `path` names.
    [[nodiscard]] std::string bytesFor(const std::string& path) const;
};

/// Whether it ends in .png, .svg or .pdf.
[[nodiscard]] bool isPicturePath(const std::string& path);

} // namespace solverscope
