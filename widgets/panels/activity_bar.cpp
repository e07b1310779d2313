#include "widgets/panels/activity_bar.h"

#include "widgets/panels/buttons.h"

#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QToolButton>

namespace solverscope {

ActivityBar::ActivityBar(std::function<std::optional<Activity>()> current, QWidget* parent)
    : QWidget(parent), m_current(std::move(current)), m_label(new QLabel), m_bar(new QProgressBar)
{
    m_label->setObjectName("quiet");
    m_label->setTextFormat(Qt::PlainText);
    m_label->setMaximumWidth(300);
    m_bar->setTextVisible(false);
    m_bar->setFixedWidth(90);
    QToolButton* cancel = linkButton(tr("Cancel"));
    connect(cancel, &QToolButton::clicked, this, &ActivityBar::cancelled);

    auto* line = new QHBoxLayout(this);
    line->setContentsMargins(0, 0, 4, 0);
    line->addWidget(m_label);
    line->addWidget(m_bar);
    line->addWidget(cancel);
    hide();

    m_timer.setInterval(100);
    connect(&m_timer, &QTimer::timeout, this, &ActivityBar::poll);
}

void ActivityBar::watch()
{
    if (!m_timer.isActive()) {
        m_polls = 0;
        m_timer.start();
    }
}

void ActivityBar::poll()
{
    const std::optional<Activity> activity = m_current();
    if (!activity) {
        m_timer.stop();
        hide();
        return;
    }
    m_label->setText(activity->text);
    m_bar->setRange(0, activity->fraction ? 100 : 0);
    m_bar->setValue(static_cast<int>(100 * activity->fraction.value_or(0)));
    constexpr int pollsUntilShown = 3;
    setVisible(++m_polls >= pollsUntilShown);
}

} // namespace solverscope
