#pragma once

#include <QPainter>
#include <vtkContextDevice2D.h>

#include <vector>
#include <vtkVersion.h>

namespace solverscope {

/// Lets VTK's charts draw with a QPainter, so that one code path serves a widget, an image, SVG and PDF,
/// with neither OpenGL nor a display. It implements what axes, grids, lines and markers use.
class PainterDevice : public vtkContextDevice2D {
public:
    static PainterDevice* New();
    vtkTypeMacro(PainterDevice, vtkContextDevice2D);

    /// VTK's y axis points up, so its point (x, y) is drawn at (origin.x + x, origin.y − y).
    void attach(QPainter& painter, const QPointF& origin, const QFont& font);

    void DrawPoly(float* points, int n, unsigned char* colours, int components) override;
    void DrawLines(float* points, int n, unsigned char* colours, int components) override;
    void DrawPoints(float* points, int n, unsigned char* colours, int components) override;
    void DrawMarkers(int shape, bool highlight, float* points, int n, unsigned char* colours,
                     int components) override;
    void DrawString(float* point, const vtkStdString& text) override;
    void ComputeStringBounds(const vtkStdString& text, float* bounds) override;
    void ComputeJustifiedStringBounds(const char* text, float* bounds) override;

    void SetMatrix(vtkMatrix3x3* matrix) override;
    void GetMatrix(vtkMatrix3x3* matrix) override;
    void MultiplyMatrix(vtkMatrix3x3* matrix) override;
    void PushMatrix() override { m_transforms.push_back(m_transforms.back()); }
    void PopMatrix() override { m_transforms.pop_back(); }

    // Geometry arrives clipped, because Qt 6.4 writes no clip paths to SVG. Pens are read when drawing.
    void SetClipping(int* /*box*/) override {}
    void EnableClipping(bool /*enable*/) override {}
    void SetColor4(unsigned char* /*colour*/) override {}
    void SetPointSize(float /*size*/) override {}
    void SetLineWidth(float /*width*/) override {}
    void SetLineType(int /*type*/) override {}

    // No chart here uses these.
    void SetTexture(vtkImageData* /*image*/, int /*properties*/) override {}
    void DrawPointSprites(vtkImageData* /*sprite*/, float* /*points*/, int /*n*/, unsigned char* /*colours*/,
                          int /*components*/) override
    {
    }
    void DrawEllipseWedge(float /*x*/, float /*y*/, float /*outerX*/, float /*outerY*/, float /*innerX*/,
                          float /*innerY*/, float /*start*/, float /*stop*/) override
    {
    }
    void DrawEllipticArc(float /*x*/, float /*y*/, float /*radiusX*/, float /*radiusY*/, float /*start*/,
                         float /*stop*/) override
    {
    }
    void DrawImage(float* /*point*/, float /*scale*/, vtkImageData* /*image*/) override {}
    void DrawImage(const vtkRectf& /*area*/, vtkImageData* /*image*/) override {}
    void DrawMathTextString(float* /*point*/, const vtkStdString& /*text*/) override {}
#if VTK_VERSION_NUMBER < VTK_VERSION_CHECK(9, 2, 0)
    void DrawString(float* /*point*/, const vtkUnicodeString& /*text*/) override {}
    void ComputeStringBounds(const vtkUnicodeString& /*text*/, float* /*bounds*/) override {}
#endif

private:
    [[nodiscard]] QPolygonF mapped(const float* points, int n) const;
    [[nodiscard]] QPen currentPen() const;
    /// The box of a text relative to its anchor, with y pointing up.
    [[nodiscard]] QRectF justifiedBox(const QString& text) const;

    QPainter* m_painter = nullptr;
    QPointF m_origin;
    QFont m_font;
    std::vector<QTransform> m_transforms = {QTransform()};
};

} // namespace solverscope
