"""Shows each electrode's signal quality, live, with what to do about it."""

from contextlib import suppress
from typing import Any

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.options import Connection

from ...profiles import has_simulated_source
from ...widgets.banner import SimulatedBanner
from ...widgets.building import pack
from ...widgets.command import CommandProcess
from ...widgets.controls import StatusLabel, shortcut_caption, wrapping_list
from ...widgets.dialogs import panel_window
from .head_map import HeadMap, icon_of, mark_of
from .sites import position_of

EXPLANATION = (
    "Ask the person to rest, with their jaw loose. Follow the advice beside each electrode until it shows a tick. "
    "A change takes a few seconds to show."
)
RETRY_MS = 3000
_ROLES = {"ssvep": "for looks", "blink": "for blinks"}
_SOURCE_STATES = {
    Connection.CONNECTING: "Connecting to the amplifier…",
    Connection.STALLED: "The amplifier has stopped sending. Check its battery and its cable.",
    Connection.LOST: "The amplifier is lost. Check that it is switched on and connected.",
}


class ElectrodePanel(QWidget):
    """Shows each electrode's quality live, with what to do about it. The wizard shows it too."""

    def __init__(self) -> None:
        super().__init__()
        self.all_good = False
        self._profile = ""
        self._idle_roles = {""}
        self._channels: list[dict[str, Any]] = []
        self._command = CommandProcess(self)
        self._command.reported.connect(self.show_report)
        self._command.ended.connect(self._ended)
        self._retry = QTimer(self, singleShot=True, interval=RETRY_MS)
        self._retry.timeout.connect(self._connect)
        self.summary, self._map = StatusLabel(), HeadMap()
        self.rows = wrapping_list()
        self.rows.setIconSize(QSize(26, 26))
        self.rows.currentRowChanged.connect(self._draw_map)
        self._map.clicked.connect(self._choose)
        listing = pack(QVBoxLayout(), self.summary, shortcut_caption("&Electrodes:", self.rows), self.rows)
        pack(QHBoxLayout(self), (listing, 3), (self._map, 2)).setContentsMargins(0, 0, 0, 0)

    def follow(self, profile: str) -> None:
        self._profile = profile
        with suppress(UserError):  # the command says why
            self._idle_roles = {"", "ssvep"} if ProfileStore().load(profile).settings.blinks_alone else {""}
        self._show([], _SOURCE_STATES[Connection.CONNECTING])
        self._connect()

    def stop(self) -> None:
        self._retry.stop()
        self._command.abandon()

    def show_report(self, report: dict[str, Any]) -> None:
        if report.get("event") != "signal":
            return
        used = [channel for channel in report["channels"] if channel["role"] not in self._idle_roles]
        if report["source"] != Connection.CONNECTED:
            # What was good a moment ago must not go on looking good.
            waiting = [channel | {"quality": "waiting", "advice": ""} for channel in used]
            self._show(waiting, report["problem"] or _SOURCE_STATES.get(report["source"], report["source"]))
        else:
            self._show(used, " ".join(filter(None, (_verdict(used), report["problem"]))))

    def _connect(self) -> None:
        self._command.start("signal", f"--profile={self._profile}", "--follow", "--json")

    def _ended(self, problem: str) -> None:
        self._show([], problem or "The signal has ended.")
        self._retry.start()

    def _show(self, channels: list[dict[str, Any]], summary: str) -> None:
        self._channels = channels
        self.all_good = bool(channels) and all(channel["quality"] == "good" for channel in channels)
        if self.rows.count() != len(channels):
            self.rows.clear()
            self.rows.addItems([""] * len(channels))
        # The rows are updated in place, so that a screen reader keeps its row.
        for number, channel in enumerate(channels):
            if (row := self.rows.item(number)).text() != (text := _row_text(channel)):
                row.setText(text)
                row.setIcon(icon_of(channel["quality"]))
        self.summary.say(summary)
        self._draw_map()

    def _places(self) -> list[str]:
        return [position_of(_name(channel)) for channel in self._channels]

    def _draw_map(self) -> None:
        places, row = self._places(), self.rows.currentRow()
        qualities = {place: channel["quality"] for place, channel in zip(places, self._channels, strict=True)}
        self._map.show_qualities(qualities, places[row] if 0 <= row < len(places) else "")

    def _choose(self, position: str) -> None:
        if position in (places := self._places()):
            self.rows.setCurrentRow(places.index(position))


def _name(channel: dict[str, Any]) -> str:
    return str(channel["position"] or channel["label"])


def _row_text(channel: dict[str, Any]) -> str:
    wire = "" if _name(channel) == channel["label"] else f" ({channel['label']})"
    role = _ROLES.get(channel["role"], channel["role"])
    advice = "" if channel["quality"] in ("good", "waiting") else channel["advice"]
    return f"{_name(channel)}{wire}, {role}: {mark_of(channel['quality']).words}\n{advice}".strip()


def _verdict(channels: list[dict[str, Any]]) -> str:
    if not channels:
        return "No channel has a useful place on the head. Give each its place in set-up."
    if poor := [_name(channel) for channel in channels if channel["quality"] not in ("good", "waiting")]:
        return f"{', '.join(poor)} {'needs' if len(poor) == 1 else 'need'} attention."
    if any(channel["quality"] == "waiting" for channel in channels):
        return "Measuring. Keep still for a few seconds."
    return "Every electrode is good."


def make(profile: str | None) -> QWidget:
    name, panel = profile or ProfileStore().last_used(), ElectrodePanel()
    window = panel_window(f"Signal check for {name}", EXPLANATION, panel)
    SimulatedBanner(lambda: has_simulated_source(name)).put_above(window)
    window.finished.connect(panel.stop)
    panel.follow(name)
    return window
