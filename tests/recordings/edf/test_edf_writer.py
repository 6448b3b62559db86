import os
import subprocess
import sys
import threading

import mne
import numpy as np
import pytest

from bci_assist.errors import UserError
from bci_assist.recordings.edf import writer as edf_writer
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.recordings.edf.writer import EdfRecorder, write_edf
from bci_assist.values.eeg import Annotation, Chunk, Recording, StreamInfo

INFO = StreamInfo(250.0, ("Oz", "Fp1"))
posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and file modes")


def noise(count, channels=2):
    return np.random.default_rng(0).normal(0, 10, (count, channels))


def record(path, info, *items):
    recorder = EdfRecorder(path, info)
    for item in items:
        (recorder.add if isinstance(item, Chunk) else recorder.annotate)(item)
    recorder.close()
    assert not recorder.problem


def stream(path, recording):
    chunks = [Chunk(i, recording.samples[i : i + 97]) for i in range(0, len(recording.samples), 97)]
    record(path, recording.info, *recording.annotations, *chunks)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "eeg" / "a.edf"


@pytest.fixture
def opened(path, caplog):
    """Reads the file with MNE and with our reader. They must agree, and neither may warn."""

    def read():
        raw, ours = mne.io.read_raw_edf(path, verbose="warning"), read_edf(path, annotations=True)
        assert not caplog.records
        np.testing.assert_allclose(raw.get_data().T * 1e6, ours.samples, atol=1e-6)
        assert sorted(text.strip() for text in raw.annotations.description) == sorted(n.text for n in ours.annotations)
        return ours

    return read


def spans(recording):
    return [(round(note.onset, 3), round(note.duration, 3), note.text) for note in recording.annotations]


@pytest.mark.parametrize("save", [write_edf, stream])
@pytest.mark.parametrize("rate", [128, 255, 250.3, 512.0001, 2000 / 3])
@pytest.mark.parametrize("seconds", [0.01, 3, 4.37])
def test_any_rate_and_length_comes_back(save, rate, seconds, path, opened):
    samples = noise(round(rate * seconds))
    save(path, Recording(StreamInfo(rate, INFO.labels), samples, (Annotation(0.0, 99.0, "look 13"),)))
    back = opened()
    assert back.info.rate == pytest.approx(rate, rel=1e-6)
    assert 0 <= len(back.samples) - len(samples) < rate
    assert np.ptp(back.samples[: len(samples)] - samples, axis=0).max() < (0.01 if save is write_edf else 0.7)
    look, *padding = back.annotations
    assert look.duration == pytest.approx(len(samples) / rate, abs=1e-4)
    assert [note.text for note in padding] == ["BAD_padding"] * (len(back.samples) > len(samples))


@pytest.mark.parametrize("save", [write_edf, stream])
def test_a_held_blink_keeps_its_shape_on_a_huge_drifting_offset(save, path, opened):
    t = np.arange(300 * 250) / 250
    held = 200.0 * ((t >= 280) & (t < 281))
    ripple = np.sin(2 * np.pi * 13 * t)
    save(path, Recording(INFO, np.column_stack([187_000 - 150 * t + ripple, -187_000 + 100 * t + held])))
    back = opened()
    assert not back.annotations
    assert 2 * np.mean(np.diff(back.samples[:, 0]) * np.diff(ripple)) / (2 * np.var(np.diff(ripple))) > 0.99
    around = slice(279 * 250, 283 * 250)
    assert np.abs(back.samples[around, 1] - back.samples[around.start, 1] - held[around]).max() < 8
    assert b"HP:0.005Hz" in path.read_bytes()[:1024]


def test_a_whole_recording_that_fits_keeps_its_offsets(path, opened):
    samples = noise(500) + np.array([-186_000, 4200])
    write_edf(path, Recording(INFO, samples))
    np.testing.assert_allclose(opened().samples, samples, atol=0.01)


def test_an_electrode_that_is_put_back_is_recorded_at_once(path, opened):
    samples = noise(1000)
    samples[600:, 1] += 90_000
    stream(path, Recording(INFO, samples))
    back = opened()
    assert spans(back) == [(2.4, 0, "recentred Fp1")]
    assert np.corrcoef(back.samples[600:, 1], samples[600:, 1])[0, 1] > 0.999


@pytest.mark.parametrize("save", [write_edf, stream])
def test_volts_taken_for_microvolts_and_missing_values_survive(save, path, opened):
    samples = noise(500, 3) * 1e-6
    samples[100, 1], samples[:, 2] = np.inf, np.nan
    save(path, Recording(StreamInfo(250, ("O1", "O2", "Oz")), samples))
    back = opened().samples
    assert np.corrcoef(back[:, 0], samples[:, 0])[0, 1] > 0.999
    assert np.ptp(back[:, 2]) == 0


def test_time_stays_true_across_a_late_start_a_gap_and_a_repeat(path, opened):
    spike = np.zeros((500, 2))
    spike[250] = 1000
    notes = [Annotation(1, 1, "before"), Annotation(99, 2, "rest"), Annotation(131, 0, "spike")]
    chunks = [Chunk(25_000, noise(500)), Chunk(25_400, noise(350)), Chunk(32_500, spike)]
    record(path, INFO, *notes, Annotation(131.5, 60, "look 13"), *chunks, Annotation(200, 1, "after"))
    back = opened()
    assert spans(back) == [(0, 1, "rest"), (3, 27, "BAD_gap"), (31, 0, "spike"), (31.5, 0.5, "look 13")]
    assert back.samples[:, 0].argmax() == 31 * 250


