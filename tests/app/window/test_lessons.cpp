#include "tests/support/window_driver.h"

#include "app/window/step_dialog.h"
#include "solvers/platform/files.h"
#include "widgets/panels/notice_bar.h"
#include "widgets/views/view_catalogue.h"

#include "app/window/course_list.h"
#include "widgets/panels/setup_form.h"
#include <QAction>
#include <QCheckBox>
#include <QJsonArray>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QRegularExpression>
#include <QScrollBar>
#include <QTabWidget>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextDocument>
#include <QToolButton>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

std::string lessonWithStep(const std::string& step)
{
    return R"({"version": 1, "title": "T", "steps": [)" + step + "]}";
}

bool hasPicture(const Figure& figure)
{
    return !figure.charts.empty() || figure.solid;
}

/// No line begins or ends at a word joiner, and none is wider than the panel.
bool keepsFormulasWhole(const QTextBrowser& browser)
{
    std::ignore = browser.document()->size();
    for (QTextBlock block = browser.document()->begin(); block.isValid(); block = block.next()) {
        for (int line = 1; line < block.layout()->lineCount(); ++line) {
            if (block.text().mid(block.layout()->lineAt(line).textStart() - 1, 2).contains(QChar(0x2060))) {
                return false;
            }
        }
    }
    return browser.horizontalScrollBar()->maximum() == 0;
}

QString lessonTextIn(const WindowDriver& driver)
{
    return driver.child<LessonPanel>().shownText();
}

} // namespace

class LessonsTest : public QObject {
    Q_OBJECT

private slots:
    void everyClaimOfTheCourseHolds_data()
    {
        QTest::addColumn<QString>("name");
        for (const CourseEntry& entry : course()) {
            QTest::newRow(entry.name.c_str()) << QString::fromStdString(entry.name);
        }
    }

    void everyClaimOfTheCourseHolds()
    {
        QFETCH(const QString, name);
        for (const LessonStep& step : openLesson(name.toStdString()).steps) {
            const std::vector<Verdict> verdicts = checkClaims(step);
            QVERIFY2(!verdicts.empty(), step.title.c_str());
            for (const auto& [claim, value, holds] : verdicts) {
                QVERIFY2(holds, (step.title + ": " + claim.text + " is " + std::to_string(value)).c_str());
            }
            // Outside claims, formulas and the years of papers, the prose has no number that could go
            // unchecked.
            QString prose = QString::fromStdString(step.text + step.question + step.answer +
                                                   (step.goal ? step.goal->text + step.goal->hint : ""));
            prose.remove(QRegularExpression(R"(\[\[.*?\]\]|\$\$.*?\$\$|\$.*?\$|\(\d{4}\)|ILU\(0\)|MGD9V)"));
            QVERIFY2(!prose.contains(QRegularExpression(R"(\d)")), qPrintable(prose));
            QVERIFY2(lessonPlainText(step.text + step.question + step.answer).find('\\') == std::string::npos,
                     step.title.c_str());
        }
    }

    void everyStepOfTheCourseShowsItsViews()
    {
        const WindowDriver driver("");
        QCOMPARE(course().size(), 18);
        for (const CourseEntry& entry : course()) {
            driver.trigger("lesson-" + QString::fromStdString(entry.name));
            for (const LessonStep& step : openLesson(entry.name).steps) {
                if (!step.question.empty()) {
                    QVERIFY(driver.settles());
                    for (const std::string& view : driver.window().board().shownViews()) {
                        QVERIFY2(canShowStart(view) && hasPicture(driver.figure(view)),
                                 (step.title + ": " + view).c_str());
                    }
                    driver.trigger("next-step");
                }
                QVERIFY2(keepsFormulasWhole(driver.child<QTextBrowser>("lesson-text")), step.title.c_str());
                QVERIFY(eventually([&] { return driver.scene().isAtEnd(); }) && driver.getsEigenvalues());
                QVERIFY(driver.scene().setup->experiment == step.document.experiment);
                QCOMPARE(driver.window().board().shownViews(), step.document.focus.views);
                for (const std::string& view : step.document.focus.views) {
                    QVERIFY2(hasPicture(driver.figure(view)), (step.title + ": " + view).c_str());
                }
                driver.trigger("next-step");
            }
            QVERIFY(!driver.window().tutor().isTeaching());
        }
        QCOMPARE(driver.window().board().shownViews(), standardViewNames());
    }

