"""Which context the pointer is in, and so how it moves."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bci_assist.control.pointing.steering import MotionParams
from bci_assist.values.desktop import PointerContext, UiSnapshot, Widget
from bci_assist.values.geometry import Point, Rect
from bci_assist.values.options import PointerMode

DWELL_S = 0.25
BORDER_PX = 4


@dataclass(frozen=True)
class MotionRule:
    mode: PointerMode = PointerMode.COMBINED
    speed: float = 1.0
    axis_lock: bool = False


@dataclass(frozen=True)
class MotionPolicy:
    usual: Mapping[PointerContext, MotionRule] = field(default_factory=dict)
    by_application: Mapping[str, Mapping[PointerContext, MotionRule]] = field(default_factory=dict)

    def motion(self, widget: Widget | None, application: str) -> MotionParams:
        motion_rules = self.by_application.get(application, self.usual)
        manner = motion_rules.get(widget.context if widget else PointerContext.DESKTOP, MotionRule())
        if not (widget and manner.axis_lock):
            return MotionParams(manner.mode, manner.speed)
        upright = widget.rect.height > widget.rect.width
        return MotionParams(manner.mode, manner.speed, (not upright, upright))


class ContextTracker:
    """A context begins only where the pointer rests, so crossing one does nothing; it ends a little past its border."""

    def __init__(self) -> None:
        self.widget: Widget | None = None
        self.application = ""
        self._asked: tuple[UiSnapshot, Point] | None = None
        self._under: Widget | None = None
        self._since = 0.0

    @property
    def context(self) -> PointerContext:
        return self.widget.context if self.widget else PointerContext.DESKTOP

    def follow(self, t: float, ui_snapshot: UiSnapshot, pointer: Point, at_rest: bool) -> None:
        before = self._under
        if not self._asked or self._asked[0] is not ui_snapshot or self._asked[1] != pointer:
            self._asked = ui_snapshot, pointer
            self._under = next((widget for widget in ui_snapshot.widgets if widget.rect.contains(pointer)), None)
            self.application = next(
                (w.application for w in ui_snapshot.windows if w.rect and w.rect.contains(pointer)), ""
            )
            if self.widget:
                self.widget = _still_near(self.widget, ui_snapshot, pointer)
        if self._under != before or not at_rest:
            self._since = t
        within_border = self.widget and not self.widget.rect.contains(pointer)
        if t - self._since >= DWELL_S and not within_border:
            self.widget = self._under


def _still_near(widget: Widget, ui_snapshot: UiSnapshot, pointer: Point) -> Widget | None:
    """The same one, even if it has changed its size, as an overlay scrollbar does under the pointer."""
    same = (
        other for other in ui_snapshot.widgets if other.context is widget.context and other.rect.overlap(widget.rect)
    )
    return next((other for other in same if _near(other.rect, pointer)), None)


def _near(rect: Rect, pointer: Point) -> bool:
    return rect.grown(BORDER_PX).contains(pointer)
