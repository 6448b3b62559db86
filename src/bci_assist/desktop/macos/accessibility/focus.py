"""Tracks the keyboard focus on macOS without reading text. In any doubt, the field is not reported as plain."""

import threading
import time
from dataclasses import replace

from bci_assist.desktop.common.threads import start_polling
from bci_assist.desktop.macos.accessibility.ax import AxClient, Element
from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.values.desktop import FieldKind, Focus
from bci_assist.values.geometry import Rect

_POLL_S = 0.1
_TRUSTED_S = 0.5
_CARET_WIDTH = 2
_TEXTS = ("AXTextField", "AXTextArea", "AXComboBox")
# A terminal may report its screen as editable text, and what is typed there may be a password.
_TERMINALS = ("terminal", "iterm", "wezterm", "alacritty", "kitty", "ghostty", "warp", "hyper", "tabby")


class MacFocusMonitor:
    """Polls the focused element on a thread."""

    def __init__(self, apple: Frameworks, ax: AxClient) -> None:
        self._apple, self._ax = apple, ax
        self._reading = Focus(), 0.0
        self._element: Element | None = None
        self._visit = 0
        self._closed = threading.Event()
        start_polling("focus", self._poll, self._closed, _POLL_S, self._mark_unknown)

    def focus(self) -> Focus:
        """Returns the last known focus. Secure input suggests a password field, but any application may leave it on."""
        focus, at = self._reading
        plain = focus.field is FieldKind.PLAIN
        if self._apple.carbon.secure_input():
            return replace(focus, field=FieldKind.UNKNOWN if plain else FieldKind.PASSWORD)
        return replace(focus, field=FieldKind.UNKNOWN) if plain and time.monotonic() - at > _TRUSTED_S else focus

    def close(self) -> None:
        self._closed.set()

    def _poll(self) -> None:
        with self._apple.pool():
            self._read()

    def _mark_unknown(self) -> None:
        before = self._reading[0]  # a password field stays one until we know better
        field = FieldKind.PASSWORD if before.field is FieldKind.PASSWORD else FieldKind.UNKNOWN
        self._reading = Focus(field, before.identity), 0.0

    def _read(self) -> None:
        asked, ax = time.monotonic(), self._ax
        element = ax.get(ax.system, "AXFocusedUIElement")
        if element is None and (application := ax.get(ax.system, "AXFocusedApplication")) is not None:
            element = ax.get(application, "AXFocusedWindow")
        if element != self._element:
            self._element, self._visit = element, self._visit + 1
            self._reading = Focus(identity=str(self._visit)), asked  # publish now: the rest takes several calls
        if element is not None:
            focus = replace(self._reading[0], field=self._field(element))
            self._reading = focus, asked
            self._reading = replace(focus, caret=self._caret(element)), asked

    def _field(self, element: Element) -> FieldKind:
        role, subrole = (self._ax.get_strictly(element, name) for name in ("AXRole", "AXSubrole"))
        if "AXSecureTextField" in (role, subrole):
            return FieldKind.PASSWORD
        if role not in _TEXTS or not self._ax.can_set(element, "AXValue"):
            return FieldKind.UNKNOWN
        process_id = self._ax.process_id(element)
        process = self._apple.kit.NSRunningApplication.runningApplicationWithProcessIdentifier_(process_id)
        name = str(process and process.bundleIdentifier()).lower()
        return FieldKind.UNKNOWN if any(terminal in name for terminal in _TERMINALS) else FieldKind.PLAIN

    def _caret(self, element: Element) -> Rect | None:
        facts = self._ax.describe(element, "AXSelectedTextRange")
        field: Rect | None = facts[0]
        selection = facts[1]
        if field is None or not isinstance(selection, tuple):
            return field
        end = sum(selection)
        # Not every application gives bounds for an empty range, or for the one after the last character.
        for start, length in ((end, 0), (end, 1), (end - 1, 1)):
            place = self._ax.bounds_of_text(element, start, length) if start >= 0 else None
            if place and place.height > 0 and field.overlap(place.grown(1)):
                return Rect(place.right if start < end else place.x, place.y, _CARET_WIDTH, place.height)
        return field
