"""Light on the real screen, EEG over real LSL, and input to another process's window."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress

import edfio
import numpy as np
import pytest
from PIL import Image

from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.behaviour.steering import Steerer, close_eyes, look
from bci_assist.values.eeg import Recording, StreamInfo
from bci_assist.values.geometry import Rect
from support.data import DATA, ROOT, needs_data, noise_with_looks, write_edf
from support.live import (
    COMMAND,
    json_lines,
    let_signal_pass,
    pointer,
    run_command,
    signal_time,
    status,
    wait_for,
    xdotool,
)

pytestmark = pytest.mark.realtime


def application(start, *button):
    window = start([sys.executable, ROOT / "tests/support/button_window.py", *button], stdout=subprocess.PIPE)
    return window, Rect(*json.loads(window.stdout.readline()))


def clicks_seen_by(window):
    """A window takes its events in order, so once Esc has closed it, it has told of every click."""
    xdotool("key", "Escape")
    return window.communicate(timeout=20)[0].split()


def test_the_person_steers_to_a_button_and_clicks_it_once(person, start):
    window, button = application(start, 1300, 720, 140, 90)
    watch = start([*COMMAND, "watch"], stdout=subprocess.PIPE)

    person.begin(lambda me: Steerer(me).click(button.grown(-10)))
    assert person.done.wait(150)
    let_signal_pass(1)

    assert clicks_seen_by(window) == ["clicked"]
    assert run_command("stop").returncode == 0
    events = json_lines(watch.stdout.read())
    assert events[0]["event"] == "targets"
    assert {8.57, 15.0} <= {event["hz"] for event in events if event["event"] == "look"}
    assert [event["event"] for event in events].count("hold") == 1
    assert watch.wait() == 0


def test_a_hand_on_the_mouse_wins(person, start):
    window, _ = application(start, 0, 0, 1920, 1080)
    person.begin(lambda me: look(me, "right", 60))
    wait_for(lambda: pointer()[0] > 1000, 30, "movement")

    # A hand sends a stream of moves. A single one can fall between the daemon's look at the pointer and its move.
    for x in range(280, 301, 5):
        let_signal_pass(0.05)
        touched = signal_time()
        xdotool("mousemove", x, 300)
    wait_for(lambda: pointer() != (300, 300), 30, "eye control coming back")
    assert signal_time() - touched >= ProfileStore().load("default").settings.pointer.carer_pause_s
    wait_for(lambda: pointer()[0] > 320, 30, "steering from where the hand left it")

    xdotool("mousedown", 3)
    try:
        let_signal_pass(0.3)
        held_at = pointer()
        person.begin(close_eyes)
        wait_for(person.done.is_set, what="the held blink")
        let_signal_pass(1.5)
        assert pointer() == held_at
    finally:
        xdotool("mouseup", 3)
    assert "clicked" not in clicks_seen_by(window)


@needs_data
def test_a_real_recording_moves_the_pointer_the_way_the_person_looked(display, daemon, tmp_path):
    edf = edfio.read_edf(DATA / "led/p03/test-1.edf")
    first_look = next(note.onset for note in edf.annotations if note.text.startswith("look"))
    edf.slice_between_seconds(int(first_look) - 16, int(first_look) + 22)
    edf.write(tmp_path / "part.edf")
    xdotool("mousemove", 100, 540)
    child = daemon("--source", f"file:{tmp_path}/part.edf", "--frequencies", "up=13,right=17,down=21")
    assert [target["name"] for target in status()["targets"]] == ["up", "down", "right"]

    path = []
    with suppress(UserError, StopIteration):  # the run ends with its file
        while True:
            path.append((signal_time(), *pointer()))
            time.sleep(0.1)
    t, x, y = np.array(path).T

    assert child.wait(20) == 0
    resting = t < 15
    assert np.ptp(x[resting]) + np.ptp(y[resting]) < 30
    looks = [note for note in edf.annotations if note.text.startswith("look") and note.onset + 7 < t[-1]]
    assert len(looks) == 3
    for note in looks:
        during = (t > note.onset) & (t < note.onset + 7)
        dx, dy = x[during][-1] - x[during][0], y[during][-1] - y[during][0]
        along = {"look 13": -dy, "look 17": dx, "look 21": dy}[note.text]
        assert along > 50, (note, dx, dy)


@pytest.fixture
def installed(tmp_path):
    """The package, built into a wheel from a git URL and installed away from the checkout."""
    repository, site = tmp_path / "repository", tmp_path / "site"
    repository.mkdir()
    for name in ("src", "tray", "profiles"):
        shutil.copytree(ROOT / name, repository / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, repository)
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for words in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Test"]):
        subprocess.run(["git", *words], cwd=repository, check=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", site]
    subprocess.run([*pip, f"git+{repository.as_uri()}"], check=True)
    shutil.rmtree(repository)
    return lambda *words: run_command(*words, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)})


@pytest.mark.only_on("linux", because="elsewhere the demo would take the real desktop")
def test_installed_from_git_the_demo_and_decode_work_with_no_display(tmp_path, installed):
    demo = installed("demo")
    assert (demo.returncode, demo.stderr) == (0, "")
    assert "Simulated result: 3 of 3 targets" in demo.stdout
    assert " 0 stray clicks" in demo.stdout
    with Image.open(tmp_path / "bci-assist-demo.gif") as picture:
        levels = []
        for frame in range(picture.n_frames):
            picture.seek(frame)
            levels.append(picture.convert("L").getpixel((picture.width // 2, 5)))
    assert len(levels) > 20
    assert np.ptp(levels) < 20, "the picture itself must not flicker"

    write_edf(
        tmp_path / "a.edf", Recording(StreamInfo(256, ("Oz", "O1")), noise_with_looks(256, 20, 2, [(10, 16, 12)]))
    )
    decoded = installed("decode", "a.edf")
    assert (decoded.stderr, [event["hz"] for event in json_lines(decoded.stdout)]) == ("", [12, None])
    assert installed("profile", "create", "Ann", "--preset", "pointer-paper").returncode == 0


@pytest.mark.long
@pytest.mark.only_on("linux", because="elsewhere the demo would take the real desktop")
def test_the_gaze_demo_clicks_its_targets_with_the_real_pointer(tmp_path):
    command = [sys.executable, "-m", "bci_assist", "demo", "--task", "gaze"]
    demo = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=400)
    assert (demo.returncode, demo.stderr) == (0, "")
    assert "Simulated result: 3 of 3 targets" in demo.stdout
