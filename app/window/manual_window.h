#pragma once

#include "solvers/experiment/experiment.h"

#include <QDialog>

class QListWidget;
class QTextBlock;
class QTextBrowser;

namespace solverscope {

/// The pages of docs/, which are compiled into the program.
class ManualWindow : public QDialog {
    Q_OBJECT

public:
    explicit ManualWindow(QWidget* parent);

    /// `link` is as in the pages: "views.md#eigenvalues".
    void showPage(const QString& link);
    void showView(const std::string& name);
    /// Its row of the reference or, for a part, the section on what is chosen.
    void showSetting(const Experiment& experiment, const std::string& key);

private:
    /// Scrolls to the paragraph and marks it.
    void pointTo(const QTextBlock& block);

    QListWidget* m_pages;
    QTextBrowser* m_text;
    QString m_page;
};

class MainWindow;

/// Opens the manual at the view or setting under the pointer or, failing that, with the focus.
void showHelpAtHand(MainWindow& window);
void showManual(MainWindow& window, const QString& link);

} // namespace solverscope
