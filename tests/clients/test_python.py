import math
import os
import re
import shlex
import signal
import subprocess
import sys
import traceback
import types
import unittest

import numpy as np
import scipy.sparse as sparse
import scipy.sparse.linalg as linalg

import solverscope
from common import (ROOT, TestCase, backward, bilinear, forward, kinds, poisson, program, report,
                    triangle_solver, two_grid)

A = poisson(31)
B = np.random.default_rng(19).standard_normal(961)
P = bilinear(31)
COARSE = (P.T @ A @ P).tocsr()


def cg(a, b, tolerance, **options):
    name = "rtol" if "rtol" in linalg.cg.__code__.co_varnames else "tol"
    return linalg.cg(a, b, atol=0, **{name: tolerance}, **options)


class RunTest(TestCase):
    def test_a_built_in_method_solves_an_array(self):
        r = solverscope.run(A, B, method="amg", krylov="cg", settings={"stop.tolerance": 1e-10})
        self.assertEqual((r.status, r.findings, len(r.residuals)), ("converged", [], r.iterations + 1))
        np.testing.assert_allclose(r.x, linalg.spsolve(A.tocsc(), B), atol=1e-8)
        self.assertAlmostEqual(r.residuals[-1] / np.linalg.norm(B - A @ r.x), 1, 3)

    def test_gauss_seidel_has_its_radius(self):
        solve = triangle_solver(sparse.tril(A))
        for method in (solve, linalg.LinearOperator(A.shape, solve)):
            r = solverscope.run(A, B, method=method, eigenvalues=True, settings={"stop.iterations": 5})
            self.assertLess(abs(r.spectral_radius - math.cos(math.pi / 32) ** 2), 1e-8)
        self.assertIsNone(r.report["solve_flops"])

    def test_a_smoother_gives_the_iterates_of_the_built_in_cycle(self):
        for krylov, post in (("none", None), ("cg", backward)):
            own = solverscope.run(problem="anisotropic", method="multigrid", krylov=krylov, smoother=forward,
                                  post_smoother=post, settings={"stop.iterations": 6},
                                  pins=[{"method.smoother": "gauss-seidel"}])
            built_in = solverscope.run(problem="anisotropic", smoother="gauss-seidel", krylov=krylov,
                                       settings={"stop.iterations": 6})
            np.testing.assert_allclose(own.x, built_in.x, atol=1e-12)
            np.testing.assert_allclose(own.residuals, built_in.residuals, rtol=1e-8)
            self.assertIsNone(own.report["partings"][0]["step"])

    def test_levels_with_their_own_smoothers_as_pyamg_has_them(self):
        fine = types.SimpleNamespace(A=A, P=P, R=P.T, presmoother=lambda a, x, b: forward(a, b, x),
                                     postsmoother=lambda a, x, b: backward(a, b, x))
        r = solverscope.run(A, B, levels=[fine, types.SimpleNamespace(A=COARSE)], eigenvalues=True)
        cycle = two_grid(A, P, P.T, COARSE)
        explicit = np.eye(961) - cycle(A.toarray())
        self.assertAlmostEqual(r.spectral_radius, abs(np.linalg.eigvals(explicit)).max(), 10)
        self.assertEqual([level["unknowns"] for level in r.report["levels"]], [961, 225])
        self.assertEqual(r.findings, [])

    def test_the_last_prolongation_makes_a_level(self):
        a, b = solverscope.problem("poisson", n=15)
        result = solverscope.run(a, b, levels=[{"P": bilinear(15)}])
        self.assertEqual(len(result.report["levels"]), 2)

    def test_a_complex_system(self):
        a = poisson(9) + 0.3j * sparse.eye(81)
        b = np.arange(81) * (1 - 2j)
        r = solverscope.run(a, b, method=lambda r: r / a.diagonal(), krylov="gmres")
        np.testing.assert_allclose(r.x, linalg.spsolve(a.tocsc(), b), atol=1e-4)

    def test_model_problems_come_back(self):
        a, b = solverscope.problem("poisson", n=31)
        self.assertEqual((abs(a - A).max(), b.shape), (0, (961,)))
        a, b = solverscope.problem("helmholtz", n=7, k=3, boundary="absorbing")
        self.assertTrue(np.iscomplexobj(a.data) and a.shape[0] == len(b))

    def test_a_view_is_a_figure_or_numbers(self):
        r = solverscope.run(poisson(7), np.ones(49), method=lambda r: r / 4)
        line = np.cos(np.pi * np.arange(1, 8) / 8)
        np.testing.assert_allclose(np.sort(next(iter(r.table("eigenvalues").values()))),
                                   np.sort(np.add.outer(line, line).ravel() / 2), atol=1e-12)
        r.save("convergence", self.folder / "c.svg")
        self.assertIn("<svg", (self.folder / "c.svg").read_text())

    def test_mistakes_are_named(self):
        for error, words, options in (
                (solverscope.SolverscopeError, "did you mean 'amg'", {"method": "amgg"}),
                (ValueError, "must have 961 entries", {"method": lambda r: r[1:]}),
                (TypeError, "is None", {"method": lambda r: None}),
                (ValueError, "do not go with", {"levels": [{"P": P.T}, {}]})):
            with self.assertRaisesRegex(error, words):
                solverscope.run(A, B, **options)
        r = solverscope.run(A, B, method=lambda r: r * np.nan, eigenvalues=True)
        self.assertEqual((r.status, r.spectral_radius), ("breakdown", None))
        self.assertIn("returns NaN in row 1", r.findings[0].message)

    def test_an_exception_reaches_the_caller(self):
        def faulty(r):
            raise KeyError("mine")
        try:
            solverscope.run(A, B, method=faulty)
        except KeyError:
            self.assertIn("in faulty", traceback.format_exc())
        else:
            self.fail("nothing was raised")

    def test_ctrl_c_ends_the_program_too(self):
        script = ("import solverscope\n"
                  "def stuck(r):\n    print(flush=True)\n    input()\n"
                  "try:\n    solverscope.run(problem='poisson', method=stuck)\n"
                  "except KeyboardInterrupt:\n    import os\n    os.waitpid(-1, 0)\n")
        with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, text=True,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            self.assertIn("ChildProcessError", child.stderr.read())


