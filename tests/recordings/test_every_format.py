"""What holds for a recording whatever its format."""

import gzip
import io
import json
from itertools import groupby

import numpy as np
import pytest

from bci_assist.errors import UserError
from bci_assist.recordings.reading import open_recording
from support.boards import source_for
from support.data import noise_with_looks
from support.formats import FORMS, edf_bytes, everything, notes_of, samples_file, write_as
from support.live import json_lines

RATE, LABELS = 128, ("EEG O1-Ref", "EEG O2-Ref")
SAMPLES = np.round(noise_with_looks(RATE, 24, 2, [(12, 18, 13)]))
MARKERS = ((2 * RATE, 9), (12 * RATE, 1), (18 * RATE, 9))
LISTEN = ("--frequencies", "13,17")
every_format = pytest.mark.parametrize("form", FORMS)


@pytest.fixture
def path(form, tmp_path):
    return write_as(form, tmp_path, LABELS, RATE, SAMPLES, MARKERS)


@every_format
def test_it_is_told_from_its_content_and_read_in_microvolts(path):
    opened, samples = everything(path.rename(path.with_name("no extension")))
    assert (opened.info.rate, opened.info.labels, opened.eeg_channels) == (RATE, LABELS, 2)
    assert (opened.samples, opened.pauses, opened.warnings) == (len(SAMPLES), (), ())
    np.testing.assert_allclose(samples, SAMPLES, atol=1e-4)
    assert [onset for onset, _, _ in notes_of(opened)] == [2, 12, 18]


