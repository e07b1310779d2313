"""What the tests of the clients share. SOLVERSCOPE names the program."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
import scipy.sparse as sparse
import scipy.sparse.linalg as linalg

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ["SOLVERSCOPE"]


def poisson(n):
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (n, n))
    return sparse.kronsum(line, line).tocsr()


def bilinear(n):
    line = sparse.diags([0.5, 1.0, 0.5], [-1, 0, 1], (n, n)).tocsc()[:, 1::2]
    return sparse.kron(line, line).tocsr()


def triangle_solver(triangle):
    return linalg.splu(triangle.tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0).solve


def sweep_by(part):
    solvers = {}

    def sweep(a, b, x):
        key = (a.shape, a.nnz, a.data[:5].tobytes())
        if key not in solvers:
            solvers[key] = triangle_solver(part(a))
        x += solvers[key](b - a @ x)
    return sweep


forward, backward = sweep_by(sparse.tril), sweep_by(sparse.triu)


def two_grid(a, p, r, coarse, post=backward):
    solve = linalg.splu(coarse.tocsc()).solve

    def cycle(b):
        x = np.zeros_like(b)
        forward(a, b, x)
        x += p @ solve(r @ (b - a @ x))
        post(a, b, x)
        return x
    return cycle


def kinds(findings):
    return [finding["kind"] for finding in findings]


def program(*words, timeout=300, **options):
    return subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, timeout=timeout,
                          **options)


def report(*words, **options):
    result = program(words[0], "--json", *words[1:], **options)
    assert result.returncode < 2, result.stderr
    return json.loads(result.stdout)


class TestCase(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
