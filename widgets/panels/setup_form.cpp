#include "widgets/panels/setup_form.h"

#include "widgets/figures/wording.h"
#include "widgets/panels/buttons.h"
#include "widgets/panels/drag_label.h"
#include "widgets/panels/number_edit.h"

#include <QAction>
#include <QBoxLayout>
#include <QToolButton>

#include <algorithm>

namespace solverscope {
namespace {

constexpr int labelWidth = 104;
/// The names of problems and methods need more room than numbers do.
constexpr int partLabelWidth = 62;

/// The heading of the section that begins with this field, if one does.
QString headingAt(const Field& field)
{
    if (field.key == "stop.tolerance") {
        return "Stop";
    }
    const bool isTopPart =
        field.parameter.type == Parameter::Type::Part && field.key.find('.') == std::string::npos;
    return isTopPart ? qt(field.parameter.label) : QString();
}

QLabel* headingLabel(const QString& text)
{
    auto* label = new QLabel(text);
    label->setObjectName("heading");
    return label;
}

} // namespace

SetupForm::SetupForm(QWidget* parent) : QScrollArea(parent), m_layout(new QVBoxLayout), m_more(linkButton())
{
    auto* content = new QWidget;
    content->setObjectName("form");
    content->setLayout(m_layout);
    m_layout->setContentsMargins(8, 6, 8, 6);
    m_layout->setSpacing(3);
    m_more->setAccessibleName(tr("More settings"));
    connect(m_more, &QToolButton::clicked, this, [this] {
        m_showsAll = !m_showsAll;
        setExperiment(m_experiment);
    });
    m_layout->addWidget(m_more, 0, Qt::AlignRight);
    m_layout->addStretch();
    setWidget(content);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusPolicy(Qt::NoFocus);
    setMinimumWidth(250);
}

QLabel* SetupForm::makeLabel(const Field& field)
{
    if (!std::holds_alternative<double>(field.value)) {
        return new QLabel(qt(field.parameter.label));
    }
    auto* label = new DragLabel(qt(field.parameter.label));
    label->setAccessibleName(qt(field.key));
    connect(label, &DragLabel::dragged, this, [this, key = field.key](int direction, bool continues) {
        if (const Field* now = m_experiment.find(key)) {
            const Assignments change = {
                {key, formatExact(steppedValue(now->parameter, std::get<double>(now->value), direction))}};
            continues ? emit dragged(change) : emit edited(change);
        }
    });
    label->addAction(tr("Sweep…"), this, [this, key = field.key] { emit sweepRequested(key); });
    label->setContextMenuPolicy(Qt::ActionsContextMenu);
    return label;
}

SetupForm::Row SetupForm::makeRow(const Field& field)
{
    const Row row{new QWidget, makeFieldEditor(field, [this, key = field.key](const std::string& value) {
                      emit edited({{key, value}});
                  })};
    auto* column = new QVBoxLayout(row.widget);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(5);

    const QString heading = m_only.empty() ? headingAt(field) : QString();
    if (!heading.isEmpty() && field.key != "problem") {
        auto* rule = new QFrame;
        rule->setObjectName("rule");
        rule->setFixedHeight(1);
        column->addSpacing(4);
        column->addWidget(rule);
    }
    const bool sharesLineWithHeading = !heading.isEmpty() && field.parameter.type == Parameter::Type::Part;
    if (!heading.isEmpty() && !sharesLineWithHeading) {
        column->addWidget(headingLabel(heading));
    }
    QLabel* label = sharesLineWithHeading ? headingLabel(heading) : makeLabel(field);
    label->setIndent(std::ranges::count(field.key, '.') > 1 ? 10 : 0);
    // It takes more where its text needs that, as in the large type of a presentation.
    label->setMinimumWidth(field.parameter.type == Parameter::Type::Part ? partLabelWidth : labelWidth);
    label->setToolTip(row.editor.widget->toolTip());
    label->setBuddy(row.editor.widget);
    auto* line = new QHBoxLayout;
    line->addWidget(label);
    line->addWidget(row.editor.widget, 1);
    column->addLayout(line);
    return row;
}

void SetupForm::limitTo(const std::vector<std::string>& keys)
{
    m_only = keys;
    m_more->setVisible(keys.empty());
}

void SetupForm::setExperiment(const Experiment& experiment)
{
    m_experiment = experiment;
    m_more->setText(m_showsAll ? tr("Fewer settings") : tr("More settings"));
    std::map<std::string, Row> unused = std::exchange(m_rows, {});
    QWidget* previous = nullptr;
    for (const Field& field : experiment.fields()) {
        const bool isFolded = !m_showsAll && field.parameter.isAdvanced &&
                              field.value == field.parameter.defaultValue &&
                              std::ranges::count(m_only, field.key) == 0;
        const bool isOffered = m_only.empty() || std::ranges::any_of(m_only, [&](const std::string& part) {
                                   return isWithin(field.key, part);
                               });
        if (isFolded || !isOffered || !experiment.isInForce(field)) {
            continue;
        }
        const std::string identity = field.key + field.parameter.help + field.parameter.describeRange();
        auto kept = unused.extract(identity);
        const Row row = kept ? kept.mapped() : makeRow(field);
        row.editor.show(field.value);
        m_layout->removeWidget(row.widget);
        m_layout->insertWidget(static_cast<int>(m_rows.size()), row.widget);
        row.widget->show();
        m_rows.emplace(identity, row);
        if (previous != nullptr) {
            setTabOrder(previous, row.editor.widget);
        }
        previous = row.editor.widget;
    }
    for (const auto& [identity, row] : unused) {
        // Later, since the edit that led here may have come from this very row.
        row.editor.widget->setObjectName({});
        row.editor.widget->blockSignals(true);
        row.widget->hide();
        row.widget->deleteLater();
    }
}

} // namespace solverscope
