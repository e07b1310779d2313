#include "app/export/web_dialog.h"

#include "app/export/web_site.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/buttons.h"
#include "widgets/panels/file_dialogs.h"
#include "widgets/panels/notice_bar.h"
#include "workbench/study/slider.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

namespace solverscope {

WebDialog::WebDialog(const ExportSource& source, std::optional<Lesson> lesson, Exporter& exporter,
                     QWidget* parent)
    : QDialog(parent), m_lesson(std::move(lesson)), m_exporter(&exporter), m_what(new QComboBox),
      m_key(new QComboBox), m_values(new QLineEdit), m_folder(new QLineEdit), m_notice(new NoticeBar)
{
    setWindowTitle(tr("Export web pages"));
    setAttribute(Qt::WA_DeleteOnClose);
    if (m_lesson) {
        m_what->addItem(tr("This lesson"), "lesson");
    }
    if (source.scene.snapshot) {
        m_run = source.documentFor("all");
        if (source.scene.isAtEnd() || (source.scene.snapshot->iteration == 0 && !source.scene.inspection)) {
            m_run->focus.step.reset();
        }
        m_what->addItem(tr("This run, with the views of the board"), "run");
        offerSliders(*m_run);
    }
    m_what->addItem(tr("The whole course (takes some minutes)"), "course");
    m_what->setObjectName("web-what");
    m_key->setObjectName("web-slider");
    m_values->setObjectName("web-values");
    m_values->setToolTip(tr("from:to:count, or a list with commas"));
    m_folder->setObjectName("web-folder");
    m_folder->setAccessibleName(tr("Folder"));
    m_folder->setPlaceholderText(tr("A new folder, or that of earlier pages"));
    auto* choose = new QPushButton(tr("Choose…"));
    choose->setAutoDefault(false);
    connect(choose, &QPushButton::clicked, this, [this] {
        if (const QString chosen = askFolder(*this, tr("The folder for the pages")); !chosen.isEmpty()) {
            m_folder->setText(chosen);
        }
    });
    auto* folder = new QHBoxLayout;
    folder->addWidget(m_folder, 1);
    folder->addWidget(choose);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Save | QDialogButtonBox::Cancel);
    connect(buttons, &QDialogButtonBox::accepted, this, &WebDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);

    auto* form = new QFormLayout(this);
    form->addRow(
        textLabel(tr("The pages open in any browser, with no server. Begin with index.html."), "quiet"));
    form->addRow(tr("&Publish"), m_what);
    form->addRow(tr("S&lider over"), m_key);
    form->addRow(tr("Its &values"), m_values);
    form->addRow(tr("Folder"), folder);
    form->addRow(m_notice);
    form->addRow(buttons);
    const auto enableSlider = [this] {
        m_key->setEnabled(m_what->currentData() == "run");
        m_values->setEnabled(m_key->isEnabled() && m_key->currentIndex() > 0);
    };
    connect(m_what, &QComboBox::currentIndexChanged, this, enableSlider);
    connect(m_key, &QComboBox::currentIndexChanged, this, enableSlider);
    enableSlider();
    resize(520, sizeHint().height());
}

void WebDialog::offerSliders(const Document& document)
{
    m_key->addItem(tr("nothing"));
    for (const Field& field : document.experiment.fields()) {
        if (const std::string values = usualSliderValues(field); !values.empty()) {
            m_key->addItem(qt(field.key), qt(values));
        }
    }
    const QString kept = document.views.contains(sliderKey) ? qt(document.views.at(sliderKey)) : QString();
    m_key->setCurrentText(kept.section('=', 0, 0));
    m_values->setText(m_key->currentIndex() > 0 ? kept.section('=', 1) : QString());
    connect(m_key, &QComboBox::currentIndexChanged, this,
            [this] { m_values->setText(m_key->currentData().toString()); });
}

void WebDialog::accept()
try {
    const std::string folder = m_folder->text().toStdString();
    checkWebFolder(folder);
    if (m_run && m_what->currentData() == "run") {
        const Assignments slider = {
            {sliderKey,
             m_key->currentIndex() > 0 ? (m_key->currentText() + "=" + m_values->text()).toStdString() : ""}};
        const Document document = m_run->with(slider);
        if (!slidersOf(document).empty() || m_run->views.contains(sliderKey)) {
            emit styled(slider);
        }
        m_exporter->writeFile(folder, [=] { writeRunPages(document, folder); });
    } else if (m_lesson && m_what->currentData() == "lesson") {
        m_exporter->writeFile(folder, [lesson = *m_lesson, folder] { writeLessonPages(lesson, folder); });
    } else {
        m_exporter->writeFile(folder, [folder] { writeCoursePages(folder); });
    }
    QDialog::accept();
} catch (const InputError& error) {
    m_notice->setText(error.what());
}

} // namespace solverscope