    void aClaimHoldsOnlyToItsPrintedDigits()
    {
        // The radius is cos(π/8) = 0.92388.
        const LessonStep step{.title = {},
                              .text = "[[0.924 @ spectral_radius]] [[0.923 @ spectral_radius]] [[9.2e-1 @ "
                                      "spectral_radius]] [[0.9200 @ spectral_radius]] "
                                      "[[1,089 @ unknowns @ problem.n=33]] [[yes @ converged]] [[no @ "
                                      "diverged]] [[many @ unknowns]]",
                              .document = {Experiment("problem.n=7 method=jacobi")}};
        std::vector<bool> holds;
        std::ranges::transform(checkClaims(step), std::back_inserter(holds), &Verdict::holds);
        QCOMPARE(holds, (std::vector{true, false, true, false, true, true, false, false}));
    }

    void textStaysText()
    {
        const std::string hostile =
            R"(<img src="a.png"> <a href='b'>c</a> $<script>\text{<b>}\input{d}$ **<u>** [[<i> @ 1]] costs \$5)";
        QTextDocument shown;
        shown.setHtml(QString::fromStdString(lessonHtml(hostile)));
        CHECK_CONTAINS(shown.toPlainText().toStdString(), R"(<img src="a.png"> <a href='b'>c</a>)");
        CHECK_CONTAINS(shown.toPlainText().remove(QChar(0x2060)).toStdString(),
                       R"(<b>\inputd <u> <i> costs $5)");
        QCOMPARE(lessonWebHtml(R"($\frac{1.5}{x_i^2}$.)"),
                 "<p><span "
                 "class='whole'><math><mrow><mfrac><mrow><mrow><mn>1.5</mn></mrow></"
                 "mrow><mrow><mrow><msubsup><mi>x</mi><mrow><mi>i</mi></mrow><mrow><mn>2</mn></mrow></"
                 "msubsup></mrow></mrow></mfrac></mrow></math>.</span></p>");
        QCOMPARE(QString::fromStdString(lessonHtml(R"($\omega D^{-1}$)")).remove(QChar(0x2060)),
                 "<p><i>ω</i><i>D</i><sup>−1</sup></p>");
        QCOMPARE(lessonPlainText(R"($\frac{a+b}{2} \le \sqrt x_{i+1}$)"), "(a + b)/2 ≤ √x_(i+1)");
        QCOMPARE(lessonPlainText("$\\frac{1}{4} A$"), "(1/4)A");
        QCOMPARE(lessonPlainText(R"($\left(\frac{a}{b}\right)^k$)"), "(a/b)^k");
        QCOMPARE(lessonPlainText(R"($\hat x \in \mathbb{R}, \mathcal{K}$)"), "x\u0302 ∈ ℝ, K");

        QCOMPARE(lessonPlainText(R"($\sqrt{2h} + 1/\frac{a}{b} + \frac{1}{2h} + \frac{1}{h^2} + \sqrt{12}$)"),
                 "√(2h) + 1/(a/b) + 1/(2h) + 1/h^2 + √12");
        QCOMPARE(lessonPlainText(R"($\sin^2\frac{k\pi h}{2}$, $\langle u \rangle \neq \ell$)"),
                 "sin^2(kπh/2), ⟨u⟩ ≠ ℓ");
        QCOMPARE(unknownCommandsIn(R"(\$ \no $\frac{\binom}{2}$ $$\rho \begin$$)"),
                 std::vector<std::string>({"\\binom", "\\begin"}));

        QCOMPARE(QString::fromStdString(lessonHtml(R"($2^{2^k} 3_{4^{-1}} 5^{6_*}$)")).remove(QChar(0x2060)),
                 "<p>2<sup>2ᵏ</sup>3<sub>4⁻¹</sub>5<sup>6_*</sup></p>");

        std::minstd_rand random(1);
        const QRegularExpression allowed("</?(p|b|i|sub|sup)>|<p align='center'>");
        const QRegularExpression allowedOnWeb("</?(p|b|span|div|m[a-z]+)( [a-z]+=[\"'][a-z0-9.]+[\"'])*>");
        for (int trial = 0; trial < 2000; ++trial) {
            std::string text;
            for (int k = 0; k < 30; ++k) {
                constexpr std::array pieces = {"$",  "$$", "{",  "}", "^", "_", "\\", "\\frac", "\\text{",
                                               "**", "[[", "]]", "@", "<", ">", "é",  "\n\n"};
                text += pieces.at(random() % pieces.size());
            }
            QVERIFY2(!QString::fromStdString(lessonHtml(text)).remove(allowed).contains('<'), text.c_str());
            QVERIFY2(!QString::fromStdString(lessonWebHtml(text)).remove(allowedOnWeb).contains('<'),
                     text.c_str());
        }
        QVERIFY(!lessonHtml("$" + std::string(9000, '{') + "$").empty());
    }

