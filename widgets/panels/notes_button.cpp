#include "widgets/panels/notes_button.h"

#include "widgets/figures/wording.h"

#include <QBoxLayout>
#include <QLabel>

namespace solverscope {

NotesButton::NotesButton(QWidget* parent) : QToolButton(parent)
{
    setObjectName("link");
    setFocusPolicy(Qt::TabFocus);
    setCursor(Qt::PointingHandCursor);
    connect(this, &QToolButton::clicked, this, &NotesButton::showNotes);
    hide();
}

void NotesButton::setNotes(const std::vector<std::string>& notes)
{
    if (notes != m_notes) {
        m_notes = notes;
        setText(qt(formatCount(std::ssize(notes), "note")));
        setAccessibleDescription(qt(joined(notes, " ")));
        setVisible(!notes.empty());
    }
}

void NotesButton::showNotes()
{
    // A label that is itself the popup keeps the clicks and keys that should close it.
    auto* popup = new QFrame(this, Qt::Popup);
    popup->setAttribute(Qt::WA_DeleteOnClose);
    popup->setFrameShape(QFrame::StyledPanel);
    auto* text = new QLabel(qt(joined(m_notes, "\n\n")));
    text->setObjectName("notes");
    text->setTextFormat(Qt::PlainText);
    text->setTextInteractionFlags(Qt::TextSelectableByMouse);
    text->setWordWrap(true);
    auto* layout = new QVBoxLayout(popup);
    layout->setContentsMargins(14, 14, 14, 14);
    layout->addWidget(text);
    const int across = 36 * fontMetrics().height();
    popup->resize(across, popup->heightForWidth(across));
    popup->move(mapToGlobal(QPoint(width() - across, -popup->height() - 4)));
    popup->show();
}

} // namespace solverscope
