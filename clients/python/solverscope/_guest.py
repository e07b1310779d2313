"""What the caller has brought: its arrays as messages, and its functions as answers to requests."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy.sparse

from ._wire import Array, Link, Message, bytes_of_matrix, matrix_from, text_of

Sweep = Callable[[Any, Array, Array], Any]
"""sweep(A, b, x) improves x in place, or returns the new x."""


def _sparse(matrix: Any, name: str) -> Any:
    if not scipy.sparse.issparse(matrix) and np.ndim(matrix) != 2 or hasattr(matrix, "matvec"):
        raise TypeError(f"{name} must be a sparse matrix or a 2D array with its entries, "
                        f"not {type(matrix).__name__}")
    own = scipy.sparse.csr_matrix(matrix, copy=True)
    own.sum_duplicates()
    if not np.isfinite(own.data).all():
        raise ValueError(f"{name} holds NaN or infinity")
    return own


def _part(level: Any, name: str) -> Any:
    return level.get(name) if isinstance(level, Mapping) else getattr(level, name, None)


def _as_function(method: Any) -> Callable[[Array], Any]:
    if hasattr(method, "aspreconditioner"):  # A solver of PyAMG.
        method = method.aspreconditioner()
    for name in ("matvec", "__call__", "solve", "dot"):
        function: Callable[[Array], Any] | None = getattr(method, name, None)
        if function is not None:
            return function
    raise TypeError(f"a method is a name, a function r -> z or a LinearOperator, not {type(method).__name__}")


@dataclass
class Level:
    a: Any
    p: Any = None
    r: Any = None
    # PyAMG's, which take (A, x, b).
    smoothers: Sequence[Any] = ()


def _levels_of(matrix: Any, given: Sequence[Any]) -> list[Level]:
    levels = [Level(matrix)]
    if given and _part(given[-1], "P") is not None:
        given = [*given, {}]
    for depth, (fine, coarse) in enumerate(zip(given, given[1:])):
        own = levels[-1]
        own.p = _sparse(_part(fine, "P"), f"P on level {depth}")
        own.r = None if _part(fine, "R") is None else _sparse(_part(fine, "R"), f"R on level {depth}")
        own.smoothers = [_part(fine, "presmoother"), _part(fine, "postsmoother")]
        if own.p.shape[0] != own.a.shape[0] or (own.r is not None and own.r.shape != own.p.shape[::-1]):
            raise ValueError(f"P and R on level {depth} do not go with its {own.a.shape[0]} unknowns")
        a = _part(coarse, "A")
        if a is None:
            a = (own.p.conj().T if own.r is None else own.r) @ own.a @ own.p
        levels.append(Level(_sparse(a, f"A on level {depth + 1}")))
    return levels


@dataclass
class Guest:
    """A complex system is sent in real form, with each real part before its imaginary part."""

    levels: list[Level] = field(default_factory=list)
    rhs: bytes = b""
    start: bytes = b""
    is_complex: bool = False
    has_own_rhs: bool = True
    block: int | None = None
    tables: list[Message] = field(default_factory=list)
    method_name: str | None = None
    apply: Callable[[Array], Any] | None = None
    sweeps: Sequence[Sweep] = ()

    def set_system(self, a: Any, b: Any, x0: Any, levels: Sequence[Any] | None) -> None:
        matrix = _sparse(a, "A")
        if matrix.shape[0] != matrix.shape[1] or matrix.shape[0] == 0:
            raise ValueError(f"A must be square, and has the shape {matrix.shape}")
        self.levels = _levels_of(matrix, list(levels or ()))
        self.is_complex = any(np.iscomplexobj(one) for one in (matrix.data, b, x0))
        self.has_own_rhs = b is not None
        size = matrix.shape[0]
        self.rhs = self.packed(matrix @ np.ones(size) if b is None else b, size, "b")
        self.start = self.packed(np.zeros(size) if x0 is None else x0, size, "x0")

    def set_structure(self, block: int | None, modes: Any, coordinates: Any) -> None:
        if self.is_complex and any(one is not None for one in (block, modes, coordinates)):
            raise ValueError("block, modes and coordinates are for real systems")
        self.block = block
        for tag, table, order in ((b"MODE", modes, "F"), (b"COOR", coordinates, "C")):
            if table is not None:
                values = np.asarray(table, dtype="<f8").reshape(len(table), -1)
                payload = (values.T if order == "F" else values).tobytes()
                self.tables.append(Message(tag, values.shape[1], payload))

    def set_code(self, method: Any, smoother: Sweep | None, post_smoother: Sweep | None) -> None:
        if method is not None:
            self.apply = _as_function(method)
            name = getattr(method, "__name__", type(method).__name__).lstrip("_")
            self.method_name = name if name.isidentifier() and "LinearOperator" not in name else None
        if smoother is not None:
            self.sweeps = (smoother, post_smoother or smoother)
        elif post_smoother is not None:
            raise ValueError("post_smoother goes with a function as smoother")

    @property
    def size(self) -> int:
        return int(self.levels[0].a.shape[0]) if self.levels else 0

    def services(self) -> list[str]:
        smooths_levels = len(self.levels) > 1 and all(all(level.smoothers) for level in self.levels[:-1])
        offers = {"preconditioner": self.apply, "smoother": self.sweeps,
                  "levels": smooths_levels and not self.sweeps}
        return [name for name, is_offered in offers.items() if is_offered]

    def packed(self, vector: Any, size: int, name: str) -> bytes:
        if vector is None:
            raise TypeError(f"{name} is None, and must be a vector")
        values = np.asarray(vector.toarray() if scipy.sparse.issparse(vector) else vector)
        if values.shape not in ((size,), (size, 1), (1, size)):
            raise ValueError(f"{name} has the shape {values.shape}, and must have {size} entries")
        if np.iscomplexobj(values) and not self.is_complex:
            raise ValueError(f"{name} is complex, and the system is real")
        return values.astype("<c16" if self.is_complex else "<f8").tobytes()

    def unpacked(self, payload: bytes) -> Array:
        return np.frombuffer(payload, "<c16" if self.is_complex else "<f8").copy()

    def opening(self, properties: Mapping[str, object]) -> Iterator[Message]:
        """All that comes before the start of a solve."""
        yield Message(b"SYST", 0, text_of({"block": self.block}))
        for depth, level in enumerate(self.levels):
            for tag, matrix in ((b"MATA", level.a), (b"MATP", level.p), (b"MATR", level.r)):
                if matrix is not None:
                    yield Message(tag, depth, bytes_of_matrix(self._real_form(matrix)))
        yield from self.tables
        yield Message(b"OPEN", 0, text_of({
            "name": "Python", "serves": " ".join(self.services()), "method": self.method_name,
            "rhs": None if self.has_own_rhs else "A·(1, …, 1)", **properties}))
        if self.levels:
            yield Message(b"VECB", 0, self.rhs)

    def _real_form(self, matrix: Any) -> Any:
        if not self.is_complex:
            if np.iscomplexobj(matrix.data):
                raise ValueError("a level is complex, and the system is real")
            return matrix
        parts = ((matrix.real, np.eye(2)), (matrix.imag, np.array([[0, -1], [1, 0]])))
        form = sum(scipy.sparse.kron(part, unit, "csr") for part, unit in parts)
        return scipy.sparse.csr_matrix(form)


class Server:
    """Answers the requests on one link."""

    def __init__(self, guest: Guest, link: Link) -> None:
        self._guest = guest
        self._link = link
        self._lent: dict[int, Any] = {}

    def push(self, message: Message, waits: bool = True) -> bool:
        """Sends it, and serves for as long as the program holds the guest. False once that has hung up."""
        self._link.send(message)
        while waits and message.is_held_after():
            request = self._link.receive()
            if request is None or request.tag == b"NEXT":
                return request is not None
            try:
                self._serve(request)
            except BaseException as error:
                self._link.send(Message(b"FAIL", 0, repr(error).encode(errors="replace")))
                self._link.close()
                raise
        return True

    def _serve(self, request: Message) -> None:
        guest = self._guest
        if request.tag == b"MATA":
            form = matrix_from(request.payload)
            if guest.is_complex and form.shape[0] % 2:
                raise ValueError("this coarse level is not complex; give a built-in smoother, or levels")
            self._lent[request.number] = form[::2, ::2] + 1j * form[1::2, ::2] if guest.is_complex else form
        elif request.tag == b"DROP":
            self._lent.pop(request.number, None)
        elif request.tag == b"APPL" and guest.apply is not None:
            r = guest.unpacked(request.payload)
            z = guest.packed(guest.apply(r), len(r), "the result of the preconditioner")
            self._link.send(Message(b"RSLT", 0, z))
        elif request.tag in (b"PRES", b"POST"):
            b, x = guest.unpacked(request.payload).reshape(2, -1)
            side = int(request.tag == b"POST")
            if request.number in self._lent:
                result = guest.sweeps[side](self._lent[request.number], b, x)
            else:
                level = guest.levels[request.number]
                result = level.smoothers[side](level.a, x, b)
            swept = guest.packed(x if result is None else result, len(b), "the result of the smoother")
            self._link.send(Message(b"RSLT", 0, swept))
        elif request.tag.isupper():
            self._link.send(Message(b"FAIL", 0, b"it does not offer that"))