    void aBadLessonIsRefusedByItsStep()
    {
        const Folder folder;
        const std::map<std::string, std::string> cases = {
            {R"({"titel": "x"})", "step 1: unknown key 'titel'; did you mean 'title'"},
            {R"({}, {"settings": "method=jacoby"})", "step 2: method"},
            {R"({"views": ["eror"]})", "step 1: views"},
            {R"({"text": "[[3 @ itrations]]"})", "did you mean 'iterations'"},
            {R"({"settings": "problem=file problem.path=../a.mtx"})", "no file outside its own folder"},
            {R"({"text": "[[3 @ rate @ problem=file problem.path=/a.mtx]]"})",
             "no file outside its own folder"},
            {R"({"slider": "method.pre=1:200"})", "figure.slider: method.pre"},
            {R"({"goal": {"reach": ["rate"], "change": ["seed"], "solution": "seed=2"}})",
             "is not MEASURE < NUMBER"},
            {R"({"goal": {"reach": ["rate < 1"], "change": ["seed"], "solution": "krylov=cg"}})",
             "krylov is not for changing"},
            {"", "steps: expected a list"}};
        for (const auto& [step, message] : cases) {
            const std::string path = folder.write("lesson.json", lessonWithStep(step));
            CHECK_CONTAINS(inputErrorOf([&] { std::ignore = openLesson(path); }), message);
        }
    }

    void aLessonOfVersion1Opens()
    {
        const Lesson lesson = openLesson(SOURCE_DIR "/tests/samples/lesson-version-1.json");
        QCOMPARE(openLesson(SOURCE_DIR "/tests/samples/lesson-version-2.json").steps.size(),
                 lesson.steps.size());
        const LessonStep& step = lesson.steps.at(0);
        QCOMPARE(step.question, "Does it **converge**?");
        QVERIFY(step.document.experiment == Experiment("problem.n=7 method=jacobi"));
        QCOMPARE(step.document.views.at("view.error.scale"), "fixed");
        QCOMPARE(step.document.focus.views, (std::vector<std::string>{"error", "convergence"}));
        QVERIFY(checkClaims(step).at(0).holds);
    }

