#include "widgets/panels/board.h"

#include <QGridLayout>

#include <algorithm>

namespace solverscope {

Board::Board(QWidget* parent) : QWidget(parent), m_grid(new QGridLayout(this))
{
    m_grid->setContentsMargins(0, 0, 0, 0);
    m_grid->setSpacing(6);
    for (ViewPtr& view : makeViews()) {
        auto* pane = new ViewPane(std::move(view), this);
        connect(pane, &ViewPane::enlargeRequested, this,
                [this, pane] { enlarge(m_enlarged == pane->name() ? "" : pane->name()); });
        connect(pane, &ViewPane::hideRequested, this, [this, pane] { setViewHidden(pane->name(), true); });
        m_panes.push_back(pane);
        connect(&pane->canvas(), &Canvas::pointedAt, this, [this, pane](const Items& items) {
            for (const ViewPane* other : m_panes) {
                other->canvas().setHighlight(other == pane ? Items() : items);
            }
        });
        if (std::ranges::count(standardViewNames(), pane->name()) == 0) {
            m_hidden.insert(pane->name());
        }
    }
    m_emptyingDelay.setSingleShot(true);
    m_emptyingDelay.setInterval(60);
    connect(&m_emptyingDelay, &QTimer::timeout, this, [this] { showScene({.message = m_message}); });
    arrange();
}

void Board::setScene(const Scene& scene, const ViewSettings& settings)
{
    m_settings = settings;
    m_message = scene.message;
    const bool isOtherSize = scene.setup && std::exchange(m_lastSize, scene.setup->matrix().size()) !=
                                                scene.setup->matrix().size();
    // Most set-ups take a few milliseconds, and emptying the board in between would only flicker.
    if (!scene.isPassing || !isVisible()) {
        showScene(scene);
    } else if (!m_emptyingDelay.isActive()) {
        m_emptyingDelay.start();
    }
    for (const ViewPane* pane : m_panes) {
        if (isOtherSize && !m_keepsFramings) {
            pane->canvas().resetFraming();
        }
    }
    m_keepsFramings = m_keepsFramings && !scene.setup;
}

void Board::showScene(const Scene& scene)
{
    m_emptyingDelay.stop();
    for (ViewPane* pane : m_panes) {
        pane->setScene(scene, m_settings);
    }
}

void Board::updateScene(const Scene& scene, View::Change change)
{
    for (ViewPane* pane : m_panes) {
        if (!m_emptyingDelay.isActive()) {
            pane->updateScene(scene, change);
        }
    }
}

void Board::setTheme(const Theme& theme)
{
    for (const ViewPane* pane : m_panes) {
        pane->canvas().setTheme(theme);
    }
}

ViewPane& Board::pane(const std::string& name) const
{
    return *m_panes.at(std::ranges::find(m_panes, name, &ViewPane::name) - m_panes.begin());
}

std::vector<std::string> Board::shownViews() const
{
    if (m_enlarged.empty() && !m_only.empty()) {
        return m_only;
    }
    std::vector<std::string> names;
    for (const ViewPane* pane : m_panes) {
        if (m_enlarged.empty() ? !isViewHidden(pane->name()) : pane->name() == m_enlarged) {
            names.push_back(pane->name());
        }
    }
    return names;
}

bool Board::isViewHidden(const std::string& name) const
{
    return m_only.empty() ? m_hidden.contains(name) : std::ranges::count(m_only, name) == 0;
}

void Board::showOnly(const std::vector<std::string>& names)
{
    m_only = names;
    enlarge("");
}

void Board::setFramings(const std::map<std::string, std::vector<double>>& framings, bool isForNextScene)
{
    m_keepsFramings = isForNextScene;
    for (const ViewPane* pane : m_panes) {
        const auto given = framings.find(pane->name());
        pane->canvas().setFraming(given == framings.end() ? Framing() : Framing::fromNumbers(given->second));
    }
}

void Board::setVeiled(bool veiled)
{
    for (ViewPane* pane : m_panes) {
        pane->setVeiled(veiled);
    }
}

void Board::setViewHidden(const std::string& name, bool hidden)
{
    if (!m_only.empty()) {
        std::erase(m_only, name);
        if (!hidden || m_only.empty()) {
            m_only.push_back(name);
        }
    } else if (!hidden) {
        m_hidden.erase(name);
    } else if (m_hidden.size() + 1 < m_panes.size()) {
        m_hidden.insert(name);
    }
    enlarge("");
}

void Board::enlarge(const std::string& name)
{
    m_enlarged = name;
    arrange();
    emit arrangementChanged();
}

void Board::resizeEvent(QResizeEvent* event)
{
    QWidget::resizeEvent(event);
    if (const bool isUpright = width() < height(); std::exchange(m_isUpright, isUpright) != isUpright) {
        arrange();
    }
}

void Board::arrange()
{
    const std::vector<std::string> shown = shownViews();
    const auto count = static_cast<int>(shown.size());
    // Beside a lesson, three in a row would be narrow and tall.
    const int inRow = count == 2 && m_isUpright ? 1 : std::min(count, 3);
    const int columns = count == 4 || (count == 3 && !m_only.empty()) ? 2 : inRow;
    for (ViewPane* pane : m_panes) {
        m_grid->removeWidget(pane);
        const auto place = static_cast<int>(std::ranges::find(shown, pane->name()) - shown.begin());
        if (place < count) {
            // The last view takes what is left of its row.
            m_grid->addWidget(pane, place / columns, place % columns, 1,
                              place + 1 == count ? columns - place % columns : 1);
        }
        pane->setVisible(place < count);
        pane->setEnlarged(pane->name() == m_enlarged);
    }
    for (int k = 0; k < 3; ++k) {
        m_grid->setColumnStretch(k, k < columns ? 1 : 0);
        m_grid->setRowStretch(k, k * columns < count ? 1 : 0);
    }
}

} // namespace solverscope
