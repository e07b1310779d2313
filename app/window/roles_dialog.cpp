#include "app/window/roles_dialog.h"

#include "solvers/platform/files.h"
#include "widgets/figures/wording.h"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>

namespace solverscope {

RolesDialog::RolesDialog(std::vector<FileRole> roles, QWidget* parent)
    : QDialog(parent), m_roles(std::move(roles))
{
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("Open a system"));
    const auto label = [](const QString& text) {
        auto* plain = new QLabel(text);
        plain->setTextFormat(Qt::PlainText);
        return plain;
    };
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(16, 16, 16, 16);
    grid->setHorizontalSpacing(20);
    grid->setSizeConstraint(QLayout::SetFixedSize);
    grid->addWidget(label(tr("What is each file for?")), 0, 0, 1, 3);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Open | QDialogButtonBox::Cancel);
    QLabel* fault = label({});
    const auto check = [=, this] {
        fault->setText(qt(faultOf(m_roles)));
        buttons->button(QDialogButtonBox::Open)->setEnabled(fault->text().isEmpty());
    };
    int line = 1;
    for (FileRole& role : m_roles) {
        auto* choice = new QComboBox;
        for (const std::string& key : role.possible) {
            choice->addItem(qt(titleOfRole(key)), qt(key));
        }
        choice->addItem(qt(titleOfRole({})), QString());
        choice->setCurrentIndex(role.key.empty() ? choice->count() - 1 : choice->findData(qt(role.key)));
        choice->setAccessibleName(qt(harmless(fileName(role.path))));
        connect(choice, &QComboBox::currentIndexChanged, this, [=, &role] {
            role.key = choice->currentData().toString().toStdString();
            check();
        });
        QLabel* content = label(qt(role.content));
        content->setWordWrap(role.content.size() > 40);
        grid->addWidget(label(choice->accessibleName()), line, 0);
        grid->addWidget(content, line, 1);
        grid->addWidget(choice, line++, 2);
    }
    grid->addWidget(fault, line, 0, 1, 3);
    grid->addWidget(buttons, line + 1, 0, 1, 3);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    check();
}

} // namespace solverscope
