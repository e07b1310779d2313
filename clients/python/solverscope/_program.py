"""Starts the program, and talks to it until it has ended."""

from __future__ import annotations

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ._guest import Guest, Server
from ._wire import Link, Message

BAD_INPUT = 2


class SolverscopeError(RuntimeError):
    """The program is missing, or has refused what it was given."""


def _path_of_program() -> str:
    named = os.environ.get("SOLVERSCOPE")
    # An installed package lies in lib/python3/dist-packages, and its program in bin.
    beside = os.path.normpath(os.path.join(__file__, *[os.pardir] * 5, "bin", "solverscope"))
    path = shutil.which(named) if named else shutil.which("solverscope") or shutil.which(beside)
    if path is None:
        raise SolverscopeError(f"SOLVERSCOPE is {named!r}, which is no program" if named else
                               "the program solverscope is not on the path; set SOLVERSCOPE to it")
    return path


def is_in_notebook() -> bool:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel")


class Process:
    """With `is_host`, it takes a guest on `link`: a pair of sockets, which nobody else can reach."""

    def __init__(self, arguments: Sequence[str], is_host: bool) -> None:
        command = [_path_of_program()]
        ours, theirs = socket.socketpair()
        self.link = Link(ours)
        self._output = tempfile.TemporaryFile()
        self._errors = tempfile.TemporaryFile()
        with theirs:
            command += ["watch", "--descriptor", str(theirs.fileno())] if is_host else []
            # In a session of its own, it leaves Ctrl+C to the caller.
            self._child = subprocess.Popen(
                [*command, *arguments], stdin=subprocess.DEVNULL, stdout=self._output, stderr=self._errors,
                pass_fds=[theirs.fileno()] if is_host else [], start_new_session=True)

    def finish(self) -> str:
        """Waits for its end, and returns what it has printed."""
        code = self._child.wait()
        self._output.seek(0)
        self._errors.seek(0)
        output, errors = self._output.read(), self._errors.read()
        self.discard()
        if code >= BAD_INPUT or code < 0:
            message = errors.decode(errors="replace").strip().rpartition("solverscope: ")[2]
            raise SolverscopeError(message or f"the program has ended with the code {code}")
        return output.decode()

    def has_ended(self) -> bool:
        return self._child.poll() is not None

    def kill(self) -> None:
        self._child.kill()
        self._child.wait()

    def discard(self) -> None:
        self.link.close()
        self._output.close()
        self._errors.close()


@dataclass
class Call:
    """All that it takes to repeat a run."""

    words: list[str]
    guest: Guest | None = None
    messages: Sequence[Message] = field(default_factory=list)

    def talk_to(self, process: Process) -> None:
        if self.guest is not None:
            server = Server(self.guest, process.link)
            all(server.push(message) for message in self.messages)
        process.link.close()

    def output(self, options: Sequence[str]) -> str:
        process = Process(["--report" if self.guest else "run", *options, *self.words], bool(self.guest))
        try:
            self.talk_to(process)
            return process.finish()
        except BaseException:
            process.kill()
            process.discard()
            raise


class Window:
    """An open window, whose requests are served by `serve`: at once or, unless it `blocks`, on a thread."""

    def __init__(self, process: Process, serve: Callable[[], object], blocks: bool) -> None:
        self._process = process
        self._error: BaseException | None = None
        self._is_closing = False
        self._is_awaited = True
        self._thread = threading.Thread(target=self._attend, args=[serve], daemon=True)
        if blocks:
            self._attend(serve)
        else:
            self._thread.start()
        # A mistake in the settings shows at once.
        self.wait(timeout=1)
        self._is_awaited = False

    def _attend(self, serve: Callable[[], object]) -> None:
        try:
            serve()
            self._process.finish()
        except KeyboardInterrupt:
            self._process.kill()
            raise
        except Exception as error:
            self._error = None if self._is_closing else error
            if self._error is not None and not self._is_awaited:
                raise  # The thread prints its traceback.

    @property
    def is_open(self) -> bool:
        return not self._process.has_ended()

    def wait(self, timeout: float | None = None) -> None:
        """Until the window is closed. Raises what a callback has raised."""
        if self._thread.is_alive():
            self._thread.join(timeout)
        if self._error is not None:
            raise self._error

    def close(self) -> None:
        self._is_closing = True
        self._process.kill()

    def __repr__(self) -> str:
        return f"<Solverscope window, {'open' if self.is_open else 'closed'}>"
