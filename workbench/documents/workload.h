#pragma once

#include <cstddef>

namespace solverscope {

/// Counts the experiments that a file sets up while it is read, over all of its tables, steps, pins and
/// claims.
class Workload {
public:
    /// Both throw an `InputError` once that is too much.
    void add(std::size_t experiments);
    void addSettings(std::size_t settings);

private:
    void grow(double experiments);

    double m_experiments = 0;
};

} // namespace solverscope