    void aQuestionKeepsTheOutcomeBack()
    {
        const WindowDriver driver("");
        auto& list = driver.child<QListWidget>("course");
        list.setCurrentRow(0);
        QTest::keyClick(&list, Qt::Key_Return);
        QVERIFY(driver.settles() && driver.getsEigenvalues());
        QCOMPARE(driver.scene().history->iterations(), 0);
        QVERIFY(lessonTextIn(driver).contains("Predict") && !lessonTextIn(driver).contains("0.138"));
        QVERIFY(driver.figure("convergence").charts.empty() &&
                !driver.child<QLabel>("summary").text().contains("ρ"));

        driver.trigger("step");
        QVERIFY(eventually([&] { return lessonTextIn(driver).contains("0.138"); }));
        QVERIFY(!driver.figure("convergence").charts.empty());
    }

    void theSettingsWaitWithTheViews()
    {
        const WindowDriver driver("");
        driver.trigger("lesson-damping");
        driver.trigger("next-step");
        driver.trigger("next-step");
        QVERIFY(driver.settles() && lessonTextIn(driver).contains("Which") &&
                !driver.figure("spectrum").caption.contains("0.6"));
        const QWidget& omega = driver.child<QWidget>("method.omega");
        auto& tabs = driver.child<QTabWidget>();
        tabs.setCurrentIndex(0);
        QVERIFY(!omega.isVisible());
        driver.trigger("next-step");
        QVERIFY(omega.isVisible());
    }

    void aGoalIsCheckedAsTheSettingsChange()
    {
        const WindowDriver driver("");
        driver.trigger("lesson-cycles");
        while (!lessonTextIn(driver).contains("Goal")) {
            driver.trigger("next-step");
        }
        const auto shows = [&](const QString& text) {
            return eventually([&] { return driver.child<QLabel>("goal-progress").text().contains(text); });
        };
        QVERIFY(shows("107.3") && !lessonTextIn(driver).contains("Hint") &&
                !lessonTextIn(driver).contains("Reached"));
        driver.child<QToolButton>("lesson-hint").click();
        QVERIFY(lessonTextIn(driver).contains("More sweeps"));

        const auto& form = driver.child<SetupForm>("goal-form");
        QVERIFY(form.findChild<QWidget*>("method.pre") != nullptr &&
                form.findChild<QWidget*>("problem.n") == nullptr);
        driver.set("method.smoother", "red-black");
        QVERIFY(shows("45.69") && lessonTextIn(driver).contains("Reached"));
        driver.set("problem.n", "15");
        QVERIFY(shows("problem.n is not for changing") && !lessonTextIn(driver).contains("Reached"));

        QCOMPARE(runProgram("lesson cycles --step 5 method.smoother=red-black").exitCode, 0);
        QCOMPARE(runProgram("lesson cycles --step 5 method.pre=3").exitCode, 1);
        QCOMPARE(runProgram("lesson cycles --step 5 problem.n=3").exitCode, 2);
        CHECK_CONTAINS(runProgram("lesson cycles --step 5 method.smoother=direct").errors, "does not count");
    }

    void theListHasPicturesAndRemembersWhatIsDone()
    {
        WindowDriver driver("problem.n=5");
        const auto isDone = [&](int row) {
            return driver.child<CourseList>().item(row)->data(CourseList::IsDone).toBool();
        };
        driver.trigger("lesson-aliasing");
        while (driver.window().tutor().isTeaching()) {
            QVERIFY(!isDone(2));
            driver.trigger("next-step");
        }
        const auto coverAt = [&](int row) {
            return driver.child<CourseList>().item(row)->data(CourseList::Cover).value<QImage>();
        };
        QVERIFY(eventually([&] { return !coverAt(17).isNull(); }));
        for (int row = 0; row < 18; ++row) {
            QVERIFY2(!coverAt(row).allGray(), course()[row].name.c_str());
        }
        driver.reopen();
        QVERIFY(isDone(2) && !isDone(1));
    }

