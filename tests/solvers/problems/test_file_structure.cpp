// What is found in a bare matrix, and what the methods make of it.
#include "tests/support/checks.h"

#include "solvers/domain/system_detection.h"
#include "solvers/io/matrix_market.h"
#include "solvers/io/petsc_binary.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/real_form.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/text.h"
#include "workbench/documents/document.h"

#include <fmt/format.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::string byAggregation = " method=amg method.coarsening=aggregation krylov=cg";

/// A scalar stencil that reaches so far, along the axes or also between them. Its signs alternate, as those
/// of a high order do.
SparseMatrix wideStencil(const std::array<int, 3>& sizes, int reach, bool isCross, bool wraps)
{
    const int count = sizes[0] * sizes[1] * sizes[2];
    std::vector<Triplet> entries;
    for (int k = 0; k < count * count; ++k) {
        const int i = k / count;
        const int j = k % count;
        int farthest = 0;
        int directions = 0;
        for (int d = 0, stride = 1; d < 3; stride *= sizes.at(d++)) {
            const int apart = std::abs(i / stride % sizes.at(d) - j / stride % sizes.at(d));
            farthest = std::max(farthest, wraps ? std::min(apart, sizes.at(d) - apart) : apart);
            directions += apart > 0 ? 1 : 0;
        }
        if (farthest <= reach && (!isCross || directions <= 1)) {
            entries.push_back({i, j, i == j ? 30 : std::pow(-0.25, farthest)});
        }
    }
    return fromTriplets(count, count, entries);
}

/// The unknowns of a system with its nodes in a random order, interleaved or field by field.
Ordering shuffledNodes(const Operator& a, bool isByField)
{
    const int size = a.unknownsPerNode();
    Ordering nodes = naturalOrder(a.size() / size);
    std::ranges::shuffle(nodes, std::mt19937(3));
    Ordering order = naturalOrder(a.size());
    const auto count = static_cast<int>(nodes.size());
    for (int& k : order) {
        k = isByField ? size * nodes[k % count] + k / count : size * nodes[k / size] + k % size;
    }
    return order;
}

std::string bareFile(const Folder& folder, const Problem& problem, const Ordering& order)
{
    return "problem=file problem.path=" +
           folder.write("bare", toPetscBinary(submatrix(problem.matrix->sparse(), order, order)) +
                                    toPetscBinary(Vector(problem.rhs(order))));
}

int stepsOf(const std::string& words)
{
    const History history = runFrom(words).history();
    return history.status == Status::Converged ? history.iterations() : 1'000'000;
}

} // namespace

class FileStructureTest : public QObject {
    Q_OBJECT

private slots:
    void twoNodesOfAControlProblemAreNotTakenForOne()
    {
        // State, control and adjoint, field by field. The control is coupled within its node only.
        const DenseMatrix laplacian = denseMatrixOf(*setUpFrom("problem.n=20 method=none"));
        const DenseMatrix mass = DenseMatrix::Identity(400, 400);
        const DenseMatrix zero = 0 * mass;
        DenseMatrix system(1200, 1200);
        system << mass, zero, laplacian, zero, mass, -mass, laplacian, -mass, zero;
        const NodeLayout found = detectNodes(system.sparseView());
        QCOMPARE(found.size, 3);
        QVERIFY(found.isByField);
    }

    void aScalarGridIsNeverTakenForASystem()
    {
        for (const std::array<int, 3>& sizes : std::vector<std::array<int, 3>>{
                 {48, 1, 1}, {6, 6, 1}, {8, 8, 1}, {16, 16, 1}, {6, 24, 1}, {24, 6, 1}, {6, 6, 6}}) {
            for (int kind = 0; kind < 8; ++kind) {
                const SparseMatrix a = wideStencil(sizes, 1 + kind / 4, kind % 2 == 0, kind % 4 >= 2);
                QVERIFY2(detectNodes(a).size == 1, fmt::format("{} {} {}", sizes[0], sizes[1], kind).c_str());
            }
        }
        for (const std::array<int, 3>& sizes :
             std::vector<std::array<int, 3>>{{2, 20, 1}, {8, 8, 2}, {2, 8, 8}, {3, 6, 6}, {4, 4, 4}}) {
            for (int kind = 0; kind < 4; ++kind) {
                QCOMPARE(detectNodes(wideStencil(sizes, 1, kind % 2 == 0, kind >= 2)).size, 1);
            }
        }
        QCOMPARE(detectNodes(randomVector(3600, 1).reshaped(60, 60).sparseView()).size, 1);
        for (int degree = 2; degree <= 4; ++degree) {
            const SetupPtr splines =
                setUpFrom(fmt::format("problem=iga problem.refine=3 problem.degree={} method=none", degree));
            QCOMPARE(detectNodes(splines->matrix().sparse()).size, 1);
        }
    }

