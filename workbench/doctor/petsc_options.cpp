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
        const PetscCounterpart iteration = krylovKind(use("krylov")).petsc(m_settings.part("krylov"));
        const PetscCounterpart method = counterpartOfMethod();
        adopt("krylov", iteration);
        if (!iteration.weight.empty()) {
            add("ksp_richardson_scale",
                formatExact(weightOf("krylov", iteration) * weightOf("method", method)));
        }
        translateNorm(iteration.options.find("-ksp_pc_side left") != std::string::npos);
        adopt("method", method);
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

    [[nodiscard]] PetscCounterpart counterpartOfMethod()
    {
        const Settings settings = m_settings.part("method");
        if (const PetscTranslation& translation = methodKind(use("method")).petsc) {
            return translation(settings);
        }
        PetscCounterpart standIn = petscFactorization(settings, "ilu", 2);
        std::erase(standIn.translated, "level");
        standIn.standIn = "ILU(2)";
        return standIn;
    }

    void adopt(const std::string& part, const PetscCounterpart& counterpart)
    {
        m_words.push_back(counterpart.options);
        for (const std::string& name : counterpart.translated) {
            m_used.push_back(part + "." + name);
        }
        m_notes.insert(m_notes.end(), counterpart.notes.begin(), counterpart.notes.end());
        if (!counterpart.standIn.empty()) {
            m_notes.push_back(fmt::format("{} has no equivalent among PETSc's options; {} is a stand-in.",
                                          methodKind(m_settings.text(part)).about.title,
                                          counterpart.standIn));
        }
    }

    [[nodiscard]] double weightOf(const std::string& part, const PetscCounterpart& counterpart)
    {
        const std::string key = m_used.emplace_back(part + "." + counterpart.weight);
        return counterpart.weight.empty() ? 1 : m_settings.number(key);
    }

    void translateNorm(bool isOnLeft)
    {
        const bool testsTrueResidual = use("stop.norm") == "true";
        add("ksp_norm_type", testsTrueResidual && !isOnLeft ? "unpreconditioned" : "preconditioned");
        if (testsTrueResidual && isOnLeft) {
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
