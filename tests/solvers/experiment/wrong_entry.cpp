// Must not link: it takes a method for a problem, as a wrong line in the catalogue would.
#include "solvers/core/method.h"

namespace solverscope {
extern ProblemKind jacobiKind();
} // namespace solverscope

int main()
{
    return solverscope::jacobiKind().about.name.empty() ? 1 : 0;
}
