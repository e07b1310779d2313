#include "app/window/side_bar.h"

#include "app/window/lesson_panel.h"
#include "widgets/panels/setup_form.h"

#include "widgets/panels/buttons.h"
#include <QBoxLayout>
#include <QLabel>
#include <QStackedWidget>
#include <QTabBar>
#include <QTabWidget>

namespace solverscope {

SideBar::SideBar(SetupForm* form, LessonPanel* lessons)
    : m_tabs(new QTabWidget), m_settings(new QStackedWidget)
{
    setObjectName("card");
    QLabel* cover =
        textLabel(tr("The settings wait for your prediction. Run the step to see and change them."), "quiet");
    cover->setAlignment(Qt::AlignCenter);
    cover->setMargin(24);
    m_settings->addWidget(form);
    m_settings->addWidget(cover);
    m_tabs->addTab(m_settings, tr("Settings"));
    m_tabs->addTab(lessons, tr("Lessons"));
    m_tabs->setDocumentMode(true);
    m_tabs->setAccessibleName(tr("Settings and lessons"));
    m_tabs->tabBar()->setAccessibleName(m_tabs->accessibleName());
    m_tabs->tabBar()->setDrawBase(false);
    m_tabs->tabBar()->setExpanding(true);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(3, 3, 3, 3);
    column->addWidget(m_tabs);
}

void SideBar::showLessons()
{
    m_tabs->setCurrentIndex(1);
}

void SideBar::setVeiled(bool veiled)
{
    m_settings->setCurrentIndex(veiled ? 1 : 0);
    if (veiled) {
        showLessons();
    }
}

void SideBar::setTabsVisible(bool visible)
{
    m_tabs->tabBar()->setVisible(visible);
}

} // namespace solverscope
