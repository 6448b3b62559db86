"""Finds where a table lacks samples, from its timestamps and its sample counter."""

from collections.abc import Iterator

import numpy as np

from bci_assist.recordings.recording import UNKNOWN_LENGTH
from bci_assist.recordings.tables.head import CounterColumn
from bci_assist.recordings.tables.timestamps import COARSEST_S, steps_of
from bci_assist.recordings.tables.timing import TableTiming
from bci_assist.values.eeg import Floats

_SHORTEST_S = 0.15  # the shortest gap that uneven timestamps can show
_LONGEST_BACKLOG_S = 30.0
_SETTLING_S = 1.0
_UNKNOWN_S = 0.2  # stands for a pause of unknown length: too long to be bridged
_RESTARTED = "The sample counter jumps where the time stamps do not; it is taken to have restarted."


class GapFinder:
    """Collects gaps. It holds only a few minutes of timestamps, and waits until any backlog would have arrived."""

    def __init__(self, timing: TableTiming, counter: CounterColumn | None) -> None:
        self.missing: list[tuple[int, int]] = []  # a row, and how many samples are missing before it
        self.warnings: dict[str, None] = {}
        self._rate, self._stamps, self._counter = timing.rate, timing.stamps, counter
        self._margin = round((_LONGEST_BACKLOG_S + 2 * _SETTLING_S) * self._rate)
        self._held: list[Floats] = [np.empty((0, 2))]
        self._first = self._done = self._rows = 0

    def feed(self, times: Floats, counts: Floats) -> None:
        self._held.append(np.column_stack([times, counts]))
        self._rows += len(times)
        if self._rows - self._done > 3 * self._margin:
            self._search(self._rows - self._margin)

    def finish(self) -> None:
        self._search(self._rows)

    def _search(self, until: int) -> None:
        held = np.concatenate(self._held)
        if len(held) > 1:
            found = ((self._first + row, count) for row, count in self._gaps(held[:, 0], held[:, 1]).items())
            self.missing += [(row, count) for row, count in found if self._done <= row < until and count > 0]
        first = max(self._first, until - self._margin)
        self._held, self._first, self._done = [held[first - self._first :]], first, until

    def _gaps(self, times: Floats, counts: Floats) -> dict[int, int]:
        gaps = dict(self._by_time(steps_of(times, self._stamps.period))) if self._stamps else {}
        if not self._counter:
            return gaps
        # A counter is exact but wraps, and a timestamp belongs to the burst that its sample came in.
        cycle, reach = self._counter.modulus // self._counter.step, round(min(self._rate, 500))
        by_time, gaps = {row: lost for row, lost in gaps.items() if lost >= _SHORTEST_S * self._rate}, {}
        for row, lost in _by_counter(counts, self._counter):
            is_short = lost < (_SHORTEST_S + 0.05) * self._rate
            near = [at for at in by_time if abs(at - row) <= reach and (at == row or not is_short)]
            if near:
                timed = by_time.pop(min(near, key=lambda at: abs(at - row)))
                counted = lost + max(0, round((timed - lost) / cycle)) * cycle
                gaps[row] = counted if abs(counted - timed) < _SHORTEST_S * self._rate else timed
            elif is_short:
                gaps[row] = lost
            elif self._stamps:
                self.warnings[_RESTARTED] = None
            elif counts[row] < counts[row - 1] and (counts[row] <= 1 or cycle > 2**16):
                gaps[row] = self._unknown()
            else:
                gaps[row] = lost
        return by_time | gaps

    def _by_time(self, steps: Floats) -> Iterator[tuple[int, int]]:
        periods = steps * self._rate
        if periods.min() > 0.5 and (np.abs(periods - periods.round()) < 0.3)[steps < _SHORTEST_S].all():
            yield from ((int(i) + 1, round(min(periods[i], 1e15)) - 1) for i in np.flatnonzero(periods > 1.5))
            return
        for i in np.flatnonzero(backwards := steps < -COARSEST_S):
            yield int(i) + 1, self._unknown()
        # Samples that were only delayed are soon on time again. After a pause, all that follow are late.
        late = np.concatenate([[0], np.cumsum(np.where(backwards, 0, steps - 1 / self._rate))])
        for i in np.flatnonzero(steps > _SHORTEST_S):
            following = late[i + 1 : i + 2 + round((min(steps[i], _LONGEST_BACKLOG_S) + _SETTLING_S) * self._rate)]
            seconds = following.min() - late[i]
            is_catching_up = seconds < steps[i] - len(following) / self._rate / 2 or len(following) == 1
            ends_in_a_burst = steps[i] < COARSEST_S and len(following) < periods[i] and is_catching_up
            if seconds > _SHORTEST_S and not ends_in_a_burst:
                yield int(i) + 1, round(min(seconds * self._rate, 1e15))

    def _unknown(self) -> int:
        self.warnings[UNKNOWN_LENGTH] = None
        return max(1, round(_UNKNOWN_S * self._rate))


def _by_counter(counts: Floats, counter: CounterColumn) -> Iterator[tuple[int, int]]:
    lost = np.nan_to_num(np.diff(counts) % counter.modulus // counter.step - 1)
    # One garbled number between two good ones is no loss.
    is_garbled = (counts[2:] - counts[:-2]) % counter.modulus == 2 * counter.step
    lost[1:][is_garbled] = lost[:-1][is_garbled] = 0
    return ((int(i) + 1, int(lost[i])) for i in np.flatnonzero(lost > 0))
