"""Sends pointer and key input through a granted portal session, and detects use of the physical devices."""

import math
from collections.abc import Callable, Sequence

from jeepney import DBusAddress, MessageFlag, new_method_call

from bci_assist.desktop.wayland.portal.connection import Portal, PortalError
from bci_assist.desktop.wayland.portal.screens import SharedMonitor, nearest
from bci_assist.desktop.x11.input.keymap import X11Keymap
from bci_assist.values.clock import now
from bci_assist.values.geometry import Point

SEEN_S = 0.3  # after the pointer is moved back from an unknown position, it must be seen before it may click
ECHO_S = 0.3  # input that the compositor records this soon after ours counts as ours
POLL_EVERY_S = 0.1  # the longest time between two calls of `poll_physical_input`
_LATEST_ECHO_S = 1.5  # however busy the compositor is, input that it records later than this may be physical
_IDLE_STEP_S = 0.001
_UNWATCHED_S = 5.0  # where physical input cannot be detected, assume some after a pause this long
_BUTTONS = {"left": 0x110, "right": 0x111, "middle": 0x112}  # the kernel's codes
_X_KEYCODE_OFFSET = 8
_IDLE_MONITOR = DBusAddress("/org/gnome/Mutter/IdleMonitor/Core", *["org.gnome.Mutter.IdleMonitor"] * 2)


def last_input(portal: Portal) -> float | None:
    """Returns a lower bound on the time of the last input from any device, ours included. Only GNOME reports it."""
    call = new_method_call(_IDLE_MONITOR, "GetIdletime")
    call.header.flags |= MessageFlag.no_auto_start
    asked = now()
    try:
        return asked - int(portal.ask(call)[0]) / 1000
    except PortalError:
        return None


class RemoteSession:
    """A session for one thread. Each call waits for its reply, since the portal may reorder concurrent ones."""

    def __init__(
        self, portal: Portal, session: str, screens: Sequence[SharedMonitor], keymap: Callable[[], X11Keymap]
    ) -> None:
        self.screens, self.keymap = screens, keymap
        self.hand_at = -math.inf
        self._portal, self._session = portal, session
        self._at: Point | None = None  # None while the pointer may be anywhere
        self._fetched = self._moved = -math.inf
        self._echo_due = False  # the compositor has noted nothing since our last input
        self._sent = self._polled = now()
        self._echo_until = self._sent + ECHO_S
        self._held: set[str] = set()
        self._detects_hand = last_input(portal) is not None

    def poll_physical_input(self) -> None:
        """Sets `hand_at` if the compositor has noted input that cannot be ours.

        It tells only when it last handled any input. Ours can wait in its queue for as long as it is busy, so the time
        by which its answer is overdue does not count towards `ECHO_S`.
        """
        asked = now()
        used = last_input(self._portal) if self._detects_hand else None
        if used is None:
            return
        since, self._polled = max(self._polled, self._sent), now()
        if since < self._echo_until:
            overdue = max(0.0, self._polled - since - POLL_EVERY_S)
            self._echo_until = max(self._echo_until, min(self._echo_until + overdue, self._sent + _LATEST_ECHO_S))
        latest = used + self._polled - asked
        if self._echo_due and self._sent <= latest and used < self._sent + _LATEST_ECHO_S:
            # A busy portal passes our input on late, which the compositor's answers do not show.
            self._echo_due, self._echo_until = False, max(self._echo_until, latest + ECHO_S)
        elif used > max(self._echo_until, self.hand_at + 0.01):
            self.hand_at, self._at = latest, None

    def move(self, point: Point) -> None:
        screen, point = nearest(self.screens, point)
        moment = now()
        if self._at is None or (not self._detects_hand and moment - self._moved > _UNWATCHED_S):
            self._at, self._fetched = None, moment
        (x, y), (node, size), divisor = screen.within(point), screen.stream, screen.divisor
        # The portal refuses a place beyond the stream's size, so the divisor can be undone only so far.
        near = min(x, (size.width - 1) / divisor), min(y, (size.height - 1) / divisor)
        if divisor == 1:
            self._notify("PointerMotionAbsolute", "udd", node, x, y)
        else:
            if near != (x, y) and self._at and screen.rect.contains(self._at):
                near = screen.within(self._at)
            else:
                self._notify("PointerMotionAbsolute", "udd", node, near[0] * divisor, near[1] * divisor)
            if near != (x, y):
                self._notify("PointerMotion", "dd", x - near[0], y - near[1])
        self._at, self._moved = point, moment

    def press(self, button: str, point: Point) -> None:
        """Presses a button. If the pointer may have been elsewhere, this only moves it to where a press would land."""
        if self._is_at(point) and now() - self._fetched > SEEN_S and button not in self._held:
            self._held.add(button)
            self._notify("PointerButton", "iu", _BUTTONS[button], 1)

    def release(self, button: str) -> None:
        if button in self._held:
            self._held.remove(button)
            self._notify("PointerButton", "iu", _BUTTONS[button], 0)

    def release_all(self) -> None:
        for button in [*self._held]:
            self.release(button)

    def scroll(self, dx: int, dy: int, point: Point) -> None:
        self._is_at(point)
        for axis, steps in enumerate((dy, dx)):
            if steps:
                self._notify("PointerAxisDiscrete", "ui", axis, steps)

    def chord(self, keysyms: Sequence[int], keycode: int | None = None) -> None:
        """Presses and releases keysyms, then an X keycode. A failure half-way ends the session, which releases all."""
        keys = [("KeyboardKeysym", each) for each in keysyms]
        keys += [("KeyboardKeycode", keycode - _X_KEYCODE_OFFSET)] if keycode else []
        for state, order in ((1, keys), (0, keys[::-1])):
            for kind, key in order:
                self._notify(kind, "iu", key, state)

    def _is_at(self, point: Point) -> bool:
        if self._at == nearest(self.screens, point)[1]:
            return True
        self._at = None
        self.move(point)
        return False

    def _notify(self, what: str, signature: str, *arguments: object) -> None:
        self._echo_due, self._sent = True, now() - _IDLE_STEP_S
        self._echo_until = self._sent + ECHO_S
        self._portal.call(f"RemoteDesktop.Notify{what}", f"oa{{sv}}{signature}", self._session, {}, *arguments)
