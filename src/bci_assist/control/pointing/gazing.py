"""The pointer jumps to about where the person looks, and steering does the rest."""

import math
from dataclasses import replace

from bci_assist.control.context import Desk
from bci_assist.control.pointing.controls import clickable, spot_on
from bci_assist.control.pointing.steer import SteerScreen
from bci_assist.control.screens.base import Outcome
from bci_assist.stimuli.gaze_lights import circle, gaze_lights, point_in
from bci_assist.values.gaze import WINDOW_S
from bci_assist.values.geometry import Point
from bci_assist.values.intents import EyesOpened, Gaze, Intent
from bci_assist.values.options import Method, Mode, NextClick
from bci_assist.values.scene import Scene

FINDING_S = 0.7  # before the eyes are on the next target
UNSEEN_S = 0.6  # a hold that begins this soon after a jump was meant for the place before it
CIRCLE_S = 5.0
# Someone who has steered here and paused must not lose the place to a stray estimate.
RELUCTANCE = 1.5


class GazeScreen(SteerScreen):
    """The lights that are gazed between take turns with the patches that steer, since a look near one would steer."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._jump: tuple[float, Point] | None = None
        self._steered = False

    def enter(self, t: float, invited: bool = False) -> None:
        self._jump, self._steered, self._phase_began = None, False, t
        self.reads_gaze = self._is_wanted
        super().enter(t, invited)

    @property
    def _is_wanted(self) -> bool:
        """Not while a click that was chosen for this very place is waiting."""
        desk = self.desk
        mode = desk.rules.policy.gear(desk.hover.widget, desk.hover.application).mode
        is_free = desk.clicks.next is NextClick.LEFT and not desk.clicks.dragging_from
        return (desk.method is Method.GAZE or mode is Mode.GAZE) and is_free and desk.can_gaze

    def _glides(self) -> bool:
        return not self.reads_gaze

    def notice(self, intent: Intent) -> list[Outcome]:
        if isinstance(intent, Gaze) and self.reads_gaze and not self.desk.eyes.closed:
            if intent.t >= self._phase_began + FINDING_S + WINDOW_S:
                self._take(intent)
        elif isinstance(intent, EyesOpened) and self._jump and 0 <= intent.onset - self._jump[0] < UNSEEN_S:
            intent = replace(intent, onset=self._jump[0] - 0.05)
        return super().notice(intent)

    def advance(self, t: float) -> list[Outcome]:
        desk, rules = self.desk, self.desk.rules.gaze
        if self.reads_gaze and not self._is_wanted:
            self.reads_gaze, self._phase_began = False, t
        elif not self.reads_gaze and not desk.steering.at_rest:
            self._steered, self._phase_began = True, t
        elif not self.reads_gaze and t - self._phase_began > rules.again_s and not desk.eyes.closed and self._is_wanted:
            self.reads_gaze, self._phase_began = True, t
        return super().advance(t)

    def scene(self, t: float) -> Scene:
        desk, rules = self.desk, self.desk.rules
        if self.reads_gaze:
            lights = gaze_lights(desk.gaze_frame, rules.gaze.frequencies, desk.display, rules.contrast)
            return Scene(lights, rules.contrast, "Look where the pointer should go", clicked=desk.clicks.shown(t))
        scene = super().scene(t)
        if self._jump and t - self._jump[0] < CIRCLE_S:
            return replace(scene, lines=circle(self._jump[1], self._radius))
        return scene

    @property
    def _radius(self) -> float:
        return self.desk.rules.gaze.radius * self.desk.gaze_frame.width

    def _take(self, gaze: Gaze) -> None:
        desk, estimate = self.desk, point_in(self.desk.gaze_frame, gaze.x, gaze.y)
        self.reads_gaze, self._phase_began = False, gaze.t
        if math.dist(estimate, desk.pointer) <= self._radius * (RELUCTANCE if self._steered else 0.5):
            return
        controls = clickable(desk.survey, desk.display.scale) if desk.rules.snap_px else []
        spots = (spot_on(rect, estimate) for rect in controls)
        nearest = min(spots, key=lambda spot: math.dist(spot, estimate), default=estimate)
        desk.steering.jump(nearest if math.dist(nearest, estimate) <= self._radius else estimate)
        self._jump = gaze.t, estimate
