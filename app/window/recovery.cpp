#include "app/window/recovery.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

namespace solverscope {
namespace {

QDir recoveryFolder()
{
    return {QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/recovery"};
}

} // namespace

/// Lets only the newest request write, and none once the window has gone.
struct Recovery::Gate {
    std::mutex mutex;
    std::atomic<long> newest = 0;
};

Recovery::Recovery(const Session& session)
    : m_path(recoveryFolder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".json")),
      m_lock(m_path + ".lock"), m_gate(std::make_shared<Gate>())
{
    recoveryFolder().mkpath(".");
    m_lock.tryLock();
    connect(&session, &Session::identityChanged, this, [this, &session] {
        keep(session.isModified() ? std::optional(session.document()) : std::nullopt);
    });
}

Recovery::~Recovery()
{
    ++m_gate->newest;
    const std::scoped_lock lock(m_gate->mutex);
    QFile::remove(m_path);
}

void Recovery::keep(const std::optional<Document>& document)
{
    const auto job = [this, document, path = m_path, gate = m_gate,
                      serial = ++m_gate->newest](const BackgroundTask::Send&) {
        const std::scoped_lock lock(gate->mutex);
        if (serial == gate->newest && document) {
            saveDocument(*document, path.toStdString());
        } else if (serial == gate->newest) {
            QFile::remove(path);
        }
        return [this] { emit kept(); };
    };
    m_writing.start({}, job, [](const QString& message) { qWarning("%s", qUtf8Printable(message)); });
}

QString Recovery::claimAbandoned()
{
    // A lock without a copy is that of a window which had nothing unsaved; taking and leaving it removes it.
    for (const QFileInfo& file :
         recoveryFolder().entryInfoList({"*.json", "*.json.lock"}, QDir::Files, QDir::Time)) {
        const QString path = file.dir().filePath(file.baseName() + ".json");
        auto claim = std::make_unique<QLockFile>(path + ".lock");
        claim->setStaleLockTime(0); // Stale only if its process has ended, however old it is.
        if (claim->tryLock() && QFile::exists(path)) {
            m_claim = std::move(claim);
            return m_claimed = path;
        }
    }
    return {};
}

void Recovery::discardClaimed()
{
    QFile::remove(std::exchange(m_claimed, {}));
    m_claim.reset();
}

} // namespace solverscope
