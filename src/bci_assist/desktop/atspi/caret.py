"""Locates the text caret from the positions of characters, without reading the text."""

from contextlib import suppress

from bci_assist.desktop.atspi.bus import Bus, Node, RefusedError
from bci_assist.desktop.atspi.tree import SCREEN, extents
from bci_assist.values.geometry import Rect

_WIDTH = 2
_ONE_LINE_FIELD = 48  # the tallest, in the application's pixels
_LINE = 24
_DEEPEST = 8


def caret_of(bus: Bus, node: Node) -> Rect | None:
    """Returns the caret's rectangle in the application's pixels, or the node's own if it has no caret."""
    field = extents(bus, node)
    if field is None:
        return None
    try:
        inner, offset = _innermost(bus, node)
        count = bus.get(inner, "Text.CharacterCount")
    except RefusedError:
        return field
    if offset < 0:
        return field
    if count == 0:
        box = extents(bus, inner) or field
        return Rect(box.x + _WIDTH, box.y, _WIDTH, box.height if box.height <= _ONE_LINE_FIELD else _LINE)
    # Only some toolkits give extents for the offset after the last character.
    if after := _character(bus, inner, offset, field):
        x, line = after.x, after
    elif offset and (before := _character(bus, inner, offset - 1, field)):
        x, line = before.right, before
        if before.width <= 1 and before.bottom + before.height <= field.bottom:  # a line break
            x, line = field.x + _WIDTH, before._replace(y=before.bottom)
    else:
        return field
    x, y = map(int, field.clamp(x, line.y))  # it may be scrolled out of sight
    return Rect(x, y, _WIDTH, line.height)


def _innermost(bus: Bus, node: Node) -> tuple[Node, int]:
    """Returns the nested node that holds the caret, and its offset. Rich text embeds each paragraph as a character."""
    offset = bus.get(node, "Text.CaretOffset")
    with suppress(RefusedError):
        for _ in range(_DEEPEST):
            if offset < 0 or (index := bus.call(node, "Hypertext.GetLinkIndex", "i", offset)[0]) < 0:
                break
            link = Node(*bus.call(node, "Hypertext.GetLink", "i", index)[0])
            child = Node(*bus.call(link, "Hyperlink.GetObject", "i", 0)[0])
            if (inner := bus.get(child, "Text.CaretOffset")) < 0:
                break
            node, offset = child, inner
    return node, offset


def _character(bus: Bus, node: Node, offset: int, field: Rect) -> Rect | None:
    with suppress(RefusedError):
        rect = Rect(*bus.call(node, "Text.GetCharacterExtents", "iu", offset, SCREEN))
        if rect.height > 0 and rect != field and rect.x > -(2**30):
            return rect
    return None


def to_physical(rect: Rect, frame: Rect | None, window: Rect) -> Rect:
    """Converts an application's pixels to physical ones, by comparing its `frame` with the same `window` in X."""
    if frame is None:
        return window
    scale = window.width / frame.width
    if abs(frame.height * scale - window.height) <= 2 * scale + 1:  # both are the same rectangle
        x, y = window.x + (rect.x - frame.x) * scale, window.y + (rect.y - frame.y) * scale
    else:  # `frame` includes the title bar, as in GTK, whose scale is a whole number
        scale = max(1, round(scale))
        x, y = rect.x * scale, rect.y * scale
    return Rect(round(x), round(y), round(rect.width * scale), round(rect.height * scale))
