#pragma once

#include <QLabel>

namespace solverscope {

/// A line of plain text whose end matters most. Where it does not fit, its beginning gives way, and its tool
/// tip has all of it.
class StatusLabel : public QLabel {
public:
    explicit StatusLabel(QWidget* parent = nullptr);

    [[nodiscard]] QString shownText() const;
    /// Whatever the text, so that a new one needs no new layout.
    [[nodiscard]] QSize sizeHint() const override { return {100, std::max(22, fontMetrics().height())}; }
    [[nodiscard]] QSize minimumSizeHint() const override { return sizeHint(); }

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    [[nodiscard]] QRect room() const { return contentsRect().adjusted(8, 0, -8, 0); }
};

} // namespace solverscope
