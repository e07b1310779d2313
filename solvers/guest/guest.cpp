#include "solvers/guest/guest.h"

#include "solvers/core/breakdown.h"
#include "solvers/platform/files.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

namespace solverscope {
namespace {

struct KnownGuests {
    std::mutex mutex;
    std::shared_ptr<Guest> live;
    /// The trace that was read last, and what its file was then.
    std::shared_ptr<Guest> trace;
    std::tuple<std::string, std::uintmax_t, std::filesystem::file_time_type> file;
};

KnownGuests& knownGuests()
{
    static KnownGuests known;
    return known;
}

Breakdown guestFailure(const std::string& message)
{
    return Breakdown({"guest-failure", message});
}

} // namespace

/// The right to use the link, in the order of asking, so that a long analysis cannot starve the run.
class Guest::Turn {
public:
    explicit Turn(Guest& guest) : m_guest(&guest)
    {
        std::unique_lock lock(guest.m_mutex);
        guest.m_queue.push_back(this);
        while (!guest.m_turnEnded.wait_for(lock, std::chrono::milliseconds(40),
                                           [&] { return guest.m_queue.front() == this; })) {
            if (const Monitor* monitor = currentMonitor(); monitor != nullptr && monitor->isCancelled()) {
                std::erase(guest.m_queue, this);
                throw Cancelled();
            }
        }
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn()
    {
        const std::scoped_lock lock(m_guest->m_mutex);
        m_guest->m_queue.pop_front();
        m_guest->m_turnEnded.notify_all();
    }

private:
    Guest* m_guest;
};

Guest::Guest(int descriptor, double patience)
    : m_link(std::make_unique<Link>(descriptor)), m_patience(patience),
      m_record(std::min(1e9, memoryLimit() / 4)), m_isLive(true)
{
}

Guest::Guest(std::string_view trace, const std::string& name)
{
    try {
        for (bool goesOn = takeGreeting(trace); goesOn;) {
            checkpoint();
            const std::optional<Message> message = takeMessage(trace);
            goesOn = message.has_value();
            std::ignore = message && m_record.accept(*message);
        }
        m_fault = !m_record.note().empty()                     ? m_record.note()
                  : !trace.empty() || m_record.isWithinSolve() ? "The trace is cut off."
                                                               : "";
    } catch (const InputError& error) {
        m_fault = fmt::format("The trace cannot be read any further: {}.", error.what());
    }
    if (m_record.solves().empty()) {
        throw InputError(
            name,
            "this trace holds no solve. " +
                (m_fault.empty() ? "The job made none, or only failed ones were to be kept." : m_fault));
    }
}

void Guest::lose(const std::string& fault)
{
    m_link->hangUp();
    const std::scoped_lock lock(m_mutex);
    m_fault = std::exchange(m_isLive, false) ? fault : m_fault;
}

std::optional<Message> Guest::receive(bool expectsAnswer)
{
    try {
        const bool isBusy = expectsAnswer || m_record.isWithinSolve();
        const std::optional<Message> message = m_link->receive(isBusy ? m_patience : INFINITY);
        if (!message) {
            lose(isBusy ? "The guest has gone without ending its solve: it was killed, has crashed or has "
                          "closed the connection."
                        : "");
        } else if (!expectsAnswer) {
            const std::scoped_lock lock(m_mutex);
            m_isRunning = !m_record.accept(*message);
        } else if (message->tag != "RSLT" && message->tag != "FAIL") {
            throw InputError(fmt::format("it answers a request with a message {}", message->tag));
        }
        return message;
    } catch (const InputError& error) {
        lose(fmt::format("The guest is no longer watched: {}.", error.what()));
        return std::nullopt;
    }
}

void Guest::catchUp()
{
    if (m_owesAnswer && isLive()) {
        std::ignore = receive(true);
        m_owesAnswer = false;
    }
    while (m_isRunning && isLive()) {
        std::ignore = receive(false);
    }
}

void Guest::letRun()
{
    m_link->post({"NEXT"});
    m_isRunning = true;
    catchUp();
}

GuestSolve Guest::solve(int number)
{
    const std::vector<RecordedSolve>& solves = m_record.solves();
    const auto wanted = [&] {
        const std::scoped_lock lock(m_mutex);
        const auto failed = std::ranges::find_if(solves, &RecordedSolve::hasFailed);
        const Index index = number > 0 ? number - 1 : failed - solves.begin();
        return index < std::ssize(solves) ? std::optional(solves[index].opening) : std::nullopt;
    };
    std::optional<SolveOpening> opening = wanted();
    if (!opening) {
        announceActivity("Waiting for the guest");
        const Turn turn(*this);
        for (catchUp(); isLive() && !wanted();) {
            letRun();
        }
        opening = number == 0 && !solves.empty() ? wanted().value_or(solves.back().opening) : wanted();
    }
    if (!opening) {
        throw InputError(std::string(trimmed(fmt::format(
            "the guest has made {}. {}",
            solveCount() == 0 ? "no solve" : "only " + formatCount(solveCount(), "solve"), fault()))));
    }
    if (!opening->system) {
        throw InputError(
            fmt::format("solve {} has been forgotten, to make room for later ones; record a trace to keep it",
                        opening->number));
    }
    return {*opening, shared_from_this()};
}

std::optional<GuestSolve> Guest::heldSolve()
{
    const std::scoped_lock lock(m_mutex);
    return m_isLive && !m_record.solves().empty()
               ? std::optional(GuestSolve{m_record.solves().back().opening, shared_from_this()})
               : std::nullopt;
}

Stretch Guest::stretchOf(int solve, std::size_t first)
{
    const auto known = [&]() -> std::optional<Stretch> {
        const std::scoped_lock lock(m_mutex);
        const auto& [opening, steps, ending] = m_record.solves().at(solve - 1);
        const std::span rest = std::span(steps).subspan(std::min(first, steps.size()));
        const auto kept = std::ranges::find_if(rest, [](const GuestStep& step) { return step.x != nullptr; });
        if (kept != rest.end()) {
            return Stretch{{rest.begin(), kept + 1}, kept + 1 == rest.end() ? ending : std::nullopt};
        }
        return ending || !m_isLive ? std::optional(Stretch{{rest.begin(), rest.end()},
                                                           ending,
                                                           ending            ? ""
                                                           : m_fault.empty() ? "The guest was let go."
                                                                             : m_fault})
                                   : std::nullopt;
    };
    if (std::optional<Stretch> stretch = known()) {
        return *stretch;
    }
    const Turn turn(*this);
    for (catchUp(); !known();) {
        letRun();
    }
    return *known();
}

int Guest::keptStepUpTo(int solve, int step) const
{
    const std::scoped_lock lock(m_mutex);
    const std::vector<GuestStep>& steps = m_record.solves().at(solve - 1).steps;
    while (step > 0 && step < std::ssize(steps) && !steps[step].x) {
        --step;
    }
    return step;
}

bool Guest::hasGaps(int solve) const
{
    const std::scoped_lock lock(m_mutex);
    return std::ranges::any_of(m_record.solves().at(solve - 1).steps,
                               [](const GuestStep& step) { return !step.x && std::isnan(step.residual); });
}

Vector Guest::ask(int solve, const Message& request, Index size, const std::string& what)
{
    const Turn turn(*this);
    catchUp();
    std::optional<Message> answer;
    if (isLive() && solve == solveCount()) {
        std::unique_lock lock(m_mutex);
        const auto told = std::exchange(m_told, {});
        lock.unlock();
        for (const auto& [message, payload] : told) {
            m_link->post({message.tag, message.index, payload});
        }
        m_link->post(request);
        m_owesAnswer = true;
        answer = receive(true);
        m_owesAnswer = false;
    }
    if (!answer) {
        throw guestFailure(fault().empty() ? "The guest has left this solve, and taken " + what + " with it."
                                           : fault());
    }
    if (answer->tag == "FAIL") {
        throw guestFailure(
            fmt::format("The guest cannot apply {}: {}", what, harmless(answer->payload.substr(0, 500))));
    }
    try {
        return vectorFrom(answer->payload, size, "the result of " + what);
    } catch (const InputError& error) {
        throw guestFailure(fmt::format("In the guest, {}.", error.what()));
    }
}

void Guest::tell(const Message& message)
{
    const std::scoped_lock lock(m_mutex);
    if (m_isLive) {
        m_told.emplace_back(Message{message.tag, message.index}, message.payload);
    }
}

void Guest::release()
{
    if (m_link) {
        lose({});
    }
}

bool Guest::isLive() const
{
    const std::scoped_lock lock(m_mutex);
    return m_isLive;
}

int Guest::solveCount() const
{
    const std::scoped_lock lock(m_mutex);
    return static_cast<int>(m_record.solves().size());
}

SolveSummary Guest::summaryOf(int solve) const
{
    constexpr std::array endings = {"ended after", "converged in", "reached its limit of", "diverged in",
                                    "broke down after"};
    const std::scoped_lock lock(m_mutex);
    const auto& [opening, steps, ending] = m_record.solves().at(solve - 1);
    const std::string label = harmless(opening.property("label").substr(0, 40));
    return {fmt::format("{} · {}{} · {} {}", solve, label.empty() ? "" : label + " · ", opening.solverTitle(),
                        ending ? endings.at(static_cast<std::size_t>(*ending)) : "unfinished after",
                        formatCount(std::ssize(steps) - 1, "step")),
            opening.tolerance()};
}

std::string Guest::fault() const
{
    const std::scoped_lock lock(m_mutex);
    return m_fault;
}

void hostGuest(std::shared_ptr<Guest> guest)
{
    const std::scoped_lock lock(knownGuests().mutex);
    knownGuests().live = std::move(guest);
}

std::shared_ptr<Guest> liveGuest()
{
    const std::scoped_lock lock(knownGuests().mutex);
    return knownGuests().live;
}

std::shared_ptr<Guest> guestAt(const std::string& path)
{
    if (path.empty()) {
        if (std::shared_ptr<Guest> live = liveGuest()) {
            return live;
        }
        throw InputError("no guest is connected; start your program with 'solverscope watch', or from "
                         "Python, or give a trace");
    }
    std::error_code ignored;
    const std::tuple file(path, std::filesystem::file_size(path, ignored),
                          std::filesystem::last_write_time(path, ignored));
    KnownGuests& known = knownGuests();
    if (const std::scoped_lock lock(known.mutex); known.trace && known.file == file) {
        return known.trace;
    }
    announceActivity("Reading " + harmless(fileName(path)));
    const auto trace = std::make_shared<Guest>(readFile(path), harmless(path));
    const std::scoped_lock lock(known.mutex);
    known.file = file;
    return known.trace = trace;
}

} // namespace solverscope
