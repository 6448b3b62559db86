"""Turns raw chunks into one ordered stream of intents. A live run, `decode` and the tests all go through here."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pkgutil import resolve_name

from bci_assist.decoders.blink import BlinkDetector
from bci_assist.decoders.gaze.decoder import GazeDecoder
from bci_assist.decoders.protocol import BlinkDecoder, Model, SelectiveDecoder, SsvepDecoder, SsvepSetup
from bci_assist.decoders.reliability.monitor import ReliabilityMonitor, Verdict
from bci_assist.decoders.ssvep.emsi import SynchronyMeter
from bci_assist.decoders.ssvep.registry import DECODERS
from bci_assist.errors import UserError
from bci_assist.signals.health import Faults, HealthMonitor, HoldLastValue
from bci_assist.signals.mains import MAINS_HZ
from bci_assist.signals.roles import ChannelRoles, assign_roles, find_channels
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.intents import (
    EyesClosed,
    EyesOpened,
    GazeEstimate,
    GestureTimes,
    Intent,
    Reliability,
    SignalChange,
    SsvepEstimate,
    SynchronyEstimate,
)
from bci_assist.values.stimulus import Stimulus, is_same_frequency

_FOREVER = 2**62

LOWEST_RATE, HIGHEST_RATE = 100.0, 2000.0
LOWEST_HZ = 4.0
HIGHEST_SHARE_OF_RATE = 0.45
# Closed eyes give alpha, which can pass for a look. An ordinary blink is over by then, so it costs no evidence.
ALPHA_AFTER_S = 0.6
ALPHA_LINGERS_S = 0.2

_ORDER_AT_ONE_TIME = {
    SignalChange: 0,
    EyesOpened: 1,
    EyesClosed: 1,
    SsvepEstimate: 2,
    SynchronyEstimate: 2,
    GazeEstimate: 2,
    Reliability: 3,
}


class SampleGate:
    """Withholds stretches of a stream from a decoder. It works by sample index, so chunking changes nothing."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._stretches: list[tuple[int, int]] = []
        self._shut_since: dict[str, int] = {}

    def shut(self, reason: str, index: int) -> None:
        self._shut_since.setdefault(reason, index)

    def reopen(self, reason: str, index: int, linger: int = 0) -> None:
        """Reopens `linger` samples after `index`. If it was not yet due to shut, it withholds nothing."""
        since = self._shut_since.pop(reason, _FOREVER)
        if since < index:
            self._stretches.append((since, index + linger))

    def split(self, chunk: Chunk) -> Iterator[tuple[Chunk, bool]]:
        """Yields the chunk's parts in order, each with whether it passes."""
        self._stretches = [stretch for stretch in self._stretches if stretch[1] > chunk.start]
        stretches = self._stretches + [(since, _FOREVER) for since in self._shut_since.values()]
        cuts = sorted({edge for stretch in stretches for edge in stretch if chunk.start < edge < chunk.end})
        for start, end in zip([chunk.start, *cuts], [*cuts, chunk.end], strict=True):
            yield part_of(chunk, start, end, self._rate), not any(since <= start < until for since, until in stretches)


def part_of(chunk: Chunk, start: int, end: int, rate: float) -> Chunk:
    """Returns the samples from index `start` up to `end`, with their own stimulus clock."""
    clock = None if chunk.clock is None else chunk.clock + (start - chunk.start) / rate
    return Chunk(start, chunk.samples[start - chunk.start : end - chunk.start], clock)


@dataclass(frozen=True)
class DecodingPlan:
    """Everything that a `Pipeline` needs to know of a profile: the stimuli, decoder, channels and models."""

    stimuli: tuple[Stimulus, ...]
    decoder: str = "default"
    eagerness: float = 0.5
    gestures: GestureTimes = field(default_factory=GestureTimes)
    ssvep_channels: tuple[str, ...] = ()  # if empty, they are chosen by their labels
    blink_channels: tuple[str, ...] = ()
    look_model: Model | None = None
    blink_model: Model | None = None
    gaze_channels: tuple[str, ...] = ()
    gaze_model: Model | None = None
    gazes: bool = False  # whether gaze is estimated from the start


def check_rate(rate: float) -> None:
    if not LOWEST_RATE <= round(rate) <= HIGHEST_RATE:
        raise UserError(
            f"The signal's sample rate is {rate:g} Hz. "
            f"Set the amplifier to a rate from {LOWEST_RATE:g} to {HIGHEST_RATE:g} Hz."
        )