@pytest.mark.parametrize("save", [write_edf, stream])
def test_odd_labels_and_a_flood_of_odd_annotations(save, path, opened):
    labels = ("Zoë", "O1", "O1", "", "眼", "EDF Annotations", "a very long label indeed", "a very long label too")
    notes = [Annotation(1.9, 0, f"Zoë\x14\n\0{i}") for i in range(100)]
    save(path, Recording(StreamInfo(250, labels), noise(500, 8), (*notes, Annotation(np.nan, 1, "never"))))
    back = opened()
    assert back.info.labels[:5] == ("Zoe", "O1", "O1-2", "Ch4", "Ch5")
    assert len(set(back.info.labels)) == 8
    assert {note.text for note in back.annotations} - {"BAD_padding"} == {f"Zoë   {i}" for i in range(100)}


@posix
@pytest.mark.parametrize("save", [write_edf, stream])
def test_files_are_private_and_leave_no_drafts(save, path):
    save(path, Recording(INFO, noise(300)))
    assert [(file.name, file.stat().st_mode & 0o077) for file in path.parent.iterdir()] == [("a.edf", 0)]


def test_nothing_is_overwritten_or_saved_empty(path):
    with pytest.raises(UserError, match="no signal"):
        write_edf(path, Recording(INFO, noise(0)))
    record(path, INFO, Annotation(0, 1, "rest"))
    assert not list(path.parent.iterdir())
    path.write_text("precious")
    recorder = EdfRecorder(path, INFO)
    recorder.add(Chunk(0, noise(500)))
    recorder.close()
    assert "exists already" in recorder.problem
    assert path.read_text() == "precious"


def test_a_stuck_disk_holds_nobody_up_and_leaves_a_marked_gap(path, opened, monkeypatch):
    stuck, free, caught_up = threading.Event(), threading.Event(), threading.Semaphore(0)
    monkeypatch.setattr(os, "fsync", lambda _: (stuck.set(), free.wait(10), caught_up.release()))
    monkeypatch.setattr(edf_writer, "MOST_WAITING", 2)
    recorder = EdfRecorder(path, INFO)
    for second in range(5):
        recorder.add(Chunk(250 * second, noise(250)))
        assert stuck.wait(10)
    free.set()
    assert all(caught_up.acquire(timeout=10) for _ in range(3))
    recorder.add(Chunk(1250, noise(250)))
    recorder.close()
    assert spans(opened()) == [(3, 2, "BAD_gap")]


def in_another_process(script, path):
    preamble = """
import os, random, resource, signal, sys, time
from pathlib import Path
import numpy as np
from bci_assist.errors import UserError
from bci_assist.recordings.edf.writer import EdfRecorder, write_edf
from bci_assist.values.eeg import *
path, info = Path(sys.argv[1]), StreamInfo(250.0, ("Oz", "Fp1"))
wave = 100 * np.sin(np.arange(500_000) / 5)[:, None] * [1, -1]
"""
    done = subprocess.run([sys.executable, "-c", preamble + script, path], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@posix
def test_a_full_disk_stops_the_recording_and_spoils_nothing(path, opened):
    script = """
resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))
recorder = EdfRecorder(path, info)
recorder.annotate(Annotation(1, 60, "rest"))
for start in range(0, 5000, 50):
    recorder.add(Chunk(start, wave[start : start + 50]))
recorder.close()
print(recorder.problem)
try:
    write_edf(path, Recording(info, wave))
except UserError as error:
    print(error)
"""
    assert in_another_process(script, path).count("the disk is full") == 2
    assert opened().seconds == 4
    assert spans(opened()) == [(1, 3, "rest")]
    assert list(path.parent.iterdir()) == [path]


@posix
@pytest.mark.filterwarnings("ignore:Number of records from the header")
def test_a_kill_at_any_moment_leaves_a_readable_file(tmp_path):
    """Each child records as fast as its disk allows, so that most kills land in the middle of the work."""
    script = """
random.seed(0)
for run in range(int(os.environ.get("KILLS", 25))):
    target, (heard, tell) = path / f"{run}.edf", os.pipe()
    if not (child := os.fork()):
        recorder = EdfRecorder(target, info)
        for second in range(2000):
            recorder.annotate(Annotation(second, 0.5, f"look {second}"))
            recorder.add(Chunk(250 * second, wave[250 * second :][:250]))
            os.write(tell, b".")
            while recorder._waiting.qsize():
                time.sleep(0)
        time.sleep(60)
    os.close(tell)
    os.read(heard, 1)
    time.sleep(random.uniform(0, 0.05))
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    print(1 + len(os.read(heard, 4000)))
    os.close(heard)
"""
    given = [int(line) for line in in_another_process(script, tmp_path).split()]
    assert max(given) > 2
    for run, seconds in enumerate(given):
        if not (path := tmp_path / f"{run}.edf").exists():
            assert seconds <= 2
            continue
        back = read_edf(path, annotations=True)
        assert back.seconds >= seconds - 2
        assert np.corrcoef(back.samples[:, 0], np.sin(np.arange(len(back.samples)) / 5))[0, 1] > 0.999
        assert [note.text for note in back.annotations] == [f"look {i}" for i in range(round(back.seconds))]
        assert mne.io.read_raw_edf(path, verbose="warning").n_times == len(back.samples)
