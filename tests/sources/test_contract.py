"""What every live source does, seen through the daemon's feed. `support.boards.Rig` says what a rig offers."""

import threading
import time
from contextlib import closing
from itertools import pairwise

import numpy as np
import pytest

from bci_assist.daemon.links.amplifier import AmplifierLink
from bci_assist.sources.protocol import BACKLOG_S, SourceUnavailable
from support.boards import ArduinoRig, CytonRig, LslRig, PlaybackRig, source_for
from support.live import wait_for

pytestmark = pytest.mark.realtime

RIGS = {"lsl": LslRig, "cyton": CytonRig, "serial": ArduinoRig, "brainflow": PlaybackRig}
SILENCE_S = 1.6


@pytest.fixture(params=RIGS)
def rig(request, tmp_path):
    rig = RIGS[request.param](tmp_path)
    yield rig
    rig.dispose()


class Reader:
    """Reads as the daemon does, and keeps each chunk with its age."""

    def __init__(self, feed, rig):
        self.feed, self.rig, self.chunks, self.ages = feed, rig, [], []

    def read(self):
        if chunk := self.feed.read():
            self.chunks.append(chunk)
            self.ages.append(self.rig.age(chunk))
        return chunk

    def until(self, state, seconds):
        wait_for(lambda: (self.read(), self.feed.state == state)[1], seconds, f"the state {state}")

    def during(self, seconds):
        first, deadline = len(self.chunks), time.monotonic() + seconds
        wait_for(lambda: (self.read(), time.monotonic() > deadline)[1])
        return self.chunks[first:]


def test_a_source_starts_late_stalls_drops_its_backlog_is_lost_returns_and_lets_go(rig):
    threads = set(threading.enumerate())
    with closing(AmplifierLink(lambda: source_for(rig.spec))) as feed:
        reader = Reader(feed, rig)
        feed.wait(10)
        assert (feed.state, feed.read()) == ("connecting", None)
        assert isinstance(feed.failure, SourceUnavailable)

        rig.switch_on()
        reader.until("connected", 5)
        steady = reader.during(0.6)
        assert all(before.end == after.start for before, after in pairwise(steady))
        assert steady[-1].end - steady[0].start == pytest.approx(0.6 * feed.info.rate, rel=0.3)
        assert len(feed.info.labels) == rig.channels
        assert rig.in_use

        rig.fall_silent()
        silent_from = time.monotonic()
        reader.until("stalled", 2)
        assert not reader.during(silent_from + SILENCE_S - time.monotonic())
        rig.send_backlog()
        reader.until("connected", 5)
        wait_for(lambda: reader.read() and reader.ages[-1] < 0.3, 5, "fresh data")

        rig.switch_off()
        reader.until("lost", 5)
        assert not reader.during(0.2)
        last = reader.chunks[-1]
        rig.switch_on()
        assert wait_for(reader.read, 5, "the return").start > last.end
        assert feed.state == "connected"

    assert max(reader.ages) < BACKLOG_S + 0.25
    assert all(before.end <= after.start for before, after in pairwise(reader.chunks))
    assert all(chunk.samples.shape[1] == rig.channels and np.isfinite(chunk.samples).all() for chunk in reader.chunks)
    wait_for(lambda: not rig.in_use, 5, "letting go of the device")
    wait_for(lambda: set(threading.enumerate()) <= threads, 5, "the end of the source's threads")
