#include "app/window/portrait_window.h"

#include "widgets/figures/wording.h"
#include "widgets/panels/activity_bar.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/buttons.h"

#include <QBoxLayout>
#include <QLabel>
#include <QScrollArea>
#include <QToolButton>

#include <array>
#include <utility>

namespace solverscope {

PortraitWindow::PortraitWindow(QWidget* parent)
    : QDialog(parent, Qt::Window), m_heading(textLabel({}, "heading")), m_lines(new QVBoxLayout),
      m_activity(new ActivityBar([this] { return m_task.activity(); }))
{
    setWindowTitle(tr("What is this matrix?"));
    setAttribute(Qt::WA_DeleteOnClose);
    auto* content = new QWidget;
    content->setObjectName("form");
    auto* inContent = new QVBoxLayout(content);
    m_lines->setSpacing(9);
    inContent->addLayout(m_lines);
    inContent->addStretch();
    auto* area = new QScrollArea;
    area->setWidget(content);
    area->setWidgetResizable(true);
    area->setFocusPolicy(Qt::NoFocus);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    auto* header = new QHBoxLayout;
    header->addWidget(m_heading, 1);
    header->addWidget(m_activity);
    auto* column = new QVBoxLayout(this);
    column->addLayout(header);
    column->addWidget(area, 1);
    resize(640, 500);
    connect(m_activity, &ActivityBar::cancelled, this, [this] { m_task.cancel(); });
}

void PortraitWindow::setProblem(const std::shared_ptr<const Problem>& problem)
{
    if (!problem || std::exchange(m_matrix, problem->matrix) == problem->matrix) {
        return;
    }
    m_heading->setText(dotted({qt(problem->title), qt(formatCount(m_matrix->size(), "unknown")),
                               qt(formatCount(m_matrix->nonZeros(), "nonzero"))}));
    m_traits.clear();
    for (QWidget* row : std::exchange(m_rows, {})) {
        row->hide();
        row->deleteLater(); // Its link may be what led here.
    }
    const auto job = [this, a = m_matrix](const BackgroundTask::Send& send) {
        const auto deliveryOf = [this](const std::vector<Trait>& traits) {
            return [this, traits] { showTraits(traits); };
        };
        // It can be cancelled here, so it may take its time.
        return deliveryOf(
            Portrait(a, portraitBudget).traits(10 * portraitSeconds, [&](const std::vector<Trait>& traits) {
                send(deliveryOf(traits));
            }));
    };
    m_task.start(tr("Examining"), job, [this](const QString& message) { m_heading->setText(message); });
    m_activity->watch();
}

QWidget* PortraitWindow::makeRow(const Trait& trait)
{
    QToolButton* show = linkButton(tr("Show"));
    show->setAccessibleName("Show " + qt(trait.name));
    if (trait.view == "eigenvalues") {
        show->setToolTip(plainToolTip(tr("Sets the method aside, so that the view has the eigenvalues of A "
                                         "itself. Undo brings it back.")));
    }
    connect(show, &QToolButton::clicked, this, [this, trait] { emit showRequested(trait); });
    auto* words = new QVBoxLayout;
    words->setSpacing(1);
    words->addWidget(textLabel(qt(trait.statement)));
    words->addWidget(textLabel(qt(trait.explanation()), "quiet"));
    // The structure of a file is read off its pattern, which can mislead.
    const bool isRecognised = trait.name == "nodes" || trait.name == "saddle-point";
    const std::array standings = {isRecognised ? tr("as found") : tr("certain"), tr("estimate"),
                                  tr("unknown")};
    QLabel* standing = textLabel(standings.at(static_cast<std::size_t>(trait.standing.kind)), "quiet");
    standing->setWordWrap(false);
    standing->setMinimumWidth(0);

    auto* row = new QWidget;
    auto* line = new QHBoxLayout(row);
    line->setContentsMargins(0, 0, 0, 0);
    line->addLayout(words, 1);
    line->addWidget(standing, 0, Qt::AlignVCenter);
    line->addWidget(show, 0, Qt::AlignVCenter);
    return row;
}

void PortraitWindow::showTraits(const std::vector<Trait>& traits)
{
    for (std::size_t k = m_rows.size(); k < traits.size(); ++k) {
        m_lines->addWidget(m_rows.emplace_back(makeRow(traits[k])));
    }
    m_traits = traits;
}

} // namespace solverscope
