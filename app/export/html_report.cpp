#include "app/export/html_report.h"

#include "solvers/io/markup.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"
#include "workbench/doctor/doctor.h"

#include <QFile>
#include <fmt/format.h>

namespace solverscope {
namespace {

std::string htmlRow(const std::string& name, const std::string& value)
{
    return fmt::format("<tr><th>{}</th><td>{}</td></tr>\n", escapedForXml(name), escapedForXml(value));
}

std::string outcomeRows(const Scene& scene)
{
    const Setup& setup = *scene.setup;
    const History& history = *scene.history;
    std::string rows =
        htmlRow("Matrix", formatCount(setup.matrix().size(), "unknown") + ", " +
                              formatCount(setup.matrix().nonZeros(), "nonzero")) +
        (setup.problem->rhsSource.empty() ? "" : htmlRow("Right-hand side", setup.problem->rhsSource)) +
        htmlRow("Run", std::string(history.verdict()) + ", " + formatCount(history.iterations(), "step")) +
        htmlRow("Time", fmt::format("set-up {} s, solve {} s", formatNumber(setup.seconds, 2),
                                    formatNumber(history.steps.back().seconds, 2))) +
        htmlRow("Work", formatNumber(history.work(history.iterations())) + " flops for each unknown");
    if (!setup.anatomy.levels.empty()) {
        rows += htmlRow("Hierarchy", formatCount(std::ssize(setup.anatomy.levels), "level") + "; " +
                                         setup.anatomy.summary);
    }
    for (const std::string& note : scene.notes()) {
        rows += htmlRow("Note", note);
    }
    return rows;
}

std::string findingsHtml(const Scene& scene)
{
    if (scene.history->status == Status::Running) {
        return "<p>The run had not ended, so it has not been diagnosed.</p>";
    }
    std::string items;
    for (const Diagnosis& diagnosis : diagnose(*scene.setup, *scene.history)) {
        items +=
            "<li>" + escapedForXml(diagnosis.finding.message + " " + diagnosis.describeEvidence()) +
            (diagnosis.fix.empty() ? ""
                                   : "<br>Fix: <code>" + escapedForXml(diagnosis.describeFix()) + "</code>") +
            "</li>\n";
    }
    return items.empty() ? "<p>None.</p>" : "<ul class=\"findings\">\n" + items + "</ul>";
}

std::string figuresHtml(ExportSource source, const std::string& path)
{
    // The page has a layout of its own.
    std::erase_if(source.settings, [](const auto& entry) {
        return entry.first.starts_with("figure.") && entry.first != "figure.greyscale";
    });
    source.settings["figure.title"] = "none";
    std::string html;
    for (const std::string& name : source.viewsMeantBy("all")) {
        const Description about = makeView(name)->about();
        const QByteArray svg = QByteArray::fromStdString(pictureOf(source, name, path + ".svg"));
        html +=
            fmt::format("<figure><img alt=\"{}\" "
                        "src=\"data:image/svg+xml;base64,{}\"><figcaption>{}</figcaption></figure>\n",
                        escapedForXml(about.title), svg.toBase64().toStdString(), escapedForXml(about.help));
    }
    return html;
}

} // namespace

std::string htmlReport(const ExportSource& source, const std::string& path)
{
    const Document document = source.documentFor("all");
    std::string settings;
    for (const Field& field : document.experiment.fields()) {
        settings += htmlRow(field.key, toText(field.value));
    }
    const std::string title =
        source.settings.contains("figure.title") ? source.settings.at("figure.title") : "auto";
    QFile style(":/report.css");
    return fmt::format(
        R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
<p class="summary">{summary}</p>
<table>
{outcome}</table>
<h2>Findings</h2>
{findings}
<h2>Figures</h2>
<div class="figures">
{figures}</div>
<h2>Settings</h2>
<pre>{command}</pre>
<table class="settings">
{settings}</table>
<footer>Made with Solverscope {version}. A figure saved from this page opens there as a live run.</footer>
</body>
</html>
)",
        fmt::arg(
            "title",
            escapedForXml(title == "auto" || title == "none" ? source.scene.heading().toStdString() : title)),
        fmt::arg("style", style.open(QIODevice::ReadOnly) ? style.readAll().toStdString() : ""),
        fmt::arg("summary",
                 escapedForXml(
                     dotted({source.scene.isAtEnd() ? "" : "At " + stepText(source.scene.snapshot->iteration),
                             source.scene.summary()})
                         .toStdString())),
        fmt::arg("outcome", outcomeRows(source.scene)), fmt::arg("findings", findingsHtml(source.scene)),
        fmt::arg("figures", figuresHtml(source, path)),
        fmt::arg("command", escapedForXml(commandFor(document))), fmt::arg("settings", settings),
        fmt::arg("version", SOLVERSCOPE_VERSION));
}

} // namespace solverscope
