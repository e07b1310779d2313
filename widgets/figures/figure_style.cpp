#include "widgets/figures/figure_style.h"

#include "solvers/platform/errors.h"
#include "widgets/figures/wording.h"

#include <algorithm>

namespace solverscope {
namespace {

constexpr double centimetre = 1 / 2.54;

Page pageOf(const Settings& style, std::size_t panels)
{
    static const std::map<std::string, Page> presets = {{"screen", {}},
                                                        {"column", {8.5 * centimetre, 0, 600, 8}},
                                                        {"two-columns", {17.5 * centimetre, 0, 600, 8}},
                                                        {"slide", {40.0 / 3, 7.5, 144, 16}}};
    Page preset = presets.at(style.text("size"));
    if (style.text("size") == "slide" && panels > 2) {
        preset.fontSize = panels == 3 ? 13 : 10;
    }
    const auto given = [&](const char* name, double factor, double fallback) {
        return style.number(name) > 0 ? factor * style.number(name) : fallback;
    };
    const double unit = style.text("unit") == "cm" ? centimetre : 1;
    const Page page{given("width", unit, preset.width), given("height", unit, preset.height),
                    given("dpi", 1, preset.dotsPerInch), given("font", 1, preset.fontSize)};
    if (page.fontSize < 3 || page.dotsPerInch < 10) {
        throw InputError(style.key(page.fontSize < 3 ? "font" : "dpi"),
                         "that would not be legible; 0 takes the preset's");
    }
    return page;
}

/// By the pairs of "OLD -> NEW; OLD -> NEW".
void renameLabels(const Settings& style, Sheet& sheet)
{
    std::map<QString, QString> names;
    for (QString pair : qt(style.text("rename")).split(';')) {
        pair = pair.contains("->") ? pair : pair.replace("→", "->");
        if (pair.contains("->")) {
            names[pair.section("->", 0, 0).trimmed()] = pair.section("->", 1).trimmed();
        } else if (!pair.trimmed().isEmpty()) {
            throw InputError(style.key("rename"),
                             "write each pair as OLD -> NEW, with semicolons between them");
        }
    }
    // A remark in parentheses stays behind the new name.
    const auto rename = [&](QString& label) {
        const QString name =
            names.contains(label) || !label.endsWith(')') ? label : label.left(label.lastIndexOf(" ("));
        label = names.contains(name) ? names.at(name) + label.mid(name.size()) : label;
    };
    for (Panel& panel : sheet.panels) {
        rename(panel.title);
        for (LegendEntry& entry : panel.figure.legend) {
            rename(entry.name);
        }
        for (QStringList& row : panel.figure.table) {
            std::ranges::for_each(row, rename);
        }
        for (Chart& chart : panel.figure.charts) {
            rename(chart.title);
            rename(chart.x.title);
            rename(chart.y.title);
        }
        if (std::optional<ColourScale>& colours = panel.figure.colours) {
            rename(colours->axis.title);
        }
    }
}

} // namespace

const Description& figureStyleDescription()
{
    static const Description about = {
        "figure",
        "Exported figures",
        "How views are set in pictures, animations and reports.",
        {Parameter::choice(
             "size", "Preset", {"screen", "column", "two-columns", "slide"},
             "As large as the views like, at 9 pt and 192 dpi; 8.5 or 17.5 cm wide, at 8 pt "
             "and 600 dpi; or a slide of 1920 × 1080 pixels, at 16 pt or, for many views, less."),
         Parameter::choice("unit", "Unit", {"cm", "in"}, "Of the width and the height."),
         Parameter::number("width", "Width", 0, {0, 500}, "0 takes the preset's.").zeroMeans("auto"),
         Parameter::number("height", "Height", 0, {0, 500}, "0 takes the preset's, or what the views need.")
             .zeroMeans("auto"),
         Parameter::integer("dpi", "Resolution, dpi", 0, {0, 2400}, "Of a PNG picture; 0 takes the preset's.")
             .zeroMeans("auto"),
         Parameter::number("font", "Font size, pt", 0, {0, 100},
                           "Lines and markers grow with it; 0 takes the preset's.")
             .zeroMeans("auto"),
         Parameter::text(
             "title", "Title", "auto",
             "Any text, or none. auto names the problem and the solver, except in a journal's columns."),
         Parameter::choice("labels", "Labels", {"auto", "captions", "names", "letters", "none"},
                           "Above each view: its name and numbers, its name, or a letter. In a journal's "
                           "columns, auto gives several views letters and one nothing."),
         Parameter::text("rename", "Rename", "",
                         "Your own words for names in legends, axes and titles, as OLD -> NEW; OLD -> NEW."),
         Parameter::flag("greyscale", "Greyscale", false,
                         "Greys only, with lines and markers that differ by their form."),
         Parameter::flag("dark", "Dark", false, "The colours of the dark theme, for slides."),
         Parameter::flag("carry", "Carry the files", false,
                         "A PNG or SVG figure also holds the matrix and the other files, up to 4 MB, and so "
                         "opens anywhere."),
         Parameter::integer("frames", "Most frames", 200, {2, 10'000},
                            "An animation of a longer run skips steps evenly. Unless this is set, web pages "
                            "keep 30 steps of a run and 10 of a lesson's."),
         Parameter::number("fps", "Frames a second", 4, {0.1, 60}, "Of an MP4 or GIF animation."),
         Parameter::text("slider", "Slider", "",
                         "On web pages, the settings that the reader can drag: one or two of "
                         "KEY=FROM:TO[:COUNT][:log] or KEY=A,B,C.")
             .advanced()}};
    return about;
}

Settings figureStyleFrom(const ViewSettings& all)
{
    return settingsUnder("figure", figureStyleDescription().parameters, all);
}

void applyFigureStyle(const Settings& style, Sheet& sheet)
{
    sheet.page = pageOf(style, sheet.panels.size());
    sheet.theme.isGreyscale = style.flag("greyscale");
    sheet.theme.isDark = style.flag("dark") && !style.flag("greyscale");
    // A journal sets the caption itself.
    const bool isForJournal = style.text("size").find("column") != std::string::npos;
    if (const std::string title = style.text("title"); title != "auto" || isForJournal) {
        sheet.heading = title == "auto" || title == "none" ? QString() : qt(title);
    }
    std::string labels = style.text("labels");
    if (labels == "auto") {
        const char* inJournal = sheet.panels.size() > 1 ? "letters" : "none";
        labels = isForJournal ? inJournal : "captions";
    }
    renameLabels(style, sheet);
    char letter = 'a';
    for (Panel& panel : sheet.panels) {
        if (labels != "captions") {
            panel.figure.caption.clear();
        }
        if (labels == "letters" || labels == "none") {
            panel.title = labels == "none" ? QString() : QString("(%1)").arg(letter++);
        }
    }
}

} // namespace solverscope
