#include "tests/support/checks.h"

#include "solvers/io/matrix_market.h"
#include "solvers/io/petsc_binary.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "workbench/documents/document.h"
#include "workbench/documents/file_roles.h"
#include "workbench/study/study.h"

#include <fmt/format.h>

using namespace solverscope;
using namespace solverscope::testing;

namespace {

std::shared_ptr<const Problem> loadedFrom(const std::string& path, const std::string& words = {})
{
    return setUp(openDocument(path, parseAssignments(words)).experiment)->problem;
}

std::string notesOf(const Problem& problem)
{
    return joined(problem.notes, "\n");
}

/// Octave's text for 2 I of size 2 under each capital or A…, and for (k, k) under the k-th of the other
/// names.
std::string octaveFileWith(const std::vector<std::string>& names)
{
    std::string text;
    int k = 0;
    for (const std::string& name : names) {
        text += "# name: " + name + "\n";
        text += holds("AKM", name.substr(0, 1))
                    ? "# type: diagonal matrix\n# rows: 2\n# columns: 2\n2\n2\n"
                    : fmt::format("# type: matrix\n# rows: 2\n# columns: 1\n {0}\n {0}\n", ++k);
    }
    return text;
}

const DenseMatrix smallSystem{{4, -1, 0, 0}, {-2, 4, -1, 0}, {0, -2, 4, -1}, {0, 0, -2, 4}};

} // namespace

class LoadedSystemsTest : public QObject {
    Q_OBJECT

private slots:
    void everyPublicDumpGivesItsExpectedFigures()
    {
        SKIP_WITHOUT_SHARED_DATA();
        for (const auto& row : readTabSeparated(sharedFile("dumps/expected.tsv"))) {
            const std::string path = sharedFile("dumps/" + row.at("file"));
            std::string words = row.at("settings");
            if (words.starts_with("problem.rhs=")) {
                words.insert(words.find('=') + 1, sharedFile("dumps/"));
            }
            if (row.at("verdict") == "refuse") {
                CHECK_CONTAINS(inputErrorOf([&] { loadedFrom(path, words); }), "line 1");
                continue;
            }
            const auto problem = loadedFrom(path, words);
            QCOMPARE(problem->matrix->size(), std::stol(row.at("rows")));
            CHECK_NEAR(problem->matrix->sparse().sum(), std::stod(row.at("sum")), 1e-12);
            QVERIFY(row.at("rhs_norm").empty() || !problem->rhsSource.starts_with('A'));
            CHECK_NEAR(problem->rhs.norm(), parseNumber(row.at("rhs_norm")).value_or(problem->rhs.norm()),
                       1e-6);
            QVERIFY(row.at("verdict") == "load" || !problem->notes.empty());
        }
        const auto beam = loadedFrom(sharedFile("applications/beam/A.IJ.00002"),
                                     "problem.rhs=" + sharedFile("applications/beam/b.IJ.00000"));
        QCOMPARE(beam->rhs.size(), 2475);
    }

    void tinyFilesThatAskForTooMuchAreRefused()
    {
        SKIP_WITHOUT_SHARED_DATA();
        for (const auto& [name, reason] :
             std::map<std::string, std::string>{{"empty_rows.mtx", "empty"},
                                                {"many_empty.zip", "empty"},
                                                {"nested_members.zip", "limit"},
                                                {"wide_array.json", "more than"}}) {
            CHECK_CONTAINS(inputErrorOf([&] { loadedFrom(sharedFile("dumps/too-much/" + name)); }), reason);
        }
        CHECK_CONTAINS(inputErrorOf([] {
                           std::ignore =
                               parseStudy(readFile(sharedFile("dumps/too-much/study_wide.json")), "wide");
                       }),
                       "limit");
    }

