"""Wraps UI Automation (UIA). Any call can wait for an application, or raise. It reads no name and no text."""

from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from bci_assist.values.geometry import Rect
from bci_assist.winapi.dll import com_client, loading
from bci_assist.winapi.windows import rect_of

_RUNTIME_ID, _RECT, _TYPE, _HAS_FOCUS, _ENABLED, _CLASS = 30000, 30001, 30003, 30008, 30010, 30012
_PASSWORD, _OFFSCREEN, _INVOKABLE, _SELECTABLE, _READ_ONLY = 30019, 30022, 30031, 30036, 30046
_TEXT_PATTERN, _TEXT_READ_ONLY, _CHARACTER = 10014, 40015, 0
_ITSELF, _CHILDREN = 1, 2
_TIMEOUT_MS = 1500


class UiaElement(NamedTuple):
    """The cached properties of one UI Automation element."""

    handle: Any
    kind: int  # the control type
    rect: Rect
    enabled: bool = True
    offscreen: bool = False
    acts: bool = False  # it can be invoked or selected
    writable: bool = False


class UiaFocus(NamedTuple):
    """The cached properties of the UI Automation element that has the keyboard focus."""

    handle: Any
    identity: str
    kind: int
    class_name: str
    rect: Rect
    has_focus: bool
    password: bool | None  # None: the application does not say
    read_only: bool | None


class Automation:
    """A UIA client, for the thread that created it."""

    def __init__(self) -> None:
        client = com_client()
        with loading:
            self._types = _types(client)
        self._uia = client.CreateObject(self._types.CUIAutomation8, interface=self._types.IUIAutomation2)
        self._uia.ConnectionTimeout = self._uia.TransactionTimeout = _TIMEOUT_MS
        self._family = self._request(_RECT, _TYPE, _ENABLED, _OFFSCREEN, _INVOKABLE, _SELECTABLE, _READ_ONLY)
        self._family.TreeScope = _ITSELF | _CHILDREN
        self._focus = self._request(_RUNTIME_ID, _RECT, _TYPE, _CLASS, _HAS_FOCUS, _PASSWORD, _READ_ONLY)

    def root(self, window: int) -> Any:
        return self._uia.ElementFromHandle(window)

    def children(self, handle: Any) -> list[UiaElement]:
        """Returns an element's children in the control view, from one call to the application."""
        found = handle.BuildUpdatedCache(self._family).GetCachedChildren()
        return [_element(found.GetElement(index)) for index in range(found.Length if found else 0)]

    def place(self, handle: Any) -> Rect:
        return rect_of(handle.CurrentBoundingRectangle)

    def focused(self) -> UiaFocus:
        found = self._uia.GetFocusedElementBuildCache(self._focus)
        read_only = _stated(found, _READ_ONLY)
        if read_only is None and (text := self._text(found)):
            read_only = _truth(text.DocumentRange.GetAttributeValue(_TEXT_READ_ONLY))
        return UiaFocus(
            found,
            ".".join(map(str, found.GetCachedPropertyValue(_RUNTIME_ID) or ())),
            found.CachedControlType,
            found.CachedClassName or "",
            rect_of(found.CachedBoundingRectangle),
            bool(found.CachedHasKeyboardFocus),
            _stated(found, _PASSWORD),
            read_only,
        )

    def caret(self, handle: Any) -> Rect | None:
        """Returns the rectangle of the selection's last line, or of the character at the caret."""
        with suppress(Exception):  # many controls offer only a part of the pattern
            selection = self._text(handle).GetSelection().GetElement(0)
            if not (numbers := selection.GetBoundingRectangles()):
                selection.ExpandToEnclosingUnit(_CHARACTER)
                numbers = selection.GetBoundingRectangles()
            return Rect(*map(round, numbers[-4:]))
        return None

    def _request(self, *properties: int) -> Any:
        request = self._uia.CreateCacheRequest()
        for each in properties:
            request.AddProperty(each)
        return request

    def _text(self, handle: Any) -> Any:
        pattern = handle.GetCurrentPattern(_TEXT_PATTERN)
        return pattern.QueryInterface(self._types.IUIAutomationTextPattern) if pattern else None


@cache
def _types(client: Any) -> Any:
    return client.GetModule("UIAutomationCore.dll")


def _element(found: Any) -> UiaElement:
    return UiaElement(
        found,
        found.CachedControlType,
        rect_of(found.CachedBoundingRectangle),
        bool(found.CachedIsEnabled),
        bool(found.CachedIsOffscreen),
        any(found.GetCachedPropertyValue(each) is True for each in (_INVOKABLE, _SELECTABLE)),
        _stated(found, _READ_ONLY) is False,
    )


def _stated(found: Any, name: int) -> bool | None:
    """Returns a property only if the application states it, since the default for "is a password" is False."""
    return _truth(found.GetCachedPropertyValueEx(name, True))


def _truth(value: object) -> bool | None:
    return value if isinstance(value, bool) else None
