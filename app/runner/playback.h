#pragma once

#include "app/runner/order_channel.h"
#include "solvers/platform/monitor.h"
#include "widgets/figures/scene.h"

namespace solverscope {

/// The solving thread's loop: it steps, paces and seeks as ordered, and publishes scenes.
class Playback : private Monitor {
public:
    /// `isSettled` says that the orders of the given revision leave nothing more to do.
    using Publish = std::function<void(const Scene& scene, long revision, bool isSettled)>;

    Playback(const SetupPtr& setup, OrderChannel& channel, Publish publish);

    /// Returns when dismissed.
    void run();

private:
    using Clock = OrderChannel::Clock;

    [[nodiscard]] bool isCancelled() const override;

    [[nodiscard]] int stepsSoFar() const { return m_recorder.run().history().iterations(); }
    [[nodiscard]] bool hasWork() const;
    /// Whether the time passed without new orders.
    [[nodiscard]] bool waitForNextStep();
    /// Takes the steps so far again, which gives the same iterates and now their errors too.
    void repeatWith(const SetupPtr& setup);
    /// Whether the next step is to follow without a pause.
    [[nodiscard]] bool isUnpaced() const;
    /// `isShown` says that a frame is wanted of this step.
    void advance(bool isShown);
    void haltIfGrown();
    void inspect();
    void publishStep();
    void publishStage(std::optional<int> stage);

    Recorder m_recorder;
    Inspector m_inspector;
    OrderChannel* m_channel;
    Publish m_publish;
    Orders m_orders;
    Scene m_scene;
    int m_position = 0;
    bool m_isRecomputing = false;
    bool m_hasSkimmed = false;

    Clock::duration m_stepDuration = {};
    Clock::time_point m_lastPublished = {};
};

/// Seconds from the given step to the next. A run quickens as it goes, so that thousands of slow steps take
/// half a minute while the first few can be followed.
[[nodiscard]] double paceAt(int iteration, double speed);

} // namespace solverscope
