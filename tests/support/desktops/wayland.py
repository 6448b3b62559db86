"""A real headless mutter with GNOME's portal. The probe is a native Wayland client."""

import sys
from contextlib import closing, contextmanager

import pytest

from bci_assist.desktop.probe.client import InputProbe
from bci_assist.desktop.session import backend
from bci_assist.values.geometry import Point
from support.desktops import Rig
from support.live import wait_for

_CANNOT = {
    **dict.fromkeys(("hand-moves", "hand-clicks"), "Wayland tells only that a hand was used: see test_wayland.py"),
    "release-all": "Only a session's owner can leave anything down: see test_wayland.py",
    "snapshot": "A native window does not know its place",
    "hotkey": "This GNOME has no GlobalShortcuts portal: see test_wayland_portal.py",
}


@contextmanager
def open_rig(folder, patch):
    if sys.platform != "linux":
        pytest.skip("Wayland is tested on Linux")
    from support.wayland import native_environment, wait_until_it_may_click, wayland_session

    with (
        wayland_session(patch) as compositor,
        closing(backend().pointer(folder)) as pointer,
        closing(backend().session_monitor()) as session_monitor,
    ):
        compositor.carer.answers()
        wait_for(lambda: not session_monitor.session_state().input_blocked, what="the permission")
        with closing(InputProbe(native_environment())) as probe, closing(backend().accessibility_reader()):
            pointer.move(Point(5, 5))
            wait_until_it_may_click()
            yield Rig(backend(), probe, _CANNOT)