class DoctorTest(TestCase):
    def first_finding(self, **options):
        findings = solverscope.run(A, B, settings={"doctor.seconds": 600, "stop.iterations": 100},
                                   **options).findings
        return (findings[0].kind, findings[0].message) if findings else (None, "")

    def check(self, kind, words, **options):
        found, message = self.first_finding(**options)
        self.assertEqual(found, kind, message)
        self.assertIn(words, message)

    def check_levels(self, kind, words, p, r, coarse):
        self.check(kind, words, levels=[{"P": p, "R": r}, {"A": coarse}], smoother=forward,
                   post_smoother=backward)

    def test_sound_methods_get_no_finding(self):
        self.check_levels(None, "", P, P.T / 4, COARSE / 4)
        self.check_levels(None, "", P, P.T, poisson(15))
        for krylov in ("none", "cg", "gmres"):
            self.check(None, "", method=two_grid(A, P, P.T, COARSE), krylov=krylov)
        self.check(None, "", method=linalg.spilu(A.tocsc(), drop_tol=0.1), krylov="gmres")
        self.check(None, "", method=lambda r: cg(A, r, 0.1)[0], krylov="gcr")

    def test_over_relaxation_is_no_coarse_correction(self):
        for dim, n, omega in ((1, 63, 1.9065), (2, 15, 1.9), (2, 31, 1.95)):
            a, b = solverscope.problem("poisson", n=n, dim=dim)
            sweep = linalg.splu((sparse.tril(a, -1) + sparse.diags(a.diagonal() / omega)).tocsc()).solve
            found = [one.kind for one in solverscope.run(a, b, method=sweep).findings]
            self.assertNotIn("coarse-scaling", found)

    def test_a_step_that_moves_the_solution_has_no_radius(self):
        result = solverscope.run(problem="poisson", method="multigrid", settings={"problem.n": 15},
                                 smoother=lambda a, b, x: 0.7 * b / a.diagonal(), eigenvalues=True)
        self.assertEqual((result.findings[0].kind, result.spectral_radius), ("wrong-smoother", None))

    def test_the_scripts_of_the_lesson_have_the_iterates_of_its_runs(self):
        steps = [step for step in report("lesson", "debugging")["steps"] if "code" in step]
        found = []
        for step in steps:
            names = {}
            options = 'settings={"start": "random", "stop.iterations": 60}, method='
            exec(step["code"].replace("ss.show", "result = ss.run").replace("method=", options), names)
            built_in = report(*shlex.split(step["command"])[1:])
            np.testing.assert_allclose(names["result"].residuals[:15], built_in["residuals"][:15], rtol=1e-7)
            found.append([one.kind for one in names["result"].findings])
        self.assertEqual(found[1:], [["coarse-scaling"], ["not-symmetric"]])

    def test_a_restriction_that_is_off_by_a_factor_of_4(self):
        for factor, words in ((4, "too large by a factor of 4"), (0.25, "too small by a factor of 4")):
            self.check_levels("coarse-scaling", "restriction from level 0 is " + words,
                              P, factor * P.T, poisson(15))
            for krylov in ("none", "cg"):
                self.check("coarse-scaling", words, method=two_grid(A, P, factor * P.T, poisson(15)),
                           krylov=krylov)

    def test_a_post_smoother_that_breaks_symmetry(self):
        cycle = two_grid(A, P, P.T, COARSE, post=forward)
        self.check("not-symmetric", "post-smoother", method=cycle, krylov="cg")
        self.check("not-symmetric", "On level 0, the post-smoother is not the transpose", method=cycle,
                   krylov="cg", levels=[{"P": P}, {}], smoother=forward)

    def test_a_singular_preconditioner(self):
        def short_loop(r):
            z = r / 4
            z[-31:] = 0
            return z
        self.check("singular", "never changes 31 unknowns", method=short_loop, krylov="gmres")
        solve = linalg.splu(COARSE.tocsc()).solve
        self.check("singular", "without smoothing", method=lambda r: P @ solve(P.T @ r), krylov="gmres")

    def test_transfers_that_do_not_go_together(self):
        line = sparse.diags([0.25, 1.0, 0.25], [-1, 0, 1], (31, 31)).tocsc()[:, 1::2]
        thin = sparse.kron(line, line).tocsr()
        self.check_levels("constants-lost", "does not keep constants", thin, thin.T, thin.T @ A @ thin)
        across = sparse.kron(sparse.eye(15), sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (15, 15)))
        self.check_levels("not-galerkin", "differs from R A P", P, P.T, 2 * across)
        shifted = P.T.tocsr()[np.roll(np.arange(225), 40)]
        self.check_levels("not-transpose", "no multiple of Pᵀ", P, shifted[:, ::-1], COARSE)

    def test_code_that_is_no_preconditioner(self):
        x = np.zeros(961)

        def forgetful(r):
            forward(A, r, x)
            return x
        self.check("not-linear", "remembers", method=forgetful, krylov="gmres")
        self.check("not-linear", "flexible", method=lambda r: cg(A, r, 0.1)[0], krylov="cg")
        self.check("indefinite", "the guest's is indefinite", method=lambda r: r * np.sign(B), krylov="cg")
        self.check("wrong-smoother", "does not leave a solution alone", method="amg",
                   smoother=lambda a, b, x: 0.8 * b / a.diagonal())

    def test_it_parts_from_the_built_in_cycle_at_the_bug(self):
        r = solverscope.run(A, B, levels=[{"P": P, "R": 4 * P.T}, {"A": COARSE}], smoother=forward,
                            pins=[{"method": "multigrid", "method.smoother": "gauss-seidel",
                                   "method.cycle": "two-grid", "method.coarse": "galerkin"}])
        parting = r.report["partings"][0]
        self.assertEqual((parting["step"], parting["stage"]), (1, 2))
        self.assertIn("restricting from level 0, where this one has 4 times", parting["where"])


