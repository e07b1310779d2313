"""Shows why your solver converges, through the program `solverscope`, on the path or in SOLVERSCOPE.

    r = solverscope.run(A, b, method=my_preconditioner, krylov="cg", eigenvalues=True)
    solverscope.show(problem="anisotropic", method="multigrid", smoother=my_sweep)
    with solverscope.watch(A, b) as w:
        scipy.sparse.linalg.cg(A, b, callback=w)
"""

from ._calls import problem, run, show
from ._program import SolverscopeError, Window
from ._result import Finding, Result
from ._watch import Watch, watch

__all__ = ["Finding", "Result", "SolverscopeError", "Watch", "Window", "problem", "run", "show", "watch"]
