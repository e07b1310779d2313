#pragma once

class QMenu;

// The menus that bring an experiment in and take it, or its pictures, out.
namespace solverscope {

class MainWindow;

/// Returns its Export submenu.
QMenu* addFileMenu(MainWindow& window);
void addEditMenu(MainWindow& window);

} // namespace solverscope
