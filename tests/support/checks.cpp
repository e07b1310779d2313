#include "tests/support/checks.h"

#include "solvers/experiment/catalogue.h"
#include "solvers/io/matrix_market.h"
#include "solvers/platform/files.h"

#include <Eigen/LU>
#include <QDir>

#include <random>

namespace solverscope::testing {

QByteArray mismatchOf(double actual, double expected, double tolerance)
{
    if (std::abs(actual - expected) <= tolerance) {
        return {};
    }
    return QString::asprintf("%.12g is not within %g of %.12g", actual, tolerance, expected).toUtf8();
}

QByteArray lackOf(std::string_view part, std::string_view text)
{
    return text.find(part) != std::string_view::npos
               ? QByteArray()
               : QByteArray::fromStdString(std::string(part) + " is not in: " + std::string(text));
}

QByteArray mismatchOf(const DenseMatrix& actual, const DenseMatrix& expected, double tolerance)
{
    if (actual.rows() != expected.rows() || actual.cols() != expected.cols()) {
        return "the sizes differ";
    }
    for (Index j = 0; j < actual.cols(); ++j) {
        for (Index i = 0; i < actual.rows(); ++i) {
            if (const QByteArray entry = mismatchOf(actual(i, j), expected(i, j), tolerance);
                !entry.isEmpty()) {
                return QString("entry (%1, %2): ").arg(i).arg(j).toUtf8() + entry;
            }
        }
    }
    return {};
}

std::vector<std::string> builtInNamesOf(Family family)
{
    std::vector<std::string> names = namesOf(family);
    std::erase_if(names, [](const std::string& name) { return name.starts_with("guest"); });
    return names;
}

SetupPtr setUpFrom(const std::string& words)
{
    return setUp(Experiment(words));
}

Run runFrom(const std::string& words)
{
    return solve(Experiment(words));
}

double l2ErrorOf(const std::string& words)
{
    const Run run = runFrom("problem=iga method=direct " + words);
    return run.setup()->discretisationError(run.solution()).value();
}

DenseMatrix denseMatrixOf(const Setup& setup)
{
    return setup.matrix().sparse();
}

DenseMatrix approximateInverse(const Method& method)
{
    const Index n = method.matrix().size();
    DenseMatrix b(n, n);
    Vector column(n);
    for (Index j = 0; j < n; ++j) {
        method.apply(Vector::Unit(n, j), column);
        b.col(j) = column;
    }
    return b;
}

DenseMatrix namedMatrixOf(const Setup& setup, const std::string& key)
{
    const std::vector<NamedMatrix>& matrices = setup.anatomy.matrices;
    return *matrices.at(std::ranges::find(matrices, key, &NamedMatrix::key) - matrices.begin()).matrix();
}

DenseMatrix inverseOf(const DenseMatrix& matrix)
{
    return matrix.partialPivLu().inverse();
}

std::string inputErrorOf(const std::function<void()>& action)
{
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "no error";
}

std::string refusalOf(const std::string& words)
{
    return inputErrorOf([&] { const Run run(setUpFrom(words)); });
}

std::string findingKinds(const History& history)
{
    std::string kinds;
    for (const Finding& finding : history.findings) {
        kinds += (kinds.empty() ? "" : " ") + finding.kind;
    }
    return kinds;
}

DenseMatrix randomDominantMatrix(int size, double density, unsigned seed)
{
    std::mt19937 generator(seed);
    std::uniform_real_distribution<double> uniform(0, 1);
    DenseMatrix a = DenseMatrix::Zero(size, size);
    for (double& entry : a.reshaped()) {
        entry = uniform(generator) < density ? 2 * uniform(generator) - 1 : 0;
    }
    a.diagonal() = a.cwiseAbs().rowwise().sum().array() + 1;
    return a;
}

DenseMatrix trussOf(int bays, int rows)
{
    const int nodes = (bays + 1) * rows;
    DenseMatrix k = DenseMatrix::Zero(Index{2} * nodes, Index{2} * nodes);
    for (int p = 0; p < nodes; ++p) {
        for (int q = p + 1; q < nodes; ++q) {
            const Eigen::Vector2i offset(q / rows - p / rows, q % rows - p % rows);
            if (const Eigen::Vector2d bar = offset.cast<double>(); bar.norm() < 1.5) {
                const Eigen::Vector4d strain(-bar[0], -bar[1], bar[0], bar[1]);
                const std::array ends = {2 * p, 2 * p + 1, 2 * q, 2 * q + 1};
                k(ends, ends) += strain * strain.transpose() / std::pow(bar.norm(), 3);
            }
        }
    }
    return k.bottomRightCorner(Index{2} * bays * rows, Index{2} * bays * rows);
}

std::string Folder::path(const std::string& name) const
{
    return m_folder.path().toStdString() + "/" + name;
}

std::string Folder::write(const std::string& name, std::string_view bytes) const
{
    writeFile(path(name), bytes);
    return path(name);
}

std::string Folder::problem(const DenseMatrix& a, const Vector& b) const
{
    const std::string words =
        "problem=file problem.path=" + write("a.mtx", toMatrixMarket(SparseMatrix(a.sparseView())));
    return words + (b.size() == 0 ? " " : " problem.rhs=" + write("b.mtx", toMatrixMarket(b)) + " ");
}

std::string sharedFile(const std::string& name)
{
    return SOURCE_DIR "/../shared/data/" + name;
}

bool hasSharedData()
{
    return QDir(QString::fromStdString(sharedFile(""))).exists();
}

std::vector<std::map<std::string, std::string>> readTabSeparated(const std::string& path)
{
    const QStringList lines = QString::fromStdString(readFile(path)).split('\n', Qt::SkipEmptyParts);
    const QStringList names = lines.front().split('\t');
    std::vector<std::map<std::string, std::string>> rows;
    for (const QString& line : lines.mid(1)) {
        auto& row = rows.emplace_back();
        for (int k = 0; k < names.size(); ++k) {
            row[names[k].toStdString()] = line.section('\t', k, k).toStdString();
        }
    }
    return rows;
}

} // namespace solverscope::testing
