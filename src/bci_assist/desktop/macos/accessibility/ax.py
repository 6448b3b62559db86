"""Wraps the macOS accessibility (AX) API. Each call waits for an application, so none is for the daemon's loop."""

from typing import Any

from bci_assist.desktop.macos.frameworks import Frameworks
from bci_assist.desktop.macos.screens import Screens
from bci_assist.values.geometry import Point, Rect

_TIMEOUT_S = 0.25

Element = Any


class AxNoAnswerError(Exception):
    """The application is hung or gone, or we lack the permission to ask."""


class AxClient:
    """Reads and sets attributes of accessibility elements. Positions are in physical pixels."""

    def __init__(self, apple: Frameworks, screens: Screens) -> None:
        self._ax, self._screens = apple.ax, screens
        self._silences = apple.ax.kAXErrorCannotComplete, apple.ax.kAXErrorAPIDisabled
        self._absences = apple.ax.kAXErrorNoValue, apple.ax.kAXErrorAttributeUnsupported
        self.system = apple.ax.AXUIElementCreateSystemWide()
        apple.ax.AXUIElementSetMessagingTimeout(self.system, _TIMEOUT_S)  # on this element, it holds for all

    def application(self, process_id: int) -> Element:
        return self._ax.AXUIElementCreateApplication(process_id)

    def process_id(self, element: Element) -> int:
        return int(self._answer(*self._ax.AXUIElementGetPid(element, None)) or 0)

    def get(self, element: Element, name: str) -> Any:
        return self._plain(self._answer(*self._ax.AXUIElementCopyAttributeValue(element, name, None)))

    def get_strictly(self, element: Element, name: str) -> Any:
        """Reads an attribute, and returns None only if the application says that there is none."""
        error, value = self._ax.AXUIElementCopyAttributeValue(element, name, None)
        if error and error not in self._absences:
            raise AxNoAnswerError
        return None if error else self._plain(value)

    def describe(self, element: Element, *names: str) -> list[Any]:
        """Returns the element's rectangle, then these attributes, from one call. Each that it lacks is None."""
        asked = ["AXPosition", "AXSize", *names]
        values = self._answer(*self._ax.AXUIElementCopyMultipleAttributeValues(element, asked, 0, None))
        corner, size, *rest = map(self._plain, values or [None] * len(asked))
        return [self._rect((*corner, *size)) if isinstance(corner, tuple) and isinstance(size, tuple) else None, *rest]

    def some(self, element: Element, name: str, most: int) -> list[Element]:
        return list(self._answer(*self._ax.AXUIElementCopyAttributeValues(element, name, 0, most, None)) or ())

    def at(self, application: Element, point: Point) -> Element | None:
        x, y = (length / self._screens.factor for length in point)
        return self._answer(*self._ax.AXUIElementCopyElementAtPosition(application, x, y, None))

    def bounds_of_text(self, element: Element, start: int, length: int) -> Rect | None:
        span = self._ax.AXValueCreate(self._ax.kAXValueTypeCFRange, (start, length))
        reply = self._ax.AXUIElementCopyParameterizedAttributeValue(element, "AXBoundsForRange", span, None)
        return self._rect(bounds) if isinstance(bounds := self._plain(self._answer(*reply)), tuple) else None

    def can_set(self, element: Element, name: str) -> bool:
        return bool(self._answer(*self._ax.AXUIElementIsAttributeSettable(element, name, None)))

    def set(self, element: Element, name: str, value: bool) -> None:
        self._answer(self._ax.AXUIElementSetAttributeValue(element, name, value), None)

    def perform(self, element: Element, action: str) -> None:
        self._answer(self._ax.AXUIElementPerformAction(element, action), None)

    def _answer(self, error: int, value: Any) -> Any:
        if error in self._silences:
            raise AxNoAnswerError
        return None if error else value

    def _plain(self, value: Any) -> Any:
        """Unpacks points, sizes, ranges and rectangles into flat tuples. A boxed error, for no value, becomes None."""
        ax = self._ax
        if not isinstance(value, ax.AXValueRef):
            return str(value) if isinstance(value, str) else value
        kind = ax.AXValueGetType(value)
        if kind not in (ax.kAXValueTypeCGPoint, ax.kAXValueTypeCGSize, ax.kAXValueTypeCFRange, ax.kAXValueTypeCGRect):
            return None
        first, second = ax.AXValueGetValue(value, kind, None)[1]
        return (*first, *second) if kind == ax.kAXValueTypeCGRect else (first, second)

    def _rect(self, points: tuple[float, ...]) -> Rect | None:
        """Converts points to pixels. Returns None for the infinite positions that hidden elements may report."""
        return self._screens.rect(points) if len(points) == 4 and all(abs(n) < 1e7 for n in points) else None
