"""Sends D-Bus calls in batches. A tree walk makes thousands, and jeepney takes ten times as long over each."""

import select
import socket
import struct
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from bci_assist.desktop.atspi.bus import AtspiEvent, Node
from bci_assist.values.geometry import Rect

_ORDER = b"l" if sys.byteorder == "little" else b"B"  # the bus is local, so all its clients have this byte order
_HEADER = struct.Struct("=cBBBIII")
_WORD, _INTEGER, _RECT = struct.Struct("=I"), struct.Struct("=i"), struct.Struct("=4i")
_CALL, _REPLY, _SIGNAL = 1, 2, 4
_PATH, _INTERFACE, _MEMBER, _REPLY_SERIAL, _DESTINATION, _SENDER, _SIGNATURE = 1, 2, 3, 5, 6, 7, 8
_FIRST_SERIAL, _LAST_SERIAL = 1 << 20, 1 << 31  # above the serials that jeepney has used
_MOST_EVENTS = 256
_CHUNK = 16384  # small, so that parsing it delays no other thread
_POLL_S = 0.2


class Call(NamedTuple):
    """A D-Bus method call whose body is already encoded."""

    node: Node
    interface: str
    member: str
    signature: str = ""
    body: bytes = b""


class BatchConnection:
    """A minimal D-Bus client on an open socket, for one thread. It raises `OSError` if the bus is lost."""

    def __init__(self, stream: socket.socket, unparsed: bytes, wanted: Callable[[], bool]) -> None:
        self._stream, self._buffer, self._wanted = stream, bytearray(unparsed), wanted
        self._serial = _FIRST_SERIAL
        self._answers: dict[int, Any] = {}
        self._events: dict[AtspiEvent, None] = {}

    def ask(self, calls: Sequence[Call]) -> list[Any]:
        """Returns the replies, None for each error. It waits for a hung application while `wanted()` is true."""
        first = self._serial if self._serial < _LAST_SERIAL else _FIRST_SERIAL
        self._serial = first + len(calls)
        self._answers = {}
        self._stream.sendall(b"".join(_encode(each, serial) for serial, each in enumerate(calls, first)))
        while len(self._answers) < len(calls):
            if not self._wanted():
                raise ConnectionAbortedError
            self._receive(_POLL_S)
        return [self._answers.get(serial) for serial in range(first, self._serial)]

    def events(self) -> list[AtspiEvent]:
        """Returns the latest events since the last call, without waiting."""
        for _ in range(16):
            if not self._receive(0):
                break
        events, self._events = list(self._events), {}
        return events

    def _receive(self, seconds: float) -> bool:
        if not select.select([self._stream], [], [], seconds)[0]:
            return False
        if not (chunk := self._stream.recv(_CHUNK)):
            raise ConnectionResetError
        buffer = self._buffer
        buffer += chunk
        while len(buffer) >= _HEADER.size:
            order, kind, _, _, length, _, fields = _HEADER.unpack_from(buffer)
            if order != _ORDER:
                raise ConnectionError
            body = _HEADER.size + fields + -fields % 8
            if len(buffer) < body + length:
                break
            self._take(kind, _fields(bytes(buffer[_HEADER.size : _HEADER.size + fields])), buffer[body : body + length])
            del buffer[: body + length]
        return True

    def _take(self, kind: int, fields: dict[int, Any], body: bytearray) -> None:
        signature = fields.get(_SIGNATURE, b"")
        if fields.get(_REPLY_SERIAL, 0) >= _FIRST_SERIAL:
            self._answers[fields[_REPLY_SERIAL]] = _value(signature, body, 0) if kind == _REPLY else None
        elif kind == _SIGNAL and signature.startswith(b"sii"):
            detail, end = _text(body, 0)
            node = Node(fields[_SENDER].decode(), fields[_PATH].decode())
            self._events[AtspiEvent(node, fields[_MEMBER].decode(), detail, _value(b"i", body, end))] = None
            if len(self._events) > _MOST_EVENTS:
                del self._events[next(iter(self._events))]


def strings(*texts: str) -> bytes:
    """Encodes texts as a D-Bus message body."""
    body = b""
    for text in map(str.encode, texts):
        body += bytes(-len(body) % 4) + _WORD.pack(len(text)) + text + b"\0"
    return body


def _field(code: int, kind: bytes, text: str) -> bytes:
    data = text.encode()
    field = b"%c\1%b\0%b%b\0" % (code, kind, _WORD.pack(len(data)), data)
    return field + bytes(-len(field) % 8)


@cache
def _method(interface: str, member: str, signature: str) -> bytes:
    last = b"%c\1g\0%c%b\0" % (_SIGNATURE, len(signature), signature.encode())
    return _field(_INTERFACE, b"s", interface) + _field(_MEMBER, b"s", member) + last


def _encode(call: Call, serial: int) -> bytes:
    (application, path), interface, member, signature, body = call
    fields = _field(_PATH, b"o", path) + _field(_DESTINATION, b"s", application) + _method(interface, member, signature)
    return _HEADER.pack(_ORDER, _CALL, 0, 1, len(body), serial, len(fields)) + fields + bytes(-len(fields) % 8) + body


def _fields(data: bytes) -> dict[int, Any]:
    fields: dict[int, Any] = {}
    at = 0
    while at < len(data):
        code, kind = data[at], data[at + 2]
        if kind == 103:  # g, whose length is one byte
            end = at + 5 + data[at + 4]
            fields[code] = data[at + 5 : end]
        elif kind == 117:  # u
            end = at + 7
            fields[code] = _WORD.unpack_from(data, at + 4)[0]
        else:
            end = at + 8 + _WORD.unpack_from(data, at + 4)[0]
            fields[code] = data[at + 8 : end]
        at = (end + 8) & ~7
    return fields


def _text(body: bytearray, at: int) -> tuple[str, int]:
    at += -at % 4
    end = at + 4 + _WORD.unpack_from(body, at)[0]
    return body[at + 4 : end].decode(), end + 1


def _node(body: bytearray, at: int) -> tuple[Node | None, int]:
    application, at = _text(body, at + -at % 8)
    path, at = _text(body, at)
    # The bus drops a client that sends to an ill-formed name.
    real = application.startswith(":") and application[1:].replace(".", "", 1).isdecimal() and "." in application[2:-1]
    return Node(application, path) if real and not path.endswith("/null") else None, at


def _value(signature: bytes, body: bytearray, at: int) -> Any:
    match signature:
        case b"iiii":  # a character, which has no width if it ends a line
            rect = Rect(*_RECT.unpack_from(body))
            return rect if rect.height > 0 and min(rect.x, rect.y) > -(2**30) else None
        case b"(iiii)":
            rect = Rect(*_RECT.unpack_from(body, at + -at % 8))
            return rect if rect.width > 0 and rect.height > 0 and min(rect.x, rect.y) > -(2**30) else None
        case b"u" | b"i":
            return _INTEGER.unpack_from(body, at + -at % 4)[0]
        case b"au":  # a set of states
            words = struct.unpack_from(f"={_WORD.unpack_from(body)[0] // 4}I", body, 4)
            return sum(word << 32 * index for index, word in enumerate(words))
        case b"v":
            return _value(bytes(body[1 : 1 + body[0]]), body, body[0] + 2)
        case b"s":
            return _text(body, at)[0]
        case b"(so)":
            return _node(body, at)[0]
        case b"a(so)":
            nodes, at = [], 8
            while at < len(body):
                node, at = _node(body, at)
                nodes += [node] if node else []
            return nodes
    return None
