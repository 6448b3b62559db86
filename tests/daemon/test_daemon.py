"""The running daemon and its commands."""

import json
import os
import pty
import socket
import stat
import subprocess

import numpy as np
import psutil
import pytest

from bci_assist.daemon.ipc.address import socket_address
from support.live import COMMAND, amplifier, flickers, run_command, screenshot, status, wait_for, xdotool

pytestmark = [pytest.mark.realtime, pytest.mark.usefixtures("display")]


def first_stimulus():
    rect = wait_for(lambda: status()["targets"])[0]["rect"]
    wait_for(lambda: flickers(rect))
    return rect


def test_status_sleep_wake_and_stop(daemon, quiet_file, home):
    child = daemon("--source", quiet_file, "--mode", "discrete")
    rect = first_stimulus()
    now = json.loads(run_command("status", "--json").stdout)
    expected = {"state": "awake", "screen": "pointer", "context": "desktop", "mode": "discrete", "source": "connected"}
    assert now.items() >= (expected | {"pid": child.pid}).items()
    assert now["targets"][0] == {"name": "up", "hz": 10.0, "rect": [860, 0, 200, 50], "lit": False}
    assert "Clicking is off: there is no blink channel" in run_command("status").stdout

    assert not [
        c for p in (psutil.Process(child.pid), *psutil.Process(child.pid).children()) for c in p.net_connections()
    ]
    for path in (home / "run", home / "run/control.sock"):
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0

    second = run_command("run", "--source", quiet_file)
    assert second.returncode == 1
    assert "already running" in second.stderr

    run_command("sleep")
    assert (status()["state"], status()["targets"]) == ("asleep", [])
    wait_for(lambda: not flickers(rect))
    run_command("wake")
    wait_for(lambda: flickers(rect))

    assert run_command("stop").returncode == 0
    assert not flickers(rect)
    assert run_command("status", "--json").returncode == 1
    assert (child.wait(10), child.stderr.read()) == (0, "")


def test_the_hotkey_ends_the_flicker_and_the_next_run_begins_asleep(daemon, quiet_file):
    daemon("--source", "simulated")
    rect = first_stimulus()
    xdotool("key", "ctrl+alt+space")
    wait_for(lambda: status()["state"] == "asleep")
    wait_for(lambda: not flickers(rect))

    run_command("stop")
    daemon("--source", quiet_file)
    assert status()["state"] == "asleep"
    assert not flickers(rect)


def test_a_killed_daemon_leaves_no_flicker_and_no_lock(daemon, quiet_file, tmp_path, monkeypatch):
    monkeypatch.setenv("BCI_ASSIST_HOME", str(tmp_path / ("a home too deep for a socket's address " * 3)))
    child = daemon("--source", quiet_file)
    rect = first_stimulus()
    child.kill()
    wait_for(lambda: not flickers(rect))
    assert "not running" in run_command("status").stderr
    daemon("--source", quiet_file)

    with socket.socket(socket.AF_UNIX) as client, socket_address() as address:
        client.connect(address)
        client.sendall(b"\xff not json\n[]\n")
        assert b"error" in client.recv(4096)
    assert status()["state"] == "awake"


def test_nothing_flickers_until_the_person_says_yes(start, quiet_file):
    before = screenshot()
    unasked = run_command("run", "--source", quiet_file)
    assert unasked.returncode == 1
    assert "--accept-flicker" in unasked.stderr

    for answer in (b"no\n", b"yes\n"):
        ours, theirs = pty.openpty()
        child = subprocess.Popen([*COMMAND, "run", "--source", quiet_file], stdin=theirs, stderr=theirs)
        try:
            asked = b""
            while b"yes or no" not in asked:
                asked += os.read(ours, 1000)
            assert b"seizure" in asked
            assert np.array_equal(screenshot(), before)
            os.write(ours, answer)
            if answer == b"no\n":
                assert child.wait(10) == 1
            else:
                wait_for(status)
                first_stimulus()
        finally:
            child.terminate()
            child.wait()
            os.close(ours)
            os.close(theirs)

    start([*COMMAND, "run", "--source", quiet_file])
    wait_for(status, what="a run on the remembered consent")


def test_a_lost_stream_is_shown_and_found_again(daemon):
    with amplifier() as name:
        daemon("--source", f"lsl:{name}")
        rect = first_stimulus()
    wait_for(lambda: status()["state"] == "no-signal")
    assert status()["source"] == "lost"
    wait_for(lambda: not flickers(rect))
    amber = (screenshot()[:60] == (0x33, 0xC2, 0xFF)).all(axis=2)
    assert amber.sum() > 10_000

    with amplifier(name):
        wait_for(lambda: status()["state"] == "awake")
        wait_for(lambda: flickers(rect))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--frequencies", "up=40"], "cannot show a frequency of 40 Hz"),
        (["--frequencies", "up=70"], "cannot carry a frequency of 70 Hz"),
        (["--ssvep-channels", "Cz"], "no channel called Cz. Choose from: Oz, O1"),
    ],
)
def test_a_mistake_gets_one_message(options, message, quiet_file):
    done = run_command("run", "--accept-flicker", "--source", quiet_file, *options)
    assert done.returncode == 1
    assert len(done.stderr.splitlines()) == 1
    assert message in done.stderr
