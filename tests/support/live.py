"""A real X server, real processes and real LSL, for the end-to-end tests."""

import json
import os
import shutil
import subprocess
import sys
import threading
import time
import uuid
from contextlib import ExitStack, closing, contextmanager, suppress

import mss
import numpy as np
import pytest

from bci_assist.daemon.ipc.client import ask, replies
from bci_assist.errors import UserError
from bci_assist.simulation.live.xvfb import xvfb
from bci_assist.values.eeg import StreamInfo

COMMAND = [sys.executable, "-m", "bci_assist"]


def wait_for(condition, seconds=20, what="the condition"):
    """Returns the condition's first true value. `seconds` only ends a test that has failed: it is no speed target."""
    deadline = time.monotonic() + seconds
    while True:
        is_last = time.monotonic() > deadline  # before asking, in case this process was the one held up
        if result := condition():
            return result
        if is_last:
            pytest.fail(f"{what} did not come about in {seconds} s")
        time.sleep(0.02)


def status():
    with suppress(UserError):
        return ask("status")
    return {}


def status_now():
    """The status, or nothing if the daemon does not answer at once, as while it hangs or is restarted."""
    with suppress(UserError), closing(replies("status", timeout=0.2)) as answers:
        return next(answers, {})
    return {}


def signal_time():
    """The daemon's own clock: the seconds of signal that it has decoded and acted on."""
    with closing(replies("watch")) as events:
        return next(events)["t"]


def let_signal_pass(seconds):
    """Waits until the daemon has acted on this much more signal. Use it before asserting that nothing happened."""
    until = signal_time() + seconds
    wait_for(lambda: signal_time() >= until, seconds + 20, f"{seconds} s of signal")


def run_command(*words, **options):
    return subprocess.run(
        [*COMMAND, *map(str, words)], capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=200, **options
    )


def xdotool(*words):
    return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True, check=True).stdout.strip()


def pointer():
    x, y = xdotool("getmouselocation").split()[:2]
    return int(x[2:]), int(y[2:])


def screenshot():
    with mss.MSS() as camera:
        return np.array(camera.grab(camera.monitors[0]))[..., :3]


def watch_pixel(x, y, seconds):
    """Times, and the green level there at each."""
    times, levels = [], []
    with mss.MSS() as camera:
        end = time.perf_counter() + seconds
        while (t := time.perf_counter()) < end:
            times.append(t)
            levels.append(camera.grab((x, y, x + 1, y + 1)).raw[1])
            time.sleep(0.001)
    return np.array(times), np.array(levels)


def flickers(rect):
    """Whether the middle of the rectangle flickers.

    A starved test or overlay would show no flicker either. So the answer is no only after enough samples, and, while
    a daemon answers, after its overlay has reported twice that it drew more frames.
    """
    x, y, levels, frames = rect[0] + rect[2] // 2, rect[1] + rect[3] // 2, [], set()

    def is_flickering():
        return np.count_nonzero(np.diff(levels)) > 2

    def is_known():
        levels.extend(watch_pixel(x, y, 0.15)[1])
        if is_flickering():
            return True
        frames.add(drawn := status_now().get("display", {}).get("frames"))
        return len(levels) >= 250 and (drawn is None or len(frames - {None}) > 2)

    wait_for(is_known, what="a look at the screen")
    return is_flickering()


@contextmanager
def process(command, **options):
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, text=True, **options) as child:
        try:
            yield child
        finally:
            child.terminate()
            try:
                child.wait(5)
            except subprocess.TimeoutExpired:
                child.kill()


@contextmanager
def x_session(width, height, *options):
    if sys.platform != "linux":  # even with an X server, the product would drive the real desktop
        pytest.skip("only on linux: it needs Xvfb")
    for program in ("Xvfb", "openbox", "xdotool"):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")
    with xvfb(width, height, *options) as name:
        environment = os.environ | {"DISPLAY": name}
        with process(["openbox"], env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
            probe = ["xdotool", "get_num_desktops"]
            wait_for(lambda: not subprocess.run(probe, env=environment, capture_output=True).returncode, what="openbox")
            yield name


@pytest.fixture(scope="session")
def shared_display():
    with x_session(1920, 1080) as name:
        yield name


@pytest.fixture
def display(shared_display, monkeypatch):
    monkeypatch.setenv("DISPLAY", shared_display)
    xdotool("mousemove", 960, 540)


@pytest.fixture
def start():
    """Starts a process that ends with the test."""
    with ExitStack() as stack:
        yield lambda command, **options: stack.enter_context(process([*map(str, command)], **options))


@pytest.fixture
def daemon(start):
    def launch(*options, **process_options):
        child = start([*COMMAND, "run", "--accept-flicker", *options], stderr=subprocess.PIPE, **process_options)
        wait_for(lambda: child.poll() is not None or status().get("targets") is not None, 40, "the daemon")
        assert child.poll() is None, child.stderr.read()
        return child

    return launch


def lsl_outlet(info, unit="microvolts", name=None):
    import pylsl

    name = name or f"test-{uuid.uuid4().hex[:8]}"
    stream = pylsl.StreamInfo(name, "EEG", len(info.labels), info.rate, "float32", name)
    stream.set_channel_labels(list(info.labels))
    stream.set_channel_units(unit)
    return name, pylsl.StreamOutlet(stream)


@contextmanager
def amplifier(name=None):
    name, outlet = lsl_outlet(StreamInfo(250, ("O1", "O2", "Fp1")), "volts", name)
    off, random = threading.Event(), np.random.default_rng(0)

    def send():
        while not off.wait(0.04):
            outlet.push_chunk(random.normal(0, 5e-6, (10, 3)).astype("float32"))

    sender = threading.Thread(target=send)
    sender.start()
    try:
        yield name
    finally:
        off.set()
        sender.join()
        outlet = None


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]
