"""Blinks that are small and slow, on a wandering baseline, as in motor neurone disease."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy import signal

from bci_assist.calibration.blink.model_fit import fit_blinks
from bci_assist.calibration.blink.scores import BlinkScores
from bci_assist.decoders.blink import BlinkDetector
from bci_assist.decoders.events import decode_recording
from bci_assist.decoders.pipeline import DecodingPlan
from bci_assist.errors import UserError
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.signals.roles import assign_roles
from bci_assist.simulation.person.head import INFO, PEOPLE, HeadModel
from bci_assist.values.eeg import Annotation, Chunk, Recording
from bci_assist.values.intents import EyesClosed, EyesOpened, GestureTimes
from support.data import DATA, needs_data

FAINT_UV = 35.0
GAP_S = 3.0


def with_wander(recording, microvolts, seed=0):
    white = np.random.default_rng(seed).normal(size=recording.samples.shape)
    wander = signal.sosfilt(signal.butter(2, 0.3, fs=recording.info.rate, output="sos"), white, axis=0)
    return replace(recording, samples=recording.samples + microvolts * wander / wander.std())


def simulate(gestures, seed=0):
    """The simulated person's forehead, with slow lids. Each gesture is its kind and its size in µV."""
    random = np.random.default_rng(seed)
    t = np.arange(round((GAP_S * len(gestures) + 4) * INFO.rate)) / INFO.rate
    eyes, notes = np.zeros(len(t)), []
    for i, (kind, microvolts) in enumerate(gestures):
        onset = 3 + GAP_S * i + random.uniform(0, 0.8)
        closing, shut, opening = {"blink": (0.17, 0.2, 0.24), "hold": (0.12, 1, 0.2), "glance": (0.05, 1, 0.05)}[kind]
        shape = np.interp(t - onset, [0, closing, shut, shut + opening], [0, 1, 1, 0])
        eyes += microvolts * (0.5 - 0.5 * np.cos(np.pi * shape))
        notes.append(Annotation(onset, shut + opening, kind))
    recording = Recording(INFO, HeadModel(PEOPLE["median"], random).eeg(0 * t, eyes, 0 * t), tuple(notes))
    return with_wander(recording.pick(assign_roles(INFO.labels).blink), 30, seed)


def faint_blinks(count, seed=0, polarity=1):
    return simulate([("blink", polarity * FAINT_UV)] * count, seed)


def decode(recording, model=None):
    return list(decode_recording(recording, DecodingPlan((), blink_model=model)))


def score(*recordings, model=None):
    scores = BlinkScores()
    for recording in recordings:
        scores.add(decode(recording, model), recording.annotations, recording.seconds, cued=False)
    return scores.figures()


def read(path):
    recording = read_edf(path, annotations=True)
    return recording.pick(assign_roles(recording.info.labels).blink)


@pytest.mark.parametrize("polarity", [1, -1])
def test_faint_blinks_are_found_without_a_calibration(polarity):
    figures = score(faint_blinks(60, polarity=polarity))
    assert figures["recall_pct"] >= 80
    assert figures["precision_pct"] >= 90
    assert figures["false_holds_per_min"] == 0


@pytest.mark.parametrize("polarity", [1, -1])
def test_a_few_faint_blinks_can_be_calibrated_and_are_then_found_from_the_start(polarity):
    model = fit_blinks([faint_blinks(8, polarity=polarity)])
    starts = [faint_blinks(3, seed, polarity) for seed in range(1, 7)]
    assert score(*starts, model=model)["recall_pct"] >= 80


def test_blinks_that_weaken_after_the_calibration_are_found_again():
    model = fit_blinks([simulate([("blink", 220)] * 10)])
    recording = simulate([("blink", 220)] * 5 + [("blink", FAINT_UV)] * 50, seed=1)
    assert score(replace(recording, annotations=recording.annotations[-30:]), model=model)["recall_pct"] >= 80


def test_small_twitches_between_plain_blinks_are_not_reported():
    onsets = [event["onset"] for event in decode(simulate([("blink", 220), ("blink", FAINT_UV)] * 20))]
    assert len(onsets) == 20
    assert min(np.diff(onsets)) > 1.5 * GAP_S


