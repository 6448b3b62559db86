"""Scores reported looks against annotated ones."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from bci_assist.decoders.events import Event
from bci_assist.values.eeg import Annotation
from bci_assist.values.stimulus import is_same_frequency

HIT_NEEDS_S = 1.0
LOOK_SETTLES_S = 1.5
REST_SETTLES_S = 2.0


class _Report(NamedTuple):
    begin: float
    end: float
    hz: float

    def shared_with(self, begin: float, end: float) -> float:
        return max(0.0, min(self.end, end) - max(self.begin, begin))

    def names(self, hz: float) -> bool:
        return is_same_frequency(self.hz, hz)


@dataclass
class LookScores:
    """Accumulates hits, latencies, drift at rest and the confusion table over several recordings."""

    hits: list[bool] = field(default_factory=list)
    starts: list[float] = field(default_factory=list)
    stops: list[float] = field(default_factory=list)
    confusion: Counter[tuple[float, float | None]] = field(default_factory=Counter)
    reported_s: float = 0.0
    wrong_s: float = 0.0
    look_s: float = 0.0
    rest_s: float = 0.0
    drift_s: float = 0.0
    false_starts: int = 0

    def add(self, events: Iterable[Event], annotations: Sequence[Annotation], seconds: float) -> None:
        reports = list(_reports(events, seconds))
        notes = sorted((note for note in annotations if note.hz or note.kind == "rest"), key=lambda note: note.onset)
        for note, following in zip_longest(notes, notes[1:]):
            near = [report for report in reports if report.shared_with(note.onset, note.end)]
            if note.hz:
                rest_follows = following and following.kind == "rest" and following.onset - note.end < 0.01
                self._add_look(note, note.hz, near, bool(rest_follows))
            elif (settled := note.onset + REST_SETTLES_S) < note.end:
                self.rest_s += note.end - settled
                self.drift_s += sum(report.shared_with(settled, note.end) for report in near)
                self.false_starts += sum(report.begin >= settled for report in near)

    def _add_look(self, note: Annotation, hz: float, near: list[_Report], rest_follows: bool) -> None:
        right = [report for report in near if report.names(hz)]
        self.look_s += note.duration
        self.hits.append(sum(report.shared_with(note.onset, note.end) for report in right) >= HIT_NEEDS_S)
        self.starts.append(max(0.0, right[0].begin - note.onset) if right else note.duration)
        if rest_follows and right and right[-1].end >= note.end:
            self.stops.append(right[-1].end - note.end)
        seconds_at: dict[float, float] = {}
        for report in near:
            if shared := report.shared_with(note.onset + LOOK_SETTLES_S, note.end):
                named = hz if report.names(hz) else report.hz
                seconds_at[named] = seconds_at.get(named, 0.0) + shared
        self.reported_s += sum(seconds_at.values())
        self.wrong_s += sum(seconds_at.values()) - seconds_at.get(hz, 0.0)
        self.confusion[hz, max(seconds_at, key=seconds_at.__getitem__, default=None)] += 1

    def figures(self) -> dict[str, Any]:
        found: dict[str, float] = {}
        if self.hits:
            found["hit_pct"] = 100 * statistics.fmean(self.hits)
            found["wrong_pct"] = 100 * self.wrong_s / self.reported_s if self.reported_s else 0.0
            found["start_s"] = statistics.median(self.starts)
            found["itr_bits_per_min"] = self._information_rate()
        if self.stops:
            found["stop_s"] = statistics.median(self.stops)
        if self.rest_s:
            found["drift_pct"] = 100 * self.drift_s / self.rest_s
            found["false_starts_per_min"] = 60 * self.false_starts / self.rest_s
        return {name: round(value, 2) for name, value in found.items()}

    def _information_rate(self) -> float:
        """Returns bits a minute. A look with no report carries no bits, but still takes its time."""
        decided = sum(count for (_, chosen), count in self.confusion.items() if chosen is not None)
        right = sum(count for (meant, chosen), count in self.confusion.items() if chosen == meant)
        choices = len({meant for meant, _ in self.confusion})
        return 60 * decided * bits_per_choice(choices, right / decided) / self.look_s if decided else 0.0


def bits_per_choice(choices: int, accuracy: float) -> float:
    """Returns the bits by Wolpaw's formula, or 0 at or below chance."""
    if choices < 2 or accuracy <= 1 / choices:
        return 0.0
    errors = (1 - accuracy) * math.log2((1 - accuracy) / (choices - 1)) if accuracy < 1 else 0.0
    return math.log2(choices) + accuracy * math.log2(accuracy) + errors


def _reports(events: Iterable[Event], seconds: float) -> Iterator[_Report]:
    changes = [(event["t"], event["hz"]) for event in events if event["event"] == "look"]
    for (begin, hz), (end, _) in pairwise([*changes, (seconds, None)]):
        if hz is not None:
            yield _Report(begin, end, hz)
