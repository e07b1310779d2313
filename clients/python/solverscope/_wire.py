"""The messages of docs/protocol.md."""

from __future__ import annotations

import socket
import struct
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt
import scipy.sparse

Array = npt.NDArray[Any]

GREETING = b"\x89SOLVERSCOPE" + struct.pack("<I", 1)
HEAD = struct.Struct("<4sIQ")
SIZES = struct.Struct("<3q")
UNSAID, CONVERGED, LIMIT, DIVERGED, BREAKDOWN = range(5)


class Message(NamedTuple):
    tag: bytes
    number: int = 0
    payload: bytes = b""

    def encoded(self) -> bytes:
        return HEAD.pack(self.tag, self.number, len(self.payload)) + self.payload

    def is_held_after(self) -> bool:
        return self.tag in (b"STEP", b"DONE")


def text_of(properties: Mapping[str, object]) -> bytes:
    lines = [f"{key}={' '.join(str(value).split())}" for key, value in properties.items()
             if value is not None]
    return "\n".join(lines).encode(errors="replace")


def step_message(number: int, x: bytes, residual: float | None = None) -> Message:
    return Message(b"STEP", number, struct.pack("<d", -1 if residual is None else residual) + x)


def bytes_of_matrix(matrix: Any) -> bytes:
    parts = (matrix.indptr.astype("<i4"), matrix.indices.astype("<i4"), matrix.data.astype("<f8"))
    return SIZES.pack(*matrix.shape, matrix.nnz) + b"".join(part.tobytes() for part in parts)


def matrix_from(payload: bytes) -> Any:
    rows, columns, count = SIZES.unpack_from(payload)
    starts = np.frombuffer(payload, "<i4", rows + 1, SIZES.size)
    indices = np.frombuffer(payload, "<i4", count, SIZES.size + starts.nbytes)
    values = np.frombuffer(payload, "<f8", count, SIZES.size + starts.nbytes + indices.nbytes)
    return scipy.sparse.csr_matrix((values, indices, starts), (rows, columns), copy=True)


class Link:
    """A socket to the program. Once that has hung up, nothing is sent and nothing comes."""

    def __init__(self, connection: socket.socket) -> None:
        connection.settimeout(None)
        self._connection = connection
        self._reader = connection.makefile("rb")
        self._greeting = GREETING

    def send(self, message: Message) -> None:
        try:
            self._connection.sendall(self._greeting + message.encoded(), getattr(socket, "MSG_NOSIGNAL", 0))
            self._greeting = b""
        except OSError:
            self.close()

    def receive(self) -> Message | None:
        try:
            tag, number, length = HEAD.unpack(self._reader.read(HEAD.size))
            payload = self._reader.read(length)
        except (OSError, ValueError, struct.error):
            return None
        return Message(tag, number, payload) if len(payload) == length else None

    def close(self) -> None:
        self._reader.close()
        self._connection.close()
