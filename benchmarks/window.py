"""The window's latencies, on all cores. It needs a display of 1600 × 1000."""

import os
import statistics
import subprocess
import time
from collections.abc import Iterator

from harness import Bench, Row, row_of


def measure(bench: Bench, name: str) -> tuple[float, float]:
    """The value, and the seconds from the launch until it was printed."""
    fresh = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"), str(bench.folder))
    start = time.perf_counter()
    with subprocess.Popen([bench.programs / "benchmark_window", name], env={**os.environ, **fresh},
                          stdout=subprocess.PIPE) as window:
        assert window.stdout
        return float(window.stdout.readline()), time.perf_counter() - start


def rows(bench: Bench) -> Iterator[Row]:
    launches = [measure(bench, "launch")[1] for _ in range(bench.repeats)]
    yield row_of("Launch to first picture", statistics.median(launches), 1)
    yield row_of("Time of a frame, 255²", 1 / measure(bench, "frames")[0], 1 / 30)
    for title, name, limit in [
        ("Change to four fresh views, 63²", "change-63", 0.05),
        ("Change to all eigenvalues, 15²", "spectrum-15", 0.1),
        ("Change to all eigenvalues, 31²", "spectrum-31", 1),
        ("Longest stall, solving 1023²", "stall-solve", 0.05),
        ("Longest stall, zooming 10⁷ entries", "stall-zoom", 0.05),
        ("Longest stall, cancelling", "stall-cancel", 0.05),
        ("Watched ÷ unwatched, 1023², 300 cycles", "watching-300", 1.15),
        ("Watched ÷ unwatched, 1023², 3000 cycles", "watching-3000", 1.15),
    ]:
        # The other measures take a median themselves.
        runs = bench.repeats if name.startswith("stall") else 1
        yield row_of(title, statistics.median(measure(bench, name)[0] for _ in range(runs)), limit)