    void aRightHandSideGoesWithItsOwnMatrixByName()
    {
        const Folder folder;
        using Names = std::vector<std::string>;
        for (const auto& [names, matrix, source] : std::vector<std::tuple<Names, std::string, std::string>>{
                 {{"A", "f", "b"}, "A", "b in"},
                 {{"K", "x", "anything"}, "K", "anything in"},
                 {{"A", "x0"}, "A", "A·"},
                 {{"A", "B"}, "A", "A·"},
                 {{"A", "p", "q"}, "A", "A·"},
                 {{"A1", "A2", "b2", "b1"}, "A1", "b1 in"},
                 {{"A", "b", "A2"}, "A2", "A·"},
                 {{"A1", "A2", "b1", "b3"}, "A2", "A·"},
                 {{"K", "M", "f_K", "f_M"}, "M", "f_M in"},
                 {{"Afine", "Acoarse", "bcoarse", "bfine"}, "Acoarse", "bcoarse in"},
                 {{"K_fine", "K_coarse", "F_coarse", "F_fine"}, "K_fine", "F_fine in"}}) {
            const auto problem =
                loadedFrom(folder.write("s", octaveFileWith(names)), "problem.variable=" + matrix);
            QVERIFY2(problem->rhsSource.starts_with(source),
                     (joined(names) + ": " + problem->rhsSource).c_str());
            QVERIFY(!problem->notes.empty());
        }
        const std::string path = folder.write("s", octaveFileWith({"A", "p", "q"}));
        CHECK_CONTAINS(notesOf(*loadedFrom(path)), "Not used from s: p (2 × 1), q");
        CHECK_NEAR(loadedFrom(path, "problem.rhs-variable=q")->rhs, Vector::Constant(2, 2), 0);
    }

    void aRightHandSideGoesWithItsOwnMatrixByStructOrOrder()
    {
        for (const std::string name : {"runs.mat", "octave-runs.txt"}) {
            CHECK_NEAR(
                loadedFrom(SOURCE_DIR "/tests/samples/matrices/" + name, "problem.variable=runs(2).A")->rhs,
                Vector::LinSpaced(4, 1, 4), 0);
        }
        const Folder folder;
        const std::string a = toPetscBinary(SparseMatrix(smallSystem.sparseView()));
        const std::string one = toPetscBinary(Vector(Vector::Constant(4, 1)));
        const std::string two = toPetscBinary(Vector(Vector::Constant(4, 2)));
        for (const std::string& bytes :
             {a + one + a + two, one + a + two + a, a + a + one + two, a + one + one + a + two}) {
            QCOMPARE(loadedFrom(folder.write("s", bytes), "problem.variable=A2")->rhs[0], 2.0);
        }
        QVERIFY(loadedFrom(folder.write("s", a + one + two + a), "problem.variable=A2")
                    ->rhsSource.starts_with("A·"));
    }

    /// h5py wrote it, with a header that says 7.0.
    void aMatlabFileOfAnotherWriterIsRead()
    {
        const auto problem = loadedFrom(SOURCE_DIR "/tests/samples/h5py.mat");
        CHECK_NEAR(DenseMatrix(problem->matrix->sparse()), smallSystem, 0);
        CHECK_NEAR(problem->rhs, Vector::LinSpaced(4, 1, 4), 0);
    }

    void aSpoiltRightHandSideIsRefusedAndAnyOtherVariablePassedOver()
    {
        const Folder folder;
        const auto spoilt = [](const std::string& name) {
            return "# name: " + name + "\n# type: matrix\n# rows: 2\n# columns: 1\n 1\n NaN\n";
        };
        const std::string path = folder.write("s", octaveFileWith({"A"}) + spoilt("b"));
        CHECK_CONTAINS(inputErrorOf([&] { loadedFrom(path); }), "line 12");
        QVERIFY(loadedFrom(path, "problem.rhs-variable=none")->solution);
        CHECK_CONTAINS(
            notesOf(*loadedFrom(folder.write("s", spoilt("history") + octaveFileWith({"A", "b"})))),
            "Passed over");
    }

