#include "workbench/study/measurer.h"

#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/analysis/frequencies.h"
#include "solvers/analysis/iteration_matrix.h"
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
             return m.history().status == Status::Limit
                        ? m.missing("> " + std::to_string(m.history().iterations()))
                        : m.ofConvergedRun(m.history().iterations());
         }},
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
        {"condition_number",
         [](Measurer& m) {
             return m.setup().matrix().size() > 3000 ? m.missing("too large")
                                                     : conditionNumberOf(m.setup().matrix().sparse());
         }},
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
    const std::size_t digits = name.find_last_not_of("0123456789") + 1;
    const std::string series = name.substr(0, digits);
    if (digits < name.size() && name.size() - digits < 8 &&
        (series == "r" || series == "e" || series == "work")) {
        return [series, step = std::stoi(name.substr(digits))](Measurer& m) {
            const History& history = m.history(step);
            if (history.iterations() < step) {
                return m.missing("ends after " + formatCount(history.iterations(), "step"));
            }
            const Measurement& state = history.steps[step];
            return series == "work" ? history.work(step)
                                    : state.*(series == "r" ? &Measurement::residual : &Measurement::error);
        };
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
    return evaluateNested(formula, definitions, 0);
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
    return parsed(values);
}

void Measurer::check(const std::string& formula, const Definitions& definitions, const Experiment& experiment)
{
    Measurer measurer(experiment);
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

const Prediction& Measurer::prediction()
{
    if (!m_prediction) {
        m_prediction = setup().method ? predict(*setup().method) : Prediction();
    }
    m_remark = m_prediction->standing.reason;
    return *m_prediction;
}

} // namespace solverscope
