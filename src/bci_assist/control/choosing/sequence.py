"""Implements the selection of Saravanakumar and Reddy (2020): a blink picks a group, and the SSVEP a key in it."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from bci_assist.control.choosing.oddball.blink_evidence import NOTICED_WITHIN_S
from bci_assist.control.choosing.protocol import Choice, Highlight, by_stimulus, note_shown
from bci_assist.values.intents import (
    EyesClosed,
    EyesOpened,
    Gesture,
    HighlightShown,
    Intent,
    ReactionTime,
    SynchronyEstimate,
)

LIT_S, SLOT_S = 0.35, 0.4
# An answer to the last group is known only this long after the sequence.
GRACE_S = 0.5
HIDES_S = 0.4  # a blink that begins this long before a highlight may still hide it
MIN_BACKGROUNDS, MAX_BACKGROUNDS = 3, 30


class SequenceChooser:
    """Lights every group once, in random order. A sequence with no blink, or with several, is repeated.

    A group has one key of each frequency. The extended multivariate synchronisation index (EMSI) tells them apart.
    """

    def __init__(self, reaction: ReactionTime, seed: int = 0) -> None:
        self.count = 0
        self._reaction = reaction
        self._random = np.random.default_rng(seed)
        self._onsets: deque[float] = deque(maxlen=16)
        self._backgrounds: dict[int, deque[float]] = {}
        self.offer([Choice(0)], np.inf)

    @property
    def seconds(self) -> float:
        return SLOT_S * len(self._groups)

    def offer(self, choices: Sequence[Choice], begin: float, invited: bool = False) -> None:
        self._choices, self._begin, self._closed = choices, begin, False
        classes = by_stimulus(choices)
        self._groups: list[list[int]] = [[] for _ in range(max(map(len, classes)))]
        for members in classes:
            for member, slot in zip(members, self._random.permutation(len(self._groups)), strict=False):
                self._groups[slot].append(member)
        self._lit: dict[int, Highlight] = {}
        self._indices: tuple[float, ...] | None = None

    def highlight(self, t: float) -> Highlight | None:
        if not self._begin <= t < self._begin + self.seconds:
            return None
        slot, into = divmod(t - self._begin + 1e-6, SLOT_S)
        if into >= LIT_S or slot >= len(self._groups):
            return None
        if int(slot) not in self._lit:
            self._lit[int(slot)] = Highlight.of(self._groups[int(slot)], t)
        return self._lit[int(slot)]

    def handle(self, intent: Intent) -> None:
        if isinstance(intent, HighlightShown):
            note_shown(self._lit.values(), intent)
        elif isinstance(intent, EyesClosed | EyesOpened):
            self._closed = isinstance(intent, EyesClosed)
            if isinstance(intent, EyesOpened) and intent.gesture is Gesture.BLINK:
                self._onsets.append(intent.onset)
        elif isinstance(intent, SynchronyEstimate) and -SLOT_S < intent.t - self._begin - self.seconds <= 0:
            self._indices = intent.indices

    def decide(self, t: float) -> int | None:
        end = self._begin + self.seconds
        if t < end or self._closed:
            return None
        groups = [self._group_for(onset) for onset in self._onsets if onset > self._begin - HIDES_S]
        answer_may_come = t < end - SLOT_S + self._reaction.mean_s + 3 * self._reaction.jitter_s + NOTICED_WITHIN_S
        if answer_may_come or (not groups and t < end + GRACE_S):
            return None
        self.count += 1
        excess = self._excess(self._indices) if self._indices else None
        if len(groups) == 1 and groups[0] and excess:
            return max(groups.pop(), key=lambda member: excess[self._choices[member].stimulus])
        self._onsets.clear()
        self.offer(self._choices, t)
        return None

    def _excess(self, indices: Sequence[float]) -> list[float]:
        """Returns each index divided by its mean in the sequences that it lost, or alpha would favour 10 Hz."""
        backgrounds = [self._backgrounds.setdefault(i, deque(maxlen=MAX_BACKGROUNDS)) for i in range(len(indices))]
        known = min(map(len, backgrounds)) >= MIN_BACKGROUNDS
        levels = [np.mean(past) + 1e-12 if known else 1 for past in backgrounds]
        excess = np.divide(indices, levels)
        for index, past, above in zip(indices, backgrounds, excess, strict=True):
            if above < max(excess):
                past.append(index)
        return list(map(float, excess))

    def _group_for(self, onset: float) -> tuple[int, ...]:
        errors = {
            highlight.members: abs(onset - highlight.shown - self._reaction.mean_s)
            for highlight in self._lit.values()
            if highlight.shown is not None
        }
        nearest = min(errors, key=errors.__getitem__, default=())
        return nearest if nearest and errors[nearest] < max(3 * self._reaction.jitter_s, SLOT_S / 4) else ()
