"""A recording of the simulated person stays known as one, however it is read."""

import gzip
import json

import edfio
import pytest

from bci_assist.daemon.links.amplifier import AmplifierLink
from bci_assist.recordings.edf.writer import EdfRecorder, write_edf
from bci_assist.sources.replay import ReplaySource
from bci_assist.values.eeg import Chunk, Recording, StreamInfo
from support.data import noise_with_looks


@pytest.mark.parametrize("simulated", [True, False])
@pytest.mark.parametrize("rate", [256, 4000])
def test_the_mark_survives_saving_packing_and_replay(cli, tmp_path, simulated, rate):
    info, samples = StreamInfo(rate, ("Oz",), simulated), noise_with_looks(rate, 3, 1)
    write_edf(tmp_path / "whole.edf", Recording(info, samples))
    recorder = EdfRecorder(tmp_path / "run.edf", info)
    recorder.add(Chunk(0, samples))
    recorder.close()
    (tmp_path / "packed.gz").write_bytes(gzip.compress((tmp_path / "run.edf").read_bytes()))
    assert edfio.read_edf(tmp_path / "whole.edf").recording.equipment_code == "bci-assist"

    for name in ("whole.edf", "run.edf", "packed.gz"):
        path = tmp_path / name
        assert (
            json.loads(cli("inspect", path, "--json", "--rate", 500, "--positions", "O1")[1])["simulated"] == simulated
        )
        feed = AmplifierLink(lambda path=path: ReplaySource(path))
        feed.wait(30)
        feed.close()
        assert (feed.info.simulated, feed.info.name, feed.info.rate) == (simulated, name, min(rate, 2000))
