#include "app/export/figure_dialog.h"

#include "widgets/figures/figure_style.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <QCheckBox>
#include <QFormLayout>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>

namespace solverscope {

FigureDialog::FigureDialog(ExportSource source, Exporter& exporter, QWidget* parent)
    : QDialog(parent), m_source(std::move(source)), m_exporter(&exporter), m_preview(new QLabel),
      m_note(new QLabel)
{
    setWindowTitle(tr("Export a figure"));
    setAttribute(Qt::WA_DeleteOnClose);
    m_preview->setObjectName("preview");
    m_preview->setAccessibleName(tr("Preview"));
    m_preview->setAlignment(Qt::AlignCenter);
    m_preview->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    m_note->setObjectName("quiet");
    for (QLabel* label : {m_preview, m_note}) {
        label->setTextFormat(Qt::PlainText);
        label->setWordWrap(true);
    }

    auto* controls = new QWidget;
    controls->setFixedWidth(270);
    auto* form = new QFormLayout(controls);
    form->setContentsMargins(0, 0, 6, 0);
    form->addRow(makeViewChoices());
    addStyleEditors(*form);
    auto* grid = new QGridLayout(this);
    grid->addWidget(controls, 0, 0);
    grid->addWidget(m_preview, 0, 1);
    grid->addLayout(makeButtons(), 1, 0, 1, 2);
    grid->setRowStretch(0, 1);
    grid->setColumnStretch(1, 1);
    showStyle({});
    resize(1040, 620);
    connect(m_exporter, &Exporter::finished, m_note, &QLabel::setText);
    connect(m_exporter, &Exporter::failed, m_note, &QLabel::setText);
    connect(m_exporter, &Exporter::started, m_note, [this] { m_note->setText(tr("Exporting…")); });
}

QLayout* FigureDialog::makeViewChoices()
{
    auto* grid = new QGridLayout;
    grid->setContentsMargins(0, 0, 0, 8);
    for (const ViewPtr& view : makeViews()) {
        const auto place = static_cast<int>(m_views.size());
        QCheckBox* box = m_views.emplace_back(new QCheckBox(qt(view->about().title)));
        box->setObjectName(qt(view->about().name));
        box->setChecked(std::ranges::count(m_source.viewsMeantBy("all"), view->about().name) > 0);
        connect(box, &QCheckBox::toggled, this, &FigureDialog::redraw);
        grid->addWidget(box, place / 2, place % 2);
    }
    return grid;
}

void FigureDialog::addStyleEditors(QFormLayout& form)
{
    for (const Parameter& parameter : figureStyleDescription().parameters) {
        if (parameter.isAdvanced) {
            continue;
        }
        const std::string key = "figure." + parameter.name;
        const FieldEditor editor =
            makeFieldEditor({key, parameter, parameter.defaultValue},
                            [this, key](const std::string& value) { setStyleValue(key, value); });
        form.addRow(qt(parameter.label), editor.widget);
        m_editors.emplace(parameter.name, editor);
    }
}

QLayout* FigureDialog::makeButtons()
{
    auto* line = new QHBoxLayout;
    line->addWidget(m_note, 1);
    const auto add = [&](const char* name, const QString& text, const std::function<void()>& act) {
        auto* button = new QPushButton(text);
        button->setObjectName(name);
        button->setAutoDefault(false); // Enter belongs to the field that is being typed in.
        connect(button, &QPushButton::clicked, this, act);
        line->addWidget(button);
        return button;
    };
    m_exportButtons = {add("copy", tr("&Copy"), [this] { m_exporter->copy(m_source, chosenViews()); }),
                       add("animate", tr("Save the run as an &animation…"),
                           [this] {
                               m_exporter->ask(
                                   m_source, {.what = chosenViews(), .path = {}, .isAnimation = true}, *this);
                           }),
                       add("save", tr("&Save the figure…"),
                           [this] { m_exporter->ask(m_source, {chosenViews(), {}}, *this); })};
    add("close", tr("Close"), [this] { close(); });
    return line;
}

std::string FigureDialog::chosenViews() const
{
    std::vector<std::string> names;
    for (const QCheckBox* box : m_views) {
        if (box->isChecked()) {
            names.push_back(box->objectName().toStdString());
        }
    }
    return joined(names, ",");
}

void FigureDialog::setStyleValue(const std::string& key, const std::string& value)
{
    Assignments changes = {{key, value}};
    const Settings before = figureStyleFrom(m_source.settings);
    for (const char* name : {"width", "height", "dpi", "font"}) {
        const bool isLength = name[0] == 'w' || name[0] == 'h';
        if (key == "figure.size") {
            changes.push_back({before.key(name), "0"});
        } else if (key == "figure.unit" && value != before.text("unit") && isLength) {
            const double converted = before.number(name) * (value == "cm" ? 2.54 : 1 / 2.54);
            changes.push_back({before.key(name), formatExact(std::round(1000 * converted) / 1000)});
        }
    }
    try {
        const Document changed = Document{.views = m_source.settings}.with(changes);
        checkViews(changed);
        m_source.settings = changed.views;
        emit styled(changes);
        redraw();
    } catch (const InputError& error) {
        m_note->setText(error.what());
    }
}

void FigureDialog::showStyle(const Page& page)
{
    // A 0 stands for the preset's value, and that is what the field shows.
    const Settings style = figureStyleFrom(m_source.settings);
    const double unit = style.text("unit") == "cm" ? 2.54 : 1;
    const std::map<std::string, double> inEffect = {{"width", unit * page.width},
                                                    {"height", unit * page.height},
                                                    {"dpi", page.dotsPerInch},
                                                    {"font", page.fontSize}};
    for (const auto& [name, editor] : m_editors) {
        const bool isPresets = inEffect.contains(name) && style.number(name) == 0;
        editor.show(isPresets ? Value(std::round(100 * inEffect.at(name)) / 100) : style.value(name));
    }
}

void FigureDialog::showProblem(const QString& message)
{
    m_preview->setText(message);
    m_note->clear();
    for (QPushButton* button : m_exportButtons) {
        button->setEnabled(false);
    }
}

void FigureDialog::redraw()
{
    m_image = {};
    m_task.cancel();
    if (chosenViews().empty()) {
        showProblem(tr("Tick at least one view."));
        return;
    }
    const QSizeF room =
        QSizeF(m_preview->size().shrunkBy({12, 12, 12, 12})).expandedTo({50, 50}) * devicePixelRatioF();
    const auto job = [this, source = m_source, what = chosenViews(), room](const BackgroundTask::Send&) {
        Page page;
        QImage image;
        const ExportSource complete = completedIfQuick(what, source);
        withSheet(complete, what, [&](Sheet sheet) {
            page = {sheet.size().width(), sheet.size().height(), sheet.page.dotsPerInch, sheet.page.fontSize};
            sheet.page.dotsPerInch = std::min(room.width() / page.width, room.height() / page.height);
            image = sheet.toImage();
        });
        return [this, page, image, scene = complete.scene] {
            m_source.scene = scene;
            m_image = image;
            m_image.setDevicePixelRatio(devicePixelRatioF());
            m_preview->setPixmap(QPixmap::fromImage(m_image));
            m_note->setText(tr("%1 × %2 pixels as PNG. A PNG or SVG file opens again as this run.")
                                .arg(qRound(page.width * page.dotsPerInch))
                                .arg(qRound(page.height * page.dotsPerInch)));
            showStyle(page);
            for (QPushButton* button : m_exportButtons) {
                button->setEnabled(true);
            }
        };
    };
    m_task.start(tr("Drawing"), job, [this](const QString& message) { showProblem(message); });
}

void FigureDialog::resizeEvent(QResizeEvent* event)
{
    QDialog::resizeEvent(event);
    redraw();
}

} // namespace solverscope
