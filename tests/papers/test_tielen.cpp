#include "tests/support/checks.h"

#include "solvers/platform/files.h"
#include "workbench/study/study_run.h"

#include <fmt/format.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

const std::string counted =
    "problem=iga method=p-multigrid start=random stop.relative=start stop.iterations=1000 ";
const std::string publishedAnnulus = "problem.preset=published-annulus ";
const std::string publishedSquare = "problem.preset=published-square ";

int cyclesOf(const std::string& words)
{
    const History history = runFrom(counted + words).history();
    return history.status == Status::Converged ? history.iterations() : -1000;
}

Study tielenStudy()
{
    return parseStudy(readFile(SOURCE_DIR "/resources/studies/tielen.json"), "tielen");
}

} // namespace

class TielenTest : public QObject {
    Q_OBJECT

private slots:
    void theAssembledSystems()
    {
        // N, the entries, the trace, and the L2 errors at r = 4 and 5.
        const std::map<std::string, std::array<double, 5>> values = {
            {"problem.degree=2", {256, 5476, 391.817644, 6.277e-4, 7.759e-5}},
            {"problem.degree=3", {289, 11449, 268.477740, 2.324e-5, 1.433e-6}},
            {"problem.geometry=square", {256, 5476, 292.915366, 3.115e-5, 3.859e-6}},
            {publishedAnnulus, {342, 10164, 2957.37993, 8.134e-4, 1.018e-4}},
            {publishedSquare + "problem.degree=3", {361, 14641, 1605.79903, 1.165e-4, 4.982e-5}}};
        for (const auto& [words, expected] : values) {
            const SetupPtr setup = setUpFrom("problem=iga method=none " + words);
            CHECK_NEAR(Eigen::Vector2d(setup->matrix().size(), setup->matrix().nonZeros()),
                       Eigen::Vector2d(expected[0], expected[1]), 0);
            CHECK_NEAR(denseMatrixOf(*setup).trace() / expected[2], 1, 1e-6);
            CHECK_NEAR(l2ErrorOf(words) / expected[3], 1, 0.01);
            CHECK_NEAR(l2ErrorOf(words + " problem.refine=5") / expected[4], 1, 0.01);
        }
        CHECK_NEAR(l2ErrorOf(publishedSquare + "problem.degree=3 problem.flux=conormal") / 9.725e-7, 1, 0.01);
        CHECK_NEAR(l2ErrorOf(publishedSquare + "problem.degree=3 problem.flux=conormal problem.refine=5") /
                       5.999e-8,
                   1, 0.01);
    }

    void cyclesFromTheFixedStart()
    {
        const std::map<std::string, std::array<int, 8>> counts = {
            {publishedAnnulus, {4, 3, 3, 3, 29, 63, 176, 395}},
            {publishedSquare, {5, 3, 3, 3, 17, 40, 118, 374}},
            {"", {7, 4, 4, 4, 17, 37, 127, 483}},
            {"problem.geometry=square ", {5, 4, 4, 4, 12, 37, 130, 498}}};
        for (const auto& [setUp, expected] : counts) {
            for (int k = 0; k < 4; ++k) {
                const std::string words = fmt::format("{}problem.refine=6 problem.degree={}", setUp, k + 2);
                CHECK_NEAR(cyclesOf(words), expected.at(k), 1);
                CHECK_NEAR(cyclesOf(words + " method.smoother=gauss-seidel"), expected.at(k + 4),
                           std::max(1.0, 0.02 * expected.at(k + 4)));
            }
        }
    }

