#pragma once

#include "app/runner/background_task.h"
#include "app/runner/order_channel.h"
#include "app/runner/trail.h"

namespace solverscope {

/// Finds the eigenvalues of a run's iteration matrix in the background: a glimpse, then the outer ones, then
/// all that can be had.
class EigenvalueRunner {
public:
    /// `onChange` is called on the GUI thread whenever more of them are known.
    explicit EigenvalueRunner(std::function<void()> onChange) : m_onChange(std::move(onChange)) {}

    /// Keeps those of the `earlier` set-up if it has the same iteration matrix. `channel` is the new run's.
    void follow(const SetupPtr& setup, const SetupPtr& earlier, const std::shared_ptr<OrderChannel>& channel);
    /// Stops in silence.
    void dismiss();
    /// Stops, and says so in the place of eigenvalues that have not come.
    void cancel();

    void forgetTrail() { m_trail = {}; }

    /// Null until the first are known.
    [[nodiscard]] const std::shared_ptr<const Eigenvalues>& eigenvalues() const { return m_eigenvalues; }
    [[nodiscard]] const Trail::Sets& trail() const { return m_trail.sets(); }
    [[nodiscard]] std::optional<Activity> activity() const;

private:
    void startGlimpse(const SetupPtr& setup);
    void startOuter(const SetupPtr& setup, const std::shared_ptr<OrderChannel>& channel, bool isChange);
    void startAll(const SetupPtr& setup);
    void publish(const Eigenvalues& eigenvalues);

    std::function<void()> m_onChange;
    std::shared_ptr<const Eigenvalues> m_eigenvalues;
    Trail m_trail;
    BackgroundTask m_glimpse;
    BackgroundTask m_outer;
    BackgroundTask m_all;
};

} // namespace solverscope
