#include "solvers/linalg/stencil_kernels.h"

#include "solvers/linalg/scratch.h"
#include "solvers/platform/parallel.h"
#include "solvers/platform/vectorised.h"

#include <algorithm>
#include <cstring>

namespace solverscope {
namespace {

constexpr int mostPoints = 9;
constexpr int lanes = 4;
using Pack [[gnu::vector_size(lanes * sizeof(double))]] = double;

} // namespace

/// Does one job on one grid line at a time.
template <StencilKernels::Job Kind, int Points, bool IsConstant>
class StencilKernels::LineUpdate {
public:
    LineUpdate(const StencilKernels& kernels, double omega, const Vector& b, const Vector& x)
        : m_kernels(&kernels), m_omega(omega), m_b(b.data()), m_x(x.data())
    {
    }

    /// Writes the line to `y`. A relaxation changes only the nodes of `colour`, if one is given.
    /// Meanwhile the two lines `wantedSoon` are fetched into the cache.
    void operator()(Index line, std::optional<int> colour, std::array<const double*, 2> wantedSoon,
                    double* y) const
    {
        vectorised([&] { update(line, colour, wantedSoon, y); });
    }

    /// For one line after another.
    void operator()(Index line, double* y) const
    {
        const auto [nx, ny, nz] = m_kernels->m_size;
        const Index last = Index{ny} * nz - 1;
        const Index lead = nx < 2048 ? 2 : 1;
        (*this)(line, std::nullopt,
                {m_b + std::min(line + lead, last) * nx,
                 m_x + std::min(line + lead + (nz > 1 ? ny : 1), last) * nx},
                y);
    }

private:
    struct Line {
        std::array<const double*, Points> x;
        std::array<const double*, Points> coefficients;
        std::array<double, Points> constants;
        std::array<int, Points> shifts;
        const double* b;
    };

    [[nodiscard]] Line lineAt(Index line) const
    {
        const auto [nx, ny, nz] = m_kernels->m_size;
        const double* zeros = m_kernels->m_zeros.data() + 1;
        const auto j = static_cast<int>(line) % ny;
        const auto k = static_cast<int>(line) / ny;
        Line at{.x = {}, .coefficients = {}, .constants = {}, .shifts = {}, .b = m_b + line * nx};
        at.x.fill(zeros);
        at.coefficients.fill(zeros);
        for (std::size_t t = 0; t < m_kernels->m_terms.size(); ++t) {
            const auto& [offset, values, repeated, shift] = m_kernels->m_terms[t];
            if (j + offset[1] >= 0 && j + offset[1] < ny && k + offset[2] >= 0 && k + offset[2] < nz) {
                at.x[t] = m_x + (line + offset[1] + Index{offset[2]} * ny) * nx;
                at.coefficients[t] =
                    values->size() > 1 ? values->data() + (line * nx + shift) : repeated.data();
                at.constants[t] = (*values)[0];
                at.shifts[t] = offset[0];
            }
        }
        return at;
    }

    /// The new value of node i, or of the nodes from i on if `Value` is a `Pack`. Only a single node may be
    /// near an end of the line.
    template <class Value>
    void evaluate(const Line& at, Index i, const Value& weight, Value& result) const
    {
        const auto load = [i](const double* from, Value& to) { std::memcpy(&to, from + i, sizeof(Value)); };
        Value sum = {};
        Value centre = {};
        Value x;
        Value a;
#pragma GCC unroll 9
        for (int t = 0; t < Points; ++t) {
            if (std::is_same_v<Value, double> &&
                (i + at.shifts[t] < 0 || i + at.shifts[t] >= m_kernels->m_size[0])) {
                continue;
            }
            std::memcpy(&x, at.x[t] + (i + at.shifts[t]), sizeof(Value));
            centre = t == 0 ? x : centre;
            if constexpr (IsConstant) {
                a = at.constants[t] * x;
            } else {
                load(at.coefficients[t], a);
                a *= x;
            }
            sum = t == 0 ? a : sum + a;
        }
        if constexpr (Kind == Job::Product) {
            result = sum;
            return;
        }
        load(at.b, result);
        result -= sum;
        if constexpr (Kind == Job::Relaxation) {
            if constexpr (!IsConstant) {
                load(at.coefficients[0], a);
                result /= a;
            }
            result = centre + weight * result;
        }
    }