class WatchTest(TestCase):
    def test_scipy_s_cg(self):
        iterates = [np.zeros(961)]
        with solverscope.watch(A, B, window=False) as w:
            x, _ = cg(A, B, 1e-6, callback=lambda x: (w(x), iterates.append(x.copy())))
        self.assertEqual((w.result.status, w.result.findings), ("converged", []))
        np.testing.assert_array_equal(w.result.x, x)
        np.testing.assert_allclose(w.result.residuals, [np.linalg.norm(B - A @ x) for x in iterates], 1e-8)

    def test_residuals_are_measured_also_where_the_iterate_is_not_kept(self):
        size, errors = 500_000, [1, *(0.3 ** k * (1 + k % 3) for k in range(1, 20))]
        with solverscope.watch(sparse.eye(size), np.ones(size), window=False) as w:
            for error in errors[1:]:
                w(np.full(size, 1 - error))
        np.testing.assert_allclose(w.result.residuals, np.sqrt(size) * np.array(errors), 1e-5)

    def test_a_residual_that_is_not_the_true_one(self):
        cycle = two_grid(A, P, P.T, COARSE)
        for power, expected in ((1, []), (2, ["wrong-residual"])):
            with solverscope.watch(A, B, window=False) as w:
                x = np.zeros(961)
                for _ in range(8):
                    x += cycle(B - A @ x)
                    w(x, np.linalg.norm(B - A @ x) ** power)
            self.assertEqual(kinds(w.result.findings), expected)

    def test_a_trace_opens_later_and_keeps_to_its_limit(self):
        trace = self.folder / "a.trace"
        with solverscope.watch(A, B, record=trace, krylov="cg") as w:
            x, _ = cg(A, B, 1e-6, callback=w)
        np.testing.assert_array_equal(solverscope.run(trace).x, x)
        self.assertEqual(report("run", trace, "method=amg")["settings"]["krylov"], "cg")

        script = ("import numpy, scipy.sparse, solverscope\n"
                  "for size in (100, 50_000):\n"
                  "    with solverscope.watch(scipy.sparse.eye(size), numpy.ones(size)) as w:\n"
                  "        [w(numpy.full(size, 1 - 0.1 ** k)) for k in range(9)]\n")
        self.assertEqual(program("watch", "--record", trace, "--limit", 3, "--", sys.executable, "-c",
                                 script).returncode, 0)
        self.assertLessEqual(trace.stat().st_size, 3e6)
        self.assertIn("reached its limit", report("run", trace, "problem.solve=2")["findings"][0]["message"])


