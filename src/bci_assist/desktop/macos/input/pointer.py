"""Moves and clicks the pointer on macOS."""

import math
from collections import deque
from collections.abc import Callable

from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.desktop.macos.input.events import QuartzEvents
from bci_assist.desktop.macos.screens import Screens, pump_run_loop
from bci_assist.values.clock import now
from bci_assist.values.geometry import Point

IN_FLIGHT_S = 0.5
_SAME_CLICK_S = 0.1  # a double click is asked for at once; two blinks are two clicks
_LINES_A_NOTCH = 3


class MacPointer:
    """A pointer that remembers its events in flight, so that their late effect is not taken for the physical mouse."""

    def __init__(self, apple: Frameworks, clock: Callable[[], float] = now) -> None:
        self._apple, self._clock = apple, clock
        self._events, self._screens = QuartzEvents(apple), Screens(apple)
        self._wanted: Point | None = None
        self._trail: deque[tuple[float, Point]] = deque()  # where it may still be seen, and until when
        self._ours: dict[str, float] = {}  # until when each button may be down because of us
        self._last_click = ("", Point(0, 0), -math.inf)
        self._clicks = 0
        kinds = *self._events.downs.values(), apple.cg.kCGEventScrollWheel
        self._counts = {kind: self._events.count(kind) for kind in kinds}
        self._owed: dict[int, deque[float]] = {kind: deque() for kind in kinds}  # ours, and not yet counted

    def position(self) -> Point:
        factor = self._screens.factor
        x, y = (length * factor for length in self._events.location())
        while self._trail and self._trail[0][0] < self._clock():
            self._trail.popleft()
        # The system may drop the fraction of a point.
        places = (self._wanted, *(place for _, place in self._trail)) if self._wanted else ()
        if self._wanted and any(max(abs(x - place.x), abs(y - place.y)) < factor for place in places):
            return self._wanted
        self._wanted = None
        self._trail.clear()
        return Point(math.floor(x), math.floor(y))

    def move(self, point: Point) -> None:
        before, factor = self.position(), self._screens.factor
        # Quartz would report a place that is on no monitor, and show the pointer elsewhere.
        places = (Point(*map(int, monitor.clamp(*point))) for monitor in self._screens.monitors)
        self._wanted = point = min(places, key=lambda place: math.dist(place, point), default=point)
        self._trail.append((self._clock() + IN_FLIGHT_S, before))
        dragging = next((name for name, until in self._ours.items() if until == math.inf), None)
        step = point.x // factor - before.x // factor, point.y // factor - before.y // factor
        self._events.move((point.x / factor, point.y / factor), step, dragging)

    def button(self, name: str, down: bool) -> None:
        """Presses or releases a button. Applications do not time double clicks: each event carries its click count."""
        place, factor, at = self.position(), self._screens.factor, self._clock()
        if down:
            again = self._last_click[:2] == (name, place) and at - self._last_click[2] < _SAME_CLICK_S
            self._clicks, self._last_click = self._clicks + 1 if again else 1, (name, place, at)
            self._owed[self._events.downs[name]].append(at + IN_FLIGHT_S)
        self._ours[name] = math.inf if down else at + IN_FLIGHT_S
        self._events.button(name, down, (place.x / factor, place.y / factor), self._clicks)

    def scroll(self, dx: int, dy: int) -> None:
        """Sends one event for each notch, since many applications read only an event's sign."""
        for notch in range(max(abs(dx), abs(dy))):
            up, left = (-int(math.copysign(_LINES_A_NOTCH, way)) * (notch < abs(way)) for way in (dy, dx))
            self._owed[self._apple.cg.kCGEventScrollWheel].append(self._clock() + IN_FLIGHT_S)
            self._events.wheel(up, left)

    def by_hand(self) -> bool:
        """Reads the session's event counters, which need no permission and, unlike a tap, cannot delay the mouse."""
        pump_run_loop(self._apple)
        used, at = False, self._clock()
        for kind, owed in self._owed.items():
            before, self._counts[kind] = self._counts[kind], self._events.count(kind)
            fresh = (self._counts[kind] - before) % 2**32
            used |= fresh > len(owed)
            while owed and (fresh > 0 or owed[0] < at):
                owed.popleft()
                fresh -= 1
        if used:  # from now on, a button that we released and that is down is held physically
            self._ours = {name: until for name, until in self._ours.items() if until == math.inf}
        return used or any(self._ours.get(name, -math.inf) < at for name in self._events.buttons_down())

    def close(self) -> None:
        self._events.wait_for_delivery()
