#pragma once

namespace solverscope {

class MainWindow;

void addLessonsMenu(MainWindow& window);

} // namespace solverscope
