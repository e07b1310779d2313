#include "workbench/documents/workload.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

namespace solverscope {

void Workload::add(std::size_t experiments)
{
    grow(static_cast<double>(experiments));
}

void Workload::addSettings(std::size_t settings)
{
    constexpr double settingsOfLikeCost = 200;
    grow(static_cast<double>(settings) / settingsOfLikeCost);
}

void Workload::grow(double experiments)
{
    constexpr int most = 5000;
    m_experiments += experiments;
    if (m_experiments > most) {
        throw InputError("the file asks for more than the limit of " + formatCount(most, "run") +
                         " in all; cut it into several");
    }
}

} // namespace solverscope
