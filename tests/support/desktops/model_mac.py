"""The Mac's backend on a model of a Retina Mac. The probe is an application of that model."""

from contextlib import contextmanager

from bci_assist.desktop.probe.client import InputLog
from support.desktops import Rig
from support.live import wait_for
from support.mac import US, Mac
from support.mac.accessibility import Application, Element
from support.mac.quartz import DOWNS, KEY_DOWN, KEY_UP, MODIFIER_KEYS, MOVES, UPS, WHEEL, Event

_PLACES = {"window": (400, 200, 640, 420), "button": (420, 260, 600, 160)}
_PLACES |= {"field": (420, 440, 600, 60), "password": (420, 520, 600, 60)}
_AS_QT_NAMES_THEM = {"shift": "shift", "command": "ctrl", "option": "alt", "control": "super"}


class ModelRig(Rig):
    def __init__(self):
        self.mac = mac = Mac()
        super().__init__(mac.backend, InputLog())
        self._parts = {
            "button": Element("Button", _PLACES["button"]),
            "field": Element("TextField", _PLACES["field"], Editable=True),
            "password": Element("TextField", _PLACES["password"], Editable=True, Subrole="AXSecureTextField"),
        }
        self._application = Application(mac, "Probe", Element("Window", _PLACES["window"], *self._parts.values()))
        mac.show(self._application, _PLACES["window"])
        mac.cg.on_event = self._receive
        self._focus("button")

    def hand_moves(self, point):
        self.mac.cg.happen(Event(MOVES[0], (point.x / 2, point.y / 2)))

    def hand_button(self, down):
        self.mac.cg.happen(Event((DOWNS if down else UPS)[0], self.mac.cg.at))

    def hand_presses_hotkey(self):
        """The backend polls the keys, so they stay down until it has asked about them."""
        cg, codes = self.mac.cg, (59, 58, 49)
        cg.found_down.clear()
        for code in codes:
            cg.happen(Event(KEY_DOWN, code=code))
        wait_for(lambda: codes[-1] in cg.found_down, what="a poll of the keys")
        for code in codes:
            cg.happen(Event(KEY_UP, code=code))

    def strand(self):
        self.mac.cg.happen(Event(KEY_DOWN, code=56))
        self.hand_button(True)

    @contextmanager
    def frozen(self):
        self._application.hung = True
        try:
            yield
        finally:
            self._application.hung = False

    def _focus(self, part):
        self.mac.focused = self._parts[part]
        self.probe.note("window", places={name: [2 * n for n in rect] for name, rect in _PLACES.items()}, focus=part)

    def _receive(self, event):
        note, at = self.probe.note, [round(2 * length) for length in event.at]
        if event.kind in MOVES:
            note("move", at=at)
        elif event.kind == WHEEL:
            note("wheel", dy=-event.lines[0], dx=-event.lines[1])
        elif event.kind in (KEY_DOWN, KEY_UP):
            self._key(event)
        else:
            button = ("left", "right", "middle")[event.code]
            note("press" if event.kind in DOWNS else "release", button=button, at=at)
            if event.kind in DOWNS and event.fields.get(1) == 2:
                note("double", button=button, at=at)
            for name in (name for name, part in self._parts.items() if part.hit(*event.at)):
                self._focus(name)

    def _key(self, event):
        key = _AS_QT_NAMES_THEM.get(MODIFIER_KEYS.get(event.code)) or US[0][event.code : event.code + 1] or "other"
        held = [name for own, name in _AS_QT_NAMES_THEM.items() if own in event.held]
        edge = "key-down" if event.kind == KEY_DOWN else "key-up"
        self.probe.note(edge, key="f5" if event.code == 96 else key, modifiers=held, code=event.code)
        if event.kind == KEY_DOWN and set(held) <= {"shift"}:
            text = self.probe.text(part := self.probe.focus()) + (" " if event.code == 49 else event.text)
            self.probe.note("text", part=part, text=text[:-1] if event.code == 51 else text)


@contextmanager
def open_rig(folder, patch):
    yield ModelRig()
