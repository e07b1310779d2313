#include "solvers/methods/factorizations/ilu.h"
#include "solvers/methods/factorizations/incomplete_factorization.h"

namespace solverscope {

MethodKind ilu7Kind()
{
    return {
        .about = {"ilu7", "ILU7",
                  "Incomplete LU on the seven points C, N, E, S, W, NW and SE, whatever the pattern of A."},
        .build = [](const Settings& settings, const MethodContext& context) {
            std::ignore = context.requireScalarGrid(settings, "ILU7", 2);
            return factorizationOnOffsets(
                "ILU7", context.matrix,
                {{0, -1, 0}, {1, -1, 0}, {-1, 0, 0}, {0, 0, 0}, {1, 0, 0}, {-1, 1, 0}, {0, 1, 0}});
        }};
}

} // namespace solverscope
