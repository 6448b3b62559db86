"""BrainFlow's boards. Only the synthetic and the playback board are ever opened."""

import sys
from contextlib import closing, suppress
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_assist.errors import UserError
from bci_assist.sources.brainflow.counters import BrainFlowNumbering
from bci_assist.sources.brainflow.source import explain
from bci_assist.sources.brainflow.spec import parse_spec
from support.boards import brainflow_drivers, read_for, source_for, write_playback
from support.live import wait_for

pytest.importorskip("brainflow")


@pytest.mark.parametrize(
    ("typed", "number", "params"),
    [
        ("synthetic", -1, {}),
        ("-1", -1, {}),
        ("Muse 2", 38, {}),
        ("MUSE_S_BOARD:00:55:DA:b0:12:34", 39, {"mac_address": "00:55:DA:b0:12:34"}),
        ("muse-s:COM4", 21, {"serial_port": "COM4"}),
        ("ganglion", 46, {}),
        ("OpenBCI Ganglion:/dev/ttyACM0", 1, {"serial_port": "/dev/ttyACM0"}),
        ("unicorn:UN-2019.05.51", 8, {"serial_number": "UN-2019.05.51"}),
    ],
)
def test_a_board_is_named_as_people_would(typed, number, params):
    spec = parse_spec(typed)
    assert (spec.number, spec.params) == (number, params)


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        ("", "Name the board"),
        ("ganglon", "Did you mean ganglion"),
        ("999", "Choose from: .*unicorn"),
        ("playback:a.csv", "FILE,board=BOARD"),
        ("playback:nowhere.csv,board=cyton", "no file nowhere.csv"),
    ],
)
def test_a_mistake_gets_its_remedy(typed, remedy):
    with pytest.raises(UserError, match=remedy):
        source_for(f"brainflow:{typed}")


@pytest.mark.parametrize("typed", ["crown", "5", "galea", "notion-2", "biolistener", "streaming:127.0.0.1:1,board=0"])
def test_a_board_on_the_network_needs_the_profiles_leave(typed):
    with pytest.raises(UserError, match=r"source\.lsl_network"):
        source_for(f"brainflow:{typed}")
    assert "ip_address" in parse_spec(typed, network=True).params


def test_without_the_extra_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "brainflow.board_shim", None)
    with pytest.raises(UserError, match="add-brainflow"):
        source_for("brainflow:synthetic")


def test_a_dongle_that_will_not_open_gets_the_ports_own_remedy(tmp_path):
    spec = parse_spec(f"ganglion:/{tmp_path}/port")
    assert "There is no port" in str(explain("UNABLE_TO_OPEN_PORT_ERROR", spec))


@given(
    st.lists(
        st.text("aZ09 .-/=é", max_size=5) | st.sampled_from(["playback:", "muse", "crown:", ":", "~", "\0", ",board=0"])
    )
)
def test_any_spec_is_understood_or_refused(pieces):
    with suppress(UserError):
        assert parse_spec("".join(pieces), network=True).name


@pytest.mark.parametrize(
    ("board", "rate", "counter", "lost"),
    [
        ("cyton", 250, lambda n: n % 256, range(250, 260)),
        ("cyton", 250, lambda n: n % 256, range(100, 400)),
        ("cyton-daisy", 125, lambda n: 2 * n % 256, range(126, 130)),
        ("ganglion", 200, lambda n: 100 + n // 2 % 100, range(196, 204)),
        ("muse-2", 256, lambda n: (65520 + n // 12) % 65536, range(180, 204)),
        ("unicorn", 250, lambda n: 65000 + n, range(530, 540)),
        ("brainbit", 250, lambda n: 0 * n, range(500, 520)),
    ],
)
def test_each_boards_way_of_counting_shows_its_losses(board, rate, counter, lost):
    numbers, kept = BrainFlowNumbering(board, rate), np.setdiff1d(np.arange(600), lost)
    counted = [numbers.count(counter(burst), 1.7e9 + burst / rate) for burst in np.array_split(kept, 50)]
    assert np.concatenate(counted).tolist() == kept.tolist()


@given(st.sampled_from(["cyton", "muse-s", "other"]), st.lists(st.tuples(st.floats(), st.floats()), min_size=1))
def test_any_counters_give_rising_numbers(board, rows):
    assert (np.diff(BrainFlowNumbering(board, 250).count(*np.array(rows).T)) > 0).all()


@pytest.mark.realtime
def test_the_synthetic_board_gives_its_eeg_rows_with_their_labels_and_prints_nothing(capfd):
    with closing(source_for("brainflow:synthetic")) as source:
        info, chunks = source.open(), read_for(source, 0.4)
    assert (info.rate, len(info.labels), info.labels[:3]) == (250, 16, ("Fz", "C3", "Cz"))
    assert {chunk.samples.shape[1] for chunk in chunks} == {16}
    wait_for(lambda: not brainflow_drivers())
    assert capfd.readouterr() == ("", "")


@pytest.mark.realtime
def test_a_playback_has_its_lost_packets_bridged_and_ends_with_its_file(tmp_path):
    kept, chunks = np.setdiff1d(np.arange(200, 320), [230, 255, 256]), []
    spec = write_playback(tmp_path / "a, b.csv", np.add.outer(kept, np.arange(8)), kept)
    with closing(source_for(spec)) as source:
        source.open()
        with pytest.raises(EOFError):
            wait_for(lambda: chunks.extend(filter(None, [source.read()])))
    samples = np.concatenate([chunk.samples for chunk in chunks])
    assert all(before.end == after.start for before, after in pairwise(chunks))
    assert samples[:100] == pytest.approx(np.add.outer(np.arange(200, 300), np.arange(8)))

    with pytest.raises(UserError, match="not BrainFlow's recording of a muse-2"):
        source_for(spec.replace("=cyton", "=muse-2")).open()
