"""The default decoder on the simulated head, whose alpha peaks beside the 10 Hz stimulus."""

import json
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import pytest
from scipy import signal

from bci_assist.decoders.protocol import SsvepSetup
from bci_assist.decoders.ssvep.sequential.decoder import SequentialSsvepDecoder
from bci_assist.decoders.ssvep.sequential.model import fit_sequential
from bci_assist.simulation.faults import BURSTS
from bci_assist.simulation.person.head import INFO, PEOPLE, HeadModel
from bci_assist.values.eeg import Annotation, Chunk, Recording, StreamInfo
from bci_assist.values.stimulus import periodic_stimuli
from support.data import noise_with_looks

FREQUENCIES = (10.0, 15.0, 12.0, 8.57)
STIMULI = periodic_stimuli(FREQUENCIES)
OCCIPITAL = INFO.pick(range(8))


class Span(NamedTuple):
    begin: float
    end: float
    hz: float
    ended_at: float | None = None


def in_turn(count, seconds=4.0, pause=2.53, first=8.0, frequencies=FREQUENCIES):
    begins = first + (seconds + pause) * np.arange(count)
    return [Span(begin, begin + seconds, frequencies[i % len(frequencies)]) for i, begin in enumerate(begins)]


def eeg(who, looks, seconds=None, seed=0):
    """With the drive that the simulated retina gives for a stimulus at the screen's edge."""
    t = np.arange(round((seconds or looks[-1].end + 3) * INFO.rate)) / INFO.rate
    drive = np.zeros(len(t))
    for look in looks:
        during = (t >= look.begin) & (t < look.end)
        light = np.sin(2 * np.pi * look.hz * t[during])
        drive[during] = 0.16 * (light + 0.9 * abs(light)) * (1 - np.exp((look.begin - t[during]) / 0.3))
    return HeadModel(PEOPLE[who], np.random.default_rng(seed)).eeg(drive, 0 * t, 0 * t)[:, :8]


def decode(samples, info=OCCIPITAL, clock=0.0, **setup):
    readings = SequentialSsvepDecoder(SsvepSetup(info, STIMULI, **setup)).feed(Chunk(0, samples, clock))
    changes = [next(run) for _, run in groupby(readings, lambda reading: reading.look)] + readings[-1:]
    return [Span(a.t, b.t, FREQUENCIES[a.look], b.ended_at) for a, b in pairwise(changes) if a.look is not None]


def shared(report, look):
    return max(0, min(report.end, look.end) - max(report.begin, look.begin)) * (report.hz == look.hz)


def covered(reports, looks):
    return sum(shared(r, look) for r in reports for look in looks) / sum(look.end - look.begin for look in looks)


def strays(reports, looks):
    return [r for r in reports if not any(shared(r, look._replace(end=look.end + 0.5)) for look in looks)]


def calibrate(samples, looks, info=OCCIPITAL, rests=()):
    notes = [Annotation(look.begin, look.end - look.begin, f"look {look.hz}") for look in looks]
    model = fit_sequential([Recording(info, samples, (*notes, *rests))], STIMULI)
    return json.loads(json.dumps(model, allow_nan=False))


@cache
def model_of(who):
    """From three looks at each frequency, and no rest."""
    return calibrate(eeg(who, in_turn(12), seed=99), in_turn(12))


@pytest.mark.parametrize("calibrated", [False, True])
def test_alpha_seldom_starts_a_look(calibrated):
    model = model_of("median") if calibrated else None
    reports = [report for seed in range(3) for report in decode(eeg("median", [], 80, seed), model=model)]
    assert len(reports) <= 1
    assert sum(report.end - report.begin for report in reports) < 2


@pytest.mark.parametrize("who", ["median", "weak"])
def test_a_short_calibration_does_better_than_none(who):
    looks = in_turn(12)
    samples = eeg(who, looks)
    plain, calibrated = decode(samples), decode(samples, model=model_of(who))
    assert covered(calibrated, looks) > covered(plain, looks)
    assert len(strays(calibrated, looks)) <= len(strays(plain, looks))


def test_a_calibration_of_pure_noise_does_not_leave_it_deaf():
    looks = in_turn(8)
    reports = decode(eeg("median", looks), model=calibrate(eeg("median", [], 90, seed=99), in_turn(12)))
    assert covered(reports, looks) > 0.6 * covered(decode(eeg("median", looks)), looks)
    assert not strays(reports, looks)


def test_a_large_fast_cap_calibrates_without_rest():
    info = StreamInfo(500.0, tuple(f"P{i}" for i in range(32)))
    mixing = np.random.default_rng(0).dirichlet(np.full(8, 0.3), 32).T

    def on_the_cap(samples):
        mixed = signal.resample_poly(samples, 125, 64, padtype="line") @ mixing
        return mixed + np.random.default_rng(len(mixed)).normal(0, 3, mixed.shape)

    lessons, looks = in_turn(12, pause=0.5), in_turn(6, first=15)
    model = calibrate(on_the_cap(eeg("median", lessons, seed=99)), lessons, info)
    samples = on_the_cap(eeg("median", looks))
    reports = decode(samples, info, model=model)
    assert covered(reports, looks) > max(0.4, covered(decode(samples, info), looks))
    assert not strays(reports, looks)


@pytest.mark.slow
def test_the_stimulus_clock_makes_it_quicker():
    looks = in_turn(24, seconds=3, frequencies=(12.0, 8.57))
    runs = [eeg("median", looks, seed=seed) for seed in range(3)]
    gains = [covered(decode(run), looks[12:]) - covered(decode(run, clock=None), looks[12:]) for run in runs]
    assert np.mean(gains) > 0.01


