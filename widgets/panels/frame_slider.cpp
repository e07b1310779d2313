#include "widgets/panels/frame_slider.h"

#include "widgets/panels/appearance.h"
#include "widgets/panels/buttons.h"

#include <QBoxLayout>
#include <QSlider>
#include <QToolButton>

namespace solverscope {

FrameSlider::FrameSlider(QWidget* parent)
    : QWidget(parent), m_play(iconButton("run", tr("Play or pause"))), m_slider(new QSlider(Qt::Horizontal))
{
    m_slider->setAccessibleName(tr("Position"));
    auto* line = new QHBoxLayout(this);
    line->setContentsMargins(6, 0, 8, 0);
    line->addWidget(m_play);
    line->addWidget(m_slider, 1);
    m_timer.setInterval(50);
    connect(&m_timer, &QTimer::timeout, this, &FrameSlider::advance);
    connect(m_play, &QToolButton::clicked, this, [this] { m_timer.isActive() ? stop() : play(); });
    connect(m_slider, &QSlider::sliderReleased, this, &FrameSlider::stop);
    connect(m_slider, &QSlider::valueChanged, this,
            [this](int frame) { isMoving() ? emit moved(frame) : emit cameToRest(frame); });
}

void FrameSlider::setFrames(int count, int current)
{
    const QSignalBlocker quiet(m_slider);
    m_slider->setRange(1, count);
    if (!isMoving()) {
        m_slider->setValue(current == 0 ? count : current);
    }
}

bool FrameSlider::isMoving() const
{
    return m_timer.isActive() || m_slider->isSliderDown();
}

void FrameSlider::play()
{
    m_timer.start();
    m_play->setIcon(themedIcon("pause"));
    if (m_slider->value() == m_slider->maximum()) {
        m_slider->setValue(1);
    }
}

void FrameSlider::advance()
{
    // One by one at first and then ever faster, so that a million frames take half a minute.
    m_slider->setValue(m_slider->value() + 1 + m_slider->value() / 60);
    if (m_slider->value() == m_slider->maximum() || !isVisible()) {
        stop();
    }
}

void FrameSlider::stop()
{
    m_timer.stop();
    m_play->setIcon(themedIcon("run"));
    emit cameToRest(m_slider->value());
}

} // namespace solverscope
