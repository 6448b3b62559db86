"""The Windows backend over a fake for the system, with a window on a monitor left of the primary one."""

from contextlib import contextmanager

from bci_assist.desktop.probe.client import InputLog
from bci_assist.desktop.win32.accessibility.controls import ControlType
from bci_assist.desktop.win32.backend import Win32
from bci_assist.values.geometry import Rect
from bci_assist.winapi.inputs import KeyEvent, MouseEvent
from support.desktops import Rig
from support.windows import App, FakeWindows, Node

_PLACES = {
    "window": Rect(-1500, -200, 600, 400),
    "button": Rect(-1480, -180, 560, 200),
    "field": Rect(-1480, 40, 560, 40),
    "password": Rect(-1480, 100, 560, 40),
}
_MODIFIERS = {0xA0: "shift", 0xA2: "ctrl", 0xA4: "alt"}
_NAMES = {**_MODIFIERS, 0x08: "backspace", 0x20: "space", 0x23: "end", 0x74: "f5"}


class FakeWindowsRig(Rig):
    def __init__(self, patch):
        super().__init__(Win32(), InputLog())
        self.system = FakeWindows(patch)
        self.nodes = {
            "button": Node(ControlType.BUTTON, _PLACES["button"]),
            "field": Node(ControlType.EDIT, _PLACES["field"]),
            "password": Node(ControlType.EDIT, _PLACES["password"], password=True),
        }
        self.app = App(7, _PLACES["window"], [*self.nodes.values()])
        self.system.apps, self.system.on_event = [self.app], self._arrive
        self._focus("button")

    def _focus(self, part):
        self.app.focused = self.nodes[part]
        self.probe.note("window", places=_PLACES, focus=part)

    def _arrive(self, kind, **facts):
        if kind == "key":
            return self._key(**facts)
        again = kind == "press" and [{"event": "release", **facts}] == self.probe.events[-1:]
        self.probe.note(kind, **facts)
        if again:
            self.probe.note("double", **facts)
        for part in self.nodes if kind == "press" else ():
            if _PLACES[part].contains(facts["at"]):
                self._focus(part)

    def _key(self, event, down):
        name = _NAMES.get(event.code, chr(event.code or event.scan).lower())
        held = [name for code, name in _MODIFIERS.items() if code in self.system.down]
        self.probe.note("key-down" if down else "key-up", key=name, modifiers=held, code=event.code)
        if down and not held:
            text = self.probe.text(part := self.probe.focus())
            after = {0: text + chr(event.scan), 0x08: text[:-1], 0x20: text + " "}.get(event.code, text)
            self.probe.note("text", part=part, text=after)

    def hand_moves(self, point):
        self.system.set_cursor(*point)

    def hand_button(self, down):
        self.system.mouse(MouseEvent(0x2 if down else 0x4))

    def hand_presses_hotkey(self):
        for flags in (0, 2):
            for code in (0xA2, 0xA4, 0x20):
                self.system.key(KeyEvent(code, 0, flags))

    def strand(self):
        self.system.send([KeyEvent(0xA0, 0), MouseEvent(0x2)])

    def frozen(self):
        return self.app.frozen


@contextmanager
def open_rig(folder, patch):
    yield FakeWindowsRig(patch)
