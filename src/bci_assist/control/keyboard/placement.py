"""Keeps the keyboard off the text that is being typed."""

from bci_assist.values.geometry import Display, Point, Rect

STRIP_PX = 40
CLEARANCE_PX = 6


class KeyboardPlacement:
    """Puts the keyboard at the bottom or the top. It moves only when it must, since the eyes have to follow."""

    def __init__(self) -> None:
        self.at_top = False
        self._overruled_at: Rect | None = None
        self._spot = Rect(0, 0, 0, 0)

    def areas(self, display: Display, share: float) -> tuple[Rect, Rect]:
        """Returns the area of the keys, and that of the strip of text on their inner side."""
        screen, strip = display.safe_area, round(STRIP_PX * display.scale)
        keys = round(screen.height * share) - strip
        tops = (screen.y, screen.y + keys) if self.at_top else (screen.bottom - keys, screen.bottom - keys - strip)
        return Rect(screen.x, tops[0], screen.width, keys), Rect(screen.x, tops[1], screen.width, strip)

    def avoid(self, caret: Rect | None, pointer: Point, display: Display, share: float) -> bool:
        """Moves the keyboard if it covers the caret, and returns whether it moved."""
        # Where only the window is known, the text is most likely where the person last clicked.
        if caret is None or (caret.height > display.screen.height / 3 and caret.contains(pointer)):
            caret = Rect(*pointer, 1, 1)
        self._spot = spot = caret.grown(round(CLEARANCE_PX * display.scale))
        if self._overruled_at and self._overruled_at.y == spot.y:
            return False
        here = sum(map(spot.overlap, self.areas(display, share)))
        self.at_top = not self.at_top
        if sum(map(spot.overlap, self.areas(display, share))) < here:
            return True
        self.at_top = not self.at_top
        return False

    def flip(self) -> None:
        """Moves the keyboard at the person's request, which holds until the caret goes to another line."""
        self.at_top, self._overruled_at = not self.at_top, self._spot
