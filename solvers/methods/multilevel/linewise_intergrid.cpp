#include "solvers/methods/multilevel/linewise_intergrid.h"

#include "solvers/linalg/scratch.h"
#include "solvers/methods/multilevel/grid_transfer.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/parallel.h"
#include "solvers/platform/vectorised.h"

namespace solverscope {
namespace {

SparsePtr scaledTranspose(const SparseMatrix& p, double scale)
{
    SparseMatrix r = transposed(p);
    r.coeffs() *= scale;
    return share(std::move(r));
}

/// sum = Σ weight · (that line of `lines`), for the lines and weights of `row`.
void combineLines(const SparseRow& row, const Vector& lines, Index width, double* sum)
{
    std::fill_n(sum, width, 0.0);
    for (std::size_t k = 0; k < row.size(); ++k) {
        const double* line = lines.data() + row.columns[k] * width;
        const double weight = row.values[k];
#pragma omp simd
        for (Index i = 0; i < width; ++i) {
            sum[i] += weight * line[i];
        }
    }
}

/// Adds weight · `values` to the lines of `row` that lie in [first, end).
void spreadLine(const SparseRow& row, const Vector& values, Index first, Index end, Vector& lines)
{
    const Index width = values.size();
    const double* from = values.data();
    for (std::size_t k = 0; k < row.size(); ++k) {
        if (row.columns[k] >= first && row.columns[k] < end) {
            double* line = lines.data() + row.columns[k] * width;
            const double weight = row.values[k];
#pragma omp simd
            for (Index i = 0; i < width; ++i) {
                line[i] += weight * from[i];
            }
        }
    }
}

/// P = across ⊗ along, where `along` is (½ 1 ½) within a line and `across` combines whole lines.
class LinewiseIntergrid : public Intergrid {
public:
    LinewiseIntergrid(SparsePtr along, SparsePtr across, double scale)
        : m_along(std::move(along)), m_across(std::move(across)), m_back(scaledTranspose(*m_across, scale)),
          m_scale(scale)
    {
    }

    void prolongOnto(const Vector& coarse, Vector& fine) const override
    {
        const Index width = m_along->cols();
        parallelPieces(m_across->rows(), nonZeros(), [&](Index first, Index end) {
            Scratch padded(width + 2);
            padded.setZero();
            vectorised([&, c = padded.data()] {
                for (Index line = first; line < end; ++line) {
                    combineLines(rowOf(*m_across, line), coarse, width, c + 1);
                    double* f = fine.data() + line * (2 * width + 1);
#pragma omp simd
                    for (Index i = 0; i < width; ++i) {
                        f[2 * i] += 0.5 * (c[i] + c[i + 1]);
                        f[2 * i + 1] += c[i + 1];
                    }
                    f[2 * width] += 0.5 * c[width];
                }
            });
        });
        countFlops(2 * nonZeros());
    }

    void restrictTo(const Vector& fine, Vector& coarse) const override
    {
        const Index length = m_along->rows();
        std::ignore = restrictLines(
            [&](Index line, double* values) { std::copy_n(fine.data() + line * length, length, values); },
            coarse);
    }

    /// Each fine line is halved, and added to the coarse lines that it belongs to.
    [[nodiscard]] bool restrictLines(const LineSource& fine, Vector& coarse) const override
    {
        const Index width = m_along->cols();
        parallelPieces(m_back->rows(), 3 * nonZeros(), [&](Index first, Index end) {
            Scratch whole(2 * width + 1);
            Scratch halved(width);
            coarse.segment(first * width, (end - first) * width).setZero();
            const auto [least, most] = fineLinesOf(first, end);
            for (Index line = least; line <= most; ++line) {
                fine(line, whole.data());
                vectorised([&, f = whole.data(), c = halved.data()] {
#pragma omp simd
                    for (Index i = 0; i < width; ++i) {
                        c[i] = m_scale * (f[2 * i + 1] + 0.5 * (f[2 * i] + f[2 * i + 2]));
                    }
                    spreadLine(rowOf(*m_across, line), halved, first, end, coarse);
                });
            }
        });
        countFlops(2 * nonZeros() - coarse.size());
        return true;
    }

    [[nodiscard]] Index nonZeros() const override { return m_along->nonZeros() * m_across->nonZeros(); }

protected:
    [[nodiscard]] SparsePtr formProlongation() const override
    {
        return share(kronecker(*m_across, *m_along));
    }
    [[nodiscard]] SparsePtr formRestriction() const override
    {
        return scaledTranspose(*prolongation(), m_scale);
    }

private:
    /// The first and the last fine line that the coarse lines [first, end) draw on.
    [[nodiscard]] std::pair<Index, Index> fineLinesOf(Index first, Index end) const
    {
        std::pair<Index, Index> range = {m_back->cols(), -1};
        for (Index line = first; line < end; ++line) {
            const std::span<const int> reached = rowOf(*m_back, line).columns;
            range = {std::min<Index>(range.first, reached.front()),
                     std::max<Index>(range.second, reached.back())};
        }
        return range;
    }

    SparsePtr m_along;
    SparsePtr m_across;
    SparsePtr m_back;
    double m_scale;
};

bool isHalfOneHalf(const SparseMatrix& p)
{
    bool isSo = p.rows() == 2 * p.cols() + 1 && p.nonZeros() == 3 * p.cols();
    for (Index i = 0; isSo && i < p.cols(); ++i) {
        isSo = p.coeff(2 * i, i) == 0.5 && p.coeff(2 * i + 1, i) == 1 && p.coeff(2 * i + 2, i) == 0.5;
    }
    return isSo;
}

} // namespace

IntergridPtr multilinearIntergrid(const Grid& fine, const Grid& coarse, double scale)
{
    const auto inDirection = [&](int d) { return linearProlongation(fine.axes.at(d), coarse.axes.at(d)); };
    if (SparsePtr along = share(inDirection(0)); isHalfOneHalf(*along)) {
        SparsePtr across = share(diagonalMatrix(Vector::Ones(1)));
        for (int d = 1; d < fine.dim; ++d) {
            across = share(kronecker(inDirection(d), *across));
        }
        return std::make_shared<LinewiseIntergrid>(std::move(along), std::move(across), scale);
    }
    const SparsePtr p = share(multilinearProlongation(fine, coarse));
    return sparseIntergrid(p, scaledTranspose(*p, scale));
}

} // namespace solverscope
