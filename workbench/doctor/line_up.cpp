#include "workbench/doctor/line_up.h"

#include <algorithm>

namespace solverscope {
namespace {

using LineUp = std::vector<Candidate>;

std::vector<std::string> valuesOf(const std::string& key, const std::vector<std::string>& values)
{
    std::vector<std::string> words;
    std::ranges::transform(values, std::back_inserter(words),
                           [&](const std::string& value) { return key + "=" + value; });
    return words;
}

Candidate classicalAmg(const std::string& words)
{
    return {"method=amg " + words, valuesOf("method.strength", {"0.1", "0.5", "0.7"})};
}

Candidate aggregationAmg(const Operator& a, const std::string& words)
{
    const bool isByNodes = a.unknownsPerNode() > 1 || !a.structure().modesName.empty();
    return {"method=amg method.coarsening=aggregation " + words,
            isByNodes ? valuesOf("method.node-coupling", {"0", "0.03", "0.08"})
                      : valuesOf("method.coupling", {"0", "0.03", "0.16"})};
}

Candidate byLevelOfFill(const std::string& words)
{
    return {words, valuesOf("method.level", {"1", "2", "4"})};
}

Candidate byThreshold(const std::string& words)
{
    return {words, valuesOf("method.tolerance", {"1e-2", "1e-3", "1e-6"})};
}

void addForSaddlePoint(const Operator& a, LineUp& lineUp)
{
    const std::vector<std::string> schur = valuesOf("method.schur", {"diagonal", "product", "commutator"});
    lineUp.push_back({"method=field-split krylov=gmres krylov.restart=100", schur});
    if (a.isSymmetric()) {
        lineUp.push_back({"method=field-split krylov=minres", schur});
    }
    lineUp.push_back({"method=field-split method.schur=product krylov=gmres krylov.restart=100"});
    lineUp.push_back(
        {"method=field-split method.first=ilut method.schur=product krylov=gmres krylov.restart=100"});
    if (a.hasSeparateFields()) {
        lineUp.push_back({"method=multigrid method.smoother=vanka krylov=gmres",
                          valuesOf("method.smoother.omega", {"0.6", "0.7", "0.9"})});
    }
}

void addForWaves(const Operator& a, LineUp& lineUp)
{
    const std::string shifted =
        std::string(a.isComplex() ? "" : "problem.complex=true ") + "method=shifted-laplacian ";
    const std::vector<std::string> shifts = valuesOf("method.shift", {"0.25", "0.35", "0.7", "1"});
    for (const char* krylov : {"krylov=bicgstab", "krylov=gmres krylov.restart=300"}) {
        if (a.grid() != nullptr) {
            lineUp.push_back({shifted + krylov, shifts});
        }
        lineUp.push_back({shifted + "method.solver=amg " + krylov, shifts});
    }
}

void addForDefinite(const Operator& a, LineUp& lineUp)
{
    const bool isSystem = a.unknownsPerNode() > 1;
    if (a.hasScalarGrid()) {
        lineUp.push_back(
            {"method=multigrid krylov=cg", valuesOf("method.smoother", {"symmetric-gauss-seidel", "illu"})});
    }
    lineUp.push_back(isSystem ? aggregationAmg(a, "krylov=cg") : classicalAmg("krylov=cg"));
    lineUp.push_back(byLevelOfFill("method=ic krylov=cg"));
    lineUp.push_back(isSystem ? classicalAmg("method.coarsening=hmis krylov=cg")
                              : aggregationAmg(a, "krylov=cg"));
    lineUp.push_back(classicalAmg("method.coarsening=pmis krylov=cg"));
    lineUp.push_back(byLevelOfFill("method=ic prepare.shift=0.01 krylov=cg"));
    lineUp.push_back({"method=jacobi krylov=cg"});
}

void addForFullDiagonal(const Operator& a, LineUp& lineUp)
{
    if (a.unknownsPerNode() > 1 && !a.isSymmetric()) {
        lineUp.push_back(byLevelOfFill("method=ilu method.blocks=on krylov=bicgstab"));
        lineUp.push_back(aggregationAmg(a, "krylov=gmres"));
    }
    if (a.grid() != nullptr) {
        lineUp.push_back({"method=mgd9v krylov=bicgstab", {"method.pre=1"}});
    }
    lineUp.push_back(classicalAmg("krylov=gmres"));
    lineUp.push_back(byLevelOfFill("method=ilu krylov=bicgstab"));
    lineUp.push_back(byThreshold("method=ilut krylov=bicgstab"));
    if (!a.isSymmetric()) {
        lineUp.push_back({"method=amg method.coarsening=air krylov=gmres", {"method.distance=1"}});
    }
    lineUp.push_back(byLevelOfFill("method=ilu krylov=gmres"));
    lineUp.push_back(byThreshold("method=ilut krylov=gmres prepare.scaling=both prepare.shift=0.01"));
}

void addForAnyMatrix(LineUp& lineUp)
{
    const std::string matched = "prepare.matching=true krylov=gmres krylov.restart=100 method=";
    lineUp.push_back(byThreshold(matched + "ilut method.fill=10 method.ordering=amd"));
    lineUp.push_back(byLevelOfFill(matched + "ilu"));
    lineUp.push_back(byThreshold(matched + "ilut method.fill=10 method.ordering=amd prepare.shift=1e-6"));
    lineUp.push_back(byThreshold(matched + "ilut method.ordering=rcm"));
    lineUp.push_back(byThreshold(matched + "ilut method.fill=40 method.tolerance=1e-8 method.ordering=amd"));
    lineUp.push_back({"method=none krylov=gmres krylov.restart=300 prepare.scaling=both"});
}

} // namespace

std::vector<Candidate> lineUpFor(const Problem& problem, const Portrait& portrait)
{
    const Operator& a = *problem.matrix;
    LineUp lineUp;
    if (problem.ownLevels) {
        lineUp.push_back(
            {"method=p-multigrid krylov=bicgstab", valuesOf("method.smoother.fill", {"0.5", "2"})});
    }
    const Vector diagonal = diagonalOf(a.sparse());
    const bool hasFullDiagonal = (diagonal.array() != 0).all();
    if (!a.structure().constraints.empty()) {
        addForSaddlePoint(a, lineUp);
    } else if (hasFullDiagonal) {
        const SymmetricCore& core = portrait.core();
        const bool isDefinite = inertiaOf(*core.matrix, {}, {0, 0}).kind != Inertia::Kind::Indefinite;
        const bool hasOneSign = diagonal.minCoeff() > 0 || diagonal.maxCoeff() < 0;
        if (core.kind == SymmetricCore::Kind::RealPart || (!isDefinite && a.isSymmetric() && hasOneSign)) {
            addForWaves(a, lineUp);
        } else if (isDefinite && a.isSymmetric()) {
            addForDefinite(a, lineUp);
        } else if (core.hasSignsOfA() && !a.isSymmetric()) {
            const std::string words = "prepare.scaling=symmetric krylov=gmres";
            lineUp.push_back(a.unknownsPerNode() > 1 ? aggregationAmg(a, words) : classicalAmg(words));
        }
    }
    if (hasFullDiagonal) {
        addForFullDiagonal(a, lineUp);
    }
    addForAnyMatrix(lineUp);
    return lineUp;
}

} // namespace solverscope
