"""Lists and activates windows through the X server and the window manager's hints (EWMH) alone."""

from contextlib import suppress
from typing import Any, NamedTuple

from Xlib import X, display, error
from Xlib.ext import shape
from Xlib.protocol.event import ClientMessage

from bci_assist.values.desktop import Window
from bci_assist.values.geometry import Rect

OVERLAY_TITLE = "bci-assist overlay"
_FROM_A_PAGER = 2  # marks the request as the user's own, exempt from focus-stealing prevention
_EVERY_WORKSPACE = 0xFFFFFFFF
_LONGEST_PROPERTY = 1024  # in words of four bytes
_DESKTOP_AND_DOCKS = ("_NET_WM_WINDOW_TYPE_DESKTOP", "_NET_WM_WINDOW_TYPE_DOCK")
_WATCHED = (
    *("WM_NAME", "WM_CLASS", "WM_STATE", "_NET_WM_NAME", "_NET_WM_PID", "_NET_WM_STATE", "_NET_WM_WINDOW_TYPE"),
    *("_NET_FRAME_EXTENTS", "_GTK_FRAME_EXTENTS", "_NET_CLIENT_LIST_STACKING", "_NET_ACTIVE_WINDOW"),
)


class X11Layer(NamedTuple):
    """A window that is on the screen."""

    id: int
    process_id: int  # 0 if it does not say
    client: Rect  # what the application draws, any shadow included
    outer: Rect  # what it covers: with the window manager's frame, without a shadow
    title_bar: Rect | None  # the window manager's
    popup: bool
    active: bool = False
    usable: bool = True  # not if it is rolled up, or waits for a modal dialog


class WindowStack(NamedTuple):
    """The screen, the windows that are on it, and all the windows that can be switched to."""

    screen: Rect = Rect(0, 0, 0, 0)
    layers: tuple[X11Layer, ...] = ()  # topmost first
    windows: tuple[Window, ...] = ()


class _CachedWindow(NamedTuple):
    top: int  # the root's child that holds it
    layer: X11Layer | None = None
    window: Window | None = None
    blocks: int = 0  # the window of which it is a modal dialog


class RootListener:
    """An X connection, for one thread, that receives the root window's events of some kinds."""

    def __init__(self, event_mask: int) -> None:
        self._x = display.Display()
        self._x.set_error_handler(lambda *_: None)  # windows vanish at any time
        self._root = self._x.screen().root
        self._root.change_attributes(event_mask=event_mask)

    def close(self) -> None:
        with suppress(error.ConnectionClosedError, OSError):
            self._x.close()

    def fileno(self) -> int:
        return int(self._x.fileno())


