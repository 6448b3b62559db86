"""A fake for Windows behind `bci_assist.winapi`: its input rules, its windows and their automation trees."""

import queue
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from inspect import getmembers, isfunction

from bci_assist.desktop.win32.accessibility.controls import ControlType
from bci_assist.values.geometry import Point, Rect
from bci_assist.winapi import access, automation, inputs, messages, session, windows
from bci_assist.winapi.automation import UiaElement, UiaFocus
from bci_assist.winapi.inputs import KeyEvent
from bci_assist.winapi.messages import MouseReport

SHELL = 1
# By the flag of a press: the physical button's code and name, and its flag in a raw report. A release has double each.
_BUTTONS = {0x2: (1, "left", 0x1), 0x8: (2, "right", 0x4), 0x20: (4, "middle", 0x10)}
_EITHER_SIDE = {0x10: (0xA0, 0xA1), 0x11: (0xA2, 0xA3), 0x12: (0xA4, 0xA5)}


@dataclass(eq=False)
class Node:
    kind: int
    rect: Rect
    children: list["Node"] = field(default_factory=list)
    element: dict = field(default_factory=dict)
    password: bool | None = False
    read_only: bool | None = False
    class_name: str = ""


@dataclass(eq=False)
class App:
    """One window, whose id is its process's too."""

    id: int
    rect: Rect
    children: list[Node] = field(default_factory=list)
    focused: Node | None = None
    style: int = 0
    extra_style: int = 0
    cloaked: bool = False
    class_name: str = ""
    integrity: int | None = 0x2000
    frozen: threading.Lock = field(default_factory=threading.Lock)


class FakeWindows:
    def __init__(self, patch):
        self.screen, self.at = Rect(-1920, -300, 5760, 2160), Point(0, 0)
        self.apps, self.layout, self.settings = [], {}, {}
        self.down, self.batches, self.hotkeys = set(), [], {}
        self.swapped = self.locked = self.awake = self.loses_marks = False
        self.desktop_name, self.saver = "Default", (0, False)
        self.reports = queue.SimpleQueue()
        self.on_event = lambda *_, **__: None
        for module in (access, inputs, messages, session, windows):
            for name, _ in getmembers(module, isfunction):
                if hasattr(type(self), name):
                    patch.setattr(module, name, getattr(self, name))
        patch.setattr(automation, "Automation", lambda: _Automation(self))

    def app(self, window):
        return next((app for app in self.apps if app.id == window), None) or App(window, Rect(0, 0, 0, 0))

    def send(self, events):
        if self.desktop_name != "Default":
            return 0
        if self.app(self.foreground()).integrity == 0x2000:  # or they are dropped, and still counted
            self.batches.append(list(events))
            for event in events:
                self.key(event) if isinstance(event, KeyEvent) else self.mouse(event, by_hand=False)
        return len(events)

    def key(self, event):
        down = not event.flags & 0x2
        if event.code:
            (self.down.add if down else self.down.discard)(event.code)
        flags = sum(flag for flag, code in ((1, 0x12), (2, 0x11), (4, 0x10), (8, 0x5B)) if self.is_down(code))
        if down and self.hotkeys.get((flags, event.code)):
            self.hotkeys[flags, event.code].put(True)
        self.on_event("key", event=event, down=down)

    def mouse(self, event, by_hand=True):
        raw = {0x800: 0x400, 0x1000: 0x800}.get(event.flags, 0)
        if raw:
            self.on_event("wheel", dx=event.data / 120 * (raw == 0x800), dy=-event.data / 120 * (raw == 0x400))
        elif event.flags == 0xC001:
            x, y, width, height = self.screen
            self.set_cursor(x + event.x * width // 65536, y + event.y * height // 65536)
        elif event.flags:
            down = event.flags in _BUTTONS
            code, name, raw = _BUTTONS[event.flags if down else event.flags // 2]
            raw *= 1 if down else 2
            (self.down.add if down else self.down.discard)(code)
            name = {"left": "right", "right": "left"}.get(name, name) if self.swapped else name
            self.on_event("press" if down else "release", button=name, at=self.at)
        if raw:
            self.reports.put(MouseReport(raw, 0 if by_hand or self.loses_marks else inputs.MARK, by_hand))

    def set_cursor(self, x, y):
        self.at = Point(x, y)
        self.on_event("move", at=self.at)

    def cursor(self):
        return self.at if self.desktop_name == "Default" else None

    def desktop(self):
        return self.screen

    def buttons_swapped(self):
        return self.swapped

    def is_down(self, code):
        return not self.down.isdisjoint(_EITHER_SIDE.get(code, (code,)))

    def key_for(self, character):
        return self.layout.get(character)

    def scan_code(self, code):
        return code + 1

    @contextmanager
    def mouse_reports(self):
        yield lambda seconds: _next_of(self.reports)

    @contextmanager
    def hotkey(self, *key):
        if key in self.hotkeys:
            yield None
            return
        self.hotkeys[key] = presses = queue.SimpleQueue()
        yield lambda seconds: bool(_next_of(presses))
        del self.hotkeys[key]

    def visible(self):
        return [app.id for app in self.apps]

    def foreground(self):
        away = windows.MINIMISED
        return next((a.id for a in self.apps if not (a.style & away or a.extra_style or a.cloaked)), SHELL)

    def shell(self):
        return SHELL

    def process_of(self, window):
        return window

    def facts(self, window):
        app = self.app(window)
        title, top = f"Window {window}" * (app in self.apps), app.rect.y + 30
        return windows.WindowInfo(window, window, title, app.rect, top, app.style, app.extra_style, app.cloaked)

    def key_target(self):
        app = self.app(self.foreground())
        return windows.KeyTarget(app.id, app.id, app.class_name, app.style)

    def ask_to(self, window, *, minimise):
        self.app(window).style = self.app(window).style & ~windows.MINIMISED | windows.MINIMISED * minimise

    def bring_forward(self, window):
        if allowed := self.app(self.foreground()).integrity == 0x2000 and bool(self.batches):
            self.apps = sorted(self.apps, key=lambda app: app.id != window)
        return allowed

    def program(self, process_id):
        return f"app{process_id}"

    def integrity(self, process_id):
        return self.app(process_id).integrity

    def input_desktop(self):
        return self.desktop_name

    def is_locked(self):
        return self.locked

    def keep_awake(self, wanted):
        self.awake = wanted

    def screen_saver(self):
        return self.saver

    def setting(self, *names):
        return self.settings.get(names[-1])

    power_setting = setting

    def is_interactive(self):
        return True

    use_physical_pixels = use_precise_timers = is_interactive


def _next_of(waiting):
    with suppress(queue.Empty):
        return [waiting.get(timeout=0.02)]
    return []


class _Automation:
    def __init__(self, system):
        self._system = system

    def root(self, window):
        return (app := self._system.app(window)), Node(ControlType.WINDOW, app.rect, app.children)

    def children(self, handle):
        app, node = handle
        with app.frozen:
            return [UiaElement((app, child), child.kind, child.rect, **child.element) for child in node.children]

    def place(self, handle):
        with handle[0].frozen:
            return handle[1].rect

    def focused(self):
        app = self._system.app(self._system.foreground())
        with app.frozen:
            node = app.focused
            return UiaFocus(
                node, f"{id(node)}", node.kind, node.class_name, node.rect, True, node.password, node.read_only
            )

    def caret(self, handle):
        return None