    void aVectorIsReadInTheOneWayThatFits()
    {
        const Folder folder;
        const std::string system = folder.problem(smallSystem);
        const auto rhsFrom = [&](const std::string& text, const std::string& words = {}) {
            return setUpFrom("method=ilu " + system + " problem.rhs=" + folder.write("v", text) + " " + words)
                ->problem->rhs;
        };
        for (const char* text :
             {"1,5\n2\n-3,25\n4\n", "1.5 2 -3.25\n4\n", "4\n1.5\n2\n-3.25\n4\n", "1.5 2 -3.25 4\n",
              "1 1.5\n2 2\n3 -3.25\n4 4\n", "1 1 1.5\n2 1 2\n3 1 -3.25\n4 1 4\n",
              "1.5 0 0\n2 0 0\n-3.25 0 0\n4 0 0\n"}) {
            CHECK_NEAR(rhsFrom(text), (Vector{{1.5, 2, -3.25, 4}}), 0);
        }
        CHECK_NEAR(rhsFrom("1,5\n2,6\n3,7\n4,8\n", "problem.rhs-column=2"), Vector::LinSpaced(4, 5, 8), 0);
        CHECK_CONTAINS(inputErrorOf([&] { rhsFrom("1,000\n2,000\n3,000\n4,000\n"); }), "thousands");
        CHECK_CONTAINS(inputErrorOf([&] { rhsFrom("1\n2\n3\n4\n", "problem.rhs-column=2"); }),
                       "only 1 column");
    }

    void aHeadingOrADisplayDecidesWhatTheNumbersMean()
    {
        const Folder folder;
        const auto matrixIn = [&](const std::string& text) {
            return DenseMatrix(loadedFrom(folder.write("m", text))->matrix->sparse());
        };
        const DenseMatrix upper{{2000, 1000}, {0, 3000}};
        for (const char* text :
             {"A =\n\n   1.0e+03 *\n\n   (1,1)   2.0000\n   (1,2)   1.0000\n   (2,2)   3.0000\n",
              "# col,row,value\n0,0,2000\n1,0,1000\n1,1,3000\n", "[[2000. 1000.]\n [   0. 3000.]]\n"}) {
            CHECK_NEAR(matrixIn(text), upper, 0);
        }
        QCOMPARE(matrixIn("Compressed Column Sparse (rows = 3, cols = 3, nnz = 2 [22%])\n\n  (1, 1) -> 1\n  "
                          "(2, 2) -> 1\n")
                     .rows(),
                 3);
        CHECK_CONTAINS(inputErrorOf([&] { matrixIn("4 4 9\n1 1 2\n2 2 2\n3 3 2\n4 4 2\n"); }),
                       "declare 9 entries");

        const std::string system =
            "method=ilu " + folder.problem(DenseMatrix::Identity(6, 6)) + " problem.rhs=";
        for (const char* text : {"0,5\n1,4\n2,3\n3,2\n4,1\n5,0\n", "x b\n9 5\n9 4\n9 3\n9 2\n9 1\n9 0\n",
                                 "6\n0 6\n0 5\n1 4\n2 3\n3 2\n4 1\n5 0\n"}) {
            CHECK_NEAR(setUpFrom(system + folder.write("v", text))->problem->rhs, Vector::LinSpaced(6, 5, 0),
                       0);
        }
    }

