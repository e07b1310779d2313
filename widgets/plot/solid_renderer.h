#pragma once

#include "widgets/plot/solid.h"

class QOffscreenSurface;

namespace solverscope {

/// The share of a lit solid's colour that does not depend on how a triangle faces the eye.
inline constexpr double ambientLight = 0.6;

/// Renders solids with VTK and OpenGL into an image, off screen. All calls but `createSurface` are
/// for one and the same thread, which need not be the GUI's.
///
/// Going through an image spares the window a QOpenGLWidget, whose first appearance makes Qt 6.4 recreate
/// the native window and compose all of it with OpenGL from then on.
class SolidRenderer {
public:
    SolidRenderer();
    SolidRenderer(const SolidRenderer&) = delete;
    SolidRenderer& operator=(const SolidRenderer&) = delete;
    ~SolidRenderer();

    /// Loads the driver, which takes long. Does nothing if OpenGL 3.2 is not to be had.
    void createContext();
    /// After that, on the GUI thread, as Qt demands; so is the destructor.
    void createSurface();
    /// Before the destructor.
    void release();

    /// Whether it has a context and a surface.
    [[nodiscard]] bool isAvailable() const { return m_pipeline && m_surface; }
    /// Null without them.
    [[nodiscard]] QImage render(const std::shared_ptr<const Solid>& solid, const Projection& projection);

private:
    struct Pipeline;
    std::unique_ptr<Pipeline> m_pipeline;
    std::unique_ptr<QOffscreenSurface> m_surface;
};

} // namespace solverscope
