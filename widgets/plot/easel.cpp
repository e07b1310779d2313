#include "widgets/plot/easel.h"

#include "solvers/platform/parallel.h"
#include "widgets/plot/figure_painter.h"
#include "widgets/plot/shaped_text.h"

#include <QObject>

#include <condition_variable>
#include <deque>
#include <thread>

namespace solverscope {

/// Does its jobs in order. It is one thread for good, since fonts and OpenGL contexts belong to the thread
/// that has made them.
class PaintingThread {
public:
    /// It ends with its last user, and so before the application does.
    [[nodiscard]] static std::shared_ptr<PaintingThread> shared()
    {
        static std::weak_ptr<PaintingThread> running;
        std::shared_ptr<PaintingThread> thread = running.lock();
        if (!thread) {
            running = thread = std::make_shared<PaintingThread>();
        }
        return thread;
    }

    void post(std::function<void()> job)
    {
        const std::scoped_lock lock(m_mutex);
        m_jobs.push_back(std::move(job));
        m_posted.notify_one();
    }

private:
    void work(const std::stop_token& stop)
    {
        const TextMemory texts;
        std::unique_lock lock(m_mutex);
        while (m_posted.wait(lock, stop, [this] { return !m_jobs.empty(); })) {
            std::function<void()> job = std::move(m_jobs.front());
            m_jobs.pop_front();
            lock.unlock();
            std::exchange(job, nullptr)();
            lock.lock();
        }
    }

    std::mutex m_mutex;
    std::condition_variable_any m_posted;
    std::deque<std::function<void()>> m_jobs;
    std::jthread m_thread{[this](const std::stop_token& stop) { work(stop); }};
};

namespace {

void paintImage(Painting& painting, SolidRenderer& renderer)
{
    const SideWork side;
    painting.image = QImage(painting.size * painting.density, QImage::Format_RGB32);
    painting.image.setDevicePixelRatio(painting.density);
    painting.image.fill(painting.theme.colour(Ink::Paper));
    QPainter painter(&painting.image);
    const QRectF area = QRectF({}, painting.size).adjusted(6, 0, -6, -4);
    painting.viewports = paintFigure(painter, painting.figure, area,
                                     {painting.theme, painting.framing, painting.density, &renderer});
}

} // namespace

Figure figureOfFailure(const std::exception& error)
{
    return {.message = QObject::tr("This view cannot be drawn: %1").arg(error.what())};
}

Easel::Easel(std::function<void(Painting)> onPainted)
    : m_onPainted(std::move(onPainted)), m_thread(PaintingThread::shared()), m_notifier([this] {
          if (isBusy() && m_sequel.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
              m_sequel.get()();
          }
      })
{
}

Easel::~Easel()
{
    if (isBusy() || m_hasStartedOpenGl) {
        start([this] {
            m_renderer.release();
            return Sequel();
        });
        m_sequel.wait();
    }
}

void Easel::paint(Painting painting)
{
    const Solid* solid = painting.figure.solid.get();
    if (solid != nullptr && !solid->triangles.empty() && !std::exchange(m_hasStartedOpenGl, true)) {
        start([this, painting] {
            m_renderer.createContext();
            return [this, painting] {
                m_renderer.createSurface();
                paint(painting);
            };
        });
        return;
    }
    start([this, painting = std::move(painting)]() mutable {
        try {
            paintImage(painting, m_renderer);
        } catch (const std::exception& error) {
            painting.figure = figureOfFailure(error);
            paintImage(painting, m_renderer);
        }
        return [this, painting = std::move(painting)]() mutable { m_onPainted(std::move(painting)); };
    });
}

void Easel::finish()
{
    while (isBusy()) {
        m_sequel.get()();
    }
}

void Easel::start(std::function<Sequel()> job)
{
    const auto task = std::make_shared<std::packaged_task<Sequel()>>(std::move(job));
    m_sequel = task->get_future();
    m_thread->post([task, notify = m_notifier.trigger()] {
        (*task)();
        notify();
    });
}

} // namespace solverscope
