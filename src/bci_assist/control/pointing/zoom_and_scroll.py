"""Implements the screens that zoom and scroll."""

from dataclasses import replace

from bci_assist.control.pointing.look_screen import LookScreen
from bci_assist.control.pointing.steering import MotionParams
from bci_assist.control.screens.base import HOME, Outcome
from bci_assist.control.screens.options import Option, OptionsScreen
from bci_assist.values.actions import Scroll
from bci_assist.values.geometry import DIRECTIONS, Point, Rect
from bci_assist.values.options import PointerMode
from bci_assist.values.scene import CloseUp, Scene

SCROLL_S = (0.25, 0.35)
CHOSEN_NOTCHES = 5
ZOOM = 10
ZOOM_PX = (41, 31)
ZOOM_MOTION = MotionParams(PointerMode.DISCRETE, 2 / 60)


class ZoomScreen(LookScreen):
    """Steers slowly under a magnifier, to reach a single pixel."""

    def enter(self, t: float, invited: bool = False) -> None:
        super().enter(t, invited)
        self.context.steering.use_motion(ZOOM_MOTION)

    def on_hold(self, t: float) -> list[Outcome]:
        return [*super().on_hold(t), HOME]

    def scene(self, t: float) -> Scene:
        display, pointer = self.context.display, self.context.pointer
        screen, factor = display.screen, round(ZOOM * min(display.scale, display.screen.height / 900))
        source = Rect(pointer.x - ZOOM_PX[0] // 2, pointer.y - ZOOM_PX[1] // 2, *ZOOM_PX)
        side = Point(screen.x + screen.width * (3 if pointer.x >= screen.centre.x else 7) // 10, screen.centre.y)
        scene = self._edges.scene(t, magnified=factor)
        lens = CloseUp(Rect.around(*side, source.width * factor, source.height * factor), source, pointer)
        return replace(scene, views=(*scene.views, lens))


class ScrollScreen(LookScreen):
    """Turns the wheel while the person looks at a patch."""

    @property
    def next_hold(self) -> str:
        return "stop scrolling"

    def _moves_smoothly(self) -> bool:
        return False

    def on_hold(self, t: float) -> list[Outcome]:
        return [HOME]

    def advance(self, t: float) -> list[Outcome]:
        heading = self._repeat(t, *SCROLL_S)
        return [*super().advance(t), *([Scroll(*heading)] if heading else [])]


class ChosenScrollScreen(OptionsScreen):
    """Scrolls for someone who cannot steer: each choice of a direction turns the wheel a few notches."""

    def enter(self, t: float, invited: bool = False) -> None:
        options = [Option(name, name.title()) for name in ("down", "up", "right", "left", "back")]
        self.offer_rows("Scroll", [options], t, invited)

    def on_choice(self, option: Option, t: float) -> list[Outcome]:
        if option.name == "back":
            return [HOME]
        self.enter(t, invited=True)
        dx, dy = DIRECTIONS[option.name]
        return [Scroll(CHOSEN_NOTCHES * dx, CHOSEN_NOTCHES * dy)]
