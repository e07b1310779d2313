#include "tests/support/window_driver.h"

#include "app/library/vtk_meshes.h"
#include "solvers/io/mesh_file.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/problems/rigid_body_modes.h"
#include "solvers/problems/simplex_elements.h"
#include "widgets/figures/volume_cuts.h"

#include <fmt/format.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// A cube with a prism on top and a pyramid on two sides.
const std::string mixedMesh = SOURCE_DIR "/tests/samples/mesh.msh";
constexpr double mixedVolume = 1 + 0.5 + 2.0 / 3;

std::string boxAsVtk(int x, int y, int z)
{
    return fmt::format("# vtk DataFile Version 3.0\nbox\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS {} {} "
                       "{}\nORIGIN 0 0 0\nSPACING 0.125 0.125 0.125\n",
                       x, y, z);
}

double areaOf(const ValuedSurface& surface)
{
    Volume flat{.vertices = surface.vertices, .skin = surface.triangles};
    return assembleLinearElements(flat, {}, std::nullopt).load.sum();
}

} // namespace

class MeshesTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { installVtkMeshReader(); }

    void cellsOfEveryShapeAreCutToMatch()
    {
        const Volume mesh = readMesh(mixedMesh);
        QCOMPARE(mesh.vertices[8], (Point{0.5, -1, 0.5}));
        // A closed surface of triangles on 12 vertices, by Euler's formula.
        QCOMPARE(mesh.skin.size(), 2 * 12 - 4);
        CHECK_NEAR(assembleLinearElements(mesh, {}, std::nullopt).load.sum(), mixedVolume, 1e-14);
    }

    void theElementsHaveTheEnergyOfLinearFields()
    {
        const Volume mesh = readMesh(mixedMesh);
        const DenseMatrix places =
            DenseMatrix::NullaryExpr(12, 3, [&](Index k, Index d) { return mesh.vertices[k].at(d); });
        const Vector u = places * Vector{{1, -2, 3}};
        CHECK_NEAR(u.dot(*assembleLinearElements(mesh, {}, std::nullopt).stiffness * u), 14 * mixedVolume,
                   1e-12);

        const SparsePtr stiffness = assembleLinearElements(mesh, {}, 0.3).stiffness;
        CHECK_NEAR(DenseMatrix(*stiffness * rigidBodyModes(places)).norm(), 0, 1e-13);
        // Under a tension of 1, the sides contract by ν, and the energy is the volume.
        const Vector pulled = (places * Vector{{1, -0.3, -0.3}}.asDiagonal()).transpose().reshaped();
        CHECK_NEAR(pulled.dot(*stiffness * pulled), mixedVolume, 1e-13);
    }

    void aSquareOfPixelsGivesTheFivePointLaplacian()
    {
        const Folder folder;
        const Run run =
            runFrom("problem=mesh method=direct problem.path=" + folder.write("square", boxAsVtk(9, 9, 1)));
        const Run grid = runFrom("problem.n=7 problem.source=one method=direct");
        QVERIFY(run.setup()->matrix().domain().mesh() != nullptr);
        CHECK_NEAR(run.solution().reshaped(9, 9).block(1, 1, 7, 7), grid.solution().reshaped(7, 7), 1e-14);
    }

    void sectionsAndIsosurfacesHaveTheirAreas()
    {
        const Folder folder;
        const Volume box = readMesh(folder.write("box", boxAsVtk(9, 5, 5)));
        const Vector x = Vector::NullaryExpr(225, [&](Index k) { return box.vertices[k][0]; });
        CHECK_NEAR(areaOf(sectionOf(box, x, 0.3)), 0.5, 1e-6);
        CHECK_NEAR(areaOf(isosurfaceOf(box, x, 0.3)), 0.25, 1e-6);
        CHECK_NEAR(areaOf(skinBelow(box, x, 0.3)), 0.5 + 3 * 0.3, 1e-6);

        const DenseMatrix places =
            DenseMatrix::NullaryExpr(225, 3, [&](Index k, Index d) { return box.vertices[k].at(d); });
        const Volume bare = volumeThrough(
            Operator(assembleLinearElements(box, {}, std::nullopt).stiffness).graphOf(0), places);
        CHECK_NEAR(areaOf(sectionOf(withCells(bare), x, 0.3)), 0.5, 0.01);
    }

    void anExportedMeshOpensAgainWithItsMatrix()
    {
        const Folder folder;
        const Outcome first = runProgram(
            "run problem=mesh problem.n=2 problem.equation=elasticity --json --export fields=" +
            folder.path("part.vtk") + " --export system=" + folder.path("K" + std::string(".petsc")));
        QCOMPARE_LE(first.json()["iterations"].toInt(), 40);
        QCOMPARE(runProgram("run --json problem.equation=elasticity " + folder.path("part.vtk"))
                     .json()["residuals"],
                 first.json()["residuals"]);
        const QJsonObject facts =
            runProgram("info --json " + folder.path("K.petsc") + " " + folder.path("part.vtk")).json();
        QCOMPARE(facts["block"], 3);
        QCOMPARE(facts["modes"], 6);
    }

    void verticesThatDoNotMatchAreRefused()
    {
        const Folder folder;
        const std::string square =
            " method=none problem.coordinates=" + folder.write("square", boxAsVtk(17, 17, 1));
        CHECK_CONTAINS(refusalOf(folder.problem(randomDominantMatrix(30, 0.1, 1)) + square),
                       "289 vertices and the matrix 30 rows");
        CHECK_CONTAINS(refusalOf(folder.problem(randomDominantMatrix(225, 0.01, 1)) + square),
                       "inner vertices");
        CHECK_CONTAINS(refusalOf(folder.problem(randomDominantMatrix(289, 0.01, 1)) + square),
                       "another order");
    }

    void aDamagedMeshIsRefused()
    {
        const Folder folder;
        const auto refusal = [&](const std::string& text) {
            return inputErrorOf([&] { std::ignore = readMesh(folder.write("m", text)); });
        };
        const std::string whole = readFile(mixedMesh);
        for (std::size_t length = 20; length + 20 < whole.size(); length += 7) {
            QVERIFY(refusal(whole.substr(0, length)) != "no error");
        }
        const std::string legacy = "# vtk DataFile Version 3.0\nm\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS "
                                   "3 double\n0 0 0 1 0 0 0 1 0\n";
        QCOMPARE(refusal(legacy + "CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5\n"), "no error");
        CHECK_CONTAINS(refusal(legacy + "CELLS 1 4\n3 0 1 7\nCELL_TYPES 1\n5\n"), "not among the 3 vertices");
        CHECK_CONTAINS(refusal(legacy + "CELLS 2 8\n3 0 1 2\n"), "damaged");
        CHECK_CONTAINS(refusal(legacy + "CELLS 1 3\n2 0 1\nCELL_TYPES 1\n3\n"), "no triangles");
        CHECK_CONTAINS(refusal(legacy + "CELLS 1 4\n2000000000 0 1 2\nCELL_TYPES 1\n5\n"), "damaged");
        CHECK_CONTAINS(refusal(boxAsVtk(9000, 9000, 9000)), "cannot hold");
    }
};

QTEST_MAIN(MeshesTest)
#include "test_meshes.moc"