@unittest.skipUnless(os.environ.get("DISPLAY"), "there is no display")
class WindowTest(TestCase):
    def test_show_does_not_block_a_notebook_and_a_result_has_its_figure(self):
        from jupyter_client.manager import run_kernel
        cell = ("import solverscope, threading\n"
                "asked = threading.Event()\n"
                "window = solverscope.show(problem='poisson', method=lambda r: (asked.set(), r / 4)[1])\n"
                "assert asked.wait(120) and window.is_open\n"
                "window.close()\n"
                "solverscope.run(problem='poisson', settings={'problem.n': 7})")
        outputs = []
        with run_kernel() as kernel:
            reply = kernel.execute_interactive(cell, output_hook=outputs.append, timeout=240)
        self.assertEqual(reply["content"]["status"], "ok", reply["content"])
        [shown] = [one["content"]["data"] for one in outputs if one["msg_type"] == "execute_result"]
        self.assertTrue(shown["image/png"].startswith("iVBOR"))
        self.assertIn("converged", shown["text/plain"])

    def test_closing_the_window_lets_the_loop_finish(self):
        with solverscope.watch(A, B) as w:
            def close_at_once(x):
                w(x)
                w._process.kill()
            _, failure = cg(A, B, 1e-6, callback=close_at_once)
        self.assertEqual((failure, w.result.status), (0, "converged"))

    def test_a_mistake_in_the_settings_is_raised(self):
        with self.assertRaisesRegex(solverscope.SolverscopeError, "unknown key"):
            solverscope.show(A, B, settings={"nonsense": 1})


class ManualTest(TestCase):
    def test_its_python_example_runs_from_an_installed_package(self):
        [example] = re.findall(r"```python\n(import .*?)```", (ROOT / "docs/guests.md").read_text(), re.S)
        source = self.folder / "source"
        subprocess.run(["cp", "-r", ROOT / "clients/python", source], check=True)
        subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps",
                        "--no-build-isolation", "--target", self.folder / "site", source], check=True,
                       capture_output=True)
        result = subprocess.run([sys.executable, "-c", example], cwd=self.folder, capture_output=True,
                                text=True, env={**os.environ, "PYTHONPATH": str(self.folder / "site")})
        self.assertIn("too small by a factor of 4", result.stdout, result.stderr)
        self.assertTrue((self.folder / "eigenvalues.pdf").exists())


if __name__ == "__main__":
    unittest.main()
