#pragma once

#include <QColor>
#include <QFont>

namespace solverscope {

/// A colour by its job, so that one figure can be painted in any theme.
enum class Ink { Text, Muted, Faint, Paper, Blue, Orange, Green, Purple, Sky, Yellow };

/// The colours and the type of figures and of the window around them.
struct Theme {
    bool isDark = false;
    /// The height of ordinary text, in device-independent pixels.
    int fontSize = 12;
    /// For print without colour: inks are greys, and lines and markers differ by their form as well.
    bool isGreyscale = false;

    /// The hues are those of Okabe and Ito, "Color Universal Design" (2008), lightened on a dark ground.
    [[nodiscard]] QColor colour(Ink ink, double opacity = 1) const;
    /// The ground between the views.
    [[nodiscard]] QColor window() const;
    [[nodiscard]] QFont font(int sizeChange = 0, QFont::Weight weight = QFont::Normal) const;
    /// The height of a line of ordinary text.
    [[nodiscard]] double line() const { return 1.35 * fontSize; }
};

} // namespace solverscope
