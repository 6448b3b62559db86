"""Records the demo as an animated GIF."""

import threading
from contextlib import closing
from pathlib import Path

from PIL import Image, ImageDraw

from bci_assist.errors import UserError
from bci_assist.simulation.live.screen_grabber import ScreenGrabber
from bci_assist.values.geometry import Point

FRAME_S = 0.2
WIDTH = 800
_STEADY_GREY = (188, 188, 188)
_ARROW = ((0, 0), (0, 26), (7, 20), (12, 30), (16, 28), (12, 18), (20, 18))


class Animation(threading.Thread):
    """Captures the screen with the stimuli painted steady, since a picture is opened without consent to flicker."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self._frames: list[Image.Image] = []
        self._over = threading.Event()

    def run(self) -> None:
        from bci_assist.simulation.live.real_screen import RealScreen

        screen = RealScreen()
        with closing(ScreenGrabber()) as grabber:
            while not self._over.wait(FRAME_S):
                before = screen.targets()
                frame = Image.fromarray(grabber.grab(grabber.screen)[..., ::-1])
                draw = ImageDraw.Draw(frame)
                for rect in {*before.values(), *screen.targets().values()}:
                    x, y, width, height = rect.grown(grabber.factor - 1)
                    x, y = x - grabber.screen.x, y - grabber.screen.y
                    draw.rectangle((x, y, x + width - 1, y + height - 1), _STEADY_GREY)
                x, y = screen.pointer_position()
                _draw_pointer(draw, Point(x - grabber.screen.x, y - grabber.screen.y))
                if before:
                    self._frames.append(frame.reduce(max(1, round(frame.width / WIDTH))))
        screen.close()

    def cut(self) -> None:
        self._over.set()
        self.join()

    def save(self, path: Path) -> None:
        if not self._frames:
            raise UserError("The demo ended before there was anything to picture. Run it again.")
        try:
            self._frames[0].save(
                path, "GIF", save_all=True, append_images=self._frames[1:], duration=round(FRAME_S * 1000), loop=0
            )
        except OSError as error:
            raise UserError(f"Cannot save {path}: {error.strerror}. Choose another place with --picture.") from None


def _draw_pointer(draw: ImageDraw.ImageDraw, tip: Point) -> None:
    """Draws the pointer, which a screen capture leaves out."""
    draw.polygon([(tip.x + x, tip.y + y) for x, y in _ARROW], fill="black", outline="white", width=2)
