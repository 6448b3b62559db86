import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_assist.errors import UserError
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.values.eeg import Annotation, Recording, StreamInfo
from support.data import DATA, needs_data, noise_with_looks, write_edf
from support.live import json_lines


@pytest.fixture
def edf(tmp_path):
    samples = noise_with_looks(128, 24, 2, [(12, 18, 13)])
    return write_edf(
        tmp_path / "a.edf", Recording(StreamInfo(128, ("O1", "O2")), samples, (Annotation(1, 9, "look 17"),))
    )


def test_decode_prints_the_looks_in_the_signal_and_stores_nothing(cli, edf, home):
    code, output, _ = cli("decode", edf, "--frequencies", "13,17,21")
    start, stop = json_lines(output)
    assert (code, start["event"], start["hz"], stop["hz"]) == (0, "look", 13, None)
    assert 12 < start["t"] < 15
    assert 18 < stop["t"] < 20
    assert not home.exists()


def test_a_file_cut_off_gives_what_is_whole(cli, edf, caplog):
    whole = cli("decode", edf, "--frequencies", "13,17")[1]
    edf.write_bytes(edf.read_bytes()[:-700])
    assert cli("decode", edf, "--frequencies", "13,17")[:2] == (0, whole)
    assert "cut short" in caplog.text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("decode missing.edf", "There is no file missing.edf"),
        ("decode .", "is a folder"),
        (f"decode {__file__}", "test_commands.py"),
        ("decode EDF --frequencies 13,x", "like this: 13,17,21"),
        ("decode EDF --frequencies 13,70", "128 Hz cannot carry a frequency of 70 Hz"),
        ("decode EDF --frequencies 13,13", "cannot be told apart"),
        ("decode EDF --frequencies 50", "mains"),
        ("decode EDF --frequencies nan", "Use 4 Hz or more"),
        ("decode EDF --rate 20", "needs 100 Hz or more"),
        ("decode EDF --decoder magic", "'t2circ'"),
        ("decode EDF --decoder svm", "bci-assist calibrate"),
        ("decode EDF --blink-channels Fp1", "no channel called Fp1. Choose from: O1, O2"),
        ("decode EDF --profile Nobody", "no profile called Nobody"),
        ("run --source file:missing.edf", "There is no file missing.edf"),
        ("run --source usb", "Choose from: lsl"),
        pytest.param(
            "run --source file:EDF --accept-flicker",
            "There is no display",
            marks=pytest.mark.only_on("linux", because="elsewhere there is always a display"),
        ),
        ("run --frequencies north=10", "no direction called north"),
        ("run --mode fast", "discrete"),
        ("status --json", "not running"),
        ("stop", "not running"),
        ("watch", "not running"),
        ("fly", "--help"),
    ],
)
def test_a_mistake_gets_one_plain_message(cli, edf, words, message):
    code, output, errors = cli(*words.replace("EDF", str(edf)).split())
    assert (code, output, len(errors.splitlines())) == (1, "", 1)
    assert message in errors


@pytest.mark.only_on("linux", because="it names an X display")
def test_a_display_that_is_not_there_gets_one_message(cli, edf, monkeypatch):
    monkeypatch.setenv("DISPLAY", "not a display")
    assert "Cannot open the display" in cli("run", "--source", f"file:{edf}")[2]


@settings(max_examples=150)
@given(place=st.integers(0, 1100), junk=st.sampled_from([b"0", b"-1", b"x", b"99999999", b"  ", b"\xff", b"nan", b"."]))
def test_a_damaged_header_gives_samples_or_a_plain_error(edf, place, junk):
    data = edf.read_bytes()
    damaged = edf.with_name("damaged.edf")
    damaged.write_bytes(data[:place] + junk + data[place + len(junk) :])
    try:
        recording = read_edf(damaged, annotations=True)
    except UserError as error:
        assert "damaged.edf" in str(error)
    else:
        assert recording.samples.shape[1] == len(recording.info.labels)


@needs_data
def test_edf_files_from_other_software(cli):
    mixed = read_edf(DATA / "formats/edf-mixed-rates.edf")
    assert (mixed.info.rate, len(mixed.samples)) == (100, 30_000)
    assert mixed.samples[0, 0] == pytest.approx(5.01685, abs=1e-4)
    assert len(read_edf(DATA / "formats/edfplus-duplicate-labels.edf").info.labels) == 3
    assert "holds no EEG" in cli("decode", DATA / "formats/edfplus-annotations-only.edf")[2]


def test_stop_loads_nothing_heavy():
    program = "import sys; from bci_assist.cli.main import main; main(['stop']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.split()
    assert "bci_assist.daemon.ipc.client" in loaded
    assert not {"numpy", "pydantic", "PySide6"} & set(loaded)


def test_only_the_cli_names_the_tray():
    """The cli imports it from a string, which lint-imports cannot see."""
    package = Path(__file__).parents[2] / "src/bci_assist"
    naming = [path for path in package.rglob("*.py") if "bci_assist_tray" in path.read_text()]
    assert {path.relative_to(package).parts[0] for path in naming} == {"cli"}
