#include "app/runner/progress.h"

namespace solverscope {

void Progress::begin(const QString& text)
{
    const std::scoped_lock lock(m_mutex);
    m_activity = Activity{text};
}

void Progress::advance(double fraction)
{
    const std::scoped_lock lock(m_mutex);
    if (m_activity) {
        m_activity->fraction = fraction;
    }
}

void Progress::end()
{
    const std::scoped_lock lock(m_mutex);
    m_activity.reset();
}

std::optional<Activity> Progress::current() const
{
    const std::scoped_lock lock(m_mutex);
    return m_activity;
}

void ProgressMonitor::activityBegan(std::string_view activity)
{
    m_progress->begin(QString::fromStdString(std::string(activity)));
}

} // namespace solverscope
