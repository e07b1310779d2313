#pragma once

#include "app/runner/runner.h"
#include "app/window/exporter.h"
#include "app/window/session.h"

#include <QMainWindow>

class QLabel;
class QSplitter;

namespace solverscope {

class ActivityBar;
class Board;
struct Diagnosis;
class DoctorPanel;
class NoticeBar;
class SetupForm;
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
    [[nodiscard]] Board& board() const { return *m_board; }
    [[nodiscard]] Timeline& timeline() const { return *m_timeline; }
    [[nodiscard]] NoticeBar& notice() const { return *m_notice; }

    [[nodiscard]] const Theme& theme() const { return m_theme; }
    void setTheme(const Theme& theme);
    void open(const QString& path);
    /// Over the setting `key`, or over a likely one if that is empty.
    void showSweep(const std::string& key);
    void showRace();

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void layOut();
    void connectSession();
    void connectRunner();
    void connectPanes();
    void connectDoctor();
    void restoreLayout();
    void saveLayout() const;

    void runExperiment(const SetupPtr& prepared);
    void showProgressOfRun();
    void showTitle();
    void look(const Assignment& what);
    void consultDoctor();
    void showEvidence(const Diagnosis& diagnosis);
    void askWhichMatrix(const QString& path, const QStringList& names);
    /// For a window whose `runChosen` opens a run here.
    template <class Chooser>
    void showChooser(Chooser* chooser);
    [[nodiscard]] ExportSource exportSource() const;
    [[nodiscard]] std::optional<Activity> activity();
    void cancelActivity();

    Session m_session;
    Runner m_runner;
    Exporter m_exporter;
    Theme m_theme;
    QSplitter* m_splitter;
    SetupForm* m_form;
    Board* m_board;
    Timeline* m_timeline;
    NoticeBar* m_notice;
    DoctorPanel* m_doctor;
    QLabel* m_summary;
    ActivityBar* m_activity;
    /// The history whose findings have been shown, so that dismissing them lasts.
    std::shared_ptr<const History> m_reported;
    bool m_closesAfterExport = false;
    BackgroundTask m_diagnosis;
};

} // namespace solverscope
