#pragma once

#include "tests/support/checks.h"

#include "app/window/main_window.h"
#include "widgets/panels/board.h"

#include <QJsonObject>

namespace solverscope::testing {

/// Runs the event loop until `condition` holds; false if it still does not after two minutes.
[[nodiscard]] bool eventually(const std::function<bool()>& condition);

/// The real window, operated through its widgets as a user would. Its preferences live in a temporary folder.
class WindowDriver {
public:
    /// Opens at full speed, unless `paced`.
    explicit WindowDriver(const std::string& words, bool paced = false);
    WindowDriver(const WindowDriver&) = delete;
    WindowDriver& operator=(const WindowDriver&) = delete;
    ~WindowDriver();

    [[nodiscard]] MainWindow& window() const { return *m_window; }
    [[nodiscard]] const Scene& scene() const { return m_window->runner().scene(); }
    [[nodiscard]] const Settings& settings() const
    {
        return m_window->session().document().experiment.settings();
    }
    [[nodiscard]] Canvas& canvas(const std::string& view) const
    {
        return m_window->board().pane(view).canvas();
    }
    [[nodiscard]] QString notice() const;

    template <class Child>
    [[nodiscard]] Child& child(const QString& name = {}) const
    {
        auto* found = m_window->findChild<Child*>(name);
        if (found == nullptr) {
            qFatal("the window has no '%s'", qPrintable(name));
        }
        return *found;
    }

    /// Picks from a setting's list or types into its field.
    void set(const QString& key, const QString& value) const;
    void trigger(const QString& action) const;
    /// Picks "view.NAME.OPTION=VALUE" from that view's menu.
    void chooseOption(const QString& assignment) const;
    /// Types `path` into the file dialog that `action` opens.
    void triggerWithFile(const QString& action, const std::string& path) const;
    /// The same for whatever `open` does.
    void withFile(const std::string& path, const std::function<void()>& open) const;

    /// Until the runner has done all that it was asked to.
    [[nodiscard]] bool settles() const;
    [[nodiscard]] bool getsEigenvalues() const;
    /// The view's figure, once its background work is done, painted.
    [[nodiscard]] const Figure& figure(const std::string& view) const;

    /// Closes the window and opens a new one, with the same preferences.
    void reopen();

private:
    void open(const Document& document);

    QTemporaryDir m_preferences;
    std::unique_ptr<MainWindow> m_window;
};

struct Outcome {
    int exitCode;
    std::string output;
    std::string errors;

    [[nodiscard]] QJsonObject json() const;
};

/// Runs the built program with no display, in a locale that writes decimal commas.
[[nodiscard]] Outcome runProgram(const std::string& words);

} // namespace solverscope::testing
