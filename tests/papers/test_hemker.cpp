#include "tests/support/checks.h"

#include "solvers/analysis/local_fourier.h"
#include "solvers/platform/files.h"
#include "workbench/study/study_run.h"

using namespace solverscope;
using namespace solverscope::testing;

namespace {

std::vector<StudyTable> hemkerTables()
{
    return parseStudy(readFile(SOURCE_DIR "/resources/studies/hemker.json"), "hemker").tables;
}

Prediction predictionFor(const std::string& words)
{
    return predict(*setUpFrom(words)->method);
}

} // namespace

// The expected values were computed independently; the study file holds the published ones.
class HemkerTest : public QObject {
    Q_OBJECT

private slots:
    void oneSweepOnTheThreeByThreeLaplacian()
    {
        const std::map<std::string, Vector> sweeps = {
            {"ilu7",
             Vector{{.677437, .860954, .662571, .848795, 1.103809, .845916, .658104, .859571, .676372}}},
            {"symmetric-line",
             Vector{{.617057, .776224, .617057, .692003, .870783, .692003, .540087, .670554, .540087}}},
            {"zebra",
             Vector{{.489796, .602041, .489796, .357143, .428571, .357143, .489796, .602041, .489796}}}};
        for (const auto& [method, expected] : sweeps) {
            CHECK_NEAR(approximateInverse(*setUpFrom("problem.n=3 method=" + method)->method) *
                           Vector::Ones(9),
                       expected, 1e-6);
        }
    }

    void theGalerkinMatrixIsTheElementMatrixOfTheCoarserGrid()
    {
        for (const std::string problem : {"anisotropic", "convection"}) {
            const std::string words =
                "problem.scheme=fem problem.angle=30 method.transfer=seven-point problem=" + problem;
            CHECK_NEAR(namedMatrixOf(*setUpFrom(words + " problem.n=15"), "A1"),
                       denseMatrixOf(*setUpFrom(words + " problem.n=7")), 1e-14);
        }
        const StencilRow row =
            setUpFrom("problem=anisotropic problem.scheme=fem problem.angle=45 problem.epsilon=" +
                      toText(3.0 / 37))
                ->matrix()
                .stencilAt({3, 3, 0});
        CHECK_NEAR(37 * Eigen::Vector3d(valueAt(row, {}), valueAt(row, {1, 0, 0}), valueAt(row, {1, -1, 0})),
                   Eigen::Vector3d(46, -3, -17), 1e-13);
    }

    void tablesTwoAndThree()
    {
        // ρ, the spectral radius, E₃ and Ē₃.
        const DenseMatrix computed{
            {0.1033, 0.1258, 36.9, 33.5}, {0.0766, 0.1258, 31.7, 36.7},  {0.0235, 0.0283, 37.9, 33.0},
            {0.1046, 0.1253, 43.8, 47.2}, {0.0822, 0.1253, 40.8, 49.2},  {0.0159, 0.0224, 47.8, 45.8},
            {0.1947, 0.2165, 70.3, 66.4}, {0.1943, 0.2165, 62.8, 75.0},  {0.0552, 0.0829, 61.2, 55.4},
            {0.1895, 0.2008, 81.4, 96.3}, {0.1813, 0.2008, 79.7, 103.8}, {0.0435, 0.0676, 75.2, 79.8},
            {0.2771, 0.3413, 83.5, 60.3}, {0.2802, 0.2967, 53.3, 68.1},  {0.0674, 0.0990, 39.2, 43.7},
            {0.2358, 0.2476, 60.0, 81.7}, {0.2280, 0.2477, 59.4, 86.9},  {0.0574, 0.0784, 51.7, 62.3},
            {0.1245, 0.1817, 31.2, 32.2}, {0.1257, 0.1817, 30.5, 33.9},  {0.0434, 0.0498, 34.8, 33.2},
            {0.1980, 0.3304, 62.2, 64.8}, {0.2015, 0.3304, 59.8, 70.6},  {0.0693, 0.1189, 56.4, 54.3},
            {0.3524, 0.5173, 55.4, 45.8}, {0.3434, 0.5175, 43.8, 47.2},  {0.1942, 0.2672, 40.9, 41.2}};
        const std::array tolerances = {0.0002, 0.002, 0.15, 0.15};
        Study study{.title = "", .tables = hemkerTables()};
        study.tables.resize(2);
        const StudyResults results = runStudy(study, {});
        Index line = 0;
        for (std::size_t table = 0; table < 2; ++table) {
            for (std::size_t row = 0; row < results[table].size(); ++row, ++line) {
                for (int column = 0; column < 4; ++column) {
                    const CellResult& cell = results[table][row][column];
                    CHECK_NEAR(cell.value, computed(line, column), tolerances.at(column));
                    // It differs from the published value exactly where the study says so.
                    QCOMPARE(cell.agrees.value_or(true),
                             study.tables[table].rows[row].expected[column].note.empty());
                }
            }
        }
        QCOMPARE(line, computed.rows());
    }

