"""Amplifiers for tests: boards emulated on a pty, and an LSL program. Each is a rig of the contract test."""

import os
import threading
import time
import uuid
from contextlib import suppress

import numpy as np
import psutil
import pytest

from bci_assist.profiles import settings
from bci_assist.profiles.home import private_runtime_folder
from bci_assist.sources.brainflow.source import DRIVER
from bci_assist.sources.registry import make_source
from bci_assist.values.eeg import StreamInfo
from support.live import lsl_outlet

CYTON_UV = 0.022351744
TICK_UV = 100.0


def source_for(spec):
    return make_source(settings.AmplifierSettings(spec=spec), private_runtime_folder)


class Rig:
    """A device that begins switched off. Each sample tells when it was taken, which `age` reads back.

    The contract test needs `spec`, `channels`, `switch_on`, `switch_off`, `fall_silent`, `send_backlog`, `age`,
    `in_use` and `dispose`.
    """

    rate, channels, lump_s = 250, 1, 0.02

    def __init__(self):
        self._born = time.monotonic()
        self._lock, self._disposed = threading.RLock(), threading.Event()
        self._sending, self._silent = False, False
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def signal(self, seconds):
        """(time, channel) µV for these times since the rig was made."""
        return np.outer(1 + seconds * TICK_UV, np.ones(self.channels))

    def age(self, chunk):
        """Seconds since the chunk's oldest sample was taken."""
        return time.monotonic() - self._born - chunk.samples[:, 0].min() / TICK_UV

    def fall_silent(self):
        self._silent = True

    def send_backlog(self):
        """Ends a silence with all that was held up in it."""
        self._silent = False

    def dispose(self):
        self._disposed.set()
        self._thread.join()
        self.switch_off()

    def _begin(self):
        self._sending, self._began, self._sent = True, time.monotonic(), 0

    def _listen(self):
        pass

    def _run(self):
        while not self._disposed.wait(self.lump_s):
            with self._lock:
                self._listen()
                if self._sending and not self._silent:
                    numbers = np.arange(self._sent, int((time.monotonic() - self._began) * self.rate))
                    self._sent += len(numbers)
                    if len(numbers):
                        self._send(numbers, self.signal(self._began - self._born + numbers / self.rate))


class LslRig(Rig):
    channels = 2

    def __init__(self, folder):
        self._name, self._outlet = f"rig-{uuid.uuid4().hex[:8]}", None
        self.spec = f"lsl:{self._name}"
        super().__init__()

    @property
    def in_use(self):
        return self._outlet.have_consumers()

    def switch_on(self):
        with self._lock:
            _, self._outlet = lsl_outlet(StreamInfo(self.rate, ("Oz", "Fp1")), name=self._name)
            self._begin()

    def switch_off(self):
        with self._lock:
            self._sending, self._outlet = False, None

    def _send(self, numbers, samples):
        self._outlet.push_chunk(samples.astype("float32"))


class PtyRig(Rig):
    """The port is a link to a pty, so that it can vanish and come back."""

    def __init__(self, folder):
        if os.name == "nt":
            pytest.skip("Windows has no ptys")
        self.port, self._ends, self.heard = folder / "port", None, b""
        super().__init__()

    def plug_in(self):
        import tty

        with self._lock:
            if not self._ends:
                self._ends = os.openpty()
                tty.setraw(self._ends[1])
                os.set_blocking(self._ends[0], False)
                self.port.symlink_to(os.ttyname(self._ends[1]))

    def unplug(self):
        with self._lock:
            self._sending = False
            if self._ends:
                self.port.unlink()
                for end in self._ends:
                    os.close(end)
                self._ends = None

    def dispose(self):
        super().dispose()
        self.unplug()

    def write(self, data):
        """What does not fit is lost, as in a real adapter."""
        with suppress(BlockingIOError):
            os.write(self._ends[0], data)

    def _listen(self):
        with suppress(BlockingIOError):
            for command in os.read(self._ends[0], 64) if self._ends else b"":
                self.heard += bytes([command])
                self._obey(bytes([command]))

    def _obey(self, command):
        pass


def cyton_packet(number, microvolts, footer=0xC0):
    counts = (round(value / CYTON_UV).to_bytes(3, "big", signed=True) for value in microvolts)
    return bytes([0xA0, number % 256]) + b"".join(counts) + bytes(6) + bytes([footer])


