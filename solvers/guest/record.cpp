#include "solvers/guest/record.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace solverscope {
namespace {

constexpr std::uint32_t mostGuestLevels = 30;

Vector finiteVectorFrom(std::string_view payload, Index size, const std::string& what)
{
    Vector vector = vectorFrom(payload, size, what);
    if (const std::string bad = describeNonFinite(vector); !bad.empty()) {
        throw InputError(what + " holds " + bad);
    }
    return vector;
}

void requireFittingLevels(const std::vector<GuestLevel>& levels)
{
    for (std::size_t k = 0; k < levels.size(); ++k) {
        if (!levels[k].matrix || levels[k].matrix->rows() != levels[k].matrix->cols()) {
            throw InputError(fmt::format("level {} has no square matrix", k));
        }
    }
    for (std::size_t k = 0; k < levels.size(); ++k) {
        const auto& [a, p, r] = levels[k];
        if (k + 1 == levels.size()) {
            if (p || r) {
                throw InputError(fmt::format("level {} has a transfer, but level {} no matrix", k, k + 1));
            }
            break;
        }
        const Index coarse = levels[k + 1].matrix->rows();
        if (!p || p->rows() != a->rows() || p->cols() != coarse ||
            (r && (r->rows() != coarse || r->cols() != a->rows()))) {
            throw InputError(fmt::format("level {0} needs a P of {1} × {2}, and any R of {2} × {1}", k,
                                         a->rows(), coarse));
        }
    }
}

} // namespace

std::string SolveOpening::property(const std::string& key) const
{
    const auto found = properties.find(key);
    return found == properties.end() ? "" : found->second;
}

bool SolveOpening::offers(const std::string& service) const
{
    return holds(property("serves"), service);
}

std::optional<double> SolveOpening::tolerance() const
{
    const std::optional<double> given = parseNumber(property("tolerance"));
    return given > 0.0 && given < 1.0 ? given : std::nullopt;
}

std::string SolveOpening::solverTitle() const
{
    const std::string krylov = harmless(property("krylov").substr(0, 60));
    const std::string method = harmless(property("method").substr(0, 60));
    if (krylov.empty() || krylov == "none") {
        return method.empty() ? "its own loop" : "its own loop with " + method;
    }
    return "its own " + krylov + (method.empty() || method == "none" ? "" : " + " + method);
}

std::string SolveOpening::builtInKrylov() const
{
    static const std::map<std::string, std::string> nearest = {
        {"none", "none"},     {"richardson", "none"},   {"cg", "cg"},        {"pipecg", "cg"},
        {"groppcg", "cg"},    {"minres", "minres"},     {"cr", "minres"},    {"symmlq", "minres"},
        {"bcgs", "bicgstab"}, {"bicgstab", "bicgstab"}, {"cgs", "bicgstab"}, {"tfqmr", "bicgstab"}};
    const auto found = nearest.find(lowerCase(property("krylov")));
    return found == nearest.end() ? "gmres" : found->second;
}

bool GuestRecord::accept(const Message& message)
{
    const std::string_view tag = message.tag;
    if (tag == "SYST" || tag.starts_with("MAT") || tag == "MODE" || tag == "COOR") {
        addToSystem(message);
    } else if (tag == "OPEN") {
        open(message);
    } else if (tag == "VECB" && m_opening) {
        m_opening->rhs = std::make_shared<const Vector>(
            finiteVectorFrom(message.payload, m_system->size(), "its right-hand side"));
    } else if (tag == "STEP" && isWithinSolve()) {
        addStep(message);
    } else if (tag == "DONE" && isWithinSolve() && !m_opening) {
        end(message);
    } else if (tag == "resi") {
        m_comingResidual = std::abs(vectorFrom(message.payload, 1, "its true residual")[0]);
    } else if (tag == "note") {
        m_note = harmless(message.payload.substr(0, 500));
    } else if (tag.front() < 'a') {
        throw InputError(fmt::format("a message {} is out of place", tag));
    }
    const bool isOfLastSolve = (tag == "STEP" || tag == "DONE");
    m_bytes[m_solves.size() - (isOfLastSolve ? 1 : 0)] += static_cast<double>(message.payload.size());
    m_bytesKept += static_cast<double>(message.payload.size());
    keepToBudget();
    return isOfLastSolve;
}

