"""The pointer screen of someone who steers, or hops from control to control."""

from dataclasses import replace

from bci_assist.control.pointing.controls import clickable, hop, settle
from bci_assist.control.pointing.looking import LookScreen
from bci_assist.control.pointing.steering import Gear
from bci_assist.control.screens.base import Go, Outcome
from bci_assist.values.geometry import Rect
from bci_assist.values.intents import Intent, Reading
from bci_assist.values.options import ScreenName

LEAST_MOVE_PX = 4
BREAKS_LOCK_S = 3.0
HOP_S = (0.25, 1.3)  # the first comes after this long, and the others this far apart


class PointerScreen(LookScreen):
    def closed_long(self) -> list[Outcome]:
        """Menu; or, in a drag, back to where it began."""
        if release := self.desk.cancel_drag():
            return [*release]
        return [Go(ScreenName.MENU)]


class SteerScreen(PointerScreen):
    def enter(self, t: float, invited: bool = False) -> None:
        super().enter(t, invited)
        self._rested_at, self._moved_by_eye = self.desk.pointer, False
        self.desk.steering.use_gear(self._gear(t))

    def advance(self, t: float) -> list[Outcome]:
        desk, steering = self.desk, self.desk.steering
        steering.use_gear(self._gear(t))
        if steering.at_rest and not desk.eyes.closed and desk.pointer != self._rested_at:
            self._settle()
            self._rested_at = desk.pointer
        self._moved_by_eye = not steering.at_rest or (desk.eyes.closed and self._moved_by_eye)
        return super().advance(t)

    def _gear(self, t: float) -> Gear:
        desk, heading = self.desk, self.desk.steering.heading
        gear = desk.rules.policy.gear(desk.hover.widget, desk.hover.application)
        across = heading and not gear.axes[heading[0] == 0]
        if across and not desk.clicks.dragging_from and t - desk.steering.look_began > BREAKS_LOCK_S:
            return replace(gear, axes=(True, True))
        return gear

    def _settle(self) -> None:
        desk, (dx, dy) = self.desk, (a - b for a, b in zip(self.desk.pointer, self._rested_at, strict=True))
        if self._moved_by_eye and max(abs(dx), abs(dy)) >= LEAST_MOVE_PX and not desk.clicks.dragging_from:
            scale = desk.display.scale
            if spot := settle(desk.survey, self._rested_at, desk.pointer, desk.rules.snap_px * scale, scale):
                desk.steering.place(spot)


class HopScreen(PointerScreen):
    def _glides(self) -> bool:
        """With nothing to hop to, or something to drag, a look must still move the pointer."""
        return not self._controls() or bool(self.desk.clicks.dragging_from)

    def advance(self, t: float) -> list[Outcome]:
        desk, outcomes = self.desk, super().advance(t)
        widget = desk.hover.widget if desk.clicks.dragging_from else None
        desk.steering.use_gear(desk.rules.policy.gear(widget, desk.hover.application))
        heading = None if self.steers else self._beat(t, *HOP_S)
        if heading and (spot := hop(self._controls(), desk.pointer, heading)):
            desk.steering.jump(spot)
        return outcomes

    def notice(self, intent: Intent) -> list[Outcome]:
        # A hop that came after the look had really ended is taken back.
        if isinstance(intent, Reading) and intent.ended_at and not self.steers and not self.desk.eyes.closed:
            self.desk.steering.return_to(max(intent.ended_at, self._beats[0] + 2 * HOP_S[0]))
        return super().notice(intent)

    def _controls(self) -> list[Rect]:
        return clickable(self.desk.survey, self.desk.display.scale)