    void update(Index line, std::optional<int> colour, std::array<const double*, 2> wantedSoon,
                double* y) const
    {
        const Line at = lineAt(line);
        const auto [nx, ny, nz] = m_kernels->m_size;

        // The other colour gets the weight zero, which is quicker than stepping over it.
        std::array<double, 2> weights = {};
        weights.fill(IsConstant && Kind == Job::Relaxation ? m_omega / at.constants[0] : m_omega);
        if (colour) {
            weights[(*colour + 1 + line % ny + line / ny) % 2] = 0;
        }
        const auto updateOne = [&](Index node) {
            double value = 0;
            evaluate(at, node, weights[node % 2], value);
            y[node] = value;
        };
        updateOne(0);
        Index i = 1;
        if (nx > lanes + 1) {
            // Each pack is stored only after the next has been read, which overlaps it when y is x.
            const Pack weight = {weights[1], weights[0], weights[1], weights[0]};
            Pack pending;
            evaluate(at, i, weight, pending);
            for (i += lanes; i + lanes < nx; i += lanes) {
                __builtin_prefetch(wantedSoon[0] + i, 0, 2);
                __builtin_prefetch(wantedSoon[1] + i, 0, 2);
                Pack next;
                evaluate(at, i, weight, next);
                std::memcpy(y + i - lanes, &pending, sizeof(Pack));
                pending = next;
            }
            std::memcpy(y + i - lanes, &pending, sizeof(Pack));
        }
        for (; i < nx; ++i) {
            updateOne(i);
        }
    }

