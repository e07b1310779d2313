#include "solvers/io/source.h"

#include "solvers/platform/memory.h"
#include "solvers/platform/text.h"

#include <algorithm>
#include <utility>

namespace solverscope {

void Allowance::earn(std::size_t bytes)
{
    unpackedBytes = std::min(unpackedBytes + 200 * static_cast<double>(bytes), memoryLimit() / 3);
    arrayBytes = std::min(arrayBytes + 1000 * static_cast<double>(bytes), memoryLimit() / 3);
}

Source::Source(const std::string& name, std::size_t bytes) : m_name(harmless(name))
{
    m_allowance->earn(bytes);
}

void Source::requireRoomFor(std::size_t variables) const
{
    if (std::cmp_greater(variables, Allowance().members)) {
        throw error("it holds more than the limit of " + formatCount(Allowance().members, "variable") +
                    "; save the system by itself");
    }
}

Source Source::member(const std::string& path) const
{
    Source part = *this;
    part.m_name += path.empty() ? "" : ": " + harmless(path);
    return part;
}

Source Source::variable(const std::string& name) const
{
    Source part = *this;
    part.m_name += ", variable " + harmless(name);
    return part;
}

} // namespace solverscope
