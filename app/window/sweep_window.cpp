#include "app/window/sweep_window.h"

#include "app/export/exports.h"
#include "app/export/tables.h"
#include "app/export/web_site.h"
#include "solvers/platform/errors.h"
#include "widgets/figures/sweep_figure.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/file_dialogs.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/plot/canvas.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QToolButton>

#include <algorithm>

namespace solverscope {
namespace {

std::string likeliestToSweep(const Experiment& experiment)
{
    std::string likeliest = "stop.tolerance";
    for (const char* key : {"prepare.shift", "krylov.restart", "method.level", "problem.n"}) {
        likeliest = experiment.find(key) != nullptr ? key : likeliest;
    }
    for (const Field& field : experiment.fields()) {
        if (field.parameter.type == Parameter::Type::Number && !field.parameter.isAdvanced &&
            experiment.isInForce(field) &&
            (isWithin(field.key, "method") || isWithin(field.key, "problem"))) {
            likeliest = field.key;
        }
    }
    return likeliest;
}

} // namespace

SweepWindow::SweepWindow(const Experiment& experiment, const std::string& key, const Theme& theme,
                         QWidget* parent)
    : QDialog(parent, Qt::Window), m_sweep{experiment, {}}, m_measure(new QComboBox), m_plot(new Canvas),
      m_notice(new NoticeBar), m_outdated(new NoticeBar),
      m_activity(
          new ActivityBar([this] { return m_writer.isBusy() ? m_writer.activity() : m_task.activity(); }))
{
    setWindowTitle(tr("Sweep: %1").arg(qt(Setup{experiment}.solverTitle())));
    setAttribute(Qt::WA_DeleteOnClose);
    m_axes = {makeAxisControls(false, key.empty() ? likeliestToSweep(experiment) : key),
              makeAxisControls(true, {})};
    for (const std::string& measure : sweepMeasures()) {
        m_measure->addItem(qt(Sweep{experiment, {}, measure}.measureTitle()), qt(measure));
    }
    m_measure->setObjectName("measure");
    // Every radius costs a dense eigenvalue problem, which is quick on a small grid only.
    const bool isSmall =
        experiment.find("problem.n") != nullptr && experiment.settings().number("problem.n") < 20;
    const char* const usual = isSmall ? "radius" : "rate";
    m_measure->setCurrentIndex(m_measure->findData(Setup{experiment}.usesKrylov() ? "iterations" : usual));
    m_plot->setTheme(theme);
    m_plot->setAccessibleName(tr("Plot"));
    m_plot->setSource([this] { return m_sweep.axes.empty() ? Figure() : sweepFigure(m_sweep, m_result); });
    auto* save = new QPushButton(tr("Export…"));
    save->setObjectName("export-sweep");
    save->setAutoDefault(false);

    auto* controls = new QHBoxLayout;
    for (QWidget* widget :
         std::initializer_list<QWidget*>{m_measure, new QLabel(tr("over")), m_axes[0].key, m_axes[0].range,
                                         new QLabel(tr("and")), m_axes[1].key, m_axes[1].range}) {
        controls->addWidget(widget);
    }
    auto* footer = new QHBoxLayout;
    footer->addWidget(new QLabel(tr("Click a point to watch its run.")), 1);
    footer->addWidget(m_activity);
    auto* publish = new QPushButton(tr("Web pages…"));
    publish->setObjectName("publish-sweep");
    publish->setAutoDefault(false);
    connect(publish, &QPushButton::clicked, this, &SweepWindow::askToPublish);
    footer->addWidget(publish);
    footer->addWidget(save);
    auto* column = new QVBoxLayout(this);
    column->addLayout(controls);
    column->addWidget(m_plot, 1);
    column->addWidget(m_notice);
    column->addWidget(m_outdated);
    column->addLayout(footer);
    resize(880, 560);

    connect(m_outdated->addButton(tr("Sweep the new one")), &QToolButton::clicked, this,
            [this] { emit renewalRequested(m_axes[0].key->currentText().toStdString()); });
    connect(m_measure, &QComboBox::currentIndexChanged, this, &SweepWindow::compute);
    connect(save, &QPushButton::clicked, this, &SweepWindow::askToExport);
    connect(&m_writer, &BackgroundWriter::failed, m_notice, &NoticeBar::setText);
    connect(m_activity, &ActivityBar::cancelled, this,
            [this] { m_writer.isBusy() ? m_writer.cancel() : m_task.cancel(); });
    connect(&m_writer, &BackgroundWriter::started, m_activity, &ActivityBar::watch);
    connect(m_plot, &Canvas::picked, this, [this](const Click& click) {
        emit runChosen(m_sweep.experiment.with(assignmentsOf(std::get<SettingChanges>(click))));
    });
    compute();
}

void SweepWindow::follow(const Document& document)
{
    m_style = document.views;
    const auto isSweptOrSame = [this](const Field& field) {
        const Field* own = m_sweep.experiment.find(field.key);
        return own != nullptr &&
               (own->value == field.value ||
                (own->value == own->parameter.defaultValue && field.value == field.parameter.defaultValue) ||
                std::ranges::count(m_sweep.axes, field.key, &SweepAxis::key) > 0);
    };
    m_outdated->setText(std::ranges::all_of(document.experiment.fields(), isSweptOrSame)
                            ? QString()
                            : tr("The experiment has changed since this sweep."));
}

SweepWindow::AxisControls SweepWindow::makeAxisControls(bool isOptional, const std::string& key)
{
    const AxisControls controls{new QComboBox, new QLineEdit};
    controls.key->setObjectName(isOptional ? "second-key" : "first-key");
    controls.range->setObjectName(isOptional ? "second-range" : "first-range");
    controls.key->setAccessibleName(tr("Setting"));
    controls.range->setAccessibleName(tr("Range"));
    controls.range->setToolTip(tr("from:to:count, and :log for even steps in the logarithm"));
    if (isOptional) {
        controls.key->addItem(tr("nothing else"));
    }
    for (const Field& field : m_sweep.experiment.fields()) {
        if (std::holds_alternative<double>(field.value) && m_sweep.experiment.isInForce(field)) {
            controls.key->addItem(qt(field.key), qt(SweepAxis::usualFor(field).rangeText()));
        }
    }
    controls.key->setCurrentText(qt(key));
    const auto showUsualRange = [controls] {
        controls.range->setText(controls.key->currentData().toString());
        controls.range->setEnabled(controls.key->currentData().isValid());
    };
    showUsualRange();
    connect(controls.key, &QComboBox::currentIndexChanged, this, showUsualRange);
    connect(controls.key, &QComboBox::currentIndexChanged, this, &SweepWindow::compute);
    connect(controls.range, &QLineEdit::editingFinished, this, &SweepWindow::compute);
    return controls;
}

void SweepWindow::compute()
{
    Sweep sweep{m_sweep.experiment, {}, m_measure->currentData().toString().toStdString()};
    try {
        for (const auto& [key, range] : m_axes) {
            if (range->isEnabled()) {
                sweep.axes.push_back(SweepAxis::parse(
                    {key->currentText().toStdString(), range->text().toStdString()}, sweep.experiment));
            }
        }
    } catch (const InputError& error) {
        m_notice->setText(error.what());
        return;
    }
    m_sweep = sweep;
    m_result = {};
    m_notice->setText({});
    m_plot->invalidate();
    const auto job = [this, sweep](const BackgroundTask::Send& send) {
        const auto deliveryOf = [this](const SweepResult& found) {
            return [this, found] {
                m_result = found;
                m_plot->invalidate();
            };
        };
        return deliveryOf(runSweep(sweep, [&](const SweepResult& found) { send(deliveryOf(found)); }));
    };
    m_task.start(tr("Sweeping"), job, [this](const QString& message) { m_notice->setText(message); });
    m_activity->watch();
}

void SweepWindow::askToPublish()
{
    if (const std::string folder = askFolder(*this, tr("The folder for the pages")).toStdString();
        !folder.empty()) {
        m_writer.writeFile(folder, [sweep = m_sweep, result = m_result, style = m_style, folder] {
            writeSweepPages(sweep, result, {.views = style}, folder);
        });
    }
}

void SweepWindow::askToExport()
{
    const QString path =
        askFileToWrite(*this, tr("Export the sweep"), "sweep", Export{"sweep", {}}.filters());
    if (!path.isEmpty()) {
        m_writer.writeFile(path.toStdString(), [sweep = m_sweep, result = m_result, style = m_style, path] {
            writeSweep(sweep, result, style, path.toStdString());
        });
    }
}

} // namespace solverscope
