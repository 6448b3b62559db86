"""Moves and clicks the pointer on Windows."""

import logging
import threading
import time

from bci_assist.desktop.win32.input.keymap import BUTTONS
from bci_assist.desktop.win32.session_monitor import input_arrives
from bci_assist.values.geometry import Point, Rect
from bci_assist.winapi import inputs, messages
from bci_assist.winapi.inputs import MouseEvent

_log = logging.getLogger(__name__)

_BUTTON_CODES = (0x01, 0x02, 0x04, 0x05, 0x06)
_DOWNS = 0x155
_ECHO_S = 0.5
_WAIT_S = 0.1
_NOTCH = 120
_SWAPPED = {"left": "right", "right": "left"}
CHECK_S = 0.2


class _RawMouseListener:
    """Listens to raw mouse input, to tell the physical buttons and wheel from our own events."""

    def __init__(self) -> None:
        self._reports = self._told = 0
        self._pressed = False
        self._echo_until = 0.0
        self._closed, self._ready = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._listen, name="raw mouse", daemon=True)
        self._thread.start()
        self._ready.wait(1.0)

    def expect_echo(self) -> None:
        """Ignores reports without a device for a moment, in case one of ours comes without our mark."""
        self._echo_until = time.monotonic() + _ECHO_S

    def holds(self) -> bool:
        """Whether a physical button is held. It asks the system too: a release on the secure desktop is unreported."""
        return self._pressed and any(map(inputs.is_down, _BUTTON_CODES))

    def used(self) -> bool:
        told, self._told = self._told, self._reports
        if self._told == told and not self.holds():
            self._pressed = False
        return self._told != told or self._pressed

    def close(self) -> None:
        self._closed.set()
        self._thread.join(1.0)

    def _listen(self) -> None:
        try:
            with messages.mouse_reports() as wait:
                self._ready.set()
                while not self._closed.is_set():
                    for report in wait(_WAIT_S):
                        self._note_report(report)
        except OSError:
            _log.warning("Cannot hear the mouse's buttons. Eye control gives way only to a hand that moves it.")
            self._ready.set()

    def _note_report(self, report: messages.MouseReport) -> None:
        if report.extra != inputs.MARK and (report.has_device or time.monotonic() > self._echo_until):
            self._reports += 1
            self._pressed = bool(report.flags & _DOWNS)


class WindowsPointer:
    """A pointer in physical pixels, which are negative to the left of the primary monitor and above it."""

    def __init__(self) -> None:
        self._hand = _RawMouseListener()
        self._last = Point(0, 0)
        self._held: dict[str, str] = {}  # the physical button for each name, in case they are swapped meanwhile
        self._released: set[str] = set()  # not yet seen to be up
        self._check_at = 0.0

    def position(self) -> Point:
        self._last = Point(*(inputs.cursor() or self._last))
        return self._last

    def move(self, point: Point) -> None:
        """Moves by an input event, which hovering and the idle timer need, then corrects its rounding if necessary."""
        desktop = Rect(*inputs.desktop())
        if desktop.width > 0 and desktop.height > 0:
            x, y = map(int, desktop.clamp(*point))
            across, down = _share(x - desktop.x, desktop.width), _share(y - desktop.y, desktop.height)
            inputs.send([MouseEvent(inputs.MOVE_ON_DESKTOP, across, down)])
            if inputs.cursor() != (x, y):
                inputs.set_cursor(x, y)

    def button(self, name: str, down: bool) -> None:
        physical = self._held.pop(name, None) or (_SWAPPED.get(name, name) if inputs.buttons_swapped() else name)
        if down:
            self._held[name] = physical
            self._released.discard(physical)
        else:
            self._released.add(physical)
            self._check_at = time.monotonic() + CHECK_S
        self._send(MouseEvent(BUTTONS[physical][1 if down else 2]))

    def scroll(self, dx: int, dy: int) -> None:
        for flag, notches in ((inputs.SIDEWAYS_WHEEL, dx), (inputs.WHEEL, -dy)):
            for _ in range(abs(notches)):
                self._send(MouseEvent(flag, data=_NOTCH if notches > 0 else -_NOTCH))

    def by_hand(self) -> bool:
        if self._released and time.monotonic() > self._check_at:
            self._release_again()
        return self._hand.used()

    def close(self) -> None:
        self._hand.close()

    def _send(self, event: MouseEvent) -> None:
        self._hand.expect_echo()
        inputs.send([event])

    def _release_again(self) -> None:
        """Repeats releases that were lost, as when a press brings up a window that ignores our input."""
        self._check_at = time.monotonic() + CHECK_S
        if input_arrives() and not self._hand.holds():
            while self._released:
                code, _, up = BUTTONS[self._released.pop()]
                if inputs.is_down(code):
                    self._send(MouseEvent(up))


def _share(offset: int, length: int) -> int:
    """Returns the middle of a pixel in SendInput's units, 65,536ths of the desktop."""
    return (2 * offset + 1) * 32768 // length
