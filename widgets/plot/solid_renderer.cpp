#include "widgets/plot/solid_renderer.h"

#include <QGuiApplication>
#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <vtkActor.h>
#include <vtkAutoInit.h>
#include <vtkCamera.h>
#include <vtkCellArray.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkTriangleMeshPointNormals.h>
#include <vtkUnsignedCharArray.h>

VTK_MODULE_INIT(vtkRenderingOpenGL2)

namespace solverscope {
namespace {

vtkSmartPointer<vtkPolyData> toMesh(const Solid& solid, const Theme& theme)
{
    const ColourMap& map = ColourMap::of(solid.colours.palette, theme);
    const vtkNew<vtkPoints> points;
    const vtkNew<vtkUnsignedCharArray> colours;
    colours->SetNumberOfComponents(3);
    for (const Solid::Vertex& vertex : solid.vertices) {
        const QVector3D point = solid.placed(vertex.position);
        const QRgb colour = map.at(solid.colours.axis.range.fractionOf(vertex.value));
        points->InsertNextPoint(point.x(), point.y(), point.z());
        colours->InsertNextTuple3(qRed(colour), qGreen(colour), qBlue(colour));
    }
    const vtkNew<vtkCellArray> triangles;
    for (const auto& [a, b, c] : solid.triangles) {
        triangles->InsertNextCell({a, b, c});
    }
    const vtkNew<vtkPolyData> mesh;
    mesh->SetPoints(points);
    mesh->SetPolys(triangles);
    mesh->GetPointData()->SetScalars(colours);

    if (solid.isFaceted) {
        return mesh.Get();
    }
    const vtkNew<vtkTriangleMeshPointNormals> normals;
    normals->SetInputData(mesh);
    normals->Update();
    return normals->GetOutput();
}

QSurfaceFormat wantedFormat()
{
    QSurfaceFormat format;
    format.setVersion(3, 2);
    format.setProfile(QSurfaceFormat::CoreProfile);
    return format;
}

void aim(vtkCamera& camera, const Projection& projection)
{
    const QVector3D focus = projection.focus();
    const QVector3D eye = focus + 5 * projection.towardsEye();
    camera.ParallelProjectionOn();
    camera.SetPosition(eye.x(), eye.y(), eye.z());
    camera.SetFocalPoint(focus.x(), focus.y(), focus.z());
    camera.SetViewUp(projection.up().x(), projection.up().y(), projection.up().z());
    camera.SetParallelScale(projection.viewport().frame.height() / 2 / projection.pixelsPerUnit());
    camera.SetClippingRange(2, 8);
}

} // namespace

struct SolidRenderer::Pipeline {
    QOpenGLContext context;
    vtkNew<vtkGenericOpenGLRenderWindow> window;
    vtkNew<vtkRenderer> renderer;
    vtkNew<vtkPolyDataMapper> mapper;
    vtkNew<vtkActor> actor;
    std::shared_ptr<const Solid> shown;
    bool shownDark = false;
    bool hasStarted = false;

    /// With the context current.
    void start()
    {
        window->SetIsCurrent(true);
        window->SetOwnContext(0);
        window->OpenGLInit();
        window->SetFrameBlitModeToNoBlit();
        // VTK resolves multisamples with a gamma that spoils premultiplied alpha, so `render` supersamples.
        window->SetMultiSamples(0);
        window->SetAlphaBitPlanes(1);
        window->SetReadyForRendering(true);
        window->AddRenderer(renderer);
        renderer->SetBackground(0, 0, 0);
        renderer->SetBackgroundAlpha(0);
        renderer->AddActor(actor);
        actor->SetMapper(mapper);
        hasStarted = true;
    }
};

SolidRenderer::SolidRenderer() = default;

SolidRenderer::~SolidRenderer() = default;

void SolidRenderer::createContext()
{
    // Debian's VTK finds its OpenGL functions through GLX, so it needs an X server.
    if (QGuiApplication::platformName() != "xcb") {
        return;
    }
    auto pipeline = std::make_unique<Pipeline>();
    QOpenGLContext& context = pipeline->context;
    context.setFormat(wantedFormat());
    if (context.create() && !context.isOpenGLES() && context.format().version() >= wantedFormat().version()) {
        m_pipeline = std::move(pipeline);
    }
}

void SolidRenderer::createSurface()
{
    if (m_pipeline) {
        m_surface = std::make_unique<QOffscreenSurface>();
        m_surface->setFormat(wantedFormat());
        m_surface->create();
    }
}

void SolidRenderer::release()
{
    if (m_pipeline && m_pipeline->hasStarted && m_pipeline->context.makeCurrent(m_surface.get())) {
        m_pipeline->window->Finalize();
    }
    m_pipeline.reset();
}

QImage SolidRenderer::render(const std::shared_ptr<const Solid>& solid, const Projection& projection)
{
    if (solid->triangles.empty() || !isAvailable() || !m_pipeline->context.makeCurrent(m_surface.get())) {
        return {};
    }
    Pipeline& pipeline = *m_pipeline;
    if (!pipeline.hasStarted) {
        pipeline.start();
    }
    const Theme& theme = projection.viewport().theme;
    if (pipeline.shown != solid || pipeline.shownDark != theme.isDark) {
        pipeline.mapper->SetInputData(toMesh(*solid, theme));
        pipeline.actor->GetProperty()->SetAmbient(solid->isLit ? ambientLight : 1);
        pipeline.actor->GetProperty()->SetDiffuse(solid->isLit ? 1 - ambientLight : 0);
        pipeline.shown = solid;
        pipeline.shownDark = theme.isDark;
    }
    aim(*pipeline.renderer->GetActiveCamera(), projection);

    const QSize size = projection.viewport().pixels();
    QImage image(projection.viewport().density < 2 ? 2 * size : size, QImage::Format_RGBA8888_Premultiplied);
    pipeline.window->SetSize(image.width(), image.height());
    pipeline.window->Render();
    const vtkNew<vtkUnsignedCharArray> pixels;
    pipeline.window->GetRGBACharPixelData(0, 0, image.width() - 1, image.height() - 1, 1, pixels);
    std::copy_n(pixels->GetPointer(0), image.sizeInBytes(), image.bits());
    return image.scaled(size, Qt::IgnoreAspectRatio, Qt::SmoothTransformation).mirrored();
}

} // namespace solverscope
