"""Connects to xdg-desktop-portal. Its sessions and dialogs end with the connection, however the process ends."""

import os
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import Any

from jeepney import DBusAddress, HeaderFields, MatchRule, Message, MessageType, Properties, message_bus, new_method_call

from bci_assist.desktop.atspi.bus import open_bus

Options = dict[str, tuple[str, Any]]

_NAME, _PATH, _PREFIX = "org.freedesktop.portal.Desktop", "/org/freedesktop/portal/desktop", "org.freedesktop.portal."
_REGISTRY = DBusAddress(_PATH, _NAME, "org.freedesktop.host.portal.Registry")
_APPLICATION = "bci-assist"
_ANSWER_S = 30.0  # the first call may start the portal, and a lost session may need the carer again
_POLL_S = 0.2
_CANCELLED = 1


class PortalError(ConnectionError):
    """A portal call failed. The text is the error's name, which holds nothing that was typed."""


class DeclinedError(Exception):
    """Someone declined in the portal's dialog."""


class Portal:
    """A connection for one thread. It raises `OSError` if the bus, the portal or a session is lost."""

    def __init__(self, closing: threading.Event | None = None) -> None:
        self._closing = closing or threading.Event()
        self._connection = open_bus(os.environ.get("DBUS_SESSION_BUS_ADDRESS", ""), descriptors=True)
        self._signals: deque[Message] = deque(maxlen=256)
        self._connection.filter(MatchRule(type="signal"), queue=self._signals)
        self._tokens = (("s", f"bci{number}") for number in count())
        try:
            departure = MatchRule(type="signal", sender=message_bus.bus_name, member="NameOwnerChanged")
            departure.add_arg_condition(0, _NAME)
            for rule in (departure, MatchRule(type="signal", sender=_NAME, path_namespace=_PATH)):
                self.ask(message_bus.AddMatch(rule))
            # Permissions are stored by application name. Ours would otherwise be our parent's, such as a terminal's.
            with suppress(PortalError):
                self.ask(new_method_call(_REGISTRY, "Register", "sa{sv}", (_APPLICATION, {})))
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    def fileno(self) -> int:
        return int(self._connection.sock.fileno())

    def ask(self, message: Message, seconds: float = _ANSWER_S) -> tuple[Any, ...]:
        reply = self._connection.send_and_get_reply(message, timeout=seconds)
        if reply.header.message_type is MessageType.error:
            raise PortalError(reply.header.fields[HeaderFields.error_name])
        return tuple(reply.body)

    def call(self, method: str, signature: str, *arguments: object) -> tuple[Any, ...]:
        """Calls a method such as "ScreenCast.OpenPipeWireRemote"."""
        interface, member = method.split(".")
        return self.ask(new_method_call(DBusAddress(_PATH, _NAME, _PREFIX + interface), member, signature, arguments))

    def version(self, interface: str) -> int:
        """Returns the version of a portal interface, or 0 if this desktop lacks it."""
        try:
            return int(self.ask(Properties(DBusAddress(_PATH, _NAME, _PREFIX + interface)).get("version"))[0][1])
        except PortalError:
            return 0

    def open_session(self, interface: str) -> str:
        results = self.request(f"{interface}.CreateSession", "", session_handle_token=next(self._tokens))
        return str(results["session_handle"])

    def request(self, method: str, signature: str, *arguments: object, **options: tuple[str, Any]) -> dict[str, Any]:
        """Makes a portal request, and waits for its results for as long as a dialog stays open."""
        options["handle_token"] = next(self._tokens)
        [handle] = self.call(method, signature + "a{sv}", *arguments, options)
        while not self._closing.is_set():
            for member, path, body in self.signals(_POLL_S):
                if (member, path) == ("Response", handle):
                    if body[0]:
                        raise DeclinedError if body[0] == _CANCELLED else PortalError(method)
                    return plain(body[1])
        raise ConnectionAbortedError

    def signals(self, seconds: float = 0.0) -> Iterator[tuple[str, str, tuple[Any, ...]]]:
        """Yields the name, path and arguments of each signal received."""
        with suppress(TimeoutError):
            while True:
                self._connection.recv_messages(timeout=0 if self._signals else seconds)
        while self._signals:
            signal = self._signals.popleft()
            member, path = (signal.header.fields[field] for field in (HeaderFields.member, HeaderFields.path))
            if member == "Closed" or (member == "NameOwnerChanged" and signal.body[1]):
                raise ConnectionResetError
            yield member, path, signal.body


def plain(options: Options) -> dict[str, Any]:
    """Strips the D-Bus type signatures from a dictionary's values."""
    return {name: value for name, (_, value) in options.items()}
