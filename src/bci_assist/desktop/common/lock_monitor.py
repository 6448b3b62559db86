"""Reads the state of a Linux lock screen from logind and the screen savers over D-Bus, on X11 and Wayland alike."""

import os
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from jeepney import DBusAddress, Message, MessageFlag, MessageType, Properties, new_method_call
from jeepney.bus import get_bus
from jeepney.io.blocking import DBusConnection, prep_socket

EVERY_S = 0.25
_ANSWER_S, _RECONNECT_S = 1.0, 2.0
# `auto` is the caller's session, or else the user's graphical one: a program started by systemd is in none.
_LOGIND = "org.freedesktop.login1"
_SESSION = DBusAddress("/org/freedesktop/login1/session/auto", _LOGIND, f"{_LOGIND}.Session")
_SAVERS = tuple(
    DBusAddress(f"/org/{maker}/ScreenSaver", f"org.{maker}.ScreenSaver", f"org.{maker}.ScreenSaver")
    for maker in ("gnome", "cinnamon", "mate", "xfce", "freedesktop")
)


class LockState(NamedTuple):
    """What logind and the screen savers say over D-Bus about the lock screen."""

    locked: bool = False  # or a screen saver runs, which may ask for a password
    away: bool = False  # the screen belongs to another session, such as the login screen
    savers: frozenset[str] = frozenset()  # whose screen savers run, such as "gnome"
    certain: bool = False  # logind says locked, so it is more than a screen saver that any input would end


class LockMonitor:
    """Polls in the background. `latest` keeps its last value while a bus or a screen saver is slow to answer."""

    def __init__(self) -> None:
        self.latest = LockState()
        self.asked = threading.Event()
        self._session = _Bus(os.environ.get("DBUS_SESSION_BUS_ADDRESS", ""))
        self._system = _Bus(os.environ.get("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/var/run/dbus/system_bus_socket"))
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._work, name="lock monitor", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join(_ANSWER_S)

    def _work(self) -> None:
        logind = Properties(_SESSION)
        while not self._closed.is_set():
            savers = frozenset(self._running_savers())
            hinted = self._system.ask("locked", logind.get("LockedHint")) == ("b", True)
            away = self._system.ask("active", logind.get("Active")) == ("b", False)
            self.latest = LockState(hinted or bool(savers), away, savers, hinted)
            self.asked.set()
            self._closed.wait(EVERY_S)
        self._session.close()
        self._system.close()

    def _running_savers(self) -> Iterable[str]:
        for saver in _SAVERS:
            if self._session.ask(saver.bus_name, new_method_call(saver, "GetActive")) is True:
                yield saver.bus_name.split(".")[1]


class _Connection(DBusConnection):  # type: ignore[misc]
    def send_and_get_reply(self, message: Message, *, timeout: float | None = None) -> Message:
        """Adds a time limit, which jeepney's own Hello call lacks."""
        return super().send_and_get_reply(message, timeout=_ANSWER_S)


class _Bus:
    def __init__(self, address: str) -> None:
        self._address, self._due = address, 0.0
        self._connection: Any = None
        self._answers: dict[str, object] = {}

    def ask(self, subject: str, call: Message) -> object:
        """Returns the answer, the previous one after a timeout, or None if no service gives one."""
        call.header.flags |= MessageFlag.no_auto_start  # asking must not start another desktop's screen saver
        try:
            reply = self._connected().send_and_get_reply(call)
            refused = reply.header.message_type is MessageType.error or not reply.body
            self._answers[subject] = None if refused else reply.body[0]
        except TimeoutError:
            pass
        except (OSError, ValueError, RuntimeError):
            self.close()
        return self._answers.get(subject)

    def close(self) -> None:
        if self._connection:
            with suppress(OSError):
                self._connection.close()
        self._connection, self._answers = None, {}

    def _connected(self) -> Any:
        if self._connection is None:
            if not self._address or time.monotonic() < self._due:
                raise ConnectionError
            self._due = time.monotonic() + _RECONNECT_S
            stream = prep_socket(get_bus(self._address), timeout=_ANSWER_S)
            try:
                self._connection = _Connection(stream)
            except BaseException:
                stream.close()
                raise
        return self._connection