void GuestRecord::addToSystem(const Message& message)
{
    const auto [tag, index, payload] = message;
    if (tag == "SYST") {
        m_draft = GuestSystem{propertiesFrom(payload)};
        return;
    }
    if (!m_draft || (m_draft->levels.empty() && (tag != "MATA" || index > 0))) {
        throw InputError(
            fmt::format("a message {} comes before the matrix of its system, or after its first solve", tag));
    }
    const Index size = m_draft->size();
    if (tag == "MODE") {
        m_draft->modes =
            finiteVectorFrom(payload, size * index, "its table of near-null vectors").reshaped(size, index);
    } else if (tag == "COOR") {
        const Index nodes = index == 2 || index == 3 ? std::ssize(payload) / 8 / index : 0;
        if (nodes == 0 || size % nodes != 0) {
            throw InputError(fmt::format(
                "its coordinates are not 2 or 3 for each of its {} unknowns, or for each node", size));
        }
        m_draft->coordinates = finiteVectorFrom(payload, nodes * index, "its table of coordinates")
                                   .reshaped(index, nodes)
                                   .transpose();
    } else if (index >= mostGuestLevels || (tag == "MATA" && index == 0 && size > 0)) {
        throw InputError(
            fmt::format("it has a second matrix on level 0, or more than {} levels", mostGuestLevels));
    } else {
        const SparsePtr matrix = matrixFrom(payload, size, fmt::format("{} on level {}", tag.back(), index));
        m_draft->levels.resize(std::max<std::size_t>(m_draft->levels.size(), index + 1));
        GuestLevel& level = m_draft->levels[index];
        (tag == "MATA" ? level.matrix : tag == "MATP" ? level.prolongation : level.restriction) = matrix;
    }
}

void GuestRecord::open(const Message& message)
{
    if (m_draft) {
        requireFittingLevels(m_draft->levels);
        m_system = std::make_shared<const GuestSystem>(std::move(*m_draft));
        m_draft.reset();
    }
    if (!m_system) {
        throw InputError("a solve begins before any system");
    }
    if (!m_solves.empty() && !m_solves.back().ending) {
        m_solves.back().ending = Ending::Unsaid;
    }
    m_opening = {static_cast<int>(m_solves.size()) + 1, m_system, propertiesFrom(message.payload)};
}

void GuestRecord::addStep(const Message& message)
{
    const std::size_t due = m_opening ? 0 : m_solves.back().steps.size();
    if (message.index != due || message.payload.size() < sizeof(double)) {
        throw InputError(fmt::format("step {} comes in {} bytes where step {} is due", message.index,
                                     message.payload.size(), due));
    }
    const double reported = vectorFrom(message.payload.substr(0, sizeof(double)), 1, {})[0];
    const std::string_view iterate = message.payload.substr(sizeof(double));
    const Index size = m_system->size();
    if (m_opening) {
        if (size > 0 && !m_opening->rhs) {
            throw InputError("a solve has no right-hand side");
        }
        std::ignore = finiteVectorFrom(iterate, size, "its start");
        m_solves.push_back({*std::exchange(m_opening, std::nullopt)});
        m_bytes.push_back(0);
        m_stride = 1;
    } else if (!iterate.empty()) {
        std::ignore = vectorFrom(iterate, size, fmt::format("its iterate after step {}", due));
    }
    m_solves.back().steps.push_back({reported >= 0 ? reported : NAN, std::exchange(m_comingResidual, NAN)});
    setIterate(iterate);
}

void GuestRecord::end(const Message& message)
{
    if (message.index > static_cast<std::uint32_t>(Ending::Breakdown)) {
        throw InputError(fmt::format("a solve has the ending {}, which is none", message.index));
    }
    setIterate(message.payload);
    m_solves.back().ending = static_cast<Ending>(message.index);
}

void GuestRecord::setIterate(std::string_view payload)
{
    if (payload.empty()) {
        return;
    }
    RecordedSolve& solve = m_solves.back();
    GuestStep& step = solve.steps.back();
    step.x = std::make_shared<const Vector>(vectorFrom(payload, m_system->size(), "its last iterate"));
    Vector residual = *solve.opening.rhs;
    multiplyAdd(*m_system->levels.front().matrix, *step.x, residual, -1);
    step.residual = safeNorm(residual);
}

void GuestRecord::keepToBudget()
{
    for (; m_bytesKept > m_budget && m_forgotten + 1 < m_solves.size(); ++m_forgotten) {
        RecordedSolve& oldest = m_solves[m_forgotten];
        oldest.opening.system = nullptr;
        oldest.opening.rhs = nullptr;
        std::ranges::for_each(oldest.steps, [](GuestStep& step) { step.x = nullptr; });
        m_bytesKept -= m_bytes[m_forgotten];
    }
    if (m_solves.empty() || m_solves.back().steps.size() < 3) {
        return;
    }
    std::vector<GuestStep>& steps = m_solves.back().steps;
    const auto bytesEach = static_cast<double>(sizeof(double) * m_solves.back().opening.system->size());
    const std::size_t kept = steps.size() / m_stride;
    const bool isFull = static_cast<double>(kept) * bytesEach > m_budget / 2;
    m_stride *= isFull && m_stride < steps.size() ? 2 : 1;
    // The last two stay, for whoever is still reading them.
    for (std::size_t k = isFull ? 0 : steps.size() - 3; k + 2 < steps.size(); ++k) {
        if (k % m_stride != 0 && std::exchange(steps[k].x, nullptr)) {
            m_bytes[m_solves.size() - 1] -= bytesEach;
            m_bytesKept -= bytesEach;
        }
    }
}

} // namespace solverscope
