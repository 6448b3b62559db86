"""Implements pointing by choosing: among the cells of ever finer grids, or among tags beside the controls."""

import math
from dataclasses import replace

from bci_assist.control.context import ControlContext
from bci_assist.control.pointing.snapping import clickable, spot_on
from bci_assist.control.screens.base import HOME, GoTo, Outcome, is_gesture
from bci_assist.control.screens.options import Option, OptionsScreen
from bci_assist.stimuli.key_grid import KeyPlace, places_in, tag_size, tags_beside
from bci_assist.values.desktop import UiSnapshot
from bci_assist.values.geometry import Point, Rect
from bci_assist.values.intents import Gesture, Intent
from bci_assist.values.options import NextClick, ScreenName
from bci_assist.values.scene import CloseUp, Line, Scene

COLUMNS, ROWS = 5, 4
MAX_TAGS = 48
TAGS_IN_A_ROW = 6
LENS_SHARE = (0.38, 0.7)  # of the screen: it fits beside any cell of the first grid
_CLICK, _BACK = "click", "back"


class GridScreen(OptionsScreen):
    """Shows a grid, and then a magnified grid of the chosen cell. Each choice moves the pointer."""

    uses_controls = False

    def __init__(self, context: ControlContext, region: Rect | None = None) -> None:
        super().__init__(context)
        self._regions = [region] if region else []
        self._goals: dict[str, Rect] = {}
        self._controls: list[Rect] = []

    @property
    def next_hold(self) -> str:
        return super().next_hold if self.context.access.hold_chooses else self.context.clicks.label

    def enter(self, t: float, invited: bool = False) -> None:
        self.context.follow_pointer()
        self._regions = [region for region in self._regions if self.context.display.screen.overlap(region)]
        self._controls = self._controls_in(self._region)
        options, places, scene = self._tags() or self._cells()
        if self.context.access.hold_chooses:
            extras = [Option(_CLICK, self.context.clicks.label.capitalize()), Option(_BACK, "Back")]
            options, places = extras + options, self._extra_places() + places
        self.offer(options, places, scene, t, invited)

    def handle(self, intent: Intent) -> list[Outcome]:
        if is_gesture(intent, Gesture.HOLD) and not self.context.access.hold_chooses:
            return self._click(intent.t)
        if is_gesture(intent, Gesture.LONG_CLOSURE):
            return self.on_long_closure()
        return super().handle(intent)

    def on_long_closure(self) -> list[Outcome]:
        return [HOME]

    def done(self, t: float, invited: bool) -> list[Outcome]:
        return [HOME]

    def on_choice(self, option: Option, t: float) -> list[Outcome]:
        if option.name == _CLICK:
            return self._click(t)
        if option.name == _BACK:
            if not self._regions:
                return self.done(t, invited=False)
            self._regions.pop()
        elif option.name.startswith("cell:"):
            self._regions.append(cell := self._goals[option.name])
            self.context.steering.place(cell.centre)
        else:
            self.context.steering.place(spot_on(goal := self._goals[option.name], goal.centre))
        self.enter(t, invited=True)
        return []

    def scene(self, t: float) -> Scene:
        scene, clicked = super().scene(t), self.context.clicks.shown(t)
        return replace(scene, clicked=clicked) if clicked else scene

    def _click(self, t: float) -> list[Outcome]:
        return [*self.context.clicks.click(t, self.context.pointer), *self.done(t, invited=True)]

    @property
    def _region(self) -> Rect:
        return self._regions[-1] if self._regions else self.context.display.screen

    def _controls_in(self, region: Rect) -> list[Rect]:
        if not self.uses_controls or self.context.clicks.dragging_from:
            return []
        controls = dict.fromkeys(clickable(self.context.ui_snapshot, self.context.display.scale))
        return sorted((rect for rect in controls if region.overlap(rect)), key=lambda rect: (rect.y, rect.x))

    def _tags(self) -> tuple[list[Option], list[KeyPlace], Scene] | None:
        display, controls = self.context.display, self._controls
        extras = [place.cap for place in self._extra_places()] if self.context.access.hold_chooses else []
        if not 0 < len(controls) <= MAX_TAGS or not (tags := tags_beside(controls, extras, display)):
            return None
        self._goals = {f"control:{rect.centre.x},{rect.centre.y},{rect.width}": rect for rect in controls}
        if len(self._goals) != len(controls):
            return None
        options = [Option(name, "", on=rect.contains(self.context.pointer)) for name, rect in self._goals.items()]
        cells = [(tag, 1 + i // TAGS_IN_A_ROW, i % TAGS_IN_A_ROW) for i, tag in enumerate(tags)]
        lines = [line for control, tag in zip(controls, tags, strict=True) for line in _connector(control, tag)]
        places = places_in(cells, display, self.context.rules.contrast, labelled=False)
        return options, list(places), Scene(lines=tuple(lines))

    def _cells(self) -> tuple[list[Option], list[KeyPlace], Scene]:
        display, region = self.context.display, self._region
        rows, columns = min(ROWS, region.height), min(COLUMNS, region.width)
        lens = self._lens() if self._regions else region
        self._goals, cells, lines = {}, [], []
        for row, column in ((row, column) for row in range(rows) for column in range(columns)):
            goal = region.cell(row, rows, column, columns)
            shown = goal.scaled(region, lens)
            self._goals[f"cell:{goal.x},{goal.y},{goal.width},{goal.height}"] = goal
            size = (min(side, round(0.6 * room)) for side, room in zip(tag_size(display), shown[2:], strict=True))
            cells.append((Rect(shown.x, shown.y, *size), 1 + row, column))
            lines += _outline(shown)
        places = places_in(cells, display, self.context.rules.contrast, labelled=False)
        views = (CloseUp(lens, region, self.context.pointer),) if self._regions else ()
        return [Option(name, "") for name in self._goals], list(places), Scene(lines=tuple(lines), views=views)

    def _lens(self) -> Rect:
        """Returns where to magnify the region. That is beside it, since the picture comes from the screen."""
        screen, region = self.context.display.screen, self._region
        room = max(region.x - screen.x, screen.right - region.right)
        width = max(LENS_SHARE[0] * screen.width, min(0.6 * screen.width, 0.9 * room))
        height = LENS_SHARE[1] * screen.height
        x = (screen.x + region.x) / 2 if region.x - screen.x == room else (region.right + screen.right) / 2
        factor = min(width / region.width, height / region.height)
        return Rect.around(x, screen.centre.y, math.floor(region.width * factor), math.floor(region.height * factor))

    def _extra_places(self) -> list[KeyPlace]:
        display = self.context.display
        width, height = round(170 * display.scale), round(80 * display.scale)
        left, top = display.screen.centre.x - width, display.screen.bottom - height
        return list(places_in([(Rect(left + i * width, top, width, height), 0, i) for i in (0, 1)], display, 0.0))


def _outline(rect: Rect) -> list[Line]:
    corners = [(rect.x, rect.y), (rect.right, rect.y), (rect.right, rect.bottom), (rect.x, rect.bottom)]
    return [Line(Point(*corners[i - 1]), Point(*corners[i])) for i in range(4)]


def _connector(control: Rect, tag: Rect) -> list[Line]:
    frame = control.grown(2)
    start = Point(*map(round, frame.clamp(*tag.centre)))
    return [*_outline(frame), Line(start, Point(*map(round, tag.grown(-4).clamp(*start))))]


MAX_QUICK_RENEWALS = 3


class PickScreen(GridScreen):
    """The pointer screen for picking and scanning. It tags each control, or shows a grid if it cannot."""

    uses_controls = True
    _waiting = False
    _snapshot: UiSnapshot | None = None
    _renewed_at, _renewals = 0.0, 0

    @property
    def next_hold(self) -> str:
        return "start scanning" if self._waiting else super().next_hold

    def enter(self, t: float, invited: bool = False) -> None:
        # Scanning begins with a hold, so that the screen is clear for reading; or with a click chosen from the menu.
        expected = self._snapshot is not None or self.context.clicks.next is not NextClick.LEFT
        self._waiting = self.context.access.hold_chooses and not (invited and expected)
        self._snapshot = self.context.ui_snapshot
        super().enter(t, invited)

    def handle(self, intent: Intent) -> list[Outcome]:
        if not self._waiting or is_gesture(intent, Gesture.LONG_CLOSURE):
            return super().handle(intent)
        if is_gesture(intent, Gesture.HOLD):
            self.enter(intent.t, invited=True)
        return []

    def advance(self, t: float) -> list[Outcome]:
        if self._waiting:
            return []
        # A screen that never stops changing must not keep the person from ever choosing.
        is_recent = t - self._renewed_at < self.context.access.round_s
        if self.context.ui_snapshot is not self._snapshot and not (is_recent and self._renewals >= MAX_QUICK_RENEWALS):
            self._snapshot = self.context.ui_snapshot
            if not _much_the_same(self._controls_in(self._region), self._controls):
                self._renewed_at, self._renewals = t, self._renewals + 1
                self.enter(t, invited=self.context.access.hold_chooses or t - self.context.state.activity.last_at < 5)
        return super().advance(t)

    def scene(self, t: float) -> Scene:
        return Scene(clicked=self.context.clicks.shown(t)) if self._waiting else super().scene(t)

    def on_long_closure(self) -> list[Outcome]:
        if release := self.context.cancel_drag():
            return [*release, HOME]
        return [GoTo(ScreenName.MENU)]

    def on_timeout(self, t: float) -> list[Outcome]:
        return self.done(t, invited=False)

    def done(self, t: float, invited: bool) -> list[Outcome]:
        self._regions, self._renewals = [], 0
        self.enter(t, invited and (not self.context.access.hold_chooses or bool(self.context.clicks.dragging_from)))
        return []


def _much_the_same(new: list[Rect], old: list[Rect]) -> bool:
    return len(new) == len(old) and all(a.contains(b.centre) for a, b in zip(new, old, strict=True))