    void tableFour()
    {
        const DenseMatrix rates{{.0054, .0053, .0064, .0060, .0111, .0159, .0103, .0048},
                                {.0209, .0238, .0302, .0277, .0161, .0194, .0153, .0216},
                                {.1074, .0980, .1071, .1337, .1660, .1790, .1785, .1552},
                                {.1139, .1034, .1014, .1289, .1686, .1593, .1100, .1641}};
        const StudyTable table = hemkerTables().at(2);
        const TableResults results = runStudy({.title = "", .tables = {table}}, {}).front();
        for (int row = 0; row < 4; ++row) {
            for (int k = 0; k < 8; ++k) {
                const History history = solve(Experiment().with(table.settingsOf(row, 0)[k])).history();
                CHECK_NEAR(std::cbrt(history.steps[6].residual / history.steps[3].residual), rates(row, k),
                           0.0002);
            }
            CHECK_NEAR(results[row][0].value, rates.row(row).minCoeff(), 0.0002);
            CHECK_NEAR(results[row][2].value, (std::array{38, 60, 107, 185}.at(row)), 1);
            CHECK_NEAR(results[row][3].value, (std::array{0.0122, 0.0244, 0.1852, 0.1852}.at(row)), 0.002);
        }
    }

    void theOtherEfficienciesAndTheCountsOfOperations()
    {
        // Where the scan has no entry or is misread, in the order of the tables.
        const std::vector computed = {34.2, 34.6, 46.9, 51.5, 46.5, 47.0, 67.6, 76.2, 103.1,
                                      73.6, 82.7, 91.6, 55.6, 41.3, 56.2, 74.1, 58.4, 37.2,
                                      34.6, 41.3, 70.6, 64.7, 61.8, 68.4, 67.9};
        Study study{.title = "", .tables = hemkerTables()};
        study.tables.erase(study.tables.begin(), study.tables.begin() + 3);
        const StudyResults results = runStudy(study, {});
        std::vector<double> unconfirmed;
        for (std::size_t table = 0; table < results.size(); ++table) {
            for (const std::vector<CellResult>& row : results[table]) {
                for (const CellResult& cell : row) {
                    QVERIFY(table < 2 || cell.agrees.value_or(true));
                    if (table < 2 && cell.agrees != true) {
                        unconfirmed.push_back(cell.value);
                    }
                }
            }
        }
        CHECK_NEAR(Vector::Map(unconfirmed.data(), std::ssize(unconfirmed)),
                   Vector::Map(computed.data(), std::ssize(computed)), 0.15);
        const DenseMatrix ranges{{24.3, 35.0}, {41.3, 52.5}, {47.9, 81.3}, {49.0, 74.0}};
        CHECK_NEAR(
            DenseMatrix::NullaryExpr(4, 2, [&](Index i, Index j) { return results.at(2)[i][j].value; }),
            ranges, 0.15);
    }

    void smoothingFactors()
    {
        const std::map<std::string, std::array<double, 3>> factors = {
            {"jacobi method.omega=0.8", {0.6000, 0.9921, 0.9921}},
            {"gauss-seidel", {0.5000, 0.9804, 0.9804}},
            {"red-black", {0.2500, 0.9803, 0.9803}},
            {"line", {0.4472, 0.4472, 0.9804}},
            {"symmetric-line", {0.2000, 0.2000, 0.9612}},
            {"zebra", {0.2500, 0.1250, 0.9803}},
            {"ilu", {0.2035, 0.7676, 0.7676}},
            {"ilu7", {0.1259, 0.6070, 0.1709}},
            {"illu", {0.0579, 0.1759, 0.1490}}};
        for (const auto& [method, expected] : factors) {
            CHECK_NEAR(predictionFor("method=" + method).smoothingFactor, expected[0], 0.002);
            CHECK_NEAR(predictionFor("problem=anisotropic problem.angle=90 method=" + method).smoothingFactor,
                       expected[1], 0.002);
            CHECK_NEAR(predictionFor("problem=anisotropic problem.angle=0 method=" + method).smoothingFactor,
                       expected[2], 0.002);
        }
        CHECK_NEAR(
            predictionFor("problem.dim=1 method=jacobi method.omega=" + toText(2.0 / 3)).smoothingFactor,
            1.0 / 3, 1e-12);
        CHECK_NEAR(predictionFor("problem.dim=3 problem.n=7 method=jacobi method.omega=" + toText(6.0 / 7))
                       .smoothingFactor,
                   5.0 / 7, 1e-12);
    }

