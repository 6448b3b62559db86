"""Real LSL on loopback, read through the daemon's feed."""

import threading
import time
import uuid
from contextlib import ExitStack, closing, contextmanager

import numpy as np
import pylsl
import pytest

from bci_assist.daemon.links.amplifier import AmplifierLink
from bci_assist.sources.lsl import inlet as lsl_inlet
from bci_assist.sources.lsl import markers as lsl_markers
from bci_assist.sources.lsl import source as lsl
from bci_assist.values.clock import now
from support.live import wait_for

pytestmark = pytest.mark.realtime


@pytest.fixture
def mark(monkeypatch):
    """Returns the prefix of this test's streams. Other tests' streams are hidden."""
    mark, resolve = uuid.uuid4().hex[:8], pylsl.resolve_streams
    monkeypatch.setattr(pylsl, "resolve_streams", lambda s: [each for each in resolve(s) if mark in each.name()])
    monkeypatch.setattr(lsl, "LOOK_AGAIN_S", 0.1)
    return mark


@contextmanager
def program(name, labels, kind="EEG", rate=250, late_s=0.0, sends=True):
    """Every value is the millisecond at which it was taken, within 100 s."""
    description = pylsl.StreamInfo(name, kind, len(labels), rate, "int32", name)
    description.set_channel_labels(list(labels))
    outlet, off = pylsl.StreamOutlet(description), threading.Event()

    def send():
        sent = int(pylsl.local_clock() * rate)
        while sends and not off.wait(0.02):
            times = np.arange(sent, int((pylsl.local_clock() - late_s) * rate)) / rate
            if len(times):
                outlet.push_chunk(np.outer(np.round(times * 1000) % 1e5, [1] * len(labels)).astype("int32"), times[-1])
            sent += len(times)

    (sender := threading.Thread(target=send)).start()
    try:
        yield
    finally:
        off.set()
        sender.join()
        outlet = None


def read_until(feed, condition, what):
    return wait_for(lambda: (chunk := feed.read()) and condition(chunk.samples) and chunk, 12, what)


def aligned(samples):
    return samples.shape[1] == 2 and (np.abs(samples[:, 0] - samples[:, 1]) < 30).all()


def test_an_eog_stream_that_comes_late_is_joined_in_step_missed_and_picked_up_again(mark):
    with program(f"{mark} EEG", ["Oz", "Counter"]), closing(AmplifierLink(lambda: lsl.LslSource(None))) as feed:
        read_until(feed, len, "EEG alone")
        assert feed.info.labels == ("Oz",)
        with program(f"{mark} eyes", ["V"], "EOG", 100, late_s=0.1):
            read_until(feed, aligned, "the EOG, in step")
            assert feed.info.labels == ("Oz", "EOG V")
        alone = read_until(feed, lambda samples: np.isnan(samples[:, 1]).all(), "EEG without the EOG")
        assert np.isfinite(alone.samples[:, 0]).all()
        assert feed.state == "connected"
        assert f"{mark} eyes is lost" in feed.problem
        with program(f"{mark} eyes", ["V"], "EOG", 100):
            read_until(feed, aligned, "the EOG's return")
            assert not feed.problem


def test_it_stays_with_its_stream_when_that_is_lost_and_comes_back_changed_beside_another(mark):
    with ExitStack() as stack:
        feed = stack.enter_context(closing(AmplifierLink(lambda: lsl.LslSource(None))))
        with program(f"{mark} Zoë", ["Oz", "Fp1"]):
            read_until(feed, len, "the first samples")
        stack.enter_context(program(f"{mark} Ann", ["Oz", "Fp1"]))
        deadline = time.monotonic() + 1
        assert wait_for(lambda: feed.read() or time.monotonic() > deadline) is True
        assert feed.state == "lost"
        stack.enter_context(program(f"{mark} Zoë", ["O1", "O2", "Fp1"], rate=500))
        read_until(feed, lambda samples: samples.shape[1] == 3, "the changed stream")
        assert feed.info.rate == 500
        assert f"{mark} Zoë is in use" in feed.problem


def test_a_named_pair_that_never_sends_is_stalled_and_says_so(mark, monkeypatch):
    monkeypatch.setattr(lsl_inlet, "GIVE_UP_AFTER_S", 0.2)
    with (
        program(f"{mark}a", ["Oz", "Fp1"], sends=False),
        program(f"{mark}b", ["VEOG"], "ExG", sends=False),
        closing(AmplifierLink(lambda: lsl.LslSource(f"{mark}a+{mark}b"))) as feed,
    ):
        wait_for(lambda: feed.read() or feed.state == "stalled", 6)
        assert feed.info.labels == ("Oz", "Fp1", "VEOG")
        assert f"{mark}a is open, but sends nothing" in feed.problem


def test_markers_carry_the_time_of_what_they_tell(mark, monkeypatch):
    monkeypatch.setattr(lsl_markers, "NAME", mark)
    with closing(lsl_markers.MarkerOutlet()) as markers:
        (found,) = pylsl.resolve_byprop("name", mark, timeout=5)
        assert (found.type(), found.channel_count(), found.nominal_srate()) == ("Markers", 1, 0)
        inlet = pylsl.StreamInlet(found, recover=False)
        inlet.open_stream(5)
        expected = pylsl.local_clock() - 2
        markers.push("selected é", now() - 2)
        assert inlet.pull_sample(5) == (["selected é"], pytest.approx(expected, abs=0.05))
