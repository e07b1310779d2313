#pragma once

namespace solverscope {

class MainWindow;

/// Creates every action of the window. Each has an object name, by which tests find it.
void addMenusAndToolBar(MainWindow& window);

} // namespace solverscope
