#include "app/export/exports.h"

#include "app/export/animation.h"
#include "app/export/html_report.h"
#include "solvers/io/matrix_market.h"
#include "solvers/io/petsc_binary.h"
#include "solvers/io/vtk_fields.h"
#include "solvers/linalg/real_form.h"
#include "solvers/platform/files.h"
#include "solvers/platform/monitor.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include "app/export/web_site.h"
#include "solvers/io/markup.h"
#include <algorithm>
#include <filesystem>

namespace solverscope {
namespace {

const std::vector<std::string> partsOfSystem = {"matrix", "rhs", "solution", "system", "fields"};

std::string endingOf(const std::string& path)
{
    return lowerCase(std::filesystem::path(path).extension().string());
}

Table tableOf(const ExportSource& source, const std::string& name)
{
    const ViewPtr view = makeView(name);
    return view->table(source.scene, view->settingsFrom(source.settings));
}

/// The numbers of several views, one to a line. Views that do not apply are left out.
Table longTableOf(const ExportSource& source, const std::string& what)
{
    Table all = {{"view"}, {"record"}, {"quantity"}, {"value"}, {"run"}};
    for (const std::string& name : source.viewsMeantBy(what)) {
        Table table;
        try {
            table = tableOf(source, name);
        } catch (const InputError&) {
            continue;
        }
        for (const Column& column : table) {
            for (std::size_t row = 0; row < column.numbers.size(); ++row) {
                all[0].texts.push_back(name);
                all[1].numbers.push_back(static_cast<double>(row + 1));
                all[2].texts.push_back(column.name);
                all[3].numbers.push_back(column.numbers[row]);
                all[4].texts.push_back(table[0].name == "run" ? table[0].texts[row] : "");
            }
        }
    }
    if (std::ranges::all_of(all[4].texts, &std::string::empty)) {
        all.pop_back();
    }
    return all;
}

/// The table under the view's picture, with the author's names.
TextDocument printedTableOf(const ExportSource& source, const std::string& name)
{
    const Setup& setup = *source.scene.setup;
    const bool hasOneProblem = std::ranges::all_of(source.scene.pins, [&](const PinnedRunPtr& pin) {
        return !pin || pin->experiment.agreesIn("problem", setup.experiment);
    });
    TextTable table{
        hasOneProblem ? setup.problem->title : "Comparison of the runs", {}, source.scene.refusalsOfPins()};
    table.notes.emplace_back("Each time is that of a single run.");
    withSheet(source, name, [&](const Sheet& sheet) {
        for (const QStringList& row : sheet.panels.front().figure.table) {
            std::ranges::transform(row, std::back_inserter(table.rows.emplace_back()), &QString::toStdString);
        }
    });
    return {"Comparison", {}, {table}};
}

std::string fieldsAsVtk(const Scene& scene)
{
    const Setup& setup = *scene.setup;
    const Vector& x = *scene.snapshot->x;
    std::vector<std::pair<std::string, Vector>> fields = {
        {"solution", x}, {"residual", setup.residualOf(x)}, {"rhs", setup.problem->rhs}};
    if (const std::optional<Vector> error = setup.errorOf(x)) {
        fields.emplace_back("error", *error);
    }
    return toVtk(*setup.problem, fields);
}

std::string partOfSystem(const Scene& scene, const std::string& what, bool forPetsc)
{
    const Problem& problem = *scene.setup->problem;
    const bool isComplex = problem.hasComplexData();
    const auto written = [&](const Vector& vector) {
        return forPetsc ? toPetscBinary(vector, isComplex) : toMatrixMarket(vector, isComplex);
    };
    if (what != "matrix" && what != "system") {
        return written(what == "rhs" ? problem.rhs : *scene.snapshot->x);
    }
    // PETSc's factorisations want every diagonal entry to be stored.
    const SparsePtr a =
        forPetsc ? share(sum(problem.matrix->sparse(), diagonalMatrix(Vector::Zero(problem.rhs.size()))))
                 : problem.matrix->sharedSparse();
    const auto [real, imaginary] = isComplex ? complexPartsOf(*a) : std::pair(a, SparsePtr());
    return (forPetsc ? toPetscBinary(*real, imaginary.get()) : toMatrixMarket(*real, imaginary.get())) +
           (what == "system" ? written(problem.rhs) : "");
}

std::string contentOf(const ExportSource& source, const Export& target)
{
    const std::string ending = endingOf(target.path);
    if (ending == ".vtk") {
        return fieldsAsVtk(source.scene);
    }
    if (ending == ".mtx" || ending == ".petsc") {
        return partOfSystem(source.scene, target.what, ending == ".petsc");
    }
    if (ending == ".tex" || ending == ".md") {
        return (ending == ".tex" ? toLatex : toMarkdown)(printedTableOf(source, target.what));
    }
    if (ending == ".csv") {
        const bool isOneView = target.what != "all" && target.what.find(',') == std::string::npos;
        return toCsv(isOneView ? tableOf(source, target.what) : longTableOf(source, target.what));
    }
    return ending == ".html" ? htmlReport(source, target.path) : pictureOf(source, target.what, target.path);
}

} // namespace

std::vector<std::string> Export::names()
{
    std::vector<std::string> known = viewNames();
    known.insert(known.end(), {"all", "report", "web"});
    known.insert(known.end(), partsOfSystem.begin(), partsOfSystem.end());
    return known;
}

Export Export::parse(std::string_view word, bool isAnimation)
{
    const std::string option = isAnimation ? "--animate" : "--export";
    const std::size_t equals = word.find('=');
    if (equals == std::string_view::npos) {
        throw InputError(option, inQuotes(word) + " is not WHAT=PATH, such as all=board.png");
    }
    const std::string what(word.substr(0, equals));
    const std::string path(word.substr(equals + 1));
    Export target{what.find(',') == std::string::npos ? matchChoice(option, what, names())
                                                      : joined(parseViewNames(option, what), ","),
                  path, isAnimation};
    target.isAnimation =
        isAnimation || (target.what != "web" && (endingOf(path) == ".mp4" || endingOf(path) == ".gif"));
    target.check();
    return target;
}

std::vector<std::string> Export::endings() const
{
    static const std::map<std::string, std::vector<std::string>> special = {
        {"matrix", {".mtx", ".petsc"}},
        {"rhs", {".mtx", ".petsc"}},
        {"solution", {".mtx", ".petsc", ".vtk"}},
        {"system", {".petsc"}},
        {"fields", {".vtk"}},
        {"report", {".html"}},
        {"compare", {".png", ".svg", ".pdf", ".csv", ".tex", ".md"}},
        {"error", {".png", ".svg", ".pdf", ".csv", ".vtk"}}};
    if (isAnimation && (!special.contains(what) || special.at(what).front() == ".png")) {
        return {".mp4", ".gif", ".png"};
    }
    return special.contains(what) ? special.at(what)
                                  : std::vector<std::string>{".png", ".svg", ".pdf", ".csv"};
}

void Export::check() const
{
    if (what == "web") {
        if (isAnimation) {
            throw InputError(path, "web pages show the steps by themselves; use --export");
        }
        checkWebFolder(path);
        return;
    }
    if (std::ranges::count(endings(), endingOf(path)) == 0) {
        throw InputError(path,
                         "cannot export " + what + " in this format; end the name with " + joined(endings()));
    }
    if (isAnimation && (what == "report" || analysedViews().empty())) {
        throw InputError(path, "only views can be animated, and " + what + " is none");
    }
    if (isAnimation && endingOf(path) != ".png" && !canEncodeFilms()) {
        throw InputError(path, "this format needs ffmpeg, which is not installed; install it, or write "
                               "numbered pictures with --animate and a name that ends in .png");
    }
    const std::filesystem::path folder = std::filesystem::path(path).parent_path();
    if (std::error_code error; !folder.empty() && !std::filesystem::is_directory(folder, error)) {
        throw InputError(path, "cannot write the file: its folder does not exist");
    }
}

bool Export::isPicture() const
{
    return isPicturePath(path) || isAnimation || what == "report" || what == "web";
}

std::string Export::analysedViews() const
{
    // The table of the convergence view is the one thing that it shows without eigenvalues.
    if (std::ranges::count(partsOfSystem, what) > 0 || (what == "convergence" && !isPicture())) {
        return {};
    }
    return what == "report" || what == "web" ? "all" : what;
}

QStringList Export::filters() const
{
    static const std::map<std::string, QString> formats = {
        {".png", "PNG picture"},    {".svg", "SVG drawing"},    {".pdf", "PDF drawing"},
        {".csv", "Numbers as CSV"}, {".mtx", "Matrix Market"},  {".petsc", "PETSc binary"},
        {".vtk", "VTK fields"},     {".html", "Web page"},      {".mp4", "MP4 film"},
        {".gif", "GIF film"},       {".tex", "Table in LaTeX"}, {".md", "Table in Markdown"}};
    QStringList list;
    for (const std::string& ending : endings()) {
        if (!isAnimation || ending == ".png" || canEncodeFilms()) {
            list << (isAnimation && ending == ".png" ? "Numbered PNG pictures" : formats.at(ending)) + " (*" +
                        qt(ending) + ")";
        }
    }
    return list;
}

void writeExport(const ExportSource& source, const Export& target)
{
    target.check();
    if (target.isAnimation) {
        writeAnimation(source, target.what, target.path);
        return;
    }
    if (target.what == "web") {
        Document document = source.documentFor("all");
        if (source.scene.isAtEnd() && !source.scene.inspection) {
            document.focus.step.reset();
        }
        writeRunPages(document, target.path);
        return;
    }
    const std::string content = contentOf(source, target);
    checkpoint();
    writeFile(target.path, content);
}

} // namespace solverscope
