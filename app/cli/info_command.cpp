#include "app/cli/commands.h"
#include "solvers/analysis/portrait.h"
#include "solvers/domain/detection.h"
#include "solvers/experiment/setup.h"
#include "solvers/guest/guest.h"
#include "solvers/io/json.h"
#include "solvers/platform/text.h"
#include "solvers/problems/file_structure.h"

#include <fmt/format.h>

#include <array>

namespace solverscope {
namespace {

/// Of the matrix as its file has it: a complex entry counts once, by its magnitude.
Json factsOf(const LoadedSystem& system, const FileStructure& found)
{
    const Variable& variable = system.matrix;
    const SparseMatrix& a = *variable.matrix;
    SparseMatrix sizes = a.cwiseAbs();
    if (variable.imaginary) {
        sizes.coeffs() = a.coeffs().binaryExpr(variable.imaginary->coeffs(),
                                               [](double x, double y) { return std::hypot(x, y); });
    }
    Json facts = {{"format", variable.format},
                  {"variable", variable.name()},
                  {"rows", a.rows()},
                  {"cols", a.cols()},
                  {"complex", system.isComplex() || found.isRealForm},
                  {"nonzeros", (sizes.coeffs() != 0).count()},
                  {"stored", a.nonZeros()},
                  {"frobenius", safeNorm(sizes.coeffs().matrix())},
                  {"sum", a.coeffs().sum()},
                  {"symmetric", variable.isSquare() && isSymmetric(a, 0) &&
                                    (!variable.imaginary || isSymmetric(*variable.imaginary, 0))}};
    if (variable.imaginary) {
        facts["sum_imaginary"] = variable.imaginary->coeffs().sum();
    }
    if (variable.isSquare()) {
        const Vector diagonal = sizes.diagonal();
        const Vector rowSums = sizes * Vector::Ones(a.cols());
        const std::vector<int> grid = detectGridSizes(a);
        facts["unknowns"] = a.rows() * (system.isComplex() ? 2 : 1);
        const auto second = std::ssize(found.structure.constraints) / (system.isComplex() ? 2 : 1);
        facts["block"] = found.block;
        facts["numbering"] =
            found.block == 1 ? Json() : Json(found.structure.isByField ? "by-field" : "interleaved");
        facts["saddle_point"] = second > 0;
        facts["fields"] = second > 0 ? Json{a.rows() - second, second} : Json();
        facts["modes"] = found.structure.modesName.empty()
                             ? 0
                             : found.structure.nearNullVectors().cols() / (system.isComplex() ? 2 : 1);
        facts["bandwidth"] = bandwidth(a);
        facts["zero_diagonals"] = (diagonal.array() == 0).count();
        facts["dominant_rows"] = (2 * diagonal.array() >= (1 - 1e-14) * rowSums.array()).count();
        facts["grid"] = grid.empty() ? Json() : Json(grid);
        facts["rhs_norm"] = system.rhs ? safeNorm(unknownsFrom(*system.rhs, system.isComplex())) : NAN;
        facts["rhs_source"] = system.rhsSource;
    }
    facts["variables"] = system.variables;
    return facts;
}

/// Those of a model problem or a guest's, which have no matrix file.
Json factsOf(const Problem& problem)
{
    const Operator& a = *problem.matrix;
    const int parts = a.isComplex() ? 2 : 1;
    Json facts = {{"problem", problem.title},
                  {"unknowns", a.size()},
                  {"complex", a.isComplex()},
                  {"nonzeros", a.nonZeros()},
                  {"block", a.unknownsPerNode() / parts},
                  {"saddle_point", !a.structure().constraints.empty()},
                  {"rhs_norm", safeNorm(problem.rhs)}};
    for (int solve = 1; problem.guest && solve <= problem.guest->guest->solveCount(); ++solve) {
        facts["solves"].push_back(problem.guest->guest->summaryOf(solve).words);
    }
    return facts;
}

std::string factsAsText(const Json& facts, const std::vector<std::string>& notes)
{
    std::string text;
    for (const auto& [name, value] : facts.items()) {
        if (name == "solves") {
            for (const Json& solve : value) {
                text += fmt::format("{:<16}{}\n", "solve", solve.get<std::string>());
            }
            continue;
        }
        const std::string shown = value.is_string()
                                      ? value.get<std::string>()
                                      : value.dump(-1, ' ', false, Json::error_handler_t::replace);
        text += fmt::format("{:<16}{}\n", name, shown == "null" ? "none" : shown);
    }
    for (const std::string& note : notes) {
        text += "note: " + note + "\n";
    }
    return text;
}

void addPortrait(const Portrait& portrait, Json& facts)
{
    constexpr std::array standings = {"exact", "estimate", "unavailable"};
    facts["null_dimension"] = nullptr;
    for (const Trait& trait : portrait.traits(portraitSeconds)) {
        facts["portrait"].push_back(
            {{"name", trait.name},
             {"statement", trait.statement},
             {"evidence", trait.explanation()},
             {"standing", standings.at(static_cast<std::size_t>(trait.standing.kind))},
             {"view", trait.view}});
        if (trait.name == "null-space" && trait.standing.isAvailable()) {
            facts["null_dimension"] = portrait.nullDimension();
            if (!trait.standing.isExact()) {
                facts["notes"].push_back(trait.standing.reason);
            }
        }
    }
}

/// `a` is null for a matrix that is no system.
int printFactsAbout(const OperatorPtr& a, Json facts, const std::vector<std::string>& notes, bool isJson)
{
    if (isJson) {
        facts["notes"] = notes;
        if (a) {
            addPortrait(Portrait(a, portraitBudget), facts);
        }
        print(printable(facts));
        return Success;
    }
    print(factsAsText(facts, notes));
    if (a) {
        print("\n");
        std::ignore =
            Portrait(a, portraitBudget).traits(portraitSeconds, [](const std::vector<Trait>& traits) {
                print(fmt::format("{}\n    {}\n", traits.back().statement, traits.back().explanation()));
            });
    }
    return Success;
}

int printFacts(const Arguments& arguments)
{
    if (!arguments.file() && arguments.assignments().empty()) {
        throw InputError("info", "give the path of a matrix, or a problem such as problem=stokes");
    }
    const Experiment experiment = arguments.document().experiment;
    const Settings problem = experiment.settings().part("problem");
    if (problem.type() != "file") {
        const SetupPtr setup = setUp(experiment.with("method=none krylov=none start=zero"), nullptr, {0, 0});
        return printFactsAbout(setup->problem->matrix, factsOf(*setup->problem), setup->problem->notes,
                               arguments.has("--json"));
    }
    LoadedSystem system = loadSystem(problem, true);
    const FileStructure found = system.matrix.isSquare() ? structureOf(system, problem) : FileStructure();
    system.notes.insert(system.notes.end(), found.notes.begin(), found.notes.end());
    const bool isSystem = system.matrix.isSquare() && !isMostlyEmpty(*system.matrix.matrix);
    return printFactsAbout(isSystem ? operatorOf(system, found.structure) : nullptr, factsOf(system, found),
                           system.notes, arguments.has("--json"));
}

} // namespace

Command infoCommand()
{
    return {"info",
            "[MATRIX] [KEY=VALUE ...]",
            "Says what a matrix is: its size, structure, definiteness, null space and condition, and where "
            "its b comes from.",
            {jsonOption()},
            printFacts};
}

} // namespace solverscope
