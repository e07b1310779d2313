#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// A connected graph whose nodes are counted from 0.
struct Adjacency {
    /// The neighbours of node i are those from `starts[i]` up to `starts[i + 1]`.
    std::vector<int> starts = {0};
    std::vector<int> neighbours = {};

    [[nodiscard]] int size() const { return static_cast<int>(starts.size()) - 1; }
    [[nodiscard]] std::span<const int> of(int node) const
    {
        return {neighbours.data() + starts[node], neighbours.data() + starts[node + 1]};
    }
};

struct StressLayout {
    /// A column for each node. A link has about the length 1.
    Eigen::Matrix3Xf places;
    /// Whether the third row is zero.
    bool isFlat = true;
};

/// Places the nodes so that their distances resemble those in the graph, in space if `mustBeSolid` or if that
/// fits far better, and else in the plane. `work` bounds the nodes times the pivots.
///
/// It starts from a scaling of the distances to a few pivots (Brandes and Pich, "Eigensolver methods for
/// progressive multidimensional scaling of large data", 2006), which then stand for their surroundings in a
/// sparse stress (Ortmann, Klimenta and Brandes, "A sparse stress model", 2016).
[[nodiscard]] StressLayout stressLayoutOf(const Adjacency& graph, bool mustBeSolid, double work);

} // namespace solverscope
