#include "widgets/panels/field_editor.h"

#include "solvers/experiment/catalogue.h"
#include "widgets/figures/wording.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/number_edit.h"

#include <QAbstractItemView>
#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QStandardItemModel>
#include <QWheelEvent>

namespace solverscope {
namespace {

using OnEdit = std::function<void(const std::string&)>;

class ChoiceBox : public QComboBox {
public:
    ChoiceBox()
    {
        setFocusPolicy(Qt::StrongFocus);
        setSizeAdjustPolicy(AdjustToMinimumContentsLengthWithIcon);
        setMinimumContentsLength(6);
        setMaxVisibleItems(40);
    }

    void addHeading(const QString& text)
    {
        addItem(text.toUpper());
        QStandardItem* item = static_cast<QStandardItemModel*>(model())->item(count() - 1);
        QFont small = font();
        small.setBold(true);
        small.setPixelSize(fontInfo().pixelSize() - 2);
        item->setFont(small);
        item->setFlags(Qt::NoItemFlags);
    }

    void showPopup() override
    {
        view()->setMinimumWidth(view()->sizeHintForColumn(0) + 16);
        QComboBox::showPopup();
    }

protected:
    void wheelEvent(QWheelEvent* event) override
    {
        if (hasFocus()) {
            QComboBox::wheelEvent(event);
        } else {
            event->ignore();
        }
    }
};

QString choiceLabel(const std::string& choice)
{
    static const std::map<std::string, QString> spelledOut = {{"rcm", "RCM"},
                                                              {"amd", "AMD"},
                                                              {"pmis", "PMIS"},
                                                              {"hmis", "HMIS"},
                                                              {"air", "AIR"},
                                                              {"lshape", "L-shape"},
                                                              {"gmres", "GMRES"},
                                                              {"fem", "Finite elements"},
                                                              {"rhs", "‖b‖"},
                                                              {"cm", "cm"},
                                                              {"in", "inches"},
                                                              {"column", "One column"},
                                                              {"two-columns", "Two columns"}};
    const auto special = spelledOut.find(choice);
    if (choice.find_first_not_of("xyz") == std::string::npos) {
        return qt(choice);
    }
    return special != spelledOut.end() ? special->second : qt(choice).left(1).toUpper() + qt(choice).mid(1);
}

FieldEditor choiceEditor(const Parameter& parameter, const OnEdit& onEdit)
{
    auto* box = new ChoiceBox;
    const bool listsMethods = parameter.type == Parameter::Type::Part &&
                              (parameter.family == Family::Method || parameter.family == Family::Smoother);
    std::string group;
    for (const std::string& choice : parameter.choices) {
        if (listsMethods && group != groupOfMethod(choice)) {
            group = groupOfMethod(choice);
            box->addHeading(qt(group));
        }
        if (parameter.type == Parameter::Type::Part) {
            const Description& about = describe(parameter.family, choice);
            box->addItem(qt(about.title), qt(choice));
            box->setItemData(box->count() - 1, plainToolTip(qt(about.help)), Qt::ToolTipRole);
        } else {
            box->addItem(choiceLabel(choice), qt(choice));
        }
    }
    QObject::connect(box, &QComboBox::currentIndexChanged, box,
                     [=] { onEdit(box->currentData().toString().toStdString()); });
    return {box, [box](const Value& value) {
                const QSignalBlocker quiet(box);
                box->setCurrentIndex(box->findData(qt(toText(value))));
            }};
}

FieldEditor flagEditor(const OnEdit& onEdit)
{
    auto* box = new QCheckBox;
    QObject::connect(box, &QCheckBox::clicked, box, [onEdit](bool checked) { onEdit(toText(checked)); });
    return {box, [box](const Value& value) { box->setChecked(std::get<bool>(value)); }};
}

FieldEditor numberEditor(const Parameter& parameter, const OnEdit& onEdit)
{
    auto* edit = new NumberEdit(parameter);
    QObject::connect(edit, &NumberEdit::edited, edit,
                     [onEdit](const QString& text) { onEdit(text.toStdString()); });
    return {edit, [edit](const Value& value) { edit->setValue(std::get<double>(value)); }};
}

/// Shows only the name of a file until it is edited.
class TextEdit : public QLineEdit {
public:
    explicit TextEdit(bool holdsPath) : m_holdsPath(holdsPath) {}

