#pragma once

#include "widgets/plot/canvas.h"
#include "widgets/plot/notifier.h"
#include "widgets/views/view_catalogue.h"

#include <QFrame>

class QHBoxLayout;
class QLabel;
class QMenu;
class QToolButton;

namespace solverscope {

class FrameSlider;

/// A view on the board: its title, its options and its canvas. Its name is the view's.
class ViewPane : public QFrame {
    Q_OBJECT

public:
    explicit ViewPane(ViewPtr view, QWidget* parent = nullptr);
    ~ViewPane() override;

    /// For a new set-up or new settings.
    void setScene(const Scene& scene, const ViewSettings& settings);
    /// For a change within the same set-up.
    void updateScene(const Scene& scene, View::Change change);
    void setEnlarged(bool enlarged);
    void setVeiled(bool veiled);

    [[nodiscard]] const View& view() const { return *m_view; }
    [[nodiscard]] const std::string& name() const { return m_view->about().name; }
    [[nodiscard]] Canvas& canvas() const { return *m_canvas; }

signals:
    void edited(const solverscope::Assignments& assignments);
    void stageChosen(int index);
    /// Without an eigenvalue, the mode is let go of.
    void modeChosen(std::optional<solverscope::Complex> eigenvalue);
    void suggestionTaken(const solverscope::Experiment& experiment);
    void enlargeRequested();
    void hideRequested();
    void exportRequested();
    void copyRequested();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    [[nodiscard]] std::vector<Option> options() const;
    [[nodiscard]] Figure currentFigure();
    void addChoices(QMenu& menu, const Option& option);
    void fillMenu();
    void connectFrameSlider();
    void showFrameSlider();
    void showOffers();
    void rebuildOptionButtons();
    void showButtonsThatFit();

    ViewPtr m_view;
    Scene m_scene;
    Settings m_settings;
    Notifier m_notifier;
    Canvas* m_canvas;
    QMenu* m_menu;
    QHBoxLayout* m_header;
    QLabel* m_heading;
    QToolButton* m_enlarge;
    QToolButton* m_resetZoom;
    QToolButton* m_suggestion;
    FrameSlider* m_frameSlider;
    /// The options for which the buttons were made.
    std::vector<Option> m_offered;
    std::vector<QToolButton*> m_optionButtons;
    bool m_isVeiled = false;
};

} // namespace solverscope