    void aDisplayedFactorOrAColumnOfNumbersIsNoData()
    {
        const Folder folder;
        const auto matrixIn = [&](const std::string& text) {
            return DenseMatrix(loadedFrom(folder.write("m", text))->matrix->sparse());
        };
        for (const char* text : {"K =\n\n  1.0e+03 *\n\n 2.0 1.0\n 0 3.0\n",
                                 "i,j,value,element\n1,1,2e3,7\n1,2,1e3,7\n2,2,3e3,8\n",
                                 "i,j,element,value\n1,1,7,2e3\n1,2,7,1e3\n2,2,8,3e3\n"}) {
            CHECK_NEAR(matrixIn(text), (DenseMatrix{{2000, 1000}, {0, 3000}}), 0);
        }
        CHECK_NEAR(matrixIn("0,1,2,3,4\n1,0,0,0,0\n0,1,0,0,0\n0,0,1,0,0\n0,0,0,1,0\n0,0,0,0,1\n"),
                   DenseMatrix::Identity(5, 5), 0);

        const std::string system =
            "method=ilu " + folder.problem(DenseMatrix::Identity(6, 6)) + " problem.rhs=";
        for (const char* text :
             {"index,value\n3,2\n1,4\n0,5\n2,3\n5,0\n4,1\n", "1 5 9.5\n2 4 9\n3 3 9\n4 2 9\n5 1 9\n6 0 9\n",
              "1.0e+01 *\n0.5 0.4 0.3 0.2 0.1 0\n"}) {
            CHECK_NEAR(setUpFrom(system + folder.write("v", text))->problem->rhs, Vector::LinSpaced(6, 5, 0),
                       1e-15);
        }
        CHECK_CONTAINS(notesOf(*setUpFrom(system + folder.write("v", "6\n.1\n.2\n.3\n.4\n.5\n"))->problem),
                       "last value is missing");
    }

    void variablesThatReplaceOrCompleteEachOtherAreReadSo()
    {
        const Folder folder;
        const auto loaded = [&](const std::string& text) { return loadedFrom(folder.write("s", text)); };
        CHECK_NEAR(loaded(octaveFileWith({"A", "b", "A", "b"}))->rhs, Vector::Constant(2, 2), 0);
        CHECK_NEAR(loaded(octaveFileWith({"A", "b_imag", "b_real"}))->rhs, (Vector{{2, 1, 2, 1}}), 0);
        CHECK_NEAR(
            loaded(octaveFileWith({"A"}) + "# name: b\n# type: matrix\n# ndims: 3\n 1 1 2\n 5\n 6\n")->rhs,
            (Vector{{5, 6}}), 0);

        const std::string a = toPetscBinary(SparseMatrix(smallSystem.sparseView()));
        const Vector x = Vector::LinSpaced(4, 1, 4);
        const std::string ofKsp = a + a + toPetscBinary(Vector(smallSystem * x)) + toPetscBinary(x);
        CHECK_NEAR(loadedFrom(folder.write("s", ofKsp), "problem.variable=A2")->rhs, Vector(smallSystem * x),
                   0);
    }

    void whatCannotBePartOfTheSystemDoesNotBlockIt()
    {
        const Folder folder;
        std::string history = "# name: log\n# type: cell\n# rows: 1\n# columns: 12000\n";
        for (int k = 0; k < 12'000; ++k) {
            history += "# name: <cell-element>\n# type: scalar\n1\n";
        }
        for (const std::string& other :
             {history, std::string("# name: A\n# type: scalar\nInf\n"),
              std::string("# name: b\n# type: matrix\n# rows: 1\n# columns: 3\n 0 1 Inf\n")}) {
            const auto problem = loadedFrom(folder.write("s", other + octaveFileWith({"K", "F"})));
            CHECK_NEAR(problem->rhs, Vector::Ones(2), 0);
            CHECK_CONTAINS(notesOf(*problem), "Passed over");
        }
    }

    void aPieceOrADoubtfulMatrixIsNotTakenForTheSystem()
    {
        const Folder folder;
        const std::string integers =
            "# name: K\n# type: int32 matrix\n# ndims: 2\n 3 3\n1\n0\n0\n0\n1\n0\n0\n0\n1\n# name: f\n# "
            "type: matrix\n# rows: 3\n# columns: 1\n1\n2\n3\n";
        const std::string other = "# name: T\n# type: diagonal matrix\n# rows: 4\n# columns: 4\n1\n1\n1\n1\n";
        CHECK_CONTAINS(inputErrorOf([&] { loadedFrom(folder.write("s", integers + other)); }),
                       "several matrices");

        std::ignore = folder.write("A.INFO.0", "4\n4\n0\n0 2 0 2\n");
        std::ignore = folder.write("A.INFO.1", "4\n4\n0\n2 4 2 4\n");
        CHECK_CONTAINS(
            inputErrorOf([&] { loadedFrom(folder.write("A.D.0", "2\n1\n2\n3\n1\n2\n4.0\n4.0\n")); }),
            "HYPRE_ParCSRMatrixPrint");
    }