class CytonRig(PtyRig):
    """Switching the board off leaves the dongle plugged in."""

    def __init__(self, folder, daisy=False, firmware=3):
        self.daisy, self._firmware, self._on = daisy, firmware, False
        super().__init__(folder)
        self.spec = f"cyton:{self.port}"

    @property
    def channels(self):
        return 16 if self.daisy else 8

    @property
    def in_use(self):
        return self._sending

    def banner(self):
        daisy = "On Daisy ADS1299 Device ID: 0x3E\n" * self.daisy
        firmware = f"Firmware: v{self._firmware}.0.0\n" * (self._firmware > 1)
        return f"OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\n{daisy}{firmware}$$$".encode()

    def switch_on(self, streaming=False):
        with self._lock:
            self.plug_in()
            self._on = True
            self.write(self.banner())
            if streaming:
                self._begin()

    def switch_off(self):
        with self._lock:
            self._on = self._sending = False

    def _obey(self, command):
        if not self._on:
            if self._firmware > 1:
                self.write(b"Failure: Communications timeout - Device failed to poll Host$$$")
        elif command == b"b":
            self._begin()
        elif command in b"sv":
            self._sending = False
            self.write(self.banner() * (command == b"v"))

    def _send(self, numbers, samples):
        halves = (row[8:] if self.daisy and n % 2 == 0 else row[:8] for n, row in zip(numbers, samples, strict=True))
        self.write(b"".join(map(cyton_packet, numbers.tolist(), halves)))


class ArduinoRig(PtyRig):
    """It has its power from the port, so switching it off takes the port away."""

    def __init__(self, folder, rate=250, options="", channels=1):
        self.rate, self.channels = rate, channels
        super().__init__(folder)
        self.spec = f"serial:{self.port}{options}"

    @property
    def in_use(self):
        import fcntl

        with self.port.open("rb", buffering=0) as other:
            try:
                fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return True
        return False

    def switch_on(self):
        with self._lock:
            self.plug_in()
            self.write(b"\x00\xfe\r\nEOG board v2\r\nGain: 1100\r\n")
            self._begin()

    def switch_off(self):
        self.unplug()

    def _send(self, numbers, samples):
        self.write("".join(",".join(f"{value:.0f}" for value in row) + "\r\n" for row in samples).encode())


def write_playback(path, samples, numbers=None, rate=250):
    """(time, 8) µV as BrainFlow records a Cyton: a counter, EEG, 13 other columns, a timestamp and a marker."""
    numbers = np.arange(len(samples)) if numbers is None else numbers
    others = np.full((len(samples), 13), 9999.0)
    rows = np.column_stack([numbers % 256, samples, others, 1.7e9 + numbers / rate, 0 * numbers])
    np.savetxt(path, rows, "%.6f", "\t")
    return f"brainflow:playback:{path},board=cyton"


def brainflow_drivers():
    """Those that this process has started."""
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            found += [child] * (child.cmdline()[-1:] == DRIVER[-1:])
    return found


class PlaybackRig:
    """BrainFlow's playback board. Freezing its process makes a silence, after which it hurries to catch up."""

    channels = 8

    def __init__(self, folder):
        pytest.importorskip("brainflow")
        self._file = folder / "recording.csv"
        self.spec = f"brainflow:playback:{self._file},board=cyton"

    @property
    def in_use(self):
        return bool(brainflow_drivers())

    def age(self, chunk):
        self._began = min(self._began, time.monotonic() - np.median(chunk.samples[-3:, 0]) / TICK_UV)
        return time.monotonic() - self._began - chunk.samples[:, 0].min() / TICK_UV

    def switch_on(self):
        self._began, unfinished = np.inf, self._file.with_suffix(".part")
        write_playback(unfinished, np.outer(np.arange(5000) / 250 * TICK_UV, np.ones(8)))
        unfinished.rename(self._file)

    def switch_off(self):
        self._file.unlink(missing_ok=True)
        for driver in brainflow_drivers():
            driver.kill()

    dispose = switch_off

    def fall_silent(self):
        brainflow_drivers()[0].suspend()

    def send_backlog(self):
        brainflow_drivers()[0].resume()


def read_for(source, seconds):
    """Reads an open source as the daemon does."""
    chunks, deadline = [], time.monotonic() + seconds
    while time.monotonic() < deadline:
        chunks += filter(None, [source.read()])
        time.sleep(1 / 60)
    return chunks
