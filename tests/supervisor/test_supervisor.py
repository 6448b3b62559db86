"""`start`, with real processes that are really killed. `benchmarks/soak.py` times the same."""

import os
import pty
import shutil
import stat
import subprocess
from contextlib import closing

import psutil
import pytest

from bci_assist.daemon.ipc.client import ask
from bci_assist.profiles.fallback import latest_version, mark_known_good
from bci_assist.profiles.store import ProfileStore
from bci_assist.simulation.behaviour.steering import look
from bci_assist.values.geometry import Point
from support.live import (
    COMMAND,
    amplifier,
    flickers,
    let_signal_pass,
    pointer,
    run_command,
    signal_time,
    status,
    wait_for,
    xdotool,
)
from support.supervised import Looks, begin_a_drag, held_down, in_control, ours, part, press_shift, started

pytestmark = [pytest.mark.realtime, pytest.mark.usefixtures("display")]


def restarted(harm):
    harm(before := part("daemon"))
    return wait_for(lambda: (now := status()).get("pid") not in (None, before.pid) and now, 40, "a new daemon")


def test_whatever_dies_or_hangs_in_a_drag_nothing_stays_down_and_control_comes_back(wearer):
    person, source = wearer
    with started("--source", source):
        for name, harm in [
            ("daemon", psutil.Process.kill),
            ("daemon", psutil.Process.suspend),
            ("overlay", psutil.Process.suspend),
            ("tray", psutil.Process.kill),
            ("supervisor", psutil.Process.kill),
            ("daemon", psutil.Process.kill),  # under the supervisor that it has started itself
        ]:
            wait_for(lambda: (in_control() or {}).get("supervised") and part("tray"), 40, "control")
            begin_a_drag(person)
            if name == "daemon":
                press_shift()
            harm(victim := part(name))
            wait_for(lambda: not held_down(), what=f"letting go after the {name}")
            wait_for(lambda: part(name) not in (None, victim), 40, f"a new {name}")  # noqa: B023
        rect = wait_for(in_control)["targets"][0]["rect"]
        wait_for(lambda: flickers(rect))
        assert run_command("stop").returncode == 0
        assert (flickers(rect), run_command("status").returncode) == (False, 1)
        wait_for(lambda: not ours(), what="the end of every process")


def test_a_killed_tray_sends_a_drag_back_to_where_it_began_and_moves_nothing_else(wearer):
    person, source = wearer
    with started("--source", source), closing(Looks()) as looks:
        wait_for(lambda: in_control() and part("tray"), 40, "control")
        begin_a_drag(person)
        origin, is_sure = pointer(), not looks.any_since(0)
        person.begin(lambda me: look(me, "right", 60))
        wait_for(lambda: pointer()[0] > origin[0] + 200, 60, "the drag")
        person.begin(lambda me: look(me, Point(700, 400), 1))
        wait_for(lambda: not looks.going_on, what="the end of the look")
        let_signal_pass(0.5)
        assert held_down() and pointer() != origin

        before = looks.ended
        (tray := part("tray")).kill()
        wait_for(lambda: not held_down(), what="letting go")
        places = {pointer()}
        wait_for(lambda: places.add(pointer()) or part("tray") not in (None, tray), 40, "a new tray")
        until = signal_time() + 5
        wait_for(lambda: places.add(pointer()) or signal_time() > until, what="5 s of signal")
        if looks.any_since(before) or not is_sure:
            pytest.skip("the person's noise passed for a look, which moves the pointer whatever the tray does")
        assert places == {origin}


