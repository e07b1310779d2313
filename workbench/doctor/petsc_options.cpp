#include "workbench/doctor/petsc_options.h"

#include "solvers/experiment/catalogue.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scaling.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <fmt/ranges.h>

namespace solverscope {
namespace {

class PetscTranslator {
public:
    explicit PetscTranslator(const Setup& setup) : m_setup(&setup), m_settings(setup.experiment.settings()) {}

    PetscOptions translate()
    {
        PetscCounterpart iteration = krylovKind(use("krylov")).petsc(m_settings.part("krylov"));
        const PetscCounterpart method = suitedToSystem(counterpartOf("method"));
        const bool shiftsPivots = !method.factorOptions.empty() && zerosOnDiagonal() > 0;
        if (!m_setup->usesKrylov() && (!method.standIn.empty() || shiftsPivots)) {
            iteration = {.options = "-ksp_type gmres -ksp_pc_side right",
                         .notes = {"PETSc's preconditioner differs from this method and may diverge on its "
                                   "own, so GMRES is put around it."}};
        }
        adopt("krylov", iteration);
        if (!iteration.weight.empty()) {
            add("ksp_richardson_scale",
                formatExact(weightOf("krylov", iteration) * weightOf("method", method)));
        }
        translateNorm(iteration.options.find("-ksp_pc_side left") != std::string::npos);
        adopt("method", method);
        for (const auto& [name, prefix] : method.parts) {
            adoptPart("method." + name, prefix);
        }
        describeStructure(method);
        translateStop();
        guardPivots(method);
        if (m_setup->matrix().nullSpace().right.containsConstants()) {
            m_words.emplace_back("-ksp_constant_null_space");
        }
        if (m_settings.has("problem.consistent") && m_settings.flag("problem.consistent")) {
            m_notes.emplace_back("Here b has lost the part that no solution can match. Export it, or give "
                                 "PETSc MatSetTransposeNullSpace.");
        }
        std::vector<std::string> lost;
        for (const Assignment& change : m_setup->experiment.changesFromDefault()) {
            if (!isWithin(change.key, "problem") && !isWithin(change.key, "doctor") &&
                std::ranges::count(m_used, change.key) == 0) {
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

    [[nodiscard]] PetscCounterpart counterpartOf(const std::string& part)
    {
        const Settings settings = m_settings.part(part);
        if (const PetscTranslation& translation = methodKind(use(part)).petsc) {
            return translation(settings);
        }
        PetscCounterpart standIn = petscFactorization(settings, "ilu", 2);
        std::erase(standIn.translated, "level");
        standIn.standIn = "ILU(2)";
        return standIn;
    }

    [[nodiscard]] PetscCounterpart suitedToSystem(PetscCounterpart method) const
    {
        const Operator& a = m_setup->matrix();
        if (m_setup->anatomy.worksByNodes && !method.optionsByNodes.empty() &&
            !m_setup->problem->hasComplexData() && !a.structure().isByField) {
            method.options = method.optionsByNodes;
        } else if (m_setup->anatomy.worksByNodes && !method.optionsByNodes.empty() &&
                   a.structure().isByField) {
            method.standIn = "the point method";
        } else if (!a.structure().constraints.empty() && !method.optionsForSaddlePoint.empty()) {
            method.options = method.optionsForSaddlePoint;
            method.standIn = "a field split";
        }
        return method;
    }

    void adoptPart(const std::string& part, const std::string& prefix)
    {
        PetscCounterpart counterpart = counterpartOf(part);
        std::string& options = counterpart.options.insert(0, " ");
        for (std::size_t at = options.find(" -"); at != std::string::npos; at = options.find(" -", at + 2)) {
            options.insert(at + 2, prefix);
        }
        options.erase(0, 1);
        adopt(part, counterpart);
    }

    /// Tells PETSc the nodes and the fields, as far as options can.
    void describeStructure(const PetscCounterpart& method)
    {
        const Operator& a = m_setup->matrix();
        const bool isComplex = m_setup->problem->hasComplexData();
        const int block = a.structure().isByField ? 1 : a.unknownsPerNode() / (isComplex ? 2 : 1);
        if (block > 1 && (m_setup->anatomy.worksByNodes || m_setup->anatomy.splitsFields)) {
            add("matload_block_size", std::to_string(block));
        }
        if (holds(method.options, "fieldsplit")) {
            const Ordering& second = a.structure().constraints;
            if (!second.empty() && diagonalOf(a.sparse())(second).isZero(0)) {
                m_words.emplace_back("-pc_fieldsplit_detect_saddle_point");
            } else if (second.empty() && block > 1) {
                add("pc_fieldsplit_0_fields", fmt::format("{}", fmt::join(naturalOrder(block - 1), ",")));
                add("pc_fieldsplit_1_fields", std::to_string(block - 1));
            } else {
                m_notes.emplace_back("No option describes these fields; give them with PCFieldSplitSetIS, or "
                                     "PETSc stops with an error or may not converge.");
            }
        }
        if (const Hierarchy& levels = m_setup->anatomy.levels;
            !levels.empty() && levels.front().modes && levels.front().modes->cols() > a.unknownsPerNode()) {
            m_notes.emplace_back("Give PETSc the near-null vectors with MatSetNearNullSpace; "
                                 "MatNullSpaceCreateRigidBody makes them from coordinates.");
        }
        if (a.structure().isByField && m_setup->anatomy.worksByNodes) {
            m_notes.emplace_back("PETSc's blocks need the unknowns of a node numbered together; without that "
                                 "it may converge otherwise.");
        }
        if (isComplex) {
            m_notes.emplace_back(
                "The system is complex, and needs a PETSc that was built for complex numbers.");
        }
    }

    void adopt(const std::string& part, const PetscCounterpart& counterpart)
    {
        if (!counterpart.options.empty()) {
            m_words.push_back(counterpart.options);
        }
        for (const std::string& name : counterpart.translated) {
            m_used.push_back(part + "." + name);
        }
        for (const std::string& note : counterpart.notes) {
            if (std::ranges::count(m_notes, note) == 0) {
                m_notes.push_back(note);
            }
        }
        if (!counterpart.standIn.empty()) {
            const std::string type = m_settings.text(part);
            m_notes.push_back(
                fmt::format("{} has no equivalent among PETSc's options; {} is a stand-in, and "
                            "may converge otherwise or not at all.",
                            (part == "krylov" ? krylovKind(type).about : methodKind(type).about).title,
                            counterpart.standIn));
        }
    }

    [[nodiscard]] Index zerosOnDiagonal() const
    {
        const Operator& a = m_setup->matrix();
        return a.kernels() != nullptr ? 0 : (diagonalOf(a.sparse()).array() == 0).count();
    }

    /// PETSc does not pivot, and it stops at the last pivot of a singular matrix.
    void guardPivots(const PetscCounterpart& method)
    {
        const Subspace& nullSpace = m_setup->matrix().nullSpace().right;
        const Index zeros = zerosOnDiagonal();
        // A shifted pivot would make the complete factors those of another matrix.
        const bool pivots = zeros > 0 && nullSpace.dimension() == 0 && method.options == "-pc_type lu";
        if (pivots) {
            add("pc_factor_mat_solver_type", "mumps");
            m_notes.emplace_back("The diagonal of A has zeros, and PETSc's own LU does not pivot, so this "
                                 "needs a PETSc with MUMPS.");
        } else if (!method.factorOptions.empty() && (zeros > 0 || nullSpace.dimension() > 0)) {
            m_words.push_back(method.factorOptions + "_shift_type nonzero");
        }
        if (zeros > 0 && !pivots && m_settings.text("method") != "none" &&
            !holds(method.options, "fieldsplit")) {
            m_notes.push_back(
                "The diagonal of A has " + formatCount(zeros, "zero") +
                ", which must be stored, as in the exported .petsc file. PETSc does not pivot, so this line "
                "may not converge, or stop at a wrong answer; -pc_type lu -pc_factor_mat_solver_type mumps "
                "does pivot.");
        }
        const Operator& a = m_setup->matrix();
        if (zeros == 0 && holds(method.options, "-pc_type lu") && !a.isSymmetric()) {
            m_notes.emplace_back("PETSc's own LU does not pivot, and may meet a zero; "
                                 "-pc_factor_mat_solver_type mumps does pivot.");
        }
        if (holds(method.options, " icc") && diagonalOf(a.sparse()).maxCoeff() < 0) {
            m_notes.emplace_back(
                "PETSc's ICC shifts a negative definite matrix until it is positive, and then "
                "converges slowly; multiply A and b by −1.");
        }
        if (nullSpace.dimension() > (nullSpace.containsConstants() ? 1 : 0)) {
            m_notes.emplace_back(
                "No option describes this null space, so the line may not converge without MatSetNullSpace.");
        }
        if (isExtreme(m_setup->matrix().typicalEntry()) ||
            isExtreme(m_setup->problem->rhs.lpNorm<Eigen::Infinity>())) {
            m_notes.emplace_back("In these units PETSc may overflow or stop at once; scale A and b first.");
        }
    }

    [[nodiscard]] double weightOf(const std::string& part, const PetscCounterpart& counterpart)
    {
        const std::string key = m_used.emplace_back(part + "." + counterpart.weight);
        return counterpart.weight.empty() ? 1 : m_settings.number(key);
    }

    void translateNorm(bool isOnLeft)
    {
        if (use("stop.norm") == "scaled") {
            m_notes.emplace_back("PETSc has no test on scaled rows. Scale A and b with MatDiagonalScale, or "
                                 "it may stop at a wrong answer.");
        }
        const bool testsTrueResidual = m_settings.text("stop.norm") != "preconditioned";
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
        // By default PETSc gives up at a growth that a convergent iteration can pass through.
        add("ksp_divtol", "1e10");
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
    if (setup.experiment.followsGuest()) {
        return {{},
                {"This run is the guest's own, so there is nothing to translate. Choose a built-in method "
                 "and Krylov method first."}};
    }
    return PetscTranslator(setup).translate();
}

} // namespace solverscope
