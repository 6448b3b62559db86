"""Learns what this person's blinks look like through this amplifier, from the last few."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median, median_low

import numpy as np

from bci_assist.values.eeg import Floats

REMEMBERED = 21
SURE_AFTER = 3  # blinks that agree on the polarity
LEAST_LEAK = 0.5  # per second; less cannot be told from none
FAST_LEAK = 2.5  # from here on, a held blink is two pulses and an ordinary one swings below its baseline
USUAL_EDGES = (0.085, 0.115)  # seconds of closing and of opening
BEHIND_THE_EARS = ("TP9", "TP10")


@dataclass(frozen=True, eq=False)
class BlinkExample:
    """The measurements of one clear blink."""

    step: Floats  # what closing the lids did to each channel, µV
    leak: float  # one over the amplifier's time constant; 0 for DC coupling
    closing: float  # seconds that the lids took
    opening: float
    is_blink: bool = True  # False: a pair of pulses, which may as well be a glance or the pause between two holds


class BlinkStatistics:
    """Keeps medians over recent examples. Before there are any, it guesses from the channels' labels."""

    pattern: Floats  # the usual `BlinkExample.step`
    leak: float
    closing: float
    opening: float

    def __init__(self, labels: Sequence[str], examples: Sequence[BlinkExample] = (), leak: float | None = None) -> None:
        self._fixed_leak = leak
        self.guess = _guess_pattern(labels)
        self._examples = deque(examples, maxlen=REMEMBERED)
        self._summarise()

    @property
    def examples(self) -> list[BlinkExample]:
        return list(self._examples)

    @property
    def known(self) -> bool:
        return bool(self._examples)

    @property
    def sure(self) -> bool:
        return self._majority >= SURE_AFTER

    def leak_or(self, measured: float) -> float:
        """Returns the leak that the calibration fixed, or else the measured one."""
        return measured if self._fixed_leak is None else self._fixed_leak

    def learn(self, example: BlinkExample) -> None:
        self._examples.append(example)
        self._summarise()

    def forget_below(self, leak: float) -> None:
        self._examples = deque((e for e in self._examples if e.leak >= leak), maxlen=REMEMBERED)
        self._summarise()

    def weights(self, noise: Floats, live: Floats) -> Floats:
        """Returns the mix of live channels in which closing goes up. Steady channels weigh more than noisy ones."""
        # Beyond a point, being quiet earns nothing: a channel that has come loose can be quiet too.
        noise = np.maximum(noise, 0.1 * np.abs(self.pattern).max())
        weights: Floats = live * self._trust * self.pattern / (noise**2 + self._spread**2)
        return weights / max(float(np.abs(weights).sum()), 1e-300)

    def _summarise(self) -> None:
        self.pattern, self._spread, self._trust = self.guess, np.zeros(len(self.guess)), np.ones(len(self.guess))
        self.leak, self._majority = 0.0, 0
        self.closing, self.opening = USUAL_EDGES
        if not self._examples:
            return
        shape = np.sign(self._examples[-1].step) * np.abs(self.guess)
        alike = [e for e in self._examples if e.step @ shape > 0]
        others = [e for e in self._examples if e.step @ shape <= 0]
        lead = sum(e.is_blink for e in alike) - sum(e.is_blink for e in others)
        as_guessed = shape @ self.guess > 0
        agreed = (alike if lead > 0 or (lead == 0 and as_guessed) else others) or alike or others
        self._majority = abs(lead)
        steps = np.array([e.step for e in agreed])
        self.pattern = np.median(steps, axis=0)
        # A few examples say little about how steady a channel is.
        self._spread = 1.5 * np.median(np.abs(steps - self.pattern), axis=0) + 0.3 * np.abs(self.pattern) / len(agreed)
        # What a site far from the eyes shows of a blink is often skin being pulled, which a gentle closure does not do.
        self._trust = np.abs(self.guess) / np.abs(self.guess).max()
        leak = median_low(e.leak for e in agreed)
        self.leak = leak if leak >= LEAST_LEAK else 0.0
        if blinks := [e for e in agreed if e.is_blink]:
            self.closing = median(e.closing for e in blinks)
            self.opening = median(e.opening for e in blinks)


def _guess_pattern(labels: Sequence[str]) -> Floats:
    names = [label.upper() for label in labels]
    behind = np.array([any(site in name for site in BEHIND_THE_EARS) for name in names])
    # A headband with nothing nearer the eyes than AF7 and AF8 has its reference on the forehead.
    headband = behind.any() and not any("FP" in name or "EOG" in name for name in names)
    return np.where(behind, -150.0, 50.0) if headband else np.where(behind, -15.0, 150.0)
