"""The window's latencies, on all cores. It needs a display of 1600 × 1000."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator

from harness import Bench, Row, row_of


def measure(bench: Bench, *words: str) -> tuple[float, float]:
    """The value, and the seconds from the launch until it was printed."""
    fresh = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"), str(bench.folder))
    start = time.perf_counter()
    with subprocess.Popen([bench.programs / "benchmark_window", *words], env={**os.environ, **fresh},
                          stdout=subprocess.PIPE) as window:
        assert window.stdout
        return float(window.stdout.readline()), time.perf_counter() - start


def opening_under_load(bench: Bench) -> Row:
    def opening() -> float:
        return statistics.median(measure(bench, "opening")[1] for _ in range(bench.repeats))

    idle = opening()
    busy = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(4)]
    try:
        return row_of(f"Opening beside 4 busy ÷ idle ({idle:.2f} s)", opening() / idle, 4)
    finally:
        for process in busy:
            process.kill()
            process.wait()


def rows(bench: Bench) -> Iterator[Row]:
    launches = [measure(bench, "launch")[1] for _ in range(bench.repeats)]
    yield row_of("Launch to first picture", statistics.median(launches), 1)
    yield opening_under_load(bench)
    yield row_of("Time of a frame, 255²", 1 / measure(bench, "frames")[0], 0.017)
    graph = str(bench.exported("problem=lshape problem.n=180", "matrix", "graph.petsc"))
    stall = 0.033
    for title, name, limit in [
        ("Change to four fresh views, 63²", "change-63", 0.025),
        ("Change to the radius, 31²", "radius-31", 0.05),
        ("Change to all eigenvalues, 15²", "spectrum-15", 0.1),
        ("Change to all eigenvalues, 31²", "spectrum-31", 1),
        ("All self-adjoint eigenvalues, 64²", "spectrum-64", 30),
        ("Longest stall, solving 1023²", "stall-solve", stall),
        ("Longest stall, zooming 10⁷ entries", "stall-zoom", stall),
        ("Longest stall, cancelling", "stall-cancel", stall),
        ("Longest stall, a graph", "stall-graph", stall),
        ("Longest stall, a mesh", "stall-mesh", stall),
        ("Longest stall, pseudospectra", "stall-pseudospectra", stall),
        ("Longest stall, a guest", "stall-guest", stall),
        ("Watched ÷ unwatched, 1023², 300 cycles", "watching-300", 1.15),
        ("Watched ÷ unwatched, 1023², 3000 cycles", "watching-3000", 1.15),
    ]:
        # The other measures take a median themselves.
        runs = min(bench.repeats, 3) if name.startswith("stall") else 1
        yield row_of(title, statistics.median(measure(bench, name, graph)[0] for _ in range(runs)), limit)
