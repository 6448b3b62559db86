"""Keeps a Remote Desktop portal session open, and reopens it when it is lost."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any, NamedTuple

from Xlib import display

from bci_assist.desktop.common.threads import Waker
from bci_assist.desktop.wayland import messages
from bci_assist.desktop.wayland.portal.capture import FrameMemory, ScreenCapture
from bci_assist.desktop.wayland.portal.connection import DeclinedError, Portal
from bci_assist.desktop.wayland.portal.permission import Grant, RestoreToken, ViewOnlyError, obtain
from bci_assist.desktop.wayland.portal.release_request import take_release_request
from bci_assist.desktop.wayland.portal.screens import divisors, match, monitors
from bci_assist.desktop.wayland.portal.session import POLL_EVERY_S, RemoteSession
from bci_assist.desktop.x11.input.keymap import Xkb

_log = logging.getLogger(__name__)

STALE_S = 1.5  # input that is later than this would surprise the person, and is dropped
RETRY_S = 1.0
ASK_AGAIN_S = (3.0, 60.0, 600.0)  # after each refusal; the first may have been a slip
_RESTORING_S = 2.0
_LAYOUT_S = 0.5
_REMARK_S = 6.0


class _Job(NamedTuple):
    work: Callable[[RemoteSession], None]
    expires: float


class PortalWorker:
    """The thread that owns the session and sends queued input in order, so that no caller waits."""

    def __init__(self, token: RestoreToken, frames: FrameMemory) -> None:
        self.remote: RemoteSession | None = None  # other threads only read its plain values
        self.token, self.users = token, 0
        self._frames = frames
        self._jobs: deque[_Job] = deque()
        self._trouble, self._trouble_from = "", 0.0
        self._remark, self._remark_until = "", 0.0
        self._alive_at = 0.0
        self._closed, self._waker = threading.Event(), Waker()
        self._thread = threading.Thread(target=self._work, name="portal", daemon=True)
        self._thread.start()

    def state(self) -> tuple[bool, str]:
        """Returns whether input arrives, and a notice for the person."""
        now = time.monotonic()
        if self.remote is None:
            return False, self._trouble if now >= self._trouble_from else ""
        if now - self._alive_at > 2 * STALE_S:
            return False, messages.NOT_ANSWERING
        return True, self._remark if now < self._remark_until else ""

    def remark(self, sentence: str) -> None:
        self._remark, self._remark_until = sentence, time.monotonic() + _REMARK_S

    def submit(self, work: Callable[[RemoteSession], None], patience_s: float = STALE_S) -> None:
        if self.remote:
            self._jobs.append(_Job(work, time.monotonic() + patience_s))
            self._waker.wake()

    def leave(self) -> None:
        """Removes one user, and closes the session after the last."""
        self.users -= 1
        if not self.users:
            self._closed.set()
            self._waker.wake()
            self._thread.join(STALE_S)

    def _work(self) -> None:
        refusals = 0
        with closing(self._waker):
            while not self._closed.is_set():
                pause = RETRY_S
                try:
                    with closing(Portal(self._closed)) as portal:
                        if not (portal.version("RemoteDesktop") and portal.version("ScreenCast")):
                            self._say(messages.NO_PORTAL)
                            pause = 5 * RETRY_S
                        else:
                            self._say(messages.ASKING, after_s=_RESTORING_S if self.token.read() else 0.5)
                            self._serve(portal, obtain(portal, self.token))
                            refusals = 0
                except (DeclinedError, ViewOnlyError, _MismatchError) as problem:
                    self._say(_REFUSALS[type(problem)])
                    pause, refusals = ASK_AGAIN_S[min(refusals, len(ASK_AGAIN_S) - 1)], refusals + 1
                except Exception as problem:  # whatever it was, the person needs another try
                    _log.debug("No portal session: %s", type(problem).__name__)
                    self._say(messages.LOST)
                self._closed.wait(pause)

    def _say(self, trouble: str, after_s: float = 0.0) -> None:
        self._trouble, self._trouble_from = trouble, time.monotonic() + after_s

    def _serve(self, portal: Portal, grant: Grant) -> None:
        with closing(display.Display()) as x, closing(ScreenCapture(self._frames, portal, grant.session)) as capture:
            if not (screens := match(grant.streams, rects := monitors(x), divisors(portal))):
                raise _MismatchError
            if len(screens) < len(rects):
                self.remark(messages.SOME_MONITORS)
            self._jobs.clear()
            self._alive_at = time.monotonic()
            self.remote = remote = RemoteSession(portal, grant.session, screens, Xkb(x).keymap)
            try:
                with suppress(OSError):
                    self._follow(portal, remote, capture, x)
            finally:
                self.remote = None
                self._say(messages.LOST, after_s=_RESTORING_S)

    def _follow(self, portal: Portal, remote: RemoteSession, capture: ScreenCapture, x: Any) -> None:
        """Sends input until the session ends or its monitors change."""
        streams = [screen.stream for screen in remote.screens]
        polled = measured = time.monotonic()
        while self._jobs or not self._closed.is_set():
            now = self._alive_at = time.monotonic()
            deque(portal.signals(), maxlen=0)
            if take_release_request():
                remote.release_all()
            if now - measured > _LAYOUT_S:
                measured = now
                if set(match(streams, monitors(x), divisors(portal))) != set(remote.screens):
                    return
            if now - polled > POLL_EVERY_S / 2:
                polled = now
                remote.poll_physical_input()
                capture.update(remote.screens)
            if not self._jobs:
                self._waker.wait(portal.fileno(), POLL_EVERY_S)
            elif time.monotonic() < (job := self._jobs.popleft()).expires:
                job.work(remote)


class _MismatchError(Exception):
    """The shared streams match none of XWayland's monitors, so no position can be trusted."""


_REFUSALS = {DeclinedError: messages.DECLINED, ViewOnlyError: messages.VIEW_ONLY, _MismatchError: messages.MISMATCH}
