#include "tests/support/window_driver.h"

#include "solvers/io/latex_text.h"
#include "solvers/platform/files.h"

#include <QDir>
#include <QProcess>
#include <QStandardPaths>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// What pdfLaTeX prints if it fails on this body of a document.
std::string latexErrorsOf(const std::string& body)
{
    const Folder folder;
    const std::string path = folder.write("paper.tex", "\\documentclass{article}\n\\begin{document}\n" +
                                                           body + "\n\\end{document}\n");
    QProcess latex;
    latex.setWorkingDirectory(QString::fromStdString(folder.path("")));
    latex.start("pdflatex", {"-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape",
                             QString::fromStdString(path)});
    return latex.waitForFinished(120'000) && latex.exitCode() == 0
               ? ""
               : "failed: " + latex.readAllStandardOutput().toStdString();
}

} // namespace

class LatexTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase()
    {
        if (QStandardPaths::findExecutable("pdflatex").isEmpty()) {
            QSKIP("pdfLaTeX is not installed (texlive-latex-base)");
        }
    }

    void everyStudyCompiles()
    {
        const Folder folder;
        const QFileInfoList studies = QDir(SOURCE_DIR "/resources/studies").entryInfoList({"*.json"});
        QVERIFY(!studies.isEmpty());
        for (const QFileInfo& study : studies) {
            QVERIFY(runProgram("study " + study.filePath().toStdString() + " --export " +
                               folder.path("table.tex"))
                        .exitCode <= 1);
            QCOMPARE(latexErrorsOf(readFile(folder.path("table.tex"))), "");
        }
    }

    void anyTextCompiles()
    {
        QString text = "η ℓ ʳ 漢 🙂 \\input{x} $&#^_~%\n";
        for (const auto& [first, last] :
             {std::pair(0x21, 0x3ff), std::pair(0x1d00, 0x1dbf), std::pair(0x2010, 0x22ff)}) {
            for (int point = first; point <= last; ++point) {
                text += QString(QChar(point)) + (point % 8 == 0 ? " " : "");
            }
        }
        QCOMPARE(latexErrorsOf(latexText(text.toStdString())), "");
    }
};

QTEST_MAIN(LatexTest)
#include "test_latex.moc"
