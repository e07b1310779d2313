#pragma once

#include "solvers/experiment/run.h"

#include <QTemporaryDir>
#include <QTest>
#include <random>

/// |actual − expected| ≤ tolerance, with both values in the message.
#define CHECK_NEAR(actual, expected, tolerance)                                                              \
    do {                                                                                                     \
        const QByteArray mismatch = solverscope::testing::mismatchOf(actual, expected, tolerance);           \
        QVERIFY2(mismatch.isEmpty(), mismatch.constData());                                                  \
    } while (false)

#define CHECK_CONTAINS(text, part)                                                                           \
    do {                                                                                                     \
        const QByteArray lack = solverscope::testing::lackOf(part, text);                                    \
        QVERIFY2(lack.isEmpty(), lack.constData());                                                          \
    } while (false)

#define SKIP_WITHOUT_SHARED_DATA()                                                                           \
    do {                                                                                                     \
        if (!solverscope::testing::hasSharedData()) {                                                        \
            QSKIP("the folder ../shared/data with the public files is absent");                              \
        }                                                                                                    \
    } while (false)

namespace solverscope::testing {

/// Empty if the two agree.
QByteArray mismatchOf(double actual, double expected, double tolerance);
/// Entry by entry.
QByteArray mismatchOf(const DenseMatrix& actual, const DenseMatrix& expected, double tolerance);
/// Empty if the text contains the part.
QByteArray lackOf(std::string_view part, std::string_view text);

/// Those of the catalogue that run without a guest.
std::vector<std::string> builtInNamesOf(Family family);

SetupPtr setUpFrom(const std::string& words);
Run runFrom(const std::string& words);
/// The discretisation error of a spline problem.
double l2ErrorOf(const std::string& words);
DenseMatrix denseMatrixOf(const Setup& setup);
/// B, column by column.
DenseMatrix approximateInverse(const Method& method);
DenseMatrix namedMatrixOf(const Setup& setup, const std::string& key);
/// By Eigen's dense LU.
DenseMatrix inverseOf(const DenseMatrix& matrix);

/// The message of the `InputError` that `action` throws, or "no error".
std::string inputErrorOf(const std::function<void()>& action);
std::string refusalOf(const std::string& words);
/// The kinds of a run's findings, separated by blanks.
std::string findingKinds(const History& history);

/// A sparse nonsymmetric matrix with a dominant diagonal.
DenseMatrix randomDominantMatrix(int size, double density, unsigned seed);

/// The stiffness of a square lattice of bars with both diagonals, held at its left end. Unknowns are
/// interleaved.
DenseMatrix trussOf(int bays, int rows);

/// A temporary folder that tests write their input files to.
class Folder {
public:
    [[nodiscard]] std::string path(const std::string& name) const;
    /// Returns the path.
    [[nodiscard]] std::string write(const std::string& name, std::string_view bytes) const;
    /// Writes the system and returns the settings that load it.
    [[nodiscard]] std::string problem(const DenseMatrix& a, const Vector& b = {}) const;

private:
    QTemporaryDir m_folder;
};

bool hasSharedData();
std::string sharedFile(const std::string& name);
/// The rows of a tab-separated file, by column name.
std::vector<std::map<std::string, std::string>> readTabSeparated(const std::string& path);

} // namespace solverscope::testing