    void aGoalSurvivesBeingEdited()
    {
        const Folder folder;
        const std::string path = folder.path("mine.json");
        const Lesson lesson = openLesson("debugging");
        saveLesson({lesson.title, lesson.summary, {lesson.steps[2], lesson.steps[0]}, 2, "error"}, path);
        const Lesson before = readLesson(path);
        QVERIFY(before.steps[0].goal == lesson.steps[2].goal && before.steps[1].code == lesson.steps[0].code);
        const WindowDriver driver("problem.n=5");
        driver.window().tutor().open(path);
        driver.trigger("edit-step");
        driver.child<QLineEdit>("step-hint").setText("Think");
        driver.child<StepDialog>().accept();
        Lesson expected = before;
        expected.steps[0].goal.value().hint = "Think";
        QVERIFY(readLesson(path) == expected);
    }

    void anEditedStepTakesTheSettingsThatAreShown()
    {
        const Folder folder;
        const std::string path = folder.path("mine.json");
        saveLesson({"Mine", {}, {{.title = "One", .document = {Experiment("problem.n=7")}}}}, path);
        const WindowDriver driver("problem.n=5");
        driver.window().tutor().open(path);
        driver.set("problem.n", "9");
        driver.trigger("edit-step");
        driver.child<QCheckBox>("step-takes-settings").click();
        driver.child<StepDialog>().accept();
        QVERIFY(readLesson(path).steps.at(0).document.experiment == Experiment("problem.n=9"));
    }

    void editingAStepLosesNeitherOutsideEditsNorTypedText()
    {
        const Folder folder;
        const std::string path = folder.path("mine.json");
        const LessonStep step{.title = "One", .document = {Experiment("problem.n=7")}};
        saveLesson({"Mine", {}, {step}}, path);
        const WindowDriver driver("problem.n=5");
        driver.window().tutor().open(path);
        saveLesson({"Renamed", {}, {step, step}}, path);
        driver.trigger("edit-step");
        driver.child<QLineEdit>("step-title").setText("First");
        auto& dialog = driver.child<StepDialog>();
        dialog.reject();
        QVERIFY(dialog.isVisible());
        driver.child<QMessageBox>().reject();
        dialog.accept();
        const Lesson saved = readLesson(path);
        QVERIFY(saved.title == "Renamed" && saved.steps.size() == 2 && saved.steps[0].title == "First");
    }

    void undoStaysWithinAStep()
    {
        const WindowDriver driver("problem.n=5");
        const QAction& undo = driver.child<QAction>("undo");
        driver.trigger("lesson-damping");
        driver.trigger("next-step");
        QVERIFY(!undo.isEnabled());
        driver.set("problem.n", "9");
        QVERIFY(undo.isEnabled());
        driver.trigger("undo");
        QVERIFY(!undo.isEnabled());
        driver.window().tutor().leave();
        driver.trigger("undo");
        QCOMPARE(driver.settings().integer("problem.n"), 5);
    }

    void aStepIsSetUpOnce()
    {
        const WindowDriver driver("problem.n=5");
        QVERIFY(driver.settles());
        int setUps = 0;
        const QObject listener;
        connect(&driver.window().runner(), &Runner::sceneReplaced, &listener,
                [&] { setUps += driver.scene().setup ? 0 : 1; });
        // The second time the experiment stays the same, and still starts anew.
        for (int visit = 1; visit <= 2; ++visit) {
            driver.trigger("lesson-smoothing");
            QVERIFY(driver.settles());
            QCOMPARE(setUps, visit);
            QCOMPARE(driver.scene().history->iterations(), 0);
            driver.trigger("step");
            QVERIFY(driver.settles());
        }
    }

    void aPresentationIsDrivenByTheArrowKeys()
    {
        const WindowDriver driver("");
        const MainWindow& window = driver.window();
        driver.trigger("lesson-damping");
        driver.trigger("present");
        QVERIFY(window.windowState().testFlag(Qt::WindowFullScreen) && window.theme().fontSize >= 16);
        QWidget* canvas = &driver.canvas("error");
        QTest::keyClick(canvas, Qt::Key_Right);
        QVERIFY(lessonTextIn(driver).contains("Answer"));
        QTest::keyClick(canvas, Qt::Key_PageDown);
        QCOMPARE(driver.settings().number("method.omega"), 0.8);
        QTest::keyClick(canvas, Qt::Key_Left);
        QCOMPARE(driver.settings().number("method.omega"), 1.0);
        for (int press = 0; press < 20; ++press) {
            QTest::keyClick(canvas, Qt::Key_Right);
        }
        QVERIFY(driver.window().tutor().isAtEnd());
        QTest::keyClick(canvas, Qt::Key_Escape);
        QVERIFY(!window.windowState().testFlag(Qt::WindowFullScreen) &&
                window.theme().fontSize == Theme().fontSize);
    }