def test_a_faint_blink_is_dated_truly_and_reported_in_time():
    recording = faint_blinks(60)
    pairs = [(e, n) for e in decode(recording) for n in recording.annotations if abs(e["onset"] - n.onset) < 0.5]
    assert len(pairs) >= 48
    assert np.quantile([abs(event["onset"] - note.onset) for event, note in pairs], 0.9) < 0.1
    assert max(event["t"] - note.onset for event, note in pairs) < 0.8


def test_faint_blinks_come_in_pairs_of_events_whatever_the_chunking():
    recording = faint_blinks(20)
    whole = BlinkDetector(recording.info, GestureTimes()).feed(Chunk(0, recording.samples))
    detector, count = BlinkDetector(recording.info, GestureTimes()), len(recording.samples)
    cuts = sorted([0, *np.random.default_rng(0).integers(0, count, 500).tolist(), count])
    assert [e for a, b in pairwise(cuts) for e in detector.feed(Chunk(a, recording.samples[a:b]))] == whole
    assert [type(event) for event in whole] == [EyesClosed, EyesOpened] * (len(whole) // 2)
    assert sum(event.gesture is not None for event in whole[1::2]) >= 14


def test_calibrated_weak_holds_click_and_are_not_also_blinks():
    gestures = [("blink", 45), ("hold", 70)]
    model = fit_blinks([simulate(gestures * 10)])
    recording = simulate(gestures * 20, seed=1)
    events = decode(recording, model)
    seen = {"blink": [], "hold": []}
    for note in recording.annotations:
        seen[note.kind].append([e["event"] for e in events if note.onset - 0.2 < e["onset"] < note.end])
    assert seen["hold"].count(["hold"]) >= 16
    assert seen["blink"].count(["blink"]) >= 16
    assert all(len(kinds) <= 1 for kinds in seen["hold"])
    assert not any("hold" in kinds for kinds in seen["blink"])


def test_glances_between_faint_blinks_are_no_gestures():
    recording = simulate([("blink", FAINT_UV), ("glance", 50), ("blink", FAINT_UV), ("glance", -50)] * 15)
    figures = score(recording)
    assert figures["recall_pct"] >= 70
    assert figures["precision_pct"] >= 90
    assert figures["false_holds_per_min"] == 0


@pytest.mark.parametrize("calibrated", [False, True])
@pytest.mark.parametrize("kind", ["open eyes", "white noise", "floating electrodes"])
def test_noise_alone_gives_no_click_and_under_one_blink_a_minute(kind, calibrated):
    recording = simulate([("blink", 0)] * 100, seed=1)
    white = np.random.default_rng(1).normal(size=recording.samples.shape)
    samples = {"open eyes": recording.samples, "white noise": 30 * white, "floating electrodes": 5 * white.cumsum(0)}
    events = decode(replace(recording, samples=samples[kind]), fit_blinks([faint_blinks(20)]) if calibrated else None)
    assert {event["event"] for event in events} <= {"blink"}
    assert len(events) < recording.seconds / 60


def test_noise_alone_cannot_be_calibrated():
    with pytest.raises(UserError, match="cued blinks show"):
        fit_blinks([simulate([("blink", 0)] * 40)])


def test_a_missing_sample_before_a_cue_does_not_cost_the_calibration_that_cue():
    recording = simulate([("blink", 220)] * 5)
    recording.samples[0] = np.nan
    assert len(fit_blinks([recording])["examples"]) == 5


@needs_data
def test_a_real_persons_faint_blinks_are_found():
    figures = score(read(DATA / "faint/p01/test-1.edf"))
    assert figures["recall_pct"] >= 70
    assert figures["precision_pct"] >= 80
    assert figures["false_holds_per_min"] == 0


@needs_data
def test_other_peoples_blinks_are_found_at_a_fifth_of_their_size():
    recordings = map(read, sorted(DATA.glob("natural/*/test-*.edf")))
    figures = score(*(with_wander(replace(r, samples=r.samples / 5), 10) for r in recordings))
    assert figures["recall_pct"] >= 85
    assert figures["precision_pct"] >= 90
