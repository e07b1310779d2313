#include "solvers/problems/file_structure.h"

#include "solvers/domain/detection.h"
#include "solvers/domain/mesh_domain.h"
#include "solvers/domain/node_graph.h"
#include "solvers/domain/system_detection.h"
#include "solvers/domain/volume.h"
#include "solvers/io/scalar_text.h"
#include "solvers/linalg/floating_pieces.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/real_form.h"
#include "solvers/linalg/scaling.h"
#include "solvers/platform/text.h"
#include "solvers/problems/model_problem.h"
#include "solvers/problems/rigid_body_modes.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace solverscope {
namespace {

std::optional<Grid> gridAskedFor(const Settings& settings, const SparsePtr& a)
{
    const std::string asked = lowerCase(trimmed(settings.text("grid")));
    if (asked == "none") {
        return std::nullopt;
    }
    const std::vector<int> sizes =
        asked == "auto" ? detectGridSizes(*a) : parseGridSizes(asked, a->rows(), settings.key("grid"));
    if (sizes.empty()) {
        return std::nullopt;
    }
    if (settings.text("boundary") != "auto") {
        return gridOfSizes(sizes, allSides(boundaryOf(settings)));
    }
    return gridOfSizes(sizes, allRowsSumToZero(*a) ? allSides(Boundary::Neumann) : detectSides(*a, sizes));
}

std::vector<std::string> notesOnSides(const Grid& grid)
{
    std::vector<std::string> neumann;
    for (int side = 0; side < 2 * grid.dim; ++side) {
        if (const GridAxis& axis = grid.axes.at(side / 2); axis.ends.at(side % 2) == Boundary::Neumann) {
            neumann.push_back((side % 2 == 0 ? "low " : "high ") + axis.name);
        }
    }
    if (neumann.empty()) {
        return {};
    }
    return {"By the sums of their rows, these sides of the grid are taken for Neumann sides: " +
            joined(neumann) + ". The setting problem.boundary overrides that."};
}

class StructureFinder {
public:
    StructureFinder(const LoadedSystem& system, Settings settings)
        : m_system(&system), m_settings(std::move(settings)), m_a(system.matrix.matrix), m_rows(m_a->rows())
    {
    }

    FileStructure find()
    {
        // A step of Schrödinger's equation has its stencil in the imaginary part.
        const SparsePtr& imaginary = m_system->matrix.imaginary;
        const SparsePtr& stencil = imaginary && (m_a->coeffs() != 0).count() <= m_rows ? imaginary : m_a;
        m_grid = m_system->coordinates ? std::nullopt : gridAskedFor(m_settings, stencil);
        findNodes();
        placeNodes();
        nameFields();
        findConstraints();
        findModes();
        m_found.block = m_layout.size;
        return std::move(m_found);
    }

private:
    [[nodiscard]] bool isGridStated() const
    {
        return m_grid && lowerCase(trimmed(m_settings.text("grid"))) != "auto";
    }
    [[nodiscard]] Index nodes() const { return m_rows / m_layout.size; }
    [[nodiscard]] Index unknownAt(Index node, Index field) const
    {
        return m_layout.isByField ? field * nodes() + node : node * m_layout.size + field;
    }

    /// 0 if nothing states it.
    [[nodiscard]] int statedBlock() const
    {
        const int asked = m_settings.integer("block");
        if (asked > 0 && m_rows % asked != 0) {
            throw InputError(m_settings.key("block"),
                             fmt::format("{} does not divide the {} of the matrix; give the unknowns a node, "
                                         "or 0 to have them found",
                                         asked, formatCount(m_rows, "row")));
        }
        const Index places = isGridStated()          ? m_grid->nodeCount()
                             : m_system->coordinates ? m_system->coordinates->rows()
                                                     : m_rows;
        const auto implied = static_cast<int>(m_rows / places);
        if (asked > 0 && asked != implied && (isGridStated() || implied > 1)) {
            throw InputError(m_settings.key("block"),
                             fmt::format("the {} {} nodes, so there are {} unknowns for each, not {}",
                                         isGridStated() ? "grid has" : "coordinates have", places, implied,
                                         asked));
        }
        if (asked > 0 || isGridStated() || implied > 1) {
            return asked > 0 ? asked : implied;
        }
        return m_system->matrix.blockSize > 1 && !m_grid ? m_system->matrix.blockSize : 0;
    }