class Pipeline:
    """Runs the decoders on one stream. It withholds SSVEP samples during faults, doubt and closed eyes."""

    def __init__(self, info: StreamInfo, plan: DecodingPlan) -> None:
        check_rate(info.rate)
        self.roles: ChannelRoles = assign_roles(info.labels, plan.ssvep_channels, plan.blink_channels)
        self._rate = info.rate
        self._health = HealthMonitor(info.rate, len(info.labels))
        self._hold_last = HoldLastValue(len(info.labels))
        self._look_gate, self._blink_gate, self._monitor_gate = (SampleGate(info.rate) for _ in range(3))
        self._monitor: ReliabilityMonitor | None = None
        self.doubt: str | None = None  # why the SSVEP cannot be trusted now, if it cannot
        self._looks: SsvepDecoder | None = None
        self._blinks: BlinkDecoder | None = None
        if self.roles.ssvep and plan.stimuli:
            setup = SsvepSetup(info.pick(self.roles.ssvep), plan.stimuli, plan.eagerness, plan.look_model)
            self._new_decoder = partial(make_decoder, plan.decoder, setup)
            self._looks = self._new_decoder()
            self._monitor = ReliabilityMonitor(setup.info, setup.frequencies, isinstance(self._looks, SelectiveDecoder))
        if self.roles.blink:
            self._blinks = BlinkDetector(info.pick(self.roles.blink), plan.gestures, plan.blink_model)
        self._gaze_channels = find_channels(info.labels, plan.gaze_channels)
        self._gaze = GazeDecoder(info.pick(self._gaze_channels), plan.gaze_model) if plan.gaze_model else None
        self._gazes = plan.gazes
        self._count = len(plan.stimuli)
        self._faults: tuple[str | None, str | None] = (None, None)
        self._closure: EyesClosed | None = None
        self._looks_fed_to: int | None = None
        self._meter: tuple[tuple[float, ...], SynchronyMeter] | None = None

    def measure_synchrony(self, frequencies: tuple[float, ...]) -> None:
        """Measures synchrony at these frequencies, if any. The SSVEP decoder pauses, so as not to learn from them."""
        if not frequencies:
            self._meter = None
        elif self._meter is None or self._meter[0] != frequencies:
            self._meter = frequencies, SynchronyMeter(self._rate, frequencies)

    def estimate_gaze(self, on: bool) -> None:
        """Switches the gaze decoder on or off. The SSVEP decoder pauses while it is on."""
        self._gazes = on

    def feed(self, chunk: Chunk) -> list[Intent]:
        if not len(chunk.samples):
            return []
        intents: list[Intent] = []
        for index, faults in self._health.feed(chunk):
            intents += self._note_faults(index, faults)
        samples = self._hold_last(chunk.samples)
        if self._blinks:
            intents += self._decode_blinks(self._blinks, Chunk(chunk.start, samples[:, self.roles.blink]))
        finite, start = Chunk(chunk.start, samples, chunk.clock), chunk.start
        for index, verdict in self._verdicts(Chunk(chunk.start, samples[:, self.roles.ssvep])):
            intents += self._decode_responses(part_of(finite, start, index, self._rate))
            intents += self._follow(verdict, index)
            start = index
        intents += self._decode_responses(part_of(finite, start, chunk.end, self._rate))
        return sorted(intents, key=lambda intent: (intent.t, _ORDER_AT_ONE_TIME[type(intent)]))

    def _verdicts(self, chunk: Chunk) -> list[tuple[int, Verdict]]:
        """Feeds the monitor, even with closed eyes: someone who scans closes them too often to leave a window."""
        keyboard = self._meter[0] if self._meter else ()
        other_flicker = [*keyboard, *(self._gaze.lights.frequencies if self._gaze else ())]
        parts = [part for part, passes in self._monitor_gate.split(chunk) if passes]
        return [verdict for part in parts if self._monitor for verdict in self._monitor.feed(part, other_flicker)]

    def _follow(self, verdict: Verdict, index: int) -> list[Reliability]:
        before, self.doubt = self.doubt, verdict.doubt
        if self.doubt:
            self._look_gate.shut("doubt", index)
        elif before:
            self._look_gate.reopen("doubt", index)
            self._looks = self._new_decoder()  # the old one learnt from the fault until it was recognised
        if isinstance(self._looks, SelectiveDecoder):
            self._looks.leave_out(verdict.contaminated)
        return [] if self.doubt == before else [Reliability((index + 1) / self._rate, self.doubt)]

    def _decode_responses(self, chunk: Chunk) -> list[Intent]:
        """Decodes all that comes from the response to flicker: looks, synchrony and gaze."""
        intents: list[Intent] = []
        if self._looks and len(chunk.samples):
            intents += self._decode_looks(self._looks, replace(chunk, samples=chunk.samples[:, self.roles.ssvep]))
        if self._gaze and self._gazes and len(chunk.samples):
            parts = self._look_gate.split(Chunk(chunk.start, chunk.samples[:, self._gaze_channels]))
            intents += [gaze for part, passes in parts if passes for gaze in self._gaze.feed(part)]
        return intents

    def _note_faults(self, index: int, faults: Faults) -> list[SignalChange]:
        ssvep_fault, blink_fault = _common_fault(faults, self.roles.ssvep), _common_fault(faults, self.roles.blink)
        fault = ssvep_fault if self._looks else blink_fault
        gates = (self._look_gate, ssvep_fault), (self._monitor_gate, ssvep_fault), (self._blink_gate, blink_fault)
        for gate, shut in gates:
            (gate.shut if shut else gate.reopen)("fault", index)
        if (fault, blink_fault) == self._faults:
            return []
        self._faults = (fault, blink_fault)
        return [SignalChange(index / self._rate, fault, blink_fault)]

    def _decode_blinks(self, detector: BlinkDecoder, chunk: Chunk) -> list[Intent]:
        intents: list[Intent] = []
        for part, passes in self._blink_gate.split(chunk):
            for event in detector.feed(part) if passes else self._cancel_closure((part.start + 1) / self._rate):
                index = round(event.t * self._rate)
                if isinstance(event, EyesClosed):
                    self._closure = event
                    self._look_gate.shut("eyes", max(index, round((event.onset + ALPHA_AFTER_S) * self._rate)))
                elif self._closure:
                    self._closure = None
                    self._look_gate.reopen("eyes", index, linger=round(ALPHA_LINGERS_S * self._rate))
                else:
                    continue  # the detector's own end to a closure that a fault has cancelled already
                intents.append(event)
        return intents

    def _cancel_closure(self, t: float) -> list[EyesClosed | EyesOpened]:
        return [EyesOpened(t, self._closure.onset, t - self._closure.onset, None)] if self._closure else []

    def _decode_looks(self, decoder: SsvepDecoder, chunk: Chunk) -> list[Intent]:
        estimates: list[Intent] = []
        for part, passes in self._look_gate.split(chunk):
            if passes and self._meter:
                estimates += self._meter[1].feed(part)
            passes = passes and not self._meter and not (self._gaze and self._gazes)
            if self._looks_fed_to is not None and not (passes and part.start == self._looks_fed_to):
                estimates.append(
                    SsvepEstimate((part.start + 1) / self._rate, (False,) * self._count, (0.0,) * self._count)
                )
            self._looks_fed_to = part.end if passes else None
            if passes:
                estimates += decoder.feed(part)
        return estimates


