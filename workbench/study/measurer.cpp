#include "workbench/study/measurer.h"

#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/analysis/frequencies.h"
#include "solvers/analysis/iteration_matrix.h"
#include "solvers/analysis/whole_spectrum.h"
#include "solvers/platform/formula.h"
#include "solvers/platform/text.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace solverscope {

Definitions definitionsOf(const StudyTable& table, std::size_t row)
{
    Definitions all = table.rows[row].definitions;
    all.insert(table.definitions.begin(), table.definitions.end());
    return all;
}

const std::map<std::string, Measurer::Quantity>& Measurer::quantities()
{
    static const std::map<std::string, Quantity> all = {
        {"iterations",
         [](Measurer& m) {
             return m.history().status == Status::Limit ? m.above(m.history().iterations(), "not converged")
                                                        : m.ofConvergedRun(m.history().iterations());
         }},
        {"steps", [](Measurer& m) { return quantities().at("iterations")(m); }},
        {"converged", [](Measurer& m) { return m.history().status == Status::Converged ? 1.0 : 0.0; }},
        {"diverged", [](Measurer& m) { return m.history().status == Status::Diverged ? 1.0 : 0.0; }},
        {"high_share", [](Measurer& m) { return m.highShare(); }},
        {"levels",
         [](Measurer& m) { return std::max(1.0, static_cast<double>(m.setup().anatomy.levels.size())); }},
        {"operator_complexity",
         [](Measurer& m) {
             return m.setup().anatomy.levels.empty() ? m.missing("one level")
                                                     : m.setup().anatomy.complexity(&Operator::nonZeros);
         }},
        {"rate", [](Measurer& m) { return m.history().rate(); }},
        {"residual", [](Measurer& m) { return m.history().steps.back().residual; }},
        {"relative_residual",
         [](Measurer& m) { return m.history().relativeResidual(m.history().iterations()); }},
        {"error", [](Measurer& m) { return m.history().steps.back().error; }},
        {"work", [](Measurer& m) { return m.ofConvergedRun(m.history().work(m.history().iterations())); }},
        {"work_per_digit", [](Measurer& m) { return m.history().workPerDigit(m.history().iterations()); }},
        {"solve_seconds", [](Measurer& m) { return m.ofConvergedRun(m.history().steps.back().seconds); }},
        {"setup_seconds", [](Measurer& m) { return m.setup().seconds; }},
        {"memory", [](Measurer& m) { return m.setup().bytes(); }},
        {"inner", [](Measurer& m) { return m.meanSteps("inner"); }},
        {"smooth", [](Measurer& m) { return m.meanSteps("smooth"); }},
        {"assembly_seconds", [](Measurer& m) { return m.setup().assemblySeconds; }},
        {"stored_entries", [](Measurer& m) { return static_cast<double>(m.setup().anatomy.storedEntries); }},
        {"condition_number", [](Measurer& m) { return m.conditionNumber(); }},
        {"preconditioned_condition_number", [](Measurer& m) { return m.preconditionedConditionNumber(); }},
        {"l2_error",
         [](Measurer& m) {
             const double steps = m.ofConvergedRun(m.history().iterations());
             return std::isnan(steps)
                        ? steps
                        : m.setup().discretisationError(m.m_run.value().solution()).value_or(NAN);
         }},
        {"unknowns", [](Measurer& m) { return static_cast<double>(m.setup().matrix().size()); }},
        {"nonzeros", [](Measurer& m) { return static_cast<double>(m.setup().matrix().nonZeros()); }},
        {"rhs_norm", [](Measurer& m) { return safeNorm(m.setup().problem->rhs); }},
        {"solution_norm",
         [](Measurer& m) {
             return m.setup().problem->solution ? safeNorm(*m.setup().problem->solution) : NAN;
         }},
        {"spectral_radius", [](Measurer& m) { return m.radius(); }},
        {"smoothing_factor", [](Measurer& m) { return m.prediction().smoothingFactor; }},
        {"predicted_factor",
         [](Measurer& m) {
             return m.setup().anatomy.levels.size() > 1 ? m.prediction().twoGridFactor
                                                        : m.prediction().smoothingFactor;
         }},
        {"two_grid_factor", [](Measurer& m) { return m.prediction().twoGridFactor; }},
    };
    return all;
}

