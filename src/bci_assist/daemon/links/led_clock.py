"""How fast the LED frame's clock runs. An Uno's is a ceramic resonator, which can be out by some tenths of 1 %."""

from collections import deque

# USB delays an answer by a few milliseconds, which over this long is under 0.05 %.
SHORTEST_S = 10.0
SPAN_S, SPANS = 2.0, 30
MOST_ERROR = 0.009


class LedClock:
    def __init__(self) -> None:
        self.ratio = 1.0  # the board's seconds in one of ours
        self._promptest: deque[tuple[float, float]] = deque(maxlen=SPANS)
        self._span: list[tuple[float, float]] = []

    def note(self, ours: float, boards: float) -> None:
        if self._span and abs((ours - self._span[-1][0]) - (boards - self._span[-1][1])) > SPAN_S / 4:
            self._promptest.clear()  # it was reset, or one of the two stood still
            self._span.clear()
        if self._span and ours - self._span[0][0] >= SPAN_S:
            # An answer can be late but never early.
            self._promptest.append(min(self._span, key=lambda pair: pair[0] - pair[1] / self.ratio))
            self._span.clear()
            (first, boards_first), (last, boards_last) = self._promptest[0], self._promptest[-1]
            if (
                last - first >= SHORTEST_S
                and abs((ratio := (boards_last - boards_first) / (last - first)) - 1) <= MOST_ERROR
            ):
                self.ratio = ratio
        self._span.append((ours, boards))
