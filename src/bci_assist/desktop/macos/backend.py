"""The macOS backend."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from bci_assist.desktop.backend import Backend, Finding
from bci_assist.desktop.common.accessibility import CombinedReader
from bci_assist.desktop.macos import permissions
from bci_assist.desktop.macos.accessibility.ax import AxClient
from bci_assist.desktop.macos.accessibility.builder import MacSnapshotBuilder
from bci_assist.desktop.macos.accessibility.focus import MacFocusMonitor
from bci_assist.desktop.macos.frameworks import Frameworks, load
from bci_assist.desktop.macos.input.events import QuartzEvents
from bci_assist.desktop.macos.input.hotkey import MacHotkey
from bci_assist.desktop.macos.input.keys import MacKeyboard
from bci_assist.desktop.macos.input.pointer import MacPointer
from bci_assist.desktop.macos.screens import Screens
from bci_assist.desktop.macos.session_monitor import MacSessionMonitor
from bci_assist.desktop.macos.voice import MacVoice
from bci_assist.errors import UserError


class MacOS(Backend):
    """Creates the Mac's devices, and loads the frameworks only when the first is needed."""

    name = "macOS"

    def __init__(self, frameworks: Callable[[], Frameworks] = load) -> None:
        self._apple = cache(frameworks)

    def require_session(self) -> None:
        if permissions.session(self._apple()) is None:
            raise UserError("There is no desktop here. Log in at the Mac itself and start eye control there.")

    def qt_environment(self) -> dict[str, str]:
        return {"QT_QPA_PLATFORM": "cocoa"}

    def pointer(self, folder: Path) -> MacPointer:
        return MacPointer(self._apple())

    def keyboard(self, folder: Path) -> MacKeyboard:
        return MacKeyboard(self._apple())

    def accessibility_reader(self) -> CombinedReader:
        screens = Screens(apple := self._apple())
        ax = AxClient(apple, screens)
        return CombinedReader(MacFocusMonitor(apple, ax), MacSnapshotBuilder(apple, screens, ax))

    def voice(self) -> MacVoice:
        return MacVoice(str(next(iter(self._apple().kit.NSLocale.preferredLanguages()), "")))

    def session_monitor(self) -> MacSessionMonitor:
        return MacSessionMonitor(self._apple())

    def hotkey(self, pressed: Callable[[], None]) -> MacHotkey:
        return MacHotkey(self._apple(), pressed)

    def release_all(self) -> None:
        with suppress(Exception):  # the supervisor must go on whatever happens here
            QuartzEvents(self._apple()).release_all()

    def findings(self, folder: Path) -> list[Finding]:
        return permissions.findings(self._apple())
