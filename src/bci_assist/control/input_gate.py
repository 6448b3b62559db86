"""Decides, in one place, whether an input may act now."""

import math
from dataclasses import replace
from enum import Enum, auto

from bci_assist.values.intents import EyesClosed, EyesOpened, Intent

# The person may still answer a screen that has just vanished, and that gesture must not click.
UNAWARE_S = 1.5


class InputState(Enum):
    """Why input cannot act, or OPEN. Where several hold, the first of them counts."""

    SUSPENDED = auto()  # the computer was suspended or stalled, and no signal has been seen since
    BLOCKED = auto()  # the overlay cannot be seen, or input would not arrive
    NO_SIGNAL = auto()
    HAND_ON_MOUSE = auto()
    OPEN = auto()


class InputGate:
    """Passes an intent to the screen only if the person was in control for the whole of it."""

    def __init__(self) -> None:
        self.state = InputState.OPEN
        self._hand_until = self._gestures_from = -math.inf

    @property
    def is_open(self) -> bool:
        return self.state is InputState.OPEN

    def update(self, t: float, *, input_blocked: bool, faulty: bool, yields_to_hand: bool) -> bool:
        """Sets the state at time `t`. Returns whether input has just opened, so that earlier evidence must go."""
        before = self.state
        holds = {
            InputState.SUSPENDED: before is InputState.SUSPENDED,
            InputState.BLOCKED: input_blocked,
            InputState.NO_SIGNAL: faulty,
            InputState.HAND_ON_MOUSE: yields_to_hand and t < self._hand_until,
        }
        self.state = next((state for state, is_so in holds.items() if is_so), InputState.OPEN)
        if not self.is_open:
            self.ignore_gestures_until(t)
        return self.is_open and before is not InputState.OPEN

    def note_suspend(self) -> None:
        self.state = InputState.SUSPENDED

    def note_samples(self, t: float) -> None:
        """Ends a suspend. The step that it leaves in the signal must not pass for a gesture."""
        if self.state is InputState.SUSPENDED:
            self.state = InputState.NO_SIGNAL
            self.ignore_gestures_until(t + UNAWARE_S)

    def yield_to_hand_until(self, t: float) -> None:
        self._hand_until = t

    def ignore_gestures_until(self, t: float) -> None:
        """A closure of the eyes that begins before `t` will be no gesture."""
        self._gestures_from = max(self._gestures_from, t)

    def admit(self, intent: Intent) -> Intent | None:
        """Returns the intent as the screen may receive it. Screens always learn that the eyes close and open."""
        if isinstance(intent, EyesOpened):
            return intent if self.is_open and intent.onset >= self._gestures_from else replace(intent, gesture=None)
        return intent if self.is_open or isinstance(intent, EyesClosed) else None
