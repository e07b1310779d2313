// When the main window calls the doctor, and how it shows the evidence.
#include "app/window/main_window.h"
#include "app/window/portrait_window.h"
#include "widgets/panels/board.h"
#include "widgets/panels/doctor_panel.h"
#include "widgets/panels/notice_bar.h"
#include "workbench/doctor/doctor.h"

namespace solverscope {

void MainWindow::connectDoctor()
{
    connect(m_doctor, &DoctorPanel::showRequested, this,
            [this](const Diagnosis& diagnosis) { showEvidence(diagnosis.view, diagnosis.nullVector); });
    connect(m_doctor, &DoctorPanel::portraitRequested, this, &MainWindow::showPortrait);
    connect(m_doctor, &DoctorPanel::searchRequested, this, &MainWindow::showRace);
    connect(m_doctor, &DoctorPanel::fixRequested, this, [this](const Assignments& fix) {
        m_session.edit(fix);
        m_runner.play();
    });
}

void MainWindow::consultDoctor()
{
    const Scene& scene = m_runner.scene();
    // A lesson gives its own account of a run that fails.
    if (m_tutor.isTeaching() || !scene.setup || !scene.history || m_reported == scene.history) {
        return;
    }
    const bool isEarly = !m_isExaminedEarly && scene.history->status == Status::Running &&
                         !m_runner.solveGoesFirst() && looksSlow(*scene.setup, *scene.history);
    if (!isEarly && !scene.isAtEnd()) {
        return;
    }
    m_isExaminedEarly = m_isExaminedEarly || isEarly;
    m_reported = scene.history;
    const auto job = [this, setup = scene.setup, history = scene.history,
                      isEarly](const BackgroundTask::Send& send) {
        const std::optional<SideWork> side = isEarly ? std::make_optional<SideWork>() : std::nullopt;
        const auto deliveryOf = [this](const std::vector<Diagnosis>& diagnoses) {
            return [this, diagnoses] { m_doctor->setDiagnoses(diagnoses); };
        };
        return deliveryOf(diagnose(*setup, *history,
                                   [&](const std::vector<Diagnosis>& found) { send(deliveryOf(found)); }));
    };
    m_diagnosis.start(tr("Diagnosing"), job, [this](const QString& message) { m_notice->setText(message); });
}

void MainWindow::showEvidence(const std::string& view, const Vector& nullVector)
{
    if (nullVector.size() > 0) {
        // No method changes a null vector, so it is a mode of λ = 1.
        Index peak = 0;
        nullVector.cwiseAbs().maxCoeff(&peak);
        m_runner.showMode({1, nullVector / nullVector[peak]});
    }
    m_board->enlarge(view);
}

void MainWindow::showPortrait()
{
    if (auto* shown = findChild<PortraitWindow*>()) {
        shown->raise();
        shown->activateWindow();
        return;
    }
    auto* portrait = new PortraitWindow(this);
    const auto follow = [this, portrait] {
        portrait->setProblem(m_runner.scene().setup ? m_runner.scene().setup->problem : nullptr);
    };
    connect(&m_runner, &Runner::sceneReplaced, portrait, follow);
    connect(portrait, &PortraitWindow::showRequested, this, [this](const Trait& trait) {
        const Experiment before = m_session.document().experiment;
        if (!trait.settings.empty()) {
            m_session.edit(parseAssignments(trait.settings));
        }
        if (m_session.document().experiment != before) {
            m_notice->setText(tr("The solver has been set aside, so that these are the eigenvalues of A "
                                 "itself. Undo brings it back."));
        }
        const SetupPtr& setup = m_runner.scene().setup;
        showEvidence(trait.view, setup && setup->matrix().size() == trait.nullVector.size() ? trait.nullVector
                                                                                            : Vector());
    });
    follow();
    portrait->show();
}

} // namespace solverscope