    void showValue(const QString& value)
    {
        m_value = value;
        const bool isShort = m_holdsPath && !hasFocus();
        setText(isShort ? QFileInfo(value).fileName() : value);
        if (!hasFocus()) {
            setCursorPosition(0);
        }
    }
    [[nodiscard]] const QString& value() const { return m_value; }

protected:
    void focusInEvent(QFocusEvent* event) override
    {
        if (m_holdsPath && !isModified()) {
            showValue(m_value);
        }
        QLineEdit::focusInEvent(event);
    }

    void focusOutEvent(QFocusEvent* event) override
    {
        const bool wasEdited = isModified();
        QLineEdit::focusOutEvent(event);
        if (m_holdsPath && !wasEdited && event->reason() != Qt::PopupFocusReason) {
            showValue(m_value);
        }
    }

private:
    bool m_holdsPath;
    QString m_value;
};

FieldEditor textEditor(const Parameter& parameter, const OnEdit& onEdit)
{
    auto* edit = new TextEdit(parameter.type == Parameter::Type::Path);
    QObject::connect(edit, &QLineEdit::editingFinished, edit, [=] {
        if (edit->isModified()) {
            edit->setModified(false);
            onEdit(edit->text().toStdString());
        }
    });
    if (parameter.type == Parameter::Type::Path) {
        edit->setPlaceholderText("no file");
        QAction* browse = edit->addAction(themedIcon("folder"), QLineEdit::TrailingPosition);
        browse->setText("Choose a file");
        QObject::connect(browse, &QAction::triggered, edit, [=, title = qt(parameter.label)] {
            if (const QString path = QFileDialog::getOpenFileName(edit, title, edit->value());
                !path.isEmpty()) {
                onEdit(path.toStdString());
            }
        });
    }
    return {edit, [edit](const Value& value) { edit->showValue(qt(toText(value))); }};
}

/// A list of built-in names, with a last entry that asks for a file instead.
FieldEditor nameOrPathEditor(const Parameter& parameter, const OnEdit& onEdit)
{
    auto* box = new ChoiceBox;
    const auto shown = std::make_shared<QString>();
    const auto show = [=](const Value& value) {
        const QSignalBlocker quiet(box);
        *shown = qt(toText(value));
        box->clear();
        for (const std::string& choice : parameter.choices) {
            box->addItem(choiceLabel(choice), qt(choice));
        }
        if (box->findData(*shown) < 0) {
            box->addItem(QFileInfo(*shown).fileName(), *shown);
        }
        box->addItem("From a file…");
        box->setCurrentIndex(box->findData(*shown));
    };
    QObject::connect(box, &QComboBox::currentIndexChanged, box, [=, title = qt(parameter.label)] {
        const QString chosen = box->currentData().isValid() ? box->currentData().toString()
                                                            : QFileDialog::getOpenFileName(box, title);
        chosen.isEmpty() ? show(shown->toStdString()) : onEdit(chosen.toStdString());
    });
    return {box, show};
}

FieldEditor editorFor(const Parameter& parameter, const OnEdit& onEdit)
{
    switch (parameter.type) {
    case Parameter::Type::Flag:
        return flagEditor(onEdit);
    case Parameter::Type::Integer:
    case Parameter::Type::Number:
        return numberEditor(parameter, onEdit);
    case Parameter::Type::Choice:
    case Parameter::Type::Part:
        return choiceEditor(parameter, onEdit);
    case Parameter::Type::Text:
    case Parameter::Type::Path:
        break;
    }
    return parameter.choices.empty() ? textEditor(parameter, onEdit) : nameOrPathEditor(parameter, onEdit);
}

} // namespace

FieldEditor makeFieldEditor(const Field& field, const OnEdit& onEdit)
{
    FieldEditor editor = editorFor(field.parameter, onEdit);
    editor.widget->setObjectName(qt(field.key));
    editor.widget->setAccessibleName(qt(field.parameter.label));
    editor.widget->setAccessibleDescription(qt(field.parameter.help));
    editor.widget->setToolTip(plainToolTip(qt(field.parameter.help + "\nKey: " + field.key)));
    editor.show(field.value);
    return editor;
}

} // namespace solverscope
