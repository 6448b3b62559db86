"""From samples to what each step shows of a response at each line. Decoding and calibration share it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bci_assist.decoders.ssvep.sequential.algebra import Complexes, Flags
from bci_assist.decoders.ssvep.sequential.background import Background
from bci_assist.decoders.ssvep.sequential.blocks import Block, Blocks
from bci_assist.decoders.ssvep.sequential.bursts import Bursts, beside_lines
from bci_assist.decoders.ssvep.sequential.lines import line_frequencies, usable_lines
from bci_assist.decoders.ssvep.sequential.whitener import Whitener
from bci_assist.values.eeg import Chunk, Floats, StreamInfo

CLOCK_STEPS = 16
CLOCK_JUMP_SECONDS = 0.05


@dataclass(frozen=True, eq=False)
class Evidence:
    """A response `a`, in units of one step's usual noise, shows as `weighted` ≈ `precision` @ `a`."""

    weighted: Complexes  # (stimulus, harmonic, channel)
    precision: Floats  # (stimulus, harmonic, channel, channel); only its real part is ever needed
    clocked: bool  # whether phases are those of the stimulus clock

    def without(self, lines: Flags) -> "Evidence":
        """The same, with no evidence either way on `lines`, which is (stimulus, harmonic)."""
        kept = ~lines[..., None]
        return Evidence(self.weighted * kept, self.precision * kept[..., None], self.clocked)


@dataclass(frozen=True, eq=False)
class Step:
    t: float
    follows_on: bool
    evidence: Evidence | None  # None while there is no signal, or too little of it to know the noise


class FrontEnd:
    def __init__(self, info: StreamInfo, frequencies: Sequence[float]) -> None:
        self.usable = usable_lines(frequencies, info.rate)
        self._rate = info.rate
        self._shape = (*self.usable.shape, len(info.labels))
        self._hz = line_frequencies(frequencies)[self.usable][:, None]
        self._blocks = Blocks(info)
        lines = [hz[usable] for hz, usable in zip(line_frequencies(frequencies), self.usable, strict=True)]
        self._beside = beside_lines(lines, self._blocks.length, self._blocks.rate)
        self._forget_the_noise()
        times = np.arange(self._blocks.length) / self._blocks.rate
        self._carriers = np.exp(-2j * np.pi * self._hz * times) / np.sqrt(len(times))
        self._clock_lead: float | None = None  # the stimulus clock less the stream's own time

    def feed(self, chunk: Chunk) -> Iterator[Step]:
        # Rounded, because the last bits of the difference depend on where the chunk was cut.
        lead = None if chunk.clock is None else round(chunk.clock - chunk.start / self._rate, 4)
        for block in self._blocks.cut(chunk):
            follows_on = self._follow_clock(lead, block.follows_on)
            if not follows_on:
                self._background.restart()
            yield Step(block.end / self._rate, follows_on, self._evidence(block))

    def _forget_the_noise(self) -> None:
        self._whitener = Whitener(self._shape[-1], self._blocks.rate, Bursts(self._beside))
        self._background = Background(len(self._hz), self._shape[-1])

    def _follow_clock(self, lead: float | None, follows_on: bool) -> bool:
        """Smooths jitter and follows drift. Says whether this step's phases continue the last one's."""
        before, self._clock_lead = self._clock_lead, lead
        if before is None or lead is None:
            return follows_on and before is lead
        if abs(lead - before) > CLOCK_JUMP_SECONDS:
            return False
        self._clock_lead = before + (lead - before) / CLOCK_STEPS
        return follows_on

    def _evidence(self, block: Block) -> Evidence | None:
        if self._whitener.bursts.noise_has_changed:
            self._forget_the_noise()
        whitened = self._whitener(block)
        if whitened is None:
            return None
        white, gain = whitened
        began = block.start / self._rate + (self._clock_lead or 0.0)
        seen = (self._carriers @ white) * np.exp(-2j * np.pi * (self._hz * began % 1))
        weighted, precision = np.zeros(self._shape, complex), np.zeros((*self._shape, self._shape[-1]))
        weighted[self.usable], hermitian = self._background.weigh(seen, gain)
        precision[self.usable] = hermitian.real
        return Evidence(weighted, precision, self._clock_lead is not None)
