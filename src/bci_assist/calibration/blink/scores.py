"""Scores reported blinks against annotated ones."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from bci_assist.decoders.events import Event
from bci_assist.values.eeg import Annotation

GESTURES = ("blink", "hold")
# A label drawn tightly round one blink may begin a little after the lids do. A cue's span needs no such slack.
LABEL_SLACK_S = 0.15


@dataclass
class BlinkScores:
    """Accumulates the counts for recall, precision and false holds over several recordings."""

    confusion: Counter[tuple[str, str | None]] = field(default_factory=Counter)
    unlabelled: int = 0
    labelled: int = 0
    false_holds: int = 0
    uncued_s: float = 0.0

    def add(self, events: Iterable[Event], annotations: Sequence[Annotation], seconds: float, *, cued: bool) -> None:
        """Scores one recording. People also blink between cues, so only an uncued one can show false reports."""
        found = [event for event in events if event["event"] in GESTURES]
        unclaimed, slack = list(found), 0.0 if cued else LABEL_SLACK_S

        def within(note: Annotation, event: Event) -> bool:
            return bool(note.onset - slack <= event["onset"] < note.end + slack)

        for note in (note for note in annotations if note.kind in GESTURES):
            inside = [event for event in unclaimed if within(note, event)]
            kinds = {event["event"] for event in inside}
            self.confusion[note.kind, "hold" if "hold" in kinds else "blink" if kinds else None] += 1
            if inside:
                unclaimed.remove(inside[0])
        if not cued:
            artefacts = [note for note in annotations if note.kind == "artefact"]
            self.labelled += len(found) - len(unclaimed)
            self.unlabelled += sum(not any(within(note, event) for note in artefacts) for event in unclaimed)
            self.false_holds += sum(event["event"] == "hold" for event in found)
            self.uncued_s += seconds

    def figures(self) -> dict[str, Any]:
        blinks, holds = (sum(n for (meant, _), n in self.confusion.items() if meant == kind) for kind in GESTURES)
        found: dict[str, float] = {}
        if blinks:
            found["recall_pct"] = 100 * (1 - self.confusion["blink", None] / blinks)
            found["short_as_hold_pct"] = 100 * self.confusion["blink", "hold"] / blinks
        if holds:
            found["hold_recall_pct"] = 100 * self.confusion["hold", "hold"] / holds
        if self.uncued_s:
            found["precision_pct"] = 100 * self.labelled / max(1, self.labelled + self.unlabelled)
            found["false_holds_per_min"] = 60 * self.false_holds / self.uncued_s
        return {name: round(value, 2) for name, value in found.items()}
