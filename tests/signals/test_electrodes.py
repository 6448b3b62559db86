"""Judging how well each electrode is fitted."""

import json

import numpy as np
import pytest

from bci_assist.daemon.electrodes.check import SignalCheck
from bci_assist.errors import UserError
from bci_assist.profiles.settings import ChannelSettings
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.signals.electrodes import judge_electrodes
from bci_assist.signals.positions import known_position, with_positions
from bci_assist.signals.roles import ChannelRoles, assign_roles
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.recorded import cued_recording
from bci_assist.values.eeg import Chunk, StreamInfo
from support.data import DATA, needs_data, noise_with_looks

NUMBERED = StreamInfo(250.0, ("Ch1", "Ch2", "Ch3"))


def qualities(samples, rate):
    return [verdict.quality for verdict in judge_electrodes(samples, rate)]


@pytest.mark.parametrize("rate", [125, 250.3, 1000])
@pytest.mark.parametrize("seconds", [2, 30])
def test_each_fault_is_named_and_ordinary_things_are_none(rate, seconds):
    eeg = noise_with_looks(rate, seconds, 1)[:, 0]
    t = np.arange(len(eeg)) / rate
    cases = [
        ("good", eeg + 150_000 + 2000 * t / seconds),
        ("good", eeg + 400 * np.exp(-(((t % 0.7 - 0.3) / 0.06) ** 2))),
        ("good", eeg + 80 * np.sin(2 * np.pi * 10 * t) + 40 * np.sin(2 * np.pi * 31 * t)),
        ("good", np.where(np.arange(len(t)) % 90 == 50, np.nan, eeg + 9000)),
        ("flat", eeg * 0 + 12),
        ("flat", eeg / 200),
        ("flat", eeg * np.nan),
        ("railed", eeg * 0 - 187_500),
        ("railed", (3000 * np.sin(2 * np.pi * 7 * t)).clip(-1000, 1000)),
        ("hum", eeg + 200 * np.sin(2 * np.pi * 49.8 * t)),
        ("hum", eeg + 200 * np.sin(2 * np.pi * 60.1 * t)),
        ("noisy", eeg * 30),
    ]
    verdicts = judge_electrodes(np.column_stack([samples for _, samples in cases]), rate)
    assert [verdict.quality for verdict in verdicts] == [quality for quality, _ in cases]
    assert verdicts[-3].hum_uv == pytest.approx(200 / 2**0.5, rel=0.05)


def test_too_little_signal_gets_no_verdict_and_another_unit_is_no_fault():
    eeg = noise_with_looks(250, 2, 2)
    assert qualities(eeg[:0], 250) == qualities(eeg[:250], 250) == qualities(eeg, 1) == ["waiting"] * 2
    assert qualities(eeg * 1e-6, 250) == qualities(eeg, 100) == ["good"] * 2


def test_the_simulated_head_is_good_through_looks_and_blinks():
    samples = cued_recording(PEOPLE["strong"], [13, 21], repeats=1, gestures=2).samples
    assert {q for i in range(0, len(samples) - 512, 512) for q in qualities(samples[i : i + 512], 256)} == {"good"}


@needs_data
@pytest.mark.parametrize("name", ["led", "screen", "natural"])
def test_real_electrodes_are_good(name):
    recordings = map(read_edf, DATA.glob(f"{name}/*/test-1.edf"))
    found = [quality for each in recordings for quality in qualities(each.samples[:8000], each.info.rate)]
    assert found.count("good") > 0.9 * len(found)


def test_positions_relabel_by_order_and_unused_channels_get_no_role():
    info = StreamInfo(250.0, ("Fp1", "O1", "O2"))
    assert with_positions(info, ()) == info
    assert assign_roles(with_positions(info, ("Oz", "-", "Fp2")).labels) == ChannelRoles((0,), (2,))
    with pytest.raises(UserError, match="2 electrodes, but the amplifier has 3"):
        with_positions(info, ("Oz", "Fp1"))


def test_positions_hold_when_a_separate_eog_stream_comes_or_goes():
    assert with_positions(StreamInfo(250, ("1", "2", "VEOG")), ("O1", "O2")).labels == ("O1", "O2", "VEOG")
    assert with_positions(StreamInfo(250, ("1", "2")), ("O1", "O2", "VEOG")).labels == ("O1", "O2")
    assert [known_position(x) for x in ("EEG FP1-Ref", "poz", "vEOG", "Ch1", "AUX")] == ["Fp1", "POz", "VEOG", "", ""]


@pytest.mark.parametrize(
    ("labels", "channels", "places"),
    [
        (NUMBERED.labels, ChannelSettings(), [("", "")] * 3),
        (NUMBERED.labels, ChannelSettings(positions=("Oz", "Fp1")), [("", "")] * 3),
        (NUMBERED.labels, ChannelSettings(positions=("Oz", "-", "Fp1")), [("Oz", "ssvep"), ("", ""), ("Fp1", "blink")]),
        (
            ("EEG O1", "Cz", "x"),
            ChannelSettings(ssvep=("gone",), blink=("x",)),
            [("O1", "ssvep"), ("Cz", ""), ("", "blink")],
        ),
    ],
)
def test_the_check_places_channels_whatever_the_profile_says(labels, channels, places):
    found = SignalCheck(StreamInfo(250.0, labels), channels).report()["channels"]
    assert [(each["position"], each["role"]) for each in found] == places
    assert [(each["label"], each["quality"]) for each in found] == [(label, "waiting") for label in labels]


def test_the_check_follows_the_last_seconds():
    check, eeg = SignalCheck(NUMBERED, ChannelSettings()), noise_with_looks(250, 12, 3)
    eeg[:2000, 1] = np.nan

    def after(begin, end, skipped=0):
        for start in range(begin, end, 10):
            check.feed(Chunk(start + skipped, eeg[start : start + 10]))
        return [each["quality"] for each in json.loads(json.dumps(check.report(), allow_nan=False))["channels"]]

    assert after(0, 2000) == ["good", "flat", "good"]
    assert after(2000, 2800) == ["good"] * 3
    assert after(2800, 2900, skipped=5000) == ["waiting"] * 3
