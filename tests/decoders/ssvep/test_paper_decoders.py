"""What `emsi`, `psd-threshold` and `svm` owe to their papers, beyond the contract of every decoder."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import linalg, signal

from bci_assist.calibration.ssvep.svm_fit import fit_svm
from bci_assist.decoders.pipeline import make_decoder
from bci_assist.decoders.protocol import SsvepSetup
from bci_assist.decoders.ssvep.emsi import fit_emsi
from bci_assist.decoders.ssvep.psd_threshold import OzSpectra, fit_psd_threshold
from bci_assist.errors import UserError
from bci_assist.signals.synchrony import emsi
from bci_assist.values.eeg import Annotation, Chunk, Recording, StreamInfo
from bci_assist.values.stimulus import periodic_stimuli
from support.data import noise_with_looks, write_edf

RATE = 256
FREQUENCIES = (9.0, 11.0, 13.0, 15.0)
STIMULI = periodic_stimuli(FREQUENCIES)
INFO = StreamInfo(RATE, ("Oz", "O1", "O2"))
FITS = {"emsi": fit_emsi, "psd-threshold": fit_psd_threshold, "svm": fit_svm}
EACH = pytest.mark.parametrize("name", FITS)
SPECTRAL = pytest.mark.parametrize("name", ["psd-threshold", "svm"])


def session(amplitude=3.0, gain=1.0, seed=0, frequencies=FREQUENCIES):
    """Two looks at each frequency, with no rest annotated."""
    looks = [(2 + 7 * i, 8 + 7 * i, hz) for i, hz in enumerate(frequencies * 2)]
    samples = gain * noise_with_looks(RATE, looks[-1][1] + 1, 3, looks, amplitude, seed)
    return Recording(INFO, samples, tuple(Annotation(begin, 6, f"look {hz:g}") for begin, _, hz in looks))


@cache
def model_for(name):
    return json.loads(json.dumps(FITS[name]([session()], STIMULI), allow_nan=False))


def decode(name, samples, info=INFO, frequencies=FREQUENCIES, **setup):
    setup.setdefault("model", model_for(name))
    return make_decoder(name, SsvepSetup(info, periodic_stimuli(frequencies), **setup)).feed(Chunk(0, samples))


def share(readings, look, begin=0.0, end=np.inf):
    return np.mean([reading.look == look for reading in readings if begin <= reading.t <= end])


def looking(hz, amplitude=4.0, seconds=10):
    return noise_with_looks(RATE, seconds, 3, [(0, seconds, hz)], amplitude, seed=5)


def test_the_index_equals_its_definition():
    window, hz = looking(11, seconds=3), 11.0
    phases = 2 * np.pi * np.outer(np.arange(len(window) - 1) / RATE, [hz, 2 * hz])
    joint = np.cov(np.hstack([window[1:], window[:-1], np.sin(phases), np.cos(phases)]).T)
    whiten = linalg.block_diag(*(linalg.inv(linalg.sqrtm(block)) for block in (joint[:6, :6], joint[6:, 6:])))
    shares = np.linalg.eigvalsh(whiten @ joint @ whiten.T) / len(joint)
    assert emsi(window, RATE, [hz]) == pytest.approx([1 + shares @ np.log(shares) / np.log(len(joint))])


def test_the_largest_index_names_each_of_the_keyboards_frequencies():
    keyboard = (6.0, 7.5, 10.0)
    assert [emsi(looking(hz, 2.0, 3), RATE, keyboard).argmax() for hz in keyboard] == [0, 1, 2]


@pytest.mark.parametrize(("name", "seconds"), [("emsi", 3), ("psd-threshold", 2), ("svm", 2)])
def test_the_first_reading_comes_after_the_papers_window(name, seconds):
    assert decode(name, looking(11))[0].t == seconds


@pytest.mark.parametrize("name", ["emsi", "psd-threshold"])
def test_a_response_at_the_second_harmonic_counts(name):
    assert share(decode(name, looking(22), model=None), 1) > 0.9


@EACH
def test_the_amplifiers_gain_changes_nothing(name):
    samples = looking(13, amplitude=1.5)
    plain, loud = ([reading.strengths for reading in decode(name, gain * samples)] for gain in (1, 1000))
    assert np.allclose(plain, loud)


@EACH
def test_eagerness_lets_a_faint_look_through(name):
    samples = looking(13, amplitude=1.3, seconds=30)
    cautious, usual, eager = (share(decode(name, samples, eagerness=e), 2) for e in (0.0, 0.5, 1.0))
    assert cautious < usual < eager


@EACH
def test_a_frequency_that_was_not_calibrated_works(name):
    assert share(decode(name, looking(17), frequencies=(9.0, 17.0)), 1) > 0.9


@EACH
def test_a_response_far_stronger_than_in_calibration_is_still_a_look(name):
    assert share(decode(name, looking(11, amplitude=60)), 1) == 1


@EACH
def test_calibrating_on_no_response_leaves_the_pointer_mostly_still(name):
    model = FITS[name]([session(amplitude=0)], STIMULI)
    assert share(decode(name, looking(11, 0, 60), model=model), None) > 0.9


def test_emsi_is_as_still_with_electrodes_flat():
    samples = np.hstack([looking(11, 0, 60)[:, :1], np.zeros((60 * RATE, 7))])
    info = StreamInfo(RATE, ("Oz", *(f"PO{i}" for i in range(1, 8))))
    assert share(decode("emsi", samples, info, model=None), None) > 0.95


@SPECTRAL
def test_oz_is_read_wherever_it_is_in_the_montage(name):
    assert share(decode(name, looking(11)[:, ::-1], StreamInfo(RATE, ("Pz", "O1", "Oz"))), 1) > 0.9
    assert share(decode(name, looking(11), StreamInfo(RATE, ("Pz", "O1", "Oz"))), 1) < 0.1


@SPECTRAL
def test_a_flat_oz_gives_way_to_its_neighbour(name):
    samples = looking(11)[:, [1, 0, 2]] * [0, 1, 1]
    assert share(decode(name, samples), 1) > 0.9


@SPECTRAL
@pytest.mark.parametrize("band", [(1, 4), (25, 45)])
def test_segments_with_movement_or_muscle_are_discarded(name, band):
    samples = looking(11, seconds=20)
    burst = np.random.default_rng(1).normal(0, 100, 3 * RATE)
    samples[10 * RATE : 13 * RATE, 0] += signal.sosfilt(signal.butter(4, band, "band", fs=RATE, output="sos"), burst)
    readings = decode(name, samples)
    assert not any(any(reading.strengths) for reading in readings if 12 <= reading.t <= 13)
    assert min(share(readings, 1, end=10), share(readings, 1, begin=16)) > 0.9


def test_a_threshold_follows_the_average_peak_of_its_own_looks():
    recording = session(amplitude=6)
    recording.samples[:, 0] += noise_with_looks(RATE, recording.seconds, 1, [(2, 8, 9), (30, 36, 9)], 12, seed=3)[:, 0]
    spectra = OzSpectra(INFO, STIMULI)
    segments = spectra.feed(Chunk(0, recording.samples))
    average = np.mean([spectra.peak_power(peaks)[0] for t, peaks in segments if t < 37 and 4.5 <= t % 28 <= 8])
    first, *others = fit_psd_threshold([recording], STIMULI)["thresholds"]
    assert first == pytest.approx(average / 2)
    assert first > 1.5 * max(others)


@pytest.mark.slow
def test_an_svm_calibrated_from_other_people_serves_a_new_one(cli, tmp_path):
    people = [session(2, 0.2, seed=1), session(5, 3.0, seed=2)]
    files = [write_edf(tmp_path / f"{i}.edf", person) for i, person in enumerate(people)]
    assert cli("calibrate", "--profile", "shared", "--from", *files)[0] == 0
    newcomer = write_edf(tmp_path / "new.edf", Recording(INFO, 10 * looking(13)))
    code, out, _ = cli("decode", newcomer, "--profile", "shared", "--decoder", "svm")
    assert code == 0
    assert [json.loads(line)["hz"] for line in out.splitlines()] == [13]


def test_an_untrained_svm_says_how_to_train_it():
    with pytest.raises(UserError, match="bci-assist calibrate"):
        decode("svm", looking(11), model=None)


@EACH
@pytest.mark.parametrize("damage", [{"version": 99}, {"thresholds": [2.0], "weights": [1.0]}])
def test_a_model_that_cannot_be_read_says_to_calibrate_again(name, damage):
    with pytest.raises(UserError, match="calibrate` again"):
        decode(name, looking(11), model=model_for(name) | damage)


@EACH
def test_looks_shorter_than_the_window_are_refused(name):
    recording = session()
    brief = tuple(replace(note, duration=1.5) for note in recording.annotations)
    with pytest.raises(UserError, match="too little clean signal"):
        FITS[name]([replace(recording, annotations=brief)], STIMULI)


def test_an_svm_needs_examples_without_a_response():
    with pytest.raises(UserError, match="without a response"):
        fit_svm([session(frequencies=(9.0,))], periodic_stimuli((9.0,)))
