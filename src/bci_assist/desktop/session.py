"""Chooses the backend for the current desktop session, and sets up the environment of our Qt processes."""

import os
import sys
from functools import cache

from bci_assist.desktop.backend import Backend
from bci_assist.errors import UserError


def has_display() -> bool:
    return sys.platform != "linux" or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def backend() -> Backend:
    """Returns this session's backend, the same one each time. Raises `UserError` if there is no display."""
    if not has_display():
        raise UserError(
            "There is no display: DISPLAY is not set. Run this in a desktop session; "
            "`bci-assist decode` and `bci-assist demo` need none."
        )
    return _backend(os.environ.get("DISPLAY", ""), os.environ.get("WAYLAND_DISPLAY", ""))


@cache
def _backend(display_name: str, compositor_name: str) -> Backend:
    if sys.platform == "darwin":
        from bci_assist.desktop.macos.backend import MacOS

        return MacOS()
    if sys.platform == "win32":
        from bci_assist.desktop.win32.backend import Win32

        return Win32()
    from bci_assist.desktop.wayland.backend import Wayland, is_wayland
    from bci_assist.desktop.x11.backend import X11

    return Wayland() if is_wayland() else X11()


def require_display() -> None:
    backend().require_session()


def how_to_stop(hotkey: str) -> str:
    """Returns a sentence on how to stop the flicker, which names the hotkey only if this desktop supports one."""
    instead = backend().instead_of_hotkey() if has_display() else ""
    return instead or f"{hotkey.title()} stops the flicker and eye control at once."


def qt_environment() -> dict[str, str]:
    """Returns an environment in which Qt uses physical pixels, whatever scaling and platform the session sets."""
    environment = {key: value for key, value in os.environ.items() if not (key.startswith("QT_") and "SCALE" in key)}
    return environment | {"QT_ENABLE_HIGHDPI_SCALING": "0"} | backend().qt_environment()
