"""What recording a trace adds to a PETSc job with a million unknowns."""

import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from harness import ONE_THREAD, Bench, Row, output_of, row_of

ROOT = Path(__file__).resolve().parent.parent
SOLVERS = {"CG + GAMG": "-ksp_type cg -pc_type gamg", "CG + IC(0)": "-ksp_type cg -pc_type icc",
           "GMRES + BoomerAMG": "-pc_type hypre"}
TARGET = round(1 / 1.1, 3)


def rows(bench: Bench) -> Iterator[Row]:
    app, trace = bench.folder / "app", bench.folder / "job.trace"
    output_of("mpicc", ROOT / "tests/petsc/solve.c", "-o", app,
              *output_of("pkg-config", "--cflags", "--libs", "petsc").split())
    system = bench.exported("problem.n=1000", "system", "system.petsc")

    def logged(options: str, *before: str | Path) -> dict[str, float]:
        """The seconds of each event in PETSc's own log."""
        trace.unlink(missing_ok=True)
        log = subprocess.run([*before, app, "-f", system, "-ksp_rtol", "1e-8", "-log_view", *options.split()],
                             env=ONE_THREAD, capture_output=True, text=True, check=True).stdout
        events = re.findall(r"^(KSPSolve|PCSetUp|Solverscope) +\d+ [\d.]+ (\S+)", log, re.MULTILINE)
        return {name: float(seconds) for name, seconds in events}

    def total(events: dict[str, float]) -> float:
        return events["KSPSolve"] + events["PCSetUp"]

    recording: list[str | Path] = [bench.programs / "solverscope", "watch", "--record", trace, "--"]
    for name, options in SOLVERS.items():
        rounds = [(logged(options, *recording), logged(options)) for _ in range(bench.repeats)]
        recorded, unwatched = (median(map(total, side)) for side in zip(*rounds))
        yield row_of(f"{name}, recorded : unwatched", recorded, unwatched, TARGET)
        # Two runs differ by as much as is to be measured, and the parts of one do not.
        share = median(events["Solverscope"] / total(events) for events, _ in rounds)
        yield row_of("The same : less the plug-in's own time", recorded, recorded * (1 - share), TARGET)
