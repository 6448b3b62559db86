import numpy as np
import pytest

from bci_assist.sources.lsl.config import configure_lsl
from bci_assist.sources.replay import ReplaySource
from bci_assist.values.eeg import Recording, StreamInfo
from support.data import noise_with_looks, write_edf
from support.live import lsl_outlet, wait_for


def test_a_file_replays_in_real_time_skips_what_it_is_late_for_and_ends(tmp_path):
    clock = [50.0]
    recording = Recording(StreamInfo(100, ("Oz",)), noise_with_looks(100, 10, 1) / 1000)
    source = ReplaySource(write_edf(tmp_path / "a.edf", recording, unit="mV"), lambda: clock[0])
    assert source.open() == recording.info

    def read_at(t):
        clock[0] = 50.0 + t
        return source.read()

    assert read_at(0) is None
    np.testing.assert_allclose(read_at(0.5).samples, 1000 * recording.samples[:50], atol=0.01)
    assert read_at(9.5) is None
    last = read_at(10.25)
    assert (last.start, last.end) == (950, 1000)
    with pytest.raises(EOFError):
        read_at(10.5)


@pytest.mark.parametrize(("unit", "microvolts"), [("volts", 2e6), ("microvolts", 2), ("mV", 2e3)])
def test_lsl_gives_labels_rate_and_microvolts(unit, microvolts):
    from bci_assist.sources.lsl.source import LslSource

    info = StreamInfo(500.0, ("Oz", "VEOG"))
    name, outlet = lsl_outlet(info, unit)
    source = LslSource(name)
    assert source.open() == info
    outlet.push_chunk(np.full((5, 2), 2, dtype="float32"))
    assert (wait_for(source.read).samples == microvolts).all()
    source.close()


@pytest.mark.parametrize("network", [False, True])
def test_lsl_keeps_to_this_computer_unless_told_otherwise(network, tmp_path, monkeypatch):
    monkeypatch.setenv("LSLAPICFG", "")
    configure_lsl(tmp_path, network=network)
    assert ("ResolveScope = machine" in (tmp_path / "lsl_api.cfg").read_text()) != network
