import math
import os
import re
import shutil
import stat
import struct
import subprocess
import sys
import unittest

from common import PROGRAM, ROOT, TestCase, kinds, program, report

SAMPLE = ROOT / "tests/samples/trace-version-1.trace"
RADIUS = math.cos(math.pi / 32)

FORTRAN = """
program halving
    use solverscope
    implicit none
    type(c_ptr) :: guest
    integer :: k
    guest = solverscope_open("halving" // c_null_char)
    call solverscope_matrix(guest, 2, [1, 3, 4], [1, 2, 2], [2d0, 1d0, 1d0], c_null_char)
    call solverscope_begin(guest, [3d0, 1d0], c_null_char)
    do k = 0, 30
        call solverscope_step(guest, [1d0, 1d0] * (1 - 0.5d0**k), -1d0)
    end do
    call solverscope_end(guest, [1d0, 1d0], solverscope_converged)
    call solverscope_close(guest)
end program
"""

# Sends a start and two steps of a system of two unknowns, and then misbehaves.
UNRULY = """
import os, socket, struct, sys, time
def send(tag, index=0, payload=b""):
    link.sendall(struct.pack("<4sIQ", tag, index, len(payload)) + payload)
def step(k, *x):
    send(b"STEP", k, struct.pack(f"<{len(x) + 1}d", -1, *x))
link = socket.socket(socket.AF_UNIX)
link.connect(os.environ["SOLVERSCOPE_SOCKET"])
link.sendall(b"\\x89SOLVERSCOPE\\1\\0\\0\\0")
send(b"SYST")
send(b"MATA", 0, struct.pack("<3q5i2d", 2, 2, 2, 0, 1, 2, 0, 1, 1, 1))
send(b"OPEN")
send(b"VECB", 0, struct.pack("<2d", 1, 0))
for k in range(3):
    step(k, 1 - 0.5 ** k, 0)
    link.recv(16)
exec(sys.argv[1])
link.recv(16)
"""


