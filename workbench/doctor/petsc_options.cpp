#include "workbench/doctor/petsc_options.h"

#include "solvers/experiment/catalogue.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

class PetscTranslator {
public:
    explicit PetscTranslator(const Setup& setup) : m_setup(&setup), m_settings(setup.experiment.settings()) {}

    PetscOptions translate()
    {
        translateIteration();
        translateMethod();
        translateStop();
        if (m_setup->matrix().nullSpace().right.containsConstants()) {
            m_words.emplace_back("-ksp_constant_null_space");
        }
        std::vector<std::string> lost;
        for (const Assignment& change : m_setup->experiment.changesFromDefault()) {
            if (!isWithin(change.key, "problem") && std::ranges::count(m_used, change.key) == 0) {
                lost.push_back(change.key);
            }
        }
        if (!lost.empty()) {
            m_notes.push_back("These settings have no equivalent and are left out: " + joined(lost) + ".");
        }
        return {joined(m_words, " "), m_notes};
    }

private:
    /// Every setting that is read counts as translated.
    std::string use(const std::string& key)
    {
        m_used.push_back(key);
        return m_settings.has(key) ? toText(m_settings.value(key)) : "";
    }

    void add(const std::string& option, const std::string& value)
    {
        m_words.push_back("-" + option + " " + value);
    }

    void translateIteration()
    {
        const std::string krylov = use("krylov");
        const std::map<std::string, std::string> renamed = {{"none", "richardson"}, {"bicgstab", "bcgs"}};
        add("ksp_type", renamed.contains(krylov) ? renamed.at(krylov) : krylov);
        if (krylov == "gmres" || krylov == "gcr") {
            add("ksp_" + krylov + "_restart", use("krylov.restart"));
        }
        if (krylov == "none") {
            const double weight =
                m_settings.text("method") == "jacobi" ? m_settings.number("method.omega") : 1;
            m_used.insert(m_used.end(), {"krylov.omega", weight == 1 ? "" : "method.omega"});
            add("ksp_richardson_scale", formatExact(weight * m_settings.number("krylov.omega")));
            // Unwatched, PETSc hands the whole iteration to SOR or multigrid, which may not test the
            // residual.
            m_words.emplace_back("-ksp_monitor");
        }
        if (krylov == "gcr") {
            m_notes.emplace_back("PETSc's GCR keeps every direction until it restarts.");
        }
        const bool hasSide = krylov == "gmres" || krylov == "bicgstab";
        const bool isOnLeft = m_settings.has("krylov.side") && use("krylov.side") == "left";
        if (hasSide) {
            add("ksp_pc_side", isOnLeft ? "left" : "right");
        }
        const bool testsTrueResidual = use("stop.norm") == "true";
        add("ksp_norm_type",
            testsTrueResidual && !(hasSide && isOnLeft) ? "unpreconditioned" : "preconditioned");
        if (testsTrueResidual && hasSide && isOnLeft) {
            m_notes.emplace_back(
                "On the left, PETSc tests the preconditioned residual and not the true one.");
        }
    }

    void translateStop()
    {
        const bool isAbsolute = use("stop.relative") == "none";
        add("ksp_rtol", isAbsolute ? "0" : use("stop.tolerance"));
        if (isAbsolute) {
            add("ksp_atol", use("stop.tolerance"));
        } else if (m_settings.text("stop.relative") == "start") {
            m_words.emplace_back("-ksp_converged_use_initial_residual_norm");
        }
        add("ksp_max_it", use("stop.iterations"));
    }

    void translateFactorization(const std::string& method)
    {
        add("pc_type", "bjacobi");
        add("sub_pc_type", method == "ic" ? "icc" : "ilu");
        const bool hasLevel = method == "ic" || method == "ilu";
        add("sub_pc_factor_levels", hasLevel ? use("method.level") : "2");
        if (m_settings.has("method.ordering") && m_settings.text("method.ordering") != "red-black" &&
            use("method.ordering") != "natural") {
            add("sub_pc_factor_mat_ordering_type", m_settings.text("method.ordering"));
        }
        m_notes.emplace_back(
            "On one rank block Jacobi is the whole factorisation. On several, each rank factorises "
            "its own block, which takes more steps.");
        if (!hasLevel) {
            noteStandIn(method, "ILU(2)");
        }
    }

    void noteStandIn(const std::string& method, const char* standIn)
    {
        m_notes.push_back(fmt::format("{} has no equivalent among PETSc's options; {} is a stand-in.",
                                      methodKind(method).about.title, standIn));
    }

    void translateMethod()
    {
        const std::string method = use("method");
        if (method == "none" || method == "jacobi") {
            add("pc_type", method);
        } else if (method == "gauss-seidel" || method == "symmetric-gauss-seidel") {
            add("pc_type", "sor");
            add("pc_sor_omega", use("method.omega"));
            m_words.push_back("-pc_sor_local_" +
                              (method == "gauss-seidel" ? use("method.direction") : "symmetric"));
            m_notes.emplace_back("On several ranks, each sweeps its own rows only.");
        } else if (method == "direct" || method == "band-lu") {
            add("pc_type", "lu");
            m_notes.emplace_back("On several ranks this needs a package such as MUMPS.");
        } else if (m_settings.has("method.cycle") || !m_setup->anatomy.levels.empty()) {
            add("pc_type", "gamg");
            noteStandIn(method, "GAMG, its smoothed aggregation,");
        } else {
            translateFactorization(method);
        }
    }

    const Setup* m_setup;
    Settings m_settings;
    std::vector<std::string> m_used;
    std::vector<std::string> m_words;
    std::vector<std::string> m_notes;
};

} // namespace

std::string PetscOptions::text() const
{
    return fmt::format("{}{}{}\n", line, notes.empty() ? "" : "\n# ", joined(notes, "\n# "));
}

PetscOptions petscOptionsFor(const Setup& setup)
{
    return PetscTranslator(setup).translate();
}

} // namespace solverscope
