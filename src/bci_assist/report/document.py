"""Lays out text, tables and charts on A4 pages."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from bci_assist.report.fonts import BOLD_WIDER, DEFAULT_FONT, families_for, wrap

PAGE_WIDTH, PAGE_HEIGHT, MARGIN = 595.0, 842.0, 50.0
TEXT_WIDTH = PAGE_WIDTH - 2 * MARGIN
BODY, SMALL, LEADING, GAP = 10.0, 8.5, 1.4, 7.0
INK, GREY, PALE = "#111111", "#555555", "#e9eef3"
BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#007a5a"  # distinct for every kind of colour vision
_AXIS_LEFT, _AXIS_BELOW, _AXIS_ABOVE = 44.0, 34.0, 20.0


class Document:
    """Pages, as matplotlib figures, that are filled from the top down. Lengths are in points, from the top left."""

    def __init__(self) -> None:
        self.pages: list[Figure] = []
        self._y = PAGE_HEIGHT
        self._heading = ""

    def heading(self, text: str) -> None:
        """Sets a heading. It is drawn with what follows, so that it never ends a page."""
        self._heading = text

    def keep_together(self, height: float) -> None:
        """Turns the page now if what follows would not fit."""
        self._make_room(height)

    def paragraph(self, text: str, size: float = BODY, colour: str = INK, *, bold: bool = False) -> None:
        lines = wrap(text, size * (BOLD_WIDER if bold else 1), TEXT_WIDTH)
        self._make_room(size * LEADING * min(len(lines), 3))
        for line in lines:
            self._make_room(size * LEADING)
            self._put(self.pages[-1], line, MARGIN, self._y, size, colour, bold)
            self._y += size * LEADING
        self._y += GAP

    def caption(self, text: str) -> None:
        self.paragraph(text, SMALL, GREY)

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]], shares: Sequence[float] = ()) -> None:
        """Draws a table. `shares` are the columns' relative widths, which are equal by default."""
        shares = shares or [1] * len(header)
        widths = [TEXT_WIDTH * share / sum(shares) for share in shares]
        self._make_room(18 * (min(len(rows), 8) + 2))
        self._row(header, widths, PALE, bold=True)
        for number, row in enumerate(rows):
            if self._make_room(2 * SMALL * LEADING + 4):
                self._row(header, widths, PALE, bold=True)
            self._row(row, widths, "#f6f8fa" if number % 2 else None)
        self._y += GAP

    def charts(self, count: int, height: float = 150.0, across: int = 0) -> list[Axes]:
        """Returns `count` axes in a row with room for `across`. The height includes titles and labels."""
        self._make_room(height + 3 * SMALL * LEADING)  # with its caption
        each, page, top = TEXT_WIDTH / (across or count), self.pages[-1], self._y + _AXIS_ABOVE
        self._y += height
        size = (each - _AXIS_LEFT - 6, height - _AXIS_ABOVE - _AXIS_BELOW)
        return [page.add_axes(_box(MARGIN + i * each + _AXIS_LEFT, top, *size)) for i in range(count)]

    def add_footers(self, text: str) -> None:
        first, *more = wrap(text, SMALL, TEXT_WIDTH - 110)
        for number, page in enumerate(self.pages, start=1):
            line = f"{first}{'…' if more else ''} · page {number} of {len(self.pages)}"
            self._put(page, line, MARGIN, PAGE_HEIGHT - 0.7 * MARGIN, SMALL, GREY, False)

    def add_banners(self, text: str) -> None:
        """Puts a warning in the top margin of every page, since a page may be read or copied alone."""
        for page in self.pages:
            left, bottom, wide, high = _box(MARGIN, 22, TEXT_WIDTH, 20)
            page.add_artist(Rectangle((left, bottom), wide, high, color=ORANGE, linewidth=0))
            self._put(page, text, MARGIN + 6, 25.5, BODY, "white", True)

    def _make_room(self, height: float) -> bool:
        """Draws any waiting heading, on a new page if `height` would not fit. Returns whether it began one."""
        heading, self._heading = self._heading, ""
        if full := self._y + height + 36 * bool(heading) > PAGE_HEIGHT - MARGIN:
            self.pages.append(Figure(figsize=(PAGE_WIDTH / 72, PAGE_HEIGHT / 72)))
            self._y = MARGIN
        if heading:
            self._y += 0 if full else 10
            self._put(self.pages[-1], heading, MARGIN, self._y, 13, BLUE, True)
            self._shade(self._y + 18, 0.6, BLUE)
            self._y += 26
        return full

    def _row(self, cells: Sequence[str], widths: Sequence[float], fill: str | None, *, bold: bool = False) -> None:
        size = SMALL * (BOLD_WIDER if bold else 1)
        columns = [wrap(cell, size, room - 8) for cell, room in zip(cells, widths, strict=True)]
        height = SMALL * LEADING * max(map(len, columns)) + 4
        if fill:
            self._shade(self._y, height, fill)
        for i, lines in enumerate(columns):
            for j, line in enumerate(lines):
                x, y = MARGIN + sum(widths[:i]) + 4, self._y + 2.5 + j * SMALL * LEADING
                self._put(self.pages[-1], line, x, y, SMALL, INK, bold)
        self._y += height

    def _shade(self, y: float, height: float, colour: str) -> None:
        left, bottom, wide, high = _box(MARGIN, y, TEXT_WIDTH, height)
        self.pages[-1].add_artist(Rectangle((left, bottom), wide, high, color=colour, linewidth=0))

    @staticmethod
    def _put(page: Figure, line: str, x: float, y: float, size: float, colour: str, bold: bool) -> None:
        families = families_for(line)
        weight = "bold" if bold and families == [DEFAULT_FONT] else "normal"  # other fonts may have no bold
        page.text(
            x / PAGE_WIDTH, 1 - (y + size) / PAGE_HEIGHT, line, size=size, color=colour, family=families, weight=weight
        )


def _box(x: float, y: float, wide: float, high: float) -> tuple[float, float, float, float]:
    return x / PAGE_WIDTH, 1 - (y + high) / PAGE_HEIGHT, wide / PAGE_WIDTH, high / PAGE_HEIGHT
