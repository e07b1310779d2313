#pragma once

#include "solvers/experiment/experiment.h"

#include <functional>

class QWidget;

namespace solverscope {

/// The control for one setting. Its object name is the setting's key.
struct FieldEditor {
    QWidget* widget;
    /// Shows a value without reporting it as an edit.
    std::function<void(const Value&)> show;
};

/// `onEdit` receives the new value as text.
[[nodiscard]] FieldEditor makeFieldEditor(const Field& field,
                                          const std::function<void(const std::string&)>& onEdit);

} // namespace solverscope
