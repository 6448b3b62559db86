"""Windows or macOS itself. It takes the real pointer, so it runs only where CI is set."""

import os
import sys
from contextlib import closing, contextmanager

import pytest

from bci_assist.desktop.probe.client import InputProbe
from bci_assist.desktop.session import backend, qt_environment
from support.desktops import Rig

_NO_HAND = "This system can tell injected input from a hand's, and a test has no hand"


class NativeRig(Rig):
    def strand(self):
        from pynput import keyboard, mouse

        keyboard.Controller().press(keyboard.Key.shift)
        mouse.Controller().press(mouse.Button.left)


@contextmanager
def open_rig(folder, patch):
    if sys.platform == "linux" or not os.environ.get("CI"):
        pytest.skip("It needs Windows or macOS, and CI=1 for leave to use the real pointer")
    if refusals := [finding.detail for finding in backend().findings(folder) if finding.fatal]:
        pytest.skip(" ".join(refusals))
    with closing(InputProbe(qt_environment())) as probe:
        yield NativeRig(backend(), probe, dict.fromkeys(("hand-moves", "hand-clicks", "hotkey"), _NO_HAND))
