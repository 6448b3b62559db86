"""Chooses how the pointer moves from the kind of control that it is over."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bci_assist.control.pointing.steering import MotionParams
from bci_assist.values.desktop import PointerContext, UiSnapshot, Widget
from bci_assist.values.geometry import Point
from bci_assist.values.options import PointerMode

DWELL_S = 0.25
BORDER_PX = 4


@dataclass(frozen=True)
class MotionRule:
    """How the pointer moves over one kind of control. `axis_lock` keeps it to the control's long axis."""

    mode: PointerMode = PointerMode.COMBINED
    speed: float = 1.0
    axis_lock: bool = False


@dataclass(frozen=True)
class MotionPolicy:
    """The motion rule for each kind of control, in general and in particular applications."""

    usual: Mapping[PointerContext, MotionRule] = field(default_factory=dict)
    by_application: Mapping[str, Mapping[PointerContext, MotionRule]] = field(default_factory=dict)

    def motion(self, widget: Widget | None, application: str) -> MotionParams:
        motion_rules = self.by_application.get(application, self.usual)
        rule = motion_rules.get(widget.context if widget else PointerContext.DESKTOP, MotionRule())
        if not (widget and rule.axis_lock):
            return MotionParams(rule.mode, rule.speed)
        upright = widget.rect.height > widget.rect.width
        return MotionParams(rule.mode, rule.speed, (not upright, upright))


class ContextTracker:
    """Tracks the control under the pointer. One counts once the pointer rests on it, until just past its border."""

    def __init__(self) -> None:
        self.widget: Widget | None = None
        self.application = ""
        self._last_query: tuple[UiSnapshot, Point] | None = None
        self._under: Widget | None = None
        self._since = 0.0

    @property
    def context(self) -> PointerContext:
        return self.widget.context if self.widget else PointerContext.DESKTOP

    def follow(self, t: float, ui_snapshot: UiSnapshot, pointer: Point, at_rest: bool) -> None:
        before = self._under
        if not self._last_query or self._last_query[0] is not ui_snapshot or self._last_query[1] != pointer:
            self._last_query = ui_snapshot, pointer
            self._under = next((widget for widget in ui_snapshot.widgets if widget.rect.contains(pointer)), None)
            windows = (window for window in ui_snapshot.windows if window.rect and window.rect.contains(pointer))
            self.application = next((window.application for window in windows), "")
            if self.widget:
                self.widget = _still_near(self.widget, ui_snapshot, pointer)
        if self._under != before or not at_rest:
            self._since = t
        within_border = self.widget and not self.widget.rect.contains(pointer)
        if t - self._since >= DWELL_S and not within_border:
            self.widget = self._under


def _still_near(widget: Widget, ui_snapshot: UiSnapshot, pointer: Point) -> Widget | None:
    """Finds the widget again, even if its size has changed, as an overlay scrollbar's does under the pointer."""
    same = (w for w in ui_snapshot.widgets if w.context is widget.context and w.rect.overlap(widget.rect))
    return next((w for w in same if w.rect.grown(BORDER_PX).contains(pointer)), None)
