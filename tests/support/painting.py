"""Draws a scene into an image with the overlay's own painter, with no display."""

from PySide6.QtGui import QImage, QPainter

from bci_assist.overlay.close_ups import CloseUpPainter
from bci_assist.overlay.painting import ScenePainter
from support.widgets import start_qt

UNPAINTED = 0xFFFF00FF


def painted(scene, display):
    start_qt()
    image = QImage(display.desktop.width, display.desktop.height, QImage.Format.Format_RGB32)
    image.fill(UNPAINTED)
    artist = ScenePainter(scene, display, CloseUpPainter())
    with QPainter(image) as painter:
        artist.paint_steady(painter, artist.shape)
        artist.paint_flicker(painter, clock=0.0)
    return image


def is_drawn(scene, display):
    image = painted(scene, display)
    places = [target.badge if scene.is_on_led(target) else target.rect for target in scene.targets]
    return all(image.pixel(*place.centre) != UNPAINTED for place in places + [panel.rect for panel in scene.panels])
