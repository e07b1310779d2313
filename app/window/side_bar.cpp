#include "app/window/side_bar.h"

#include "app/window/lesson_panel.h"
#include "widgets/panels/setup_form.h"

#include <QBoxLayout>
#include <QTabBar>
#include <QTabWidget>

namespace solverscope {

SideBar::SideBar(SetupForm* form, LessonPanel* lessons) : m_tabs(new QTabWidget)
{
    setObjectName("card");
    m_tabs->addTab(form, tr("Settings"));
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

void SideBar::setTabsVisible(bool visible)
{
    m_tabs->tabBar()->setVisible(visible);
}

} // namespace solverscope
