"""Implements pointing by gaze: the pointer jumps to about where the person looks, and steering does the rest."""

import math
from dataclasses import replace

from bci_assist.control.context import ControlContext
from bci_assist.control.pointing.snapping import clickable, spot_on
from bci_assist.control.pointing.steer_screens import SteerScreen
from bci_assist.control.screens.base import Outcome
from bci_assist.stimuli.gaze_lights import circle, gaze_lights, point_in
from bci_assist.values.gaze import WINDOW_S
from bci_assist.values.geometry import Point
from bci_assist.values.intents import EyesOpened, GazeEstimate, Intent
from bci_assist.values.options import NextClick, PointerMode, PointingMethod
from bci_assist.values.scene import Scene

FINDING_S = 0.7  # before the eyes are on the next target
UNSEEN_S = 0.6  # a hold that begins this soon after a jump was meant for the place before it
CIRCLE_S = 5.0
# Someone who has steered here and paused must not lose the place to a stray estimate.
RADIUS_FACTOR_AFTER_STEERING = 1.5


class GazeScreen(SteerScreen):
    """Alternates between the gaze lights and the steering patches, since a look near a patch would steer."""

    def __init__(self, context: ControlContext) -> None:
        super().__init__(context)
        self._jump: tuple[float, Point] | None = None
        self._steered = False

    def enter(self, t: float, invited: bool = False) -> None:
        self._jump, self._steered, self._phase_began = None, False, t
        self.reads_gaze = self._is_wanted
        super().enter(t, invited)

    @property
    def _is_wanted(self) -> bool:
        """Whether to estimate gaze. A jump must not move the pointer while a special click waits."""
        context = self.context
        mode = context.rules.policy.motion(context.hover.widget, context.hover.application).mode
        is_free = context.clicks.next is NextClick.LEFT and not context.clicks.dragging_from
        return (context.method is PointingMethod.GAZE or mode is PointerMode.GAZE) and is_free and context.can_gaze

    def _moves_smoothly(self) -> bool:
        return not self.reads_gaze

    def handle(self, intent: Intent) -> list[Outcome]:
        if isinstance(intent, GazeEstimate) and self.reads_gaze and not self.context.eyes.closed:
            if intent.t >= self._phase_began + FINDING_S + WINDOW_S:
                self._jump_to(intent)
        elif isinstance(intent, EyesOpened) and self._jump and 0 <= intent.onset - self._jump[0] < UNSEEN_S:
            intent = replace(intent, onset=self._jump[0] - 0.05)
        return super().handle(intent)

    def advance(self, t: float) -> list[Outcome]:
        context, is_due = self.context, t - self._phase_began > self.context.rules.gaze.again_s
        if self.reads_gaze and not self._is_wanted:
            self.reads_gaze, self._phase_began = False, t
        elif not self.reads_gaze and not context.steering.at_rest:
            self._steered, self._phase_began = True, t
        elif not self.reads_gaze and is_due and not context.eyes.closed and self._is_wanted:
            self.reads_gaze, self._phase_began = True, t
        return super().advance(t)

    def scene(self, t: float) -> Scene:
        context, rules = self.context, self.context.rules
        if self.reads_gaze:
            lights = gaze_lights(context.gaze_frame, rules.gaze.frequencies, context.display, rules.contrast)
            return Scene(lights, rules.contrast, "Look where the pointer should go", clicked=context.clicks.shown(t))
        scene = super().scene(t)
        if self._jump and t - self._jump[0] < CIRCLE_S:
            return replace(scene, lines=circle(self._jump[1], self._radius))
        return scene

    @property
    def _radius(self) -> float:
        return self.context.rules.gaze.radius * self.context.gaze_frame.width

    def _jump_to(self, gaze: GazeEstimate) -> None:
        context, estimate = self.context, point_in(self.context.gaze_frame, gaze.x, gaze.y)
        self.reads_gaze, self._phase_began = False, gaze.t
        if math.dist(estimate, context.pointer) <= self._radius * (
            RADIUS_FACTOR_AFTER_STEERING if self._steered else 0.5
        ):
            return
        controls = clickable(context.ui_snapshot, context.display.scale) if context.rules.snap_px else []
        spots = (spot_on(rect, estimate) for rect in controls)
        nearest = min(spots, key=lambda spot: math.dist(spot, estimate), default=estimate)
        context.steering.jump(nearest if math.dist(nearest, estimate) <= self._radius else estimate)
        self._jump = gaze.t, estimate
