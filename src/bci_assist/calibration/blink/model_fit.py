"""Fits a person's blink model to recordings of cued blinks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from bci_assist.decoders.blink import BlinkDetector
from bci_assist.decoders.blink.edges import Edge, seconds_shut
from bci_assist.decoders.blink.frames import Framer
from bci_assist.decoders.blink.model import (
    EDGE_FEATURES,
    FEATURES,
    BlinkLimits,
    Features,
    blink_features,
    fit_thresholds,
    write_model,
)
from bci_assist.decoders.blink.rules import CLEAR_SIGMAS, HOLD_TRAVEL
from bci_assist.decoders.blink.statistics import USUAL_EDGES, BlinkExample, BlinkStatistics
from bci_assist.decoders.blink.trace import SPAN
from bci_assist.decoders.protocol import Model
from bci_assist.errors import UserError
from bci_assist.values.eeg import Annotation, Chunk, Floats, Recording
from bci_assist.values.intents import EyesOpened, Gesture, GestureTimes

FEWEST = 5  # gestures of one kind
KEPT_EXAMPLES = 11
LEAD_IN, LEAD_OUT = 10.0, 1.0  # seconds read before and after a cue; faint blinks need the noise measured first
EARLY = 0.15  # seconds by which a gesture may begin before its span
SHORTEST_HOLD = 0.3  # seconds; a cued hold that falls a little short still shows how this person's lids move
# Blinks on cue are firmer and more alike than those of daily use, so the thresholds leave room.
BLINK_SLACK, HOLD_SLACK = 3.0, 2.0
TRAVEL_SLACK = 1.2
MOST_TRAVEL = 1.5  # median holds: a few slow ones must not let drowsy lids click
GOOD_SHARE = 0.85  # of the cues; a fit that reads fewer is tried against others
LEAKS = (0.0, 1.5, 4.0, 7.0, 11.0)  # per second, from DC coupling to a headband's
CLEAR_GAIN = 0.1  # of the cues; a guessed leak stays fixed, so it must fit this much better
FINALISTS = 3
STRAY_COST = 3.0  # a stray click costs as much as this many missed gestures


@dataclass(frozen=True)
class _Closure:
    onset: float
    closing: Edge
    opening: Edge
    blink_size: float

    @property
    def features(self) -> Features:
        return blink_features(self.closing, self.opening, self.blink_size)


@dataclass(frozen=True)
class _Fit:
    model: Model | None  # None if too few of the cues were found
    shown: int
    score: float


def fit_blinks(recordings: Sequence[Recording]) -> Model:
    """Returns the model that reads most of the `blink` and `hold` cues rightly."""
    cued = [recording for recording in recordings if _cues(recording)]
    cues = sum(len(_cues(recording)) for recording in cued)
    if cues < FEWEST:
        raise UserError(
            f"There are {cues} `blink` or `hold` annotations, and a blink calibration needs at least {FEWEST}. "
            "Record more: 40 blinks and 15 held blinks are plenty."
        )
    labels = cued[0].info.labels
    if any(recording.info.labels != labels for recording in cued):
        raise UserError("The recordings have different blink channels. Calibrate from recordings of one montage.")

    best = _fit(cued, _initial_examples(cued), None)
    holds = sum(cue.kind == "hold" for recording in cued for cue in _cues(recording))
    if best.score < GOOD_SHARE * cues:
        guessed = _fit_by_guessing(cued, LEAKS if holds >= FEWEST else (None,))
        if guessed.score > best.score + CLEAR_GAIN * cues:
            best = guessed
    if best.model is None:
        raise UserError(
            f"Only {best.shown} of the {cues} cued blinks show on {', '.join(labels)}. "
            "Check that the electrodes above the eyes touch the skin, then record again."
        )
    return best.model


def _fit(cued: Sequence[Recording], examples: list[BlinkExample], leak: float | None) -> _Fit:
    """Fits twice over, since sizes that were measured while the detector was still learning do not compare."""
    model: Model | None = None
    for _ in range(2):
        shown, examples, limits = _measure(cued, examples, leak)
        if not examples:
            return _Fit(None, shown, -np.inf)
        model = write_model(cued[0].info.labels, examples, replace(limits, leak=leak))
    return _Fit(model, shown, sum(_score(recording, model) for recording in cued))


def _fit_by_guessing(cued: Sequence[Recording], leaks: Sequence[float | None]) -> _Fit:
    """Fits from each guess at the polarity and the coupling, which faint blinks hide, and keeps the best.

    Only cued holds can tell the coupling. A leak of None leaves it to be learnt.
    """
    pattern = _rough_pattern(cued)
    guesses = [
        ([BlinkExample(sign * pattern, leak or 0.0, *USUAL_EDGES)] * KEPT_EXAMPLES, leak)
        for sign, leak in product((1, -1), leaks)
    ]
    guesses.sort(key=lambda guess: -_measure(cued, *guess)[0])
    return max((_fit(cued, *guess) for guess in guesses[:FINALISTS]), key=lambda fit: fit.score)


def _score(recording: Recording, model: Model | None) -> float:
    """Counts the cues that this model reads rightly, less a penalty for each stray click."""
    detector = BlinkDetector(recording.info, GestureTimes(), model)
    events = [e for chunk in _chunks(recording) for e in detector.feed(chunk) if isinstance(e, EyesOpened)]
    score = 0.0
    for cue in _cues(recording):
        seen = {e.gesture for e in events if cue.onset - EARLY <= e.onset and e.onset + e.duration < cue.end + EARLY}
        score += -STRAY_COST if cue.kind == "blink" and Gesture.HOLD in seen else Gesture(cue.kind) in seen
    return score


def _measure(
    cued: Sequence[Recording], examples: list[BlinkExample], fixed_leak: float | None
) -> tuple[int, list[BlinkExample], BlinkLimits]:
    """Runs a detector from these examples. Returns how many cues it finds, new examples (if enough) and limits."""
    start = write_model(cued[0].info.labels, examples, BlinkLimits(leak=fixed_leak))
    blinks: list[_Closure] = []
    holds: list[_Closure] = []
    leaks = []
    for recording in cued:
        closures, leak = _closures(recording, start)
        for cue in _cues(recording):
            if found := _answer_to(cue, closures):
                (holds if cue.kind == "hold" else blinks).append(found)
                leaks.append(leak)
    shown = len(blinks) + len(holds)
    if max(len(blinks), len(holds)) < FEWEST or shown < sum(len(_cues(recording)) for recording in cued) / 3:
        return shown, [], BlinkLimits()
    typical = blinks if len(blinks) >= FEWEST else holds
    chosen = [typical[i] for i in np.unique(np.linspace(0, len(typical) - 1, KEPT_EXAMPLES).astype(int))]
    leak = float(np.median(leaks))
    examples = [BlinkExample(c.closing.step, leak, c.closing.seconds, c.opening.seconds) for c in chosen]
    return shown, examples, _limits(blinks, holds, typical)


def _limits(blinks: list[_Closure], holds: list[_Closure], typical: list[_Closure]) -> BlinkLimits:
    size = float(np.median([c.closing.size for c in typical]))
    limits = BlinkLimits()
    if len(blinks) >= FEWEST:
        examples = [replace(c, blink_size=size).features for c in blinks]
        limits = replace(limits, blink=fit_thresholds(examples, FEATURES, BLINK_SLACK))
    if len(holds) < FEWEST:
        return limits
    share = float(np.median([c.closing.size for c in holds])) / size
    slower_edge = float(np.quantile([max(c.closing.seconds, c.opening.seconds) for c in holds], 0.2))
    travels = [c.closing.seconds + c.opening.seconds for c in holds]
    travel = float(min(np.quantile(travels, 0.9), MOST_TRAVEL * np.median(travels)))
    return replace(
        limits,
        least_hold=min(0.55 * share, 0.75),
        most_hold=2.2 * share,
        least_sigmas=CLEAR_SIGMAS,
        slowest_closing=max(limits.slowest_closing, 2.5 * float(np.median([c.closing.seconds for c in holds]))),
        slowest_glance=min(0.75 * slower_edge, 0.11),
        hold_travel=max(HOLD_TRAVEL, TRAVEL_SLACK * travel),
        hold=fit_thresholds([replace(c, blink_size=size).features for c in holds], EDGE_FEATURES, HOLD_SLACK),
    )


def _cues(recording: Recording) -> list[Annotation]:
    return sorted((a for a in recording.annotations if a.kind in ("blink", "hold")), key=lambda a: a.onset)


def _chunks(recording: Recording) -> Iterator[Chunk]:
    """Yields the signal around the cues, a cue at a time."""
    rate, end = recording.info.rate, 0
    for cue in _cues(recording):
        start = max(end, round((cue.onset - LEAD_IN) * rate))
        end = max(start, round((cue.end + LEAD_OUT) * rate))
        missing = np.flatnonzero(~np.isfinite(recording.samples[start:end]).all(axis=1))
        start += int(missing[-1]) + 1 if len(missing) else 0
        if not len(missing) or start < cue.onset * rate:
            yield Chunk(start, recording.samples[start:end])


def _initial_examples(recordings: Sequence[Recording]) -> list[BlinkExample]:
    """Returns enough blinks to know the polarity and coupling, so that the first cues are measured well too."""
    examples: list[BlinkExample] = []
    for recording in recordings:
        detector = BlinkDetector(recording.info, GestureTimes())
        for chunk in _chunks(recording):
            detector.feed(chunk)
            if len(detector.stats.examples) >= KEPT_EXAMPLES:
                return detector.stats.examples
        examples = max(examples, detector.stats.examples, key=len)
    return examples


def _rough_pattern(recordings: Sequence[Recording]) -> Floats:
    """Returns the pattern that the labels suggest, at the size of the largest movement in a typical cue."""
    guess = BlinkStatistics(recordings[0].info.labels).guess
    sizes = []
    for recording in recordings:
        for chunk in _chunks(recording):
            if len(chunk.samples) > recording.info.rate / 4:
                frames = Framer(recording.info.rate, chunk.start, chunk.samples[0]).feed(chunk.samples)
                trace = np.array([levels for _, levels, _, _ in frames]) @ guess / (guess @ guess)
                sizes.append(np.abs(trace[SPAN:] - trace[:-SPAN]).max())
    return guess * max(float(np.median(sizes or [1.0])), 0.01)


def _closures(recording: Recording, model: Model) -> tuple[list[_Closure], float]:
    """Returns everything that closes and opens, and the amplifier's leak."""
    found: list[_Closure] = []
    detector = BlinkDetector(recording.info, GestureTimes(), model, witness=lambda *seen: found.append(_Closure(*seen)))
    for chunk in _chunks(recording):
        detector.feed(chunk)
    return found, detector.stats.leak


def _answer_to(cue: Annotation, closures: list[_Closure]) -> _Closure | None:
    fitting = [
        c
        for c in closures
        if cue.onset - EARLY <= c.onset < cue.end
        and (seconds_shut(c.closing, c.opening) >= SHORTEST_HOLD) == (cue.kind == "hold")
    ]
    return max(fitting, key=lambda c: c.closing.size, default=None)
