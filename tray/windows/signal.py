"""The signal-check window."""

from PySide6.QtWidgets import QWidget

from bci_assist.profiles.store import ProfileStore

from ..sources import has_simulated_source
from .panels.electrodes import EXPLANATION, ElectrodePanel
from .panels.frame import frame
from .simulated import SimulatedBanner


def make(profile: str | None) -> QWidget:
    name, panel = profile or ProfileStore().last_used(), ElectrodePanel()
    window = frame(f"Signal check for {name}", EXPLANATION, panel)
    SimulatedBanner(lambda: has_simulated_source(name)).put_above(window)
    window.finished.connect(panel.stop)
    panel.follow(name)
    return window
