#include "app/export/animation.h"

#include "solvers/io/embedding.h"
#include "solvers/platform/files.h"
#include "solvers/platform/monitor.h"
#include "widgets/figures/figure_style.h"
#include "widgets/figures/wording.h"

#include <QProcess>
#include <QStandardPaths>
#include <QTemporaryDir>
#include <filesystem>
#include <fmt/format.h>

namespace solverscope {
namespace {

std::string pathOfFrame(const std::string& stem, int frame)
{
    return fmt::format("{}-{:04}.png", stem, frame);
}

/// The end of a longer animation would pass for a part of this one. Pictures of another origin stay.
void removeFramesFrom(const std::string& stem, int frame)
{
    for (std::error_code error;; ++frame) {
        const std::string path = pathOfFrame(stem, frame);
        try {
            if (!std::filesystem::is_regular_file(path, error) || !embeddedText(readFile(path), path)) {
                return;
            }
        } catch (const InputError&) {
            return;
        }
        std::filesystem::remove(path, error);
    }
}

void writeFrames(ExportSource source, const std::string& what, const std::string& stem)
{
    const int last = source.scene.history->iterations();
    const int frames = std::min(last + 1, figureStyleFrom(source.settings).integer("frames"));
    // A view may ask for more room at some steps than at others, and all frames must be alike.
    withSheet(source, what, [&](const Sheet& sheet) {
        source.settings["figure.unit"] = "in";
        source.settings["figure.width"] = formatExact(sheet.size().width());
        source.settings["figure.height"] = formatExact(sheet.size().height());
    });
    source.scene.inspection.reset();
    source.scene.mode.reset();
    announceActivity("Drawing the frames");
    Recorder recorder(source.scene.setup, 0);
    for (int frame = 0; frame < frames; ++frame) {
        checkpoint(static_cast<double>(frame) / frames);
        const auto step = static_cast<int>(Index{frame} * last / std::max(frames - 1, 1));
        while (recorder.run().history().iterations() < step && !recorder.run().hasEnded()) {
            recorder.step();
        }
        source.scene.snapshot = recorder.latest();
        const std::string path = pathOfFrame(stem, frame);
        writeFile(path, pictureOf(source, what, path));
    }
    removeFramesFrom(stem, frames);
}

/// Encodes the frames of `folder` into the file `name` there, so that no name of the user's reaches ffmpeg.
void encode(const QString& folder, const QString& name, double framesPerSecond)
{
    announceActivity("Encoding");
    QStringList arguments = {
        "-nostdin", "-loglevel",      "error", "-framerate", QString::number(framesPerSecond),
        "-i",       "frame-%04d.png", "-vf"};
    if (name.endsWith(".gif")) {
        arguments << "split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=none";
    } else {
        // Most players take only this pixel format, which needs even sizes.
        arguments << "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white" << "-pix_fmt" << "yuv420p";
    }
    QProcess ffmpeg;
    ffmpeg.setWorkingDirectory(folder);
    ffmpeg.start(QStandardPaths::findExecutable("ffmpeg"), arguments << name);
    while (!ffmpeg.waitForFinished(100) && ffmpeg.state() != QProcess::NotRunning) {
        checkpoint();
    }
    if (ffmpeg.error() == QProcess::FailedToStart || ffmpeg.exitStatus() != QProcess::NormalExit ||
        ffmpeg.exitCode() != 0) {
        throw InputError("ffmpeg failed: " +
                         QString(ffmpeg.readAllStandardError()).simplified().right(300).toStdString());
    }
}

} // namespace

bool canEncodeFilms()
{
    return !QStandardPaths::findExecutable("ffmpeg").isEmpty();
}

void writeAnimation(const ExportSource& source, const std::string& what, const std::string& path)
{
    const std::size_t dot = path.rfind('.');
    const QString ending = qt(lowerCase(path.substr(dot)));
    if (ending == ".png") {
        writeFrames(source, what, path.substr(0, dot));
        return;
    }
    const QTemporaryDir folder;
    if (!folder.isValid()) {
        throw InputError(path, "cannot make a folder for the frames: " + folder.errorString().toStdString());
    }
    writeFrames(source, what, folder.filePath("frame").toStdString());
    encode(folder.path(), "film" + ending, figureStyleFrom(source.settings).number("fps"));
    writeFile(path, readFile(folder.filePath("film" + ending).toStdString()));
}

} // namespace solverscope
