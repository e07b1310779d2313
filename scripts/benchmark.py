"""Times Solverscope and its peers in turn, on one thread each, and prints medians and ratios."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from functools import partial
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


def row_of(name: str, ours: float, peer: float, target: float) -> Row:
    return Row(name, ours, peer, peer / ours, target, peer / ours >= target)


def output_of(*command: str | Path) -> str:
    result = subprocess.run(command, env=ONE_THREAD, capture_output=True, text=True, check=False)
    if result.returncode not in (0, 1):
        sys.exit(f"{command[0]} failed: {result.stderr}")
    return result.stdout


def race(name: str, ours: list[Trial], peers: list[Trial], target: float, repeats: int) -> Row:
    """Finds each side's best variant in one pass, and then repeats those two in turn."""
    firsts = [min(((trial(), trial) for trial in side), key=lambda pair: pair[0]) for side in (ours, peers)]
    rounds = [[seconds for seconds, _ in firsts]]
    rounds += [[trial() for _, trial in firsts] for _ in range(repeats - 1)]
    own, peer = (statistics.median(side) for side in zip(*rounds))
    return row_of(name, own, peer, target)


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
        return float(report["setup_seconds"] + report["solve_seconds"]) if converged else inf

    def hypre(self, system: Path, grid: str, variant: str) -> float:
        words = output_of(self.programs / "hypre_peer", system, *grid.split(), *variant.split()).split()
        return float(words[0]) if float(words[1]) <= 1.001e-8 else inf

    def exported(self, problem: str, what: str, name: str) -> Path:
        path = self.folder / name
        self.solverscope(f"run {problem} method=none stop.iterations=0 --export", f"{what}={path}")
        return path

    def against_hypre(self) -> Iterator[Row]:
        cycles = ["method.pre=1", "method.pre=2", "method.pre=1 method.smoother.omega=1.15"]
        pfmg = ["pfmg 0", "pfmg 1", "pfmg 2"]
        for name, problem, grid, methods, variants, target in [
            ("2D Poisson 1023², multigrid : PFMG", "problem.n=1023", "1023 1023 1", cycles, pfmg, 5),
            ("3D Poisson 127³, multigrid : PFMG", "problem.dim=3 problem.n=127", "127 127 127", cycles, pfmg,
             3),
            ("Jumps 1025² : PFMG, SMG, CG with either", "problem=jumps problem.n=1025", "1025 1025 1",
             ["method=mgd9v", "method.transfer=matrix-dependent krylov=cg"],
             ["pfmg 2", "smg 0", "cg-pfmg 0", "cg-pfmg 2", "cg-smg 0"], 2),
        ]:
            system = self.exported(problem, "system", "system.petsc")
            yield race(name, [partial(self.solve, f"{problem} {method}") for method in methods],
                       [partial(self.hypre, system, grid, one) for one in variants], target, self.repeats)
        system = self.exported("problem.n=1023", "system", "system.petsc")
        yield race("CG with AMG 1023² : BoomerAMG",
                   [partial(self.solve, f"problem.grid=none method=amg krylov=cg {words}", str(system))
                    for words in ("method.smoother=gauss-seidel", "method.coarsening=aggregation")],
                   [partial(self.hypre, system, "1 1 1", f"cg-amg {k}") for k in range(3)], 1, self.repeats)

    def in_process(self) -> Iterator[Row]:
        for line in output_of(self.programs / "benchmark_in_process").splitlines():
            name, ours, peer = line.split()
            title, target = ("ILUT, p = 3 : Eigen", 2.0) if name == "ilut" else (f"{name} : triad", 0.7)
            yield row_of(title, float(ours), float(peer), target)

    def reading(self) -> Iterator[Row]:
        path = self.exported("problem=convection problem.n=1415", "matrix", "matrix.mtx")
        script = ("import scipy.io, sys, time; start = time.perf_counter(); scipy.io.mmread(sys.argv[1]); "
                  "print(time.perf_counter() - start)")

        def ours() -> float:
            report = self.solverscope("run --json problem.grid=none method=none stop.iterations=0", str(path))
            return float(json.loads(report)["assembly_seconds"])

        row = race("Reading 10⁷ entries : mmread", [ours],
                   [lambda: float(output_of(sys.executable, "-c", script, path))], 15, self.repeats)
        row.name += f" ({path.stat().st_size / row.ours / 1e6:.0f} MB/s)"
        yield row


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("programs", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the rows to this file")
    parser.add_argument("--repeats", type=int, default=3, help="the runs of which the median is taken")
    arguments = parser.parse_args()

    start = time.monotonic()
    rows = []
    print(f"{'work : peer':<44}{'ours, s':>9}{'peer, s':>9}{'ratio':>7}{'target':>8}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.programs, Path(folder), arguments.repeats)
        for group in (bench.against_hypre, bench.in_process, bench.reading):
            for row in group():
                rows.append(asdict(row))
                print(f"{row.name:<44}{row.ours:>9.3f}{row.peer:>9.3f}{row.ratio:>7.2f}{row.target:>8}",
                      "met" if row.met else "missed", flush=True)
    print(f"{time.monotonic() - start:.0f} s in all")
    if arguments.json:
        partial_file = arguments.json.with_name(arguments.json.name + ".part")
        partial_file.write_text(json.dumps(rows, indent=2) + "\n")
        partial_file.replace(arguments.json)


if __name__ == "__main__":
    main()
