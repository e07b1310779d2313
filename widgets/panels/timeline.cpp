#include "widgets/panels/timeline.h"

#include "widgets/figures/wording.h"

#include <QBoxLayout>
#include <QLabel>
#include <QMouseEvent>
#include <QSlider>
#include <QStyle>

#include <cmath>

namespace solverscope {
namespace {

// The speed slider holds the binary logarithm of the speed, and its last notch means no pacing.
constexpr int slowest = -2;
constexpr int unpaced = 6;

/// A click goes to that place, as in a media player.
class ScrubSlider : public QSlider {
public:
    ScrubSlider(const char* name, const QString& description) : QSlider(Qt::Horizontal)
    {
        setObjectName(name);
        setAccessibleName(description);
        setToolTip(description);
    }

protected:
    void mousePressEvent(QMouseEvent* event) override
    {
        constexpr int handle = 14;
        setValue(QStyle::sliderValueFromPosition(minimum(), maximum(), event->pos().x() - handle / 2,
                                                 width() - handle));
        setSliderDown(true);
    }

    void mouseMoveEvent(QMouseEvent* event) override { mousePressEvent(event); }
    void mouseReleaseEvent(QMouseEvent* /*event*/) override { setSliderDown(false); }
};

} // namespace

Timeline::Timeline(QWidget* parent)
    : QWidget(parent),
      m_speed(
          new ScrubSlider("speed", tr("Speed. A run starts at two steps a second and quickens as it goes."))),
      m_speedLabel(new QLabel), m_position(new ScrubSlider("timeline", tr("Go to a step"))),
      m_positionLabel(new QLabel)
{
    m_speed->setRange(slowest, unpaced);
    m_speed->setPageStep(1);
    m_speed->setFixedWidth(90);
    m_speedLabel->setObjectName("quiet");
    m_speedLabel->setFixedWidth(48);
    m_positionLabel->setMinimumWidth(130);

    auto* line = new QHBoxLayout(this);
    line->setContentsMargins(0, 0, 0, 0);
    line->setSpacing(8);
    line->addWidget(new QLabel(tr("Speed")));
    line->addWidget(m_speed);
    line->addWidget(m_speedLabel);
    line->addWidget(m_position, 1);
    line->addWidget(m_positionLabel);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);

    const auto labelSpeed = [this] {
        m_speedLabel->setText(std::isinf(speed()) ? tr("full") : numberText(speed()) + "×");
    };
    connect(m_speed, &QSlider::valueChanged, this, labelSpeed);
    connect(m_speed, &QSlider::valueChanged, this, [this] { emit speedChanged(speed()); });
    connect(m_position, &QSlider::valueChanged, this, &Timeline::scrubbed);
    labelSpeed();
    setPosition(0, 0);
}

void Timeline::setPosition(int iteration, int last)
{
    const QSignalBlocker quiet(m_position);
    m_position->setRange(0, last);
    if (!m_position->isSliderDown()) {
        m_position->setValue(iteration);
    }
    m_positionLabel->setText(tr("Step %1 of %2").arg(qt(formatCount(iteration)), qt(formatCount(last))));
}

double Timeline::speed() const
{
    return m_speed->value() == unpaced ? std::numeric_limits<double>::infinity()
                                       : std::exp2(m_speed->value());
}

void Timeline::shiftSpeed(int notches)
{
    m_speed->setValue(m_speed->value() + notches);
}

void Timeline::setSpeed(double speed)
{
    m_speed->setValue(speed > 0 ? static_cast<int>(std::lround(std::min<double>(std::log2(speed), unpaced)))
                                : 0);
}

} // namespace solverscope
