#pragma once

#include <QFrame>

class QLabel;
class QToolButton;

namespace solverscope {

/// A message under the board: a refused setting, a failed file, why a run was halted.
class NoticeBar : public QFrame {
    Q_OBJECT

public:
    explicit NoticeBar(QWidget* parent = nullptr);

    /// An empty text hides the bar.
    void setText(const QString& text);
    /// A button beside the text, for as long as the bar lives.
    QToolButton* addButton(const QString& text);
    [[nodiscard]] QString text() const;

private:
    QLabel* m_label;
};

} // namespace solverscope
