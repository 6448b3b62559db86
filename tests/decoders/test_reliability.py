"""A signal that goes bad must keep the pointer still and say why, and a good one must not be doubted."""

from functools import cache
from itertools import pairwise

import edfio
import numpy as np
import pytest
from scipy import signal

from bci_assist.calibration.ssvep.scores import LookScores
from bci_assist.decoders.events import EventWriter, decode_recording
from bci_assist.decoders.gaze.decoder import ESTIMATORS
from bci_assist.decoders.pipeline import DecodingPlan, Pipeline
from bci_assist.decoders.reliability.monitor import ReliabilityMonitor
from bci_assist.decoders.ssvep.sequential.model import fit_sequential
from bci_assist.signals.roles import assign_roles
from bci_assist.simulation import recorded
from bci_assist.simulation.person.head import INFO, PEOPLE, HeadModel
from bci_assist.values.eeg import Annotation, Chunk, Recording, StreamInfo
from bci_assist.values.gaze import PAPER_LIGHTS
from bci_assist.values.intents import GazeEstimate, Reliability, SynchronyEstimate
from bci_assist.values.stimulus import periodic_stimuli
from support.data import DATA, needs_data, noise_with_looks

FREQUENCIES = (10.0, 15.0, 12.0, 8.57)
STIMULI = periodic_stimuli(FREQUENCIES)
FOUR = StreamInfo(256.0, ("Oz", "O1", "O2", "PO3"))


def tone(t, hz, wander_hz=0.0):
    return np.sqrt(2) * np.sin(2 * np.pi * hz * t + 40 * wander_hz * np.sin(2 * np.pi * t / 40))[:, None]


def band_noise(random, t, channels, hz):
    sections = signal.butter(2, hz, "band", fs=1 / t[1], output="sos")
    noise = signal.sosfilt(sections, random.normal(size=(len(t), channels)), axis=0)
    return noise / noise.std()


def on_the_first(wave, channels, count=1):
    return wave * (np.arange(channels) < count)