std::map<std::string, Measurer::NumberedQuantity> Measurer::numberedQuantities()
{
    const auto afterStep = [](const std::function<double(const History&, int)>& read) {
        return [read](Measurer& m, int step) {
            const History& history = m.history(step);
            return history.iterations() < step
                       ? m.missing("ends after " + formatCount(history.iterations(), "step"))
                       : read(history, step);
        };
    };
    const auto measured = [&](double Measurement::* member) {
        return afterStep([member](const History& history, int step) { return history.steps[step].*member; });
    };
    std::map<std::string, NumberedQuantity> all = {
        {"r", measured(&Measurement::residual)},
        {"e", measured(&Measurement::error)},
        {"p", measured(&Measurement::preconditionedResidual)},
        {"seconds", measured(&Measurement::seconds)},
        {"work", afterStep(&History::work)},
        {"iterations_for_", [](Measurer& m, int solves) { return m.totalsFor(solves)[0]; }},
        {"seconds_for_", [](Measurer& m, int solves) { return m.totalsFor(solves)[1]; }}};
    constexpr std::array compass = {"southwest", "south",     "southeast", "west",     "centre",
                                    "east",      "northwest", "north",     "northeast"};
    for (int k = 0; k < 9; ++k) {
        all[compass.at(k)] = [k](Measurer& m, int level) {
            return m.stencilEntry(level, {k % 3 - 1, k / 3 - 1, 0});
        };
    }
    return all;
}

std::vector<std::string> Measurer::quantityNames()
{
    std::vector<std::string> names;
    std::ranges::transform(quantities(), std::back_inserter(names),
                           [](const auto& entry) { return entry.first; });
    return names;
}

Measurer::Quantity Measurer::lookUp(const std::string& name) const
{
    if (const auto found = quantities().find(name); found != quantities().end()) {
        return found->second;
    }
    if (m_step && name == "k") {
        return [](Measurer& m) { return m.m_step.value(); };
    }
    static const std::map<std::string, NumberedQuantity> numbered = numberedQuantities();
    const bool isAtStep = m_step && name.ends_with("_k");
    const std::size_t digits = isAtStep ? name.size() - 2 : name.find_last_not_of("0123456789") + 1;
    if (const auto found = numbered.find(name.substr(0, digits));
        found != numbered.end() && digits < name.size() && name.size() - digits < 8) {
        return [quantity = found->second, number = isAtStep ? *m_step : std::stoi(name.substr(digits))](
                   Measurer& m) { return quantity(m, number); };
    }
    for (const Field& field : m_experiment.fields()) {
        std::string spelled = field.key;
        std::ranges::replace_if(spelled, [](char c) { return c == '.' || c == '-'; }, '_');
        if (spelled == name && std::holds_alternative<double>(field.value)) {
            return [value = std::get<double>(field.value)](Measurer&) { return value; };
        }
    }
    throw InputError("measure", "unknown name " + inQuotes(name) + "; did you mean '" +
                                    nearest(name, quantityNames()) + "'?");
}

double Measurer::evaluate(const std::string& formula, const Definitions& definitions)
{
    m_remark.clear();
    m_standing = Standing::exact();
    m_evaluations = 0;
    m_lowerBound.reset();
    const double value = evaluateNested(formula, definitions, 0);
    m_remark = m_lowerBound ? "> " + (*m_lowerBound < 1e9 ? std::to_string(std::lround(*m_lowerBound))
                                                          : formatNumber(*m_lowerBound))
                            : m_remark;
    return value;
}

std::vector<double> Measurer::evaluateAtEachStep(const std::string& formula, const Definitions& definitions)
{
    std::vector<double> values(history().steps.size());
    for (int step = 0; step < std::ssize(values); ++step) {
        m_step = step;
        values[step] = evaluate(formula, definitions);
    }
    m_step.reset();
    return values;
}

double Measurer::evaluateNested(const std::string& formula, const Definitions& definitions, int depth)
{
    if (depth > 8 || ++m_evaluations > 200) {
        throw InputError("define", "the definitions refer to each other in a circle, or too often");
    }
    const Formula parsed(formula, "measure");
    std::vector<double> values;
    for (const std::string& variable : parsed.variables()) {
        if (const auto defined = definitions.find(lowerCase(variable)); defined != definitions.end()) {
            values.push_back(evaluateNested(defined->second, definitions, depth + 1));
        } else {
            const Quantity quantity = lookUp(lowerCase(variable));
            values.push_back(m_onlyChecks ? 1 : quantity(*this));
        }
    }
    // A bound on a quantity is none on a formula of it.
    if (parsed.variables().size() != 1 || trimmed(formula) != parsed.variables().front()) {
        m_lowerBound.reset();
    }
    return parsed(values);
}

void Measurer::check(const std::string& formula, const Definitions& definitions, const Experiment& experiment,
                     bool isAtEachStep)
{
    Measurer measurer(experiment);
    measurer.m_step = isAtEachStep ? std::optional(0) : std::nullopt;
    measurer.m_onlyChecks = true;
    std::ignore = measurer.evaluate(formula, definitions);
}

const Setup& Measurer::setup()
{
    if (!m_setup) {
        m_setup = setUp(m_experiment, std::exchange(m_earlier, nullptr).get());
    }
    return *m_setup;
}

const History& Measurer::history(int step)
{
    if (!m_run) {
        std::ignore = setup();
        m_run.emplace(m_setup);
    }
    while (!m_run->hasEnded() && m_run->history().iterations() < step) {
        m_run->step();
    }
    return m_run->history();
}