@every_format
def test_cut_off_by_a_crash_it_gives_the_same_earlier_events_and_a_warning(cli, path, caplog):
    start, stop = json_lines(cli("decode", path, *LISTEN)[1])
    assert (start["hz"], stop["hz"]) == (13, None)
    assert not caplog.text
    data = samples_file(path).read_bytes()
    samples_file(path).write_bytes(data[: len(data) * 7 // 10 | 1])
    code, output, _ = cli("decode", path, *LISTEN)
    assert (code, json_lines(output)) == (0, [start])
    assert "cut short" in caplog.text
    opened, samples = everything(path)
    assert 15 * RATE < opened.samples == len(samples) < 17 * RATE


@every_format
def test_marker_codes_become_trials_to_score(cli, path):
    assert "--marker" in cli("evaluate", path)[2]
    code, output, _ = cli("evaluate", path, "--marker", "1=look 13", "--marker", "9=rest:5", "--json")
    assert (code, json.loads(output)["looks"]["hit_pct"]) == (0, 100)


@every_format
def test_it_replays_as_a_source(path):
    source = source_for(f"file:{path},rate=256")
    assert source.open().rate == 256
    source.read()
    source.close()
    with pytest.raises(EOFError):
        source.read()


@pytest.mark.parametrize("form", ["xdf", "fif"])
def test_gzip_is_unpacked(path, tmp_path):
    (packed := tmp_path / "a.gz").write_bytes(gzip.compress(path.read_bytes()))
    np.testing.assert_allclose(everything(packed)[1], SAMPLES, atol=1e-4)
    packed.write_bytes(packed.read_bytes()[:-1500])
    assert "cut short" in open_recording(packed).warnings[0]


@pytest.mark.slow
def test_calibration_takes_unlabelled_channels_and_marker_codes(cli, tmp_path):
    looks = [(2 + 12 * trial, 7 + 12 * trial, (13, 17)[trial % 2]) for trial in range(8)]
    markers = [mark for begin, end, hz in looks for mark in ((begin * RATE, hz), (end * RATE, 1))]
    path = write_as("bdf", tmp_path, ("Ch1", "Ch2"), RATE, noise_with_looks(RATE, 98, 2, looks), markers)
    words = ["calibrate", "--profile", "Ann", "--from", path, "--marker", "13=look 13,17=look 17,1=rest"]
    assert "--positions" in cli(*words)[2]
    assert cli(*words, "--positions", "Oz,O2")[0] == 0
    events = json_lines(cli("decode", path, "--profile", "Ann", "--positions", "Oz,O2")[1])
    assert [hz for hz, _ in groupby(event["hz"] for event in events if event["hz"])] == [13, 17] * 4


def test_the_profiles_positions_override_a_boards_defaults_but_not_a_files_labels(cli, tmp_path):
    cli("profile", "create", "Ann")
    assert cli("profile", "set", "Ann", "channels.positions", "O1,O2,-,-,-,-,-,-")[0] == 0
    samples = np.column_stack([noise_with_looks(250, 20, 2, [(12, 18, 13)]), noise_with_looks(250, 20, 6, seed=1)])
    header = "%OpenBCI Raw EEG Data\n%Number of channels = 8\n%Sample Rate = 250 Hz"
    rows = np.column_stack([np.arange(5000) % 256, samples, np.zeros((5000, 3))])
    np.savetxt(cyton := tmp_path / "a.txt", rows, "%.2f", ", ", header=header, comments="")
    labelled = write_as("edf", tmp_path, ("C3", "C4", "T7", "T8", "P7", "P8", "O1", "O2"), 250, samples)
    assert '"hz": 13' in cli("decode", cyton, "--profile", "Ann", *LISTEN)[1]
    assert '"hz": 13' not in cli("decode", labelled, "--profile", "Ann", *LISTEN)[1]


def test_a_fast_amplifier_is_brought_down_to_a_rate_that_decodes(cli, tmp_path):
    path = write_as("bdf", tmp_path, LABELS, 4096, noise_with_looks(4096, 20, 2, [(12, 18, 13)]))
    assert [event["hz"] for event in json_lines(cli("decode", path, *LISTEN)[1])][:1] == [13]


def test_a_dead_electrode_is_named_as_the_reason_for_no_events(cli, tmp_path, caplog):
    assert cli("decode", write_as("edf", tmp_path, LABELS, RATE, SAMPLES * 0), *LISTEN)[:2] == (0, "")
    assert "flat for 24 of its 24 s" in caplog.text


def test_a_terminal_gets_a_progress_bar_and_a_pipe_none(cli, tmp_path, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    path = write_as("edf", tmp_path, LABELS, RATE, SAMPLES)
    piped = cli("decode", path, *LISTEN)
    assert piped[2] == ""
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    assert cli("decode", path, *LISTEN)[:2] == piped[:2]
    assert "a.edf:   0%" in terminal.getvalue()


def test_inspect_speaks_plainly_and_keeps_a_files_text_from_the_terminal(cli, tmp_path):
    (path := tmp_path / "a.edf").write_bytes(edf_bytes([("O1 \x1b[2J", "uV", 100, np.arange(300))]))
    code, output, _ = cli("inspect", path)
    assert (code, "\x1b" in output) == (0, False)
    assert "100 Hz" in output
    assert "300, over 3 s" in output


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--rate", "0"], "--rate cannot be 0"),
        (["--rate", "nan"], "--rate cannot be nan"),
        (["--positions", "O1"], "names 1 electrodes, but"),
        (["--positions", "O1,elbow"], "'elbow' is no electrode position"),
        (["--marker", "1"], "Write CODE=TEXT"),
        (["--marker", "1=rest:soon"], "Write CODE=TEXT"),
        (["--marker", "1=look"], "cannot mean 'look'"),
        (["--marker", "1=rest", "--marker", "S 1=hold"], "two meanings"),
    ],
)
def test_a_wrong_option_gets_one_plain_message(cli, tmp_path, options, message):
    code, output, errors = cli("inspect", write_as("edf", tmp_path, LABELS, RATE, SAMPLES), *options)
    assert (code, output, len(errors.splitlines())) == (1, "", 1)
    assert message in errors


@pytest.mark.parametrize(
    ("content", "message"), [(b"", "is empty"), (b"PK\x03\x04\0", "as CSV"), (b"\x89PNG\1\2", "known kind")]
)
def test_what_is_no_recording_is_refused(tmp_path, content, message):
    (path := tmp_path / "a.edf").write_bytes(content)
    with pytest.raises(UserError, match=message):
        open_recording(path)
