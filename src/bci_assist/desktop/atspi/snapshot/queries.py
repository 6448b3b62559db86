"""The AT-SPI calls that a tree walk makes, and the means to batch them. None of them reads a name or a text."""

import struct
from collections.abc import Callable, Generator, Iterable
from typing import Any, TypeVar

from bci_assist.desktop.atspi.bus import Node
from bci_assist.desktop.atspi.snapshot.batch import Call, strings
from bci_assist.desktop.atspi.tree import SCREEN

_T = TypeVar("_T")
# A query yields batches of calls and is sent their replies, so its driver can pause or drop it between batches.
Query = Generator[list[Call], list[Any], _T]

_ACCESSIBLE, _COMPONENT = "org.a11y.atspi.Accessible", "org.a11y.atspi.Component"
_ON_SCREEN = struct.pack("=I", SCREEN)
_BATCH = 96


def ask(calls: Iterable[Call]) -> Query[list[Any]]:
    """Makes the calls in batches, and returns their replies in order."""
    waiting, answers = list(calls), []
    for start in range(0, len(waiting), _BATCH):
        answers += yield waiting[start : start + _BATCH]
    return answers


def ask_each(nodes: list[Node], *kinds: Callable[[Node], Call]) -> Query[list[tuple[Any, ...]]]:
    """Makes each kind of call on each node, and returns a tuple for each node: itself, then its replies."""
    answers = yield from ask(kind(node) for kind in kinds for node in nodes)
    return [(node, *answers[index :: len(nodes)]) for index, node in enumerate(nodes)]


def _property(interface: str, name: str) -> Callable[[Node], Call]:
    body = strings(interface, name)
    return lambda node: Call(node, "org.freedesktop.DBus.Properties", "Get", "ss", body)


child_count = _property(_ACCESSIBLE, "ChildCount")
parent = _property(_ACCESSIBLE, "Parent")
toolkit = _property("org.a11y.atspi.Application", "ToolkitName")
character_count = _property("org.a11y.atspi.Text", "CharacterCount")
action_count = _property("org.a11y.atspi.Action", "NActions")


def role(node: Node) -> Call:
    return Call(node, _ACCESSIBLE, "GetRole")


def state(node: Node) -> Call:
    return Call(node, _ACCESSIBLE, "GetState")


def children(node: Node) -> Call:
    return Call(node, _ACCESSIBLE, "GetChildren")


def relations(node: Node) -> Call:
    return Call(node, _ACCESSIBLE, "GetRelationSet")


def child(node: Node, index: int) -> Call:
    return Call(node, _ACCESSIBLE, "GetChildAtIndex", "i", struct.pack("=i", index))


def action(node: Node, index: int) -> Call:
    """Asks for the toolkit's own name of an action, such as "click"."""
    return Call(node, "org.a11y.atspi.Action", "GetName", "i", struct.pack("=i", index))


def extents(node: Node) -> Call:
    return Call(node, _COMPONENT, "GetExtents", "u", _ON_SCREEN)


def character_extents(node: Node, offset: int = 0) -> Call:
    return Call(node, "org.a11y.atspi.Text", "GetCharacterExtents", "iu", struct.pack("=iI", offset, SCREEN))


def at_point(node: Node, x: int, y: int) -> Call:
    return Call(node, _COMPONENT, "GetAccessibleAtPoint", "iiu", struct.pack("=iiI", x, y, SCREEN))
