"""The pointer screen of someone who picks controls, or who scans."""

from bci_assist.control.pointing.narrowing import GridScreen
from bci_assist.control.screens.base import HOME, Go, Outcome, is_gesture
from bci_assist.values.desktop import UiSnapshot
from bci_assist.values.geometry import Rect
from bci_assist.values.intents import Gesture, Intent
from bci_assist.values.options import NextClick, ScreenName
from bci_assist.values.scene import Scene

FREE_RENEWALS = 3


class PickScreen(GridScreen):
    """A grid comes first where the controls are too many, or none is known."""

    uses_controls = True
    _waiting = False
    _surveyed: UiSnapshot | None = None
    _renewed_at, _renewals = 0.0, 0

    @property
    def next_hold(self) -> str:
        return "start scanning" if self._waiting else super().next_hold

    def enter(self, t: float, invited: bool = False) -> None:
        # Scanning begins with a hold, so that the screen is clear for reading; or with a click chosen from the menu.
        expected = self._surveyed is not None or self.context.clicks.next is not NextClick.LEFT
        self._waiting = self.context.access.hold_chooses and not (invited and expected)
        self._surveyed = self.context.ui_snapshot
        super().enter(t, invited)

    def notice(self, intent: Intent) -> list[Outcome]:
        if not self._waiting or is_gesture(intent, Gesture.LONG_CLOSURE):
            return super().notice(intent)
        if is_gesture(intent, Gesture.HOLD):
            self.enter(intent.t, invited=True)
        return []

    def advance(self, t: float) -> list[Outcome]:
        if self._waiting:
            return []
        # A screen that never stops changing must not keep the person from ever choosing.
        restless = t - self._renewed_at < self.context.access.round_s
        if self.context.ui_snapshot is not self._surveyed and not (restless and self._renewals >= FREE_RENEWALS):
            self._surveyed = self.context.ui_snapshot
            if not _much_the_same(self._controls_in(self._region), self._controls):
                self._renewed_at, self._renewals = t, self._renewals + 1
                self.enter(t, invited=self.context.access.hold_chooses or t - self.context.state.activity.last_at < 5)
        return super().advance(t)

    def scene(self, t: float) -> Scene:
        return Scene(clicked=self.context.clicks.shown(t)) if self._waiting else super().scene(t)

    def closed_long(self) -> list[Outcome]:
        if release := self.context.cancel_drag():
            return [*release, HOME]
        return [Go(ScreenName.MENU)]

    def give_up(self, t: float) -> list[Outcome]:
        return self.done(t, invited=False)

    def done(self, t: float, invited: bool) -> list[Outcome]:
        self._regions, self._renewals = [], 0
        self.enter(t, invited and (not self.context.access.hold_chooses or bool(self.context.clicks.dragging_from)))
        return []


def _much_the_same(new: list[Rect], old: list[Rect]) -> bool:
    return len(new) == len(old) and all(a.contains(b.centre) for a, b in zip(new, old, strict=True))
