#pragma once

#include "widgets/plot/figure.h"

namespace solverscope {

struct Panel {
    QString title;
    Figure figure;
    Framing framing = {};
};

/// The paper that a sheet is printed on.
struct Page {
    /// In inches. Where one is 0, the figures get the room that suits them.
    double width = 0;
    double height = 0;
    double dotsPerInch = 192;
    /// The size of ordinary text, in points. Lines and markers grow with it.
    double fontSize = 9;
};

/// Figures laid out for export, in rows of up to three.
struct Sheet {
    /// Printed above the panels, if not empty.
    QString heading = {};
    std::vector<Panel> panels = {};
    Theme theme = {};
    Page page = {};

    /// In inches. This and all that follow throw an `InputError` if the panels do not fit on the page.
    [[nodiscard]] QSizeF size() const;

    [[nodiscard]] QImage toImage() const;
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