    const StencilKernels* m_kernels;
    double m_omega;
    const double* m_b;
    const double* m_x;
};

bool StencilKernels::suit(const Stencil& stencil)
{
    return !stencil.grid().isPeriodic() && stencil.isCompact() && stencil.diagonals().size() <= mostPoints &&
           stencil.diagonalAt({}) != nullptr;
}

StencilKernels::StencilKernels(const Stencil& stencil)
    : m_size{stencil.grid().size(0), stencil.grid().size(1), stencil.grid().size(2)},
      m_isConstant(stencil.isConstant()), m_zeros(Vector::Zero(m_size[0] + 2))
{
    for (const auto& [offset, values] : stencil.diagonals()) {
        const bool isCentre = offset == Node{};
        const bool isRepeated = !m_isConstant && values.size() == 1;
        m_terms.insert(isCentre ? m_terms.begin() : m_terms.end(),
                       {offset, &values, Vector::Constant(isRepeated ? m_size[0] : 0, values[0])});
        if (const Vector* mirror = precedes({}, offset) ? stencil.mirrorOf(offset) : nullptr) {
            // Those entries pass through the cache anyway, so a symmetric matrix moves half as many.
            m_terms.back() = {offset, mirror, {}, stencil.grid().index(offset)};
        }
        m_couplesAlike = m_couplesAlike || (!isCentre && (offset[0] + offset[1] + offset[2]) % 2 == 0);
    }
}

template <StencilKernels::Job Kind, class Use>
void StencilKernels::withUpdate(double omega, const Vector& b, const Vector& x, const Use& use) const
{
    const auto withPoints = [&]<int Points>() {
        if (m_isConstant) {
            use(LineUpdate<Kind, Points, true>(*this, omega, b, x));
        } else {
            use(LineUpdate<Kind, Points, false>(*this, omega, b, x));
        }
    };
    if (m_terms.size() <= 5) {
        withPoints.template operator()<5>();
    } else if (m_terms.size() <= 7) {
        withPoints.template operator()<7>();
    } else {
        withPoints.template operator()<mostPoints>();
    }
}

template <StencilKernels::Job Kind>
void StencilKernels::updateAll(double omega, const Vector& b, const Vector& x, Vector& y) const
{
    withUpdate<Kind>(omega, b, x, [&](const auto& update) {
        parallelFor(x.size() / m_size[0], std::ssize(m_terms) * x.size(),
                    [&](Index line) { update(line, y.data() + line * m_size[0]); });
    });
}

void StencilKernels::multiply(const Vector& x, Vector& y) const
{
    updateAll<Job::Product>(1, x, x, y);
}

void StencilKernels::residual(const Vector& b, const Vector& x, Vector& r) const
{
    updateAll<Job::Residual>(1, b, x, r);
}

LineSource StencilKernels::residualLines(const Vector& b, const Vector& x) const
{
    LineSource lines;
    withUpdate<Job::Residual>(1, b, x, [&](const auto& update) { lines = update; });
    return lines;
}

double StencilKernels::squaredResidual(const Vector& b, const Vector& x) const
{
    const LineSource lines = residualLines(b, x);
    Scratch squares(x.size() / m_size[0]);
    parallelPieces(squares.size(), std::ssize(m_terms) * x.size(), [&](Index first, Index end) {
        Scratch values(m_size[0]);
        for (Index line = first; line < end; ++line) {
            lines(line, values.data());
            squares[line] = values.squaredNorm();
        }
    });
    return squares.sum();
}

void StencilKernels::jacobi(double omega, const Vector& b, const Vector& x, Vector& y) const
{
    updateAll<Job::Relaxation>(omega, b, x, y);
}

void StencilKernels::redBlack(double omega, int firstColour, bool backward, const Vector& b, Vector& x) const
{
    // The second colour follows the first at the distance of the farthest neighbour, while that is in the
    // cache. Slabs can run side by side if the order within a colour does not matter: the lines at the start
    // of each get their first colour before the rest, and their second after it.
    const Index lines = x.size() / m_size[0];
    const Index lag = m_size[2] > 1 ? m_size[1] + 1 : 1;
    const Index work = std::ssize(m_terms) * x.size();
    const Index slabs = m_couplesAlike ? 1 : std::clamp<Index>(lines / (16 * lag), 1, threadsFor(work));
    const Index border = slabs == 1 ? 0 : lag;
    const auto startOf = [&](Index slab) { return slab * lines / slabs; };
    withUpdate<Job::Relaxation>(omega, b, x, [&](const auto& update) {
        // Each colour fetches half of what the next line will need, so that the memory never rests.
        const auto relax = [&](Index line, int colour) {
            const auto oriented = [&](Index at) { return backward ? lines - 1 - at : at; };
            const bool isFirst = colour == firstColour;
            const Index soon = std::min(line + 2 + (isFirst ? 0 : 2 * lag), lines - 1);
            const double* wanted = (isFirst ? b : x).data() + oriented(soon) * m_size[0];
            update(oriented(line), colour, {wanted, wanted}, x.data() + oriented(line) * m_size[0]);
        };
        const auto relaxBorders = [&](int colour) {
            parallelFor(slabs, border * work, [&](Index slab) {
                for (Index line = startOf(slab); line < startOf(slab) + border; ++line) {
                    relax(line, colour);
                }
            });
        };
        relaxBorders(firstColour);
        parallelFor(slabs, border * work, [&](Index slab) {
            const Index first = startOf(slab) + border;
            const Index end = startOf(slab + 1);
            for (Index line = first; line < end + lag; ++line) {
                if (line < end) {
                    relax(line, firstColour);
                }
                if (line - lag >= first) {
                    relax(line - lag, 1 - firstColour);
                }
            }
        });
        relaxBorders(1 - firstColour);
    });
}

} // namespace solverscope
