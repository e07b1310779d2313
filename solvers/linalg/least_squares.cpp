#include "solvers/linalg/least_squares.h"

#include "solvers/platform/monitor.h"

namespace solverscope {

Vector leastSquares(const SparseMatrix& p, const Vector& v)
{
    constexpr int mostSteps = 200;
    constexpr double tolerance = 1e-13;
    const SparseMatrix restriction = transposed(p);
    Vector c = Vector::Zero(p.cols());
    Vector r;
    multiply(restriction, v, r);
    Vector direction = r;
    Vector image;
    double rho = r.squaredNorm();
    const double goal = tolerance * tolerance * rho;
    for (int step = 0; step < mostSteps && rho > goal; ++step) {
        checkpoint();
        multiply(p, direction, image);
        const double alpha = rho / image.squaredNorm();
        c += alpha * direction;
        multiplyAdd(restriction, image, r, -alpha);
        const double beta = r.squaredNorm() / rho;
        rho *= beta;
        direction = r + beta * direction;
    }
    return c;
}

} // namespace solverscope
