#include "solvers/core/errors.h"
#include "solvers/core/monitor.h"
#include "solvers/io/files.h"
#include "solvers/io/matrix_market.h"
#include "solvers/io/text_input.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

SparsePtr readMatrixFile(const std::string& path)
{
    announceActivity("Reading " + fileName(path));
    return share(parseMatrixMarket(withPlainBlanks(decodeText(readFile(path))), path));
}

Vector readRightHandSide(const std::string& path, Index size)
{
    const SparsePtr rhs = readMatrixFile(path);
    if (std::min(rhs->rows(), rhs->cols()) != 1 || rhs->size() != size) {
        throw InputError(path, fmt::format("the right-hand side is {} × {}, and the matrix needs {} × 1",
                                           rhs->rows(), rhs->cols(), size));
    }
    return DenseMatrix(*rhs).reshaped();
}

Problem buildFromFile(const Settings& settings)
{
    const std::string path = settings.text("path");
    if (path.empty()) {
        throw InputError(settings.key("path"), "no file is chosen; give the path of a matrix");
    }
    SparsePtr matrix = readMatrixFile(path);
    const Index size = matrix->rows();
    if (size != matrix->cols()) {
        throw InputError(path, fmt::format("the matrix is {} × {}, and only a square one can be solved{}",
                                           size, matrix->cols(),
                                           matrix->cols() == 1 ? "; a vector goes in problem.rhs" : ""));
    }
    Problem problem{.title = fileName(path), .matrix = std::make_shared<Operator>(std::move(matrix))};
    if (const std::string rhs = settings.text("rhs"); !rhs.empty()) {
        problem.rhs = readRightHandSide(rhs, size);
    } else {
        // All ones would give b = 0 for a matrix whose rows sum to zero.
        manufactureSolution(problem, problem.matrix->isSingular() ? Vector(Vector::LinSpaced(size, 0, 1))
                                                                  : Vector(Vector::Ones(size)));
    }
    return problem;
}

} // namespace

ProblemKind fileKind()
{
    return {.about = {"file",
                      "Matrix file",
                      "A real square matrix from a file.",
                      {Parameter::path("path", "Matrix", "A Matrix Market file."),
                       Parameter::path("rhs", "Right-hand side", "A vector; without one, b = A·(1, …, 1).")}},
            .build = buildFromFile,
            .usualSolver = "method=ilu krylov=gmres",
            .hasGrid = false};
}

} // namespace solverscope
