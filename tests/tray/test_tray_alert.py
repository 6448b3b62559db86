"""The tray during an alert, a call for help and a simulated signal, against a daemon that only answers."""

import threading
from contextlib import closing
from itertools import combinations
from types import SimpleNamespace

import pytest
from bci_assist_tray.controller import TrayController, TrayState
from bci_assist_tray.icons import icon_for
from bci_assist_tray.menu import tooltip
from bci_assist_tray.qt_tray import QtTray
from bci_assist_tray.windows.opening import make_window
from PySide6.QtWidgets import QPushButton, QSystemTrayIcon

from bci_assist.daemon.ipc.server import control_server
from support import widgets, wizard_steps
from support.widgets import press, until, words

show, wizard = widgets.show, wizard_steps.wizard
CAUSE = "The blink channel is flat."
CALLING = "The person is calling for help. See to that first."


@pytest.fixture
def answering():
    """Its `status` begins as that of the oldest daemon. It keeps every other command in `heard`."""
    daemon = SimpleNamespace(heard=[], status={"state": "awake", "screen": "pointer", "profile": "default"})
    over = threading.Event()

    def serve(server):
        while not over.is_set():
            for client, request in server.commands(0.01):
                daemon.heard += [request["command"]] * (request["command"] != "status")
                is_refused = daemon.status["screen"] == "help" and request["command"] == "use-profile"
                client.send({"error": CALLING} if is_refused else daemon.status)

    with control_server() as server:
        (thread := threading.Thread(target=serve, args=(server,))).start()
        yield daemon
        over.set()
        thread.join()


@pytest.fixture
def tray(show, answering, monkeypatch):
    monkeypatch.setattr(QSystemTrayIcon, "isSystemTrayAvailable", lambda: True)
    monkeypatch.setattr(QSystemTrayIcon, "showMessage", lambda _, _title, text, *__: made.notified.append(text))
    with closing(TrayController()) as shared:
        made = QtTray(shared)
        made.notified = []
        comes_to(made, "Eye control is awake")
        yield made


def rows(tray):
    return {action.text(): action for action in tray.menu.actions()}


def comes_to(tray, first_row):
    until(lambda: tray.refresh() or next(iter(rows(tray))) == first_row)


def test_an_alert_is_notified_once_with_its_cause_and_the_headset_can_be_taken_off(tray, answering):
    assert not tray.notified
    answering.status |= {"screen": "help", "alert": CAUSE}
    comes_to(tray, "Alert: the person has lost control")
    assert CAUSE in " ".join(rows(tray)) and not rows(tray)["Switch profile"].isEnabled()
    answering.status |= {"notices": ["Another notice."]}
    until(lambda: tray.refresh() or "Another notice." in rows(tray))
    assert tray.notified == [f"Alert: the person has lost control. {CAUSE}"]
    rows(tray)["Take the headset off"].trigger()
    until(lambda: answering.heard == ["headset-off"])
    answering.status |= {"state": "asleep", "screen": "sleep", "alert": None, "headset_off": True}
    comes_to(tray, "Eye control is asleep: the headset is off")


def test_the_persons_own_call_is_notified_too(tray, answering):
    answering.status |= {"screen": "help"}
    comes_to(tray, "The person is calling for help")
    assert len(tray.notified) == 1


def test_a_simulated_signal_is_named_whatever_the_profile_says(tray, answering, show):
    window = show(lambda: make_window("profiles", None))
    assert "Simulated signal" not in words(window)
    answering.status |= {"simulated": True}
    comes_to(tray, "Eye control is awake (simulated)")
    until(lambda: "Simulated signal" in words(window))


def test_practice_says_that_the_person_is_calling_and_does_not_end_the_call(answering, wizard):
    page = wizard_steps.set_up_as_far_as(wizard, "Practise")
    answering.status |= {"screen": "help"}
    press(wizard, "&Start practice")
    until(lambda: CALLING in page.message.text())
    assert not page.practice.isVisible() and "wake" not in answering.heard


def test_each_state_has_its_own_icon_and_a_tooltip_that_windows_accepts():
    states = ("awake", "asleep", "no-signal", "not running")
    views = [TrayState(state, "", (), (), simulated) for state in states for simulated in (False, True)]
    views += [TrayState("awake", "", (), (), simulated, True, CAUSE * 9) for simulated in (False, True)]
    assert len({icon_for(view).tobytes() for view in views}) == len(views)
    assert CAUSE in tooltip(views[-1]) and "simulated" in tooltip(views[-1]) and len(tooltip(views[-1])) < 128


def test_in_the_window_no_button_covers_another_or_moves_with_the_news(tray, show):
    panel = show(lambda: tray.panel)

    def places():
        widgets.activate(panel)
        return [each.geometry() for each in panel.findChildren(QPushButton)]

    before = places()
    assert not any(one.intersects(other) for one, other in combinations(before, 2))
    panel.refresh(TrayState("awake", "Ann", (), (), True, True, CAUSE))
    assert places() == before and CAUSE in words(panel)
