#include "app/library/studies.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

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

} // namespace solverscope
