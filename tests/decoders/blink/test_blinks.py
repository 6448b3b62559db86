"""The blink detector and its calibration, on a forehead whose every movement is scripted."""

import json
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pytest
from scipy import signal

from bci_assist.calibration.blink.model_fit import fit_blinks
from bci_assist.decoders.blink import BlinkDetector
from bci_assist.errors import UserError
from bci_assist.values.eeg import Annotation, Chunk, Recording, StreamInfo
from bci_assist.values.intents import EyesClosed, EyesOpened, Gesture, GestureTimes

BLINK, HOLD, LONG, REST = Gesture
TIMES = GestureTimes()
COUPLINGS = pytest.mark.parametrize("tau", [None, 2.0, 0.4, 0.12])
BOTH_WAYS = pytest.mark.parametrize("polarity", [1, -1])


@dataclass
class Forehead:
    rate: float = 256
    labels: tuple[str, ...] = ("Fp1", "Fp2")
    gains: tuple[float, ...] | float = 1.0
    tau: float | None = None  # the amplifier's time constant; None is DC coupling
    size: float = 220.0
    mains: float = 50.0
    seed: int = 1
    now: float = 2.0
    cues: list[Annotation] = field(default_factory=list)

    def __post_init__(self):
        self.t = np.arange(round(120 * self.rate)) / self.rate
        self.random = np.random.default_rng(self.seed)
        self.eyes = np.zeros(len(self.t))
        self.artefacts = np.zeros((len(self.t), len(self.labels)))

    def ramp(self, start, seconds):
        return 0.5 - 0.5 * np.cos(np.pi * np.clip((self.t - start) / seconds, 0, 1))

    def waits(self, seconds):
        self.now += seconds
        return self

    def closes_eyes(self, seconds, then=1.5, share=1.0, closing=0.09, opening=0.17):
        size = self.size * share * self.random.uniform(0.9, 1.1)
        self.eyes += size * (self.ramp(self.now, closing) - self.ramp(self.now + seconds, opening))
        self.cues.append(Annotation(self.now - 0.2, seconds + 0.6, TIMES.classify(seconds)))
        return self.waits(seconds + then)

    def blinks(self, times=1, then=1.2, share=1.0):
        for _ in range(times):
            self.closes_eyes(0.11, then, share)
        return self

    def looks(self, microvolts, then, jump=0.06):
        self.eyes += microvolts * self.ramp(self.now, jump)
        return self.waits(then)

    def clenches(self, seconds):
        band = signal.butter(2, [20, 100], "bandpass", fs=self.rate, output="sos")
        muscle = signal.sosfilt(band, self.random.normal(size=self.artefacts.shape), axis=0)
        effort = self.ramp(self.now, 0.05) - self.ramp(self.now + seconds, 0.1)
        self.artefacts += effort[:, None] * (120 * muscle / muscle.std() + 100)
        return self.waits(seconds + 1.5)

    def nods(self, seconds):
        self.artefacts += 300 * (self.ramp(self.now, seconds) - self.ramp(self.now + seconds, seconds))[:, None]
        return self.waits(2 * seconds + 1.5)

    def pops(self, microvolts, fading, then=2.0, channels=(0,)):
        jump = microvolts * (self.t > self.now) * np.exp(-np.abs(self.t - self.now) / fading)
        self.artefacts[:, channels] += jump[:, None]
        return self.waits(then)

    def swings_cables(self, hz, seconds, then):
        during = (self.t > self.now) & (self.t < self.now + seconds)
        self.artefacts += (150 * np.sin(2 * np.pi * hz * (self.t - self.now)) * during)[:, None]
        return self.waits(seconds + then)

    def record(self):
        count = round((self.now + 0.5) * self.rate)
        t = self.t[:count, None]
        white = np.random.default_rng(self.seed).normal(size=(count, len(self.labels)))
        slow = signal.lfilter([1], [1, -np.exp(-12 / self.rate)], white, axis=0)
        background = 6 * slow / slow.std() + 3 * white + 4 * np.sin(2 * np.pi * 10.3 * t)
        samples = self.eyes[:count, None] * self.gains + self.artefacts[:count] + background
        if self.tau:
            samples = signal.lfilter(*signal.butter(1, 0.5 / np.pi / self.tau, "high", fs=self.rate), samples, axis=0)
        samples += 4000 + 60 * np.sin(2 * np.pi * self.mains * t + 1)
        return Recording(StreamInfo(self.rate, self.labels), samples, tuple(self.cues))


def decode(source, model=None, times=TIMES):
    recording = source.record() if isinstance(source, Forehead) else source
    return BlinkDetector(recording.info, times, model).feed(Chunk(0, recording.samples))


