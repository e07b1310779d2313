#include "widgets/panels/buttons.h"

#include "widgets/panels/appearance.h"

#include <QToolButton>

namespace solverscope {

QToolButton* iconButton(const QString& icon, const QString& name)
{
    auto* button = new QToolButton;
    button->setObjectName("icon");
    button->setIcon(themedIcon(icon));
    button->setIconSize({14, 14});
    button->setToolTip(name);
    button->setAccessibleName(name);
    return button;
}

QToolButton* linkButton(const QString& text)
{
    auto* button = new QToolButton;
    button->setObjectName("link");
    button->setText(text);
    button->setCursor(Qt::PointingHandCursor);
    return button;
}

QString withoutMnemonics(QString text)
{
    return text.replace('&', "&&");
}

} // namespace solverscope
