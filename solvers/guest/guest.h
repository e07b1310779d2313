#pragma once

#include "solvers/guest/link.h"
#include "solvers/guest/record.h"

#include <condition_variable>
#include <deque>
#include <mutex>

namespace solverscope {

class Guest;

/// One solve of a guest.
struct GuestSolve : SolveOpening {
    std::shared_ptr<Guest> guest;
};

/// What follows a step of a solve, up to the next whose iterate is known.
struct Stretch {
    std::vector<GuestStep> steps = {};
    /// Set if nothing follows, because the solve has ended.
    std::optional<Ending> ending = {};
    /// A sentence, if nothing follows although it has not.
    std::string fault = {};
};

struct SolveSummary {
    /// "3 · cg + gamg · converged in 7 steps"
    std::string words;
    std::optional<double> tolerance;
};

/// A solver in another process, or the trace that one has left. A live one waits after each step until the
/// next is asked for, and meanwhile serves requests. Thread-safe; callers are served in turn, and can be
/// cancelled.
class Guest : public std::enable_shared_from_this<Guest> {
public:
    /// Within a solve it may be silent for `patience` seconds.
    Guest(int descriptor, double patience);
    /// A trace, as far as it goes. Throws an `InputError` for `name` if that is not as far as one solve.
    Guest(std::string_view trace, const std::string& name);

    /// Lets a live guest run on to that solve, counted from 1, or for 0 to the first that fails, or else the
    /// last. Throws an `InputError` if there is none.
    [[nodiscard]] GuestSolve solve(int number);
    /// The solve in which it is waiting; empty if it has gone.
    [[nodiscard]] std::optional<GuestSolve> heldSolve();
    /// From step `first` on. It lets a live guest take that step.
    [[nodiscard]] Stretch stretchOf(int solve, std::size_t first);
    /// The last step up to `step` whose iterate is known.
    [[nodiscard]] int keptStepUpTo(int solve, int step) const;
    /// Whether a step of that solve is known only by what the guest reported.
    [[nodiscard]] bool hasGaps(int solve) const;

    /// The vector of that size with which it answers. Throws a `Breakdown` if it fails to, or has left that
    /// solve.
    [[nodiscard]] Vector ask(int solve, const Message& request, Index size, const std::string& what);
    /// A message that needs no answer, and whose tag is a literal. It leaves with the next request.
    void tell(const Message& message);
    /// Lets it finish unwatched.
    void release();

    [[nodiscard]] bool isLive() const;
    [[nodiscard]] int solveCount() const;
    [[nodiscard]] SolveSummary summaryOf(int solve) const;
    /// A sentence on why it is lost, or why its trace ends early; empty if all is well.
    [[nodiscard]] std::string fault() const;
    [[nodiscard]] double silence() const { return m_link ? m_link->silence() : 0; }

private:
    class Turn;

    /// Each of these needs the turn.
    [[nodiscard]] std::optional<Message> receive(bool expectsAnswer);
    void catchUp();
    void letRun();
    void lose(const std::string& fault);

    /// Null for a trace.
    std::unique_ptr<Link> m_link;
    double m_patience = INFINITY;
    /// Whether it is on its way to the next place to wait, and whether it owes an answer that nobody wants
    /// any more.
    bool m_isRunning = true;
    bool m_owesAnswer = false;

    /// For all below. Whoever has the turn may read the record without it.
    mutable std::mutex m_mutex;
    GuestRecord m_record;
    bool m_isLive = false;
    std::string m_fault;
    std::vector<std::pair<Message, std::string>> m_told;
    std::deque<const Turn*> m_queue;
    std::condition_variable m_turnEnded;
};

/// A process has at most one live guest, which settings mean by `guest`. Null for none.
void hostGuest(std::shared_ptr<Guest> guest);
[[nodiscard]] std::shared_ptr<Guest> liveGuest();

/// The trace in that file or, for an empty path, the live guest. Throws an `InputError` if there is none.
[[nodiscard]] std::shared_ptr<Guest> guestAt(const std::string& path);

} // namespace solverscope
