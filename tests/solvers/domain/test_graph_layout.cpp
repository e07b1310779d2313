#include "tests/support/checks.h"

#include "solvers/domain/graph_layout.h"
#include "solvers/domain/node_graph.h"
#include "solvers/linalg/sparse_builder.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

struct Lattice {
    std::vector<Point> places;
    SparseMatrix graph;
};

/// The points of a box that `keeps` accepts, in a random order, linked along the axes.
Lattice latticeOf(const Node& sizes, const std::function<bool(const Node&)>& keeps)
{
    std::vector<Node> nodes;
    for (int k = 0; k < sizes[0] * sizes[1] * sizes[2]; ++k) {
        if (const Node node = {k % sizes[0], k / sizes[0] % sizes[1], k / sizes[0] / sizes[1]}; keeps(node)) {
            nodes.push_back(node);
        }
    }
    std::ranges::shuffle(nodes, std::mt19937(2));
    std::map<Node, int> numbers;
    std::vector<Point> places;
    for (const Node& node : nodes) {
        numbers[node] = static_cast<int>(places.size());
        places.push_back({1.0 * node[0], 1.0 * node[1], 1.0 * node[2]});
    }
    std::vector<Triplet> links;
    for (const auto& [node, number] : numbers) {
        for (int d = 0; d < 3; ++d) {
            if (const auto next = numbers.find(node + unitOffset(d)); next != numbers.end()) {
                links.push_back({number, next->second, 1});
            }
        }
    }
    return {places, graphOfNodes(fromTriplets(std::ssize(nodes), std::ssize(nodes), links), 1, {})};
}

/// How far the distances between places are from a multiple of the true ones, in the mean square.
double distortionOf(const std::vector<Point>& drawn, const std::vector<Point>& truth)
{
    const auto distancesIn = [](const std::vector<Point>& places) {
        return Vector(Vector::NullaryExpr(std::ssize(places) - 1,
                                          [&](Index k) {
                                              return std::hypot(places[k][0] - places[k + 1][0],
                                                                places[k][1] - places[k + 1][1],
                                                                places[k][2] - places[k + 1][2]);
                                          }))
            .normalized();
    };
    return (distancesIn(drawn) - distancesIn(truth)).norm();
}

} // namespace

class GraphLayoutTest : public QObject {
    Q_OBJECT

private slots:
    void anLLooksLikeAnL()
    {
        for (const int side : {24, 120}) {
            const Lattice l = latticeOf(
                {side, side, 1}, [&](const Node& node) { return 2 * std::min(node[0], node[1]) < side; });
            const Network network = layOut(l.graph, 2);
            QVERIFY(network.isFlat);
            CHECK_NEAR(distortionOf(network.places, l.places), 0, 0.07);
            QVERIFY(layOut(l.graph, 2).places == network.places);
        }
    }

    void aBoxLooksLikeABox()
    {
        const Lattice box = latticeOf({18, 11, 6}, [](const Node&) { return true; });
        QVERIFY(!layOut(box.graph, 2).isFlat);
        const Network network = layOut(box.graph, 3);
        CHECK_NEAR(distortionOf(network.places, box.places), 0, 0.07);
        const auto [low, high] = boundsOf(network.places);
        QVERIFY(high[0] - low[0] > high[1] - low[1] && high[1] - low[1] > high[2] - low[2]);
    }

    void piecesArePackedApartAndCounted()
    {
        const Lattice parts = latticeOf({30, 9, 1}, [](const Node& node) {
            return node[0] < 20 ? node[0] != 12 : node[0] % 2 == 1 && node[1] % 2 == 0;
        });
        const Network network = layOut(parts.graph, 2);
        QCOMPARE(network.pieces, 2);
        QCOMPARE(network.looseNodes, 25);
        for (Index node = 0; node < std::ssize(network.places); ++node) {
            QCOMPARE(network.nodeNearest(network.places[node][0] + 0.2, network.places[node][1]), node);
        }
    }

    void anyGraphGetsFinitePlaces()
    {
        for (unsigned seed = 1; seed <= 40; ++seed) {
            const SparseMatrix a =
                randomDominantMatrix(static_cast<int>(seed), 1.0 / (1 + seed % 20), seed).sparseView();
            for (const int dim : {2, 3}) {
                QVERIFY(std::ranges::all_of(layOut(graphOfNodes(a, 1, {}), dim).places, [](const Point& p) {
                    return std::isfinite(p[0] + p[1] + p[2]);
                }));
            }
        }
    }
};

QTEST_APPLESS_MAIN(GraphLayoutTest)
#include "test_graph_layout.moc"