def test_a_restart_keeps_the_profile_and_the_sleep_and_never_gives_consent_again():
    store = ProfileStore()
    store.create("Zoë")
    store.change("Zoë", {"safety.flicker_consent": True})
    with amplifier() as name, started("--source", f"lsl:{name}", "--mode", "discrete"):
        assert "already running" in run_command("start").stderr
        store.change("default", {"safety.hotkey": "ctrl+alt+spacebar"})
        assert "Cannot read the hotkey" in " ".join(restarted(psutil.Process.terminate)["notices"])
        wait_for(lambda: status()["mode"] == "discrete")
        ask("use-profile", profile="Zoë")
        part("daemon").kill()
        ask("sleep")  # while there is no daemon
        now = restarted(psutil.Process.kill)
        assert (now["profile"], now["state"], now["mode"], now["targets"]) == ("Zoë", "asleep", "combined", [])

        ask("wake")
        store.change("Zoë", {"safety.flicker_consent": False})
        restarted(psutil.Process.kill)
        now = wait_for(lambda: (now := status())["state"] == "awake" and now)
        assert (now["method"], any(target["hz"] for target in now["targets"])) == ("scan", False)
        assert not store.load("Zoë").settings.safety.flicker_consent


def test_a_crash_loop_falls_back_to_the_last_good_settings_and_calls_for_help(tmp_path, home):
    store, called = ProfileStore(), tmp_path / "called"
    store.change("default", {"help.command": f"touch {called}", "help.run_command": True, "policy.desktop": "discrete"})
    mark_known_good(store, "default", latest_version(store, "default"))
    store.change("default", {"policy.desktop": "analogue"})
    with amplifier() as name, started("--source", f"lsl:{name}"):
        for _ in range(4):
            assert restarted(psutil.Process.kill)["screen"] == "pointer"
        assert restarted(psutil.Process.kill)["screen"] == "help"
        wait_for(lambda: called.exists() and status()["mode"] == "discrete")
        assert "the last settings that worked" in status()["notices"][0]
        xdotool("mousemove", 300, 300)
        wait_for(in_control)
    assert store.load("default").settings.policy.desktop == "analogue"
    assert (log := home / "logs/supervisor.log").read_text().count("The daemon ended.") == 5
    assert stat.S_IMODE(log.stat().st_mode) == 0o600


def test_start_explains_a_mistake_asks_for_consent_and_ends_with_its_file(quiet_file, start):
    for words, message in (("--source=file:missing.edf", "There is no file"), (f"--source={quiet_file}", "consent")):
        done = run_command("start", words)
        assert (done.returncode, message in done.stderr, done.stderr.count("\n")) == (1, True, 1)
    keys, terminal = pty.openpty()
    os.write(keys, b"yes\n")
    short = quiet_file.removeprefix("file:")
    os.truncate(short, os.stat(short).st_size // 30)  # noqa: PTH116
    try:
        assert subprocess.run([*COMMAND, "start", "--source", quiet_file], stdin=terminal, timeout=90).returncode == 0
        assert status()["supervised"]
        wait_for(lambda: not ours(), 30, "the end of every process")
    finally:
        run_command("stop")
        os.close(keys)
        os.close(terminal)


def test_on_a_full_disk_it_starts_restarts_asleep_and_stops(home):
    home.mkdir()
    if not shutil.which("mount") or subprocess.call(["mount", "-t", "tmpfs", "-o", "size=256k", "small", home]):
        pytest.skip("mounting a small disk needs root")
    try:
        ProfileStore().create("Ann")
        ProfileStore().change("Ann", {"safety.flicker_consent": True, "recording.enabled": True})
        subprocess.call(["dd", "if=/dev/zero", f"of={home}/filler", "bs=1k"], stderr=subprocess.DEVNULL)
        with amplifier() as name, started("--source", f"lsl:{name}", "--profile", "Ann"):
            wait_for(lambda: in_control() and "Recording to" in " ".join(status()["notices"]))
            ask("sleep")
            now = restarted(psutil.Process.kill)
            assert (now["profile"], now["state"]) == ("Ann", "asleep")
            assert run_command("stop").returncode == 0
    finally:
        subprocess.call(["umount", "--lazy", home])


def test_a_simulated_source_that_is_left_in_the_profile_is_asleep_at_login():
    ProfileStore().change("default", {"source.spec": "simulated"})
    with started("--at-login"):
        assert wait_for(status).items() >= {"state": "asleep", "targets": []}.items()
