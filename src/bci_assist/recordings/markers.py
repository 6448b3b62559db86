"""Finds marker codes in a trigger channel, and translates codes into annotations."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from bci_assist.errors import UserError
from bci_assist.values.eeg import Annotation, Floats

MOST_MARKERS = 200_000
_LONGEST_PULSE_S = 0.5  # a shorter marker only says when a trial began
_KINDS = ("look", "rest", "blink", "hold", "gaze", "artefact")


class TriggerChannel:
    """Collects markers from a trigger channel: one wherever it takes a new value other than 0."""

    def __init__(self) -> None:
        self.found: list[tuple[int, str]] = []
        self._row, self._last = 0, 0.0

    def feed(self, values: Floats) -> None:
        joined = np.concatenate([[self._last], np.nan_to_num(values, posinf=0, neginf=0)])
        rows = np.flatnonzero((joined[1:] != joined[:-1]) & (joined[1:] != 0))
        # An analogue input that is called a trigger changes at every sample.
        self.found += [(self._row + int(row), f"{values[row]:.10g}") for row in rows[: MOST_MARKERS - len(self.found)]]
        self._row, self._last = self._row + len(values), joined[-1]


class MarkerMeaning(NamedTuple):
    """The annotation that a marker code stands for."""

    text: str
    seconds: float | None  # None: the marker's own length, or else until the next one


def parse_meanings(options: Iterable[str]) -> dict[str, MarkerMeaning]:
    """Parses options of the form CODE=TEXT[:SECONDS], and returns the meanings by code."""
    meanings: dict[str, MarkerMeaning] = {}
    # A comma that no other CODE= follows is a decimal one.
    for entry in (entry for option in options for entry in re.split(r",(?=[^,=]*=)", option)):
        code, _, rest = entry.partition("=")
        text, colon, length = rest.partition(":")
        try:
            seconds = float(length.strip().removesuffix("s").replace(",", ".")) if colon else None
        except ValueError:
            seconds = math.nan
        if not code.strip() or not text.strip() or not (seconds is None or 0 < seconds < math.inf):
            raise UserError(f'Cannot read the marker {entry!r}. Write CODE=TEXT or CODE=TEXT:SECONDS: "1=look 13:5"')
        meant = Annotation(0, 0, text)
        if meant.kind not in _KINDS or (meant.kind == "look" and not 0 < (meant.hz or 0) < math.inf):
            raise UserError(
                f"A marker cannot mean {text!r}. Use `look <hz>`, rest, blink, hold, `gaze <x> <y>` or artefact."
            )
        if meanings.setdefault(_key(code), MarkerMeaning(text.strip(), seconds)) != (text.strip(), seconds):
            raise UserError(f"The marker {code.strip()} has two meanings. Give it one.")
    return meanings


def absent_codes(notes: Sequence[Annotation], meanings: dict[str, MarkerMeaning]) -> list[str]:
    """Returns the codes that have a meaning but occur in no annotation."""
    present = {_key(note.text) for note in notes}
    return [code for code in meanings if code not in present]


def translate(notes: Sequence[Annotation], meanings: dict[str, MarkerMeaning], end: float) -> tuple[Annotation, ...]:
    """Replaces each marker that has a meaning with its annotation. `end` is the recording's length in seconds."""
    onsets = sorted(note.onset for note in notes if not note.kind.startswith("bad_"))
    translated = []
    for note in notes:
        if meaning := meanings.get(_key(note.text)):
            following = bisect_right(onsets, note.onset)
            until = onsets[following] if following < len(onsets) else end
            lasts = note.duration if note.duration > _LONGEST_PULSE_S else max(0.0, until - note.onset)
            note = Annotation(note.onset, meaning.seconds or lasts, meaning.text)
        translated.append(note)
    return tuple(translated)


def _key(code: str) -> str:
    """Normalises a code, so that `1`, `1.0`, `S  1` and `Stimulus/S  1` are the same."""
    code = " ".join(code.lower().split())
    number = re.fullmatch(r"(?:stimulus/)?s? ?0*(\d+)(?:\.0*)?", code)
    return number[1] if number else re.sub(r"^(?:response/)?r ?(?=\d+$)", "r", code)