    void aTeacherWritesALessonInTheWindow()
    {
        const Folder folder;
        const std::string path = folder.path("mine.json");
        const WindowDriver driver("problem.n=7 method=jacobi");
        const auto fillIn = [&](const char* action, const std::string& file, const QString& text) {
            driver.trigger(action);
            driver.child<QLineEdit>("step-file").setText(QString::fromStdString(file));
            driver.child<QPlainTextEdit>("step-text").setPlainText(text);
            driver.child<StepDialog>().accept();
            return driver.child<StepDialog>().result() == QDialog::Accepted;
        };
        const auto dialogGoes = [&] {
            return eventually([&] { return driver.window().findChild<StepDialog*>() == nullptr; });
        };
        driver.window().runner().seek(4);
        driver.window().board().enlarge("spectrum");
        QVERIFY(driver.settles() && fillIn("add-step", path, "First") && dialogGoes() && driver.settles());
        QCOMPARE(driver.scene().snapshot->iteration, 4);
        driver.set("method", "ilu");
        QVERIFY(driver.settles() && fillIn("add-step", path, "Second") && dialogGoes());
        QVERIFY(fillIn("edit-step", path, "Second, mended") && dialogGoes() && driver.settles());

        const Lesson lesson = readLesson(path);
        QCOMPARE(lesson.steps.size(), 2);
        QVERIFY((lesson.steps[0].document.focus == Focus{{"spectrum"}, 4}));
        QCOMPARE(lesson.steps[1].text, "Second, mended");
        QVERIFY(lesson.steps[1].document.experiment == Experiment("problem.n=7 method=ilu"));

        const std::string other = folder.write("notes.json", "{}");
        QVERIFY(!fillIn("add-step", other, "Kept"));
        QCOMPARE(driver.child<QPlainTextEdit>("step-text").toPlainText(), "Kept");
        QCOMPARE(readFile(other), "{}");
        driver.child<StepDialog>().reject();

        driver.window().tutor().leave();
        driver.window().open(QString::fromStdString(path));
        QVERIFY(eventually([&] { return lessonTextIn(driver).contains("First"); }));
    }

    void theCommandLineWritesChecksAndExportsALesson()
    {
        const Folder folder;
        const std::string lesson = "lesson " + folder.path("mine.json");
        QCOMPARE(runProgram("lesson --json").json()["lessons"].toArray().size(), 18);
        QCOMPARE(runProgram(lesson + R"( --add One --text "[[49 @ unknowns]]" --views error problem.n=7)")
                     .exitCode,
                 0);
        QCOMPARE(runProgram(lesson + " --check --step 1 --export all=" + folder.path("one.svg")).exitCode, 0);
        QCOMPARE(openDocument(folder.path("one.svg")).focus.views, std::vector<std::string>{"error"});
        QCOMPARE(
            runProgram(lesson + R"( --add Two --text "[[50 @ unknowns]]" --from )" + folder.path("one.svg"))
                .exitCode,
            0);
        const Outcome wrong = runProgram(lesson + " --check");
        QCOMPARE(wrong.exitCode, 1);
        CHECK_CONTAINS(wrong.output, "FAILS  50: unknowns = 49");
        CHECK_CONTAINS(runProgram("lesson smothing").errors, "did you mean 'smoothing'");
    }
};

QTEST_MAIN(LessonsTest)
#include "test_lessons.moc"
