"""What recording a trace adds to a PETSc job with a million unknowns."""

import re
import subprocess
from functools import partial
from pathlib import Path

from harness import ONE_THREAD, Bench, Row, output_of

ROOT = Path(__file__).resolve().parent.parent
SOLVERS = {"CG + GAMG": "-ksp_type cg -pc_type gamg", "CG + IC(0)": "-ksp_type cg -pc_type icc",
           "GMRES + BoomerAMG": "-pc_type hypre"}


def rows(bench: Bench) -> list[Row]:
    app, trace = bench.folder / "app", bench.folder / "job.trace"
    output_of("mpicc", ROOT / "tests/petsc/solve.c", "-o", app,
              *output_of("pkg-config", "--cflags", "--libs", "petsc").split())
    system = bench.exported("problem.n=1000", "system", "system.petsc")

    def seconds(options: str, *before: str | Path) -> float:
        """Those of the set-up and the solve, by PETSc's own log."""
        trace.unlink(missing_ok=True)
        log = subprocess.run([*before, app, "-f", system, "-ksp_rtol", "1e-8", "-log_view", *options.split()],
                             env=ONE_THREAD, capture_output=True, text=True, check=True).stdout
        return sum(map(float, re.findall(r"^(?:KSPSolve|PCSetUp) +\d+ [\d.]+ (\S+)", log, re.MULTILINE)))

    recording: list[str | Path] = [bench.programs / "solverscope", "watch", "--record", trace, "--"]
    return [bench.race(f"{name}, recorded : unwatched", [partial(seconds, options, *recording)],
                       [partial(seconds, options)], round(1 / 1.1, 2)) for name, options in SOLVERS.items()]
