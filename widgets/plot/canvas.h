#pragma once

#include "widgets/plot/easel.h"

#include <QTimer>
#include <QWidget>

namespace solverscope {

/// Shows a figure. The wheel zooms, dragging pans (or turns a solid), a double click resets, and the value
/// under the cursor is read out. The keys + − 0 and the arrows do the same; with Ctrl the arrows move the
/// cursor, and Enter clicks.
///
/// An `Easel` paints the figure in the background. Until then the last picture stays, and the mouse acts on
/// that.
class Canvas : public QWidget {
    Q_OBJECT

public:
    explicit Canvas(QWidget* parent = nullptr);

    /// `source` is asked for the figure when the canvas is next painted, so a hidden canvas costs nothing.
    void setSource(std::function<Figure()> source);
    /// The source has something new.
    void invalidate();
    void setTheme(const Theme& theme);
    void setFraming(const Framing& framing);
    void resetFraming();
    /// Marks what the cursor points at in another canvas.
    void setHighlight(const Items& items);
    /// Where those marks are, on the widget.
    [[nodiscard]] QPolygonF highlightedPlaces() const;

    /// Waits for a picture of the newest figure, in the present size and framing, even if the canvas is
    /// hidden.
    void finishPainting();
    /// The newest, which may not have been painted yet.
    [[nodiscard]] const Figure& figure();
    [[nodiscard]] const Framing& framing() const { return m_framing; }
    /// The state as it was last painted.
    [[nodiscard]] const std::vector<Viewport>& viewports() const { return m_shown.viewports; }
    [[nodiscard]] QString readOutAt(const QPointF& position) const;

signals:
    /// The newest figure has gone to the easel, and has come back from it.
    void paintingBegan();
    void paintingEnded();
    void framingChanged();
    /// A click or a stroke on a chart asked for these KEY=VALUE words.
    void picked(const solverscope::Click& click);
    void pointedAt(const solverscope::Items& items);

protected:
    void paintEvent(QPaintEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void focusInEvent(QFocusEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    void redraw();
    [[nodiscard]] bool needsPicture() const;
    void orderPicture();
    void showPainting(Painting painting);
    void pointAt(const QPointF& position);
    void paintFocus(QPainter& painter) const;
    void paintReadOut(QPainter& painter) const;
    void paintMarks(QPainter& painter) const;
    /// The chart at `position`; null if there is none.
    [[nodiscard]] const Chart* chartAt(const QPointF& position) const;
    void finishStroke(bool isNegative);
    /// The index of the viewport that contains `position`, or else −1.
    [[nodiscard]] int viewportAt(const QPointF& position) const;
    void zoom(double factor, const QPointF& about);
    void drag(const QPointF& by, bool turns);

    void pick();

    std::function<Figure()> m_source;
    Figure m_figure;
    bool m_figureIsStale = true;
    Theme m_theme;
    Framing m_framing;
    Painting m_shown;
    /// Whether the figure, the theme or the framing has changed since the last order.
    bool m_hasChanged = true;
    Easel m_easel;
    std::optional<QPointF> m_cursor;
    QPointF m_dragPosition;
    /// Where the button went down, for as long as that may become a click.
    std::optional<QPointF> m_click;
    QTimer m_clickDelay;
    /// Each canvas asks for its figure in an event of its own.
    QTimer m_orderDelay;
    Items m_highlight;
    /// The stroke that is being painted, on the widget.
    QPolygonF m_stroke;
    /// Whether the keyboard has brought the focus here or moves the cursor, so that both need to be shown.
    bool m_isKeyed = false;
};

} // namespace solverscope
