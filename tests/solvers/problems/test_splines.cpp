#include "tests/support/checks.h"

#include "solvers/io/gismo_xml.h"
#include "solvers/platform/files.h"
#include "solvers/problems/splines/assembly.h"
#include "workbench/documents/document.h"

#include <fmt/format.h>
#include <numbers>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

/// Two unit squares side by side. `second` holds the control points of the right one.
std::string twoSquares(const std::string& second, const std::string& interface, const std::string& boundary)
{
    const auto patch = [](int id, const std::string& points) {
        const std::string line =
            R"(<Basis type="BSplineBasis"><KnotVector degree="1">0 0 2 2</KnotVector></Basis>)";
        return fmt::format(
            R"(<Geometry type="TensorBSpline2" id="{}"><Basis>{}{}</Basis><coefs geoDim="2">{}</coefs></Geometry>)",
            id, line, line, points);
    };
    return fmt::format(
        R"(<xml>{}{}<MultiPatch><patches type="id_index">7 9</patches><interfaces>{}</interfaces><boundary>7 1 7 3 7 4 {}</boundary></MultiPatch></xml>)",
        patch(7, "0 0 1 0 0 1 1 1"), patch(9, second), interface, boundary);
}

std::string errorInGeometry(const std::string& xml)
{
    return inputErrorOf([&] { std::ignore = parseGismoXml(xml, "g.xml"); });
}

} // namespace

class SplinesTest : public QObject {
    Q_OBJECT

private slots:
    void aBasisSumsToOneAndEmbedsExactly()
    {
        for (int degree = 1; degree <= 5; ++degree) {
            const SplineBasis coarse = SplineBasis::uniform(degree, 4);
            const SplineBasis fine = SplineBasis::uniform(degree, 8);
            const Vector coefficients = randomVector(coarse.size(), degree);
            const auto valueOf = [degree](const SplineBasis& basis, const Vector& c, double t) {
                return c.segment(basis.at(t).first, degree + 1)
                    .dot(Vector::Map(basis.at(t).values.data(), degree + 1));
            };
            for (const double t : {0.0, 0.1, 0.37, 0.9, 1.0}) {
                CHECK_NEAR(valueOf(coarse, Vector::Ones(coarse.size()), t), 1, 1e-14);
                CHECK_NEAR(valueOf(fine, coarse.embeddingIn(fine) * coefficients, t),
                           valueOf(coarse, coefficients, t), 1e-14);
            }
        }
    }

    void theErrorIsOfOrderDegreePlusOne()
    {
        for (const std::string geometry :
             {"annulus problem.split=2", "lshape problem.boundary=nitsche", "square"}) {
            for (int degree = 1; degree <= 5; ++degree) {
                const std::string words =
                    fmt::format("problem.geometry={} problem.degree={} problem.refine=", geometry, degree);
                CHECK_NEAR(std::log2(l2ErrorOf(words + "4") / l2ErrorOf(words + "5")), degree + 1, 0.2);
            }
        }
    }

    void blockIlutWithoutDroppingIsExact()
    {
        for (const std::string ordering : {"natural", "amd"}) {
            const SetupPtr setup =
                setUpFrom("problem=iga problem.geometry=square problem.split=3 problem.refine=2 "
                          "method=block-ilut method.rule=threshold method.tolerance=0 method.ordering=" +
                          ordering);
            CHECK_NEAR(approximateInverse(*setup->method), inverseOf(denseMatrixOf(*setup)), 1e-10);
        }
        const std::string onePatch =
            "problem=iga problem.refine=3 method.fill=1 method.tolerance=1e-12 method=";
        CHECK_NEAR(namedMatrixOf(*setUpFrom(onePatch + "block-ilut"), "LU"),
                   namedMatrixOf(*setUpFrom(onePatch + "ilut"), "LU"), 0);
    }

