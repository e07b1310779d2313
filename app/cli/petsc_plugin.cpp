#include "app/cli/petsc_plugin.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"

#include <QCryptographicHash>
#include <QDir>
#include <QFile>
#include <QProcess>
#include <QStandardPaths>
#include <QTemporaryDir>

#include <filesystem>

namespace solverscope {
namespace {

/// Throws an `InputError` with its last words if it fails.
QString outputOfTool(const QString& program, const QStringList& arguments,
                     const QProcessEnvironment& environment)
{
    QProcess process;
    process.setProcessEnvironment(environment);
    process.start(program, arguments);
    if (!process.waitForFinished(120'000) || process.exitStatus() != QProcess::NormalExit ||
        process.exitCode() != 0) {
        const QStringList lines = QString(process.readAllStandardError()).split('\n', Qt::SkipEmptyParts);
        const QString reason = lines.filter("error").value(0, lines.value(0, process.errorString()));
        throw InputError(program.toStdString(), reason.toStdString());
    }
    return process.readAllStandardOutput().trimmed();
}

QByteArray sourceOfClient(const QString& name)
{
    QFile file(":/clients/" + name);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

} // namespace

std::string petscPlugin()
{
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    if (environment.contains("PETSC_DIR")) {
        environment.insert("PKG_CONFIG_PATH", environment.value("PETSC_DIR") + "/" +
                                                  environment.value("PETSC_ARCH") +
                                                  "/lib/pkgconfig:" + environment.value("PKG_CONFIG_PATH"));
    }
    const auto query = [&](const QStringList& options) {
        return outputOfTool("pkg-config", options + QStringList{"PETSc"}, environment);
    };
    const QString flags = query({"--cflags", "--libs"});
    const QString named = query({"--variable=ccompiler"});
    const QString compiler = named.isEmpty() ? "mpicc" : named;
    const QByteArray header = sourceOfClient("c/solverscope.h");
    const QByteArray source = sourceOfClient("petsc/solverscope_petsc.c");
    const QByteArray key = header + source + (compiler + flags + query({"--modversion"})).toUtf8();
    QString cache = QStandardPaths::writableLocation(QStandardPaths::GenericCacheLocation) +
                    "/solverscope/petsc-" +
                    QCryptographicHash::hash(key, QCryptographicHash::Sha256).toHex().left(16);
    const std::string plugin = cache.toStdString() + "/libsolverscope.so";
    if (QFile::exists(QString::fromStdString(plugin))) {
        return plugin;
    }
    QDir().mkpath(cache);
    const QTemporaryDir folder(cache + "/build");
    if (!folder.isValid()) {
        throw InputError(cache.toStdString(), "the folder for the plug-in cannot be made");
    }
    writeFile(folder.filePath("solverscope.h").toStdString(), header.toStdString());
    writeFile(folder.filePath("plugin.c").toStdString(), source.toStdString());
    std::ignore = outputOfTool(compiler,
                               QStringList{"-O2", "-shared", "-fPIC", folder.filePath("plugin.c"), "-o",
                                           folder.filePath("plugin.so")} +
                                   QProcess::splitCommand(flags),
                               environment);
    std::filesystem::rename(folder.filePath("plugin.so").toStdString(), plugin);
    return plugin;
}

} // namespace solverscope
