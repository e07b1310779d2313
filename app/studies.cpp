#include "app/studies.h"

#include "solvers/core/errors.h"
#include "solvers/core/text.h"
#include "solvers/io/files.h"
#include "solvers/io/text_input.h"
#include "solvers/study/study_report.h"
#include "widgets/plot/sheet.h"
#include "widgets/views/study_figure.h"

#include <QDir>
#include <QFile>

#include <QJsonDocument>
#include <algorithm>

namespace solverscope {

std::vector<std::string> studyNames()
{
    std::vector<std::string> names;
    for (const QFileInfo& entry : QDir(":/studies").entryInfoList(QDir::Files, QDir::Name)) {
        names.push_back(entry.baseName().toStdString());
    }
    return names;
}

std::string studyTitle(const std::string& name)
{
    QFile file(":/studies/" + QString::fromStdString(name) + ".json");
    return file.open(QIODevice::ReadOnly)
               ? QJsonDocument::fromJson(file.readAll())["title"].toString().toStdString()
               : name;
}

Study openStudy(const std::string& nameOrPath)
{
    const std::vector<std::string> names = studyNames();
    const QString name = QString::fromStdString(nameOrPath);
    if (QFile file(":/studies/" + name + ".json");
        std::ranges::count(names, nameOrPath) > 0 && file.open(QIODevice::ReadOnly)) {
        return parseStudy(file.readAll().toStdString(), nameOrPath);
    }
    if (nameOrPath.find_first_of("./") == std::string::npos && !QFile::exists(name)) {
        throw InputError("unknown study " + inQuotes(nameOrPath) + "; did you mean '" +
                         nearest(nameOrPath, names) + "'? The studies are " + joined(names) +
                         ", or give the path of your own");
    }
    return parseStudy(decodeText(readFile(nameOrPath)), nameOrPath);
}

bool isStudyPicture(const Study& study, const std::string& path)
{
    if (!isPicturePath(path)) {
        checkStudyExport(path);
        return false;
    }
    if (std::ranges::all_of(study.tables, [](const StudyTable& table) { return table.plotX.empty(); })) {
        throw InputError(path, "this study has no plots; end the name with .csv, .md or .tex");
    }
    return true;
}

void writeStudy(const Study& study, const StudyResults& results, const std::string& path)
{
    if (!isStudyPicture(study, path)) {
        exportStudy(study, results, path);
        return;
    }
    Sheet sheet{.heading = QString::fromStdString(study.title)};
    for (std::size_t k = 0; k < study.tables.size(); ++k) {
        if (!study.tables[k].plotX.empty()) {
            sheet.panels.push_back(
                {QString::fromStdString(study.tables[k].title), studyFigure(study.tables[k], results[k])});
        }
    }
    writeFile(path, sheet.bytesFor(path));
}

} // namespace solverscope
