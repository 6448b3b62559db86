"""Implements row-column scanning, which needs held blinks alone."""

import math
from collections.abc import Sequence

from bci_assist.control.choosing.protocol import AccessMethod, AccessSetup, Choice, Highlight, note_shown
from bci_assist.values.intents import EyesClosed, EyesOpened, Gesture, HighlightShown, Intent

# Nobody reacts sooner, so a closure that begins this early still belongs to the highlight before.
MIN_REACTION_S = 0.2
ROUNDS_IN_A_ROW = 2
FIRST_STEP = 1.4  # the first step is this many times longer: the eyes have only just opened
DARK_S = 0.15  # so that a lone target is seen to light afresh


class ScanningChooser:
    """Lights the rows in turn, then the chosen row's targets. A held blink takes what is lit.

    An ordinary blink cannot choose, since every one of them falls in some highlight.
    """

    def __init__(self, step_s: float) -> None:
        self._step_s = step_s
        self.offer([Choice(0)], math.inf)

    def offer(self, choices: Sequence[Choice], begin: float, invited: bool = False) -> None:
        rows = dict.fromkeys(choice.row for choice in choices)
        self._rows = [tuple(i for i, choice in enumerate(choices) if choice.row == row) for row in rows]
        self._closed = False
        self._chosen: int | None = None
        self._scan(self._rows if len(self._rows) > 1 else [(i,) for i in self._rows[0]], begin)

    def _scan(self, groups: list[tuple[int, ...]], begin: float) -> None:
        self._groups, self._steps, self._due = groups, 0, begin
        self._recent: list[Highlight] = []

    def highlight(self, t: float) -> Highlight | None:
        if t >= self._due and not self._closed:
            if self._groups is not self._rows and len(self._rows) > 1 and self._steps >= self._longest:
                self._scan(self._rows, t)
            self._recent = [*self._recent[-1:], Highlight.of(self._groups[self._steps % len(self._groups)], t)]
            self._due = t + self._step_s * (1 if self._steps else FIRST_STEP)
            self._steps += 1
        return self._recent[-1] if self._recent and (self._closed or t < self._due - DARK_S) else None

    @property
    def _longest(self) -> int:
        return ROUNDS_IN_A_ROW * len(self._groups)

    def handle(self, intent: Intent) -> None:
        if isinstance(intent, HighlightShown):
            note_shown(self._recent, intent)
        elif isinstance(intent, EyesClosed | EyesOpened):
            self._closed = isinstance(intent, EyesClosed)
            if isinstance(intent, EyesOpened) and intent.gesture is Gesture.HOLD:
                self._select(intent)

    def _select(self, hold: EyesOpened) -> None:
        seen = [one for one in self._recent if one.shown is not None and one.shown + MIN_REACTION_S <= hold.onset]
        if seen and len(members := seen[-1].members) == 1:
            self._chosen = members[0]
        elif seen:
            self._scan([(member,) for member in members], hold.t)

    def decide(self, t: float) -> int | None:
        chosen, self._chosen = self._chosen, None
        return chosen


class ScanningAccess(AccessMethod):
    """The access method that needs only one channel near the eyes, and no flicker."""

    steers = False
    hold_chooses = True
    hold_on_options = hold_on_keys = "choose what is lit"

    def __init__(self, setup: AccessSetup) -> None:
        self.chooser = ScanningChooser(setup.scan_s)
        self.timeout_s = max(60.0, 40 * setup.scan_s)  # two rounds of the most rows, and two of the longest row
        self.round_s = 18 * setup.scan_s
