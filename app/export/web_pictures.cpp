#include "app/export/web_pictures.h"

#include "solvers/platform/errors.h"
#include "widgets/figures/wording.h"

#include <QCryptographicHash>
#include <webp/encode.h>

namespace solverscope {
namespace {

/// 1.5 image pixels for each one of CSS.
constexpr double webDotsPerInch = 144;
constexpr double cssPixelsPerInch = 96;

std::string webpOf(const QImage& image)
{
    constexpr int effort = 4;
    // Leaves smooth areas exact, and rounds the colours at edges by up to 4 in 255.
    constexpr int fidelity = 40;
    const QImage rgb = image.convertToFormat(QImage::Format_RGB888);
    WebPConfig config;
    WebPPicture picture;
    WebPMemoryWriter memory;
    WebPMemoryWriterInit(&memory);
    bool succeeded = WebPConfigInit(&config) != 0 && WebPConfigLosslessPreset(&config, effort) != 0 &&
                     WebPPictureInit(&picture) != 0;
    if (succeeded) {
        config.near_lossless = fidelity;
        picture.use_argb = 1;
        picture.width = rgb.width();
        picture.height = rgb.height();
        picture.writer = WebPMemoryWrite;
        picture.custom_ptr = &memory;
        succeeded =
            WebPPictureImportRGB(&picture, rgb.constBits(), static_cast<int>(rgb.bytesPerLine())) != 0 &&
            WebPEncode(&config, &picture) != 0;
        WebPPictureFree(&picture);
    }
    std::string bytes(memory.mem, memory.mem + memory.size);
    WebPMemoryWriterClear(&memory);
    if (!succeeded) {
        throw InputError("a picture could not be encoded");
    }
    return bytes;
}

QString describeChart(const Chart& chart)
{
    QStringList parts = {chart.title};
    if (!chart.x.title.isEmpty() && !chart.y.title.isEmpty()) {
        parts << chart.y.title + " against " + chart.x.title;
    }
    parts.removeAll(QString());
    return parts.join(": ");
}

QString textAlternativeOf(const Panel& panel)
{
    const Figure& figure = panel.figure;
    QStringList sentences = {panel.title, figure.caption, figure.message};
    std::ranges::transform(figure.charts, std::back_inserter(sentences), describeChart);
    if (figure.colours && !figure.colours->axis.title.isEmpty()) {
        sentences << "The colour shows " + figure.colours->axis.title;
    }
    QStringList names;
    std::ranges::transform(figure.legend, std::back_inserter(names), &LegendEntry::name);
    sentences << (names.isEmpty() ? QString() : "It shows " + names.join("; "));
    for (const auto& [name, value] : figure.facts) {
        sentences << name + ": " + value;
    }
    for (const QStringList& row : figure.table) {
        sentences << row.join(", ");
    }
    sentences.removeAll(QString());
    sentences.removeDuplicates();
    return sentences.join(". ");
}

Json addSheet(const Sheet& sheet, FolderContent& site)
{
    const QSize size = (sheet.size() * cssPixelsPerInch).toSize();
    return {{"src", addImage(sheet.toImage(), site)}, {"width", size.width()}, {"height", size.height()}};
}

} // namespace

std::string addImage(const QImage& image, FolderContent& site)
{
    const QByteArray hash = QCryptographicHash::hash(QByteArrayView(image.constBits(), image.sizeInBytes()),
                                                     QCryptographicHash::Sha1);
    std::string name = "pictures/" + hash.left(8).toHex().toStdString() + ".webp";
    if (!site.contains(name)) {
        site[name] = webpOf(image);
    }
    return name;
}

Json addPanel(Panel panel, const Theme& theme, FolderContent& site)
{
    Json json = {{"title", panel.title.toStdString()},
                 {"caption", panel.figure.caption.toStdString()},
                 {"alt", textAlternativeOf(panel).toStdString()}};
    panel.title.clear();
    panel.figure.caption.clear();
    const auto charts = static_cast<double>(panel.figure.charts.size());
    const auto lines = static_cast<double>(panel.figure.table.size() + panel.figure.facts.size());
    Sheet sheet{.panels = {std::move(panel)}, .theme = theme, .page = {.dotsPerInch = webDotsPerInch}};
    const bool isWide = sheet.size().width() * cssPixelsPerInch > 500;
    if (isWide) {
        json["image"] = addSheet(sheet, site);
    }
    sheet.page.width = 420 / cssPixelsPerInch;
    sheet.page.height = ((isWide ? 130 * std::min(charts, 6.0) + 250 : 360) + 18 * std::max(lines - 2, 0.0)) /
                        cssPixelsPerInch;
    json[isWide ? "narrow" : "image"] = addSheet(sheet, site);
    return json;
}

} // namespace solverscope
