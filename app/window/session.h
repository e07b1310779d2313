#pragma once

#include "app/runner/background_task.h"
#include "solvers/experiment/setup.h"
#include "workbench/documents/document.h"
#include "workbench/documents/file_roles.h"

#include <QUndoStack>

namespace solverscope {

/// The document that the window edits, with its file and its undo history.
class Session : public QObject {
    Q_OBJECT

public:
    /// `path` is the file that the document came from, if any.
    Session(const Document& document, const QString& path, QObject* parent = nullptr);

    [[nodiscard]] const Document& document() const { return m_state.document; }
    /// Where Save writes; empty if that has to be asked.
    [[nodiscard]] const QString& path() const { return m_state.path; }
    [[nodiscard]] bool isModified() const { return m_state.document != m_state.saved; }
    [[nodiscard]] QUndoStack& undoStack() { return m_undoStack; }
    /// False at a fence, even if the stack goes further.
    [[nodiscard]] bool canUndo() const { return m_undoStack.index() > m_fence; }
    /// Keeps undo from going back beyond the present state, or lets it again.
    void fenceUndo(bool isFenced);
    [[nodiscard]] BackgroundTask& loading() { return m_loading; }

    /// Changes settings of the experiment or of views, as one step of undo. A refused value changes nothing.
    void edit(const Assignments& assignments);
    /// Edits likewise, as a part of the last step of undo.
    void amend(const Assignments& assignments);
    void setPins(const std::vector<Experiment>& pins);
    void togglePin(const Experiment& experiment);
    void replaceExperiment(const Experiment& experiment, const QString& description);
    void openExample(const Document& document);
    /// As work that has not been saved.
    void restore(const Document& document);
    /// Reads and sets up in the background; the open document is replaced only if that succeeds.
    void open(const QString& path, const Assignments& changes = {});
    /// A matrix with its vectors, each in a file of its own.
    void openTogether(const QStringList& paths);
    void open(const std::vector<FileRole>& roles);
    void save(const QString& path);

    [[nodiscard]] static QStringList recentFiles();
    /// Stores the document in `lastExperimentFile()`, so that closing without saving loses nothing.
    void keepForNextTime() const;
    [[nodiscard]] static QString lastExperimentFile();

signals:
    /// `prepared` is the experiment's set-up, if it exists already.
    void experimentChanged(const solverscope::SetupPtr& prepared);
    void viewsChanged();
    void fenceMoved();
    /// A figure or an experiment has been opened that says where to look.
    void focusRequested(const solverscope::Focus& focus);
    void lessonFound(const QString& path);
    /// After every change, since it may touch the path, the title, the pins or whether all is saved.
    void identityChanged();
    void failed(const QString& message);
    /// The file holds these matrices, and `problem.variable` must name one.
    void choiceNeeded(const QString& path, const QStringList& names, const solverscope::Assignments& changes);
    void rolesNeeded(const std::vector<solverscope::FileRole>& guessed);

private:
    struct State {
        Document document;
        QString path;
        Document saved;
    };
    class Transition;

    [[nodiscard]] static State stateOf(const Document& document, const QString& path);
    void push(State state, const QString& description);
    void enter(const State& state);

    State m_state;
    SetupPtr m_prepared;
    bool m_isAmending = false;
    int m_fence = 0;
    QUndoStack m_undoStack;
    BackgroundTask m_loading;
};

} // namespace solverscope