class WindowTracker(RootListener):
    """Reads the stack of windows, and caches each window until an event says that it has changed."""

    def __init__(self) -> None:
        super().__init__(X.SubstructureNotifyMask | X.StructureNotifyMask | X.PropertyChangeMask)
        self._watched = {self._x.get_atom(name) for name in _WATCHED}
        self._clients: dict[int, _CachedWindow] = {}
        self._others: dict[int, _CachedWindow] = {}
        self._stack: WindowStack | None = None

    def stack(self) -> WindowStack:
        changed = set()
        for _ in range(self._x.pending_events()):
            event = self._x.next_event()
            if hasattr(event, "window") and (event.type != X.PropertyNotify or event.atom in self._watched):
                changed.add(event.window.id)
        if changed or self._stack is None:
            for known in (self._clients, self._others):
                for window_id in [each for each, facts in known.items() if each in changed or facts.top in changed]:
                    del known[window_id]
            self._stack = self._read()
        return self._stack

    def activate(self, window_id: int) -> None:
        if window_id not in self._clients:
            return
        window = self._x.create_resource_object("window", window_id)
        with suppress(error.XError):
            # Some window managers would only mark a window on another workspace as wanting attention.
            for workspace in self._numbers(window, "_NET_WM_DESKTOP")[:1]:
                if workspace != _EVERY_WORKSPACE and [workspace] != self._numbers(self._root, "_NET_CURRENT_DESKTOP"):
                    self._request(self._root, "_NET_CURRENT_DESKTOP", workspace)
            self._request(window, "_NET_ACTIVE_WINDOW", _FROM_A_PAGER)
        self._x.sync()  # with a flush alone, a window on another workspace is sometimes not raised

    def _request(self, window: Any, name: str, value: int) -> None:
        data = 32, [value, X.CurrentTime, 0, 0, 0]
        message = ClientMessage(window=window, client_type=self._x.get_atom(name), data=data)
        self._root.send_event(message, event_mask=X.SubstructureNotifyMask | X.SubstructureRedirectMask)

    def _read(self) -> WindowStack:
        managed = self._numbers(self._root, "_NET_CLIENT_LIST_STACKING")[::-1]
        self._clients = {each: self._clients.get(each) or self._learn(each, True) for each in managed}
        framed = {facts.top: facts for facts in self._clients.values()}
        tops = [window.id for window in reversed(self._root.query_tree().children)]
        self._others = {top: self._others.get(top) or self._learn(top, False) for top in tops if top not in framed}
        active = self._numbers(self._root, "_NET_ACTIVE_WINDOW")
        layers = [layer for top in tops if (layer := (framed.get(top) or self._others[top]).layer)]
        blocked = {facts.blocks for facts in self._clients.values()}
        layers = [layer._replace(usable=False) if layer.id in blocked else layer for layer in layers]
        size = self._root.get_geometry()
        return WindowStack(
            Rect(0, 0, size.width, size.height),
            tuple(layer._replace(active=layer.id in active) for layer in layers),
            tuple(facts.window for facts in self._clients.values() if facts.window),
        )

    def _learn(self, window_id: int, managed: bool) -> _CachedWindow:
        window = self._x.create_resource_object("window", window_id)
        with suppress(error.XError):
            return self._learn_client(window) if managed else self._learn_other(window)
        return _CachedWindow(window_id)

    def _learn_client(self, window: Any) -> _CachedWindow:
        window.change_attributes(event_mask=X.PropertyChangeMask | X.StructureNotifyMask)
        top = window
        while (parent := top.query_tree().parent) != self._root:
            top = parent
        layer = None
        if top.get_attributes().map_state == X.IsViewable:
            layer = self._layer(window, popup=False)
            if self._has(window, "_NET_WM_STATE", "_NET_WM_STATE_SHADED"):  # rolled up into its title bar
                layer = layer._replace(outer=layer.title_bar or self._rect(top), usable=False)
            elif self._has(window, "_NET_WM_STATE", "_NET_WM_STATE_HIDDEN"):
                layer = None  # a compositor may keep it mapped, for previews
        if self._has(window, "_NET_WM_WINDOW_TYPE", *_DESKTOP_AND_DOCKS):
            return _CachedWindow(top.id, layer)
        application = self._bytes(window, "WM_CLASS").rstrip(b"\0").split(b"\0")[-1].decode("latin-1").lower()
        modal = layer and self._has(window, "_NET_WM_STATE", "_NET_WM_STATE_MODAL")
        owner = self._numbers(window, "WM_TRANSIENT_FOR")[:1] if modal else []
        listed = Window(window.id, application, self._title(window), layer and layer.outer)
        return _CachedWindow(top.id, layer, listed, *owner)

    def _learn_other(self, window: Any) -> _CachedWindow:
        attributes = window.get_attributes()
        if attributes.map_state != X.IsViewable or attributes.win_class == X.InputOnly:
            return _CachedWindow(window.id)
        window.change_attributes(event_mask=X.PropertyChangeMask)
        if attributes.override_redirect and (self._title(window) == OVERLAY_TITLE or self._lets_clicks_through(window)):
            return _CachedWindow(window.id)
        return _CachedWindow(window.id, self._layer(window, popup=bool(attributes.override_redirect)))

    def _lets_clicks_through(self, window: Any) -> bool:
        return self._x.has_extension("SHAPE") and not window.shape_get_rectangles(shape.SK.Input).rectangles

    def _layer(self, window: Any, popup: bool) -> X11Layer:
        client = self._rect(window)
        frame, shadow = (self._margins(window, name) for name in ("_NET_FRAME_EXTENTS", "_GTK_FRAME_EXTENTS"))
        left, right, top, bottom = (out - back for out, back in zip(frame, shadow, strict=True))
        outer = Rect(client.x - left, client.y - top, client.width + left + right, client.height + top + bottom)
        title_bar = outer._replace(height=top) if top > max(left, bottom, 0) else None  # else it is only a border
        process_id = self._numbers(window, "_NET_WM_PID") or [0]
        return X11Layer(window.id, process_id[0], client, outer, title_bar, popup)

    def _rect(self, window: Any) -> Rect:
        size, corner = window.get_geometry(), self._root.translate_coords(window, 0, 0)
        return Rect(corner.x, corner.y, size.width, size.height)

    def _margins(self, window: Any, name: str) -> list[int]:
        """Returns the left, right, top and bottom margins."""
        margins = self._numbers(window, name)
        return margins if len(margins) == 4 else [0, 0, 0, 0]

    def _title(self, window: Any) -> str:
        title = self._bytes(window, "_NET_WM_NAME").decode(errors="replace")
        return title or self._bytes(window, "WM_NAME").decode("latin-1")

    def _has(self, window: Any, name: str, *atoms: str) -> bool:
        return not set(self._numbers(window, name)).isdisjoint(map(self._x.get_atom, atoms))

    def _numbers(self, window: Any, name: str) -> list[int]:
        return list(self._property(window, name, 32))

    def _bytes(self, window: Any, name: str) -> bytes:
        return bytes(self._property(window, name, 8))

    def _property(self, window: Any, name: str, bits: int) -> Any:
        found = window.get_property(self._x.get_atom(name), X.AnyPropertyType, 0, _LONGEST_PROPERTY)
        return found.value if found and found.format == bits else ()