def gestures(events):
    return [event.gesture for event in events if isinstance(event, EyesOpened) and event.gesture]


def pauses(events):
    """How long each closure kept the pointer waiting."""
    assert [type(event) for event in events] == [EyesClosed, EyesOpened] * (len(events) // 2)
    return [opened.t - closed.t for closed, opened in zip(events[::2], events[1::2], strict=True)]


def every_gesture(person):
    return person.blinks(4).closes_eyes(0.8).closes_eyes(3).closes_eyes(9).blinks().closes_eyes(1.4)


EVERY_GESTURE = [BLINK] * 4 + [HOLD, LONG, REST, BLINK, HOLD]


@COUPLINGS
@BOTH_WAYS
def test_the_four_gestures_are_told_apart_on_any_amplifier(tau, polarity):
    assert gestures(decode(every_gesture(Forehead(tau=tau, gains=polarity)))) == EVERY_GESTURE


@pytest.mark.parametrize("into_s", [0.03, 0.06, 0.09])
def test_a_stream_that_begins_in_a_blink_does_not_pass_for_closed_eyes(into_s):
    whole = Forehead().blinks(then=8).blinks(2).record()
    events = decode(replace(whole, samples=whole.samples[round((2 + into_s) * whole.info.rate) :]))
    assert max(pauses(events)) < 0.5
    assert not {HOLD, LONG} & set(gestures(events))


@pytest.mark.parametrize("mains", [50, 60])
@pytest.mark.parametrize("rate", [100, 125, 255, 2000])
def test_any_rate_and_either_mains_will_do(rate, mains):
    assert gestures(decode(every_gesture(Forehead(rate, ("VEOG",), mains=mains)))) == EVERY_GESTURE


@pytest.mark.parametrize("gains", [(0.2, 0.2, -1, -1), (1, 1, 0, 0)])
def test_a_headband_is_read_wherever_the_blinks_show(gains):
    person = Forehead(labels=("AF7", "AF8", "TP9", "TP10"), gains=gains, tau=0.12)
    assert gestures(decode(every_gesture(person)))[-5:] == EVERY_GESTURE[-5:]


@COUPLINGS
@BOTH_WAYS
def test_the_very_first_gesture_can_be_a_held_blink(tau, polarity):
    events = decode(Forehead(tau=tau, gains=polarity).closes_eyes(1.0).closes_eyes(0.8))
    holds = [event.onset for event in events if isinstance(event, EyesOpened) and event.gesture is HOLD]
    assert holds == pytest.approx([2.0, 4.5], abs=0.06)


@COUPLINGS
def test_a_closure_is_reported_at_once_and_dated_truly(tau):
    person = Forehead(tau=tau).blinks(4)
    began = person.now
    closed, opened = [event for event in decode(person.closes_eyes(1.0)) if event.onset > began - 0.3]
    assert closed.onset == opened.onset == pytest.approx(began, abs=0.04)
    assert closed.t < began + 0.12
    assert opened.duration == pytest.approx(1.0, abs=0.08)
    assert opened.t < began + 1.0 + 0.35


def test_the_gesture_times_are_the_persons_own():
    person = Forehead().blinks(3).closes_eyes(0.7).closes_eyes(2.5).closes_eyes(10)
    assert gestures(decode(person, times=GestureTimes(1.0, 3.0, 12.0)))[3:] == [BLINK, HOLD, LONG]


@COUPLINGS
def test_double_and_rapid_blinks_never_click(tau):
    person = Forehead(tau=tau).blinks(3).blinks(2, then=0.2).waits(1).blinks(8, then=0.15).waits(1)
    assert gestures(decode(person)) == [BLINK] * 13


@COUPLINGS
def test_a_long_run_of_blinks_is_not_taken_for_noise(tau):
    assert gestures(decode(Forehead(tau=tau).blinks(4).blinks(30, then=0.2))) == [BLINK] * 34


@COUPLINGS
@pytest.mark.parametrize("microvolts", [70, 140, 250])
def test_steering_up_and_down_neither_clicks_nor_holds_the_pointer(tau, microvolts):
    person = Forehead(tau=tau).blinks(4)
    for seconds, jump in [(0.6, 0.04), (1.2, 0.06), (4.0, 0.05)]:
        for step in (microvolts, -microvolts):
            person.looks(step, seconds, jump).looks(-step, 1.2, jump)
    events = decode(person)
    assert gestures(events) == [BLINK] * 4
    assert max(pauses(events)) < 0.5


@pytest.mark.parametrize("tau", [None, 0.4])
@pytest.mark.parametrize(("seconds", "closing", "opening"), [(0.62, 0.17, 0.22), (1.2, 0.24, 0.3)])
def test_a_drowsy_closure_does_not_click(tau, seconds, closing, opening):
    person = Forehead(tau=tau).blinks(4).closes_eyes(seconds, closing=closing, opening=opening).closes_eyes(0.62)
    assert gestures(decode(person))[4:] in ([HOLD], [BLINK, HOLD])


def test_a_held_blink_clicks_while_looking_at_the_top_edge():
    person = Forehead().blinks(3).looks(120, then=2).closes_eyes(0.9).looks(-120, then=1)
    assert gestures(decode(person)) == [BLINK] * 3 + [HOLD]


@pytest.mark.parametrize("tau", [None, 1.0])
def test_clenches_nods_and_pops_are_no_gestures(tau):
    person = Forehead(tau=tau).blinks(4).clenches(0.3).clenches(1.0).nods(0.8).nods(1.5)
    person.pops(300, 0.1).pops(-400, 0.5).pops(250, 2.0).waits(3).closes_eyes(0.9)
    assert gestures(decode(person)) == [BLINK] * 4 + [HOLD]


def test_a_loose_reference_cannot_draw_a_blink_out_into_a_click():
    person = Forehead().blinks(8).closes_eyes(0.11, then=0.1)
    person.pops(280, 2, then=0.7, channels=(0, 1)).looks(-200, then=4, jump=0.15).closes_eyes(0.9)
    assert [gesture for gesture in gestures(decode(person)) if gesture is not BLINK] == [HOLD]


@pytest.mark.parametrize("hz", [1.5, 3])
@pytest.mark.parametrize(("calm_s", "clicks"), [(0.2, 0), (1.0, 1)])
def test_nothing_clicks_until_swinging_cables_have_come_to_rest(hz, calm_s, clicks):
    person = Forehead().blinks(8).swings_cables(hz, 2, then=calm_s).closes_eyes(0.7)
    assert gestures(decode(person)).count(HOLD) == clicks


@COUPLINGS
@pytest.mark.parametrize(("blinks", "gap"), [(1, 0.3), (3, 0.4)])
def test_a_held_blink_can_follow_straight_on_ordinary_ones(tau, blinks, gap):
    assert gestures(decode(Forehead(tau=tau).blinks(4).blinks(blinks, then=gap).closes_eyes(0.9)))[-1] is HOLD


@COUPLINGS
def test_waking_from_a_long_rest_does_not_click(tau):
    person = Forehead(tau=tau).blinks(4).closes_eyes(20, then=0.4).closes_eyes(0.7).blinks(2)
    assert gestures(decode(person)) == [BLINK] * 4 + [REST, BLINK, BLINK]


def test_a_missed_opening_heals_on_the_next_blink_without_a_click():
    person = Forehead().blinks(4).looks(220, then=1.2, jump=0.1).blinks().closes_eyes(0.9)
    events = decode(person)
    assert gestures(events) == [BLINK] * 5 + [HOLD]
    assert max(pauses(events)) < 1.4


def test_no_closure_holds_the_pointer_for_ever():
    events = decode(Forehead().blinks(4).looks(220, then=70, jump=0.1))
    assert gestures(events) == [BLINK] * 4
    assert max(pauses(events)) < 61


def test_swapped_electrodes_are_noticed():
    model = fit_blinks([Forehead().blinks(8).record()])
    assert gestures(decode(Forehead(gains=-1).blinks(12).closes_eyes(0.9), model))[-3:] == [BLINK, BLINK, HOLD]


def test_blinks_with_the_wrong_polarity_never_click():
    model = fit_blinks([Forehead().blinks(8).record()])
    assert set(gestures(decode(Forehead(gains=-1).blinks(14), model))) == {BLINK}


@pytest.mark.parametrize("tau", [None, 0.12])
@pytest.mark.parametrize("channels", [[0], [0, 1]])
@pytest.mark.parametrize("step", [0, 220, 5000])
def test_a_frozen_stretch_is_no_held_blink(tau, channels, step):
    person = Forehead(tau=tau).blinks(4)
    first = round(person.now * person.rate)
    recording = person.waits(4).closes_eyes(0.9).record()
    recording.samples[first : first + 256, channels] = recording.samples[first, channels] + step
    assert gestures(decode(recording)) == [BLINK] * 4 + [HOLD]


def test_a_signal_that_freezes_in_mid_blink_does_not_stretch_it_into_a_hold():
    person = Forehead().blinks(4)
    top = round((person.now + 0.1) * person.rate)
    recording = person.blinks(then=3).record()
    recording.samples[top : top + 200] = recording.samples[top]
    assert gestures(decode(recording)) == [BLINK] * 4


@pytest.mark.parametrize("noise", [0, 400])
def test_one_good_channel_is_enough_beside_a_flat_or_wild_one(noise):
    recording = every_gesture(Forehead()).record()
    recording.samples[:, 0] = np.random.default_rng(2).normal(0, noise, len(recording.samples))
    assert gestures(decode(recording)) == EVERY_GESTURE


def test_missing_samples_cancel_a_closure():
    person = Forehead().blinks(4)
    cut = round((person.now + 0.6) * person.rate)
    recording = person.closes_eyes(1.2).closes_eyes(0.9).record()
    detector = BlinkDetector(recording.info, TIMES)
    assert isinstance(detector.feed(Chunk(0, recording.samples[:cut]))[-1], EyesClosed)
    cancelled, *later = detector.feed(Chunk(cut + 10, recording.samples[cut + 10 :]))
    assert cancelled.gesture is None
    assert gestures(later) == [HOLD]


@pytest.mark.parametrize("rate", [100, 255, 500])
def test_the_events_do_not_depend_on_the_chunking(rate):
    recording = Forehead(rate, tau=0.3).closes_eyes(0.9).blinks(3).looks(150, 1).closes_eyes(0.8).record()
    count = len(recording.samples)
    cuts = sorted([*range(40), *np.random.default_rng(3).integers(0, count, 300).tolist(), count])
    detector = BlinkDetector(recording.info, TIMES)
    events = []
    for start, end in pairwise(cuts):
        found = detector.feed(Chunk(start, recording.samples[start:end]))
        assert all(start / rate < event.t <= end / rate for event in found)
        events += found
    assert events == decode(recording)


DRIFTS = {
    "rising": lambda t: 50_000 + 100 * t,
    "falling": lambda t: -50_000 - 100 * t,
    "apart": lambda t: t * (60, -20),
    "settling": lambda t: 3000 * np.exp(-t / 30),
    "wandering": lambda t: 200 * np.sin(2 * np.pi * t / 60 + (0, 2)),
}


def drifting(person, drift):
    recording = person.record()
    return replace(recording, samples=recording.samples + DRIFTS[drift](person.t[: len(recording.samples), None]))


@pytest.mark.parametrize("tau", [None, 0.4, 0.12])
@pytest.mark.parametrize("drift", DRIFTS)
def test_the_four_gestures_are_told_apart_while_the_electrodes_drift(tau, drift):
    assert gestures(decode(drifting(every_gesture(Forehead(tau=tau)), drift))) == EVERY_GESTURE


@pytest.mark.parametrize("tau", [None, 0.12])
@pytest.mark.parametrize("drift", DRIFTS)
def test_drift_makes_no_click_of_glances_or_of_a_run_of_blinks(tau, drift):
    person = Forehead(tau=tau).blinks(4)
    for step in (140, -140, 250, -250):
        person.looks(step, 1.0).looks(-step, 1.2)
    assert gestures(decode(drifting(person.blinks(8, then=0.2), drift))) == [BLINK] * 12


def test_a_gaze_that_climbs_in_steps_leaves_held_blinks_readable():
    person = Forehead().blinks(4)
    for _ in range(8):
        person.looks(40, then=1.0)
    assert gestures(decode(person.closes_eyes(0.9).closes_eyes(3))) == [BLINK] * 4 + [HOLD, LONG]


@pytest.mark.parametrize("tau", [None, 0.12])
def test_a_calibration_made_under_one_drift_serves_under_another(tau):
    cued = Forehead(tau=tau).blinks(8)
    for _ in range(6):
        cued.closes_eyes(0.9)
    model = fit_blinks([drifting(cued, "rising")])
    person = Forehead(tau=tau, seed=2).closes_eyes(0.9).blinks().closes_eyes(0.9)
    assert gestures(decode(drifting(person, "settling"), model)) == [HOLD, BLINK, HOLD]


def in_coarse_steps(person):
    recording = person.record()
    return replace(recording, samples=20 * np.round(recording.samples / 20))


def test_a_coarse_converter_is_not_taken_for_a_frozen_one():
    assert gestures(decode(in_coarse_steps(every_gesture(Forehead(labels=("VEOG",), mains=0))))) == EVERY_GESTURE


@pytest.mark.parametrize("samples", [70, 130, 200])
def test_a_coarse_converter_that_freezes_in_mid_blink_does_not_click(samples):
    person = Forehead(labels=("VEOG",), mains=0).blinks(4)
    top = round((person.now + 0.1) * person.rate)
    recording = in_coarse_steps(person.blinks(then=3))
    recording.samples[top : top + samples] = recording.samples[top]
    assert set(gestures(decode(recording))) == {BLINK}


def calibrating(person, share=1.0):
    person.blinks(8)
    for _ in range(6):
        person.closes_eyes(0.9, share=share)
    return json.loads(json.dumps(fit_blinks([person.record()]), allow_nan=False))


@COUPLINGS
def test_calibrated_the_first_gesture_is_read_rightly(tau):
    model = calibrating(Forehead(tau=tau, gains=-1))
    person = Forehead(tau=tau, gains=-1, seed=2, now=0.6).closes_eyes(0.9).blinks()
    assert gestures(decode(person, model)) == [HOLD, BLINK]


def test_calibration_lets_a_gentle_closure_click():
    person = Forehead(size=400, seed=2).blinks(4).closes_eyes(0.9, share=0.4)
    assert HOLD not in gestures(decode(person))
    assert HOLD in gestures(decode(person, calibrating(Forehead(size=400), share=0.4)))


@pytest.mark.slow
def test_calibration_lets_slow_lids_click():
    def slowly(person, times):
        for _ in range(times):
            person.closes_eyes(1.0, closing=0.24, opening=0.3)
        return person

    person = slowly(Forehead(seed=2).blinks(4), 1)
    assert HOLD not in gestures(decode(person))
    assert HOLD in gestures(decode(person, fit_blinks([slowly(Forehead().blinks(8), 6).record()])))


@pytest.mark.slow
def test_cued_holds_reveal_a_coupling_that_faint_blinks_hide():
    faint = {"labels": ("AF7",), "tau": 0.12, "size": 60, "gains": -1}
    person = Forehead(**faint, seed=2)
    for _ in range(10):
        person.blinks(2).closes_eyes(0.9)
    model = calibrating(Forehead(**faint))
    assert model["limits"]["leak"] > 2
    holds = [event.onset for event in decode(person, model) if getattr(event, "gesture", None) is HOLD]
    cued = [cue for cue in person.cues if cue.kind == "hold"]
    assert len(holds) >= 7
    assert all(any(cue.onset < onset < cue.end for cue in cued) for onset in holds)


def test_clear_blinks_leave_the_coupling_to_be_learnt():
    assert calibrating(Forehead(tau=0.12))["limits"]["leak"] is None


def test_held_blinks_alone_are_enough_to_calibrate():
    person = Forehead(gains=-1)
    for _ in range(6):
        person.closes_eyes(0.9)
    model = fit_blinks([person.record()])
    assert gestures(decode(every_gesture(Forehead(gains=-1, seed=2)), model)) == EVERY_GESTURE


@pytest.mark.parametrize("feature", ["maximum", "minimum", "deviation", "duration", "peak", "valley"])
def test_each_of_the_keyboard_papers_thresholds_is_applied(feature):
    model = calibrating(Forehead())
    least, most = model["limits"]["blink"][feature]
    assert 0 < least < most
    model["limits"]["blink"][feature] = [0, least]
    assert gestures(decode(Forehead(seed=2).blinks(3), model)) == []


@pytest.mark.slow
def test_a_calibration_serves_a_subset_of_its_channels_and_is_set_aside_for_others():
    model = calibrating(Forehead(gains=(0.5, 1.0)))
    for labels in [("Fp2",), ("AF3", "AF4")]:
        assert gestures(decode(every_gesture(Forehead(labels=labels)), model)) == EVERY_GESTURE


@pytest.mark.parametrize("model", [{"version": 99}, {"version": 1, "labels": ["Fp1"]}])
def test_a_calibration_that_cannot_be_read_says_to_calibrate_again(model):
    with pytest.raises(UserError, match="bci-assist calibrate"):
        BlinkDetector(StreamInfo(256, ("Fp1",)), TIMES, model)


def test_too_few_cues_are_refused():
    with pytest.raises(UserError, match="at least 5"):
        fit_blinks([Forehead().blinks(3).record()])


def test_cues_without_blinks_are_refused():
    with pytest.raises(UserError, match="Only 0 of the 10"):
        fit_blinks([Forehead(size=0).blinks(10).record()])


def test_recordings_of_two_montages_are_refused():
    recording = Forehead().blinks(6).record()
    with pytest.raises(UserError, match="different blink channels"):
        fit_blinks([recording, replace(recording, info=StreamInfo(256, ("AF3", "AF4")))])
