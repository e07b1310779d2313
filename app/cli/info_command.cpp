#include "app/cli/commands.h"
#include "solvers/domain/detection.h"
#include "solvers/io/json.h"
#include "solvers/io/matrix_file.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

Json factsOf(const MatrixFile& file, const Variable& variable)
{
    const SparseMatrix& a = *variable.matrix;
    const bool isSquare = a.rows() == a.cols();
    Json facts = {{"format", file.format},
                  {"variable", variable.name},
                  {"rows", a.rows()},
                  {"cols", a.cols()},
                  {"nonzeros", (a.coeffs() != 0).count()},
                  {"stored", a.nonZeros()},
                  {"frobenius", safeNorm(a.coeffs().matrix())},
                  {"sum", a.coeffs().sum()},
                  {"symmetric", isSquare && isSymmetric(a, 0)}};
    if (isSquare) {
        const Vector diagonal = a.diagonal();
        const Vector rowSums = a.cwiseAbs() * Vector::Ones(a.cols());
        const std::optional<Vector> rhs = file.rightHandSideOf(variable);
        const std::vector<int> grid = detectGridSizes(a);
        facts["bandwidth"] = bandwidth(a);
        facts["zero_diagonals"] = (diagonal.array() == 0).count();
        facts["dominant_rows"] = (2 * diagonal.array().abs() >= (1 - 1e-14) * rowSums.array()).count();
        facts["grid"] = grid.empty() ? Json() : Json(grid);
        facts["rhs_norm"] = rhs ? safeNorm(*rhs) : NAN;
    }
    for (const Variable& one : file.variables) {
        facts["variables"].push_back(one.name);
    }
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
    const std::string path = problem.text("path");
    const MatrixFile file = readMatrixFile(path);
    const Variable& variable = file.chosen(problem.text("variable"), path);
    if (const SparseMatrix& a = *variable.matrix; a.rows() != a.cols() && a.cols() != 1) {
        throw file.notSquare(variable, path);
    }
    const Json facts = factsOf(file, variable);
    std::string text;
    for (const auto& [name, value] : facts.items()) {
        const std::string shown = value.is_string()
                                      ? value.get<std::string>()
                                      : value.dump(-1, ' ', false, Json::error_handler_t::replace);
        text += fmt::format("{:<16}{}\n", name, shown == "null" ? "none" : shown);
    }
    print(arguments.has("--json") ? printable(facts) : text);
    return Success;
}

} // namespace

Command infoCommand()
{
    return {"info",
            "MATRIX",
            "Prints the size, norm, symmetry and grid of a matrix.",
            {jsonOption()},
            printFacts};
}

} // namespace solverscope
