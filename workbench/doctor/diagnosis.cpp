#include "workbench/doctor/diagnosis.h"

#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {

std::string Diagnosis::describeFix() const
{
    const std::string steps = formatCount(stepsWithFix.value_or(0), "step");
    return stepsTried ? fmt::format("{} (about {}, by the rate of its first {})", toWords(fix), steps,
                                    formatCount(*stepsTried))
                      : fmt::format("{} (converges in {})", toWords(fix), steps);
}

std::string Diagnosis::describeEvidence() const
{
    std::string text = experiment;
    text += ruledOut.empty() ? "" : " Ruled out: " + joined(ruledOut) + ".";
    text += unconfirmed.empty() ? "" : " Tried, but not confirmed: " + joined(unconfirmed) + ".";
    text += unexamined.empty() ? "" : " Not examined, for want of time or means: " + joined(unexamined) + ".";
    return std::string(trimmed(text));
}

} // namespace solverscope
