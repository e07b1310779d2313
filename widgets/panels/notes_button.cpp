#include "widgets/panels/notes_button.h"

#include "widgets/figures/wording.h"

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
    auto* popup = new QLabel(qt(joined(m_notes, "\n\n")), this, Qt::Popup);
    popup->setObjectName("notes");
    popup->setAttribute(Qt::WA_DeleteOnClose);
    popup->setTextFormat(Qt::PlainText);
    popup->setTextInteractionFlags(Qt::TextSelectableByMouse);
    popup->setWordWrap(true);
    popup->setMargin(14);
    popup->setFrameShape(QFrame::StyledPanel);
    const int across = 36 * fontMetrics().height();
    popup->resize(across, popup->heightForWidth(across));
    popup->move(mapToGlobal(QPoint(width() - across, -popup->height() - 4)));
    popup->show();
}

} // namespace solverscope
