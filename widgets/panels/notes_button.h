#pragma once

#include <QToolButton>

#include <string>
#include <vector>

namespace solverscope {

/// Counts the notes on a run, and shows them when it is clicked. Without any, it is hidden.
class NotesButton : public QToolButton {
    Q_OBJECT

public:
    explicit NotesButton(QWidget* parent = nullptr);

    void setNotes(const std::vector<std::string>& notes);

private:
    void showNotes();

    std::vector<std::string> m_notes;
};

} // namespace solverscope
