#pragma once

#include "widgets/plot/solid.h"

namespace solverscope {

/// The share of a lit solid's colour that does not depend on how a triangle faces the eye.
inline constexpr double ambientLight = 0.6;

/// Renders solids with VTK and OpenGL into an image, off screen. For the GUI thread only.
///
/// Going through an image spares the window a QOpenGLWidget, whose first appearance makes Qt 6.4 recreate
/// the native window and compose all of it with OpenGL from then on.
class SolidRenderer {
public:
    SolidRenderer();
    SolidRenderer(const SolidRenderer&) = delete;
    SolidRenderer& operator=(const SolidRenderer&) = delete;
    ~SolidRenderer();

    /// Null if OpenGL 3.2 is not to be had.
    [[nodiscard]] QImage render(const std::shared_ptr<const Solid>& solid, const Projection& projection);
    /// Creates the OpenGL context when first asked.
    [[nodiscard]] bool isAvailable();

private:
    struct Pipeline;
    std::unique_ptr<Pipeline> m_pipeline;
    bool m_hasTried = false;
};

} // namespace solverscope