    void publicGeometries()
    {
        SKIP_WITHOUT_SHARED_DATA();
        using std::numbers::pi;
        // Patches, interfaces, boundary sides, the area, N and the L2 error.
        const std::map<std::string, std::array<double, 6>> values = {
            {"square", {1, 0, 4, 1, 64, 2.568e-4}},
            {"lshape2d_3patches_tens", {3, 2, 8, 3, 208, 4.448e-4}},
            {"poisson2d_bvp", {2, 1, 6, 2 * pi, 136, 1.419e-1}},
            {"unitdisk", {1, 0, 4, pi, 64, 7.860e-3}},
            {"yeti_mp2", {21, 24, 36, 6.1910705, 1536, 2.619e-3}}};
        for (const auto& [name, expected] : values) {
            const std::string path = sharedFile("gismo/" + name + ".xml");
            const auto geometry = std::make_shared<const Geometry>(parseGismoXml(readFile(path), path));
            CHECK_NEAR(Eigen::Vector3d(geometry->patches.size(), geometry->interfaces.size(),
                                       geometry->boundary.size()),
                       Eigen::Vector3d(expected.data()), 0);
            const SplineSpace space(geometry, {2, 2}, 8, true);
            CHECK_NEAR(std::pow(l2Distance(space, Vector::Zero(space.functions()),
                                           [](const Eigen::Vector2d&) { return 1.0; }),
                                2),
                       expected[3], 1e-6);
            const Run run = solve(openDocument(path, {{"problem.refine", "3"}}).experiment);
            QCOMPARE(run.history().status, Status::Converged);
            QCOMPARE(run.history().unknowns, expected[4]);
            CHECK_NEAR(run.setup()->discretisationError(run.solution()).value() / expected[5], 1, 0.01);
        }
    }

    void aReversedOrTurnedPatchChangesNothing()
    {
        const Folder folder;
        const auto errorWith = [&](const std::string& xml) {
            return l2ErrorOf("problem.refine=2 problem.split=2 problem.geometry=" +
                             folder.write("g.xml", xml));
        };
        const double plain = errorWith(twoSquares("1 0 2 0 1 1 2 1", "7 2 9 1 0 1 1 1", "9 2 9 3 9 4"));
        CHECK_NEAR(errorWith(twoSquares("1 1 2 1 1 0 2 0", "7 2 9 1 0 1 1 0", "9 2 9 3 9 4")) / plain, 1,
                   1e-9);
        CHECK_NEAR(errorWith(twoSquares("1 1 1 0 2 1 2 0", "7 2 9 3 1 0 1 0", "9 1 9 2 9 4")) / plain, 1,
                   1e-9);
        CHECK_CONTAINS(
            refusalOf("problem=iga problem.degree2=3 method=none problem.geometry=" + folder.path("g.xml")),
            "same degree");
    }

    void aFaultyGeometryIsNamed()
    {
        CHECK_CONTAINS(errorInGeometry(twoSquares("1 1 2 1 1 0 2 0", "7 2 9 1 0 1 1 1", "9 2 9 3 9 4")),
                       "g.xml: the interface between side 2 of patch 7 and side 1 of patch 9 does not close");
        CHECK_CONTAINS(errorInGeometry(twoSquares("1 0 2 0 1 1 2 1", "7 2 9 1 0 1 1 1", "9 2 9 3")),
                       "side 4 of patch 9 is in no interface");
        CHECK_CONTAINS(errorInGeometry(twoSquares("1 0 2 0 1 1 2 1", "7 2 9 1 0 1 1 1", "9 2 9 3 9 4 9 1")),
                       "more than once");
        CHECK_CONTAINS(errorInGeometry(twoSquares("1 0 2 0 1 1 2 1", "7 2 8 1 0 1 1 1", "")),
                       "interface 1 names side 1 of patch 8");
        CHECK_CONTAINS(errorInGeometry(twoSquares("1 0 2 0 1 1", "", "")),
                       "patch '9': the bases need 4 control points");
        CHECK_CONTAINS(errorInGeometry(twoSquares("1 0 2 1 1 1 2 0", "7 2 9 1 0 1 1 1", "9 2 9 3 9 4")),
                       "patch 9 is folded");
        CHECK_CONTAINS(errorInGeometry("<xml>\n<Geometry type=\"THBSpline2\"/></xml>"), "not supported");
        CHECK_CONTAINS(errorInGeometry("<xml>\n<Geometry></xml>"), "line 2");
        CHECK_CONTAINS(refusalOf("problem=iga problem.geometry=anulus"), "did you mean 'annulus'");
    }

    void aPresetSetsDefaultsAndLeavingItRestoresThem()
    {
        const Experiment published =
            Experiment("problem=iga problem.degree=4").with("problem.preset=published-square");
        QCOMPARE(published.settings().text("problem.boundary"), "nitsche");
        QVERIFY(published.with("problem.preset=plain") == Experiment("problem=iga problem.degree=4"));
    }
};

QTEST_APPLESS_MAIN(SplinesTest)
#include "test_splines.moc"
