#pragma once

#include "solvers/experiment/setup.h"

namespace solverscope {

/// The eigenvalues of earlier experiments, for as long as one and the same number is being changed.
class Trail {
public:
    using Sets = std::vector<std::shared_ptr<const Eigenvalues>>;

    /// `eigenvalues` are those of `from`, or null if they were not ready.
    void move(const Experiment& from, const std::shared_ptr<const Eigenvalues>& eigenvalues,
              const Experiment& to);
    [[nodiscard]] const Sets& sets() const { return m_sets; }

private:
    std::string m_key;
    Sets m_sets;
};

} // namespace solverscope
