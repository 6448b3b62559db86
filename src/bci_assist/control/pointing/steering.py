"""Turns SSVEP estimates into steps of the pointer, in the three modes of Wilson and Palaniappan 2011."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from bci_assist.values.geometry import DIRECTIONS, Display, Point
from bci_assist.values.intents import SsvepEstimate
from bci_assist.values.options import PointerMode

STEPS_PER_S = 60
FULL_STEP_PX = 5.0
SLOWEST_SHARE = 0.08
HISTORY_S = 70  # longer than the longest closure that a profile can count as a gesture
STALE_AFTER_S = 0.5


@dataclass(frozen=True)
class SteeringRules:
    """The profile's steering settings. `go_back` undoes the overshoot that the decoder's delay causes."""

    speed: float = 1.0
    ease_in_s: float = 0.0
    go_back: bool = True
    wrap: bool = False


@dataclass(frozen=True)
class MotionParams:
    """How the pointer moves at the moment, which depends on what it is over."""

    mode: PointerMode = PointerMode.COMBINED
    speed: float = 1.0
    axes: tuple[bool, bool] = (True, True)  # whether x and y may change


class Steering:
    """Owns the pointer's position and its history. It steps on the signal's clock, so no signal, no movement."""

    def __init__(self, directions: Sequence[str], rules: SteeringRules, display: Display) -> None:
        self.rules = rules
        self.display = display
        self.motion = MotionParams()
        self.estimate: SsvepEstimate | None = None
        self.look_began = 0.0
        self._vectors = [DIRECTIONS[name] for name in directions]
        self._x, self._y = map(float, display.screen.centre)
        self._steps = 0
        self._pending_return: float | None = None
        self._history: deque[tuple[float, float, float]] = deque(maxlen=HISTORY_S * STEPS_PER_S)

    @property
    def position(self) -> Point:
        return Point(round(self._x), round(self._y))

    @property
    def heading(self) -> tuple[int, int] | None:
        """The direction that the person is looking in."""
        look = self.estimate.look if self.estimate and self._vectors else None
        return None if look is None else self._vectors[look]

    @property
    def at_rest(self) -> bool:
        return self.heading is None and self._pending_return is None

    def use_display(self, display: Display) -> None:
        self.display = display

    def use_motion(self, motion: MotionParams) -> None:
        self.motion = motion

    def place(self, point: Point) -> None:
        """Puts the pointer here and clears the history, so that nothing earlier can pull it back."""
        self._x, self._y = map(float, point)
        self._history.clear()
        self._pending_return = None

    def keep_on_screen(self) -> None:
        """Centres the pointer if it is on no monitor, as when its monitor was unplugged."""
        if not (screen := self.display.at(self.position).screen).contains(self.position):
            self.place(screen.centre)

    def jump(self, point: Point) -> None:
        """Moves the pointer and keeps the history, so that `return_to` can undo the move."""
        self._x, self._y = map(float, point)

    def cancel_return(self) -> None:
        self._pending_return = None

    def handle(self, estimate: SsvepEstimate) -> None:
        before = self.estimate.look if self.estimate else None
        if before is not None and estimate.ended_at is not None and self.rules.go_back:
            self._pending_return = max(estimate.ended_at, self.look_began)
        if estimate.look != before:
            self.look_began = estimate.t
        self.estimate = estimate

    def advance(self, now: float, *, frozen: bool) -> None:
        due = math.floor(now * STEPS_PER_S + 1e-6)
        for step in range(max(self._steps, due - round(STALE_AFTER_S * STEPS_PER_S)) + 1, due + 1):
            t = step / STEPS_PER_S
            self._history.append((t, self._x, self._y))
            if not frozen:
                self._step(t)
        self._steps = max(self._steps, due)

    def return_to(self, moment: float) -> None:
        self._x, self._y = self._position_at(moment)
        self._pending_return = None

    def _position_at(self, moment: float) -> tuple[float, float]:
        """Returns the position at a past time. Each entry is where the pointer stood until the entry's time."""
        position = self._x, self._y
        for t, x, y in reversed(self._history):
            if t <= moment:
                break
            position = x, y
        return position

    def _step(self, t: float) -> None:
        if self._pending_return is not None:
            self.return_to(self._pending_return)
            self._history[-1] = (t, self._x, self._y)
        estimate = self.estimate
        if estimate is None or t - estimate.t > STALE_AFTER_S:
            return
        x, y = self._x, self._y
        for (dx, dy), detected, strength in zip(self._vectors, estimate.detected, estimate.strengths, strict=False):
            length = self._step_length(detected, strength, t) * self.motion.speed
            x, y = x + dx * length * self.motion.axes[0], y + dy * length * self.motion.axes[1]
        if (x, y) != (self._x, self._y):
            self._x, self._y = self._kept_on_screen(x, y)

    def _kept_on_screen(self, x: float, y: float) -> tuple[float, float]:
        """Wraps or clamps a position. Monitors of different sizes leave gaps where it would be lost."""
        monitors, point = [monitor.rect for monitor in self.display.all_monitors], Point(round(x), round(y))
        if any(rect.contains(point) for rect in monitors):
            return x, y
        here = self.display.at(self.position).screen
        if self.rules.wrap and not here.x <= point.x < here.right:
            row = [rect for rect in monitors if rect.y <= self._y < rect.bottom] or [here]
            x = min(rect.x for rect in row) if x > self._x else max(rect.right for rect in row) - 1
            return x, self._y
        if self.rules.wrap:
            column = [rect for rect in monitors if rect.x <= self._x < rect.right] or [here]
            y = min(rect.y for rect in column) if y > self._y else max(rect.bottom for rect in column) - 1
            return self._x, y
        return here.clamp(x, y)

    def _step_length(self, detected: bool, strength: float, t: float) -> float:
        if self.motion.mode is PointerMode.DISCRETE:
            return float(detected)
        if self.motion.mode is not PointerMode.ANALOGUE and not detected:
            return 0.0
        return strength * FULL_STEP_PX * self.rules.speed * self._easing(t - self.look_began if detected else 0.0)

    def _easing(self, seconds: float) -> float:
        """Returns a speed factor that starts low, so that a short look or a false start moves little."""
        if seconds >= self.rules.ease_in_s:
            return 1.0
        return SLOWEST_SHARE + (1 - SLOWEST_SHARE) * (seconds / self.rules.ease_in_s) ** 2
