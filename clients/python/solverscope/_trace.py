"""Writes solves to a trace, within a bound on its size."""

from __future__ import annotations

import warnings
from typing import IO

from ._wire import GREETING, Message

MEGABYTE = 1_000_000
FULL = Message(b"note", 0, b"The trace has reached its limit, which SOLVERSCOPE_LIMIT raises.").encoded()


def keeps_iterate(step: int, size: int) -> bool:
    """As solverscope_wants_iterate of solverscope.h. `size` is in bytes."""
    is_cheap = size <= MEGABYTE and (step + 1) * size <= 32 * MEGABYTE
    return is_cheap or step == 0 or (step >= 8 and step & (step - 1) == 0)


class Trace:
    def __init__(self, file: IO[bytes], megabytes: int, keeps_only_failures: bool) -> None:
        self._file = file
        self._limit = megabytes * MEGABYTE
        self._keeps_only_failures = keeps_only_failures
        self._solve_start = file.tell() or file.write(GREETING)

    def write(self, message: Message) -> None:
        if self._file.closed:
            return
        data = message.encoded()
        try:
            if self._file.tell() + len(data) + len(FULL) > self._limit:
                self._file.write(FULL if self._file.tell() + len(FULL) <= self._limit else b"")
                raise OSError("it has reached its limit")
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            warnings.warn(f"the trace ends here, and the solve goes on: {error}", stacklevel=2)
            self.close()

    def end_solve(self, has_converged: bool) -> None:
        if not self._file.closed:
            if has_converged and self._keeps_only_failures:
                self._file.truncate(self._file.seek(self._solve_start))
            self._solve_start = self._file.tell()

    def close(self) -> None:
        try:
            self._file.close()
        except OSError:
            pass  # What could not be written has been reported.
