"""The simulated person reads the keyboard's real pixels, and types into a real editor."""

import subprocess

import pytest

from bci_assist.profiles.layouts import usable_layout
from bci_assist.simulation.behaviour.choosing import LONG_CLOSURE_S
from bci_assist.simulation.behaviour.steering import close_eyes
from bci_assist.simulation.behaviour.typist import Typist
from support.accessibility import QUIET, require, wait_for_window
from support.live import run_command, status, wait_for, x_session, xdotool

pytestmark = [pytest.mark.realtime, pytest.mark.timeout(600)]


@pytest.fixture
def display(monkeypatch):
    """Its own, since the keyboard's layout is changed."""
    with x_session(1920, 1080) as name:
        monkeypatch.setenv("DISPLAY", name)
        yield


@pytest.mark.long
@pytest.mark.parametrize("x_layout", ["us", "de"])
def test_a_sentence_is_typed_corrected_and_saved(x_layout, accessibility_bus, person, start, tmp_path, home):
    require("mousepad", "setxkbmap")
    subprocess.run(["setxkbmap", x_layout], check=True)
    (note := tmp_path / "note.txt").write_text("")
    start(["mousepad", "--disable-server", note], **QUIET)
    wait_for_window("note.txt")
    xdotool("getactivewindow", "windowsize", 900, 300, "windowmove", 100, 720)

    def write(me):
        typist = Typist(me, usable_layout("en")[0])
        yield from typist.type("I need 2x")
        yield from typist.press("backspace")
        yield from typist.type(", Zy?")
        yield from typist.press("ctrl+s")

    person.begin(write)
    assert person.done.wait(500)
    wait_for(note.read_text, what="the saved file")
    assert note.read_text().strip() == "I need 2, Zy?"
    assert "note.txt" in xdotool("getwindowfocus", "getwindowname")
    assert all(target["rect"][1] < 540 for target in status()["targets"]), "the keys keep off the editor"

    person.begin(lambda me: close_eyes(me, LONG_CLOSURE_S))
    wait_for(lambda: status()["screen"] == "pointer")
    assert "need" in (home / "profiles/default/words.json").read_text()
    assert run_command("keyboard").returncode == 0
    assert {"a", "space", "backspace"} <= {target["name"] for target in status()["targets"]}
