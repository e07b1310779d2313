// Where the panels of the main window go, and what of that is remembered.
#include "app/window/main_window.h"
#include "app/window/side_bar.h"
#include "app/window/solve_picker.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/activity_bar.h"
#include "widgets/panels/board.h"
#include "widgets/panels/doctor_panel.h"
#include "widgets/panels/notes_button.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/panels/timeline.h"

#include <QBoxLayout>
#include <QLabel>
#include <QScreen>
#include <QSettings>
#include <QSplitter>
#include <QStatusBar>

namespace solverscope {

void MainWindow::layOut()
{
    auto* right = new QWidget;
    auto* column = new QVBoxLayout(right);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(6);
    column->addWidget(m_offer);
    column->addWidget(m_board, 1);
    column->addWidget(m_problemOffer);
    column->addWidget(m_notice);
    column->addWidget(m_guestTrouble);
    column->addWidget(m_doctor);

    m_splitter->addWidget(m_sideBar);
    m_splitter->addWidget(right);
    m_splitter->setHandleWidth(6);
    m_splitter->setStretchFactor(1, 1);
    m_splitter->setCollapsible(1, false);
    m_splitter->setSizes({286, 1000});
    auto* centre = new QWidget;
    auto* inCentre = new QVBoxLayout(centre);
    inCentre->setContentsMargins(8, 0, 8, 0);
    inCentre->addWidget(m_splitter);
    setCentralWidget(centre);

    m_summary->setObjectName("summary");
    statusBar()->setSizeGripEnabled(false);
    statusBar()->addWidget(m_summary, 1);
    m_problemOffer->setAccessibleName(tr("Offer"));
    m_rhsSource->setObjectName("rhsSource");
    m_rhsSource->setTextFormat(Qt::PlainText);
    m_rhsSource->setContentsMargins(8, 0, 8, 0);
    statusBar()->addPermanentWidget(m_rhsSource);
    m_guestTrouble->setAccessibleName(tr("The guest"));
    statusBar()->addPermanentWidget(m_solves);
    statusBar()->addPermanentWidget(m_notes);
    statusBar()->addPermanentWidget(m_activity);
}

void MainWindow::arrangeSideBar()
{
    const bool presents = m_presentation.isActive();
    const int usual = m_usualSideWidth.value_or(m_splitter->sizes().front());
    m_usualSideWidth = presents || m_tutor.isTeaching() ? std::optional(usual) : std::nullopt;
    m_sideBar->setVisible(!presents || m_tutor.isTeaching());
    m_sideBar->setTabsVisible(!presents);
    if (presents && m_tutor.isTeaching()) {
        m_sideBar->showLessons();
    }
    centralWidget()->layout()->setContentsMargins(8, presents ? 8 : 0, 8, 0);
    // A line of text is 30 em long, or down to 24 where that leaves the views too little of the screen.
    const int line =
        std::clamp(screen()->size().width() * 36 / 100, 24 * m_theme.fontSize, 30 * m_theme.fontSize);
    const int wanted = m_tutor.isTeaching() ? std::max(usual, line) : usual;
    m_splitter->setSizes({wanted, std::max(m_splitter->width() - wanted - m_splitter->handleWidth(), 1)});
}

void MainWindow::restoreLayout()
{
    const QSettings settings;
    if (!restoreGeometry(settings.value("geometry").toByteArray())) {
        constexpr QSize roomy(1500, 900);
        resize(roomy.boundedTo(screen()->availableSize()));
        if (size() != roomy) {
            setWindowState(Qt::WindowMaximized);
        }
    }
    m_splitter->restoreState(settings.value("splitter").toByteArray());
    m_timeline->setSpeed(settings.value("speed", 1).toDouble());
    for (const ViewPane* pane : m_board->panes()) {
        m_board->setViewHidden(
            pane->name(),
            settings.value("hidden/" + qt(pane->name()), m_board->isViewHidden(pane->name())).toBool());
    }
}

void MainWindow::saveLayout() const
{
    QSettings settings;
    for (const ViewPane* pane : m_board->panes()) {
        settings.setValue("hidden/" + qt(pane->name()), m_board->isHiddenByUser(pane->name()));
    }
    settings.setValue("geometry", saveGeometry());
    if (!m_usualSideWidth) {
        settings.setValue("splitter", m_splitter->saveState());
    }
    settings.setValue("speed", m_timeline->speed());

    settings.setValue("dark", m_theme.isDark);
    settings.sync();
}

} // namespace solverscope
