"""A loop of one's own."""

from __future__ import annotations

import functools
import os
import socket
import warnings
from collections.abc import Sequence
from types import TracebackType
from typing import Any

import numpy as np

from . import _wire
from ._calls import Settings, options_of, words_of
from ._guest import Guest, Server, Sweep
from ._program import Call, Process, Window, is_in_notebook
from ._result import Result
from ._trace import Trace, keeps_iterate
from ._wire import Link, Message

LOOSEST_TOLERANCE = 1e-4


def _trace_at(path: str | os.PathLike[str], appends: bool = False) -> Trace:
    limit = os.environ.get("SOLVERSCOPE_LIMIT", "")
    megabytes = int(limit) if limit.isdecimal() and int(limit) else 1000
    return Trace(open(path, "ab") if appends else open(path, "wb"), megabytes,
                 os.environ.get("SOLVERSCOPE_KEEP") == "failed")


# Under `solverscope watch`, all solves of a script go to one place.
_shared_trace_at = functools.lru_cache(maxsize=None)(_trace_at)


@functools.lru_cache(maxsize=None)
def _shared_link_to(path: str) -> Link:
    connection = socket.socket(socket.AF_UNIX)
    if connection.connect_ex(path):  # The first message will close the link.
        warnings.warn("solverscope watches only the first program of a job, so this one goes on unwatched")
    return Link(connection)


class Watch:
    """Call it with each iterate, and with the residual norm that the loop goes by, if it has one."""

    def __init__(self, guest: Guest, properties: Settings, words: list[str], window: bool,
                 record: str | os.PathLike[str] | None, wait: bool) -> None:
        self._guest = guest
        self._properties = properties
        self._words = words
        self._wants_window = window
        self._record = record
        self._waits = wait
        self._process: Process | None = None
        self._server: Server | None = None
        self._trace: Trace | None = None
        self._kept: list[Message] = []
        self._steps = 0
        self._x = guest.start
        self._ending = _wire.UNSAID
        self.window: Window | None = None

    def __enter__(self) -> Watch:
        if self._record is not None:
            self._trace = _trace_at(self._record)
        elif os.environ.get("SOLVERSCOPE_SOCKET"):
            self._server = Server(self._guest, _shared_link_to(os.environ["SOLVERSCOPE_SOCKET"]))
        elif os.environ.get("SOLVERSCOPE_RECORD"):
            self._trace = _shared_trace_at(os.environ["SOLVERSCOPE_RECORD"],
                                           bool(os.environ.get("SOLVERSCOPE_APPEND")))
        elif self._wants_window:
            self._process = Process(self._words, is_host=True)
            self._server = Server(self._guest, self._process.link)
        for message in self._guest.opening(self._properties):
            self._push(message)
        self(self._guest.unpacked(self._x))
        if self._process is not None and self._server is None:
            self._process.finish()  # It has refused the settings, or was closed at once.
            self._process = None
        return self

    def __call__(self, x: Any, residual: float | None = None) -> None:
        if np.ndim(x) == 0:
            raise TypeError("watch needs the iterate, not a norm; give SciPy's gmres callback_type='x'")
        self._x = self._guest.packed(x, self._guest.size, "the iterate")
        is_kept = keeps_iterate(self._steps, len(self._x))
        reported = None if residual is None else float(residual)
        if not is_kept:
            self._keep(Message(b"resi", 0, np.float64(self._true_residual()).tobytes()))
        self._push(_wire.step_message(self._steps, self._x if is_kept else b"", reported),
                   None if is_kept else _wire.step_message(self._steps, self._x, reported))
        self._steps += 1

    def finish(self, converged: bool) -> None:
        """Says how the loop has ended. Without this, its last residual decides."""
        self._ending = _wire.CONVERGED if converged else _wire.LIMIT

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None,
                 traceback: TracebackType | None) -> None:
        done = Message(b"DONE", _wire.BREAKDOWN if error else self._ending, self._x)
        process, server = self._process, self._server
        if process is None or server is None:
            self._push(done, waits=error is None)
        else:
            self._kept.append(done)
            self.window = self._hand_over(process, server, done, serves=error is None)
        if self._trace is not None:
            self._trace.end_solve(error is None and self._has_converged())
            if self._record is not None:
                self._trace.close()

    @functools.cached_property
    def result(self) -> Result:
        """The loop's history, with the doctor's findings and, if it has a preconditioner, its radius."""
        if not self._kept or self._kept[-1].tag != b"DONE":
            raise RuntimeError("the result is known once the with block has ended")
        return Result(Call(self._words, self._guest, self._kept), self._guest.apply is not None)

    def _hand_over(self, process: Process, server: Server, done: Message, serves: bool) -> Window:
        """The window stays open. Only a guest with something to offer stays with it."""
        def end(waits: bool) -> None:
            server.push(done, waits)
            process.link.close()

        if serves and self._guest.services():
            return Window(process, lambda: end(True), self._waits)
        end(False)
        return Window(process, lambda: None, blocks=False)

    def _keep(self, message: Message) -> None:
        self._kept.append(message)
        if self._trace is not None:
            self._trace.write(message)

    def _push(self, message: Message, whole: Message | None = None, waits: bool = True) -> None:
        """A live window gets the `whole` message, where that is more than what is kept."""
        self._keep(message)
        if self._server is not None and not self._server.push(whole or message, waits):
            self._server = None

    def _true_residual(self) -> float:
        b, x = self._guest.unpacked(self._guest.rhs), self._guest.unpacked(self._x)
        return float(np.linalg.norm(b - self._guest.levels[0].a @ x))

    def _has_converged(self) -> bool:
        tolerance = float(str(self._properties["tolerance"] or LOOSEST_TOLERANCE))
        size = np.linalg.norm(self._guest.unpacked(self._guest.rhs))
        is_small = self._true_residual() <= 1.1 * tolerance * size
        return self._ending == _wire.CONVERGED or (self._ending == _wire.UNSAID and bool(is_small))


def watch(A: Any, b: Any, *, x0: Any = None, method: Any = None, krylov: str | None = None,
          tolerance: float | None = None, norm: str = "true", levels: Sequence[Any] | None = None,
          smoother: Sweep | None = None, post_smoother: Sweep | None = None, block: int | None = None,
          modes: Any = None, coordinates: Any = None, settings: Settings | None = None,
          pins: Sequence[Settings] = (), window: bool = True, record: str | os.PathLike[str] | None = None,
          wait: bool | None = None) -> Watch:
    """Shows a loop of one's own, which starts from x0, or else from zero.

    method:    the loop's preconditioner, for the views and checks that need B; the end of the block then
               waits for the window, as `show` does
    krylov:    the name of its method, such as "cg", so that the doctor knows what it assumes
    tolerance: the relative residual that it aims at
    norm:      what its residuals are: "true", "preconditioned" or "other"
    record:    a trace to write, in the place of a window; with window=False there is only `result`
    """
    guest = Guest()
    guest.set_system(A, b, x0, levels)
    guest.set_structure(block, modes, coordinates)
    guest.set_code(method, smoother, post_smoother)
    return Watch(guest, {"krylov": krylov, "tolerance": tolerance, "norm": norm},
                 words_of(settings) + options_of(pins), window, record,
                 not is_in_notebook() if wait is None else wait)
