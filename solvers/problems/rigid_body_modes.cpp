#include "solvers/problems/rigid_body_modes.h"

namespace solverscope {

DenseMatrix rigidBodyModes(const DenseMatrix& coordinates)
{
    const Index dim = coordinates.cols();
    DenseMatrix modes = DenseMatrix::Zero(coordinates.size(), dim * (dim + 1) / 2);
    for (Index node = 0; node < coordinates.rows(); ++node) {
        for (Index i = 0, rotation = dim; i < dim; ++i) {
            modes(node * dim + i, i) = 1;
            for (Index j = i + 1; j < dim; ++j, ++rotation) {
                modes(node * dim + i, rotation) = -coordinates(node, j);
                modes(node * dim + j, rotation) = coordinates(node, i);
            }
        }
    }
    return modes;
}

} // namespace solverscope
