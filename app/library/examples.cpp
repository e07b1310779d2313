#include "app/library/examples.h"

#include <QDir>
#include <QFile>

namespace solverscope {

std::vector<Document> examples()
{
    std::vector<Document> documents;
    for (const QFileInfo& entry : QDir(":/examples").entryInfoList(QDir::Files, QDir::Name)) {
        if (QFile file(entry.filePath()); file.open(QIODevice::ReadOnly)) {
            documents.push_back(parseDocument(file.readAll().toStdString(), entry.fileName().toStdString()));
        }
    }
    return documents;
}

} // namespace solverscope
