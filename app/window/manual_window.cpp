#include "app/window/manual_window.h"

#include "app/window/main_window.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/board.h"

#include <QAbstractTextDocumentLayout>
#include <QApplication>
#include <QBoxLayout>
#include <QFile>
#include <QLabel>
#include <QListWidget>
#include <QRegularExpression>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextTable>

namespace solverscope {
namespace {

QString manualText(const QString& path)
{
    QFile file(":/" + path);
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
}

/// The name by which a link means a heading.
QString anchorOf(const QTextBlock& block)
{
    static const QRegularExpression punctuation("[^\\w\\- ]", QRegularExpression::UseUnicodePropertiesOption);
    return block.blockFormat().headingLevel() > 0
               ? block.text().toLower().remove(punctuation).replace(' ', '-')
               : QString();
}

QTextBlock firstBlock(const std::function<bool(const QTextBlock&)>& fits, const QTextBlock& from)
{
    QTextBlock block = from;
    while (block.isValid() && !fits(block)) {
        block = block.next();
    }
    return block;
}

class ManualBrowser : public QTextBrowser {
public:
    /// Pictures come from the program too, and no wider than the page.
    QVariant loadResource(int /*type*/, const QUrl& name) override
    {
        const QImage picture(":/docs/" + name.path());
        const int room = viewport()->width() - 60;
        return picture.width() > room ? picture.scaledToWidth(room, Qt::SmoothTransformation) : picture;
    }
};

/// Markdown as Qt sets it is cramped.
void loosen(QTextDocument& document, const QColor& rule)
{
    QTextCursor whole(&document);
    whole.beginEditBlock();
    for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
        QTextBlockFormat format = block.blockFormat();
        if (block.textList() == nullptr && QTextCursor(block).currentTable() == nullptr) {
            format.setBottomMargin(10);
        }
        if (format.headingLevel() > 1) {
            format.setTopMargin(22);
        }
        if (format.hasProperty(QTextFormat::BlockCodeFence)) {
            format.setNonBreakableLines(false);
            format.setLeftMargin(14);
            format.setTopMargin(0);
            format.setBottomMargin(block.next().blockFormat().hasProperty(QTextFormat::BlockCodeFence) ? 0
                                                                                                       : 10);
        }
        QTextCursor(block).setBlockFormat(format);
    }
    for (QTextFrame* frame : document.rootFrame()->childFrames()) {
        if (auto* table = qobject_cast<QTextTable*>(frame)) {
            QTextTableFormat format = table->format();
            format.setBorderCollapse(true);
            format.setBorderBrush(rule);
            format.setBorderStyle(QTextFrameFormat::BorderStyle_Solid);
            format.setCellSpacing(0);
            format.setCellPadding(5);
            format.setBottomMargin(10);
            table->setFormat(format);
        }
    }
    whole.endEditBlock();
}

ManualWindow& manualOf(MainWindow& window)
{
    auto* manual = window.findChild<ManualWindow*>();
    manual = manual != nullptr ? manual : new ManualWindow(&window);
    manual->show();
    manual->raise();
    return *manual;
}

} // namespace

ManualWindow::ManualWindow(QWidget* parent)
    : QDialog(parent, Qt::Window), m_pages(new QListWidget), m_text(new ManualBrowser)
{
    setWindowTitle(tr("Manual"));
    setAttribute(Qt::WA_DeleteOnClose);
    // The README's table has the pages in their order.
    static const QRegularExpression row(R"(\n\| \[([^\]]+)\]\(docs/([\w-]+\.md)\))");
    for (const QRegularExpressionMatch& match : row.globalMatch(manualText("README.md"))) {
        m_pages->addItem(match.captured(1));
        m_pages->item(m_pages->count() - 1)->setData(Qt::UserRole, match.captured(2));
    }
    m_pages->setAccessibleName(tr("Pages"));
    m_pages->setSpacing(2);
    m_pages->setFixedWidth(m_pages->sizeHintForColumn(0) + 30);
    m_text->setAccessibleName(tr("Page"));
    m_text->setOpenLinks(false);
    m_text->document()->setDocumentMargin(16);
    auto* layout = new QHBoxLayout(this);
    layout->addWidget(m_pages);
    layout->addWidget(m_text, 1);
    resize(1040, 700);
    connect(m_pages, &QListWidget::currentItemChanged, this, [this](const QListWidgetItem* item) {
        if (item != nullptr) {
            showPage(item->data(Qt::UserRole).toString());
        }
    });
    connect(m_text, &QTextBrowser::anchorClicked, this,
            [this](const QUrl& link) { showPage(link.toString()); });
}

