#include "solvers/core/petsc_counterpart.h"

#include <fmt/format.h>

namespace solverscope {

PetscCounterpart petscFactorization(const Settings& settings, const std::string& type, int levels)
{
    PetscCounterpart counterpart{
        fmt::format("-pc_type bjacobi -sub_pc_type {} -sub_pc_factor_levels {}", type, levels),
        {"level"},
        {"On one rank block Jacobi is the whole factorisation. On several, each rank factorises its own "
         "block, which takes more steps."}};
    counterpart.factorOptions = "-sub_pc_factor";
    if (const std::string ordering = settings.has("ordering") ? settings.text("ordering") : "";
        ordering == "rcm" || ordering == "amd") {
        counterpart.options += " -sub_pc_factor_mat_ordering_type " + ordering;
        counterpart.translated.emplace_back("ordering");
    }
    return counterpart;
}

std::string petscSchurSplit(const std::string& form, const std::string& complement)
{
    return "-pc_type fieldsplit -pc_fieldsplit_type schur -pc_fieldsplit_schur_fact_type " + form +
           " -pc_fieldsplit_schur_precondition " + complement +
           " -fieldsplit_0_ksp_type preonly -fieldsplit_1_ksp_type preonly";
}

std::string petscSaddlePointSolver()
{
    return petscSchurSplit("upper") + " -fieldsplit_0_pc_type gamg -fieldsplit_1_pc_type jacobi";
}

PetscCounterpart petscGamg(const Settings& /*settings*/)
{
    return {.options = "-pc_type gamg",
            .standIn = "GAMG, its smoothed aggregation,",
            .optionsForSaddlePoint = petscSaddlePointSolver()};
}

PetscCounterpart petscLu(const Settings& /*settings*/)
{
    return {.options = "-pc_type lu",
            .notes = {"On several ranks this needs a package such as MUMPS."},
            .factorOptions = "-pc_factor"};
}

} // namespace solverscope
