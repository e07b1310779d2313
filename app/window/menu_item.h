#pragma once

#include <QMenu>

namespace solverscope {

/// `name` is the action's object name. `act` takes nothing, or whether the item is now ticked.
template <class Act>
QAction* addItem(QMenu& menu, const QString& name, const QString& text, const QList<QKeySequence>& keys,
                 const Act& act)
{
    QAction* action = menu.addAction(text, &menu, act);
    action->setObjectName(name);
    action->setShortcuts(keys);
    return action;
}

} // namespace solverscope
