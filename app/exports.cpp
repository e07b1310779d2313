#include "app/exports.h"

#include "solvers/formats/petsc_binary.h"
#include "solvers/formats/vtk_fields.h"
#include "solvers/io/files.h"
#include "solvers/io/matrix_market.h"
#include "widgets/views/views.h"
#include "widgets/views/wording.h"

#include <algorithm>
#include <filesystem>

namespace solverscope {
namespace {

const std::vector<std::string> partsOfSystem = {"matrix", "rhs", "solution", "system", "fields"};

std::string endingOf(const std::string& path)
{
    return lowerCase(std::filesystem::path(path).extension().string());
}

std::vector<std::string> viewsMeantBy(const ExportSource& source, const std::string& what)
{
    if (what != "all") {
        return {what};
    }
    return source.board.empty() ? standardViewNames() : source.board;
}

Table tableOf(const ExportSource& source, const std::string& name)
{
    const ViewPtr view = makeView(name);
    return view->table(source.scene, view->settingsFrom(source.settings));
}

/// The numbers of several views, one to a line. Views that do not apply are left out.
Table longTableOf(const ExportSource& source)
{
    Table all = {{"view"}, {"record"}, {"quantity"}, {"value"}};
    for (const std::string& name : viewsMeantBy(source, "all")) {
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
            }
        }
    }
    return all;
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
    const auto written = [&](const auto& part) {
        return forPetsc ? toPetscBinary(part) : toMatrixMarket(part);
    };
    const Problem& problem = *scene.setup->problem;
    if (what == "matrix" || what == "system") {
        return written(problem.matrix->sparse()) + (what == "system" ? written(problem.rhs) : "");
    }
    return written(what == "rhs" ? problem.rhs : *scene.snapshot->x);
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
    if (ending == ".csv") {
        return toCsv(target.what == "all" ? longTableOf(source) : tableOf(source, target.what));
    }
    std::string bytes;
    withSheet(source, target.what, [&](const Sheet& sheet) { bytes = sheet.bytesFor(target.path); });
    return bytes;
}

} // namespace

Export Export::parse(std::string_view word)
{
    const std::size_t equals = word.find('=');
    if (equals == std::string_view::npos) {
        throw InputError("--export", inQuotes(word) + " is not WHAT=PATH, such as all=board.png");
    }
    std::vector<std::string> known = viewNames();
    known.emplace_back("all");
    known.insert(known.end(), partsOfSystem.begin(), partsOfSystem.end());
    Export target{matchChoice("--export", word.substr(0, equals), known),
                  std::string(word.substr(equals + 1))};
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
        {"error", {".png", ".svg", ".pdf", ".csv", ".vtk"}}};
    return special.contains(what) ? special.at(what)
                                  : std::vector<std::string>{".png", ".svg", ".pdf", ".csv"};
}

void Export::check() const
{
    if (std::ranges::count(endings(), endingOf(path)) == 0) {
        throw InputError(path,
                         "cannot export " + what + " in this format; end the name with " + joined(endings()));
    }
    const std::filesystem::path folder = std::filesystem::path(path).parent_path();
    if (std::error_code error; !folder.empty() && !std::filesystem::is_directory(folder, error)) {
        throw InputError(path, "cannot write the file: its folder does not exist");
    }
}

bool Export::isPicture() const
{
    return isPicturePath(path);
}

bool Export::needsEigenvalues() const
{
    return what == "all" || what == "eigenvalues" || what == "compare" ||
           (what == "convergence" && isPicture());
}

void withSheet(const ExportSource& source, const std::string& what,
               const std::function<void(const Sheet&)>& use)
{
    Scene still = source.scene;
    still.stage.reset();
    Sheet sheet{.heading = still.heading()};
    std::vector<ViewPtr> views;
    for (const std::string& name : viewsMeantBy(source, what)) {
        View& view = *views.emplace_back(makeView(name));
        const auto framing = source.framings.find(name);
        sheet.panels.push_back({qt(view.about().title),
                                view.figure(still, view.settingsFrom(source.settings)),
                                framing == source.framings.end() ? Framing() : framing->second});
    }
    use(sheet);
}

void writeExport(const ExportSource& source, const Export& target)
{
    target.check();
    const std::string content = contentOf(source, target);
    checkpoint();
    writeFile(target.path, content);
}

} // namespace solverscope
