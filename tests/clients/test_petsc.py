import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from common import ROOT, TestCase, kinds, program, report

os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                  OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_MCA_mpi_yield_when_idle="1")

# Three solves under a prefix, of which the second fails; and what an explicit I - B A has as its radius.
JOB = """
import sys, numpy, petsc4py
petsc4py.init(sys.argv)
from petsc4py import PETSc
grid = PETSc.DMDA().create([17, 17], dof=2, stencil_width=1)
a = grid.createMat()
row, column = PETSc.Mat.Stencil(), PETSc.Mat.Stencil()
(left, right), (low, high) = grid.getRanges()
for i, j, field in numpy.ndindex(17, 17, 2):
    row.index, row.field, column.field = (i, j), field, field
    for k, l in ((i, j), (i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)):
        if left <= i < right and low <= j < high and 0 <= k < 17 and 0 <= l < 17:
            column.index = (k, l)
            a.setValueStencil(row, column, 4 if (k, l) == (i, j) else -1)
a.assemble()
x, b = a.createVecs()
modes = [a.createVecRight() for field in range(2)]
for field, mode in enumerate(modes):
    mode.array[field::2] = 1 / 17
a.setNearNullSpace(PETSc.NullSpace().create(vectors=modes))
solver = PETSc.KSP().create()
solver.setOptionsPrefix("flow_")
solver.setDM(grid)
solver.setDMActive(False)
solver.setOperators(a)
solver.setFromOptions()
for size, limit in ((1, 100), (2, 2), (3, 100)):
    b.set(size)
    solver.setTolerances(max_it=limit)
    solver.solve(b, x)
columns, image = [], a.createVecRight()
for k in range(578 * PETSc.Options().hasName("radius")):
    x.set(0)
    x.setValue(k, 1)
    x.assemble()
    a.mult(x, b)
    solver.getPC().apply(b, image)
    x.axpy(-1, image)
    gather, whole = PETSc.Scatter.toAll(x)
    gather.scatter(x, whole)
    columns.append(whole.array.copy())
if columns:
    PETSc.Sys.Print("radius", abs(numpy.linalg.eigvals(columns)).max())
"""


def has_petsc():
    return shutil.which("mpicc") and subprocess.run(["pkg-config", "petsc"]).returncode == 0


