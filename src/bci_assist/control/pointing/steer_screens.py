"""Implements the pointer screens on which looks steer the pointer, or hop it from control to control."""

from dataclasses import replace

from bci_assist.control.pointing.look_screen import LookScreen
from bci_assist.control.pointing.snapping import clickable, hop, snap
from bci_assist.control.pointing.steering import MotionParams
from bci_assist.control.screens.base import GoTo, Outcome
from bci_assist.values.geometry import Rect
from bci_assist.values.intents import Intent, SsvepEstimate
from bci_assist.values.options import ScreenName

MIN_MOVE_PX = 4
BREAKS_LOCK_S = 3.0
HOP_S = (0.25, 1.3)  # the first comes after this long, and the others this far apart


class PointerScreen(LookScreen):
    def on_long_closure(self) -> list[Outcome]:
        """Opens the menu, or cancels the drag if there is one."""
        if release := self.context.cancel_drag():
            return [*release]
        return [GoTo(ScreenName.MENU)]


class SteerScreen(PointerScreen):
    """Moves the pointer while the person looks at a patch, and snaps it to a nearby control when it stops."""

    def enter(self, t: float, invited: bool = False) -> None:
        super().enter(t, invited)
        self._rested_at, self._moved_by_eye = self.context.pointer, False
        self.context.steering.use_motion(self._motion(t))

    def advance(self, t: float) -> list[Outcome]:
        context, steering = self.context, self.context.steering
        steering.use_motion(self._motion(t))
        if steering.at_rest and not context.eyes.closed and context.pointer != self._rested_at:
            self._snap()
            self._rested_at = context.pointer
        self._moved_by_eye = not steering.at_rest or (context.eyes.closed and self._moved_by_eye)
        return super().advance(t)

    def _motion(self, t: float) -> MotionParams:
        context, heading = self.context, self.context.steering.heading
        motion = context.rules.policy.motion(context.hover.widget, context.hover.application)
        across = heading and not motion.axes[heading[0] == 0]
        if across and not context.clicks.dragging_from and t - context.steering.look_began > BREAKS_LOCK_S:
            return replace(motion, axes=(True, True))
        return motion

    def _snap(self) -> None:
        context, (dx, dy) = self.context, (a - b for a, b in zip(self.context.pointer, self._rested_at, strict=True))
        if self._moved_by_eye and max(abs(dx), abs(dy)) >= MIN_MOVE_PX and not context.clicks.dragging_from:
            radius = context.rules.snap_px * context.display.scale
            if spot := snap(context.ui_snapshot, self._rested_at, context.pointer, radius, context.display.scale):
                context.steering.place(spot)


class HopScreen(PointerScreen):
    """Jumps the pointer to the next control in the direction of each look."""

    def _moves_smoothly(self) -> bool:
        """With nothing to hop to, or something to drag, a look must still move the pointer."""
        return not self._controls() or bool(self.context.clicks.dragging_from)

    def advance(self, t: float) -> list[Outcome]:
        context, outcomes = self.context, super().advance(t)
        widget = context.hover.widget if context.clicks.dragging_from else None
        context.steering.use_motion(context.rules.policy.motion(widget, context.hover.application))
        heading = None if self.steers else self._repeat(t, *HOP_S)
        if heading and (spot := hop(self._controls(), context.pointer, heading)):
            context.steering.jump(spot)
        return outcomes

    def handle(self, intent: Intent) -> list[Outcome]:
        # A hop that came after the look had really ended is taken back.
        if isinstance(intent, SsvepEstimate) and intent.ended_at and not self.steers and not self.context.eyes.closed:
            self.context.steering.return_to(max(intent.ended_at, self._last_repeat[0] + 2 * HOP_S[0]))
        return super().handle(intent)

    def _controls(self) -> list[Rect]:
        return clickable(self.context.ui_snapshot, self.context.display.scale)