    void aShuffledBeamIsRecognisedAndSolved()
    {
        const Folder folder;
        for (const auto& [dim, cells] : {std::pair{2, 24}, {3, 6}}) {
            const auto beam =
                setUpFrom(
                    fmt::format("problem=elasticity problem.dim={} problem.n={} method=none", dim, cells))
                    ->problem;
            for (const bool isByField : {false, true}) {
                const Run run =
                    runFrom(bareFile(folder, *beam, shuffledNodes(*beam->matrix, isByField)) + byAggregation);
                QCOMPARE(run.setup()->matrix().unknownsPerNode(), dim);
                QCOMPARE(run.setup()->matrix().structure().isByField, isByField);
                QCOMPARE(run.history().status, Status::Converged);
                QCOMPARE_LE(run.history().iterations(), 40);
                CHECK_CONTAINS(joined(run.setup()->anatomy.notes), "relaxation");
            }
        }
    }

    void aTrussIsRecognisedByItsValues()
    {
        for (const auto& [bays, rows] : {std::pair(40, 5), {21, 2}, {12, 9}}) {
            const DenseMatrix interleaved = trussOf(bays, rows);
            Ordering byField = naturalOrder(interleaved.rows());
            std::ranges::stable_partition(byField, [](int i) { return i % 2 == 0; });
            for (const bool isByField : {false, true}) {
                const SparseMatrix a =
                    (isByField ? DenseMatrix(interleaved(byField, byField)) : interleaved).sparseView();
                QCOMPARE(detectNodes(a).size, 2);
                QCOMPARE(detectNodes(a).isByField, isByField);
                QCOMPARE(layoutOfSize(a, 2).isByField, isByField);
            }
        }
    }

    void coordinatesGiveTheRigidBodyModes()
    {
        const Folder folder;
        const auto beam = setUpFrom("problem=elasticity problem.n=12 method=none")->problem;
        const Ordering order = shuffledNodes(*beam->matrix, false);
        for (const int stride : {1, 2}) {
            std::string table;
            for (std::size_t k = 0; k < order.size(); k += stride) {
                const Point place = beam->matrix->domain().position(order[k] / 2);
                table += fmt::format("{} {}\n", place[0] + 1000, place[1]);
            }
            const std::string words =
                bareFile(folder, *beam, order) + " problem.coordinates=" + folder.write("xy", table);
            QCOMPARE(setUpFrom(words + " method=none")->matrix().structure().modesName, "rigid-body modes");
            QCOMPARE_LE(stepsOf(words + byAggregation), 20);
        }
    }

    void aBareCavityIsSplitInAnyOrder()
    {
        const Folder folder;
        const auto cavity = setUpFrom("problem=stokes problem.n=24 method=none")->problem;
        Ordering order = naturalOrder(cavity->matrix->size());
        for (int trial = 0; trial < 2; ++trial) {
            const std::string words = bareFile(folder, *cavity, order) + " method=field-split krylov=gmres";
            QCOMPARE(setUpFrom(words)->matrix().structure().constraints.size(), 24 * 24);
            QCOMPARE_LE(stepsOf(words), 25);
            std::ranges::shuffle(order, std::mt19937(1));
        }
    }

    void aStabilisedSaddlePointIsFoundAndAnIndefiniteGridIsNone()
    {
        const DenseMatrix cavity = denseMatrixOf(*setUpFrom("problem=stokes problem.n=6 method=none"));
        DenseMatrix stabilised = cavity;
        stabilised.diagonal().tail(36).setConstant(-0.01);
        stabilised.row(95).head(60).setZero();
        stabilised.col(95).head(60).setZero();
        stabilised(95, 94) = stabilised(94, 95) = 0.005;
        stabilised.row(7) = Vector::Unit(96, 7);
        QCOMPARE(detectConstraints(stabilised.sparseView()).size(), 36);

        DenseMatrix waves = denseMatrixOf(*setUpFrom("problem.n=8 method=none"));
        waves.diagonal() = 0.5 * randomVector(64, 5).array() + 0.1;
        QVERIFY(detectConstraints(waves.sparseView()).empty());
    }

    void darcyFlowGetsTheWholeProduct()
    {
        DenseMatrix darcy = denseMatrixOf(*setUpFrom("problem=stokes problem.n=12 method=none"));
        darcy.topLeftCorner(264, 264) = darcy.topLeftCorner(264, 264).cwiseAbs().eval();
        darcy.diagonal().head(264).array() += 4;
        const Folder folder;
        const std::string words = folder.problem(darcy) + " method=field-split krylov=gmres";
        CHECK_CONTAINS(setUpFrom(words)->method->title(), "product");
        QCOMPARE_LE(stepsOf(words), 15);
    }

