#include "app/cli/commands.h"
#include "solvers/domain/detection.h"
#include "solvers/io/json.h"
#include "solvers/platform/text.h"
#include "solvers/problems/file_structure.h"

#include <fmt/format.h>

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

int printFacts(const Arguments& arguments)
{
    if (!arguments.file()) {
        throw InputError("info", "give the path of a matrix");
    }
    const Settings problem = arguments.document().experiment.settings().part("problem");
    if (problem.type() != "file") {
        throw InputError(arguments.file().value(), "this is no matrix file; use 'solverscope run'");
    }
    LoadedSystem system = loadSystem(problem, true);
    const FileStructure found = system.matrix.isSquare() ? structureOf(system, problem) : FileStructure();
    system.notes.insert(system.notes.end(), found.notes.begin(), found.notes.end());
    Json facts = factsOf(system, found);
    std::string text;
    for (const auto& [name, value] : facts.items()) {
        const std::string shown = value.is_string()
                                      ? value.get<std::string>()
                                      : value.dump(-1, ' ', false, Json::error_handler_t::replace);
        text += fmt::format("{:<16}{}\n", name, shown == "null" ? "none" : shown);
    }
    for (const std::string& note : system.notes) {
        text += "note: " + note + "\n";
    }
    facts["notes"] = system.notes;
    print(arguments.has("--json") ? printable(facts) : text);
    return Success;
}

} // namespace

Command infoCommand()
{
    return {"info",
            "MATRIX [KEY=VALUE ...]",
            "Prints the size, norm, symmetry and structure of a matrix, and where its b comes from.",
            {jsonOption()},
            printFacts};
}

} // namespace solverscope
