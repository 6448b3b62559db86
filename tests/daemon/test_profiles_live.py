"""A running daemon and the profile under it."""

import json
import subprocess
import uuid

import mne
import pytest

from bci_assist.profiles.store import ProfileStore
from bci_assist.recordings.edf.reader import read_edf
from support.live import COMMAND, amplifier, flickers, run_command, status, wait_for, xdotool

pytestmark = [pytest.mark.realtime, pytest.mark.usefixtures("display")]


def flicker():
    return {target["name"]: target["hz"] for target in status().get("targets", ()) if target["hz"]}


def test_it_waits_for_the_amplifier_and_follows_changes_damage_and_a_switch(daemon):
    store, name = ProfileStore(), f"late-{uuid.uuid4().hex[:8]}"
    child = daemon("--source", f"lsl:{name}")
    assert (status()["state"], status()["source"], flicker()) == ("no-signal", "connecting", {})
    assert f"No LSL stream called {name}" in status()["notices"][0]
    with amplifier(name):
        wait_for(flicker)
        store.change("default", {"frequencies.up": 9, "safety.hotkey": "ctrl+f9", "recording.enabled": True})
        wait_for(lambda: flicker()["up"] == 9)
        channels = json.loads(run_command("signal", "--source", f"lsl:{name}", "--json").stdout)["channels"]
        assert [channel["role"] for channel in channels] == ["ssvep", "ssvep", "blink"]

        path = store.folder("default") / "profile.toml"
        path.write_text(damaged := path.read_text().replace("[pointer]", "[pointer"))
        wait_for(lambda: any("line" in notice for notice in status()["notices"]))
        assert (flicker()["up"], path.read_text()) == (9, damaged)

        store.create("Zoë", "blink-only")
        assert run_command("profile", "use", "Zoë").returncode == 0
        assert (status()["profile"], status()["method"], flicker()) == ("Zoë", "scan", {})
        xdotool("key", "ctrl+alt+space")
        wait_for(lambda: status()["state"] == "asleep")
        run_command("stop")
    assert child.wait(10) == 0
    assert (store.load("Zoë").asleep, store.last_used()) == (True, "Zoë")
    assert not (store.folder("Zoë") / "recordings").exists()
    (recorded,) = (store.folder("default") / "recordings").iterdir()
    assert mne.io.read_raw_edf(recorded, verbose="error").ch_names == ["O1", "O2", "Fp1"]
    assert "screen pointer" in [note.text for note in read_edf(recorded, annotations=True).annotations]
    assert "9.0" in (store.folder("default") / "usage.json").read_text()


@pytest.mark.parametrize("running", [False, True])
def test_a_calibrations_flicker_ends_with_its_command(daemon, start, running):
    with amplifier() as name:
        ProfileStore().change("default", {"source.spec": f"lsl:{name}"})
        if running:
            daemon()
            run_command("sleep")
        words = ["calibrate", "--profile", "default", "--plan", "quick", "--accept-flicker", "--json"]
        command = start([*COMMAND, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        wait_for(flicker, 40)
        rect = status()["targets"][0]["rect"]
        wait_for(lambda: flickers(rect))
        command.terminate()
        output, errors = command.communicate(timeout=10)
        assert json.loads(output.splitlines()[-1])["state"] == "stopped"
        assert "--resume" in errors
        wait_for(lambda: not flickers(rect))
        assert status().get("state") == ("asleep" if running else None)


def test_the_marker_outlet_tells_of_cues_and_screens(daemon, start):
    import pylsl

    with amplifier() as name:
        ProfileStore().change("default", {"source.spec": f"lsl:{name}", "source.lsl_markers": True})
        daemon()
        inlet, heard = pylsl.StreamInlet(pylsl.resolve_byprop("type", "Markers", timeout=10)[0]), []
        inlet.open_stream(10)
        start([*COMMAND, "calibrate", "--profile", "default", "--plan", "check"], stdout=subprocess.DEVNULL)
        wait_for(lambda: heard.extend(row[0] for row in inlet.pull_chunk()[0]) or any(t[:5] == "look " for t in heard))
    assert "screen calibration" in heard
