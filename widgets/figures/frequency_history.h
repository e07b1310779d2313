#pragma once

#include "solvers/experiment/run.h"
#include "solvers/io/table.h"
#include "widgets/plot/figure.h"

#include <map>
#include <mutex>

namespace solverscope {

/// The error's amplitude by frequency and step. The run is repeated for it, and goes on from where it was
/// last asked. On a grid, the frequency is the largest |θ| over the directions. Thread-safe.
class FrequencyHistory {
public:
    FrequencyHistory(SetupPtr setup, int field, int patch)
        : m_setup(std::move(setup)), m_field(field), m_patch(patch)
    {
    }

    /// Of a long run, at most about 128 steps at equal distances.
    [[nodiscard]] Figure figureUpTo(int last);
    [[nodiscard]] Table tableUpTo(int last);

private:
    /// By step.
    [[nodiscard]] std::map<int, Vector> profilesUpTo(int last);
    [[nodiscard]] Vector profileOf(const Vector& x) const;
    [[nodiscard]] bool isOnGrid() const { return m_setup->matrix().domainOf(m_field)->patchCount() > 0; }
    [[nodiscard]] double highestFrequency() const;

    SetupPtr m_setup;
    int m_field;
    int m_patch;
    std::mutex m_mutex;
    std::unique_ptr<Run> m_run;
    std::map<int, Vector> m_profiles;
};

} // namespace solverscope
