#pragma once

#include "app/window/session.h"

#include <QLockFile>

namespace solverscope {

/// Keeps a copy of the unsaved experiment on disk for as long as its window is open, so that a crash or a
/// kill loses nothing. Each window has a file of its own, and a lock that tells others whether it is still
/// alive.
class Recovery : public QObject {
    Q_OBJECT

public:
    explicit Recovery(const Session& session);
    /// Removes the copy.
    ~Recovery() override;

    /// The newest file that a window has left behind, which no other window will then offer; empty if there
    /// is none.
    [[nodiscard]] QString claimAbandoned();
    /// Removes the file that was claimed.
    void discardClaimed();

signals:
    /// The copy on disk is up to date.
    void kept();

private:
    struct Gate;

    void keep(const std::optional<Document>& document);

    QString m_path;
    QLockFile m_lock;
    std::shared_ptr<Gate> m_gate;
    QString m_claimed;
    std::unique_ptr<QLockFile> m_claim;
    BackgroundTask m_writing;
};

} // namespace solverscope
