"""What a run has given, and its views."""

from __future__ import annotations

import csv
import json
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse

from ._program import Call
from ._wire import Array


class Finding(dict[str, Any]):
    """One of the doctor's findings, with the fields of `run --json` as keys and as attributes."""

    def __getattr__(self, name: str) -> Any:
        if name in ("kind", "message", "view", "experiment", "fix", "row"):
            return self.get(name)
        raise AttributeError(name)


def _numbers_from(data: bytes, offset: int, count: int) -> Array:
    """PETSc's binary format does not say whether the numbers that end a file are complex."""
    is_complex = len(data) - offset == 16 * count
    values = np.frombuffer(data, ">c16" if is_complex else ">f8", count, offset)
    return values.astype(complex if is_complex else float)


def read_vector(path: Path) -> Array:
    data = path.read_bytes()
    return _numbers_from(data, 8, int.from_bytes(data[4:8], "big"))


def read_matrix(path: Path) -> Any:
    data = path.read_bytes()
    _, rows, columns, count = np.frombuffer(data, ">i4", 4).tolist()
    integers = np.frombuffer(data, ">i4", rows + count, 16).astype(np.int32)
    starts = np.concatenate([[0], np.cumsum(integers[:rows])])
    values = _numbers_from(data, 16 + integers.nbytes, count)
    matrix = scipy.sparse.csr_matrix((values, integers[rows:], starts), (rows, columns))
    matrix.eliminate_zeros()
    return matrix


def _column_of(texts: list[str]) -> Array:
    try:
        return np.array([float(text or "nan") for text in texts])
    except ValueError:
        return np.array(texts)


class Result:
    """`report` is all that `run --json` prints. A view is made by repeating the run, callbacks included."""

    def __init__(self, call: Call, eigenvalues: bool) -> None:
        self._call = call
        with tempfile.TemporaryDirectory() as folder:
            solution = Path(folder, "x.petsc")
            options = ["--json", "--export", f"solution={solution}"]
            options += ["--with", "eigenvalues"] if eigenvalues else []
            self.report: dict[str, Any] = json.loads(call.output(options))
            self.x: Array = read_vector(solution)
        if call.guest is not None and call.guest.is_complex and not np.iscomplexobj(self.x):
            self.x = self.x.view(complex)
        self.status: str = self.report["status"]
        self.iterations: int = self.report["iterations"]
        self.rate: float | None = self.report["rate"]
        self.residuals: Array = np.array(self.report["residuals"], dtype=float)
        self.findings = [Finding(finding) for finding in self.report["findings"]]
        self.notes: list[str] = self.report["notes"]
        self.spectral_radius: float | None = self.report.get("spectral_radius")
        self.condition_number: float | None = self.report.get("condition_number")

    def save(self, view: str, path: str | os.PathLike[str], settings: dict[str, object] | None = None,
             step: int | None = None) -> None:
        """Writes a view, several with commas, or "all". `settings` are keys under view. and figure."""
        options = [f"{key}={value}" for key, value in (settings or {}).items()]
        options += [] if step is None else ["--step", str(step)]
        self._call.output(["--export", f"{view}={os.fspath(path)}", "doctor.seconds=0", *options])

    def table(self, view: str, settings: dict[str, object] | None = None,
              step: int | None = None) -> dict[str, Array]:
        """The numbers of a view, by column."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "view.csv")
            self.save(view, path, settings, step)
            with path.open(newline="", encoding="utf-8") as file:
                names, *rows = csv.reader(file)
        return {name: _column_of([row[k] for row in rows]) for k, name in enumerate(names)}

    def figure(self, view: str = "all", settings: dict[str, object] | None = None,
               step: int | None = None) -> Picture:
        """A picture that a notebook shows."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "view.png")
            self.save(view, path, settings, step)
            return Picture(path.read_bytes())

    def _repr_png_(self) -> bytes:
        return self.figure().png

    def __repr__(self) -> str:
        lines = [f"{self.status} after {self.iterations} steps"]
        return "\n".join(lines + [f"{finding.kind}: {finding.message}" for finding in self.findings])


class Picture:
    def __init__(self, png: bytes) -> None:
        self.png = png

    def _repr_png_(self) -> bytes:
        return self.png
