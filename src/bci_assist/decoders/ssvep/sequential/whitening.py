"""Whitens the EEG, and leaves out faulty channels and bursts of gross noise."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import linalg

from bci_assist.decoders.ssvep.sequential.blocks import Block
from bci_assist.signals.matrices import Flags, matrix_power
from bci_assist.values.eeg import Floats

OUTLIER = 50.0  # times the power of the middle channel
FLAT = 1e-4
SILENCE = 1e-60
RECOVERY_STEPS = 8

BURST_BEGINS, BURST_ENDS = 8.0, 3.0  # times the usual power of a whitened block
GRACE_STEPS = 2  # of burst are allowed: a blink or a swallow is over by then
LONGEST_STEPS = 320  # noise that lasts longer is the new normal
QUIET, QUIET_STEPS = 0.1, 8  # power this low, for this long, means that such noise has ended
FIRST_STEPS, USUAL_POWER_STEPS = 16, 40

LAG_SECONDS = 0.025  # too short to resolve, and so to cancel, a response
MEMORY_STEPS = 480
REFIT_STEPS = 16
PATIENCE_STEPS = 40  # learning waits this long for a faulty channel, then goes on without it
RETURN_STEPS = 160  # a working filter is not replaced by one that was fitted on fewer steps
LEVEL_STEPS = 40
BURST_STEPS = 8
BURST_SHARE = 0.5
QUIETEST = 0.5  # no block counts as having less than this share of the usual noise
DEAD = 1e-3


class ChannelScreen:
    """Finds the usable channels by comparing them, so it needs no scale and no history that could itself be bad."""

    def __init__(self, channels: int) -> None:
        self._steps_since_fault = np.full(channels, RECOVERY_STEPS)
        self._good: Flags = np.ones(channels, bool)
        self._all_good = True

    def good(self, samples: Floats) -> Flags:
        power = np.einsum("tc,tc->c", samples, samples)
        if self._all_good and SILENCE < power.min() > power.max() / OUTLIER:
            return self._good
        faulty = power <= SILENCE
        ranked = np.sort(power[~faulty])
        if len(ranked):
            middle = ranked[len(ranked) // 2]
            faulty |= (power > OUTLIER * middle) | (power < FLAT * middle)
        self._steps_since_fault = np.where(faulty, 0, np.minimum(self._steps_since_fault + 1, RECOVERY_STEPS))
        self._good = np.array(self._steps_since_fault == RECOVERY_STEPS, bool)
        self._all_good = bool(self._good.all())
        return self._good


def residual_bases(lines: Sequence[Floats], length: int, rate: float) -> list[Floats]:
    """Returns, for each stimulus, a basis for the part of a block that is orthogonal to any response to it."""
    angles = (2 * np.pi * np.outer(hz, np.arange(length) / rate) for hz in lines)
    bases = (linalg.null_space(np.vstack([np.cos(each), np.sin(each)])) for each in angles if len(each))
    return [basis.T for basis in bases if basis.size] or [np.eye(length)]


class BurstDetector:
    """Detects gross noise, which is skipped: a filter that learnt it would find looks in the plain EEG after it.

    Only power that no single stimulus explains counts, so that the strongest response is not taken for a burst.
    """

    def __init__(self, bases: list[Floats]) -> None:
        self._bases = bases
        self.restart()

    def restart(self) -> None:
        self._loud_steps = self._quiet_steps = self._steps = 0
        self._usual = 0.0  # its logarithm

    def note(self, white: Floats) -> None:
        rests = (basis @ white for basis in self._bases)
        excess = math.log(min(float(np.vdot(rest, rest)) / rest.size for rest in rests) + 1e-300) - self._usual
        self._steps += 1
        if self._steps <= FIRST_STEPS:
            self._usual += excess / self._steps
            return
        self._loud_steps = (self._loud_steps + 1) * (excess > math.log(BURST_ENDS if self.is_on else BURST_BEGINS))
        self._quiet_steps = (self._quiet_steps + 1) * (excess < math.log(QUIET))
        if not self._loud_steps:
            self._usual += max(excess, math.log(QUIET)) / USUAL_POWER_STEPS

    @property
    def is_on(self) -> bool:
        return self._loud_steps > GRACE_STEPS

    @property
    def noise_has_changed(self) -> bool:
        return self._loud_steps > LONGEST_STEPS or self._quiet_steps > QUIET_STEPS


class Whitener:
    """Removes what the recent past and the other channels predict, which leaves noise of unit variance.

    It is a vector autoregression with a minute's memory, and then a one-second correction for muscle noise.
    """

    def __init__(self, channels: int, rate: float, bursts: BurstDetector) -> None:
        self._lags = round(LAG_SECONDS * rate)
        self._identity = np.eye(channels)
        self._electrodes = ChannelScreen(channels)
        self._past: Floats = np.zeros((self._lags, channels))
        self._moments: Floats = np.zeros((channels * (self._lags + 1),) * 2)
        self._rows_learnt = 0.0
        self._learnt: Flags = np.ones(channels, bool)  # the channels that the moments describe
        self._relearning = False
        self._steps_waited = 0
        self._steps_since_fit = 0
        self._fitted: Flags = np.zeros(channels, bool)  # the channels that the filter uses
        self._filter: Floats = np.zeros((len(self._moments), channels))
        self._span: Floats = 0 * self._identity  # projects out flat, faulty and duplicated channels
        self.bursts = bursts
        self._level = 1.0
        self._recent: Floats = np.eye(channels)

    def __call__(self, block: Block) -> tuple[Floats, Floats] | None:
        """Returns the whitened samples and the gain that they give a response, or None if there is no signal."""
        rows = self._with_lags(block)
        good = self._electrodes.good(block.samples)
        if not good.any():
            return None
        working = self._fitted.any() and not (self._fitted & ~good).any()
        enough = RETURN_STEPS if working and self._relearning else REFIT_STEPS
        if self._rows_learnt >= enough * len(rows) * 0.9:
            usable = good & self._learnt
            if usable.any() and (self._steps_since_fit >= REFIT_STEPS or (usable != self._fitted).any()):
                self._fit(usable)
                working = True
        if not working:
            self._learn(rows, good, 1.0 / float(np.mean(block.samples[:, good] ** 2)))
            return None
        white = rows @ self._filter
        power = float(np.vdot(white, white) / (len(white) * self._span.trace()))
        self.bursts.note(white)
        if self.bursts.is_on:
            return None
        if power < DEAD * self._level:
            self._level /= 2
            return None
        noise = max(power, QUIETEST * self._level)
        self._learn(rows, good, 1.0 / max(power, self._level))
        self._level *= min(max(power / self._level, 1e-2), 1e2) ** (1 / LEVEL_STEPS)
        white /= np.sqrt(noise)
        self._recent += (white.T @ white / len(white) - self._recent) / BURST_STEPS
        correction = matrix_power((1 - BURST_SHARE) * self._identity + BURST_SHARE * self._recent, -0.5)
        return white @ correction, correction @ self._span * np.sqrt(self._level / noise)

    def _with_lags(self, block: Block) -> Floats:
        """Returns each sample beside those before it, oldest first."""
        past = self._past if block.contiguous else block.samples[self._lags : 0 : -1]
        run = np.concatenate([past, block.samples])
        self._past = run[-self._lags :]
        return np.concatenate([run[lag : lag + len(block.samples)] for lag in range(self._lags + 1)], axis=1)

    def _learn(self, rows: Floats, good: Flags, weight: float) -> None:
        self._steps_since_fit += 1
        if (good != self._learnt).any():
            self._steps_waited += 1
            if self._steps_waited < PATIENCE_STEPS and self._fitted.any():
                return
            if (good & ~self._learnt).any():  # nothing is known of how a returning channel relates to the rest
                self._moments, self._rows_learnt, self._relearning = 0 * self._moments, 0.0, True
            self._learnt = good
        self._steps_waited = 0
        keep = 1 - 1 / MEMORY_STEPS
        self._moments = keep * self._moments + weight * (rows.T @ rows)
        self._rows_learnt = keep * self._rows_learnt + len(rows)

    def _fit(self, channels: Flags) -> None:
        count, taps = int(channels.sum()), np.tile(channels, self._lags + 1)
        moments = self._moments[np.ix_(taps, taps)] / self._rows_learnt
        # With few samples for so many terms, trust each channel's own past more than its covariance with the others.
        shrinkage = len(moments) / (len(moments) + self._rows_learnt)
        own = np.tile(np.eye(count), (self._lags + 1, self._lags + 1))
        ridge = np.eye(len(moments)) * 1e-7 * moments.diagonal().mean()
        shrunk = moments * (1 - shrinkage + shrinkage * own) + ridge
        innovations = np.linalg.inv(np.linalg.cholesky(shrunk))[-count:]
        # Of all the rotations that whiten, take the one that keeps each output at its electrode.
        left, _, right = np.linalg.svd(innovations[:, -count:])
        whitening = innovations.T @ left @ right
        powers, directions = np.linalg.eigh(whitening.T @ moments @ whitening)
        alive = directions[:, powers > 0.2 * powers[-1]]
        self._filter, self._span = 0 * self._filter, 0 * self._span
        self._filter[np.ix_(taps, channels)] = whitening @ alive @ alive.T
        self._span[np.ix_(channels, channels)] = alive @ alive.T
        if not self._fitted.any():
            self._level = 1.0
        if (channels != self._fitted).any():
            self.bursts.restart()
        self._fitted, self._steps_since_fit, self._relearning = channels, 0, False