void ManualWindow::showPage(const QString& link)
{
    const QString page = link.startsWith('#') ? m_page : link.section('#', 0, 0);
    const QString text = manualText("docs/" + page);
    if (text.isEmpty()) {
        return;
    }
    if (std::exchange(m_page, page) != page) {
        // Otherwise it is laid out again for each cell of a table.
        m_text->document()->setLayoutEnabled(false);
        m_text->setMarkdown(text);
        loosen(*m_text->document(), palette().color(QPalette::Mid));
        m_text->document()->setLayoutEnabled(true);
    }
    const QSignalBlocker silence(m_pages);
    m_pages->setCurrentIndex(
        m_pages->model()->match(m_pages->model()->index(0, 0), Qt::UserRole, page).value(0));
    const QString anchor = link.section('#', 1);
    pointTo(anchor.isEmpty() ? QTextBlock()
                             : firstBlock([&](const QTextBlock& block) { return anchorOf(block) == anchor; },
                                          m_text->document()->begin()));
}

void ManualWindow::showView(const std::string& name)
{
    static const std::map<std::string, const char*> elsewhere = {
        {"spectrum", "views.md#error-spectrum"},
        {"blame", "inspecting.md#whose-fault-is-it"},
        {"elimination", "inspecting.md#watch-the-factorisation"},
        {"compare", "inspecting.md#pins"}};
    showPage(elsewhere.contains(name) ? elsewhere.at(name) : "views.md#" + qt(name));
}

void ManualWindow::showSetting(const Experiment& experiment, const std::string& key)
{
    showPage("reference.md");
    // The reference has each method once, under `method`, wherever it is used.
    const QString family = qt(key).section('.', 0, 0);
    const Field* field = experiment.find(key);
    const bool isPart = field != nullptr && field->parameter.type == Parameter::Type::Part;
    const Field* part = isPart ? field : experiment.find(key.substr(0, key.rfind('.')));
    QTextBlock section = m_text->document()->begin();
    if (part != nullptr) {
        const QString ending = QString("(%1=%2)").arg(family, qt(toText(part->value)));
        section = firstBlock([&](const QTextBlock& block) { return block.text().endsWith(ending); }, section);
    }
    const QString shortKey = family + '.' + qt(key).section('.', -1);
    const auto isRow = [&](const QTextBlock& block) {
        return block.text() == qt(key) || block.text() == shortKey;
    };
    pointTo(isPart ? section : firstBlock(isRow, section.isValid() ? section : m_text->document()->begin()));
}

void ManualWindow::pointTo(const QTextBlock& block)
{
    QTextCursor cursor = block.isValid() ? QTextCursor(block) : QTextCursor(m_text->document());
    if (block.isValid()) {
        cursor.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
    }
    m_text->setTextCursor(cursor);
    const double margin = block.isValid() && block.blockFormat().headingLevel() == 0 ? 160 : 12;
    std::ignore = m_text->document()->size(); // Finishes the layout.
    m_text->verticalScrollBar()->setValue(block.isValid() ? m_text->verticalScrollBar()->value() +
                                                                m_text->cursorRect(QTextCursor(block)).top() -
                                                                static_cast<int>(margin)
                                                          : 0);
}

void showManual(MainWindow& window, const QString& link)
{
    manualOf(window).showPage(link);
}

void showHelpAtHand(MainWindow& window)
{
    const Experiment& experiment = window.session().document().experiment;
    for (QWidget* start : {window.childAt(window.mapFromGlobal(QCursor::pos())), window.focusWidget()}) {
        const auto* label = qobject_cast<QLabel*>(start);
        for (QWidget* widget = label != nullptr && label->buddy() != nullptr ? label->buddy() : start;
             widget != nullptr; widget = widget->parentWidget()) {
            if (const auto* pane = qobject_cast<ViewPane*>(widget)) {
                manualOf(window).showView(pane->name());
                return;
            }
            if (const std::string key = widget->objectName().toStdString(); experiment.find(key) != nullptr) {
                manualOf(window).showSetting(experiment, key);
                return;
            }
        }
    }
    showManual(window, "window.md");
}

} // namespace solverscope
