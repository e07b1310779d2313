#include "solvers/core/symbol.h"

#include <algorithm>
#include <numbers>

namespace solverscope {

Point Harmonics::frequency(int mode) const
{
    Point shifted = theta;
    for (int d = 0; d < dim; ++d) {
        shifted[d] += (mode >> d & 1) * std::numbers::pi;
    }
    return shifted;
}

Complex symbolOf(const StencilRow& stencil, const Point& theta)
{
    Complex sum = 0;
    for (const auto& [offset, value] : stencil) {
        sum += value * std::polar(1.0, offset[0] * theta[0] + offset[1] * theta[1] + offset[2] * theta[2]);
    }
    return sum;
}

Symbol diagonalSymbol(std::function<Complex(const Point&)> factor)
{
    return [factor = std::move(factor)](const Harmonics& modes) {
        SymbolMatrix matrix = SymbolMatrix::Zero(modes.count(), modes.count());
        for (int mode = 0; mode < modes.count(); ++mode) {
            matrix(mode, mode) = factor(modes.frequency(mode));
        }
        return matrix;
    };
}

Symbol relaxationSymbol(const StencilRow& stencil, double omega,
                        const std::function<bool(const Node&)>& inBlock,
                        const std::function<bool(const Node&)>& visited)
{
    StencilRow splitting; // ω M
    for (const auto& [offset, value] : stencil) {
        if (inBlock(offset) || visited(offset)) {
            splitting.push_back({offset, inBlock(offset) ? value : omega * value});
        }
    }
    return diagonalSymbol([=](const Point& theta) {
        return 1.0 - omega * symbolOf(stencil, theta) / symbolOf(splitting, theta);
    });
}

Symbol onOneColour(Symbol step, int directionBits, int parity)
{
    return [step = std::move(step), directionBits, parity](const Harmonics& modes) {
        // The colour's indicator is (1 ± X)/2, where X shifts a mode by π in the given directions.
        int parityOfOrigin = 0;
        for (int d = 0; d < modes.dim; ++d) {
            parityOfOrigin += (directionBits >> d & 1) * (modes.origin[d] + 1);
        }
        const SymbolMatrix identity = SymbolMatrix::Identity(modes.count(), modes.count());
        SymbolMatrix projector = 0.5 * identity;
        for (int mode = 0; mode < modes.count(); ++mode) {
            projector(mode, (mode ^ directionBits) % modes.count()) +=
                parityOfOrigin % 2 == parity ? 0.5 : -0.5;
        }
        return SymbolMatrix(identity + projector.lazyProduct(step(modes) - identity));
    };
}

Symbol repeatedly(Symbol step, int count)
{
    if (!step) {
        return {};
    }
    return [step = std::move(step), count](const Harmonics& modes) {
        const SymbolMatrix once = step(modes);
        SymbolMatrix total = SymbolMatrix::Identity(modes.count(), modes.count());
        for (int k = 0; k < count; ++k) {
            total = SymbolMatrix(once.lazyProduct(total));
        }
        return total;
    };
}

Symbol inSequence(std::vector<Symbol> steps)
{
    if (!std::ranges::all_of(steps, [](const Symbol& step) { return static_cast<bool>(step); })) {
        return {};
    }
    return [steps = std::move(steps)](const Harmonics& modes) {
        SymbolMatrix total = SymbolMatrix::Identity(modes.count(), modes.count());
        for (const Symbol& step : steps) {
            total = SymbolMatrix(step(modes).lazyProduct(total));
        }
        return total;
    };
}

} // namespace solverscope
