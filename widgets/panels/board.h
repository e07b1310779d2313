#pragma once

#include "widgets/panels/view_pane.h"

#include <QTimer>

#include <set>

class QGridLayout;

namespace solverscope {

/// The views side by side. Any of them can be hidden, or enlarged to fill the board.
class Board : public QWidget {
    Q_OBJECT

public:
    explicit Board(QWidget* parent = nullptr);

    void setScene(const Scene& scene, const ViewSettings& settings);
    void updateScene(const Scene& scene, View::Change change);
    void setTheme(const Theme& theme);

    [[nodiscard]] const std::vector<ViewPane*>& panes() const { return m_panes; }
    [[nodiscard]] ViewPane& pane(const std::string& name) const;
    /// The names of the views that are on the board now.
    [[nodiscard]] std::vector<std::string> shownViews() const;

    /// The last view that is shown cannot be hidden.
    void setViewHidden(const std::string& name, bool hidden);
    [[nodiscard]] bool isViewHidden(const std::string& name) const;
    /// For a while, in this order, as a figure or a lesson asks; none brings the user's own choice back.
    void showOnly(const std::vector<std::string>& names);
    [[nodiscard]] bool isHiddenByUser(const std::string& name) const { return m_hidden.contains(name); }
    /// For the views of the scene that comes next, or of the present one if `isForNextScene` is not set.
    void setFramings(const std::map<std::string, std::vector<double>>& framings, bool isForNextScene);
    /// Covers the views that would give the outcome of the run away.
    void setVeiled(bool veiled);
    /// An empty name restores the board.
    void enlarge(const std::string& name);
    [[nodiscard]] const std::string& enlarged() const { return m_enlarged; }

signals:
    void arrangementChanged();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void arrange();
    void showScene(const Scene& scene);

    std::vector<ViewPane*> m_panes;
    QGridLayout* m_grid;
    std::set<std::string> m_hidden;
    std::vector<std::string> m_only;
    std::string m_enlarged;
    /// Runs while a passing scene is held back.
    QTimer m_emptyingDelay;
    /// Of the last scene.
    QString m_message;
    ViewSettings m_settings;
    /// What the zoom of the canvases refers to.
    Index m_lastSize = 0;
    bool m_keepsFramings = false;
    bool m_isUpright = false;
};

} // namespace solverscope