@unittest.skipUnless(has_petsc(), "PETSc is not installed")
class PetscTest(TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.app, cls.system = Path(folder.name, "app"), Path(folder.name, "system.petsc")
        flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "petsc"], text=True).split()
        subprocess.run(["mpicc", ROOT / "tests/petsc/solve.c", "-o", cls.app, *flags], check=True)
        program("run", "problem=jumps", "problem.n=20", "problem.contrast=10", "--export",
                f"system={cls.system}")

    def job(self, ranks, options):
        return ["mpirun", "-n", str(ranks), str(self.app), "-f", str(self.system), *options.split()]

    def test_a_watched_job_takes_the_same_steps_to_the_same_bits(self):
        for ranks, options in ((1, "-ksp_type cg -pc_type gamg"), (2, "-ksp_type cg -pc_type gamg"),
                               (2, "-ksp_gmres_restart 7"), (1, "-ksp_type bcgs -ksp_pc_side right"),
                               (2, "-ksp_type fgmres -pc_type ksp -ksp_ksp_max_it 3"),
                               (1, "-ksp_type richardson -pc_type gamg -ksp_max_it 60"),
                               (1, "-ksp_type preonly -pc_type lu")):
            with self.subTest(ranks=ranks, options=options):
                alone, watched = self.folder / "alone", self.folder / "watched"
                job = self.job(ranks, options + " -ksp_view_solution")
                steps = int(subprocess.check_output([*job, f"binary:{alone}"]).split()[0])
                seen = report("watch", "--with", "eigenvalues", "--", *job, f"binary:{watched}")
                self.assertEqual(watched.read_bytes(), alone.read_bytes())
                self.assertEqual(seen["iterations"], 1 if "richardson" in options else steps)
                self.assertEqual((seen["status"], seen["guest"]["solves"]), ("converged", 1))
                self.assertNotIn("wrong-residual", kinds(seen["findings"]))

    def test_the_last_iterate_is_the_job_s_solution(self):
        theirs, ours = self.folder / "theirs", self.folder / "ours.petsc"
        for options in ("fbcgs", "symmlq -pc_type jacobi", "tfqmr", "cgls -pc_type none",
                        "cg -pc_type deflation"):
            with self.subTest(options=options):
                job = self.job(1, f"-ksp_view_solution binary:{theirs} -ksp_type {options}")[3:]
                seen = report("watch", "--export", f"solution={ours}", "--", *job)
                solutions = [np.fromfile(one, ">f8", offset=8) for one in (ours, theirs)]
                np.testing.assert_allclose(*solutions, 1e-9)
                self.assertNotIn("wrong-residual", kinds(seen["findings"]))

    def test_what_a_method_does_by_design_is_no_fault(self):
        for options in ("stcg -pc_type jacobi -ksp_cg_radius 1e-3", "cg -pc_type deflation"):
            seen = report("watch", "--", *self.job(1, "-ksp_type " + options)[3:])
            self.assertFalse({"false-convergence", "not-symmetric"} & set(kinds(seen["findings"])))

    def test_a_preconditioner_with_a_memory_is_said_to_be_disturbed(self):
        job = self.job(1, "-ksp_type fgmres -pc_type ksp -ksp_ksp_max_it 4 -ksp_ksp_guess_type fischer")[3:]
        self.assertIn("may differ from those of an unwatched", "".join(report("watch", "--", *job)["notes"]))

    def test_richardson_s_scale_is_a_part_of_b(self):
        job = self.job(1, "-ksp_type richardson -pc_type lu -ksp_richardson_scale 0.25")[3:]
        self.assertAlmostEqual(report("watch", "--with", "eigenvalues", "--", *job)["spectral_radius"], 0.75)

    def test_the_example_of_the_manual_has_levels_and_blame(self):
        [line] = re.findall(r"## PETSc\n\n```sh\nsolverscope (.*)\n", (ROOT / "docs/guests.md").read_text())
        words = shlex.split(line.replace("./app", f"{self.app} -f {self.system}"))
        seen = report(words[0], "--export", f"blame={self.folder / 'blame.csv'}", *words[1:])
        self.assertEqual([level["unknowns"] for level in seen["levels"]], seen["guest"]["levels"])
        self.assertGreater(len(seen["levels"]), 1)
        self.assertEqual((seen["findings"], (self.folder / "blame.csv").exists()), ([], True))

    def test_the_command_at_the_top_of_the_plug_in_builds_it(self):
        source = ROOT / "clients/petsc/solverscope_petsc.c"
        for file in (source, ROOT / "clients/c/solverscope.h"):
            shutil.copy(file, self.folder)
        subprocess.run(re.search(r"mpicc .*", source.read_text())[0], shell=True, cwd=self.folder, check=True)
        trace = self.folder / "job.trace"
        job = self.job(2, f"-ksp_norm_type unpreconditioned -dll_append {self.folder}/libsolverscope.so")
        steps = subprocess.check_output(job, env={**os.environ, "SOLVERSCOPE_RECORD": str(trace)}).split()[0]
        opened = report("run", trace)
        self.assertEqual(opened["iterations"], int(steps))
        np.testing.assert_allclose(opened["residuals"], opened["reported_residuals"], rtol=1e-6)

    def test_a_large_trace_keeps_few_iterates_and_their_true_residuals(self):
        system, trace, size = self.folder / "large.petsc", self.folder / "job.trace", 360 ** 2
        program("run", "problem.n=360", "method=none", "stop.iterations=0", "--export", f"system={system}")
        for ranks in (1, 2):
            job = self.job(ranks, f"-f {system} -ksp_type cg -ksp_max_it 20 -ksp_monitor_true_residual")
            printed = program("watch", "--record", trace, "--", *job).stdout
            true = np.array(re.findall(r"true resid norm (\S+)", printed), float)
            opened, kept = report("run", trace, "doctor.seconds=0"), [0, 8, 16, 20]
            np.testing.assert_allclose(np.array(opened["residuals"])[kept], true[kept], rtol=1e-9)
            self.assertIn("Only some iterates were kept", "".join(opened["notes"]))
            self.assertLess(trace.stat().st_size, (5 * 12 + 4 + 8 + 8 * len(kept)) * size)
        shown = program("run", trace, "doctor.seconds=0", "--step", 9, "--export", f"error={system}.csv")
        self.assertIn("so step 16 is exported", shown.stderr)
        self.assertIn("rate ≈", shown.stdout)

    def test_a_job_that_ends_while_it_grows_is_not_called_slow(self):
        options = "-ksp_type richardson -pc_type jacobi -ksp_richardson_scale 1.1 -ksp_divtol 1e30"
        for steps in range(40, 121, 20):
            job = self.job(1, f"{options} -ksp_max_it {steps}")[3:]
            seen = report("watch", "doctor.seconds=0.5", "--", *job)
            if seen["residuals"][-1] > 10 * seen["residuals"][0]:
                self.assertNotIn("is slow", "".join(one["message"] for one in seen["findings"]))
        self.assertGreater(seen["residuals"][-1], 10 * seen["residuals"][0])

    @unittest.skipUnless(find_spec("petsc4py"), "petsc4py is not installed")
    def test_its_radius_is_that_of_the_explicit_operator(self):
        for ranks, options in ((1, "gamg"), (2, "gamg"),
                               (2, "mg -flow_pc_mg_levels 3 -flow_pc_mg_galerkin -flow_pc_mg_cycle_type w")):
            with self.subTest(ranks=ranks, options=options):
                job = ["mpirun", "-n", ranks, sys.executable, "-c", JOB, "-radius", "-flow_pc_type"]
                result = program("watch", "--json", "--with", "eigenvalues", "--", *job, *options.split())
                seen = json.loads(result.stdout)
                self.assertAlmostEqual(seen["spectral_radius"],
                                       float(re.search(r"^radius (.*)", result.stderr, re.M)[1]), 9)
                self.assertGreater(len(seen["levels"]), 1)

    @unittest.skipUnless(find_spec("petsc4py"), "petsc4py is not installed")
    def test_one_of_many_solves_is_picked(self):
        job = ["--", sys.executable, "-c", JOB, "-flow_pc_type", "jacobi"]
        failed = report("watch", "problem.solve=0", "--with", "eigenvalues", *job)
        self.assertEqual((failed["status"], failed["rhs_norm"]), ("limit", 2 * np.sqrt(578)))
        self.assertEqual([failed["guest"][key] for key in ("solve", "block", "modes")], [2, 2, 2])
        self.assertAlmostEqual(failed["spectral_radius"], np.cos(np.pi / 18), 10)
        trace = self.folder / "job.trace"
        for keep, count in (("all", 3), ("failed", 1)):
            self.assertEqual(program("watch", "--record", trace, "--keep", keep, *job).returncode, 0)
            solves = report("info", trace)["solves"]
            self.assertEqual(len(solves), count)
            self.assertIn("flow_ · its own gmres + jacobi · reached its limit of 2 steps", "".join(solves))


if __name__ == "__main__":
    unittest.main()
