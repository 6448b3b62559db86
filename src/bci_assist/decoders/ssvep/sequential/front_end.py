"""Turns samples into each step's evidence of a response at each spectral line. Decoding and fitting share it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import signal

from bci_assist.decoders.ssvep.sequential.blocks import Block, BlockCutter
from bci_assist.decoders.ssvep.sequential.lines import STEP_SECONDS, line_frequencies, usable_lines
from bci_assist.decoders.ssvep.sequential.whitening import BurstDetector, Whitener, residual_bases
from bci_assist.signals.matrices import Complexes, Flags, adjoint, matrix_power, outer
from bci_assist.values.eeg import Chunk, Floats, StreamInfo

SIDEBANDS_HZ = (0.6, 1.5)
MEMORY_STEPS = 480
WHITE_STEPS = 8  # for each channel: the weight of the prior that the whitened noise is white
REFIT_STEPS = 16
BURST_STEPS = 16
BURST_SHARE = 0.25

CLOCK_STEPS = 16
CLOCK_JUMP_SECONDS = 0.05


class SidebandNoise:
    """Estimates the noise covariance beside each line. A rhythm such as alpha spills there, and a look does not."""

    def __init__(self, lines: int, channels: int) -> None:
        numerator, self._denominator = signal.butter(1, SIDEBANDS_HZ, "bandpass", fs=1 / STEP_SECONDS)
        impulse_response = signal.lfilter(numerator, self._denominator, signal.unit_impulse(100))
        self._gain = numerator[0] / np.linalg.norm(impulse_response)
        self._identity = np.eye(channels)
        self._delays: Complexes = np.zeros((2, lines, channels), complex)
        self._scatter: Complexes = np.zeros((lines, channels, channels), complex)
        self._root = self._scatter + self._identity
        # Each is kept at its share of the noise.
        self._usual, self._recent = (1 - BURST_SHARE) * self._root, BURST_SHARE * self._root
        self._steps = 0.0
        self._unlearnt: list[Complexes] = []

    def restart(self) -> None:
        self._delays[:] = 0

    def weigh(self, seen: Complexes, gain: Floats) -> tuple[Complexes, Complexes]:
        """Returns the precision-weighted observation and its precision, for a response in units of usual noise."""
        sidebands = self._sidebands(seen)
        self._recent *= 1 - 1 / BURST_STEPS
        self._recent += outer(sidebands * np.sqrt(BURST_SHARE / BURST_STEPS))
        self._unlearnt.append(sidebands)
        if len(self._unlearnt) == REFIT_STEPS:
            self._learn()
        response = gain @ self._root
        weighted = adjoint(np.linalg.solve(self._usual + self._recent, response))
        return (weighted @ seen[..., None])[..., 0], weighted @ response

    def _sidebands(self, seen: Complexes) -> Complexes:
        first, second = self._delays
        inner = seen - self._denominator[1] * first - self._denominator[2] * second
        sidebands: Complexes = self._gain * (inner - second)
        self._delays[1], self._delays[0] = first, inner
        return sidebands

    def _learn(self) -> None:
        sidebands, self._unlearnt = np.stack(self._unlearnt, axis=-1), []
        keep, channels = 1 - REFIT_STEPS / MEMORY_STEPS, len(self._identity)
        self._scatter = keep * self._scatter + sidebands @ adjoint(sidebands)
        self._steps = keep * self._steps + REFIT_STEPS
        # A newly fitted whitener leaves some lines loud. To assume them as quiet as the rest would start false looks.
        level = np.maximum(1, self._scatter.trace(axis1=1, axis2=2).real / (channels * self._steps))
        white = WHITE_STEPS * channels
        usual = (self._scatter + white * np.multiply.outer(level, self._identity)) / (self._steps + white)
        self._usual, self._root = (1 - BURST_SHARE) * usual, matrix_power(usual, 0.5)


@dataclass(frozen=True, eq=False)
class Evidence:
    """One step's statistics: a response `a`, in units of usual noise, gives `weighted` ≈ `precision` @ `a`."""

    weighted: Complexes  # (stimulus, harmonic, channel)
    precision: Floats  # (stimulus, harmonic, channel, channel); only its real part is ever needed
    clocked: bool  # whether phases are those of the stimulus clock

    def without(self, lines: Flags) -> "Evidence":
        """Returns this with no evidence either way on `lines`, which is (stimulus, harmonic)."""
        kept = ~lines[..., None]
        return Evidence(self.weighted * kept, self.precision * kept[..., None], self.clocked)


@dataclass(frozen=True, eq=False)
class EvidenceStep:
    """The front end's output for the block that ends at `t` seconds."""

    t: float
    contiguous: bool
    evidence: Evidence | None  # None while there is no signal, or too little of it to know the noise


class FrontEnd:
    """Whitens each block, demodulates it at every line, and weighs the result by the noise there."""

    def __init__(self, info: StreamInfo, frequencies: Sequence[float]) -> None:
        self.usable = usable_lines(frequencies, info.rate)
        self._rate = info.rate
        self._shape = (*self.usable.shape, len(info.labels))
        self._hz = line_frequencies(frequencies)[self.usable][:, None]
        self._blocks = BlockCutter(info)
        lines = [hz[usable] for hz, usable in zip(line_frequencies(frequencies), self.usable, strict=True)]
        self._bases = residual_bases(lines, self._blocks.length, self._blocks.rate)
        self._reset_noise()
        times = np.arange(self._blocks.length) / self._blocks.rate
        self._carriers = np.exp(-2j * np.pi * self._hz * times) / np.sqrt(len(times))
        self._clock_lead: float | None = None  # the stimulus clock less the stream's own time

    def feed(self, chunk: Chunk) -> Iterator[EvidenceStep]:
        # Rounded, because the last bits of the difference depend on where the chunk was cut.
        lead = None if chunk.clock is None else round(chunk.clock - chunk.start / self._rate, 4)
        for block in self._blocks.cut(chunk):
            contiguous = self._follow_clock(lead, block.contiguous)
            if not contiguous:
                self._sideband_noise.restart()
            yield EvidenceStep(block.end / self._rate, contiguous, self._evidence(block))

    def _reset_noise(self) -> None:
        self._whitener = Whitener(self._shape[-1], self._blocks.rate, BurstDetector(self._bases))
        self._sideband_noise = SidebandNoise(len(self._hz), self._shape[-1])

    def _follow_clock(self, lead: float | None, contiguous: bool) -> bool:
        """Smooths the clock's jitter and follows its drift. Returns whether phases continue from the last step."""
        before, self._clock_lead = self._clock_lead, lead
        if before is None or lead is None:
            return contiguous and before is lead
        if abs(lead - before) > CLOCK_JUMP_SECONDS:
            return False
        self._clock_lead = before + (lead - before) / CLOCK_STEPS
        return contiguous

    def _evidence(self, block: Block) -> Evidence | None:
        if self._whitener.bursts.noise_has_changed:
            self._reset_noise()
        whitened = self._whitener(block)
        if whitened is None:
            return None
        white, gain = whitened
        began = block.start / self._rate + (self._clock_lead or 0.0)
        seen = (self._carriers @ white) * np.exp(-2j * np.pi * (self._hz * began % 1))
        weighted, precision = np.zeros(self._shape, complex), np.zeros((*self._shape, self._shape[-1]))
        weighted[self.usable], hermitian = self._sideband_noise.weigh(seen, gain)
        precision[self.usable] = hermitian.real
        return Evidence(weighted, precision, self._clock_lead is not None)
