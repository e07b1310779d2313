#include "solvers/io/matrix_file.h"

#include "solvers/io/archives.h"
#include "solvers/io/harwell_boeing.h"
#include "solvers/io/matlab.h"
#include "solvers/io/matrix_market.h"
#include "solvers/io/number_table.h"
#include "solvers/io/numpy.h"
#include "solvers/io/petsc_binary.h"
#include "solvers/io/plain_matrix_market.h"
#include "solvers/platform/files.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

bool looksLikeMatrixMarket(std::string_view text, const std::string& name)
{
    // By its name too, so that a spoilt banner is reported as such and not read as a table.
    const std::string start = lowerCase(trimmed(text.substr(0, 4096)).substr(0, 80));
    return lowerCase(name).ends_with(".mtx") || start.starts_with("%%matrix") ||
           start.find("matrixmarket") != std::string::npos ||
           (start.starts_with('%') && start.find("matrix coordinate") != std::string::npos);
}

/// The number of the line, counted from 1, that follows `skipped` others with data.
long dataLineAfter(std::string_view text, int skipped)
{
    LineReader lines(text, {});
    long number = 1;
    for (auto line = lines.next(); line; line = lines.next(), ++number) {
        if (!trimmed(*line).empty() && !trimmed(*line).starts_with('%') && skipped-- == 0) {
            break;
        }
    }
    return number;
}

MatrixFile parseUnpacked(std::string bytes, const std::string& name)
{
    if (isPetscBinary(bytes)) {
        return {"PETSc binary", parsePetscBinary(bytes, name)};
    }
    if (isMatlabFile(bytes)) {
        return {"MATLAB", parseMatlab(bytes, name)};
    }
    if (isNumpyArray(bytes)) {
        return {"NumPy", {{"A", parseNumpyArray(bytes, name)}}};
    }
    const std::string text = withPlainBlanks(decodeText(std::move(bytes)));
    if (isHarwellBoeing(text)) {
        return {"Harwell-Boeing", parseHarwellBoeing(text, name), dataLineAfter(text, 2)};
    }
    if (looksLikeMatrixMarket(text, name)) {
        return {"Matrix Market", {{"A", share(parseMatrixMarket(text, name))}}, dataLineAfter(text, 0)};
    }
    if (text.substr(0, 4096).find('\0') != std::string::npos) {
        throw InputError(name, "this binary file is neither PETSc's, MATLAB's (v5 or later) nor NumPy's, nor "
                               "an archive of one");
    }
    return {"table", {{"A", parseNumberTable(text, name)}}};
}

std::string stemOf(const std::string& path)
{
    const std::string name = fileName(path);
    return name.substr(0, name.rfind('.'));
}

/// Notes that travel with a matrix: licences, read-me files, what macOS adds.
bool isPaperwork(const std::string& path)
{
    const std::string name = lowerCase(fileName(path));
    return name.starts_with('.') || name.starts_with("readme") || name.starts_with("licen") ||
           name.ends_with(".md") || name.ends_with(".info") || name.ends_with("name.txt");
}

MatrixFile parseAtDepth(std::string bytes, const std::string& name, int depth);

MatrixFile parseMembers(std::vector<Member> members, const std::string& name, int depth)
{
    std::erase_if(members, [](const Member& member) { return isPaperwork(member.name); });
    MatrixFile all;
    for (Member& member : members) {
        const MatrixFile one = parseAtDepth(
            std::move(member.bytes), member.name.empty() ? name : name + ": " + member.name, depth + 1);
        all.format = one.format + ", packed";
        for (const auto& [own, matrix] : one.variables) {
            const std::string stem = stemOf(member.name);
            all.variables.push_back(
                {members.size() == 1 ? own : stem + (one.variables.size() == 1 ? "" : "." + own), matrix});
        }
    }
    return all;
}