    void findNodes()
    {
        const std::string numbering = m_settings.text("numbering");
        if (const int size = statedBlock(); size > 0) {
            const bool isOpen = numbering == "auto" && !isGridStated() && m_system->matrix.blockSize != size;
            m_layout =
                isOpen ? layoutOfSize(*m_a, size) : NodeLayout{size, size > 1 && numbering == "by-field"};
            m_grid = size == 1 || isGridStated() ? m_grid : std::nullopt;
            if (isOpen && m_layout.isByField) {
                m_found.notes.push_back("By its pattern, the matrix is numbered field by field; " +
                                        m_settings.key("numbering") + " overrides that.");
            }
        } else if (const auto realForm = m_system->isComplex() ? std::nullopt : detectRealForm(*m_a);
                   realForm && !m_grid) {
            m_layout = *realForm;
            m_found.isRealForm = true;
            m_found.notes.push_back(fmt::format(
                "The matrix is the real form of a complex one, {}; {}=1 overrides that.",
                m_layout.isByField ? "in two halves, so its eigenvalues come with their mirror images"
                                   : "interleaved",
                m_settings.key("block")));
        } else if (m_layout = m_grid ? NodeLayout() : detectNodes(*m_a);
                   m_layout.size > 1 && coordinatesAgree()) {
            m_found.notes.push_back(fmt::format(
                "By its pattern, the matrix has {} unknowns a node, {}; {} overrides that.", m_layout.size,
                m_layout.isByField ? "numbered field by field" : "interleaved", m_settings.key("block")));
        } else {
            m_layout = {};
        }
        if (m_layout.isByField && (m_grid || m_system->isComplex())) {
            if (numbering == "by-field") {
                throw InputError(
                    m_settings.key("numbering"),
                    "a system on a grid, or a complex one, must have the unknowns of each node together");
            }
            m_layout = {};
            m_found.notes.clear();
        }
    }

    /// Coordinates for each unknown must be the same within a node.
    [[nodiscard]] bool coordinatesAgree() const
    {
        if (!m_system->coordinates || m_system->coordinates->rows() != m_rows) {
            return true;
        }
        const DenseMatrix all = *m_system->coordinates->matrix;
        return std::ranges::all_of(naturalOrder(nodes()), [&](int node) {
            return all.row(unknownAt(node, 0)) == all.row(unknownAt(node, m_layout.size - 1));
        });
    }

    [[nodiscard]] Ordering unknownsByNode() const
    {
        Ordering order = naturalOrder(m_rows);
        std::ranges::for_each(
            order, [&](int& k) { k = static_cast<int>(unknownAt(k / m_layout.size, k % m_layout.size)); });
        return order;
    }

    void placeNodes()
    {
        if (m_grid) {
            m_found.structure.domain = gridDomain(*m_grid);
            if (m_settings.text("boundary") == "auto") {
                std::ranges::move(notesOnSides(*m_grid), std::back_inserter(m_found.notes));
            }
        }
        if (!m_system->coordinates) {
            return;
        }
        if (!coordinatesAgree()) {
            throw InputError(
                m_settings.key("coordinates"),
                fmt::format("the {} unknowns of a node have different coordinates; check {} and {}",
                            m_layout.size, m_settings.key("block"), m_settings.key("numbering")));
        }
        const DenseMatrix all = *m_system->coordinates->matrix;
        // Points in a plane of two axes are planar.
        Ordering axes = naturalOrder(all.cols());
        for (int d = 2; d >= 0 && axes.size() == 3; --d) {
            if (all.col(d).isConstant(all(0, d), 0) && (d == 2 || (m_layout.size != 3 && !m_system->mesh))) {
                std::erase(axes, d);
            }
        }
        const Index dim = std::ssize(axes);
        m_places = DenseMatrix::NullaryExpr(nodes(), dim, [&](Index node, Index d) {
            return all(all.rows() == m_rows ? unknownAt(node, 0) : node, axes[d]);
        });
        const SparseMatrix graph =
            graphOfNodes(*m_a, m_layout.size, m_layout.isByField ? unknownsByNode() : Ordering());
        checkNumbering(graph);
        if (m_system->mesh && std::ssize(m_system->mesh->vertices) == nodes()) {
            m_found.structure.domain = volumeDomain(*m_system->mesh);
            return;
        }
        if (dim == 3) {
            m_found.structure.domain = volumeDomain(volumeThrough(graph, m_places));
            return;
        }
        Mesh mesh = meshThrough(graph, m_places);

        if (mesh.triangles.empty()) {
            throw InputError(m_settings.key("coordinates"),
                             "these coordinates and the pattern of the matrix span no triangle");
        }
        m_found.structure.domain = std::make_shared<MeshDomain>(std::move(mesh));
    }

