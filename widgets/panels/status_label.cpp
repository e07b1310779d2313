#include "widgets/panels/status_label.h"

#include "widgets/panels/appearance.h"

#include <QEvent>
#include <QPainter>

namespace solverscope {

StatusLabel::StatusLabel(QWidget* parent) : QLabel(parent)
{
    setTextFormat(Qt::PlainText);
}

QString StatusLabel::shownText() const
{
    // Whole parts go first.
    const QString separator = " · ";
    QString shown = text();
    for (QString rest = shown;
         fontMetrics().horizontalAdvance(shown) > room().width() && rest.contains(separator);) {
        rest = rest.section(separator, 1);
        shown = "…" + separator + rest;
    }
    return fontMetrics().elidedText(shown, Qt::ElideRight, room().width());
}

bool StatusLabel::event(QEvent* event)
{
    if (event->type() == QEvent::ToolTip) {
        setToolTip(shownText() == text() ? QString() : plainToolTip(text()));
    }
    return QLabel::event(event);
}

void StatusLabel::paintEvent(QPaintEvent* /*event*/)
{
    QPainter(this).drawText(room(), Qt::AlignLeft | Qt::AlignVCenter, shownText());
}

} // namespace solverscope
