"""A real X server, window manager and accessibility bus."""

import sys
import tempfile
import threading
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import pytest

from bci_assist.desktop.probe.client import InputProbe
from bci_assist.desktop.session import backend, qt_environment
from support.desktops import Rig
from support.live import x_session, xdotool


class X11Rig(Rig):
    def hand_moves(self, point):
        xdotool("mousemove", *point)

    def hand_button(self, down):
        xdotool("mousedown" if down else "mouseup", 1)

    def hand_presses_hotkey(self):
        xdotool("key", "ctrl+alt+space")

    def strand(self):
        xdotool("keydown", "Shift_L", "mousedown", 1)


def bury_listeners(patch):
    """pynput's threads last as long as their X server, and then raise."""
    for thread in threading.enumerate():
        if type(thread).__module__.startswith("pynput"):
            threading.Thread.join(thread, 5)
    patch.undo()


@contextmanager
def open_rig(folder, patch):
    if sys.platform != "linux":
        pytest.skip("X11 is tested on Linux")
    from support.accessibility import SessionBus, require

    require("dbus-daemon")
    with ExitStack() as stack:
        stack.callback(bury_listeners, hushed := pytest.MonkeyPatch())
        patch.setenv("LC_ALL", "C")  # or Openbox reads its Compose table at each change of the keymap
        patch.setenv("DISPLAY", stack.enter_context(x_session(1280, 800)))
        patch.setenv("LC_ALL", "C.UTF-8")
        patch.setenv("GSETTINGS_BACKEND", "memory")
        runtime = stack.enter_context(tempfile.TemporaryDirectory(prefix="bus-", ignore_cleanup_errors=True))
        bus = SessionBus(Path(runtime))
        patch.setenv("XDG_RUNTIME_DIR", runtime)
        patch.setenv("DBUS_SESSION_BUS_ADDRESS", bus.address)
        stack.callback(bus.stop)
        bus.start()
        probe = InputProbe(qt_environment() | {"QT_LINUX_ACCESSIBILITY_ALWAYS_ON": "1"})
        yield X11Rig(backend(), stack.enter_context(closing(probe)))
        hushed.setattr(threading, "excepthook", lambda _: None)
