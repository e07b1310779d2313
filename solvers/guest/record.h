#pragma once

#include "solvers/guest/protocol.h"

#include <cmath>

namespace solverscope {

struct GuestLevel {
    SparsePtr matrix = {};
    /// From the next level; null on the last.
    SparsePtr prolongation = {};
    /// Null for the transpose.
    SparsePtr restriction = {};
};

struct GuestSystem {
    Properties properties = {};
    /// Finest first. Empty for a guest that only lends its method to a model problem.
    std::vector<GuestLevel> levels = {};
    DenseMatrix modes = {};
    DenseMatrix coordinates = {};

    [[nodiscard]] Index size() const { return levels.empty() ? 0 : levels.front().matrix->rows(); }
};

/// What a guest says before the first step of a solve.
struct SolveOpening {
    /// Counted from 1.
    int number = 0;
    /// Null once it has been forgotten, to make room.
    std::shared_ptr<const GuestSystem> system = {};
    Properties properties = {};
    std::shared_ptr<const Vector> rhs = {};

    /// Empty if it was not given.
    [[nodiscard]] std::string property(const std::string& key) const;
    /// Whether it has offered this: "preconditioner", "smoother", "levels" or "coarsest".
    [[nodiscard]] bool offers(const std::string& service) const;
    [[nodiscard]] bool iterates() const { return property("iterates") != "false" && rhs; }
    /// Empty unless it is a number between 0 and 1.
    [[nodiscard]] std::optional<double> tolerance() const;
    /// "cg + gamg"
    [[nodiscard]] std::string solverTitle() const;
    /// The built-in Krylov method that comes nearest to its own.
    [[nodiscard]] std::string builtInKrylov() const;
};

struct GuestStep {
    /// The norm that the guest goes by, and ‖b − A x‖; NaN where there is none.
    double reported = NAN;
    double residual = NAN;
    /// Null if it was not sent, or has been forgotten.
    std::shared_ptr<const Vector> x = {};
};

/// In the order of the protocol.
enum class Ending { Unsaid, Converged, Limit, Diverged, Breakdown };

struct RecordedSolve {
    SolveOpening opening;
    /// Entry k is the state after k steps. Never empty.
    std::vector<GuestStep> steps = {};
    std::optional<Ending> ending = {};

    [[nodiscard]] bool hasFailed() const { return ending > Ending::Converged; }
};

/// All that a guest has pushed, checked as it comes.
class GuestRecord {
public:
    /// Beyond about so many bytes it forgets earlier solves, and beyond half as many it thins the iterates of
    /// the last.
    explicit GuestRecord(double budget = INFINITY) : m_budget(budget) {}

    /// True if a live guest waits after this message. Throws an `InputError` if it is unsound or out of
    /// place.
    bool accept(const Message& message);

    /// Those that have come as far as their start.
    [[nodiscard]] const std::vector<RecordedSolve>& solves() const { return m_solves; }
    [[nodiscard]] bool isWithinSolve() const
    {
        return m_opening || (!m_solves.empty() && !m_solves.back().ending);
    }
    /// Sentences by the guest on the whole stream.
    [[nodiscard]] const std::string& note() const { return m_note; }

private:
    void addToSystem(const Message& message);
    void open(const Message& message);
    void addStep(const Message& message);
    void end(const Message& message);
    void setIterate(std::string_view payload);
    void keepToBudget();

    double m_budget;
    /// The system while it is being described, and once a solve has used it.
    std::optional<GuestSystem> m_draft;
    std::shared_ptr<const GuestSystem> m_system;
    /// A solve that has no step yet.
    std::optional<SolveOpening> m_opening;
    std::vector<RecordedSolve> m_solves;
    std::string m_note;
    /// The true residual that the guest has measured for its next step.
    double m_comingResidual = NAN;

    /// The bytes that came with each solve, and with the next so far.
    std::vector<double> m_bytes = {0};
    double m_bytesKept = 0;
    std::size_t m_forgotten = 0;
    std::size_t m_stride = 1;
};

} // namespace solverscope