@pytest.mark.parametrize("hz", FREQUENCIES)
def test_a_long_look_is_held_and_not_learnt_as_background(hz):
    long, later = Span(10, 40, hz), Span(44, 49, hz)
    reports = decode(eeg("median", [long, later]))
    assert covered(reports, [long]) > 0.7
    assert covered(reports, [long._replace(begin=30)]) > 0.95
    assert covered(reports, [later]) > 0.5


def test_it_says_when_each_look_ended():
    looks = in_turn(12)
    reports = decode(eeg("strong", looks))
    errors = [[r for r in reports if shared(r, look)][-1].ended_at - look.end for look in looks]
    assert abs(np.median(errors)) < 0.06
    assert np.quantile(np.abs(errors), 0.75) < 0.15


@pytest.mark.parametrize("fault", ["flat", "noisy", "popping"])
def test_a_loose_electrode_neither_starts_a_look_nor_hides_one(fault):
    looks = [*in_turn(3, first=26), *in_turn(2, first=58)]
    samples, random = eeg("strong", looks), np.random.default_rng(0)
    loose = samples[15 * 256 : 48 * 256, 0]
    if fault == "flat":
        loose[:] = loose[0]
    elif fault == "noisy":
        loose += random.normal(0, 300, len(loose))
    else:
        loose += signal.lfilter([1], [1, -0.98], random.normal(0, 500, len(loose)) * (random.random(len(loose)) < 0.01))
    reports = decode(samples, model=model_of("strong"))
    assert min(covered(reports, looks[:3]), covered(reports, looks[3:])) > 0.5
    assert not [stray for stray in strays(reports, looks) if stray.begin < 58], "while it is loose, or as it mends"


@pytest.mark.parametrize(("burst", "seconds"), [("muscle", 15), ("tugged cables", 15), ("muscle", 70)])
def test_gross_noise_is_not_taken_for_looks_then_or_afterwards_and_leaves_it_hearing(burst, seconds):
    looks = in_turn(4, first=45 + seconds)
    samples = eeg("strong", looks)
    samples[30 * 256 : (30 + seconds) * 256] += BURSTS[burst](np.random.default_rng(0), seconds * 256)[:, :8]
    reports = decode(samples)
    assert sum(report.end - report.begin for report in reports if 30 < report.begin < looks[0].begin) < 0.3
    assert covered(reports, looks) > 0.4


@pytest.mark.parametrize("amplitude", [20, 200])
def test_the_strongest_response_is_not_taken_for_noise(amplitude):
    looks = in_turn(4)
    samples = noise_with_looks(256, 36, 8, [look[:3] for look in looks], amplitude=amplitude)
    assert min(covered(decode(samples), [look]) for look in looks[2:]) > 0.7


def test_it_follows_a_signal_that_changes():
    """Hours in minutes: the gain falls, and the response moves to other electrodes than the calibration's."""
    looks = in_turn(40)
    samples = eeg("strong", looks, looks[-1].end + 40)
    progress = np.linspace(0, 1, len(samples))[:, None]
    turned = np.cos(progress * np.pi / 2) * samples + np.sin(progress * np.pi / 2) * np.roll(samples, 3, axis=1)
    reports = decode(turned * 0.2**progress, model=model_of("strong"))
    assert covered(reports, looks[-8:]) > 0.5
    assert len(strays(reports, looks)) <= 1


def test_it_does_not_learn_its_own_mistakes():
    reports = decode(eeg("weak", [], 300, seed=4), eagerness=1)
    early, late = ([r.end - r.begin for r in reports if (r.begin > 150) == half] for half in (False, True))
    assert early
    assert sum(late) <= sum(early)


@pytest.mark.slow
def test_eagerness_trades_speed_against_false_starts():
    looks = in_turn(8)
    looking, resting = eeg("median", looks), eeg("weak", [], 300, seed=4)
    cautious, usual, eager = (covered(decode(looking, eagerness=eagerness), looks) for eagerness in (0, 0.5, 1))
    assert cautious < usual < eager
    assert len(decode(resting, eagerness=0)) < len(decode(resting, eagerness=1))


def test_a_rhythm_in_the_calibrations_rest_is_discounted():
    def with_rhythm(samples):
        noise = np.random.default_rng(len(samples)).normal(size=len(samples))
        rhythm = signal.lfilter(*signal.iirpeak(12, Q=30, fs=INFO.rate), noise)
        return samples + np.outer(rhythm / rhythm.std(), np.linspace(1.5, 0, 8))

    rested = calibrate(with_rhythm(eeg("weak", [], 60, seed=99)), [], rests=[Annotation(0, 60, "rest")])
    chunk = Chunk(0, with_rhythm(eeg("weak", [], 20)))
    setup = SsvepSetup(OCCIPITAL, STIMULI)
    plain, warned = (SequentialSsvepDecoder(replace(setup, model=model)).feed(chunk) for model in (None, rested))
    assert sum(r.strengths[2] for r in warned) < 0.8 * sum(r.strengths[2] for r in plain)


@pytest.mark.parametrize(
    "damage",
    [{"version": 0}, {"looks": [{}]}, {"looks": [], "rests": [{"hz": 10, "noise": [[1]], "windows": 9}]}, {"rests": 3}],
)
def test_a_damaged_model_is_as_none(damage):
    samples = eeg("strong", in_turn(1))
    assert decode(samples, model=model_of("strong") | damage) == decode(samples)
