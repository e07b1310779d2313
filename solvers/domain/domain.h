#pragma once

#include "solvers/domain/mesh.h"
#include "solvers/domain/network.h"
#include "solvers/domain/spline_basis.h"
#include "solvers/linalg/grid.h"

#include <functional>

namespace solverscope {

struct Volume;

/// One value for each node of a grid.
struct GridValues {
    Grid grid;
    Vector values;
};

/// Where the unknowns of a system live. It has nodes, each with the same number of unknowns, and it is drawn
/// through points, which are the nodes themselves unless the unknowns are coefficients. Immutable.
class Domain {
public:
    using Function = std::function<double(const Point&)>;

    Domain() = default;
    Domain(const Domain&) = delete;
    Domain& operator=(const Domain&) = delete;
    virtual ~Domain() = default;

    [[nodiscard]] virtual int dim() const = 0;
    [[nodiscard]] virtual Index nodeCount() const = 0;
    /// The lowest and the highest corner of the box that holds it.
    [[nodiscard]] virtual std::array<Point, 2> bounds() const = 0;
    [[nodiscard]] virtual Point position(Index node) const = 0;
    /// The node nearest to a place that is given as shares of the box's sides.
    [[nodiscard]] virtual Index nodeNear(const Point& shares) const = 0;
    /// The values at the nodes that represent f.
    [[nodiscard]] virtual Vector fit(const Function& f) const;

    // What to draw: a domain has one of these four.

    [[nodiscard]] virtual const Grid* grid() const { return nullptr; }
    [[nodiscard]] virtual const Mesh* mesh() const { return nullptr; }
    [[nodiscard]] virtual const Volume* volume() const { return nullptr; }
    /// The graph, laid out in 2 or 3 dimensions when that is first asked for, which takes a while.
    [[nodiscard]] virtual const Network* network(int /*dim*/) const { return nullptr; }
    [[nodiscard]] bool isGraph() const
    {
        return grid() == nullptr && mesh() == nullptr && volume() == nullptr;
    }
    /// Evaluates the function that has these values at the nodes.
    [[nodiscard]] virtual Vector atPoints(Vector atNodes) const { return atNodes; }
    [[nodiscard]] virtual Vector sampleAtPoints(const Function& f) const { return fit(f); }
    /// Adds what eliminated boundary values contribute to a solution at the points.
    virtual void addBoundaryValues(Vector& /*atPoints*/) const {}
    /// The node that has the most weight at a point; −1 if none has any.
    [[nodiscard]] virtual Index nodeAtPoint(Index point) const { return point; }
    /// The basis along the first direction, if the unknowns are the coefficients of splines; otherwise null.
    [[nodiscard]] virtual const SplineBasis* splineBasis() const { return nullptr; }

    // A patch is a set of nodes that form a grid, and so have a Fourier spectrum.

    [[nodiscard]] virtual int patchCount() const { return 0; }
    /// For 0 ≤ patch < `patchCount()`.
    [[nodiscard]] virtual GridValues onPatch(int patch, const Vector& atNodes) const;
    /// With several patches, where the own nodes of each end; the shared ones follow the last patch's.
    /// Otherwise empty.
    [[nodiscard]] virtual std::vector<Index> patchEnds() const { return {}; }
};
using DomainPtr = std::shared_ptr<const Domain>;

[[nodiscard]] DomainPtr gridDomain(Grid grid);

/// For a matrix that has only its graph. Node i lies at x = i + 1, so that no run depends on a layout.
[[nodiscard]] DomainPtr graphDomain(Index nodes, std::function<SparseMatrix()> graph);

} // namespace solverscope