double Measurer::missing(const std::string& remark)
{
    m_remark = remark;
    return NAN;
}

double Measurer::above(double bound, const std::string& remark)
{
    m_lowerBound = bound;
    return missing(remark);
}

double Measurer::conditionNumber()
{
    // The least singular value has an error of about 10⁻¹⁶ of the greatest.
    constexpr double largestExact = 1e12;
    constexpr double largestResolved = 1e15;
    if (setup().matrix().size() > 3000) {
        return missing("too large");
    }
    const double number = setup().matrix().nullSpace().right.dimension() > 0
                              ? INFINITY
                              : conditionNumberOf(setup().matrix().sparse());
    if (number > largestResolved) {
        return std::isinf(number) ? missing("singular") : above(largestResolved, "nearly singular");
    }
    if (number > largestExact) {
        m_standing =
            Standing::estimate("Rounding blurs the least singular value of so ill-conditioned a matrix.");
    }
    return number;
}

double Measurer::ofConvergedRun(double value)
{
    const History& run = history();
    if (run.status == Status::Converged) {
        if (run.isFalselyConverged()) {
            m_standing = Standing::estimate(
                "The run met its tolerance at a wrong answer, so the right one takes more.");
        }
        return value;
    }
    return missing(run.status == Status::Limit ? "not converged" : nameOf(run.status));
}

double Measurer::meanSteps(const std::string& name)
{
    const auto& tallies = history().innerSteps;
    return tallies.contains(name) ? tallies.at(name).mean() : missing("none");
}

double Measurer::highShare()
{
    std::ignore = history();
    const Grid* grid = setup().matrix().grid();
    const std::optional<Vector> error = setup().errorOf(m_run.value().solution());
    return setup().matrix().hasScalarGrid() && error ? fittedSpectrum(*grid, *error).highShare
                                                     : missing("no spectrum");
}

double Measurer::stencilEntry(int level, const Node& offset)
{
    const Hierarchy& levels = setup().anatomy.levels;
    if (level > 0 && level >= std::ssize(levels)) {
        return missing("no such level");
    }
    const Operator& a = level == 0 ? setup().matrix() : *levels[level].matrix;
    return a.hasScalarGrid() ? valueAt(a.stencilAt(a.grid()->centre()), offset) : missing("no stencil");
}

std::array<double, 2> Measurer::totalsFor(int solves)
{
    if (const auto known = m_totals.find(solves); known != m_totals.end()) {
        return known->second;
    }
    if (solves < 1 || solves > 1000) {
        throw InputError("measure", "ask for 1 to 1,000 right-hand sides");
    }
    std::array totals = {ofConvergedRun(history().iterations()),
                         ofConvergedRun(history().steps.back().seconds)};
    for (int solve = 1; solve < solves && !std::isnan(totals[0]); ++solve) {
        Problem problem = *setup().problem;
        problem.solution = randomVector(problem.rhs.size(), 7919 * solve);
        problem.matrix->apply(*problem.solution, problem.rhs);
        problem.directDeviation = std::make_shared<Lazy<double>>();
        const auto other = std::make_shared<Setup>(setup());
        other->problem = std::make_shared<const Problem>(std::move(problem));
        Run run(other);
        run.finish();
        const double failure = run.history().status == Status::Converged ? 0 : missing("not converged");
        totals[0] += failure + run.history().iterations();
        totals[1] += failure + run.history().steps.back().seconds;
    }
    if (!std::isnan(totals[0])) {
        m_totals[solves] = totals;
    }
    return totals;
}

double Measurer::radius()
{
    if (!setup().method) {
        return missing("breakdown");
    }
    if (!m_eigenvalues) {
        m_eigenvalues = eigenvaluesOf(*setup().method);
    }
    m_standing = m_eigenvalues->standing.isExact() ? m_standing : m_eigenvalues->standing;
    return std::isnan(m_eigenvalues->radius) ? missing("no iteration matrix") : m_eigenvalues->radius;
}

double Measurer::preconditionedConditionNumber()
{
    const MethodPtr& method = setup().method;
    const bool isSmall = setup().matrix().size() <= largestDenseSpectrum;
    const auto whole = !method || !method->isLinear() ? nullptr
                       : isSmall                      ? spectrumOf(setup()).whole
                                                      : wholeSpectrumOf(*method, nullptr);
    if (!whole || std::isnan(whole->conditionNumber())) {
        return missing("none");
    }
    m_standing = whole->standing.isExact() ? m_standing : whole->standing;
    return whole->conditionNumber();
}

const Prediction& Measurer::prediction()
{
    if (!m_prediction) {
        m_prediction = setup().method ? predict(*setup().method) : Prediction();
    }
    m_remark = m_prediction->standing.reason;
    return *m_prediction;
}

} // namespace solverscope
