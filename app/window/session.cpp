#include "app/window/session.h"

#include "solvers/io/choice.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"
#include "workbench/lesson/lesson.h"

#include <QDir>
#include <QFileInfo>
#include <QSettings>
#include <QStandardPaths>

namespace solverscope {
namespace {

constexpr const char* recentFilesKey = "recentFiles";

void rememberFile(const QString& path)
{
    constexpr int remembered = 8;
    QStringList files = Session::recentFiles();
    files.prepend(QFileInfo(path).absoluteFilePath());
    files.removeDuplicates();
    QSettings().setValue(recentFilesKey, files.mid(0, remembered));
}

} // namespace

/// An undoable change. Within one file it changes the document alone, so undoing never forgets a save.
class Session::Transition : public QUndoCommand {
public:
    Transition(Session& session, State next, const QString& description)
        : QUndoCommand(description), m_session(&session), m_other(std::move(next)),
          m_changesFile(m_other.path != session.m_state.path || m_other.saved != session.m_state.saved)
    {
    }

    [[nodiscard]] int id() const override { return 1; }
    /// This one already holds the state to go back to.
    bool mergeWith(const QUndoCommand* next) override
    {
        const bool merges =
            m_session->m_isAmending && next->text().section('=', 0, 0) == text().section('=', 0, 0);
        if (merges) {
            setText(next->text());
        }
        return merges;
    }

    void undo() override { redo(); }

    void redo() override
    {
        const State current = m_session->m_state;
        const State next = std::exchange(m_other, current);
        m_session->enter(m_changesFile ? next : State{next.document, current.path, current.saved});
    }

private:
    Session* m_session;
    State m_other;
    bool m_changesFile;
};

Session::Session(const Document& document, const QString& path, QObject* parent)
    : QObject(parent), m_state(stateOf(document, path))
{
    if (!path.isEmpty()) {
        rememberFile(path);
    }
}

Session::State Session::stateOf(const Document& document, const QString& path)
{
    // Save must never write an experiment over the matrix that it was made for.
    const bool isExperiment = !path.isEmpty() && isExperimentFile(path.toStdString());
    Document unfocused = document;
    unfocused.focus = {};
    return {unfocused, isExperiment ? path : QString(), unfocused};
}

QStringList Session::recentFiles()
{
    return QSettings().value(recentFilesKey).toStringList();
}

QString Session::lastExperimentFile()
{
    return QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/last-experiment.json";
}

void Session::keepForNextTime() const
{
    if (!isModified()) {
        return;
    }
    try {
        QDir().mkpath(QFileInfo(lastExperimentFile()).absolutePath());
        saveDocument(document(), lastExperimentFile().toStdString());
    } catch (const InputError& error) {
        qWarning("%s", error.what());
    }
}

void Session::push(State state, const QString& description)
{
    m_loading.cancel();
    m_undoStack.push(new Transition(*this, std::move(state), description));
}

void Session::enter(const State& state)
{
    const State before = std::exchange(m_state, state);
    if (before.document.experiment != state.document.experiment || m_prepared) {
        emit experimentChanged(std::exchange(m_prepared, nullptr));
    } else if (before.document.views != state.document.views) {
        emit viewsChanged();
    }
    emit identityChanged();
}

void Session::edit(const Assignments& assignments)
{
    try {
        Document changed = withSuitableSolver(document(), assignments);
        checkViews(changed);
        if (changed.experiment != document().experiment) {
            changed.title = path().isEmpty() ? "" : changed.title; // It is no longer that example.
        }
        if (changed != document()) {
            push({changed, path(), m_state.saved}, qt(assignments.front().toWord()).left(50));
        }
    } catch (const InputError& error) {
        emit failed(error.what());
    }
}

void Session::fenceUndo(bool isFenced)
{
    m_fence = isFenced ? m_undoStack.index() : 0;
    emit fenceMoved();
}

void Session::amend(const Assignments& assignments)
{
    m_isAmending = true;
    edit(assignments);
    m_isAmending = false;
}

void Session::setPins(const std::vector<Experiment>& pins)
{
    State state = m_state;
    state.document.pins = pins;
    push(state, pins.size() > document().pins.size() ? tr("pinning") : tr("unpinning"));
}

void Session::togglePin(const Experiment& experiment)
{
    std::vector<Experiment> pins = document().pins;
    if (std::erase(pins, experiment) == 0) {
        pins.push_back(experiment);
    }
    setPins(pins);
}

void Session::replaceExperiment(const Experiment& experiment, const QString& description)
{
    push({{experiment, document().views, {}, document().pins}, path(), m_state.saved}, description);
}

void Session::openExample(const Document& document)
{
    push(stateOf(document, {}), tr("opening an example"));
}

void Session::restore(const Document& document)
{
    // No document has this title, so the restored one differs from it whatever it holds.
    push({document, {}, {.title = "\n"}}, tr("restoring"));
}

void Session::open(const QString& path, const Assignments& changes)
{
    const auto job = [this, path, changes](const BackgroundTask::Send&) -> BackgroundTask::Delivery {
        if (isLessonFile(path.toStdString())) {
            return [this, path] {
                rememberFile(path);
                emit lessonFound(path);
            };
        }
        const Document document = openDocument(path.toStdString(), changes);
        checkViews(document);
        try {
            return [this, path, state = stateOf(document, path), focus = document.focus,
                    warning = warningOnFigure(path.toStdString()),
                    setup = setUp(document.experiment, nullptr, instantBudget)] {
                m_prepared = setup;
                push(state, tr("opening %1").arg(QFileInfo(path).fileName()));
                rememberFile(path);
                if (focus != Focus()) {
                    emit focusRequested(focus);
                }
                if (!warning.empty()) {
                    emit failed(qt(warning));
                }
            };
        } catch (const SeveralMatrices& several) {
            QStringList names;
            std::ranges::transform(several.names(), std::back_inserter(names), qt);
            return [this, path, names, changes] { emit choiceNeeded(path, names, changes); };
        }
    };
    m_loading.start(tr("Opening"), job, [this](const QString& message) { emit failed(message); });
}

void Session::openTogether(const QStringList& paths)
{
    const auto job = [this, paths](const BackgroundTask::Send&) -> BackgroundTask::Delivery {
        std::vector<std::string> all;
        std::ranges::transform(paths, std::back_inserter(all), &QString::toStdString);
        return [this, roles = rolesOf(all)] {
            if (std::ranges::all_of(roles, &FileRole::isClear)) {
                open(roles);
            } else {
                emit rolesNeeded(roles);
            }
        };
    };
    m_loading.start(tr("Opening"), job, [this](const QString& message) { emit failed(message); });
}

void Session::open(const std::vector<FileRole>& roles)
{
    const auto [matrix, settings] = systemOf(roles);
    open(qt(matrix), settings);
}

void Session::save(const QString& path)
{
    try {
        saveDocument(document(), path.toStdString());
        m_state.path = path;
        m_state.saved = document();
        rememberFile(path);
        emit identityChanged();
    } catch (const InputError& error) {
        emit failed(error.what());
    }
}

} // namespace solverscope
