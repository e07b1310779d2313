#include "widgets/panels/doctor_panel.h"

#include "solvers/platform/text.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/buttons.h"

#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

#include <utility>

namespace solverscope {

DoctorPanel::DoctorPanel(QWidget* parent) : QFrame(parent), m_column(new QVBoxLayout)
{
    setObjectName("notice");
    QToolButton* search = linkButton(tr("Find a solver…"));
    QToolButton* portrait = linkButton(tr("What is this matrix?"));
    connect(portrait, &QToolButton::clicked, this, &DoctorPanel::portraitRequested);
    QToolButton* dismiss = iconButton("close", tr("Dismiss"));
    connect(search, &QToolButton::clicked, this, &DoctorPanel::searchRequested);
    connect(dismiss, &QToolButton::clicked, this, &QWidget::hide);
    m_column->setSpacing(2);
    auto* line = new QHBoxLayout(this);
    line->setContentsMargins(10, 5, 5, 5);
    line->addLayout(m_column, 1);
    auto* links = new QVBoxLayout;
    links->setSpacing(0);
    links->addWidget(search, 0, Qt::AlignLeft);
    links->addWidget(portrait, 0, Qt::AlignLeft);
    links->addStretch();
    line->addLayout(links);
    line->addWidget(dismiss, 0, Qt::AlignTop);
    hide();
}

QWidget* DoctorPanel::makeRow(const Diagnosis& diagnosis)
{
    auto* words = new QVBoxLayout;
    words->setSpacing(0);
    words->addWidget(textLabel(qt(diagnosis.finding.message)));
    // The experiment is often the fix itself.
    const bool isFixNamed =
        diagnosis.fix.empty() || holds(diagnosis.experiment, "With " + toWords(diagnosis.fix) + ",");
    if (const std::string evidence =
            diagnosis.describeEvidence() + (isFixNamed ? "" : " Fix: " + diagnosis.describeFix());
        !evidence.empty()) {
        words->addWidget(textLabel(qt(evidence).trimmed(), "quiet"));
    }
    QToolButton* show = linkButton(tr("Show"));
    show->setAccessibleName("Show " + qt(diagnosis.finding.kind));
    connect(show, &QToolButton::clicked, this, [this, diagnosis] { emit showRequested(diagnosis); });
    QToolButton* fix = linkButton(tr("Fix"));
    fix->setAccessibleName("Fix " + qt(diagnosis.finding.kind));
    fix->setToolTip(plainToolTip(qt(diagnosis.describeFix())));
    connect(fix, &QToolButton::clicked, this, [this, diagnosis] { emit fixRequested(diagnosis.fix); });

    auto* row = new QWidget;
    auto* line = new QHBoxLayout(row);
    line->setContentsMargins(0, 0, 0, 0);
    line->addLayout(words, 1);
    line->addWidget(fix, 0, Qt::AlignTop);
    line->addWidget(show, 0, Qt::AlignTop);
    fix->setVisible(!diagnosis.fix.empty());
    return row;
}

void DoctorPanel::setDiagnoses(const std::vector<Diagnosis>& diagnoses)
{
    m_diagnoses = diagnoses;
    for (QWidget* row : std::exchange(m_rows, {})) {
        row->hide();
        row->deleteLater(); // Its Fix may be what led here.
    }
    for (const Diagnosis& diagnosis : diagnoses) {
        m_column->addWidget(m_rows.emplace_back(makeRow(diagnosis)));
    }
    setVisible(!diagnoses.empty());
}

} // namespace solverscope