def _common_fault(faults: Faults, channels: tuple[int, ...]) -> str | None:
    """Returns a fault only if all of the channels have one, since the decoders cope with some."""
    return faults[channels[0]] if channels and all(faults[i] for i in channels) else None


def make_decoder(name: str, setup: SsvepSetup) -> SsvepDecoder:
    if name not in DECODERS:
        raise UserError(f"There is no decoder called {name}. Choose from: {', '.join(DECODERS)}.")
    check_frequencies(setup.frequencies, setup.info.rate)
    decoder: SsvepDecoder = resolve_name(DECODERS[name].decoder)(setup)
    return decoder


def check_frequencies(frequencies: tuple[float, ...], rate: float) -> None:
    """Raises `UserError` unless stimuli at these frequencies can be decoded, and told apart, at this rate."""
    highest = HIGHEST_SHARE_OF_RATE * rate
    for i, hz in enumerate(frequencies):
        if not hz >= LOWEST_HZ:
            raise UserError(f"{hz:g} Hz is too slow to give a steady response. Use {LOWEST_HZ:g} Hz or more.")
        if hz > highest:
            raise UserError(
                f"A sample rate of {rate:g} Hz cannot carry a frequency of {hz:g} Hz. "
                f"Use {highest:g} Hz or less, or sample faster."
            )
        if any(abs(hz - mains) < 1 for mains in MAINS_HZ):
            raise UserError(f"{hz:g} Hz cannot be told from mains hum. Keep 1 Hz or more from 50 and 60 Hz.")
        if any(is_same_frequency(hz, other) for other in frequencies[:i]):
            raise UserError(f"Two stimuli at {hz:g} Hz cannot be told apart. Give each its own frequency.")
