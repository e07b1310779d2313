"""Solverscope against hypre, Eigen, SciPy, ARPACK and the memory's bandwidth, on one thread each."""
# mypy: no-warn-unused-ignores

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from harness import ONE_THREAD, Bench, Row, Trial, measured, output_of, peer_trials, row_of


def hypre(bench: Bench, system: Path, grid: str, variants: list[str]) -> list[Trial]:
    return [trial for variant in variants
            for trial in peer_trials(bench.programs / "hypre_peer", system, *grid.split(), *variant.split())]


def against_structured(bench: Bench) -> Iterator[Row]:
    cycles = ["method.pre=1", "method.pre=2", "method.smoother.omega=1.15", "method.smoother.omega=1.25"]
    pfmg = ["pfmg 1", "constant-pfmg 0", "constant-pfmg 1", "constant-pfmg 2"]
    for name, problem, grid, methods, variants, target in [
        ("2D Poisson 1023², multigrid : PFMG", "problem.n=1023", "1023 1023 1", cycles, pfmg, 10),
        ("3D Poisson 127³, multigrid : PFMG", "problem.dim=3 problem.n=127", "127 127 127", cycles, pfmg, 7),
        ("Jumps 1025² : PFMG, SMG, CG with either", "problem=jumps problem.n=1025", "1025 1025 1",
         [f"method.transfer=matrix-dependent {words}" for words in (*cycles, "krylov=cg")],
         ["pfmg 2", "cg-pfmg 0", "cg-pfmg 2", "cg-smg 0"], 3),
    ]:
        system = bench.exported(problem, "system", "system.petsc")
        yield bench.race(name, [partial(bench.solve, f"{problem} {method}") for method in methods],
                         hypre(bench, system, grid, variants), target)


def against_boomeramg(bench: Bench, gain_of_triad: float) -> Iterator[Row]:
    amg = ("problem.grid=none method=amg method.coarsening=aggregation method.smoother=gauss-seidel "
           "krylov=cg")
    for name, problem, variants in [("1023²", "problem.n=1023", "012"),
                                    ("100³", "problem.dim=3 problem.n=100", "023")]:
        system = bench.exported(problem, "system", "system.petsc")
        ours = partial(bench.solve, amg, str(system))
        others = [partial(ours, "method.coupling=0.02", f"method.smoother={smoother}")
                  for smoother in ("gauss-seidel", "symmetric-gauss-seidel")]
        yield bench.race(f"CG with AMG {name} : BoomerAMG", [ours, *others],
                         hypre(bench, system, "1 1 1", [f"cg-amg {k}" for k in variants]), 2)
        yield bench.race(f"The same on two threads : on one (triad {gain_of_triad:.2f})",
                         [partial(ours, threads=2)], [ours], round(0.8 * gain_of_triad, 2))
        own = measured(bench.programs / "solverscope", "run", system, *amg.split())[1]
        peer = min(measured(bench.programs / "hypre_peer", system, "1", "1", "1", "cg-amg", k)[1]
                   for k in variants)
        yield row_of("Its peak memory : BoomerAMG (GB)", own / 1e6, peer / 1e6)


def in_process(bench: Bench) -> Iterator[Row]:
    special = {"ilut": ("ILUT, p = 3 : Eigen", 2.0), "threads": ("Triad, two threads : one", 1.0),
               "self-adjoint": ("Self-adjoint eigenvalues 31² : dgeev", 4.0)}
    for line in output_of(bench.programs / "benchmark_in_process").splitlines():
        name, ours, peer = line.split()
        title, target = special.get(name, (f"{name} : triad", 0.8))
        yield row_of(title, float(ours), float(peer), target)


def reading(bench: Bench) -> Row:
    path = bench.exported("problem=convection problem.n=1415", "matrix", "matrix.mtx")
    script = ("import scipy.io, sys, time; start = time.perf_counter(); scipy.io.mmread(sys.argv[1]); "
              "print(time.perf_counter() - start)")

    def ours() -> float:
        report = bench.solverscope("run --json problem.grid=none method=none stop.iterations=0", str(path))
        return float(json.loads(report)["assembly_seconds"])

    row = bench.race("Reading 10⁷ entries : mmread", [ours],
                     [lambda: float(output_of(sys.executable, "-c", script, path))], 15)
    row.name += f" ({path.stat().st_size / row.ours / 1e6:.0f} MB/s)"
    return row


def against_arpack(bench: Bench, smoother: str) -> Row:
    """Both apply the same operator to the same start. ARPACK gets the best of several sizes of its basis."""
    import numpy  # type: ignore[import]
    from scipy.sparse.linalg import LinearOperator, eigs  # type: ignore[import]

    command = [str(bench.programs / "benchmark_cycle_server"), f"problem.n=255 method.smoother={smoother}"]
    with subprocess.Popen(command, env=ONE_THREAD, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        assert server.stdin and server.stdout
        source, sink = server.stdout, server.stdin
        words = source.readline().split()
        size, radius = int(words[0]), float(words[1])
        start = numpy.frombuffer(source.read(8 * size))
        counts: list[int] = []

        def apply(x: memoryview) -> object:
            counts[-1] += 1
            sink.write(x.tobytes())
            sink.flush()
            return numpy.frombuffer(source.read(8 * size))

        for basis in (10, 20, 40):
            counts.append(0)
            found = eigs(LinearOperator((size, size), apply, dtype=float), k=1, tol=1e-4, ncv=basis, v0=start,
                         return_eigenvectors=False)
            if not abs(abs(found[0]) - radius) <= 1e-4 * radius:
                sys.exit(f"ARPACK finds the radius {abs(found[0])}, and Solverscope {radius}")
    return row_of(f"Radius, {smoother} V-cycle : ARPACK (steps)", int(words[2]), min(counts))


def rows(bench: Bench) -> Iterator[Row]:
    yield from against_structured(bench)
    kernels = list(in_process(bench))
    yield from kernels
    yield from against_boomeramg(bench, gain_of_triad=kernels[-1].ratio)
    yield reading(bench)
    yield against_arpack(bench, "red-black")
    yield against_arpack(bench, "jacobi")