    /// Coupled nodes lie far nearer to each other than any two, unless the places are in another order than
    /// the rows.
    void checkNumbering(const SparseMatrix& graph)
    {
        double coupled = 0;
        double any = 0;
        for (Index i = 0; i < nodes(); i += (nodes() / 5000) | 1) {
            for (const int j : rowOf(graph, i).columns) {
                coupled += (m_places.row(i) - m_places.row(j)).norm();
                any +=
                    (m_places.row(i) - m_places.row((7919 * (i + j) + Index{104'729} * j) % nodes())).norm();
            }
        }
        if (graph.nonZeros() > nodes() * nodes() / 20 || coupled <= 0.6 * any) {
            return;
        }
        const std::string finding = "unknowns that the matrix couples lie far apart, so the coordinates seem "
                                    "to be in another order than the rows";
        if (m_system->mesh) {
            throw InputError(m_settings.key("coordinates"),
                             finding + "; give a table with the place of each row");
        }
        m_found.notes.push_back("The " + finding + ".");
    }

    void nameFields()
    {
        SystemStructure& structure = m_found.structure;
        structure.isByField = m_layout.isByField;
        structure.isComplex = m_system->isComplex() || (m_found.isRealForm && !m_layout.isByField);
        structure.fields = numberedFields(m_layout.size);
        if (m_found.isRealForm || (m_system->isComplex() && m_layout.size == 1)) {
            structure.fields = {"Re", "Im"};
        } else if (m_system->isComplex()) {
            for (const std::string& name : std::exchange(structure.fields, {})) {
                structure.fields.insert(structure.fields.end(), {"Re " + name, "Im " + name});
            }
        }
    }

    /// From "370" or "370,128", the rows of each field; or from "2,1", the unknowns of a node in each.
    [[nodiscard]] Ordering statedConstraints(std::string_view text) const
    {
        const std::string whole(text);
        std::vector<Index> sizes;
        while (const std::optional<Index> size = takeInteger(text)) {
            sizes.push_back(*size);
            takeWord(text, ",");
        }
        const Index total = std::accumulate(sizes.begin(), sizes.end(), Index{0});
        const bool isByComponent = sizes.size() > 1 && total == m_layout.size;
        if (!text.empty() || sizes.empty() || std::ranges::min(sizes) < 1 ||
            (sizes.size() == 1 ? total >= m_rows : total != m_rows && !isByComponent)) {
            throw InputError(m_settings.key("fields"),
                             fmt::format("{} is not auto, none, the rows of the first field, or sizes that "
                                         "add up to the {} or to the unknowns a node",
                                         inQuotes(whole), formatCount(m_rows, "row")));
        }
        const Index first = sizes.size() == 1 ? total : total - sizes.back();
        Ordering second = naturalOrder(m_rows);
        std::erase_if(second, [&](int i) {
            return (!isByComponent ? i : m_layout.isByField ? i / nodes() : i % m_layout.size) < first;
        });
        return second;
    }

    void findConstraints()
    {
        const std::string asked = lowerCase(trimmed(m_settings.text("fields")));
        SystemStructure& structure = m_found.structure;
        if (asked == "none" || (asked == "auto" && structure.isComplex)) {
            return;
        }
        const Ordering second = asked == "auto" ? detectConstraints(*m_a) : statedConstraints(asked);
        if (second.empty()) {
            return;
        }
        if (asked == "auto") {
            m_found.notes.push_back(fmt::format(
                "By its diagonal, the matrix is a saddle point with fields of {} and {}; {} overrides that.",
                formatCount(m_rows - std::ssize(second)), formatCount(std::ssize(second), "unknown"),
                m_settings.key("fields")));
        }
        for (const int i : second) {
            for (int part = 0, parts = m_system->isComplex() ? 2 : 1; part < parts; ++part) {
                structure.constraints.push_back(parts * i + part);
            }
        }
        structure.nullSpace = m_system->isComplex() ? std::nullopt : constantPressureOf(*m_a, second);
        if (structure.fields.empty() && !structure.domain) {
            Ordering first = naturalOrder(m_rows);
            std::erase_if(first, [&](int i) { return std::ranges::binary_search(second, i); });
            structure.fields = {"field 1", "field 2"};
            structure.separate = {{first}, {second}};
        }
    }

    void findModes()
    {
        SystemStructure& structure = m_found.structure;
        const bool isBody = m_places.size() > 0 && m_places.cols() == m_layout.size && !structure.isComplex &&
                            structure.constraints.empty();
        structure.meaning = isBody ? Meaning::Displacement : Meaning::Unknown;
        DenseMatrix modes;
        if (m_system->modes &&
            (!isBody || m_system->areModesNamed || m_system->modes->columns() > m_layout.size)) {
            modes = givenModes();
            structure.modesName = "given modes";
        } else if (isBody) {
            // About the centre and in units of the size, so that no rotation is nearly a translation.
            const DenseMatrix centred = m_places.rowwise() - m_places.colwise().mean();
            modes = rigidBodyModes(centred / std::max(centred.cwiseAbs().maxCoeff(), 1e-300))(
                inverseOrder(unknownsByNode()), Eigen::indexing::all);
            structure.modesName = "rigid-body modes";
        } else {
            noteUnusedCoordinates();
            return;
        }
        structure.nearNullVectors = [modes] { return modes; };
    }

    /// Where single components were eliminated, the unknowns of a node share a place, but not equally many
    /// each.
    void noteUnusedCoordinates()
    {
        Index repeated = 0;
        for (Index node = 1; node < m_places.rows(); ++node) {
            repeated += m_places.row(node) == m_places.row(node - 1) ? 1 : 0;
        }
        if (m_layout.size == 1 && 3 * repeated > m_rows) {
            m_found.notes.push_back("Several unknowns share each place, but not equally many, so the matrix "
                                    "is treated as a scalar one, without rigid-body modes. Keep constrained "
                                    "components as rows of the identity, or give " +
                                    m_settings.key("modes") + ".");
        }
    }

    /// A complex vector stands for itself and for i times itself.
    [[nodiscard]] DenseMatrix givenModes() const
    {
        const Variable& given = *m_system->modes;
        if (given.columns() > mostModes) {
            throw InputError(m_settings.key("modes"),
                             fmt::format("there are {} near-null vectors, and at most {} can be used",
                                         given.columns(), mostModes));
        }
        const Index parts = m_system->isComplex() ? 2 : 1;
        DenseMatrix modes(parts * m_rows, parts * given.columns());
        for (Index k = 0; k < modes.cols(); ++k) {
            modes.col(k) = k % parts == 0 ? unknownsFrom(given, parts == 2, k / parts)
                                          : timesImaginaryUnit(modes.col(k - 1));
        }
        for (auto mode : modes.colwise()) {
            const double largest = mode.lpNorm<Eigen::Infinity>();
            if (largest == 0 && m_system->areModesNamed) {
                throw InputError(m_settings.key("modes"),
                                 "one of the near-null vectors is zero; leave it out");
            }
            mode /= isExtreme(largest) ? powerOfTwoNear(largest) : 1;
        }
        return modes;
    }

    const LoadedSystem* m_system;
    Settings m_settings;
    SparsePtr m_a;
    Index m_rows;
    std::optional<Grid> m_grid;
    NodeLayout m_layout;
    /// A row for each node; empty without coordinates.
    DenseMatrix m_places;
    FileStructure m_found;
};

} // namespace

FileStructure structureOf(const LoadedSystem& system, const Settings& settings)
{
    return StructureFinder(system, settings).find();
}

OperatorPtr operatorOf(const LoadedSystem& system, SystemStructure structure)
{
    const Variable& a = system.matrix;
    return std::make_shared<Operator>(system.isComplex() ? share(realFormOf(*a.matrix, a.imaginary.get()))
                                                         : a.matrix,
                                      std::move(structure));
}

bool isMostlyEmpty(const SparseMatrix& a)
{
    constexpr Index mostEmpty = 50'000;
    return a.rows() > 2 * a.nonZeros() + mostEmpty;
}

} // namespace solverscope
