#pragma once

#include "app/export/exporter.h"
#include "app/runner/runner.h"
#include "app/window/presentation.h"
#include "app/window/recovery.h"
#include "app/window/session.h"
#include "app/window/tutor.h"

#include <QMainWindow>

class QLabel;
class QSplitter;
class QToolButton;

namespace solverscope {

class ActivityBar;
class Board;
class DoctorPanel;
class NotesButton;
class NoticeBar;
class SetupForm;
class SideBar;
class SolvePicker;
class Timeline;

/// Joins the session, the runner and the panels: an edit goes to the session, its experiment to the runner,
/// and the runner's scenes to the board.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    explicit MainWindow(const Document& document, const QString& path = {});

    [[nodiscard]] Session& session() { return m_session; }
    [[nodiscard]] Runner& runner() { return m_runner; }
    [[nodiscard]] Exporter& exporter() { return m_exporter; }
    [[nodiscard]] Tutor& tutor() { return m_tutor; }
    [[nodiscard]] Presentation& presentation() { return m_presentation; }
    [[nodiscard]] Recovery& recovery() { return m_recovery; }
    [[nodiscard]] Board& board() const { return *m_board; }
    [[nodiscard]] Timeline& timeline() const { return *m_timeline; }
    [[nodiscard]] NoticeBar& notice() const { return *m_notice; }

    [[nodiscard]] const Theme& theme() const { return m_theme; }
    void setTheme(const Theme& theme);
    /// Several files are taken for one system.
    void open(const QStringList& paths);
    void open(const QString& path) { open(QStringList{path}); }
    /// Over the setting `key`, or over a likely one if that is empty.
    void showSweep(const std::string& key);
    void showRace();
    void showPortrait();
    void showFigureDialog();
    void showWebDialog();
    /// Shows those views of the open experiment, at that place in its run.
    void lookAt(const Focus& focus);
    /// Keeps back all that would give the outcome of the run away.
    void setVeiled(bool veiled);
    [[nodiscard]] ExportSource exportSource() const;

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void layOut();
    void passOnTheme();
    void connectSession();
    void connectRunner();
    void connectPanes();
    void connectDoctor();
    void connectLessons();
    void arrangeSideBar();
    void offerRecovery();
    void restoreLayout();
    void saveLayout() const;

    void runExperiment(const SetupPtr& prepared);
    void showScene();
    void showProgressOfRun();
    void showOriginOfProblem();
    void showTitle();

    void consultDoctor();
    void showEvidence(const std::string& view, const Vector& nullVector);
    void askWhichMatrix(const QString& path, const QStringList& names, const Assignments& changes);
    void askForRoles(const std::vector<FileRole>& guessed);
    /// For a window whose `runChosen` opens a run here.
    template <class Chooser>
    void showChooser(Chooser* chooser);

    [[nodiscard]] std::optional<Activity> activity();
    void cancelActivity();

    Theme m_theme;
    Session m_session;
    Runner m_runner;
    Exporter m_exporter;
    QSplitter* m_splitter;
    SetupForm* m_form;
    Board* m_board;
    Timeline* m_timeline;
    NoticeBar* m_notice;
    DoctorPanel* m_doctor;
    QLabel* m_summary;
    NotesButton* m_notes;
    ActivityBar* m_activity;
    /// The history whose findings have been shown, so that dismissing them lasts.
    std::shared_ptr<const History> m_reported;

    /// Whether the doctor has been called to the run while it was still going.
    bool m_isExaminedEarly = false;
    BackgroundTask m_diagnosis;
    NoticeBar* m_offer;
    NoticeBar* m_problemOffer;
    QToolButton* m_takeOffer = nullptr;
    std::string m_offered;
    std::string m_refusalsOfPins;
    QLabel* m_rhsSource;
    SolvePicker* m_solves;
    NoticeBar* m_guestTrouble;
    LessonPanel* m_lessons;
    SideBar* m_sideBar;
    Tutor m_tutor;
    Presentation m_presentation;
    Recovery m_recovery;
    /// The width of the side bar without a lesson, kept while one is open or the window presents.
    std::optional<int> m_usualSideWidth;
    bool m_isVeiled = false;
};

} // namespace solverscope
