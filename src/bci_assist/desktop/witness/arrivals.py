"""What the witness has seen. Its events are:

window              places: {window, button, field, password: [x, y, width, height]}, focus: a part or ""
move                at: [x, y]
leave
press, release      button: left, middle or right; at
double              the same, after the second press of a double click
wheel               dx, dy: notches, positive to the right and down
key-down, key-up    key: such as "a" or "shift"; modifiers; code: the same for both edges of one key
text                part: field or password; text: all that it holds
"""

from typing import Any

from bci_assist.values.geometry import Point, Rect

Event = dict[str, Any]


class Arrivals:
    """A list of the probe's events, and the state that follows from them."""

    def __init__(self) -> None:
        self.events: list[Event] = []

    def note(self, event: str, **facts: object) -> None:
        self.events.append({"event": event, **facts})

    def seen(self, *kinds: str, since: int = 0) -> list[Event]:
        return [event for event in self.events[since:] if event["event"] in kinds]

    def place(self, part: str) -> Rect:
        return Rect(*self.seen("window")[-1]["places"][part])

    def focus(self) -> str:
        """Returns the name of the part that has the keyboard focus, or "" while another window has it."""
        return str(self.seen("window")[-1]["focus"])

    def pointer(self) -> Point | None:
        """Returns the pointer's position, or None unless it is over the probe."""
        heard = self.seen("move", "press", "release", "leave")
        return Point(*heard[-1]["at"]) if heard and "at" in heard[-1] else None

    def text(self, part: str = "field") -> str:
        return next((str(event["text"]) for event in reversed(self.seen("text")) if event["part"] == part), "")

    def held(self) -> set[str]:
        """Returns the buttons and keys that are down."""
        down: dict[object, str] = {}
        for event in self.seen("press", "release", "key-down", "key-up"):
            name = event.get("button") or event["key"]
            identity = event.get("code", name)
            if event["event"] in ("press", "key-down"):
                down[identity] = name
            else:
                down.pop(identity, None)
        return set(down.values())