class HeaderTest(TestCase):
    def example(self, *compiler):
        [code] = re.findall(r"```c\n(.*?)```", (ROOT / "docs/guests.md").read_text(), re.S)
        (self.folder / "chain.c").write_text(code)
        if compiler:
            subprocess.run([*compiler, "-pedantic", "-Wall", "-Wextra", "-Werror", f"-I{ROOT}/clients/c",
                            "chain.c", "-o", "chain", "-lm"], cwd=self.folder, check=True)
        return self.folder / "chain"

    def test_the_example_of_the_manual_is_watched_without_a_change_in_its_result(self):
        for compiler in (("cc", "-std=c99"), ("c++", "-std=c++11", "-xc++")):
            chain = self.example(*compiler)
            alone = subprocess.run([chain], capture_output=True, text=True, check=True).stdout
            self.assertIn(alone, program("watch", "--report", "--", chain).stdout)
        watched = report("watch", "--with", "eigenvalues", "--", chain)
        self.assertEqual((watched["status"], watched["iterations"]), ("limit", 100))
        self.assertAlmostEqual(watched["residuals"][-1], float(alone), 12)
        self.assertAlmostEqual(watched["spectral_radius"], RADIUS, 12)

    def test_the_host_goes_on_whatever_fails(self):
        chain = self.example("cc")
        for variables in ({"SOLVERSCOPE_SOCKET": str(self.folder / "none")},
                          {"SOLVERSCOPE_RECORD": str(self.folder / "no/such/folder")}):
            result = subprocess.run([chain], env={**os.environ, **variables}, capture_output=True)
            self.assertEqual((result.returncode, len(result.stdout.split())), (0, 1))
        refused = program("watch", "--report", "nonsense=1", "--", chain)
        self.assertEqual((refused.returncode, len(refused.stdout.split())), (2, 1))

    def test_a_trace_keeps_to_the_limit_on_the_size_of_files(self):
        chain, trace = self.example("cc"), self.folder / "job.trace"
        result = subprocess.run(["sh", "-c", f"ulimit -f 20; exec {chain}"], capture_output=True,
                                env={**os.environ, "SOLVERSCOPE_RECORD": str(trace)})
        self.assertEqual((result.returncode, len(result.stdout.split())), (0, 1))
        self.assertEqual(report("run", trace)["iterations"], 100)

    def test_each_program_of_a_job_adds_to_its_trace(self):
        chain, trace = self.example("cc"), self.folder / "job.trace"
        loop = ("import numpy, solverscope\n"
                "with solverscope.watch(numpy.eye(2), numpy.ones(2)) as w: w(numpy.ones(2))")
        script = ["sh", "-c", '"$0"; "$1" -c "$2"; "$0"', chain, sys.executable, loop]
        for job in (script, script, ["true"]):
            program("watch", "--record", trace, "--", *job)
            self.assertEqual(len(report("info", trace)["solves"]), 3)
        self.assertIn("goes on unwatched", program("watch", "--report", "--", *script).stderr)

    @unittest.skipUnless("BUILD_DIR" in os.environ, "it needs the build folder")
    def test_cmake_finds_the_installed_header_and_python_its_package(self):
        self.example()
        (self.folder / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.16)\nproject(chain C)\nfind_package(Solverscope REQUIRED)\n"
            "add_executable(chain chain.c)\ntarget_link_libraries(chain Solverscope::guest m)\n")
        prefix = self.folder / "prefix"
        for words in (["--install", os.environ["BUILD_DIR"], "--prefix", prefix],
                      ["-B", "made", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}"], ["--build", "made"]):
            subprocess.run(["cmake", *words], cwd=self.folder, check=True, capture_output=True)
        self.assertEqual(report("watch", "--", self.folder / "made/chain")["iterations"], 100)
        script = "import solverscope; print(solverscope.run(problem='poisson').status)"
        variables = {"PYTHONPATH": f"{prefix}/lib/python3/dist-packages", "PATH": f"{prefix}/bin"}
        self.assertEqual(subprocess.check_output([sys.executable, "-Bc", script], env=variables),
                         b"converged\n")

    @unittest.skipUnless(shutil.which("gfortran"), "gfortran is not installed")
    def test_fortran_with_indices_from_one(self):
        (self.folder / "halving.f90").write_text(FORTRAN)
        client = ROOT / "clients/c"
        for command in (["cc", "-c", "-xc", "-DSOLVERSCOPE_EXPORT", client / "solverscope.h", "-oc.o"],
                        ["gfortran", client / "solverscope.f90", "halving.f90", "c.o"]):
            subprocess.run(command, cwd=self.folder, check=True)
        watched = report("watch", "--", self.folder / "a.out")
        self.assertEqual((watched["status"], watched["iterations"]), ("converged", 30))
        self.assertAlmostEqual(watched["residuals"][3], math.sqrt(10) / 8)


class UnrulyGuestTest(TestCase):
    def test_what_it_had_sent_stays_with_a_clear_message(self):
        for deed, words in (("os.kill(os.getpid(), 9)", "it was killed"),
                            ("pass", "seems to hang"),
                            ("step(3, 1, 2, 3)", "a length of 3 where 2 is due"),
                            ("step(3, 1, float('nan'))", "NaN in row 2"),
                            ("step(7, 1, 0)", "where step 3 is due"),
                            ("link.sendall(bytes(range(200, 240)))", "begin no message"),
                            ("link.sendall(b'STEP' + b'\\xff' * 12)", "more than a third of the memory")):
            patience = ["--patience", 2] if deed == "pass" else []
            watched = report("watch", *patience, "--", sys.executable, "-c", UNRULY, deed)
            self.assertEqual(watched["residuals"], [1, 0.5, 0.25])
            self.assertIn(words, watched["findings"][-1]["message"])

    def test_a_program_that_is_no_guest(self):
        self.assertIn("was no guest", program("watch", "--report", "--", "true").stderr)
        self.assertIn("cannot be started", program("watch", "--report", "--", self.folder / "none").stderr)
        (self.folder / "thesis.tex").write_text("years of work")
        self.assertEqual(program("watch", "--record", self.folder / "thesis.tex", "--", "true").returncode, 2)

    def test_only_its_user_can_reach_the_socket(self):
        script = "import os; print(os.stat(os.path.dirname(os.environ['SOLVERSCOPE_SOCKET'])).st_mode)"
        mode = int(program("watch", "--report", "--", sys.executable, "-c", script).stdout)
        self.assertEqual(stat.S_IMODE(mode), 0o700)

    @unittest.skipUnless(os.geteuid() == 0, "only root can act as another user")
    def test_another_user_is_turned_away_even_from_an_open_folder(self):
        script = ("import os, socket\n"
                  "path = os.environ['SOLVERSCOPE_SOCKET']\n"
                  "os.chmod(os.path.dirname(path), 0o777); os.chmod(path, 0o777); os.setuid(65534)\n"
                  "link = socket.socket(socket.AF_UNIX); link.connect(path); print(link.recv(1))")
        result = subprocess.run([PROGRAM, "watch", "--report", "--", sys.executable, "-c", script],
                                capture_output=True, text=True, timeout=120, env={"TMPDIR": "/tmp"})
        self.assertEqual(result.stdout, "b''\n")
        self.assertIn("was no guest", result.stderr)


class TraceTest(TestCase):
    def test_the_sample_of_version_1_opens(self):
        first, failed = report("run", SAMPLE), report("run", SAMPLE, "problem.solve=0")
        self.assertEqual((first["status"], first["iterations"], first["guest"]["levels"]),
                         ("converged", 4, [9, 1]))
        self.assertEqual((failed["status"], failed["guest"]["solve"]), ("limit", 2))
        self.assertLess(first["residuals"][-1], 1e-5 * first["rhs_norm"])

    def test_a_cut_off_trace_opens_as_far_as_it_goes(self):
        whole, cut = SAMPLE.read_bytes(), self.folder / "cut.trace"
        residuals = report("run", SAMPLE)["residuals"]
        first, length = whole.index(b"STEP"), 16 + 8 + 8 * 9
        for steps in range(4):
            cut.write_bytes(whole[:first + (steps + 1) * length + 29 * steps])
            opened = report("run", cut)
            self.assertEqual(opened["residuals"], residuals[:steps + 1])
            self.assertEqual(kinds(opened["findings"]), ["guest-failure"])
        for data, words in ((whole[:first], "holds no solve"),
                            (whole[:12] + struct.pack("<I", 2) + whole[16:], "version 2 of the protocol")):
            cut.write_bytes(data)
            self.assertIn(words, program("run", cut).stderr)


if __name__ == "__main__":
    unittest.main()
