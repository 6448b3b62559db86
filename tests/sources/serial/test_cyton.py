"""Talking to a Cyton that is emulated on a pty."""

from contextlib import closing

import numpy as np
import pytest

from bci_assist.sources.protocol import SourceUnavailable
from bci_assist.sources.serial import cyton
from bci_assist.sources.serial import source as serial_source
from support.boards import CytonRig, read_for, source_for
from support.live import wait_for

pytestmark = pytest.mark.realtime

LEVELS = np.arange(1, 17) * -100.0


class Steady(CytonRig):
    def signal(self, seconds):
        return np.tile(LEVELS[: self.channels], (len(seconds), 1))


class Minimal(Steady):
    def banner(self):
        return b"hello$$$" * bool(self.heard)


@pytest.fixture
def make(tmp_path):
    rigs = []
    yield lambda kind=Steady, **options: rigs.append(kind(tmp_path, **options)) or rigs[-1]
    for rig in rigs:
        rig.dispose()


@pytest.mark.parametrize(
    ("kind", "daisy", "streaming"), [(Minimal, False, False), (Steady, False, True), (Steady, True, False)]
)
def test_it_is_reset_read_in_microvolts_and_stopped(make, kind, daisy, streaming):
    rig = make(kind, daisy=daisy)
    rig.switch_on(streaming)
    with closing(source_for(rig.spec)) as source:
        info, chunks = source.open(), read_for(source, 0.3)
    assert info.labels[:8] == ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
    assert (info.rate, len(info.labels)) == ((125, 16) if daisy else (250, 8))
    assert np.abs(np.concatenate([chunk.samples for chunk in chunks]) - LEVELS[: rig.channels]).max() < 0.02
    wait_for(lambda: rig.heard == b"svbs")


@pytest.mark.parametrize(("firmware", "remedy"), [(3, "cannot reach the Cyton"), (1, "No Cyton answers")])
def test_a_dongle_whose_board_is_off_gets_the_remedy(make, monkeypatch, firmware, remedy):
    monkeypatch.setattr(cyton, "RESETTING_S", 0.3)
    rig = make(firmware=firmware)
    rig.plug_in()
    with pytest.raises(SourceUnavailable, match=f"{remedy}.*switch to PC"):
        source_for(rig.spec).open()


def test_an_unplugged_dongle_is_found_again_but_a_new_daisy_is_not_taken_for_the_old_board(make, monkeypatch):
    monkeypatch.setattr(serial_source, "GIVE_UP_AFTER_S", 0.3)
    rig = make()
    rig.switch_on()
    with closing(source_for(rig.spec)) as source:
        source.open()
        rig.unplug()
        wait_for(lambda: source.lost and "Plug" in source.problem)
        source.read()
        rig.switch_on()
        wait_for(source.read)
        assert (source.lost, source.problem) == (False, "")

        rig.switch_off()
        rig.daisy = True
        rig.switch_on()
        with pytest.raises(SourceUnavailable, match="other channels"):
            read_for(source, 5)
