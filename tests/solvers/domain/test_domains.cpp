#include "tests/support/checks.h"

#include "solvers/domain/detection.h"
#include "solvers/io/matrix_market.h"
#include "solvers/io/vtk_fields.h"

using namespace solverscope;
using namespace solverscope::testing;

class DomainsTest : public QObject {
    Q_OBJECT

private slots:
    void aGridIsFoundInThePattern()
    {
        const auto sizesOf = [](const std::string& words) {
            return detectGridSizes(setUpFrom("method=none " + words)->matrix().sparse());
        };
        QCOMPARE(sizesOf("problem.dim=1 problem.n=12"), std::vector{12});
        QCOMPARE(sizesOf("problem=stencil problem.points=9 problem.n=6 problem.ny=10"), (std::vector{6, 10}));
        QCOMPARE(sizesOf("problem=stencil problem.points=19 problem.n=4 problem.ny=6 problem.nz=3"),
                 (std::vector{4, 6, 3}));
        QVERIFY(sizesOf("problem=lshape problem.n=4").empty());

        const Folder folder;
        const std::string file = "problem=file problem.path=" +
                                 folder.write("a.mtx", toMatrixMarket(setUpFrom("")->matrix().sparse()));
        QVERIFY(runFrom(file + " method.smoother=zebra").history().iterations() < 10);
        CHECK_CONTAINS(refusalOf(file + " problem.grid=none"), "grid");
        CHECK_CONTAINS(refusalOf(file + " problem.grid=30x30"), "900 nodes");
    }

    void coordinatesGiveAMeshThatCoversTheDomain()
    {
        const SetupPtr setup =
            setUpFrom("problem=anisotropic problem.scheme=fem problem.angle=30 problem.n=5");
        const Grid& grid = *setup->matrix().grid();
        const Mesh mesh =
            meshThrough(setup->matrix().sparse(), DenseMatrix::NullaryExpr(25, 2, [&](Index p, Index d) {
                            return grid.position(grid.node(p)).at(d);
                        }));
        QCOMPARE(mesh.triangles.size(), 2U * 4 * 4);
        CHECK_CONTAINS(toVtk(*setup->problem, {{"b", setup->problem->rhs}}), "DIMENSIONS 5 5 1\n");
    }

    void everyKindOfDomainFindsItsNodesAndKeepsAConstant()
    {
        const Folder folder;
        for (const std::string& words :
             {std::string("problem.n=7"), std::string("problem.dim=3 problem.n=4"),
              std::string("problem=coupled problem.n=5"), std::string("problem=lshape problem.n=2"),
              std::string("problem=iga problem.refine=2 problem.boundary=nitsche"),
              folder.problem(randomDominantMatrix(9, 0.5, 1))}) {
            const SetupPtr setup = setUpFrom(words + " method=none");
            const Domain& domain = setup->matrix().domain();
            QCOMPARE(domain.nodeCount() * setup->matrix().unknownsPerNode(), setup->matrix().size());
            const auto [low, high] = domain.bounds();
            for (Index node = 0; node < domain.nodeCount(); ++node) {
                Point shares = domain.position(node);
                for (int d = 0; d < 3; ++d) {
                    shares.at(d) = (shares.at(d) - low.at(d)) / (high.at(d) - low.at(d));
                }
                QVERIFY2(domain.nodeNear(shares) == node, words.c_str());
            }
            const Vector drawn = domain.atPoints(domain.fit([](const Point&) { return 3.0; }));
            CHECK_NEAR(drawn, Vector::Constant(drawn.size(), 3), 1e-12);
        }
    }
};

QTEST_APPLESS_MAIN(DomainsTest)
#include "test_domains.moc"
