"""Screen lockers that tell nobody, known by the window with which they cover the screen."""

from contextlib import suppress
from typing import Any, NamedTuple

from Xlib import X, error
from Xlib.ext import shape

from bci_assist.desktop.x11.windows import OVERLAY_TITLE

_LOCKERS = ("lock", "screensaver", "greet")  # in WM_CLASS
_NO_LOCKER = "clock"
_LEAST_SHARE = 0.95  # of the screen's width and height


class Cover(NamedTuple):
    """A screen locker's window. Some lockers announce nothing on D-Bus, and can be found only by this."""

    locker: str  # its WM_CLASS in lower case, or empty
    over_overlay: bool | None  # None while the overlay shows nothing


def find_cover(connection: Any) -> Cover | None:
    """Returns the topmost window, apart from the overlay, if it is a screen locker's."""
    root = connection.screen().root
    screen = root.get_geometry()
    overlay_seen = others_seen = False
    locker: str | None = None
    for window in reversed(root.query_tree().children):
        with suppress(error.XError):  # windows vanish at any time
            attributes = window.get_attributes()
            if attributes.map_state != X.IsViewable or attributes.win_class == X.InputOnly:
                continue
            if window.get_wm_name() == OVERLAY_TITLE:
                if locker is not None:
                    return Cover(locker, True)
                overlay_seen = True
            elif locker is None and not _fills(window, screen):
                others_seen = True
            elif locker is None:
                locker = _locker(connection, window) if attributes.override_redirect else None
                if not locker and others_seen:  # a wallpaper may look like an unnamed locker
                    return None
                if locker is None or overlay_seen:
                    break
    return None if locker is None else Cover(locker, False if overlay_seen else None)


def _fills(window: Any, screen: Any) -> bool:
    size = window.get_geometry()
    return bool(size.width >= _LEAST_SHARE * screen.width and size.height >= _LEAST_SHARE * screen.height)


def _locker(connection: Any, window: Any) -> str | None:
    """Returns a locker's name, or None. An unnamed window counts unless it has properties or, like frames, children."""
    if classes := window.get_wm_class():
        name = str(classes[1]).lower()
        return name if any(word in name.replace(_NO_LOCKER, "") for word in _LOCKERS) else None
    if window.list_properties() or window.query_tree().children or not connection.has_extension("SHAPE"):
        return None
    takes_clicks = window.shape_get_rectangles(shape.SK.Input).rectangles
    return "" if takes_clicks else None
