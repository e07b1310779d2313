#pragma once

#include "widgets/plot/figure.h"
#include "widgets/plot/painter_device.h"

#include <vtkAxis.h>
#include <vtkBrush.h>
#include <vtkChartXY.h>
#include <vtkContext2D.h>
#include <vtkContextScene.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkPen.h>
#include <vtkPlotPoints.h>
#include <vtkStringArray.h>
#include <vtkTable.h>
#include <vtkTextProperty.h>

#include <algorithm>

namespace solverscope {

inline constexpr double tickLength = 3.5;
inline constexpr double labelOffset = 6.5;

[[nodiscard]] inline QFont tickFont(const Theme& theme)
{
    return theme.font(-1);
}

/// A VTK chart whose coordinates are the pixels of a frame. VTK computes in `float`, so the step from data
/// to pixels is taken before, in `double`, and a deep zoom stays exact.
class PixelChart {
public:
    PixelChart(const QRectF& frame, const Theme& theme) : m_frame(frame), m_theme(theme)
    {
        m_scene->SetGeometry(static_cast<int>(frame.width()) + 1, static_cast<int>(frame.height()) + 1);
        m_scene->AddItem(m_chart);
        m_chart->SetAutoSize(false);
        m_chart->SetAutoAxes(false);
        m_chart->SetRenderEmpty(true);
        m_chart->SetLayoutStrategy(vtkChart::AXES_TO_RECT);
        m_chart->SetSize({0, 0, static_cast<float>(frame.width()), static_cast<float>(frame.height())});
        for (const int side : {vtkAxis::LEFT, vtkAxis::BOTTOM, vtkAxis::RIGHT, vtkAxis::TOP}) {
            vtkAxis* axis = m_chart->GetAxis(side);
            axis->SetBehavior(vtkAxis::FIXED);
            axis->SetRange(0, isVertical(side) ? frame.height() : frame.width());
            axis->SetTitle("");
            axis->SetVisible(false);
            axis->SetGridVisible(false);
        }
    }

    void showAxis(int side, const Ticks& ticks, const Range& visible, bool withGrid = false)
    {
        vtkAxis* axis = m_chart->GetAxis(side);
        const vtkNew<vtkDoubleArray> positions;
        const vtkNew<vtkStringArray> labels;
        for (const Tick& tick : ticks.ticks) {
            positions->InsertNextValue(std::clamp(visible.fractionOf(tick.position), 0.0, 1.0) *
                                       axis->GetMaximum());
            labels->InsertNextValue(tick.label.toStdString());
        }
        axis->SetCustomTickPositions(positions, labels);
        axis->SetVisible(true);
        axis->SetGridVisible(withGrid);
        axis->SetTickLength(tickLength);
        axis->SetLabelOffset(labelOffset);
        setPen(axis->GetPen(), m_theme.colour(Ink::Muted), 1);
        setPen(axis->GetGridPen(), m_theme.colour(Ink::Faint), 1);
        const QColor ink = m_theme.colour(Ink::Text);
        axis->GetLabelProperties()->SetColor(ink.redF(), ink.greenF(), ink.blueF());
    }

    void hideAxisLine(int side) { m_chart->GetAxis(side)->SetAxisVisible(false); }

    void add(const QPolygonF& devicePoints, const Stroke& stroke)
    {
        vtkPlot* plot = addPlot(vtkChart::LINE, devicePoints);
        setPen(plot->GetPen(), m_theme.colour(stroke.ink, stroke.opacity), stroke.width,
               stroke.styleIn(m_theme));
    }

    void add(const QPolygonF& devicePoints, const Marker& marker)
    {
        constexpr std::array styles = {vtkPlotPoints::CIRCLE, vtkPlotPoints::DIAMOND, vtkPlotPoints::CROSS,
                                       vtkPlotPoints::SQUARE};
        auto* plot = vtkPlotPoints::SafeDownCast(addPlot(vtkChart::POINTS, devicePoints));
        plot->SetMarkerStyle(styles.at(static_cast<std::size_t>(marker.shapeIn(m_theme))));
        plot->SetMarkerSize(static_cast<float>(marker.size));
        setPen(plot->GetPen(), m_theme.colour(marker.ink, marker.opacity), 1);
    }

    void paint(QPainter& painter) const
    {
        const vtkNew<PainterDevice> device;
        device->attach(painter, m_frame.bottomLeft(), tickFont(m_theme));
        const vtkNew<vtkContext2D> context;
        context->Begin(device);
        m_scene->Paint(context);
        context->End();
    }

private:
    static void setPen(vtkPen* pen, const QColor& colour, double width, Qt::PenStyle style = Qt::SolidLine)
    {
        pen->SetColorF(colour.redF(), colour.greenF(), colour.blueF(), colour.alphaF());
        pen->SetWidth(static_cast<float>(width));
        pen->SetLineType(style);
    }

    static bool isVertical(int side) { return side == vtkAxis::LEFT || side == vtkAxis::RIGHT; }

    vtkPlot* addPlot(int type, const QPolygonF& devicePoints)
    {
        const vtkNew<vtkFloatArray> x;
        const vtkNew<vtkFloatArray> y;
        x->SetName("x");
        y->SetName("y");
        for (const QPointF& point : devicePoints) {
            x->InsertNextValue(static_cast<float>(point.x() - m_frame.left()));
            y->InsertNextValue(static_cast<float>(m_frame.bottom() - point.y()));
        }
        const vtkNew<vtkTable> table;
        table->AddColumn(x);
        table->AddColumn(y);
        vtkPlot* plot = m_chart->AddPlot(type);
        plot->SetInputData(table, 0, 1);
        return plot;
    }

    QRectF m_frame;
    Theme m_theme;
    vtkNew<vtkContextScene> m_scene;
    vtkNew<vtkChartXY> m_chart;
};

} // namespace solverscope
