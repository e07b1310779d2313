#include "app/cli/commands.h"
#include "app/cli/qt_start.h"
#include "app/export/tables.h"
#include "app/library/studies.h"
#include "solvers/io/json.h"
#include "solvers/platform/text.h"
#include "widgets/views/view_catalogue.h"
#include "workbench/study/study_report.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

void printStudyNames(bool asJson)
{
    Json list = Json::array();
    std::string text;
    for (const std::string& name : studyNames()) {
        const std::string title = studyTitle(name);
        list.push_back({{"name", name}, {"title", title}});
        text += fmt::format("{:<10} {}\n", name, title);
    }
    print(asJson ? printable({{"studies", list}}) : text);
}

int printStudy(const Arguments& arguments)
{
    if (!arguments.file()) {
        printStudyNames(arguments.has("--json"));
        return Success;
    }
    const Study study = openStudy(arguments.file().value());
    StudyOptions options{.includesSlowRows = arguments.has("--all")};
    Document style;
    for (const Assignment& input : arguments.assignments()) {
        (input.key.starts_with("figure.") ? style.views : options.inputs)[lowerCase(input.key)] = input.value;
    }
    checkViews(style);
    std::optional<OffscreenPainting> painting;
    for (const std::string& path : arguments.values("--export")) {
        if (isStudyPicture(study, path) && !painting) {
            painting.emplace();
        }
    }
    const StudyResults results = runStudy(study, options);
    for (const std::string& path : arguments.values("--export")) {
        writeStudy(study, results, style.views, path);
    }
    print(arguments.has("--json") ? studyAsJson(study, results) : studyAsText(study, results));
    return Success;
}

} // namespace

Command studyCommand()
{
    return {"study",
            "[NAME | FILE]",
            "Lists the studies, or computes one beside its published values.",
            {{{"--all", "", "Includes the slow rows."}},
             {{"--export", "PATH", "Writes the tables as .csv, .md or .tex, or the plots."}},
             jsonOption()},
            printStudy,
            studyNames};
}

} // namespace solverscope