MatrixFile parseAtDepth(std::string bytes, const std::string& name, int depth)
{
    if (!isArchive(bytes)) {
        return parseUnpacked(std::move(bytes), name);
    }
    constexpr int deepest = 2;
    if (depth == deepest) {
        throw InputError(name, "archives are nested more than 2 deep");
    }
    std::vector<Member> members = unpack(bytes, name);
    if (isScipyMatrix(members)) {
        return {"SciPy", {{"A", parseScipyMatrix(members, name)}}};
    }
    return parseMembers(std::move(members), name, depth);
}

std::vector<std::string> namesIn(const Variables& variables)
{
    std::vector<std::string> names;
    std::ranges::transform(variables, std::back_inserter(names), &Variable::name);
    return names;
}

} // namespace

SeveralMatrices::SeveralMatrices(const std::string& file, std::vector<std::string> names)
    : InputError(file, "it holds several matrices; set problem.variable to one of " + joined(names)),
      m_names(std::move(names))
{
}

const Variable& MatrixFile::chosen(const std::string& wanted, const std::string& name) const
{
    if (variables.empty()) {
        throw InputError(name, "it holds no real matrix");
    }
    if (!wanted.empty()) {
        const auto found = std::ranges::find_if(variables, [&](const Variable& variable) {
            return variable.name == wanted || variable.name.ends_with("." + wanted);
        });
        if (found == variables.end()) {
            throw InputError("problem.variable", fmt::format("{} has no {}; it holds {}", name,
                                                             inQuotes(wanted), joined(namesIn(variables))));
        }
        return *found;
    }
    // SuiteSparse keeps the pattern of the stored zeros, and other extras, beside Problem.A.
    if (const auto main = std::ranges::find(variables, "Problem.A", &Variable::name);
        main != variables.end()) {
        return *main;
    }
    const auto isSquare = [](const Variable& one) {
        return one.matrix->rows() == one.matrix->cols() && one.matrix->rows() > 1;
    };
    Variables squares;
    std::ranges::copy_if(variables, std::back_inserter(squares), isSquare);
    if (squares.size() > 1) {
        throw SeveralMatrices(name, namesIn(squares));
    }
    return squares.empty() ? variables.front() : *std::ranges::find_if(variables, isSquare);
}

InputError MatrixFile::notSquare(const Variable& matrix, const std::string& name) const
{
    const SparseMatrix& a = *matrix.matrix;
    return {sizeLine ? fmt::format("{}, line {}", name, *sizeLine) : name,
            fmt::format("the matrix is {} × {}, and only a square one can be solved{}", a.rows(), a.cols(),
                        a.cols() == 1 ? "; a vector goes in problem.rhs" : "")};
}

std::optional<Vector> MatrixFile::rightHandSideOf(const Variable& matrix) const
{
    for (const auto& [name, values] : variables) {
        // Not B, which PyAMG uses for its near null space.
        const bool isNamedSo = name == "b" || name == "f" || name.ends_with(".b") || name.ends_with("_b") ||
                               lowerCase(name).find("rhs") != std::string::npos;
        if (!isNamedSo || values == matrix.matrix) {
            continue;
        }
        if (values->rows() == matrix.matrix->rows()) {
            return Vector(*values * Vector::Unit(values->cols(), 0));
        }
        if (values->rows() == 1 && values->cols() == matrix.matrix->rows()) {
            return Vector(DenseMatrix(*values).transpose());
        }
    }
    return std::nullopt;
}

MatrixFile parseMatrixFile(std::string bytes, const std::string& name)
{
    return parseAtDepth(std::move(bytes), name, 0);
}

MatrixFile readMatrixFile(const std::string& path)
{
    announceActivity("Reading " + fileName(path));
    if (const SparsePtr plain = readPlainMatrixMarket(path)) {
        return {"Matrix Market", {{"A", plain}}};
    }
    return parseMatrixFile(readFile(path), path);
}

} // namespace solverscope