    void twoGridFactors()
    {
        const std::map<std::string, std::vector<double>> factors = {
            {"red-black", {0.2500, 0.0741, 0.0527, 0.0410}},
            {"gauss-seidel", {0.4000, 0.1925, 0.1184, 0.0836}},
            {"jacobi", {0.6000, 0.3600, 0.2160, 0.1366}},
            {"ilu7 method.transfer=seven-point", {0.1287, 0.0265}},
            {"symmetric-line method.transfer=seven-point", {0.2018, 0.0709}},
            {"zebra method.transfer=seven-point", {0.2500, 0.0819}}};
        for (const auto& [smoother, expected] : factors) {
            for (std::size_t sweeps = 1; sweeps <= expected.size(); ++sweeps) {
                CHECK_NEAR(predictionFor("method.post=0 method.pre=" + std::to_string(sweeps) +
                                         " method.smoother=" + smoother)
                               .twoGridFactor,
                           expected[sweeps - 1], 0.002);
            }
        }
    }

    void ilu7LeavesTwoEntriesARow()
    {
        const DenseMatrix remainder = namedMatrixOf(*setUpFrom("method=ilu7"), "remainder");
        const Index centre = 15 * 31 + 15;
        QCOMPARE((remainder.row(centre).array() != 0).count(), 2);
        CHECK_NEAR(remainder(centre, centre - 31 + 2), -0.111811, 1e-6);
        CHECK_NEAR(remainder(centre, centre + 31 - 2), -0.111811, 1e-6);
    }

    void onAPeriodicGridThePredictionIsExact()
    {
        for (const std::string method : {"method=chebyshev", "method=red-black method.omega=1.2",
                                         "method.cycle=two-grid method.coarse=galerkin method.symmetry=on"}) {
            const SetupPtr setup = setUpFrom("problem.n=16 problem.boundary=periodic " + method);
            const Grid& grid = *setup->matrix().grid();
            // An impulse at each node of a coarse cell; together they hold all modes equally.
            Vector squares = Vector::Zero(256);
            FrequencyMap map;
            for (const int node : {0, 1, 16, 17}) {
                Vector error = Vector::Unit(256, node);
                setup->method->step(Vector::Zero(256), error);
                map = fullSpectrum(grid, error).amplitudes;
                squares += (256 * map.values).cwiseAbs2() / 4;
            }
            const Prediction prediction = predict(*setup->method);
            const Vector predicted = predictedDamping(prediction.step, map).values;
            for (Index p = 0; p < 256; ++p) {
                const bool aliasesConstant = p % 8 == 0 && p / 16 % 8 == 0;
                CHECK_NEAR(aliasesConstant ? 0 : predicted[p] - std::sqrt(squares[p]), 0, 1e-10);
            }
        }
    }

    void whereTheAnalysisDoesNotApplyItSaysWhy()
    {
        CHECK_CONTAINS(predictionFor("problem=jumps").standing.reason, "coefficients vary");
        CHECK_CONTAINS(predictionFor("method=ilut").standing.reason, "no Fourier symbol for ILUT");
        CHECK_CONTAINS(predictionFor("problem=coupled method=illu").standing.reason, "one unknown a node");
        CHECK_CONTAINS(predictionFor("problem.n=20 method.coarse=rediscretised").standing.reason,
                       "twice the mesh width");
    }

    void flopsAreCounted()
    {
        // A Jacobi step is a residual, a scaling and an update.
        const History history = runFrom("method=jacobi stop.iterations=10").history();
        QCOMPARE(history.steps[10].flops, 10.0 * (2 * 4681 + 2 * 961));
        for (const std::string method : {"symmetric-line", "zebra", "ilu7", "illu", "mgd9v"}) {
            const auto workAt = [&](const std::string& n) {
                return runFrom("stop.iterations=2 method=" + method + " problem.n=" + n).history().work(2);
            };
            CHECK_NEAR(workAt("257") / workAt("65"), 1, 0.1);
        }
    }
};

QTEST_APPLESS_MAIN(HemkerTest)
#include "test_hemker.moc"
