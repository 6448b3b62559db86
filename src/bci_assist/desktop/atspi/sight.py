"""Works out which parts of X windows and their widgets are not covered by the windows above."""

from collections.abc import Iterable
from typing import NamedTuple

from bci_assist.desktop.atspi.areas import common, cut, uncovered
from bci_assist.desktop.x11.windows import Layer, Scene
from bci_assist.values.desktop import PointerContext, Widget
from bci_assist.values.geometry import Rect


class Sight(NamedTuple):
    layer: Layer
    bounds: Rect  # the part that is on the screen
    covers: tuple[Rect, ...]


def sights(scene: Scene) -> list[Sight]:
    """Returns the windows that are at least partly visible, topmost first."""
    found: list[Sight] = []
    for layer in scene.layers:
        if bounds := common(layer.outer, scene.screen):
            covers = tuple(above.bounds for above in found if above.bounds.overlap(bounds))
            if uncovered(bounds, covers):
                found.append(Sight(layer, bounds, covers))
    return found


def visible(sight: Sight, widgets: Iterable[Widget]) -> list[Widget]:
    title_bar = [Widget(PointerContext.TITLE_BAR, sight.layer.title_bar)] if sight.layer.title_bar else []
    return [piece for widget in (*widgets, *title_bar) for piece in cut(widget, sight.bounds, sight.covers)]
