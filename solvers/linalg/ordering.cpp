#include "solvers/linalg/ordering.h"

#include "solvers/platform/monitor.h"

#include <Eigen/OrderingMethods>

#include <algorithm>
#include <numeric>
#include <utility>

namespace solverscope {
namespace {

/// The pattern of A + Aᵀ + I. Eigen's minimum degree takes a row without a diagonal entry for a dense one.
SparseMatrix graphOf(const SparseMatrix& a)
{
    return sum(sum(a, transposed(a)), diagonalMatrix(Vector::Ones(a.rows())));
}

std::vector<int> greedyColours(const SparseMatrix& graph)
{
    std::vector<int> colours(graph.rows(), -1);
    std::vector<int> lastSeenBy(graph.rows() + 1, -1);
    for (int i = 0; i < graph.rows(); ++i) {
        for (const int neighbour : rowOf(graph, i).columns) {
            if (colours[neighbour] >= 0) {
                lastSeenBy[colours[neighbour]] = i;
            }
        }
        colours[i] = 0;
        while (lastSeenBy[colours[i]] == i) {
            ++colours[i];
        }
    }
    return colours;
}

/// Appends the component of `root` breadth first, neighbours by rising degree, and marks it as visited.
void appendBreadthFirst(const SparseMatrix& graph, int root, std::vector<char>& visited, Ordering& order)
{
    std::size_t next = order.size();
    order.push_back(root);
    visited[root] = 1;
    for (; next < order.size(); ++next) {
        const auto firstChild = std::ssize(order);
        for (const int neighbour : rowOf(graph, order[next]).columns) {
            if (std::exchange(visited[neighbour], 1) == 0) {
                order.push_back(neighbour);
            }
        }
        std::ranges::sort(order.begin() + firstChild, order.end(), {},
                          [&](int node) { return std::pair(rowOf(graph, node).size(), node); });
    }
}

} // namespace

Ordering naturalOrder(Index size)
{
    Ordering order(size);
    std::iota(order.begin(), order.end(), 0);
    return order;
}

Ordering inverseOrder(const Ordering& order)
{
    Ordering places(order.size());
    for (int k = 0; k < std::ssize(order); ++k) {
        places[order[k]] = k;
    }
    return places;
}

Ordering redBlackOrder(const Grid& grid, int unknownsPerNode)
{
    Ordering order(grid.nodeCount() * unknownsPerNode);
    const int width = grid.size(0);
    auto next = order.begin();
    for (const int colour : {0, 1}) {
        for (Index first = 0; first < grid.nodeCount(); first += width) {
            const Node start = grid.node(first);
            for (int i = (colour + start[1] + start[2] + grid.dim) % 2; i < width; i += 2) {
                for (int c = 0; c < unknownsPerNode; ++c) {
                    *next++ = static_cast<int>(first + i) * unknownsPerNode + c;
                }
            }
        }
    }
    return order;
}

Ordering colourOrder(const SparseMatrix& a)
{
    Ordering order = naturalOrder(a.rows());
    const std::vector<int> colours = greedyColours(graphOf(a));
    std::ranges::stable_sort(order, {}, [&](int row) { return colours[row]; });
    return order;
}

Ordering reverseCuthillMcKeeOrder(const SparseMatrix& a)
{
    const SparseMatrix graph = graphOf(a);
    std::vector<char> visited(a.rows(), 0);
    Ordering order;
    Ordering trial;
    for (int seed = 0; seed < a.rows(); ++seed) {
        if (visited[seed] != 0) {
            continue;
        }
        checkpoint();
        // The last node of a breadth-first search is far from its root; two searches find a good end.
        int root = seed;
        for (int search = 0; search < 2; ++search) {
            trial.clear();
            appendBreadthFirst(graph, root, visited, trial);
            root = trial.back();
            for (const int node : trial) {
                visited[node] = 0;
            }
        }
        appendBreadthFirst(graph, root, visited, order);
    }
    std::ranges::reverse(order);
    return order;
}

Ordering minimumDegreeOrder(const SparseMatrix& a)
{
    Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> permutation;
    // The graph is symmetric, so its rows serve as columns, and Eigen need not make it symmetric again.
    const SparseMatrix graph = graphOf(a);
    Eigen::SparseMatrix<double> byColumns = graph.transpose();
    Eigen::internal::minimum_degree_ordering(byColumns, permutation);
    return {permutation.indices().begin(), permutation.indices().end()};
}

} // namespace solverscope
