"""Provides the wizard's page that finds the amplifier and checks that it sends a signal."""

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLineEdit, QListWidgetItem, QWidget

from bci_assist.errors import UserError
from bci_assist.profiles.store import DEFAULT
from bci_assist.values.options import Connection

from ...profiles import SIMULATED
from ...widgets.command import CommandProcess
from ...widgets.controls import shortcut_button, shortcut_caption, wrapping_list
from .page import Page

PATIENCE_MS = 30_000
_SPEC = Qt.ItemDataRole.UserRole
_TRIAL = {"spec": SIMULATED, "name": "Try without an amplifier", "description": "a simulated person stands in"}
# These are always listed, since a Bluetooth search would take long and connect to them.
_HEADSETS = [
    {"spec": f"brainflow:{board}", "name": name, "description": "if you have one, by Bluetooth"}
    for board, name in (("muse-2", "Muse 2 or Muse S"), ("ganglion", "OpenBCI Ganglion"), ("unicorn", "Unicorn"))
]
_NONE_FOUND = "No amplifier was found. Plug it in, switch it on, start any program that came with it, and look again."
_SILENT = "The amplifier does not answer. Check that it is switched on and sending, then press Next again."


class AmplifierPage(Page):
    """The page that finds an amplifier, or begins a trial with the simulated person."""

    name = "Find the amplifier"
    explanation = (
        "The amplifier is the box or headset that the electrodes plug into. If it came with a program that sends its "
        "signal by Lab Streaming Layer (LSL), start that too."
    )

    def build(self) -> None:
        self._connected = False
        self._search, self._probe = CommandProcess(self), CommandProcess(self)
        self._search.reported.connect(self._list)
        self._search.ended.connect(self._searched)
        self._probe.reported.connect(self._on_report)
        self._probe.ended.connect(self._give_up)
        self._timeout = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._timeout.timeout.connect(self._give_up)
        self.found, self.spec = wrapping_list(), QLineEdit()
        again = shortcut_button("&Look again", self._search_again)
        self.found.itemSelectionChanged.connect(self._take_found)
        self.spec.textChanged.connect(self._stop_probing)
        self.add(shortcut_caption("&Amplifiers:", self.found), self.found)
        self.body.addWidget(again, alignment=Qt.AlignmentFlag.AlignLeft)
        self.add(
            shortcut_caption("&Or type its address, if you were given one (such as serial:COM3):", self.spec), self.spec
        )

    def enter(self) -> QWidget:
        known = self.draft.exists or "source.spec" in self.draft.answers
        self.spec.setText(self.draft.value("source.spec") if known else "")
        self._search_again()
        return self.found

    def leave(self) -> None:
        self._connected = False
        self._search.abandon()
        self._stop_probing()

    def may_continue(self) -> bool:
        if not (spec := self.spec.text().strip()):
            raise UserError("Choose an amplifier from the list, or type its address.")
        if not self._connected and not self._timeout.isActive():
            self._search.abandon()
            self.message.say("Connecting…")
            profile = self.draft.name if self.draft.exists else DEFAULT
            self._probe.start("signal", f"--profile={profile}", f"--source={spec}", "--follow", "--json")
            self._timeout.start()
        return self._connected

    def _search_again(self) -> None:
        self._stop_probing()
        self._fill([])
        self.message.say("Looking for amplifiers…")
        self._search.start("devices", "--json")

    def _fill(self, devices: list[dict[str, str]]) -> None:
        self.found.clear()
        for device in (*(device for device in devices if device["spec"] != SIMULATED), *_HEADSETS, _TRIAL):
            words = f"{device['name']}: {device['description']}".rstrip(": ")
            item = QListWidgetItem("\n".join(filter(None, (words, device.get("problem")))), self.found)
            item.setData(_SPEC, device["spec"])
            if device["spec"] == self.spec.text():
                self.found.setCurrentItem(item)

    def _list(self, report: dict[str, Any]) -> None:
        devices = [device for device in report["devices"] if device["spec"] != SIMULATED]
        if not self.spec.text() and len(devices) == 1 and not devices[0]["problem"]:
            self.spec.setText(devices[0]["spec"])
        self._fill(devices)
        count = "one amplifier" if len(devices) == 1 else f"{len(devices)} amplifiers"
        self.message.say(f"Found {count}." if devices else _NONE_FOUND)

    def _searched(self, problem: str) -> None:
        if problem:
            self.message.say(problem)

    def _take_found(self) -> None:
        for item in self.found.selectedItems():
            self.spec.setText(item.data(_SPEC))

    def _on_report(self, report: dict[str, Any]) -> None:
        if report.get("source") == Connection.CONNECTED and report["channels"]:
            self.draft.labels = tuple(channel["label"] for channel in report["channels"])
            self.draft.answers["source.spec"] = self.spec.text().strip()
            self._connected = True
            self.wizard().next()
        elif report.get("problem"):
            self.message.say(report["problem"])

    def _give_up(self, problem: str = "") -> None:
        self._stop_probing()
        self.message.say(problem or _SILENT)

    def _stop_probing(self) -> None:
        self._timeout.stop()
        self._probe.abandon()