    void blockMethodsOnARealFormAreTheComplexPointMethods()
    {
        const std::string waves = "problem=helmholtz problem.n=5 problem.k=2 ";
        const DenseMatrix real = denseMatrixOf(*setUpFrom(waves + "method=none"));
        const auto complexOf = [](const DenseMatrix& form) {
            return Eigen::MatrixXcd(Eigen::MatrixXcd::NullaryExpr(25, 25, [&](Index i, Index j) {
                return Complex(form(2 * i, 2 * j), form(2 * i + 1, 2 * j));
            }));
        };
        const Eigen::MatrixXcd a = complexOf(real);
        for (const auto& [method, inverted] : std::map<std::string, Eigen::MatrixXcd>{
                 {"jacobi", a.diagonal().asDiagonal()}, {"gauss-seidel", a.triangularView<Eigen::Lower>()}}) {
            const Eigen::MatrixXcd b =
                complexOf(approximateInverse(*setUpFrom(waves + "method=" + method)->method));
            CHECK_NEAR((b.lazyProduct(inverted) - Eigen::MatrixXcd::Identity(25, 25)).norm(), 0, 1e-13);
        }
        const Folder folder;
        QVERIFY(setUpFrom(folder.problem(real) + " method=none")->matrix().isComplex());
    }

    void applicationsTakeAboutTheStepsOfTheBestPeer()
    {
        SKIP_WITHOUT_SHARED_DATA();
        for (const auto& [name, solver, peer] : std::vector<std::tuple<std::string, std::string, int>>{
                 {"bar.mat", byAggregation, 11},
                 {"beam/A.IJ.00000",
                  byAggregation + " problem.rhs=" + sharedFile("applications/beam/b.IJ.00000"), 31},
                 {"haz_saddle.mat", " method=field-split krylov=gmres", 18},
                 {"recirc_flow.mat", " method=amg krylov=gmres", 10},
                 {"helmholtz_2D.mat",
                  " method=amg method.coarsening=aggregation krylov=gmres krylov.restart=100", 45}}) {
            QVERIFY2(stepsOf("problem=file problem.path=" + sharedFile("applications/" + name) + solver) <=
                         1.25 * peer,
                     name.c_str());
        }
        QCOMPARE(
            setUpFrom("method=none problem=file problem.path=" + sharedFile("applications/compflow6k.mat"))
                ->matrix()
                .unknownsPerNode(),
            3);
    }

    void aStructureThatCannotBeIsRefused()
    {
        const Folder folder;
        const std::string file = folder.problem(randomDominantMatrix(30, 0.1, 1));
        CHECK_CONTAINS(refusalOf(file + " method=ilu problem.block=4"), "4 does not divide the 30 rows");
        CHECK_CONTAINS(refusalOf(file + " method=ilu problem.fields=10,10"), "add up to the 30 rows");
        CHECK_CONTAINS(refusalOf(file + " method=field-split"), "problem.fields");
        CHECK_CONTAINS(refusalOf(file + " method=ilu problem.modes=" +
                                 folder.write("m", toMatrixMarket(Vector(Vector::Ones(29))))),
                       "29");
    }

    void anAmgThatCannotCoarsenSaysSo()
    {
        const Folder folder;
        DenseMatrix positive = DenseMatrix::Identity(400, 400);
        positive.diagonal(1).setConstant(0.001);
        positive.diagonal(-1).setConstant(0.001);
        for (const std::string kind : {"classical", "aggregation", "pmis", "root-node", "air"}) {
            CHECK_CONTAINS(
                joined(setUpFrom(folder.problem(positive) + " method=amg method.coarsening=" + kind)
                           ->anatomy.notes),
                "cannot coarsen");
        }
    }

    /// The steps are those of the release that wrote version 1.
    void anExperimentOfVersionOneKeepsItsRun()
    {
        const Folder folder;
        const auto beam = setUpFrom("problem=elasticity problem.n=16 method=none")->problem;
        std::ignore = bareFile(folder, *beam, naturalOrder(beam->matrix->size()));
        const auto stepsIn = [&](int version) {
            const std::string text = fmt::format(
                R"({{"version": {}, "problem": {{"type": "file", "path": "bare"}}, "krylov": "cg", "method": {{"type": "amg", "coarsening": "aggregation"}}}})",
                version);
            return solve(openDocument(folder.write("run.json", text)).experiment).history().iterations();
        };

        QCOMPARE(stepsIn(1), 64);
        QCOMPARE_LE(stepsIn(2), 20);
    }
};

QTEST_APPLESS_MAIN(FileStructureTest)
#include "test_file_structure.moc"
