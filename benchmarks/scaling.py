"""How the time of an iteration and the peak memory grow with ten times the unknowns, beyond the cache."""

import json
import os
import subprocess
from collections.abc import Iterator

from harness import ONE_THREAD, Bench, Row, row_of

WITHOUT_MATRIX = ["jacobi", "red-black", "chebyshev", "multigrid", "none krylov=cg", "none krylov=bicgstab",
                  "none krylov=gmres krylov.restart=3", "none krylov=gcr krylov.restart=3"]
WITH_MATRIX = ["gauss-seidel", "symmetric-gauss-seidel", "line", "symmetric-line", "zebra", "ic", "ilu",
               "ilu7", "ilut", "illu", "sip", "msip", "sis", "spai", "mgd9v", "amg",
               "amg method.coarsening=aggregation"]


def cost_of(bench: Bench, method: str, n: int) -> tuple[float, float]:
    words = f"run --json problem.n={n} method={method} stop.iterations=10 stop.tolerance=0".split()
    with subprocess.Popen([bench.programs / "solverscope", *words], env=ONE_THREAD,
                          stdout=subprocess.PIPE) as process:
        assert process.stdout
        report = json.load(process.stdout)
        peak = os.wait4(process.pid, 0)[2].ru_maxrss
    # The first steps touch their memory for the first time, which is no part of an iteration's cost.
    return (report["seconds"][-1] - report["seconds"][4]) / (report["iterations"] - 4), peak


def rows(bench: Bench) -> Iterator[Row]:
    # A method that stores no sparse matrix needs a larger grid to leave the cache.
    for methods, sizes in ((WITHOUT_MATRIX, (2000, 6325)), (WITH_MATRIX, (800, 2530))):
        for method in methods:
            small, large = (cost_of(bench, method, n) for n in sizes)
            name = method.replace("method.coarsening=", "").replace(" krylov.restart=3", "")
            yield row_of(f"Growth of time, {name}", large[0] / small[0], 13)
            yield row_of(f"Growth of memory, {name}", large[1] / small[1], 13)
