"""Posts Quartz mouse and keyboard events. macOS does not report whether one has arrived."""

import time
from collections.abc import Iterable
from typing import Any

from bci_assist.desktop.macos.frameworks import Frameworks

BUTTONS = {"left": 0, "right": 1, "middle": 2}
MODIFIER_CODES = {"shift": (56, 60), "control": (59, 62), "option": (58, 61), "command": (55, 54)}  # left, right
_CAPS_LOCK, _FN = 57, 63
_DELIVERY_S = 0.02  # what is posted just before a process ends is lost


class QuartzEvents:
    """An event source that also reads the state of the buttons and keys. Positions are in points."""

    def __init__(self, apple: Frameworks) -> None:
        self._cg = cg = apple.cg
        self._source = cg.CGEventSourceCreate(cg.kCGEventSourceStateCombinedSessionState)
        # Otherwise each event would block the carer's own mouse and keyboard for a quarter of a second.
        cg.CGEventSourceSetLocalEventsSuppressionInterval(self._source, 0.0)
        permitted = cg.kCGEventFilterMaskPermitLocalMouseEvents | cg.kCGEventFilterMaskPermitLocalKeyboardEvents
        permitted |= cg.kCGEventFilterMaskPermitSystemDefinedEvents
        during_a_drag = cg.kCGEventSuppressionStateRemoteMouseDrag
        cg.CGEventSourceSetLocalEventsFilterDuringSuppressionState(self._source, permitted, during_a_drag)
        self.downs = {"left": cg.kCGEventLeftMouseDown, "right": cg.kCGEventRightMouseDown}
        self.downs["middle"] = cg.kCGEventOtherMouseDown
        self._ups = {"left": cg.kCGEventLeftMouseUp, "right": cg.kCGEventRightMouseUp}
        self._ups["middle"] = cg.kCGEventOtherMouseUp
        self._drags = {"left": cg.kCGEventLeftMouseDragged, "right": cg.kCGEventRightMouseDragged}
        self._drags["middle"] = cg.kCGEventOtherMouseDragged
        self._masks = {"shift": cg.kCGEventFlagMaskShift, "control": cg.kCGEventFlagMaskControl}
        self._masks |= {"option": cg.kCGEventFlagMaskAlternate, "command": cg.kCGEventFlagMaskCommand}
        self._masks |= {"fn": cg.kCGEventFlagMaskSecondaryFn, "keypad": cg.kCGEventFlagMaskNumericPad}

    def location(self) -> tuple[float, float]:
        x, y = self._cg.CGEventGetLocation(self._cg.CGEventCreate(None))
        return x, y

    def count(self, kind: int) -> int:
        """Returns how many events of a kind the session has had, ours and physical ones together."""
        return int(self._cg.CGEventSourceCounterForEventType(self._cg.kCGEventSourceStateCombinedSessionState, kind))

    def buttons_down(self) -> set[str]:
        state = self._cg.kCGEventSourceStateCombinedSessionState
        return {name for name, number in BUTTONS.items() if self._cg.CGEventSourceButtonState(state, number)}

    def modifiers_down(self, state: int) -> set[str]:
        flags = self._cg.CGEventSourceFlagsState(state)
        return {name for name in MODIFIER_CODES if flags & self._masks[name]}

    def move(self, place: tuple[float, float], step: tuple[float, float], dragging: str | None) -> None:
        cg = self._cg
        kind = self._drags[dragging] if dragging else cg.kCGEventMouseMoved
        event = cg.CGEventCreateMouseEvent(self._source, kind, place, BUTTONS[dragging or "left"])
        for field, length in zip((cg.kCGMouseEventDeltaX, cg.kCGMouseEventDeltaY), step, strict=True):
            cg.CGEventSetIntegerValueField(event, field, round(length))  # some sliders read only these
        self._post(event)

    def button(self, name: str, down: bool, place: tuple[float, float], clicks: int = 1) -> None:
        cg = self._cg
        kind = (self.downs if down else self._ups)[name]
        event = cg.CGEventCreateMouseEvent(self._source, kind, place, BUTTONS[name])
        cg.CGEventSetIntegerValueField(event, cg.kCGMouseEventClickState, clicks)
        self._post(event)

    def wheel(self, up: int, left: int) -> None:
        self._post(self._cg.CGEventCreateScrollWheelEvent(self._source, self._cg.kCGScrollEventUnitLine, 2, up, left))

    def key(self, code: int, down: bool, flags: Iterable[str] = (), text: str = "") -> None:
        """Posts a key event. Quartz turns that of a modifier's code into a change of flags."""
        event = self._cg.CGEventCreateKeyboardEvent(self._source, code, down)
        if text:
            self._cg.CGEventKeyboardSetUnicodeString(event, len(text.encode("utf-16-le")) // 2, text)
        self._post(event, flags)

    def release_all(self) -> None:
        cg = self._cg
        state = cg.kCGEventSourceStateCombinedSessionState
        codes = {code for code in range(128) if cg.CGEventSourceKeyState(state, code)} - {_CAPS_LOCK, _FN}
        codes |= {MODIFIER_CODES[name][0] for name in self.modifiers_down(state)}  # secure input hides keys, not flags
        buttons = self.buttons_down()
        for name in buttons:
            self.button(name, False, self.location())
        for code in codes:
            self.key(code, False)
        if buttons or codes:
            self.wait_for_delivery()

    def wait_for_delivery(self) -> None:
        time.sleep(_DELIVERY_S)

    def _post(self, event: Any, flags: Iterable[str] = ()) -> None:
        # Always set the flags: a new event inherits those of any key that is down, even one being released.
        self._cg.CGEventSetFlags(event, sum(self._masks[name] for name in set(flags)))
        self._cg.CGEventPost(self._cg.kCGHIDEventTap, event)
