"""How the time of an iteration and the peak memory grow with ten times the unknowns, beyond the cache."""

import json
import time
from collections.abc import Iterator

from harness import Bench, Row, measured, row_of

WITHOUT_MATRIX = ["jacobi", "red-black", "chebyshev", "multigrid", "none krylov=cg", "none krylov=bicgstab",
                  "none krylov=gmres krylov.restart=3", "none krylov=gcr krylov.restart=3"]
WITH_MATRIX = ["gauss-seidel", "symmetric-gauss-seidel", "line", "symmetric-line", "zebra", "ic", "ilu",
               "ilu7", "ilut", "illu", "sip", "msip", "sis", "spai", "mgd9v", "amg",
               "amg method.coarsening=aggregation", "amg method.coarsening=pmis"]
# The words, and two sizes of which the second has ten times the unknowns.
SYSTEMS = [("problem=elasticity", 128, 405), ("problem=elasticity problem.dim=3", 16, 35),
           ("problem=elasticity method=amg method.coarsening=root-node krylov=cg", 128, 405),
           ("problem=stokes krylov.restart=3", 256, 808), ("problem=stokes method=multigrid", 512, 1600),
           ("problem=helmholtz krylov.restart=3", 321, 1025), ("problem=mesh", 11, 24),
           ("problem=advection method=amg method.coarsening=air krylov=none", 400, 1265)]
PICTURES = ["error", "spectrum", "sparsity", "cycle"]
FORMATS = ["mtx", "petsc"]


def cost_of_step(bench: Bench, words: str) -> tuple[float, float]:
    output, peak = measured(bench.programs / "solverscope", "run", "--json", "stop.iterations=10",
                            "stop.tolerance=0", "doctor.seconds=0", *words.split())
    report = json.loads(output)
    # The first steps touch their memory for the first time, which is no part of an iteration's cost.
    return (report["seconds"][-1] - report["seconds"][4]) / (report["iterations"] - 4), peak


def cost_of_command(bench: Bench, *words: str) -> tuple[float, float]:
    start = time.perf_counter()
    peak = measured(bench.programs / "solverscope", "run", "doctor.seconds=0", *words)[1]
    return time.perf_counter() - start, peak


def growth(name: str, costs: list[tuple[float, float]]) -> Iterator[Row]:
    small, large = costs
    for word in ("method.coarsening=", " krylov.restart=3", "problem=", "problem.", "method="):
        name = name.replace(word, "")
    yield row_of(f"Growth of time, {name}", large[0] / small[0], 13)
    yield row_of(f"Growth of memory, {name}", large[1] / small[1], 13)


def rows(bench: Bench) -> Iterator[Row]:
    # A method that stores no sparse matrix needs a larger grid to leave the cache.
    cases = [*((f"method={method}", 2000, 6325) for method in WITHOUT_MATRIX),
             *((f"method={method}", 800, 2530) for method in WITH_MATRIX), *SYSTEMS]
    for words, *sizes in cases:
        yield from growth(words, [cost_of_step(bench, f"{words} problem.n={n}") for n in sizes])
    for ending in FORMATS:
        files = [str(bench.exported(f"problem.n={n}", "matrix", f"{n}.{ending}")) for n in (316, 1000)]
        bare = [[file, "problem.grid=none"] for file in files]
        yield from growth(f"reading {ending}", [
            cost_of_command(bench, *words, "method=none", "stop.iterations=0") for words in bare])
    for view in PICTURES:
        yield from growth(f"the {view} view of a graph", [
            cost_of_command(bench, *words, "method=amg", "stop.iterations=1", "--export",
                            f"{view}={bench.folder / 'view.png'}") for words in bare])
