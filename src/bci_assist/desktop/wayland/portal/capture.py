"""Captures the shared monitors for the overlay's zoom and previews, since XWayland cannot take screenshots.

GStreamer reads the session's streams, only while the overlay asks for them, into memory that is on no disk.
"""

# These calls exist only on Linux, and the types are also checked for the other systems.
# mypy: disable-error-code="attr-defined"

import fcntl
import os
import shutil
import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import IO

from bci_assist.desktop.wayland.portal.connection import Portal, PortalError
from bci_assist.desktop.wayland.portal.screens import SharedMonitor
from bci_assist.values import screen_buffer
from bci_assist.values.clock import now
from bci_assist.values.geometry import Rect

_LINGER_S, _RETRY_S = 5.0, 5.0
_PIPE_BYTES = 1 << 20
# The shell ends GStreamer when our end of its input closes, as it does if we are killed.
_EXIT_WITH_PARENT = '"$@" & exec >&-; read _; kill -9 $!'


def can_capture() -> bool:
    with suppress(OSError, subprocess.TimeoutExpired):
        asked = (["gst-inspect-1.0", element] for element in ("pipewiresrc", "videoconvert"))
        return not any(subprocess.run(command, capture_output=True, timeout=20).returncode for command in asked)
    return False


class FrameMemory:
    """The anonymous shared memory through which frames reach the overlay."""

    def __init__(self) -> None:
        self.descriptor = os.memfd_create("screen")
        self.path = f"/proc/{os.getpid()}/fd/{self.descriptor}"

    def is_wanted(self) -> bool:
        stamp = os.pread(self.descriptor, screen_buffer.LAST_READ.size, 0)
        return (
            len(stamp) == screen_buffer.LAST_READ.size and now() - screen_buffer.LAST_READ.unpack(stamp)[0] < _LINGER_S
        )


class ScreenCapture:
    """Runs a GStreamer pipeline for each monitor while frames are wanted. Use it on the portal's thread only."""

    def __init__(self, memory: FrameMemory, portal: Portal, session: str) -> None:
        self._frames, self._portal, self._session = memory, portal, session
        self._running: list[tuple[subprocess.Popen[bytes], threading.Thread]] = []
        self._due = 0.0

    def update(self, screens: Sequence[SharedMonitor]) -> None:
        if not self._frames.is_wanted() or not all(thread.is_alive() for _, thread in self._running):
            self.close()
        elif not self._running and time.monotonic() > self._due and shutil.which("gst-launch-1.0"):
            self._due, start = time.monotonic() + _RETRY_S, screen_buffer.PICTURES_AT
            for index, screen in enumerate(screens[: screen_buffer.MAX_MONITORS]):
                with suppress(PortalError):
                    self._start(screen, index, start)
                start += screen_buffer.size(screen.rect)

    def close(self) -> None:
        if not self._running:
            return
        for process, thread in self._running:
            assert process.stdin
            process.stdin.close()
            thread.join()
            process.__exit__(None, None, None)
        self._running = []
        os.ftruncate(self._frames.descriptor, screen_buffer.LAST_READ.size)

    def _start(self, screen: SharedMonitor, index: int, start: int) -> None:
        [remote] = self._portal.call("ScreenCast.OpenPipeWireRemote", "oa{sv}", self._session, {})
        with remote:
            pipeline = (
                f"pipewiresrc fd={remote.fileno()} path={screen.stream.node} always-copy=true"
                " ! video/x-raw,max-framerate=5/1 ! videoscale ! videoconvert"
                f" ! video/x-raw,format=BGRx,width={screen.rect.width},height={screen.rect.height} ! fdsink sync=false"
            )
            process = subprocess.Popen(
                ["/bin/sh", "-c", _EXIT_WITH_PARENT, "sh", "gst-launch-1.0", "-q", *pipeline.split()],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                pass_fds=[remote.fileno()],
                start_new_session=True,
            )
        thread = threading.Thread(target=self._copy, args=(process.stdout, screen.rect, index, start), daemon=True)
        thread.start()
        self._running.append((process, thread))

    def _copy(self, frames: IO[bytes], rect: Rect, index: int, start: int) -> None:
        with suppress(OSError):  # fewer, larger reads, where that is allowed
            fcntl.fcntl(frames, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        with suppress(OSError):
            while len(frame := frames.read(screen_buffer.size(rect))) == screen_buffer.size(rect):
                os.pwrite(self._frames.descriptor, frame, start)
                entry = screen_buffer.ENTRY.pack(*rect, start)
                os.pwrite(self._frames.descriptor, entry, screen_buffer.entry_at(index))
