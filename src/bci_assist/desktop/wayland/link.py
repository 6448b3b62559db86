"""Keeps a Remote Desktop portal session open, and reopens it when it is lost."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any, NamedTuple

from Xlib import display

from bci_assist.desktop.atspi.alarm import Alarm
from bci_assist.desktop.wayland import words
from bci_assist.desktop.wayland.camera import Camera, Film
from bci_assist.desktop.wayland.permission import Grant, Token, ViewOnlyError, obtain
from bci_assist.desktop.wayland.portal import DeclinedError, Portal
from bci_assist.desktop.wayland.release_request import take_plea
from bci_assist.desktop.wayland.remote import FEEL_EVERY_S, Remote
from bci_assist.desktop.wayland.screens import divisors, match, monitors
from bci_assist.desktop.x11.keymap import Xkb

_log = logging.getLogger(__name__)

STALE_S = 1.5  # input that is later than this would surprise the person, and is dropped
RETRY_S = 1.0
ASK_AGAIN_S = (3.0, 60.0, 600.0)  # after each refusal; the first may have been a slip
_RESTORING_S = 2.0
_LAYOUT_S = 0.5
_REMARK_S = 6.0


class _Job(NamedTuple):
    work: Callable[[Remote], None]
    expires: float


class Link:
    """The thread that owns the session and sends queued input in order, so that no caller waits."""

    def __init__(self, token: Token, film: Film) -> None:
        self.remote: Remote | None = None  # other threads only read its plain values
        self.token, self.users = token, 0
        self._film = film
        self._jobs: deque[_Job] = deque()
        self._trouble, self._trouble_from = "", 0.0
        self._remark, self._remark_until = "", 0.0
        self._alive_at = 0.0
        self._closed, self._alarm = threading.Event(), Alarm()
        self._thread = threading.Thread(target=self._work, name="portal", daemon=True)
        self._thread.start()

    def state(self) -> tuple[bool, str]:
        """Returns whether input arrives, and a notice for the person."""
        now = time.monotonic()
        if self.remote is None:
            return False, self._trouble if now >= self._trouble_from else ""
        if now - self._alive_at > 2 * STALE_S:
            return False, words.NOT_ANSWERING
        return True, self._remark if now < self._remark_until else ""

    def remark(self, sentence: str) -> None:
        self._remark, self._remark_until = sentence, time.monotonic() + _REMARK_S

    def submit(self, work: Callable[[Remote], None], patience_s: float = STALE_S) -> None:
        if self.remote:
            self._jobs.append(_Job(work, time.monotonic() + patience_s))
            self._alarm.ring()

    def leave(self) -> None:
        """Removes one user, and closes the session after the last."""
        self.users -= 1
        if not self.users:
            self._closed.set()
            self._alarm.ring()
            self._thread.join(STALE_S)

    def _work(self) -> None:
        refusals = 0
        with closing(self._alarm):
            while not self._closed.is_set():
                pause = RETRY_S
                try:
                    with closing(Portal(self._closed)) as portal:
                        if not (portal.version("RemoteDesktop") and portal.version("ScreenCast")):
                            self._say(words.NO_PORTAL)
                            pause = 5 * RETRY_S
                        else:
                            self._say(words.ASKING, after_s=_RESTORING_S if self.token.read() else 0.5)
                            self._serve(portal, obtain(portal, self.token))
                            refusals = 0
                except (DeclinedError, ViewOnlyError, _MismatchError) as problem:
                    self._say(_REFUSALS[type(problem)])
                    pause, refusals = ASK_AGAIN_S[min(refusals, len(ASK_AGAIN_S) - 1)], refusals + 1
                except Exception as problem:  # whatever it was, the person needs another try
                    _log.debug("No portal session: %s", type(problem).__name__)
                    self._say(words.LOST)
                self._closed.wait(pause)

    def _say(self, trouble: str, after_s: float = 0.0) -> None:
        self._trouble, self._trouble_from = trouble, time.monotonic() + after_s

    def _serve(self, portal: Portal, grant: Grant) -> None:
        with closing(display.Display()) as x, closing(Camera(self._film, portal, grant.session)) as camera:
            if not (screens := match(grant.streams, rects := monitors(x), divisors(portal))):
                raise _MismatchError
            if len(screens) < len(rects):
                self.remark(words.SOME_MONITORS)
            self._jobs.clear()
            self._alive_at = time.monotonic()
            self.remote = remote = Remote(portal, grant.session, screens, Xkb(x).keymap)
            try:
                with suppress(OSError):
                    self._follow(portal, remote, camera, x)
            finally:
                self.remote = None
                self._say(words.LOST, after_s=_RESTORING_S)

    def _follow(self, portal: Portal, remote: Remote, camera: Camera, x: Any) -> None:
        """Sends input until the session ends or its monitors change."""
        streams = [screen.stream for screen in remote.screens]
        felt = measured = time.monotonic()
        while self._jobs or not self._closed.is_set():
            now = self._alive_at = time.monotonic()
            deque(portal.news(), maxlen=0)
            if take_plea():
                remote.release_all()
            if now - measured > _LAYOUT_S:
                measured = now
                if set(match(streams, monitors(x), divisors(portal))) != set(remote.screens):
                    return
            if now - felt > FEEL_EVERY_S / 2:
                felt = now
                remote.feel_for_a_hand()
                camera.tend(remote.screens)
            if not self._jobs:
                self._alarm.wait(portal.fileno(), FEEL_EVERY_S)
            elif time.monotonic() < (job := self._jobs.popleft()).expires:
                job.work(remote)


class _MismatchError(Exception):
    """The shared streams match none of XWayland's monitors, so no position can be trusted."""


_REFUSALS = {DeclinedError: words.DECLINED, ViewOnlyError: words.VIEW_ONLY, _MismatchError: words.MISMATCH}
