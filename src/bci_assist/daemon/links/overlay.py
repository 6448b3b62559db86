"""Runs the overlay as a child process."""

import json
import logging
import pickle
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from typing import IO, Any, TextIO

from bci_assist.desktop.session import qt_environment
from bci_assist.errors import UserError
from bci_assist.values.clock import now
from bci_assist.values.geometry import Display
from bci_assist.values.scene import Scene

log = logging.getLogger(__name__)

HEARTBEAT_S = 0.2
STARTUP_S = 30.0
# The overlay reports four times a second. One that falls silent may be frozen on screen, and is replaced.
SILENCE_S = 2.0
UNRESPONSIVE_S = 0.8
PERSISTENT_AFTER = 5


class OverlayLink:
    """Sends scenes to the overlay, reads its reports, and restarts it if it dies or hangs. Threads do the I/O."""

    def __init__(self) -> None:
        self.display: Display | None = None
        self.timing: dict[str, Any] = {}
        self._scene = Scene()
        self._sent_at = 0.0
        self._shown: deque[tuple[int, float]] = deque(maxlen=100)
        self._stderr: deque[str] = deque(maxlen=20)
        self._deadline = self._started = 0.0
        self._failed_starts = 0
        self._start()

    def wait_for_display(self) -> Display:
        while self.display is None:
            if self._process.poll() is not None or now() > self._deadline:
                self._threads[-1].join(1.0)
                cause = next((line for line in self._stderr if "lib" in line), " ".join(self._stderr))
                raise UserError(
                    f"The overlay could not open its window ({cause or 'no answer'}). "
                    "Install Qt's system libraries; `python3 installer/start.py status` does so on Debian."
                )
            self._reported.wait(0.05)
        return self.display

    def show(self, scene: Scene) -> None:
        """Sends the scene. Call it often, even with the same one: the overlay goes dark when the calls stop."""
        if now() > self._deadline or (self._process.poll() is not None and now() > self._started + self._pause_s):
            self._failed_starts = 0 if self.is_up else self._failed_starts + 1
            log.warning("The overlay has ended or hung, and is being restarted.")
            self.close()
            self._start()
        if scene != self._scene or now() - self._sent_at > HEARTBEAT_S:
            self._scene, self._sent_at = scene, now()
            self._wake_sender.set()

    @property
    def is_up(self) -> bool:
        return self._reported.is_set()

    @property
    def is_unresponsive(self) -> bool:
        return not self.is_up or self._deadline - now() < SILENCE_S - UNRESPONSIVE_S

    @property
    def _pause_s(self) -> float:
        return 0.0 if self.is_up else min(0.5 * self._failed_starts, 10.0)

    def take_persistent_failure(self) -> bool:
        """Returns True once, when the overlay has failed to start several times in a row."""
        if is_persistent := self._failed_starts == PERSISTENT_AFTER:
            self._failed_starts += 1
        return is_persistent

    def extend_deadline(self) -> None:
        """Gives the overlay more time after this process was stalled, when its silence means nothing."""
        self._deadline = max(self._deadline, now() + SILENCE_S)

    def take_shown(self) -> list[tuple[int, float]]:
        """Returns each highlight that has appeared since the last call, with the stimulus clock at that moment."""
        return [self._shown.popleft() for _ in range(len(self._shown))]

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._wake_sender.set()
        for thread in self._threads:
            thread.join()

    def _start(self) -> None:
        pipe = subprocess.PIPE
        command = [sys.executable, "-P", "-m", "bci_assist.overlay"]
        self._process = process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe, env=qt_environment(), text=True, errors="replace"
        )
        self._started, self._deadline = now(), now() + STARTUP_S
        self._wake_sender, self._reported = threading.Event(), threading.Event()
        jobs = {self._send_scenes: process.stdin, self._read_reports: process.stdout, self._read_stderr: process.stderr}
        self._threads = [threading.Thread(target=job, args=(stream,), daemon=True) for job, stream in jobs.items()]
        for thread in self._threads:
            thread.start()

    def _send_scenes(self, stream: TextIO) -> None:
        """Sends each new scene as a pickle. That is safe here: only this process and its own child share the pipe."""
        sent = None
        with suppress(OSError), stream:
            while self._wake_sender.wait():
                self._wake_sender.clear()
                scene = self._scene
                pickle.dump(None if scene == sent else scene, stream.buffer)
                stream.flush()
                sent = scene

    def _read_reports(self, stream: IO[str]) -> None:
        with stream:
            for line in stream:
                with suppress(ValueError):  # a library may print to the same stream
                    report = json.loads(line)
                    if "shown" in report:
                        self._shown.append(tuple(report["shown"]))
                        continue
                    if report["timing"]["frames"] != self.timing.get("frames") or not self.is_up:
                        self._deadline = now() + SILENCE_S  # it is still drawing
                    self.display, self.timing = pickle.loads(bytes.fromhex(report["display"])), report["timing"]
                    self._reported.set()

    def _read_stderr(self, stream: IO[str]) -> None:
        with stream:
            self._stderr.extend(line.strip() for line in stream)
