#pragma once

#include "solvers/io/table.h"
#include "widgets/figures/scene.h"
#include "widgets/plot/figure.h"
#include "widgets/views/deferred.h"
#include "workbench/documents/document.h"

namespace solverscope {

/// One of a view's parameters as the window offers it for the scene at hand.
struct Option {
    struct Choice {
        std::string value;
        QString label;

        bool operator==(const Choice&) const = default;
    };

    std::string name;
    std::vector<Choice> choices;
    /// Whether it has a button in the view's header, beside its place in the menu.
    bool isProminent = false;
    /// The choice in effect, if that is not simply the parameter's value.
    std::string current = {};

    bool operator==(const Option&) const = default;
};

/// Another experiment that would serve a view better.
struct Suggestion {
    QString label;
    Experiment experiment;
};

/// A whole-numbered parameter that can be played like a film.
struct FrameParameter {
    std::string parameter;
    int frames;
};

/// Turns a scene into a figure and into a table. It knows no widget, so the command line uses it too.
class View {
public:
    /// What can change in a scene while its set-up stays.
    enum class Change {
        Step,
        Stage,
        Analysis,
        Focus, ///< The inspection, the mode or the pins. Every view follows that.
    };

    explicit View(Description about) : m_about(std::move(about)) {}
    View(const View&) = delete;
    View& operator=(const View&) = delete;
    virtual ~View() = default;

    [[nodiscard]] const Description& about() const { return m_about; }
    /// This view's part of `all`, with defaults for the rest.
    [[nodiscard]] Settings settingsFrom(const ViewSettings& all) const;
    [[nodiscard]] std::string keyOf(const std::string& parameter) const
    {
        return "view." + m_about.name + "." + parameter;
    }

    // These are for scenes that have a snapshot. A figure's callbacks are valid while the view lives.
    [[nodiscard]] virtual Figure figure(const Scene& scene, const Settings& settings) = 0;
    /// Throws an `InputError` if the view does not apply.
    [[nodiscard]] virtual Table table(const Scene& scene, const Settings& settings) const = 0;
    [[nodiscard]] virtual std::vector<Option> options(const Scene& scene, const Settings& settings) const = 0;
    [[nodiscard]] virtual std::optional<Suggestion> suggestion(const Scene& /*scene*/) const
    {
        return std::nullopt;
    }
    /// The parameter that can be played, as it was for the last figure.
    [[nodiscard]] virtual std::optional<FrameParameter> frameParameter(const Scene& /*scene*/) const
    {
        return std::nullopt;
    }
    /// Its heading, which says what it shows of this scene.
    [[nodiscard]] virtual std::string titleFor(const Scene& /*scene*/, const Settings& /*settings*/) const
    {
        return m_about.title;
    }
    [[nodiscard]] virtual bool follows(Change change) const { return change == Change::Step; }

    /// From now on slow analyses run in the background, and `onReady` is called there when one is done.
    void workInBackground(std::function<void()> onReady) { m_onReady = std::move(onReady); }

protected:
    /// For the constructor of a `Deferred`.
    [[nodiscard]] const std::function<void()>& onReady() const { return m_onReady; }
    /// A request for something that depends on the set-up, on all of this view's settings and on the step.
    [[nodiscard]] Request requestFor(const Scene& scene, const Settings& settings) const;

private:
    Description m_about;
    std::function<void()> m_onReady;
};

[[nodiscard]] Parameter componentParameter();
/// Counted from 0, and 0 for a scalar problem.
[[nodiscard]] int componentOf(const Setup& setup, const Settings& settings);
/// That component, or `allFields`.
[[nodiscard]] int partOf(const Setup& setup, const Settings& settings);
/// Adds the choice of component if the problem has several.
void offerComponents(const Setup& setup, const Settings& settings, bool withWhole,
                     std::vector<Option>& options);

/// What a view shows while its first result is being computed.
[[nodiscard]] Figure workingFigure();

/// The choices 0, ⅛, …, 1 for a place along an axis.
[[nodiscard]] std::vector<Option::Choice> eighths();

} // namespace solverscope
