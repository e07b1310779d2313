#pragma once

#include "widgets/plot/figure.h"
#include "widgets/plot/notifier.h"
#include "widgets/plot/solid_renderer.h"

#include <future>

namespace solverscope {

/// A figure as it is to be painted and, afterwards, as it was.
struct Painting {
    Figure figure = {};
    /// In device-independent pixels.
    QSize size = {};
    /// Image pixels for each of those.
    double density = 1;
    Theme theme = {};
    Framing framing = {};
    QImage image = {};
    std::vector<Viewport> viewports = {};
};

/// What is shown in the place of a figure that cannot be made or painted.
[[nodiscard]] Figure figureOfFailure(const std::exception& error);

class PaintingThread;

/// Paints one canvas's figures into images on a thread that all easels share, so that no picture, however
/// slow, holds up the window. That thread also owns OpenGL. The calls are for the GUI thread.
class Easel {
public:
    /// `onPainted` is called on the GUI thread.
    explicit Easel(std::function<void(Painting)> onPainted);
    Easel(const Easel&) = delete;
    Easel& operator=(const Easel&) = delete;
    /// Waits for the painting under way, whose figure may call on its view.
    ~Easel();

    /// Only while it is not busy.
    void paint(Painting painting);
    [[nodiscard]] bool isBusy() const { return m_sequel.valid(); }
    /// Waits until it is not.
    void finish();

private:
    /// What is left for the GUI thread to do after a job.
    using Sequel = std::function<void()>;

    void start(std::function<Sequel()> job);

    std::function<void(Painting)> m_onPainted;
    std::shared_ptr<PaintingThread> m_thread;
    SolidRenderer m_renderer;
    bool m_hasStartedOpenGl = false;
    std::future<Sequel> m_sequel;
    Notifier m_notifier;
};

} // namespace solverscope
