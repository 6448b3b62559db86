"""A carer who cannot see the screen: a keyboard, and whatever a screen reader is told."""

import ctypes
import os
import subprocess
from collections import deque
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

import psutil
from jeepney import DBusAddress, DBusErrorResponse, MatchRule, Properties, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import unwrap_msg

from bci_assist.desktop.atspi.roles import StateFlag
from bci_assist.values.eeg import Recording, StreamInfo
from bci_assist.values.geometry import Rect
from support.accessibility import wait_for_window
from support.data import noise_with_looks, write_edf
from support.live import COMMAND, wait_for, xdotool

ATSPI = "org.a11y.atspi"
DESKTOP = (f"{ATSPI}.Registry", "/org/a11y/atspi/accessible/root")
CHECKED = 1 << 4
LABELLED_BY = 2
_SET_CHILD_SUBREAPER = 36


class Thing(NamedTuple):
    address: tuple[str, str]
    role: str
    name: str
    states: int


class Carer:
    def __init__(self, start, bus):
        self._start, self._bus, self._heard = start, bus, []
        rule = MatchRule(type="signal", interface=f"{ATSPI}.Event.Object", member="Announcement")
        self._announcements = bus.filter(rule, queue=deque()).queue
        bus.send_and_get_reply(message_bus.AddMatch(rule))
        registry = (f"{ATSPI}.Registry", "/org/a11y/atspi/registry")
        self._call(registry, "Registry", "RegisterEvent", "sass", ("object:announcement", [], ""))

    def opens(self, window, title, *options):
        self.process = self._start([*COMMAND, "open", window, *options], stderr=subprocess.PIPE)
        wait_for_window(title)
        wait_for(self.things, what="the window on the accessibility bus")

    def presses(self, *keys):
        xdotool("key", *keys)

    def types(self, text):
        xdotool("type", "--delay", 30, "--", text)

    def hears(self, words, seconds=30):
        """The next announcement with these words."""

        def heard():
            self._bus.send_and_get_reply(message_bus.GetId())  # takes in whatever has arrived
            while self._announcements:
                self._heard.append(self._announcements.popleft().body[3][1])
                if words in self._heard[-1]:
                    return self._heard[-1]

        try:
            return wait_for(heard, seconds, f"hearing {words!r}")
        except BaseException as failure:
            failure.add_note(f"Heard last: {self._heard[-6:]}")
            raise

    def finds(self, words, seconds=20):
        return wait_for(lambda: self.sees(words), seconds, f"something called {words!r}")

    def sees(self, words):
        return next((thing for thing in self.things() if words in thing.name), None)

    def things(self, parent=DESKTOP):
        """All that are showing."""
        found = []
        with suppress(DBusErrorResponse):  # it has just gone
            for child in self._call(parent, "Accessible", "GetChildren"):
                states = self._call(child, "Accessible", "GetState")[0]
                if states & StateFlag.SHOWING:
                    role = self._call(child, "Accessible", "GetRoleName")
                    found.append(Thing(child, role, self._name(child), states))
                    found += [] if role == "combo box" else self.things(child)
                elif parent is DESKTOP:
                    found += self.things(child)
        return found

    def tab_order(self):
        """What a screen reader calls each stop, once round."""
        stops = [self._focused()]
        while True:
            self.presses("Tab")
            stop = wait_for(lambda: (now := self._focused()) != stops[-1] and now, what="the next stop")
            if stop == stops[0]:
                return [self._spoken(address) for address in stops]
            stops.append(stop)

    def place_of(self, thing):
        return Rect(*self._call(thing.address, "Component", "GetExtents", "u", (0,)))

    def text_of(self, thing):
        return self._call(thing.address, "Text", "GetText", "ii", (0, -1))

    def _focused(self):
        def focused():
            # A list's current row says that it has the focus even when the list has not.
            return [
                each.address for each in self.things() if each.states & StateFlag.FOCUSED and each.role != "list item"
            ]

        return wait_for(focused, what="the focus")[0]

    def _spoken(self, address):
        labels = dict(self._call(address, "Accessible", "GetRelationSet")).get(LABELLED_BY)
        return self._name(labels[0] if labels else address)

    def _name(self, address):
        question = Properties(DBusAddress(address[1], address[0], f"{ATSPI}.Accessible")).get("Name")
        return unwrap_msg(self._bus.send_and_get_reply(question, timeout=20))[0][1]

    def _call(self, address, interface, method, signature=None, body=()):
        question = new_method_call(DBusAddress(address[1], address[0], f"{ATSPI}.{interface}"), method, signature, body)
        return next(iter(unwrap_msg(self._bus.send_and_get_reply(question, timeout=20))), None)


def quiet_source(folder):
    """The source setting of a two-minute recording, with a channel for looks and one for blinks."""
    recording = Recording(StreamInfo(128, ("Oz", "Fp1")), noise_with_looks(128, 120, 2))
    return f"file:{write_edf(folder / 'quiet.edf', recording)}"


@contextmanager
def carer_at(start):
    """Needs the `accessibility_bus` fixture."""
    with open_dbus_connection(os.environ["DBUS_SESSION_BUS_ADDRESS"]) as session:
        question = new_method_call(DBusAddress("/org/a11y/bus", "org.a11y.Bus", "org.a11y.Bus"), "GetAddress")
        (address,) = unwrap_msg(session.send_and_get_reply(question, timeout=20))
    with open_dbus_connection(address) as bus:
        yield Carer(start, bus)


@contextmanager
def adopting_orphans():
    """What a window starts outlives it. This yields a way to list those commands, and ends them afterwards."""
    me, prctl = psutil.Process(), ctypes.CDLL(None).prctl
    earlier = set(me.children(recursive=True))

    def commands():
        found = {}
        for child in set(me.children(recursive=True)) - earlier:
            with suppress(psutil.Error):
                if "bci_assist" in (words := child.cmdline()):
                    found[child] = words[words.index("bci_assist") + 1]
        return found

    with ExitStack() as stack:
        prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
        stack.callback(prctl, _SET_CHILD_SUBREAPER, 0, 0, 0, 0)
        stack.callback(lambda: _end(list(commands())))
        yield lambda: sorted(commands().values())


def _end(processes):
    for ending in (psutil.Process.terminate, psutil.Process.kill):
        for process in processes:
            with suppress(psutil.Error):
                ending(process)
        processes = psutil.wait_procs(processes, 5)[1]
