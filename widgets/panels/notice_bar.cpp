#include "widgets/panels/notice_bar.h"

#include "widgets/panels/buttons.h"

#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

namespace solverscope {

NoticeBar::NoticeBar(QWidget* parent) : QFrame(parent), m_label(new QLabel)
{
    setObjectName("notice");
    m_label->setTextFormat(Qt::PlainText);
    m_label->setWordWrap(true);
    m_label->setMinimumWidth(100);
    m_label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    QToolButton* dismiss = iconButton("close", tr("Dismiss"));
    connect(dismiss, &QToolButton::clicked, this, [this] { setText({}); });

    auto* line = new QHBoxLayout(this);
    line->setContentsMargins(10, 5, 5, 5);
    line->addWidget(m_label, 1);
    line->addWidget(dismiss, 0, Qt::AlignTop);
    hide();
}

void NoticeBar::setText(const QString& text)
{
    m_label->setText(text);
    setVisible(!text.isEmpty());
}

QToolButton* NoticeBar::addButton(const QString& text)
{
    QToolButton* button = linkButton(text);
    auto* line = static_cast<QHBoxLayout*>(layout());
    line->insertWidget(line->count() - 1, button, 0, Qt::AlignTop);
    return button;
}

QString NoticeBar::text() const
{
    return m_label->text();
}

} // namespace solverscope