    void oneTriangleIsMirroredOnRequest()
    {
        const Folder folder;
        const std::string system = "method=ilu " + folder.problem(smallSystem.triangularView<Eigen::Lower>());
        const Offer offer = setUpFrom(system)->problem->offer.value();
        const SetupPtr mirrored = setUpFrom(system + " " + offer.key + "=" + offer.value);
        CHECK_NEAR(denseMatrixOf(*mirrored), DenseMatrix(smallSystem.selfadjointView<Eigen::Lower>()), 0);
        QVERIFY(!mirrored->problem->offer);
    }

    void theStartAndTheSolutionComeFromFiles()
    {
        const Folder folder;
        const Vector x{{1, -2, 3, 0.5}};
        const std::string path = folder.write("x.mtx", toMatrixMarket(x));
        const std::string system = "method=jacobi " + folder.problem(smallSystem);
        CHECK_NEAR(setUpFrom(system + " problem.solution=" + path)->problem->rhs, smallSystem * x, 1e-14);
        QCOMPARE(runFrom(system + " problem.solution=" + path + " start=file start.path=" + path)
                     .history()
                     .iterations(),
                 0);
        const Run misled = runFrom("method=jacobi " + folder.problem(smallSystem, Vector::Ones(4)) +
                                   " problem.solution=" + path);
        CHECK_CONTAINS(notesOf(*misled.setup()->problem), "does not solve this system");
        QCOMPARE(findingKinds(misled.history()), "");
        CHECK_CONTAINS(refusalOf("start=file start.path=" + path), "the start is 4 × 1");
    }

    void severalFilesGetTheirRoles()
    {
        const Folder folder;
        const std::string a =
            folder.write("stiffness.dat", toMatrixMarket(SparseMatrix(smallSystem.sparseView())));
        const auto vector = [&](const char* name) { return folder.write(name, "1\n2\n3\n5\n"); };
        const auto keysOf = [](const std::vector<std::string>& paths) {
            std::string keys;
            for (const FileRole& role : rolesOf(paths)) {
                keys += role.key + (role.isClear ? " " : "? ");
            }
            return keys;
        };
        QCOMPARE(keysOf({vector("v.txt"), a}), "problem.rhs problem.path ");
        QCOMPARE(
            keysOf({a, vector("x0.txt"), vector("rhs.txt"), folder.write("xyz.txt", "0 0 .5\n1 1 .5\n")}),
            "problem.path start.path problem.rhs problem.coordinates ");
        QCOMPARE(keysOf({a, vector("v.txt"), vector("w.txt"), folder.write("notes", "Dear reader")}),
                 "problem.path problem.rhs? ? ? ");
        CHECK_CONTAINS(inputErrorOf([&] { keysOf({vector("v.txt"), vector("w.txt")}); }), "square matrix");
    }

    void theNameOfAFileDecidesNothing()
    {
        const Folder folder;
        const auto problem =
            loadedFrom(folder.write("a\x1b[2J.json", toMatrixMarket(SparseMatrix(smallSystem.sparseView()))));
        QCOMPARE(problem->title, "a\uFFFD[2J.json");
        QCOMPARE(harmless("\xff\xc0\x80é\x7f"), "\uFFFD\uFFFD\uFFFDé\uFFFD");
        QCOMPARE(loadedFrom(folder.write("t.mtx", "1 1 2\n2 2 2\n"))->matrix->size(), 2);
    }
};

QTEST_APPLESS_MAIN(LoadedSystemsTest)
#include "test_loaded_systems.moc"
