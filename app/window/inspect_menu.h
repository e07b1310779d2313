#pragma once

class QToolBar;

namespace solverscope {

class MainWindow;

/// Adds the menu for looking inside a run, and puts its Pin button on the tool bar.
void addInspectMenu(MainWindow& window, QToolBar& toolBar);

} // namespace solverscope
