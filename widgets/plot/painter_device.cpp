#include "widgets/plot/painter_device.h"

#include "widgets/plot/painting.h"

#include <vtkMarkerUtilities.h>
#include <vtkMatrix3x3.h>
#include <vtkObjectFactory.h>
#include <vtkPen.h>
#include <vtkStdString.h>
#include <vtkTextProperty.h>

namespace solverscope {
namespace {

QTransform toTransform(vtkMatrix3x3* m)
{
    return {m->GetElement(0, 0), m->GetElement(1, 0), m->GetElement(0, 1),
            m->GetElement(1, 1), m->GetElement(0, 2), m->GetElement(1, 2)};
}

Marker::Shape toShape(int shape)
{
    switch (shape) {
    case vtkMarkerUtilities::CROSS:
        return Marker::Shape::Cross;
    case vtkMarkerUtilities::SQUARE:
        return Marker::Shape::Square;
    case vtkMarkerUtilities::DIAMOND: // VTK has no ring, and no chart here needs a diamond.
        return Marker::Shape::Ring;
    default:
        return Marker::Shape::Dot;
    }
}

} // namespace

vtkStandardNewMacro(PainterDevice);

void PainterDevice::attach(QPainter& painter, const QPointF& origin, const QFont& font)
{
    m_painter = &painter;
    m_origin = origin;
    m_font = font;
}

QPolygonF PainterDevice::mapped(const float* points, int n) const
{
    QPolygonF polygon(n);
    for (QPointF& target : polygon) {
        const QPointF p = m_transforms.back().map(QPointF(points[0], points[1]));
        target = {m_origin.x() + p.x(), m_origin.y() - p.y()};
        points += 2;
    }
    return polygon;
}

QPen PainterDevice::currentPen() const
{
    const unsigned char* rgba = Pen->GetColor();
    // VTK and Qt number their line styles alike.
    return penOf(QColor(rgba[0], rgba[1], rgba[2], rgba[3]), Pen->GetWidth(),
                 static_cast<Qt::PenStyle>(Pen->GetLineType()));
}

void PainterDevice::DrawPoly(float* points, int n, unsigned char* /*colours*/, int /*components*/)
{
    m_painter->setPen(currentPen());
    m_painter->setBrush(Qt::NoBrush);
    drawPolyline(*m_painter, mapped(points, n));
}

void PainterDevice::DrawLines(float* points, int n, unsigned char* colours, int components)
{
    for (std::ptrdiff_t k = 0; k + 1 < n; k += 2) {
        DrawPoly(points + 2 * k, 2, colours, components);
    }
}

void PainterDevice::DrawPoints(float* points, int n, unsigned char* colours, int components)
{
    DrawMarkers(vtkMarkerUtilities::SQUARE, false, points, n, colours, components);
}

void PainterDevice::DrawMarkers(int shape, bool /*highlight*/, float* points, int n,
                                unsigned char* /*colours*/, int /*components*/)
{
    drawMarkers(*m_painter, mapped(points, n), toShape(shape), currentPen().color(), Pen->GetWidth());
}

QRectF PainterDevice::justifiedBox(const QString& text) const
{
    const QSizeF size(widthOf(m_font, text), QFontMetricsF(m_font).capHeight());
    // Both justifications count 0, 1, 2 from the left or the bottom.
    return {QPointF(-size.width() * TextProp->GetJustification() / 2,
                    -size.height() * TextProp->GetVerticalJustification() / 2),
            size};
}

void PainterDevice::DrawString(float* point, const vtkStdString& text)
{
    const QString string = QString::fromStdString(text);
    const QRectF box = justifiedBox(string);
    const double* rgb = TextProp->GetColor();
    m_painter->setPen(
        QColor::fromRgbF(static_cast<float>(rgb[0]), static_cast<float>(rgb[1]), static_cast<float>(rgb[2])));
    m_painter->setFont(m_font);
    drawOnBaseline(*m_painter, mapped(point, 1).front() + QPointF(box.left(), -box.top()), string);
}

void PainterDevice::ComputeStringBounds(const vtkStdString& text, float* bounds)
{
    ComputeJustifiedStringBounds(text.c_str(), bounds);
    bounds[0] = 0;
    bounds[1] = 0;
}

void PainterDevice::ComputeJustifiedStringBounds(const char* text, float* bounds)
{
    const QRectF box = justifiedBox(QString::fromUtf8(text));
    std::ranges::transform(std::array{box.x(), box.y(), box.width(), box.height()}, bounds,
                           [](double value) { return static_cast<float>(value); });
}

void PainterDevice::SetMatrix(vtkMatrix3x3* matrix)
{
    m_transforms.back() = toTransform(matrix);
}

void PainterDevice::GetMatrix(vtkMatrix3x3* matrix)
{
    const QTransform& t = m_transforms.back();
    matrix->DeepCopy(std::array{t.m11(), t.m21(), t.dx(), t.m12(), t.m22(), t.dy(), 0.0, 0.0, 1.0}.data());
}

void PainterDevice::MultiplyMatrix(vtkMatrix3x3* matrix)
{
    m_transforms.back() = toTransform(matrix) * m_transforms.back();
}

} // namespace solverscope
