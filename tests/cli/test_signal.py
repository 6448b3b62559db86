import json
import subprocess
import threading
import time
import uuid

import numpy as np
import pytest

from bci_assist.daemon.electrodes.check import SignalCheck
from bci_assist.daemon.ipc.server import control_server
from bci_assist.profiles.settings import ChannelSettings
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.eeg import Chunk, Recording, StreamInfo
from support.data import noise_with_looks, write_edf
from support.live import COMMAND, lsl_outlet

INFO = StreamInfo(250.0, ("Ch1", "Ch2\x1b[2J", "Ch3"))
EEG = noise_with_looks(250, 6, 3) * [1, 0, 1]


@pytest.fixture
def eye_control():
    """Answers on the real socket, as eye control does when it reads `lsl:Amp`."""
    check, done = SignalCheck(INFO, ChannelSettings()), threading.Event()
    check.feed(Chunk(0, EEG))
    reply = {"spec": "lsl:Amp", "source": "connected", "problem": "", "labels": INFO.labels, **check.report()}

    def serve():
        while not done.is_set():
            for client, _ in server.commands(0.02):
                client.send(reply)

    with control_server() as server:
        (thread := threading.Thread(target=serve)).start()
        yield
        done.set()
        thread.join()


@pytest.mark.realtime
def test_eye_control_is_asked_and_the_named_profile_places_the_channels(cli, eye_control):
    ProfileStore().create("Zoë")
    ProfileStore().change("Zoë", {"channels.positions": ["Oz", "-", "Fp1"], "source.spec": "LSL:Amp"})
    line = json.loads(cli("signal", "--profile", "Zoë", "--json")[1])
    assert list(line) == ["event", "source", "problem", "rate_hz", "channels"]
    found = [(each["position"], each["role"], each["quality"]) for each in line["channels"]]
    assert found == [("Oz", "ssvep", "good"), ("", "", "flat"), ("Fp1", "blink", "good")]

    ProfileStore().change("Zoë", {"channels.positions": ["Oz"]})
    _, out, errors = cli("signal", "--profile", "Zoë")
    assert "Ch2 [2J: No signal" in out
    assert "\x1b" not in out
    assert "the amplifier has 3 channels" in errors


@pytest.mark.realtime
def test_another_source_is_opened_and_one_without_signal_is_a_plain_error(cli, eye_control, tmp_path):
    path = write_edf(tmp_path / "a.edf", Recording(StreamInfo(250, ("O1",)), EEG[:, :1]))
    code, out, _ = cli("signal", "--source", f"file:{path}")
    assert code == 0
    assert out.splitlines()[2].split()[:4] == ["O1", "O1", "looks", "good"]
    code, out, errors = cli("signal", "--source", f"file:{tmp_path}/none.edf", "--json")
    assert (code, out) == (1, "")
    assert "There is no file" in errors


@pytest.mark.realtime
@pytest.mark.timeout(60)
def test_following_an_amplifier_that_comes_late_stalls_and_goes(start):
    name = f"test-{uuid.uuid4().hex[:8]}"
    child = start([*COMMAND, "signal", "--source", f"lsl:{name}", "--follow", "--json"], stdout=subprocess.PIPE)
    lines, sending = map(json.loads, child.stdout), threading.Event()
    assert next(lines) == {"event": "signal", "source": "connecting", "problem": "", "rate_hz": 0, "channels": []}

    def send(outlet):
        began, sent = time.monotonic(), 0
        while not sending.wait(0.04):
            due = int((time.monotonic() - began) * INFO.rate)
            outlet.push_chunk(EEG[np.arange(sent, due) % len(EEG)].astype("float32"))
            sent = due

    def qualities(line):
        return [each["quality"] for each in line["channels"]]

    outlet = lsl_outlet(StreamInfo(INFO.rate, ("Oz", "O1", "Fp1")), name=name)[1]
    (sender := threading.Thread(target=send, args=(outlet,), daemon=True)).start()
    assert qualities(next(line for line in lines if "flat" in qualities(line))) == ["good", "flat", "good"]
    sending.set()
    sender.join()
    stalled = next(line for line in lines if line["source"] != "connected")
    assert (stalled["source"], qualities(stalled)) == ("stalled", ["waiting"] * 3)
    del outlet
    assert "is lost" in next(line for line in lines if line["source"] == "lost")["problem"]


@pytest.mark.realtime
def test_devices_are_the_streams_that_can_be_eeg(cli):
    import pylsl

    mark = uuid.uuid4().hex[:8]
    streams = [
        ("Zoë's amp", "EEG", 8, 250, "float32"),
        ("untyped", "", 4, 500, "int32"),
        ("slow", "EEG", 5, 10, "float32"),
        ("twin", "EEG", 2, 250, "float32"),
        ("twin", "EEG", 2, 250, "float32"),
        ("cues", "Markers", 1, 0, "string"),
        ("tilt", "Accelerometer", 3, 100, "float32"),
    ]
    outlets = [pylsl.StreamOutlet(pylsl.StreamInfo(mark + name, *rest, mark + name)) for name, *rest in streams]
    found = [each for each in json.loads(cli("devices", "--json")[1])["devices"] if mark in each["name"]]
    outlets.clear()
    assert [(each["spec"], bool(each["problem"])) for each in found] == [
        (f"lsl:{mark}{name}", problem)
        for name, problem in [("Zoë's amp", False), ("slow", True), ("twin", True), ("untyped", False)]
    ]
    assert found[0]["description"].startswith("8 channels at 250 Hz")
