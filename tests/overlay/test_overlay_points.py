"""The overlay where Qt counts in points, as on a Retina Mac. Here Qt's own scaling on X11 stands in for that."""

from contextlib import closing

import numpy as np
import pytest

from bci_assist.daemon.links import overlay as overlay_link
from bci_assist.desktop.session import qt_environment
from bci_assist.stimuli.layouts import PointerLayout
from bci_assist.stimuli.limits import within_limits
from bci_assist.values.geometry import Display, Point, Rect
from bci_assist.values.options import PatchLayout
from bci_assist.values.scene import CloseUp, Scene, Target
from bci_assist.values.stimulus import Stimulus, stimuli_by_name
from support.live import screenshot, wait_for

FREQUENCIES = {"up": 7.0, "down": 8.0, "left": 9.0, "right": 10.0}


def part(picture, rect):
    return picture[rect.y : rect.bottom, rect.x : rect.right]


@pytest.mark.realtime
def test_exactly_the_pixels_that_the_scene_names_flicker_and_a_view_shows_its_source(display, monkeypatch):
    scaled = qt_environment() | {"QT_SCALE_FACTOR": "2"}
    monkeypatch.setattr(overlay_link, "qt_environment", lambda: scaled)
    patch, badge = Rect(301, 203, 101, 61), Rect(301, 281, 101, 41)  # all end inside points
    view = CloseUp(Rect(700, 200, 200, 200), Rect(251, 151, 200, 200), Point(0, 0))
    scene = Scene((Target("up", Stimulus.periodic(7.0), patch, badge, detected=True),), views=(view,))
    with closing(overlay_link.OverlayLink()) as overlay:
        told, (height, width, _) = overlay.wait_for_display(), screenshot().shape
        assert (told.screen, told.scale) == (Rect(0, 0, width, height), 2)

        def look():
            overlay.show(scene)
            return screenshot()

        def badge_is_in_the_view():
            picture = look()
            seen, own = part(picture, badge.scaled(view.source, view.rect)), part(picture, badge)
            return own.any() and (seen == own).all()

        wait_for(badge_is_in_the_view, what="the view")
        pictures, changed = [look()], np.zeros((height, width), bool)
        for _ in range(12):
            changed |= (look() != pictures[0]).any(axis=2)
    assert part(changed, patch).all() and changed.sum() == patch.width * patch.height


@pytest.mark.parametrize("layout", [PatchLayout.EDGES, PatchLayout.AROUND_POINTER])
def test_stimuli_keep_clear_of_a_notch_and_within_the_limit(layout):
    screen, notch = Rect(0, 0, 3024, 1964), Rect(0, 0, 3024, 64)
    display = Display(screen, screen, scale=2.0, notches=(notch,))
    targets = PointerLayout(layout, stimuli_by_name(FREQUENCIES), display, 1.0).targets(Point(1512, 10))
    assert min(target.rect.y for target in targets) == notch.bottom
    assert within_limits([target.rect for target in targets], display)
