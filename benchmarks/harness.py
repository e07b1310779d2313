"""What the groups of the benchmark share: rows, and running the built programs."""

import json
import os
import statistics
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf
from pathlib import Path

Trial = Callable[[], float]
"""Returns its seconds, or infinity if it missed the tolerance."""

ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
OUR_ALLOCATOR = {**ONE_THREAD, "LD_PRELOAD": "libjemalloc.so.2",
                 "MALLOC_CONF": "thp:always,oversize_threshold:0,dirty_decay_ms:3000"}
"""As app/allocator.cpp sets it."""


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


def peer_trials(*command: str | Path) -> list[Trial]:
    """With the peer's own allocator and with ours. It prints its seconds and its relative residual."""
    def trial(environment: dict[str, str]) -> float:
        seconds, residual = map(float, output_of(*command, environment=environment).split())
        return seconds if residual <= 1.001e-8 else inf

    return [partial(trial, environment) for environment in (ONE_THREAD, OUR_ALLOCATOR)]


def measured(*command: str | Path) -> tuple[str, int]:
    """What it prints, and its peak memory in kilobytes."""
    with subprocess.Popen(command, env=ONE_THREAD, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        return process.stdout.read(), os.wait4(process.pid, 0)[2].ru_maxrss


def output_of(*command: str | Path, environment: dict[str, str] = ONE_THREAD) -> str:
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if result.returncode not in (0, 1):
        sys.exit(f"{command[0]} failed: {result.stderr}")
    return result.stdout


@dataclass
class Bench:
    programs: Path
    folder: Path
    repeats: int

    def solverscope(self, words: str, *paths: str, threads: int = 1) -> str:
        return output_of(self.programs / "solverscope", *words.split(), *paths,
                         environment={**ONE_THREAD, "OMP_NUM_THREADS": str(threads)})

    def solve(self, words: str, *paths: str, threads: int = 1) -> float:
        report = json.loads(self.solverscope(f"run --json doctor.seconds=0 {words}", *paths, threads=threads))
        converged = report["status"] == "converged"
        return float(report["setup_seconds"] + report["run_seconds"]) if converged else inf

    def exported(self, problem: str, what: str, name: str) -> Path:
        path = self.folder / name
        self.solverscope(f"run {problem} method=none krylov=none stop.iterations=0 --export",
                         f"{what}={path}")
        return path

    def race(self, name: str, ours: list[Trial], peers: list[Trial], target: float) -> Row:
        """Finds each side's best variant by two runs of each, and then repeats those two in turn."""
        best = [side[0] if len(side) == 1 else min(side, key=lambda one: min(one(), one()))
                for side in (ours, peers)]
        rounds = [[trial() for trial in best] for _ in range(self.repeats)]
        own, peer = (statistics.median(side) for side in zip(*rounds))
        return row_of(name, own, peer, target)
