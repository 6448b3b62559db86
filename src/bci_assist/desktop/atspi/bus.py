"""Connects to the accessibility bus. Every call has a time limit, and a hung application is not asked for a while."""

import os
import socket
import time
from collections import deque
from collections.abc import Iterable
from typing import Any, NamedTuple

from jeepney import DBusAddress, HeaderFields, MatchRule, Message, MessageType, Properties, message_bus, new_method_call
from jeepney.bus import get_bus
from jeepney.io.blocking import DBusConnection, prep_socket

_CALL_S = 0.25
_CONNECT_S = 2.0
_FIRST_BACK_OFF_S, _LONGEST_BACK_OFF_S = 0.25, 4.0
_PREFIX = "org.a11y.atspi."
_LAUNCHER = DBusAddress("/org/a11y/bus", "org.a11y.Bus", "org.a11y.Bus")
_REGISTRY = DBusAddress("/org/a11y/atspi/registry", "org.a11y.atspi.Registry", "org.a11y.atspi.Registry")


class Node(NamedTuple):
    """The address of one accessible object."""

    application: str  # its name on the bus
    path: str


DESKTOP = Node("org.a11y.atspi.Registry", "/org/a11y/atspi/accessible/root")


class AtspiEvent(NamedTuple):
    """A change that an application has announced."""

    node: Node
    kind: str  # such as "StateChanged"
    detail: str  # such as "focused"
    value: int


class NoAnswerError(Exception):
    """The application is hung, or was a moment ago."""


class RefusedError(Exception):
    """The object has gone, or has no such interface."""


class Bus:
    """A connection for one thread. It raises `OSError` if the bus is missing or lost, and must then be replaced."""

    def __init__(self) -> None:
        self._connection = open_bus(_address())
        self._signals: deque[Message] = deque(maxlen=4096)
        self._connection.filter(MatchRule(type="signal"), queue=self._signals)
        self._back_off: dict[str, tuple[float, float]] = {}  # until when, and for how long

    def close(self) -> None:
        self._connection.close()

    def listen(self, kinds: Iterable[tuple[str, str]], sender: str | None = None) -> None:
        """Subscribes to object events, each a kind and a detail ("" for any). Applications send no others."""
        for kind, detail in kinds:
            rule = MatchRule(type="signal", sender=sender, interface=f"{_PREFIX}Event.Object", member=kind)
            if detail:
                rule.add_arg_condition(0, detail)
            _require(self._connection, message_bus.AddMatch(rule))
            name = "".join(f"-{c.lower()}" if c.isupper() else c for c in kind)[1:]
            event = f"object:{name}:{detail}".rstrip(":")
            _require(self._connection, new_method_call(_REGISTRY, "RegisterEvent", "s", (event,)))

    def fileno(self) -> int:
        """Returns the descriptor for select. Call `events` first, since some may have been read already."""
        return int(self._connection.sock.fileno())

    def has_events(self) -> bool:
        """Whether events have been read already, along with the replies to calls."""
        return bool(self._signals)

    def hand_over(self) -> tuple[socket.socket, bytes]:
        """Gives up the socket and the unparsed bytes read from it. Only `close` may be called afterwards."""
        parser = self._connection.parser
        if parser.next_msg_size is not None:  # in the middle of a message
            self._connection.recv_messages(timeout=_CONNECT_S)
        left = parser.buf.bytes_buffered
        return self._connection.sock, parser.buf.read(left) if left else b""

    def events(self) -> list[AtspiEvent]:
        """Returns the events since the last call, without waiting."""
        try:
            for _ in range(1024):
                self._connection.recv_messages(timeout=0)
        except TimeoutError:
            pass
        events = []
        while self._signals:
            signal = self._signals.popleft()
            fields = signal.header.fields
            if fields.get(HeaderFields.signature, "").startswith("sii"):
                node = Node(fields[HeaderFields.sender], fields[HeaderFields.path])
                events.append(AtspiEvent(node, fields[HeaderFields.member], *signal.body[:2]))
                self._back_off.pop(node.application, None)  # it responds again
        return events

    def call(self, node: Node, method: str, signature: str | None = None, *arguments: object) -> tuple[Any, ...]:
        """Calls a method such as "Accessible.GetRole"."""
        interface, member = method.split(".")
        return self._ask(node.application, new_method_call(_at(node, interface), member, signature, arguments))

    def get(self, node: Node, name: str) -> Any:
        """Reads a property such as "Text.CaretOffset"."""
        interface, member = name.split(".")
        return self._ask(node.application, Properties(_at(node, interface)).get(member))[0][1]

    def process_id(self, application: str) -> int:
        return int(self._ask(message_bus.bus_name, message_bus.GetConnectionUnixProcessID(application))[0])

    def _ask(self, application: str, message: Message) -> tuple[Any, ...]:
        until, seconds = self._back_off.get(application, (0.0, 0.0))
        if time.monotonic() < until:
            raise NoAnswerError
        try:
            reply = self._connection.send_and_get_reply(message, timeout=_CALL_S)
        except TimeoutError:
            seconds = min(max(2 * seconds, _FIRST_BACK_OFF_S), _LONGEST_BACK_OFF_S)
            self._back_off[application] = time.monotonic() + seconds, seconds
            raise NoAnswerError from None
        self._back_off.pop(application, None)
        if reply.header.message_type is MessageType.error:
            raise RefusedError
        return tuple(reply.body)


def _at(node: Node, interface: str) -> DBusAddress:
    try:
        return DBusAddress(node.path, node.application, _PREFIX + interface)
    except ValueError:  # a reference to nothing has no bus name
        raise RefusedError from None


def _address() -> str:
    """Returns the bus's address and enables accessibility, but not ScreenReaderEnabled: that starts a screen reader."""
    if address := os.environ.get("AT_SPI_BUS_ADDRESS"):
        return address
    with open_bus(os.environ.get("DBUS_SESSION_BUS_ADDRESS", "")) as session:
        address = _require(session, new_method_call(_LAUNCHER, "GetAddress"))[0]
        switch = Properties(_LAUNCHER.with_interface("org.a11y.Status")).set("IsEnabled", "b", True)
        session.send_and_get_reply(switch, timeout=_CONNECT_S)
    return str(address)


class _Connection(DBusConnection):  # type: ignore[misc]
    def send_and_get_reply(self, message: Message, *, timeout: float | None = None) -> Message:
        """Adds a time limit, which jeepney's own Hello call lacks."""
        return super().send_and_get_reply(message, timeout=timeout or _CONNECT_S)


def open_bus(address: str, descriptors: bool = False) -> DBusConnection:
    """Opens any D-Bus bus with a time limit. `descriptors` allows file descriptors to be passed."""
    try:
        stream = prep_socket(get_bus(address), descriptors, timeout=_CONNECT_S)
    except (ValueError, RuntimeError) as problem:
        raise ConnectionError from problem
    try:
        stream.settimeout(_CONNECT_S)
        return _Connection(stream, descriptors)
    except BaseException:
        stream.close()
        raise


def _require(connection: DBusConnection, message: Message) -> tuple[Any, ...]:
    reply = connection.send_and_get_reply(message, timeout=_CONNECT_S)
    if reply.header.message_type is MessageType.error:
        raise ConnectionError
    return tuple(reply.body)
