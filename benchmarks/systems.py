"""Elasticity, Stokes flow and a direct solve against PETSc, on one thread each."""

import itertools
import struct
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from harness import Bench, Row, Trial, peer_trials

HMIS = ["coarsen_type HMIS", "interp_type ext+i", "P_max 4"]


def boomeramg(prefix: str, options: list[str]) -> str:
    return f"-{prefix}pc_type hypre " + " ".join(f"-{prefix}pc_hypre_boomeramg_{one}" for one in options)


def petsc(bench: Bench, system: Path, common: str, variants: list[str]) -> list[Trial]:
    return [trial for variant in variants for trial in peer_trials(
        bench.programs / "petsc_peer", "-f", system, "-viewer_binary_skip_info", *common.split(),
        *variant.split())]


def beam_coordinates(bench: Bench, dim: int, n: int) -> Path:
    """As a PETSc vector. x runs fastest, and the nodes at x = 0 are clamped."""
    nodes = itertools.product(*[range(n + 1)] * (dim - 1), range(1, 4 * n + 1))
    values = [index / n for node in nodes for index in reversed(node)]
    path = bench.folder / "coordinates.petsc"
    path.write_bytes(struct.pack(f">ii{len(values)}d", 1211214, len(values), *values))
    return path


def elasticity(bench: Bench, dim: int, n: int) -> Row:
    problem = f"problem=elasticity problem.dim={dim} problem.n={n}"
    common = (f"-ksp_type cg -ksp_rtol 1e-8 -ksp_norm_type unpreconditioned -matload_block_size {dim} "
              f"-coordinates {beam_coordinates(bench, dim, n)}")
    variants = ["-pc_type gamg", "-pc_type gamg -pc_gamg_threshold 0.01",
                boomeramg("", [*HMIS, f"strong_threshold {0.25 * (dim - 1)}"])]
    return bench.race(f"{dim}D elasticity : GAMG, BoomerAMG", [partial(bench.solve, problem)],
                      petsc(bench, bench.exported(problem, "system", "system.petsc"), common, variants), 1.5)


def stokes(bench: Bench) -> Row:
    n = 192
    problem = f"problem=stokes problem.n={n}"
    common = ("-ksp_rtol 1e-8 -ksp_pc_side right -pc_type fieldsplit -pc_fieldsplit_detect_saddle_point "
              "-pc_fieldsplit_type schur -pc_fieldsplit_schur_fact_type upper -fieldsplit_0_ksp_type preonly "
              f"-fieldsplit_1_ksp_type preonly -fieldsplit_1_pc_type jacobi -pressure_mass {1 / n**2}")
    variants = [boomeramg("fieldsplit_0_", []), boomeramg("fieldsplit_0_", HMIS)]
    ours = ["", "method=multigrid krylov=gmres", "method=multigrid"]
    return bench.race("Stokes : field split with BoomerAMG",
                      [partial(bench.solve, f"{problem} {method}") for method in ours],
                      petsc(bench, bench.exported(problem, "system", "system.petsc"), common, variants), 1.5)


def direct(bench: Bench) -> Row:
    problem = "problem=elasticity problem.dim=3 problem.n=12"
    common = "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps"
    orderings = [f"-mat_mumps_icntl_7 {k}" for k in (7, 4, 3)]
    return bench.race("Direct, 3D elasticity : MUMPS", [partial(bench.solve, f"{problem} method=direct")],
                      petsc(bench, bench.exported(problem, "system", "system.petsc"), common, orderings), 0.8)


def rows(bench: Bench) -> Iterator[Row]:
    yield elasticity(bench, 2, 128)
    yield elasticity(bench, 3, 20)
    yield stokes(bench)
    yield direct(bench)
