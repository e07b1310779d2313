#include "solvers/methods/factorizations/ilu.h"
#include "solvers/methods/factorizations/incomplete_factorization.h"

namespace solverscope {

MethodKind ilu7Kind()
{
    return {
        .about = {"ilu7", "ILU7",
                  "Incomplete LU on the seven points C, N, E, S, W, NW and SE, whatever the pattern of A."},
        .build =
            [](const Settings&, const MethodContext& context) {
                return factorizationOnOffsets(
                    "ILU7", context.matrix,
                    {{0, -1, 0}, {1, -1, 0}, {-1, 0, 0}, {0, 0, 0}, {1, 0, 0}, {-1, 1, 0}, {0, 1, 0}});
            },
        .needs = Needs::scalarGrid(2)};
}

} // namespace solverscope
