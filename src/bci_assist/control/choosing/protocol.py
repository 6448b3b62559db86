"""Defines what every access method is given and must provide."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Protocol

from bci_assist.values.intents import HighlightShown, Intent, ReactionTime
from bci_assist.values.stimulus import Stimulus

_numbers = count(1)


@dataclass(frozen=True)
class Choice:
    """One target, as a chooser sees it."""

    stimulus: int  # the index of its stimulus
    chance: float = 1.0  # its prior weight, relative to the others
    high_risk: bool = False  # it cannot be undone, so it needs more evidence
    row: int = 0


def by_stimulus(choices: Sequence[Choice]) -> list[list[int]]:
    """Groups the indices of the choices that share a stimulus, in the order of the stimuli."""
    stimuli = sorted({choice.stimulus for choice in choices})
    return [[i for i, choice in enumerate(choices) if choice.stimulus == stimulus] for stimulus in stimuli]


@dataclass
class Highlight:
    """A group of choices, by index, that light up together at the time `due`."""

    number: int
    members: tuple[int, ...]
    due: float
    shown: float | None = None  # when it really appeared

    @classmethod
    def of(cls, members: Sequence[int], due: float) -> "Highlight":
        """Makes a highlight with a new number, so that a late report cannot be taken for another's."""
        return cls(next(_numbers), tuple(members), due)


def note_shown(highlights: Iterable[Highlight], shown: HighlightShown) -> None:
    """Records when the reported highlight appeared, if it is one of these."""
    for highlight in highlights:
        if highlight.number == shown.highlight:
            highlight.shown = shown.t


class Chooser(Protocol):
    """Schedules highlights over a set of choices, and decides from the intents which one the person means."""

    def offer(self, choices: Sequence[Choice], begin: float, invited: bool = False) -> None:
        """Starts a new choice, with nothing lit before `begin`. `invited`: the person has asked to choose."""

    def highlight(self, t: float) -> Highlight | None:
        """Returns what is lit at the display's time `t`, which runs a little ahead of the signal's."""

    def handle(self, intent: Intent) -> None:
        """Takes one intent as evidence."""

    def decide(self, t: float) -> int | None:
        """Returns the index of the choice, if one has been made by the signal's time `t`."""


@dataclass(frozen=True)
class OddballRules:
    """How long an oddball highlight lasts, and the posterior probability at which a choice is made."""

    highlight_s: float = 0.2
    sureness: float = 0.93


@dataclass(frozen=True)
class AccessSetup:
    """What a profile gives an access method to be made from."""

    stimuli: tuple[Stimulus, ...]  # those that the screen can show
    oddball: OddballRules
    scan_s: float
    reaction: ReactionTime | None  # as calibrated


class AccessMethod:
    """A way of choosing among targets. The keyboard, the menu, the grid and the tags know it only through this."""

    chooser: Chooser
    stimuli: tuple[Stimulus, ...] = ()  # shared out among the targets; with none, they are steady
    steers: bool  # looks move the pointer; otherwise it too is placed by choosing
    hold_chooses: bool  # a held blink makes the choice, so it cannot also click
    hold_on_options: str  # what the hint says that a held blink does
    hold_on_keys: str
    echo_s: float = 0.0  # after a choice, a gesture this soon still belongs to it
    timeout_s: float  # with no choice for this long, a screen of options gives up
    round_s: float  # about how long one choice among many targets can take

    def stimulus_for(self, index: int) -> Stimulus | None:
        """Returns the stimulus of a `Choice` that has this index."""
        return self.stimuli[index] if self.stimuli else None
