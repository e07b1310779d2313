#pragma once

#include "workbench/documents/file_roles.h"

#include <QDialog>

namespace solverscope {

/// Asks what each of several files is for.
class RolesDialog : public QDialog {
    Q_OBJECT

public:
    RolesDialog(std::vector<FileRole> roles, QWidget* parent);

    [[nodiscard]] const std::vector<FileRole>& roles() const { return m_roles; }

private:
    std::vector<FileRole> m_roles;
};

} // namespace solverscope