    void theCountsDoNotGrowWithTheMesh()
    {
        for (int k = 0; k < 4; ++k) {
            const std::string words = fmt::format("problem.refine=7 problem.degree={} ", k + 2);
            CHECK_NEAR(cyclesOf(words + publishedAnnulus), (std::array{4, 3, 3, 3}.at(k)), 1);
            CHECK_NEAR(cyclesOf(words + publishedSquare), (std::array{5, 3, 4, 4}.at(k)), 1);
            const int published = std::array{29, 61, 172, 499}.at(k);
            CHECK_NEAR(cyclesOf(words + publishedAnnulus + "method.smoother=gauss-seidel"), published,
                       (k < 3 ? 0.1 : 0.25) * published);
        }
        CHECK_NEAR(cyclesOf(publishedAnnulus + "problem.refine=8 problem.degree=2"), 5, 1);
        CHECK_NEAR(cyclesOf(publishedAnnulus + "problem.refine=8 problem.degree=3"), 3, 1);
    }

    void spectralRadiiAndTheSplitAnnulus()
    {
        Study study = tielenStudy();
        study.tables = {study.tables[2], study.tables[4]};
        for (const TableResults& table : runStudy(study, {.includesSlowRows = true})) {
            for (const std::vector<CellResult>& row : table) {
                for (const CellResult& cell : row) {
                    QVERIFY2(cell.agrees == true,
                             (toWords(cell.settings) + " gave " + toText(cell.value)).c_str());
                }
            }
        }
    }

    void whichConventionsMatter()
    {
        const std::map<std::string, std::array<int, 4>> counts = {
            {"problem.raise=0", {6, 3, 3, 3}},
            {"problem.boundary=elimination", {5, 4, 4, 4}},
            {"problem.geometry=annulus", {5, 4, 3, 4}},
            {"start=zero", {4, 3, 3, 3}},
            {"stop.tolerance=1e-6", {3, 2, 2, 2}},
            {"method.cycle=V", {5, 4, 3, 3}},
            {"method.cycle=two-grid", {4, 3, 3, 3}},
            {"method.smoother.ordering=natural", {3, 3, 2, 3}},
            {"method.smoother.ordering=natural method.smoother.rule=saad", {2, 2, 2, 2}},
            {"method.smoother=ilu", {4, 4, 3, 3}}};
        for (const auto& [change, expected] : counts) {
            for (int k = 0; k < 4; ++k) {
                CHECK_NEAR(cyclesOf(fmt::format("{}problem.refine=6 problem.degree={} {}", publishedAnnulus,
                                                k + 2, change)),
                           expected.at(k), 1);
            }
        }
        QCOMPARE(runFrom(counted + publishedAnnulus +
                         "problem.refine=6 problem.penalty=10 method.smoother=gauss-seidel")
                     .history()
                     .status,
                 Status::Diverged);
        CHECK_CONTAINS(findingKinds(runFrom(counted + "krylov=cg stop.iterations=3").history()),
                       "not-symmetric");
        CHECK_CONTAINS(refusalOf("method=p-multigrid"), "problem=iga");
    }

    void theYetiFootprint()
    {
        Study study = tielenStudy();
        study.tables = {study.tables[3]};
        const StudyResults withoutFile = runStudy(study, {});
        CHECK_CONTAINS(withoutFile[0][0][0].explanation, "yeti_mp2.xml");
        SKIP_WITHOUT_SHARED_DATA();
        const std::string path = sharedFile("gismo/yeti_mp2.xml");
        const StudyResults results = runStudy(study, {true, {{"yeti", path}}});
        for (const std::vector<CellResult>& row : results[0]) {
            for (const CellResult& cell : row) {
                QVERIFY2(cell.agrees == true,
                         (toWords(cell.settings) + " gave " + toText(cell.value)).c_str());
            }
        }
        const std::string fragile =
            "problem.equation=fast-sine problem.degree=5 problem.refine=3 problem.geometry=" + path;
        QCOMPARE(runFrom(counted + fragile).history().status, Status::Diverged);
        CHECK_NEAR(cyclesOf(fragile + " method.smoother.ordering=natural"), 5, 1);
        CHECK_NEAR(cyclesOf(fragile + " method.smoother.fill=2"), 2, 1);
    }
};

QTEST_APPLESS_MAIN(TielenTest)
#include "test_tielen.moc"
