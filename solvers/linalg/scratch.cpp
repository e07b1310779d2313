#include "solvers/linalg/scratch.h"

#include <algorithm>

namespace solverscope {
namespace {

constexpr std::size_t poolCapacity = 128;

std::vector<Vector>& idleVectors()
{
    thread_local std::vector<Vector> idle;
    return idle;
}

} // namespace

Scratch::Scratch(Index size)
{
    std::vector<Vector>& idle = idleVectors();
    idle.reserve(poolCapacity); // So that the destructor never allocates.
    const auto match =
        std::find_if(idle.rbegin(), idle.rend(), [&](const Vector& v) { return v.size() == size; });
    if (match == idle.rend()) {
        resize(size);
        return;
    }
    swap(*match);
    idle.erase(std::next(match).base());
}

Scratch::~Scratch()
{
    std::vector<Vector>& idle = idleVectors();
    if (idle.size() == poolCapacity) {
        idle.erase(idle.begin());
    }
    idle.emplace_back().swap(*this);
}

void Scratch::releasePool()
{
    idleVectors().clear();
}

} // namespace solverscope
