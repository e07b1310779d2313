"""run, show and problem."""

from __future__ import annotations

import os
import shlex
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ._guest import Guest, Sweep
from ._program import Call, Process, Window, is_in_notebook
from ._result import Result, read_matrix, read_vector
from ._wire import Array, step_message

Settings = Mapping[str, object]


def words_of(settings: Settings | None) -> list[str]:
    return [f"{key}={str(value).lower() if isinstance(value, (bool, np.bool_)) else value}"
            for key, value in (settings or {}).items() if value is not None]


def options_of(pins: Sequence[Settings]) -> list[str]:
    return [word for pin in pins for word in ("--pin", shlex.join(words_of(pin)))]


def _call_for(a: Any, b: Any, *, problem: str | None, method: Any, krylov: str | None,
              smoother: str | Sweep | None, post_smoother: Sweep | None, levels: Sequence[Any] | None,
              x0: Any, block: int | None, modes: Any, coordinates: Any, settings: Settings | None,
              pins: Sequence[Settings]) -> Call:
    guest = Guest()
    guest.set_code(None if isinstance(method, str) else method, smoother if callable(smoother) else None,
                   post_smoother)
    named: dict[str, object] = {"problem": problem, "method": method if isinstance(method, str) else None,
                                "krylov": krylov}
    files = []
    if a is not None and problem is not None:
        raise ValueError("give either a matrix or the name of a problem")
    if isinstance(a, (str, os.PathLike)) and not guest.services():
        files = [os.path.abspath(a)]
        named["problem.rhs"] = b and os.fspath(b)
    elif a is not None:
        guest.set_system(a, b, x0, levels)
        guest.set_structure(block, modes, coordinates)
    if not guest.levels and any(one is not None for one in (levels, x0, block, modes, coordinates)):
        raise ValueError("levels, x0, block, modes and coordinates go with a matrix A")
    if a is None and b is not None:
        raise ValueError("b goes with a matrix A; a model problem has its own")
    if isinstance(smoother, str):
        named["method.smoother"] = smoother
        named["method"] = named["method"] or ("amg" if a is not None and not levels else None)
    elif smoother is not None and isinstance(method, str):
        named["method.smoother"] = "guest"
    if post_smoother is not None and guest.apply is None:
        named["method.symmetry"] = "on"  # It is the reverse sweep that the post-smoother stands for.
    words = [*files, *words_of({**named, **(settings or {})}), *options_of(pins)]
    if not guest.levels and not guest.services():
        return Call(words)
    return Call(words, guest, [*guest.opening({"iterates": "false"}), step_message(0, guest.start)])


def run(A: Any = None, b: Any = None, *, problem: str | None = None, method: Any = None,
        krylov: str | None = None, smoother: str | Sweep | None = None, post_smoother: Sweep | None = None,
        levels: Sequence[Any] | None = None, x0: Any = None, block: int | None = None, modes: Any = None,
        coordinates: Any = None, settings: Settings | None = None, pins: Sequence[Settings] = (),
        eigenvalues: bool = False) -> Result:
    """Solves A x = b, or a model problem, with no display.

    A:        a sparse matrix or an array; or the path of a matrix, an experiment or a trace
    method:   a built-in name, a function r -> z, or a LinearOperator
    smoother: a built-in name, or a function (A, b, x) that improves x in place or returns it
    levels:   finest first, each with A, P and R as attributes or keys; R defaults to Pᵀ and A to R A P
    settings: any dotted keys, such as {"problem.n": 63}
    pins:     the settings of runs to compare with
    """
    return Result(_call_for(A, b, problem=problem, method=method, krylov=krylov, smoother=smoother,
                            post_smoother=post_smoother, levels=levels, x0=x0, block=block, modes=modes,
                            coordinates=coordinates, settings=settings, pins=pins), eigenvalues)


def show(A: Any = None, b: Any = None, *, problem: str | None = None, method: Any = None,
         krylov: str | None = None, smoother: str | Sweep | None = None, post_smoother: Sweep | None = None,
         levels: Sequence[Any] | None = None, x0: Any = None, block: int | None = None, modes: Any = None,
         coordinates: Any = None, settings: Settings | None = None, pins: Sequence[Settings] = (),
         wait: bool | None = None) -> Window:
    """Opens the window on what `run` would solve.

    It waits until that is closed, except in a notebook or with wait=False: callbacks then run on a thread.
    """
    call = _call_for(A, b, problem=problem, method=method, krylov=krylov, smoother=smoother,
                     post_smoother=post_smoother, levels=levels, x0=x0, block=block, modes=modes,
                     coordinates=coordinates, settings=settings, pins=pins)
    process = Process(call.words, call.guest is not None)
    return Window(process, lambda: call.talk_to(process), not is_in_notebook() if wait is None else wait)


def problem(name: str = "poisson", settings: Settings | None = None, **parameters: object
            ) -> tuple[Any, Array]:
    """A and b of a model problem, as in problem("anisotropic", n=63, epsilon=0.01)."""
    own = {f"problem.{key.replace('_', '-')}": value for key, value in parameters.items()}
    words = words_of({"problem": name, **(settings or {}), **own, "method": "none", "stop.iterations": 0})
    with tempfile.TemporaryDirectory() as folder:
        matrix, rhs = Path(folder, "A.petsc"), Path(folder, "b.petsc")
        Call(words).output(["--export", f"matrix={matrix}", "--export", f"rhs={rhs}"])
        return read_matrix(matrix), read_vector(rhs)
