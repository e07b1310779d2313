"""What the groups of the benchmark share: rows, and running the built programs."""

import json
import os
import statistics
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from pathlib import Path

Trial = Callable[[], float]
"""Returns its seconds, or infinity if it missed the tolerance."""

ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass
class Row:
    name: str
    ours: float
    peer: float
    ratio: float
    target: float
    met: bool


def row_of(name: str, ours: float, peer: float, target: float = 1) -> Row:
    """For a cost. Where there is no peer, the limit stands in its place."""
    return Row(name, ours, peer, peer / ours, target, peer / ours >= target)


def output_of(*command: str | Path) -> str:
    result = subprocess.run(command, env=ONE_THREAD, capture_output=True, text=True, check=False)
    if result.returncode not in (0, 1):
        sys.exit(f"{command[0]} failed: {result.stderr}")
    return result.stdout


@dataclass
class Bench:
    programs: Path
    folder: Path
    repeats: int

    def solverscope(self, words: str, *paths: str) -> str:
        return output_of(self.programs / "solverscope", *words.split(), *paths)

    def solve(self, words: str, *paths: str) -> float:
        report = json.loads(self.solverscope(f"run --json {words}", *paths))
        converged = report["status"] == "converged"
        return float(report["setup_seconds"] + report["run_seconds"]) if converged else inf

    def exported(self, problem: str, what: str, name: str) -> Path:
        path = self.folder / name
        self.solverscope(f"run {problem} method=none stop.iterations=0 --export", f"{what}={path}")
        return path

    def race(self, name: str, ours: list[Trial], peers: list[Trial], target: float) -> Row:
        """Finds each side's best variant by two runs of each, and then repeats those two in turn."""
        best = [side[0] if len(side) == 1 else min(side, key=lambda one: min(one(), one()))
                for side in (ours, peers)]
        rounds = [[trial() for trial in best] for _ in range(self.repeats)]
        own, peer = (statistics.median(side) for side in zip(*rounds))
        return row_of(name, own, peer, target)
