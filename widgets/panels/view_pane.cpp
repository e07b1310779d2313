#include "widgets/panels/view_pane.h"

#include "widgets/figures/wording.h"
#include "widgets/panels/appearance.h"
#include "widgets/panels/buttons.h"
#include "widgets/panels/frame_slider.h"
#include "workbench/lesson/lesson.h"

#include <QActionGroup>
#include <QBoxLayout>
#include <QLabel>
#include <QMenu>
#include <QToolButton>

#include <algorithm>

namespace solverscope {
namespace {

const Parameter& parameterNamed(const View& view, const std::string& name)
{
    return *std::ranges::find(view.about().parameters, name, &Parameter::name);
}

} // namespace

ViewPane::ViewPane(ViewPtr view, QWidget* parent)
    : QFrame(parent), m_view(std::move(view)), m_settings(m_view->settingsFrom({})),
      m_notifier([this] { m_canvas->invalidate(); }), m_canvas(new Canvas), m_menu(new QMenu(this)),
      m_header(new QHBoxLayout), m_heading(new QLabel),
      m_enlarge(iconButton("enlarge", tr("Enlarge or restore"))),
      m_resetZoom(iconButton("reset", tr("Reset zoom"))), m_suggestion(linkButton()),
      m_frameSlider(new FrameSlider)
{
    const QString title = qt(m_view->about().title);
    setObjectName("card");
    m_view->workInBackground(m_notifier.trigger());
    m_canvas->setAccessibleName(title);
    m_canvas->setSource([this] {
        QTimer::singleShot(0, this, &ViewPane::showFrameSlider);
        return currentFigure();
    });

    m_heading->setText(title);
    m_heading->setObjectName("heading");
    m_heading->setMinimumWidth(40); // In a narrow pane it is cut off, and not covered by the buttons.
    m_heading->setToolTip(plainToolTip(qt(m_view->about().help)));
    QToolButton* more = iconButton("more", tr("Options of %1").arg(title));
    more->setMenu(m_menu);
    more->setPopupMode(QToolButton::InstantPopup);
    m_resetZoom->hide();
    m_suggestion->hide();
    m_header->setContentsMargins(6, 0, 0, 0);
    m_header->setSpacing(3);
    m_header->addWidget(m_heading);
    m_header->addStretch();
    for (QToolButton* button : {m_resetZoom, more, m_enlarge}) {
        m_header->addWidget(button);
    }

    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(4, 5, 4, 4);
    column->setSpacing(2);
    // The board decides the width, and the header shows as many buttons as fit into that.
    column->setSizeConstraint(QLayout::SetNoConstraint);
    column->addLayout(m_header);
    column->addWidget(m_canvas, 1);
    column->addWidget(m_frameSlider);
    column->addWidget(m_suggestion, 0, Qt::AlignHCenter);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    setMinimumSize(220, 200);
    setContextMenuPolicy(Qt::CustomContextMenu);

    connect(this, &QWidget::customContextMenuRequested, this,
            [this](const QPoint& at) { m_menu->popup(mapToGlobal(at)); });
    connect(m_menu, &QMenu::aboutToShow, this, &ViewPane::fillMenu);
    connect(m_enlarge, &QToolButton::clicked, this, &ViewPane::enlargeRequested);
    connect(m_canvas, &Canvas::picked, this, [this](const Click& click) {
        if (const auto* changes = std::get_if<SettingChanges>(&click)) {
            emit edited(assignmentsOf(*changes));
        } else if (const auto* stage = std::get_if<InspectStage>(&click)) {
            emit stageChosen(stage->index);
        } else {
            emit modeChosen(std::get<ShowMode>(click).eigenvalue);
        }
    });
    connectFrameSlider();
    connect(m_resetZoom, &QToolButton::clicked, m_canvas, &Canvas::resetFraming);
    connect(m_canvas, &Canvas::framingChanged, this, [this] {
        m_resetZoom->setVisible(m_canvas->framing() != Framing());
        showButtonsThatFit();
    });
    connect(m_suggestion, &QToolButton::clicked, this, [this] {
        if (const std::optional<Suggestion> suggestion = m_view->suggestion(m_scene)) {
            emit suggestionTaken(suggestion->experiment);
        }
    });
}

ViewPane::~ViewPane()
{
    delete m_canvas; // Its figure must not outlive the view.
}

Figure ViewPane::currentFigure()
{
    if (!m_scene.snapshot) {
        return {.message = m_scene.message};
    }
    return m_isVeiled && !canShowStart(name()) ? Figure{.message = tr("This view waits for your prediction.")}
                                               : m_view->figure(m_scene, m_settings);
}

void ViewPane::setVeiled(bool veiled)
{
    m_isVeiled = veiled;
    showOffers();
}

void ViewPane::connectFrameSlider()
{
    m_frameSlider->hide();
    const auto settingFor = [this](int frame) {
        const std::optional<FrameParameter> frameParameter =
            m_scene.snapshot ? m_view->frameParameter(m_scene) : std::nullopt;
        return frameParameter ? Assignments{{m_view->keyOf(frameParameter->parameter),
                                             std::to_string(frame == frameParameter->frames ? 0 : frame)}}
                              : Assignments();
    };
    // Frames pass without becoming edits; only the one at which it stops is kept.
    connect(m_frameSlider, &FrameSlider::moved, this, [this, settingFor](int frame) {
        for (const auto& [key, value] : settingFor(frame)) {
            m_settings = m_view->settingsFrom({{key, value}});
        }
        m_canvas->invalidate();
    });
    connect(m_frameSlider, &FrameSlider::cameToRest, this,
            [this, settingFor](int frame) { emit edited(settingFor(frame)); });
}

void ViewPane::showFrameSlider()
{
    const std::optional<FrameParameter> frameParameter =
        m_scene.snapshot ? m_view->frameParameter(m_scene) : std::nullopt;
    m_frameSlider->setVisible(frameParameter.has_value());
    if (frameParameter) {
        m_frameSlider->setFrames(frameParameter->frames, m_settings.integer(frameParameter->parameter));
    }
}

void ViewPane::setScene(const Scene& scene, const ViewSettings& settings)
{
    m_scene = scene;
    m_settings = m_view->settingsFrom(settings);
    if (scene.snapshot) {
        m_heading->setText(qt(m_view->titleFor(scene, m_settings)));
    }
    showOffers();
}

void ViewPane::showOffers()
{
    const std::optional<Suggestion> suggestion =
        m_scene.snapshot && !m_isVeiled ? m_view->suggestion(m_scene) : std::nullopt;
    m_suggestion->setText(suggestion ? suggestion->label : QString());
    m_suggestion->setVisible(suggestion.has_value());
    rebuildOptionButtons();
    m_canvas->invalidate();
}

void ViewPane::updateScene(const Scene& scene, View::Change change)
{
    m_scene = scene;
    const auto hasButton = [](const Option& option) {
        return option.isProminent && option.choices.size() > 1;
    };
    if (change == View::Change::Focus ||
        (change == View::Change::Analysis &&
         (std::ranges::count_if(options(), hasButton) != std::ssize(m_optionButtons) ||
          (!m_suggestion->isHidden() && !m_view->suggestion(scene))))) {
        showOffers();
    } else if (m_view->follows(change)) {
        m_canvas->invalidate();
    }
}

void ViewPane::setEnlarged(bool enlarged)
{
    m_enlarge->setIcon(themedIcon(enlarged ? "restore" : "enlarge"));
}

std::vector<Option> ViewPane::options() const
{
    std::vector<Option> options =
        m_scene.snapshot && !m_isVeiled ? m_view->options(m_scene, m_settings) : std::vector<Option>();
    for (Option& option : options) {
        if (option.current.empty()) {
            option.current = toText(m_settings.value(option.name));
        }
    }
    return options;
}

void ViewPane::addChoices(QMenu& menu, const Option& option)
{
    auto* group = new QActionGroup(&menu);
    for (const Option::Choice& choice : option.choices) {
        const Assignment assignment{m_view->keyOf(option.name), choice.value};
        QAction* action = menu.addAction(withoutMnemonics(choice.label), this,
                                         [this, assignment] { emit edited({assignment}); });
        action->setObjectName(qt(assignment.toWord()));
        action->setCheckable(true);
        action->setChecked(choice.value == option.current);
        group->addAction(action);
    }
}

void ViewPane::fillMenu()
{
    m_menu->clear();
    qDeleteAll(m_menu->findChildren<QMenu*>(Qt::FindDirectChildrenOnly));
    for (const Option& option : options()) {
        addChoices(*m_menu->addMenu(qt(parameterNamed(*m_view, option.name).label)), option);
    }
    m_menu->addSeparator();
    m_menu->addAction(tr("Reset zoom"), m_canvas, &Canvas::resetFraming);
    m_menu->addAction(tr("Copy picture"), this, &ViewPane::copyRequested);
    m_menu->addAction(tr("Export…"), this, &ViewPane::exportRequested);
    m_menu->addAction(tr("Hide"), this, &ViewPane::hideRequested);
}

void ViewPane::rebuildOptionButtons()
{
    const std::vector<Option> offered = options();
    // Making buttons is a good part of the time from a changed number to its picture.
    if (offered == m_offered) {
        showButtonsThatFit();
        return;
    }
    m_offered = offered;
    for (QToolButton* button : std::exchange(m_optionButtons, {})) {
        m_header->removeWidget(button);
        button->hide();
        button->deleteLater();
    }
    for (const Option& option : offered) {
        const auto current = std::ranges::find(option.choices, option.current, &Option::Choice::value);
        if (!option.isProminent || option.choices.size() < 2 || current == option.choices.end()) {
            continue;
        }
        const Parameter& parameter = parameterNamed(*m_view, option.name);
        auto* button = new QToolButton(this);
        button->setObjectName("option");
        button->setText(withoutMnemonics(current->label));
        button->setAccessibleName(qt(parameter.label));
        button->setToolTip(plainToolTip(qt(parameter.help)));
        button->setPopupMode(QToolButton::InstantPopup);
        button->setMenu(new QMenu(button));
        addChoices(*button->menu(), option);
        m_header->insertWidget(2 + static_cast<int>(m_optionButtons.size()), button);
        m_optionButtons.push_back(button);
    }
    showButtonsThatFit();
}

void ViewPane::showButtonsThatFit()
{
    for (QToolButton* button : m_optionButtons) {
        button->show();
    }
    for (auto button = m_optionButtons.rbegin();
         button != m_optionButtons.rend() && m_header->sizeHint().width() > width() - 10; ++button) {
        (*button)->hide();
        m_header->invalidate();
    }
}

void ViewPane::resizeEvent(QResizeEvent* event)
{
    QFrame::resizeEvent(event);
    showButtonsThatFit();
}

} // namespace solverscope