# Each makes (time, channel) in units of the signal's own rms, from a generator, times, channels and a stimulus.
FAULTS = {
    "loose electrodes": lambda r, t, n, hz: on_the_first(r.normal(0, 20, (len(t), n)), n, n // 4),
    "muscle": lambda r, t, n, hz: 15 * band_noise(r, t, n, (15, 60)),
    "noise everywhere": lambda r, t, n, hz: r.normal(0, 15, (len(t), n)),
    "tone beside a stimulus": lambda r, t, n, hz: tone(t, hz + 0.25) * r.uniform(0.5, 1.5, n),
    "tone on one electrode": lambda r, t, n, hz: on_the_first(5 * tone(t, hz), n),
    "rhythm on one electrode": lambda r, t, n, hz: on_the_first(6 * band_noise(r, t, 1, (hz - 0.2, hz + 0.2)), n),
    "tone wandering over a harmonic": lambda r, t, n, hz: 0.3 * tone(t, 2 * hz, 0.4) * r.uniform(0.5, 1.5, n),
    "tone on a harmonic": lambda r, t, n, hz: 0.5 * tone(t, 2 * hz) * r.uniform(0.5, 1.5, n),
}
CAUSES = {
    "loose electrodes": "far noisier than the other electrodes",
    "muscle": "far noisier than before",
    "noise everywhere": "far noisier than before",
    "tone beside a stimulus": "interference near",
    "tone on one electrode": "interference near",
    "rhythm on one electrode": "interference near",
}
ON_A_HARMONIC = [fault for fault in FAULTS if fault not in CAUSES]
NOTICED_WITHIN_S = 30


def spoilt(recording, fault, hz, *spans):
    samples, rate = recording.samples.copy(), recording.info.rate
    sections = signal.butter(2, (4, 40), "band", fs=rate, output="sos")
    rms = np.median(signal.sosfilt(sections, samples - samples[0], axis=0).std(axis=0))
    for begin, end in spans:
        part = samples[round(begin * rate) : round(end * rate)]
        part += rms * FAULTS[fault](np.random.default_rng(0), np.arange(len(part)) / rate, part.shape[1], hz)
    return Recording(recording.info, samples, recording.annotations)


def changes(events):
    return [event for event in events if event["event"] == "reliability"]


def figures(events, recording, begin, end):
    scores = LookScores()
    scores.add(events, [note for note in recording.annotations if begin <= note.onset and note.end <= end], end)
    return scores.figures()


def assert_no_look_in_doubt(events):
    looking, trusted = False, True
    for event in events:
        looking = event["hz"] is not None if event["event"] == "look" else looking
        trusted = event.get("trusted", trusted)
        assert trusted or not looking, event


def verdicts(recording, frequencies=FREQUENCIES):
    """For a decoder that cannot leave a harmonic out, which is the quicker to be doubted."""
    monitor = ReliabilityMonitor(recording.info, frequencies, can_leave_out=False)
    return [verdict for _, verdict in monitor.feed(Chunk(0, recording.samples))]


def at_rest(seconds, eyes_closed=False, seed=0):
    """The simulated head with no flicker at all."""
    nothing = np.zeros(round(seconds * INFO.rate))
    samples = HeadModel(PEOPLE["median"], np.random.default_rng(seed)).eeg(nothing, nothing, nothing + eyes_closed)
    return Recording(INFO, samples).pick(range(8))


@cache
def simulated():
    """A test recording, its frequencies, and the model from a good calibration."""
    lessons, test = (
        recorded.cued_recording(PEOPLE["strong"], FREQUENCIES, repeats, seed=repeats).pick(range(8))
        for repeats in (2, 5)
    )
    return test, FREQUENCIES, fit_sequential([lessons], STIMULI)


def read(path):
    edf = edfio.read_edf(path)
    info = StreamInfo(edf.signals[0].sampling_frequency, edf.labels)
    notes = tuple(Annotation(note.onset, note.duration or 0, note.text) for note in edf.annotations)
    recording = Recording(info, np.column_stack([each.data for each in edf.signals]), notes)
    return recording.pick(assign_roles(info.labels).ssvep)


def frequencies_in(recording):
    return tuple(sorted({note.hz for note in recording.annotations if note.hz}))


@cache
def real(person):
    lessons = [read(path) for path in sorted((DATA / person).glob("calibration-*.edf"))]
    frequencies = frequencies_in(lessons[0])
    return read(DATA / person / "test-1.edf"), frequencies, fit_sequential(lessons, periodic_stimuli(frequencies))


EVERYONE = [
    pytest.param(simulated, 10.0, id="simulated"),
    pytest.param(lambda: real("screen/p01"), 10.0, id="screen", marks=needs_data),
    pytest.param(lambda: real("led/p03"), 17.0, id="led", marks=needs_data),
]


@pytest.mark.slow
@pytest.mark.parametrize("fault", CAUSES)
@pytest.mark.parametrize(("person", "hz"), EVERYONE)
def test_a_fault_after_a_good_calibration_brings_doubt_until_it_is_over(person, hz, fault):
    recording, frequencies, model = person()
    events = list(
        decode_recording(
            spoilt(recording, fault, hz, (25, 75)), DecodingPlan(periodic_stimuli(frequencies), look_model=model)
        )
    )
    doubt, trust = changes(events)
    assert 25 < doubt["t"] < 25 + NOTICED_WITHIN_S
    assert (doubt["trusted"], CAUSES[fault] in doubt["reason"]) == (False, True)
    assert 75 < trust["t"] < 95
    assert (trust["trusted"], trust["reason"]) == (True, None)
    assert_no_look_in_doubt(events)
    assert figures(events, recording, trust["t"], recording.seconds)["hit_pct"] >= 50


@pytest.mark.parametrize("fault", ON_A_HARMONIC)
@pytest.mark.parametrize(("person", "hz"), EVERYONE[:2])
def test_the_default_decoder_steers_on_without_a_harmonic_that_interference_reaches(person, hz, fault):
    recording, frequencies, model = person()
    faulty = spoilt(recording, fault, hz, (25, recording.seconds))
    events = list(decode_recording(faulty, DecodingPlan(periodic_stimuli(frequencies), look_model=model)))
    found = figures(events, recording, 25 + NOTICED_WITHIN_S, recording.seconds)
    assert not changes(events)
    assert found["drift_pct"] <= 3
    assert found["wrong_pct"] <= 5
    assert found["hit_pct"] >= 50


@pytest.mark.parametrize("decoder", ["t2circ", "fbcca", "emsi", "psd-threshold"])
def test_the_other_decoders_are_doubted_when_interference_reaches_a_harmonic(decoder):
    faulty = spoilt(at_rest(60), "tone wandering over a harmonic", 10, (20, 60))
    events = list(decode_recording(faulty, DecodingPlan(STIMULI, decoder)))
    assert [event["reason"] for event in changes(events)] == [
        "interference near 20 Hz imitates the response to the flicker"
    ]
    assert_no_look_in_doubt(events)


@pytest.mark.parametrize("fault", CAUSES)
def test_a_fault_and_its_end_are_seen_with_no_flicker(fault):
    doubts = [verdict.doubt for verdict in verdicts(spoilt(at_rest(150), fault, 12, (20, 120)))]
    assert sum(bool(a) != bool(b) for a, b in pairwise([None, *doubts])) == 2


def loosened():
    """A look is under way when O1 comes loose."""
    samples = noise_with_looks(256, 60, 4, [(10, 60, 12)], amplitude=10)
    samples[20 * 256 : 35 * 256, 1] += np.random.default_rng(1).normal(0, 200, 15 * 256)
    return samples


def test_a_look_ends_before_the_doubt_is_announced():
    events = list(decode_recording(Recording(FOUR, loosened()), DecodingPlan(STIMULI, "fbcca")))
    at = events.index(doubt := changes(events)[0])
    assert doubt["reason"] == "O1 is far noisier than the other electrodes"
    assert [event["hz"] for event in events[at - 2 : at]] == [12, None]
    assert events[at - 1]["t"] == doubt["t"]


@pytest.mark.parametrize("size", [1, 128, 333])
def test_verdicts_are_causal_and_do_not_depend_on_chunks(size):
    samples = loosened() + 3 * tone(np.arange(60 * 256) / 256, 20.3)
    whole = Pipeline(FOUR, DecodingPlan(STIMULI)).feed(Chunk(0, samples))
    assert len(changes(EventWriter(STIMULI).events(whole))) == 2
    pipeline, edges = Pipeline(FOUR, DecodingPlan(STIMULI)), [*range(0, len(samples), size), len(samples)]
    assert [intent for a, b in pairwise(edges) for intent in pipeline.feed(Chunk(a, samples[a:b]))] == whole


@pytest.mark.parametrize("kind", [GazeEstimate, SynchronyEstimate])
def test_gaze_and_synchrony_stop_in_doubt_too(kind):
    info = StreamInfo(256.0, FOUR.labels)
    gaze_model = _gaze_model(info) if kind is GazeEstimate else None
    pipeline = Pipeline(info, DecodingPlan(STIMULI, gaze_channels=info.labels, gaze_model=gaze_model, gazes=True))
    pipeline.measure_synchrony(() if kind is GazeEstimate else (9.0, 11.0))
    intents = pipeline.feed(Chunk(0, loosened()))
    doubt, trust = (intent.t for intent in intents if isinstance(intent, Reliability))
    times = [intent.t for intent in intents if isinstance(intent, kind)]
    assert times[0] < doubt < trust < times[-1]
    assert not [t for t in times if doubt < t < trust]


def _gaze_model(info):
    estimator, random = ESTIMATORS["ridge"](info, PAPER_LIGHTS), np.random.default_rng(0)
    features = np.array([estimator.features(random.normal(size=(4 * 256, 4))) for _ in range(25)])
    fit = estimator.fit(features, random.random((25, 2)))
    return {"estimator": "ridge", "fit": fit, "lights": PAPER_LIGHTS, "workspace": [(0, 0), (1, 1)]}


def test_the_response_to_the_keyboards_flicker_is_no_interference():
    def doubts(keyboard):
        pipeline = Pipeline(FOUR, DecodingPlan(STIMULI))
        pipeline.measure_synchrony(keyboard)
        intents = pipeline.feed(Chunk(0, noise_with_looks(256, 40, 4, [(5, 40, 14.7)])))
        return [intent for intent in intents if isinstance(intent, Reliability)]

    assert doubts((9.0,))
    assert not doubts((9.0, 14.7))


def test_an_intermittent_fault_does_not_keep_switching_steering_on_and_off():
    spans = [(begin, begin + 12) for begin in range(20, 400, 40)]
    found = verdicts(spoilt(at_rest(420), "loose electrodes", 10, *spans))
    assert 1 <= sum(bool(verdict.doubt) for verdict in found) <= 3


def test_a_cough_brings_no_doubt():
    assert not verdicts(spoilt(at_rest(60), "muscle", 10, (20, 22), (40, 42)))


def test_one_loose_electrode_of_eight_brings_no_doubt():
    recording = at_rest(50)
    recording.samples[20 * 256 :, 3] += np.random.default_rng(0).normal(0, 300, 30 * 256)
    assert not verdicts(recording)


def test_a_lasting_change_of_gain_is_trusted_in_the_end():
    samples = np.random.default_rng(0).normal(0, 5, (128 * 900, 2))
    samples[128 * 30 :] *= 10
    found = verdicts(Recording(StreamInfo(128.0, ("O1", "O2")), samples))
    assert [bool(verdict.doubt) for verdict in found] == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize("who", PEOPLE)
def test_a_long_look_is_never_doubted(who, monkeypatch):
    monkeypatch.setattr(recorded, "LOOK_S", 60.0)
    assert not verdicts(recorded.cued_recording(PEOPLE[who], FREQUENCIES, repeats=1).pick(range(8)))


@pytest.mark.parametrize("amplitude", [6, 200])
@pytest.mark.parametrize("channels", [1, 2, 8])
def test_the_strongest_and_steadiest_look_is_never_doubted(channels, amplitude):
    samples = noise_with_looks(256, 190, channels, [(10, 190, 15)], amplitude=amplitude)
    assert not verdicts(Recording(INFO.pick(range(channels)), samples))


@pytest.mark.parametrize("eyes_closed", [False, True])
def test_alpha_is_never_doubted(eyes_closed):
    assert not verdicts(at_rest(600, eyes_closed))


@needs_data
@pytest.mark.parametrize("name", ["led", "screen"])
def test_good_recordings_are_never_doubted(name):
    paths = sorted((DATA / name).glob("*/test-*.edf"))
    assert paths
    for recording in map(read, paths):
        monitor = ReliabilityMonitor(recording.info, frequencies_in(recording), can_leave_out=True)
        assert not [verdict for _, verdict in monitor.feed(Chunk(0, recording.samples)) if verdict.doubt]


@needs_data
@pytest.mark.parametrize("calibrated", [False, True])
def test_the_pointer_does_not_run_away_on_the_noisy_recordings(calibrated):
    _, frequencies, model = real("noisy/p01")
    scores, reasons = LookScores(), []
    for recording in map(read, sorted((DATA / "noisy/p01").glob("test-*.edf"))):
        events = list(
            decode_recording(
                recording, DecodingPlan(periodic_stimuli(frequencies), look_model=model if calibrated else None)
            )
        )
        scores.add(events, recording.annotations, recording.seconds)
        reasons += [event["reason"] for event in changes(events)]
    assert scores.figures()["drift_pct"] <= 3
    assert scores.figures()["false_starts_per_min"] <= 1
    assert reasons == ["P8 is far noisier than the other electrodes"] * 3
