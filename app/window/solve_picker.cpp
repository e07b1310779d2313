#include "app/window/solve_picker.h"

#include "widgets/figures/wording.h"
#include "widgets/panels/buttons.h"

#include <QMenu>

#include <utility>

namespace solverscope {

SolvePicker::SolvePicker()
{
    setObjectName("link");
    setAccessibleName(tr("The guest's solves"));
    setCursor(Qt::PointingHandCursor);
    setPopupMode(QToolButton::InstantPopup);
    setMenu(new QMenu(this));
    connect(menu(), &QMenu::aboutToShow, this, &SolvePicker::fillMenu);
    connect(&m_timer, &QTimer::timeout, this, &SolvePicker::refresh);
    if (liveGuest()) {
        m_timer.start(500);
    }
    hide();
}

void SolvePicker::setSolve(const std::shared_ptr<const GuestSolve>& solve)
{
    m_guest = solve ? solve->guest : nullptr;
    m_number = solve && solve->iterates() ? solve->number : 0;
    refresh();
}

void SolvePicker::refresh()
{
    constexpr double worryingSilence = 5;
    setVisible(m_number > 0 && (m_guest->isLive() || m_guest->solveCount() > 1));
    if (m_number > 0) {
        setText(m_guest->isLive() ? tr("Solve %1").arg(m_number)
                                  : tr("Solve %1 of %2").arg(m_number).arg(m_guest->solveCount()));
    }
    const std::shared_ptr<Guest> live = liveGuest();
    const QString trouble = !live ? QString()
                            : live->silence() > worryingSilence
                                ? tr("The guest has been silent for a while: it is busy, stopped or hangs. "
                                     "What it has sent stays here.")
                                : qt(live->fault());
    if (std::exchange(m_trouble, trouble) != trouble) {
        emit troubleChanged(trouble);
    }
}

void SolvePicker::fillMenu()
{
    constexpr int reach = 12;
    menu()->clear();
    if (!m_guest) {
        return;
    }
    const auto add = [this](const QString& text, int number, std::optional<double> tolerance = {}) {
        return menu()->addAction(withoutMnemonics(text), this, [=, this] {
            Assignments words = {{"problem.solve", std::to_string(number)}};
            if (tolerance) {
                words.push_back({"stop.tolerance", formatExact(*tolerance)});
            }
            emit picked(words);
        });
    };
    const int count = m_guest->solveCount();
    for (int number = std::max(1, m_number - reach); number <= std::min(count, m_number + reach); ++number) {
        const SolveSummary summary = m_guest->summaryOf(number);
        QAction* item = add(qt(summary.words), number, summary.tolerance);
        item->setCheckable(true);
        item->setChecked(number == m_number);
    }
    menu()->addSeparator();
    if (m_guest->isLive()) {
        add(tr("Let the guest go on to its next solve"), count + 1);
    }
    add(m_guest->isLive() ? tr("Let it go on to the first that fails") : tr("The first that fails"), 0);
}

} // namespace solverscope
