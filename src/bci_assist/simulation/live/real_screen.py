"""Lets the simulated person see the real screen."""

import threading
import time
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
from pynput import mouse

from bci_assist.daemon.ipc.client import replies
from bci_assist.errors import UserError
from bci_assist.simulation.live.screen_grabber import ScreenGrabber
from bci_assist.simulation.person.eyes import OFFSETS
from bci_assist.stimuli.appearance import CAPS, LIT
from bci_assist.values.clock import now
from bci_assist.values.eeg import Floats
from bci_assist.values.geometry import Point, Rect
from bci_assist.values.scene import TargetMark

_SRGB = np.arange(256) / 255
_LINEAR = np.where(_SRGB <= 0.04045, _SRGB / 12.92, ((_SRGB + 0.055) / 1.055) ** 2.4)
_BLUE_GREEN_RED = np.array([0.0722, 0.7152, 0.2126])
_GLANCE_S = 0.05


class RealScreen:
    """A `ScreenView` of real pixels. The daemon says where the targets are. Use it from the thread that made it."""

    def __init__(self) -> None:
        self._grabber = ScreenGrabber()
        self._mouse = mouse.Controller()
        self.screen = self._grabber.screen
        self._targets: dict[str, Rect] = {}
        self._glanced_at = 0.0
        self._chosen: str | None = None
        self._open = True
        threading.Thread(target=self._follow_targets, daemon=True).start()

    def pointer_position(self) -> Point:
        return Point(*(round(length * self._grabber.factor) for length in self._mouse.position))

    def targets(self) -> Mapping[str, Rect]:
        return self._targets

    def is_lit(self, name: str) -> bool:
        if rect := self._targets.get(name):
            x, y = self._on_cap(rect)
            return tuple(self._grabber.grab(Rect(x, y, 1, 1))[0, 0, ::-1]) == LIT
        return False

    def chosen(self) -> str | None:
        """Returns the target that is marked as chosen. Peripheral vision checks this less often than the rest."""
        if now() - self._glanced_at > _GLANCE_S:
            self._glanced_at, self._chosen, lines = now(), None, {}
            for name, rect in self._targets.items():
                x, y = self._on_cap(rect)
                if y not in lines:
                    lines[y] = self._grabber.grab(self.screen._replace(y=y, height=1))[0]
                if tuple(lines[y][x - self.screen.x, ::-1]) == CAPS[TargetMark.CHOSEN]:
                    self._chosen = name
        return self._chosen

    def _on_cap(self, patch: Rect) -> Point:
        return Point(*map(int, self.screen.clamp(patch.x - 3, patch.bottom + 1)))

    def light(self, gaze: Point) -> Floats:
        screen = self.screen
        xs, ys = gaze.x + OFFSETS, gaze.y + OFFSETS
        on_x, on_y = (xs >= screen.x) & (xs < screen.right), (ys >= screen.y) & (ys < screen.bottom)
        xs, ys = xs[on_x], ys[on_y]
        pixels = self._grabber.grab(Rect(int(xs[0]), int(ys[0]), int(xs[-1] - xs[0]) + 1, int(ys[-1] - ys[0]) + 1))
        light = np.zeros((len(OFFSETS), len(OFFSETS)))
        light[np.ix_(on_y, on_x)] = _LINEAR[pixels[np.ix_(ys - ys[0], xs - xs[0])]] @ _BLUE_GREEN_RED
        return light

    def light_at(self, point: Point) -> float:
        return float(_LINEAR[self._grabber.grab(Rect(*point, 1, 1))[0, 0]] @ _BLUE_GREEN_RED)

    def close(self) -> None:
        self._open = False
        self._grabber.close()
        del self._mouse  # it disconnects when deleted, which fails once the display has closed

    def _follow_targets(self) -> None:
        while self._open:
            with suppress(UserError):
                for event in replies("watch", timeout=None):
                    if event["event"] == "targets":
                        self._targets = {target["name"]: Rect(*target["rect"]) for target in event["targets"]}
            self._targets = {}
            time.sleep(0.1)
