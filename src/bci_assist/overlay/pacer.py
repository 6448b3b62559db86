"""Paces the overlay's frames to the display's refresh."""

import math
import statistics
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

from PySide6.QtCore import QSocketNotifier, Qt, QTimer
from PySide6.QtGui import QGuiApplication

from bci_assist.values.clock import now

# A server that has no real blank to report, as for a blanked screen, ticks about once a second.
SILENCE_S = 0.1
_BLANKS_TO_MEASURE = 20


class FramePacer:
    """Calls `draw` at each vertical blank with the time at which the frame will be seen, and counts late frames.

    Where there is no vertical blank, a timer runs at the stated refresh rate.
    """

    def __init__(self, window: int, stated_hz: float, draw: Callable[[float], None]) -> None:
        self.frames = 0
        self.late = 0
        self.stated_hz = stated_hz
        self._draw = draw
        self._blanks: deque[tuple[int, float]] = deque(maxlen=240)
        self._period: float | None = None
        self._last_blank = now()
        self._last_shown: float | None = None
        self._timer = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._on_timer)
        self._timer.start(round(SILENCE_S * 1000))
        if QGuiApplication.platformName() == "xcb":
            with suppress(LookupError):
                self._follow_blanks(window)

    @property
    def paced_by_display(self) -> bool:
        return self._period is not None

    @property
    def settled(self) -> bool:
        return self.paced_by_display or self.frames > 2 * _BLANKS_TO_MEASURE

    @property
    def refresh_hz(self) -> float:
        return 1 / self._period if self._period else self.stated_hz

    def use_stated_rate(self, hz: float) -> None:
        """Adopts a new refresh rate at once, since the measured one would take seconds to follow."""
        if hz != self.stated_hz:
            self.stated_hz, self._period = hz, None
            self._blanks.clear()

    def _follow_blanks(self, window: int) -> None:
        from bci_assist.overlay.platforms.vblank import VerticalBlank

        self._vblank = VerticalBlank(window)
        self._notifier = QSocketNotifier(self._vblank.fileno(), QSocketNotifier.Type.Read)
        self._notifier.activated.connect(self._on_blank)
        self._vblank.ask_for(0)
        self._on_blank()

    def _on_blank(self) -> None:
        # Sending a request also reads the socket, so its answer may be waiting already with nothing to wake us.
        while blank := self._vblank.latest():
            self._vblank.ask_for(blank[0] + 1)
            arrived, previous = now(), self._last_blank
            self._last_blank = arrived
            if arrived - previous > SILENCE_S:
                continue
            self._measure(blank)
            period = 1 / self.refresh_hz
            # A local server stamps blanks with our own clock, which takes our lateness out of the waveform.
            began = blank[1] if 0 <= arrived - blank[1] < period else arrived
            self._frame(began + period)
            self._timer.start(round(SILENCE_S * 1000))

    def _measure(self, blank: tuple[int, float]) -> None:
        self._blanks.append(blank)
        if len(self._blanks) >= _BLANKS_TO_MEASURE and (self._period is None or self.frames % 60 == 0):
            blanks = list(self._blanks)[:: _BLANKS_TO_MEASURE // 4]
            periods = [(t1 - t0) / (n1 - n0) for (n0, t0), (n1, t1) in pairwise(blanks) if n1 > n0 and t1 > t0]
            self._period = statistics.median(periods) if periods else None

    def _on_timer(self) -> None:
        self._period = None
        self._blanks.clear()
        period = 1 / self.stated_hz
        due = (math.floor(now() / period + 0.25) + 1) * period
        self._frame(due)
        self._timer.start(max(0, round((due - now()) * 1000)))

    def _frame(self, shown: float) -> None:
        self._draw(shown)
        self.frames += 1
        if self._last_shown is not None:
            skipped = max(0, round((shown - self._last_shown) * self.refresh_hz) - 1)
            self.frames += skipped
            self.late += skipped + (now() > shown)
        self._last_shown = shown
