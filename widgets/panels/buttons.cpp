#include "widgets/panels/buttons.h"

#include "widgets/panels/appearance.h"

#include <QApplication>
#include <QComboBox>
#include <QKeyEvent>
#include <QLabel>
#include <QToolButton>
#include <utility>

namespace solverscope {
namespace {

class SpaceGuard : public QObject {
public:
    using QObject::QObject;

    bool eventFilter(QObject* receiver, QEvent* event) override
    {
        const auto* widget =
            event->type() == QEvent::ShortcutOverride ? qobject_cast<QWidget*>(receiver) : nullptr;
        const bool isPressable = qobject_cast<QAbstractButton*>(receiver) != nullptr ||
                                 qobject_cast<QComboBox*>(receiver) != nullptr;
        const bool claims = widget != nullptr && isPressable &&
                            static_cast<QKeyEvent*>(event)->key() == Qt::Key_Space && m_isKeyed;
        // Qt gives the Tab key as the reason also when it moves the focus off a widget that has gone.
        if (event->type() == QEvent::FocusOut && receiver->isWidgetType()) {
            const auto* left = qobject_cast<QWidget*>(receiver);
            m_wasDisplaced = !left->isVisible() || !left->isEnabled();
        }
        if (event->type() == QEvent::FocusIn && receiver->isWidgetType()) {
            const Qt::FocusReason reason = static_cast<QFocusEvent*>(event)->reason();
            const bool isTabbed = reason == Qt::TabFocusReason || reason == Qt::BacktabFocusReason;
            m_isKeyed = !std::exchange(m_wasDisplaced, false) &&
                        (isTabbed || (m_isKeyed && reason != Qt::MouseFocusReason));
        }
        if (claims) {
            event->accept();
        }
        return claims;
    }

private:
    bool m_isKeyed = false;
    bool m_wasDisplaced = false;
};

} // namespace

void letSpacePressButtons(QObject& owner)
{
    qApp->installEventFilter(new SpaceGuard(&owner));
}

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

QLabel* textLabel(const QString& text, const QString& role)
{
    auto* label = new QLabel(text);
    label->setObjectName(role);
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(true);
    label->setMinimumWidth(100);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    return label;
}

QString withoutMnemonics(QString text)
{
    return text.replace('&', "&&");
}

} // namespace solverscope
