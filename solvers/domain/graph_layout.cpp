#include "solvers/domain/graph_layout.h"

#include "solvers/domain/stress_layout.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

namespace solverscope {
namespace {

struct GraphPiece {
    /// In the order of a breadth-first search, which keeps neighbours near in memory.
    std::vector<int> nodes;
    Adjacency adjacency = {};
    Eigen::Matrix3Xf places = {};
};

bool isHub(const SparseMatrix& graph, int node)
{
    const Index links = std::ssize(rowOf(graph, node).columns);
    return links > std::max<Index>(200, graph.rows() / 4) && 8 * graph.nonZeros() < graph.rows() * links;
}

/// The largest first.
std::vector<GraphPiece> piecesOf(const SparseMatrix& graph)
{
    std::vector<GraphPiece> pieces;
    std::vector<int> local(graph.rows(), -1);
    for (int first = 0; first < graph.rows(); ++first) {
        if (local[first] >= 0) {
            continue;
        }
        GraphPiece& piece = pieces.emplace_back(GraphPiece{{first}});
        local[first] = 0;
        for (std::size_t head = 0; head < piece.nodes.size(); ++head) {
            const int node = piece.nodes[head];
            for (const int other : isHub(graph, node) ? std::span<const int>() : rowOf(graph, node).columns) {
                if (isHub(graph, other)) {
                    continue;
                }
                if (local[other] < 0) {
                    local[other] = static_cast<int>(piece.nodes.size());
                    piece.nodes.push_back(other);
                }
                piece.adjacency.neighbours.push_back(local[other]);
            }
            piece.adjacency.starts.push_back(static_cast<int>(piece.adjacency.neighbours.size()));
        }
    }
    std::ranges::stable_sort(pieces, std::greater(),
                             [](const GraphPiece& piece) { return piece.nodes.size(); });
    return pieces;
}

Eigen::Matrix3f turnInPlane(int first, int second, double degrees)
{
    const double angle = degrees * std::numbers::pi / 180;
    Eigen::Matrix3f turn = Eigen::Matrix3f::Identity();
    turn(first, first) = turn(second, second) = static_cast<float>(std::cos(angle));
    turn(second, first) = static_cast<float>(std::sin(angle));
    turn(first, second) = -turn(second, first);
    return turn;
}

Eigen::Vector3f extentOfPlaces(const Eigen::Matrix3Xf& places)
{
    return places.rowwise().maxCoeff() - places.rowwise().minCoeff();
}

/// The turn that gives the smallest box, with its sides in falling order. Principal axes would leave a square
/// at any angle and stand an L on its corner.
Eigen::Matrix3f uprightTurn(const Eigen::Matrix3Xf& places, bool isFlat)
{
    const Eigen::Matrix3Xf sample =
        places(Eigen::indexing::all, Eigen::seq(0, Eigen::indexing::last, (places.cols() / 3000) | 1));
    Eigen::Matrix3f turn = Eigen::Matrix3f::Identity();
    for (int plane = 0; plane < (isFlat ? 1 : 9); ++plane) {
        const Eigen::Matrix3f before = turn;
        float least = std::numeric_limits<float>::max();
        for (int degrees = -45; degrees < 45; degrees += places.cols() < 20 ? 15 : 1) {
            const Eigen::Matrix3f trial = turnInPlane(plane % 3, (plane + 1) % 3, degrees) * before;
            const Eigen::Vector3f extent = extentOfPlaces(trial.lazyProduct(sample)).array() + 0.1F;
            if (const float area = extent[plane % 3] * extent[(plane + 1) % 3]; area < least) {
                least = area;
                turn = trial;
            }
        }
    }
    const Eigen::Vector3f extent = extentOfPlaces(turn.lazyProduct(sample));
    std::array axes = {0, 1, 2};
    std::ranges::stable_sort(axes, std::greater(), [&](int d) { return extent[d]; });
    return turn(axes, Eigen::indexing::all);
}

/// The median over a sample of the nodes of the distance to the nearest neighbour.
double spacingOf(const GraphPiece& piece)
{
    std::vector<float> distances;
    for (int node = 0; node < piece.adjacency.size(); node += (piece.adjacency.size() / 2000) | 1) {
        float least = 1;
        for (const int other : piece.adjacency.of(node)) {
            least = std::min(least, (piece.places.col(other) - piece.places.col(node)).norm());
        }
        distances.push_back(least);
    }
    std::ranges::sort(distances);
    return std::max(0.3F, distances[distances.size() / 2]);
}

/// The distance in the plane to the nearest other node, which two thirds of a sample exceed.
double clearanceOf(const Eigen::Matrix3Xf& places)
{
    std::vector<float> distances;
    for (Index node = 0; node < places.cols(); node += (places.cols() / 40) | 1) {
        Eigen::RowVectorXf squares =
            (places.topRows<2>().colwise() - places.col(node).head<2>()).colwise().squaredNorm();
        squares[node] = 1;
        distances.push_back(std::sqrt(squares.minCoeff()));
    }
    std::ranges::sort(distances);
    return distances[distances.size() / 3];
}

/// Moves the pieces into rows, from the top left.
void pack(std::vector<GraphPiece>& pieces, float gap)
{
    float area = 0;
    for (const GraphPiece& piece : pieces) {
        area += (extentOfPlaces(piece.places).head<2>().array() + gap).prod();
    }
    const float widest = extentOfPlaces(pieces.front().places).x();
    // Two pieces of one size stand side by side.
    const bool hasPeer = pieces.size() > 1 && 2 * pieces[1].nodes.size() > pieces[0].nodes.size();
    const float width =
        std::max(hasPeer && pieces.size() < 5 ? 1.5F * std::sqrt(area) : 1.05F * std::sqrt(area), widest);
    Eigen::Vector2f next(0, 0);
    float rowHeight = 0;
    for (GraphPiece& piece : pieces) {
        const Eigen::Vector3f extent = extentOfPlaces(piece.places);
        const float margin = gap + 0.06F * extent.head<2>().maxCoeff();
        if (next.x() > 0 && next.x() + extent.x() > width) {
            next = {0, next.y() - std::exchange(rowHeight, 0)};
        }
        const Eigen::Vector3f low = piece.places.rowwise().minCoeff();
        piece.places.colwise() += Eigen::Vector3f(next.x(), next.y() - extent.y(), 0) - low;
        next.x() += extent.x() + margin;
        rowHeight = std::max(rowHeight, extent.y() + margin);
    }
}

} // namespace

Network layOut(const SparseMatrix& graph, int dim)
{
    std::vector<GraphPiece> pieces = piecesOf(graph);
    Network network{.places = std::vector<Point>(graph.rows()), .isFlat = dim == 2};
    for (GraphPiece& piece : pieces) {
        constexpr double workInAll = 4e6;
        const double share = static_cast<double>(piece.nodes.size()) / static_cast<double>(graph.rows());
        StressLayout layout = stressLayoutOf(piece.adjacency, dim == 3, share * workInAll);
        piece.places = std::move(layout.places);
        if (piece.nodes.size() > 2) {
            const Eigen::Matrix3f view =
                dim == 2 && !layout.isFlat ? Eigen::Matrix3f(turnInPlane(1, 2, -58) * turnInPlane(0, 1, -28))
                                           : Eigen::Matrix3f::Identity();
            piece.places = Eigen::Matrix3f(view * uprightTurn(piece.places, layout.isFlat))
                               .lazyProduct(piece.places)
                               .eval();
        }
        network.isFlat = network.isFlat && (layout.isFlat || share < 0.1);
        ++(piece.nodes.size() > 1 ? network.pieces : network.looseNodes);
        network.hubs += isHub(graph, piece.nodes.front()) ? 1 : 0;
    }
    network.spacing = spacingOf(pieces.front());
    network.clearance = clearanceOf(pieces.front().places) / network.spacing;
    pack(pieces, static_cast<float>(network.spacing));
    for (const GraphPiece& piece : pieces) {
        for (int k = 0; k < piece.adjacency.size(); ++k) {
            network.places[piece.nodes[k]] = {piece.places(0, k), piece.places(1, k), piece.places(2, k)};
            for (const int other : piece.adjacency.of(k)) {
                if (other > k) {
                    network.links.push_back({piece.nodes[k], piece.nodes[other]});
                }
            }
        }
    }
    return network;
}

} // namespace solverscope
