"""Tracks the keyboard focus on Windows. In any doubt, the field is not reported as plain."""

import re
import time
from typing import NamedTuple

from bci_assist.desktop.win32.accessibility.controls import ControlType
from bci_assist.desktop.win32.accessibility.threads import ReaderThreads, Step
from bci_assist.values.desktop import FieldKind, Focus
from bci_assist.values.geometry import Rect
from bci_assist.winapi import windows
from bci_assist.winapi.automation import Automation, UiaFocus

POLL_S = 0.05
TRUSTED_S = 0.75
_CARET_S = 0.3
_ES_PASSWORD = 0x20
_LOWEST_CARET = 4  # Qt keeps a dot as the system's caret
_EDITORS = (ControlType.EDIT, ControlType.DOCUMENT, ControlType.COMBO_BOX)
# Terminals may look like editors, and never report that they are asking for a password.
_TERMINAL = re.compile("console|cascadia|term|putty|mintty", re.IGNORECASE)


class _WindowsReading(NamedTuple):
    identity: str = ""
    field: FieldKind = FieldKind.UNKNOWN
    caret: Rect | None = None
    at: float = 0.0


class WindowsFocusMonitor:
    """Takes the focused window from the system, so a hung one cannot hide losing it, and the field from UIA."""

    def __init__(self) -> None:
        self._readers = ReaderThreads(self._reader)
        # A visit is a count, a window and a control. A reading from an earlier visit is stale.
        self._visit = (0, 0, 0)
        self._reading = self._visit, _WindowsReading()

    def focus(self) -> Focus:
        target = windows.key_target()
        if self._visit[1:] != target[:2]:
            self._visit = (self._visit[0] + 1, target.window, target.control)
        self._readers.keep([target.window] if target.window else [])
        if not target.window:
            return Focus()
        visit, reading = self._reading
        if visit != self._visit:
            reading = _WindowsReading()
        field = reading.field
        if "edit" in target.class_name.lower() and target.style & _ES_PASSWORD:
            field = FieldKind.PASSWORD
        elif field is FieldKind.PLAIN and (
            time.monotonic() - reading.at > TRUSTED_S or _TERMINAL.search(target.class_name)
        ):
            field = FieldKind.UNKNOWN
        caret = reading.caret or target.caret or windows.facts(target.window).rect
        return Focus(field, f"{target.window:x}/{target.control:x}/{reading.identity}", caret)

    def close(self) -> None:
        self._readers.keep(())

    def _reader(self, window: int) -> Step:
        caret_due = 0.0

        def step(client: Automation) -> float:
            nonlocal caret_due
            visit, asked = self._visit, time.monotonic()
            before = self._reading[1] if self._reading[0] == visit else _WindowsReading()
            try:
                focused = client.focused()
            except Exception:
                self._note(visit, before._replace(at=0.0, caret=None))  # a password field stays one
                raise
            target = windows.key_target()
            if visit[1:] == target[:2] and target.window == window:
                same = focused.identity == before.identity
                reading = _WindowsReading(focused.identity, _field(focused), before.caret if same else None, asked)
                self._note(visit, reading)  # publish now: the caret takes several more calls
                if not same or asked > caret_due:
                    caret_due = asked + _CARET_S
                    places = (client.caret(focused.handle), target.caret, focused.rect)
                    caret = next((place for place in places if place and place.height >= _LOWEST_CARET), None)
                    self._note(visit, reading._replace(caret=caret))
            return POLL_S

        return step

    def _note(self, visit: tuple[int, int, int], reading: _WindowsReading) -> None:
        if visit == self._visit:
            self._reading = visit, reading


def _field(focused: UiaFocus) -> FieldKind:
    if focused.password:
        return FieldKind.PASSWORD
    editor = focused.kind in _EDITORS and focused.read_only is False and not _TERMINAL.search(focused.class_name)
    return FieldKind.PLAIN if editor and focused.has_focus and focused.password is False else FieldKind.UNKNOWN
