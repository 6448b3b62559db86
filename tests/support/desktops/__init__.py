"""The rigs of tests/desktop/test_backends.py.

Each file here whose name has no leading underscore offers `open_rig(folder, patch)`: a context manager that yields a
`Rig`, or calls `pytest.skip`. It is opened once, for the whole contract. `patch` is a `MonkeyPatch` that lasts as long.
"""

import pkgutil
from contextlib import contextmanager

import pytest

NAMES = [module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")]
ABILITIES = (
    *("hand-moves", "hand-clicks", "non-ascii", "sideways-scroll", "release-all"),
    *("snapshot", "focus", "freeze", "hotkey"),
)


class Rig:
    """A backend, and a desktop that shows the probe with the keyboard focus."""

    def __init__(self, backend, probe, cannot=None):
        """`probe` is an `InputProbe`, or an `InputLog` in which a fake system notes what arrives.

        `cannot` gives the reason for each of `ABILITIES` that this desktop lacks.
        """
        self.backend, self.probe, self.cannot = backend, probe, cannot or {}
        assert set(self.cannot) <= set(ABILITIES)

    def needs(self, ability):
        assert ability in ABILITIES
        if ability in self.cannot:
            pytest.skip(self.cannot[ability])

    def hand_moves(self, point):
        raise NotImplementedError

    def hand_button(self, down):
        """The left one."""
        raise NotImplementedError

    def hand_presses_hotkey(self):
        """Ctrl+Alt+Space."""
        raise NotImplementedError

    def strand(self):
        """Leaves Shift and the left button down, as a killed daemon would."""
        raise NotImplementedError

    @contextmanager
    def frozen(self):
        """The application answers nothing meanwhile."""
        import psutil

        process = psutil.Process(self.probe.process.pid)
        process.suspend()
        try:
            yield
        finally:
            process.resume()
