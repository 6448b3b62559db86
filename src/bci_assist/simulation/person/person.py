"""Defines the simulated person, who sees the screen and gives the product nothing but EEG."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Protocol

import numpy as np

from bci_assist.simulation.person.eyes import LARGE_PX2, Lids, Retina, far_weight
from bci_assist.simulation.person.head import INFO, LID_UV, HeadModel, Traits
from bci_assist.values.eeg import Floats
from bci_assist.values.geometry import DIRECTIONS, Point, Rect

BUILD_UP_S = 0.3
FADE_S = 0.1
# The eye is a dipole: on the forehead, about 4 µV for each degree that it turns upwards.
GAZE_UV_PER_PX = 0.1
SACCADE_S = 0.02
ALPHA_GROWS_S = 0.4


class ScreenView(Protocol):
    """What anybody can see on the screen. Frequencies are not among it: they are only in the light."""

    @property
    def screen(self) -> Rect:
        """The monitor's rectangle."""

    def pointer_position(self) -> Point:
        """Returns where the pointer is."""

    def targets(self) -> Mapping[str, Rect]:
        """Returns the patch of each target, by name."""

    def is_lit(self, name: str) -> bool:
        """Whether this target is highlighted."""

    def chosen(self) -> str | None:
        """Returns the target that is marked as just chosen."""

    def light(self, gaze: Point) -> Floats:
        """Returns the relative luminance on the retina's grid round this point."""

    def light_at(self, point: Point) -> float:
        """Returns the relative luminance of one pixel."""


Script = Iterator[float]
"""Something that the person does: it yields the seconds to wait before it goes on."""


class Person:
    """Eyes that follow a script, and the EEG that results from what they see."""

    def __init__(self, traits: Traits, view: ScreenView, seed: int = 0) -> None:
        self.traits = traits
        self.view = view
        self.t = 0.0
        body, lids, self.random = np.random.default_rng(seed).spawn(3)
        self.lids = Lids(traits.blinks_per_minute, lids)
        self._head = HeadModel(traits, body)
        self._retina = Retina()
        self._aim: str | Point = view.screen.centre
        self._gaze = view.screen.centre
        self._script: Script | None = None
        self._resume_at = 0.0
        self._samples = 0
        self._drive = self._attention = self._turned_uv = self._dark = 0.0

    @property
    def busy(self) -> bool:
        return self._script is not None

    def begin(self, behaviour: "Callable[[Person], Script]") -> None:
        self._script, self._resume_at = behaviour(self), self.t

    def look_at(self, aim: str | Point) -> None:
        """Turns the eyes to a point, or to a target by name, which they then follow."""
        if aim != self._aim:
            self._aim, self._attention = aim, 0.0
            self._retina.saccade()

    def reaction(self) -> float:
        return max(0.12, self.random.normal(self.traits.reaction_s, self.traits.jitter_s))

    def live_until(self, t: float) -> Floats:
        """Returns the EEG since the last call. Call it at least once a frame: each call reads the light once."""
        times = np.arange(self._samples, int(t * INFO.rate + 1e-6)) / INFO.rate
        elapsed, self.t = t - self.t, t
        samples = self._body(times) if len(times) else np.empty((0, len(INFO.labels)))
        self._act()
        self._see(elapsed)
        return samples

    def _body(self, times: Floats) -> Floats:
        self._samples += len(times)
        shut = self.lids.closure(times)
        steps = np.arange(1, len(times) + 1) / INFO.rate
        gaze_uv = (self.view.screen.centre.y - self._gaze.y) * GAZE_UV_PER_PX
        turned = _approach(self._turned_uv, gaze_uv, steps, SACCADE_S)
        dark = _approach(self._dark, float(shut[-1] > 0.9), steps, ALPHA_GROWS_S if shut[-1] > 0.9 else FADE_S * 2)
        self._turned_uv, self._dark = turned[-1], dark[-1]
        return self._head.eeg(self._drive * (1 - shut), LID_UV * shut + turned, dark)

    def _act(self) -> None:
        while self._script is not None and self.t >= self._resume_at - 1e-9:
            wait = next(self._script, None)
            if wait is None:
                self._script = None
            else:
                self._resume_at = self.t + wait

    def _see(self, elapsed: float) -> None:
        if isinstance(self._aim, Point):
            self._gaze = self._aim
        elif rect := self.view.targets().get(self._aim):
            self._gaze = rect.centre
        self._attention += (1 - self._attention) * (1 - math.exp(-elapsed / BUILD_UP_S))
        far = [(self.view.light_at(rect.centre), far_weight(rect, self._gaze)) for rect in self.large_lights()]
        self._drive = self._attention * self._retina.drive(self.view.light(self._gaze), elapsed, far)

    def large_lights(self) -> list[Rect]:
        targets = self.view.targets()
        return [rect for name in DIRECTIONS if (rect := targets.get(name)) and rect.width * rect.height > LARGE_PX2]


def _approach(start: float, goal: float, seconds: Floats, time_constant: float) -> Floats:
    return goal + (start - goal) * np.exp(-seconds / time_constant)
