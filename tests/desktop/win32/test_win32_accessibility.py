"""The snapshot, the focus, the session monitor and the findings."""

from contextlib import closing

import pytest

from bci_assist.desktop.win32 import session_monitor
from bci_assist.desktop.win32.accessibility import builder, focus
from bci_assist.desktop.win32.accessibility.controls import ControlType, controls_of
from bci_assist.desktop.win32.backend import Win32
from bci_assist.desktop.win32.findings import findings
from bci_assist.values.desktop import FieldKind, PointerContext, Widget
from bci_assist.values.geometry import Point, Rect
from bci_assist.winapi import automation, session, windows
from support.live import wait_for
from support.windows import SHELL, App, Node

BOX, SMALL = Rect(0, 0, 400, 300), Rect(10, 50, 80, 20)


@pytest.fixture
def accessibility_reader(system, monkeypatch):
    monkeypatch.setattr(builder, "TICK_S", 0.01)
    monkeypatch.setattr(focus, "POLL_S", 0.01)
    with closing(Win32().accessibility_reader()) as accessibility_reader:
        yield accessibility_reader


def widgets(accessibility_reader):
    return list(accessibility_reader.ui_snapshot(Point(20, 60)).widgets)


def test_only_controls_that_can_be_used_are_found_and_the_inner_comes_first(system):
    row, bar, close = Rect(0, 90, 400, 20), Rect(385, 40, 15, 60), Rect(370, 0, 30, 30)
    rows = [Node(ControlType.LIST_ITEM, rect, element={"acts": True}) for rect in (row, row._replace(y=200))]
    inert = [Node(ControlType.BUTTON, SMALL, element=facts) for facts in ({"enabled": False}, {"offscreen": True})]
    children = [
        Node(ControlType.TITLE_BAR, Rect(0, 0, 400, 30), [Node(ControlType.BUTTON, close)]),
        Node(
            ControlType.LIST,
            Rect(0, 40, 400, 60),
            [Node(ControlType.SCROLL_BAR, bar, [Node(ControlType.BUTTON, bar)]), *rows],
        ),
        Node(ControlType.DOCUMENT, BOX, [Node(ControlType.LIST_ITEM, SMALL), *inert]),
        Node(ControlType.GROUP, Rect(0, 0, 0, 0), [Node(ControlType.EDIT, SMALL)]),
    ]
    system.apps = [App(5, BOX, children)]
    assert [control.widget for control in controls_of(automation.Automation(), 5, BOX)] == [
        Widget(PointerContext.SCROLLBAR, bar),
        Widget(PointerContext.TEXT, SMALL),
        Widget(PointerContext.BUTTON, row._replace(height=10)),
        Widget(PointerContext.BUTTON, close),
        Widget(PointerContext.TITLE_BAR, Rect(0, 0, 400, 30)),
    ]


def test_a_hung_window_covers_the_others_but_does_not_hold_them_up(system, accessibility_reader):
    hung = App(3, Rect(50, 0, 400, 300), [Node(ControlType.EDIT, Rect(200, 100, 50, 50))], style=windows.CAPTION)
    overlay = App(2, BOX, extra_style=windows.LAYERED | windows.TRANSPARENT)
    away = [App(4, BOX, cloaked=True), App(6, BOX, style=windows.MINIMISED)]
    with hung.frozen:
        system.apps = [overlay, hung, *away, App(5, BOX, [Node(ControlType.BUTTON, SMALL)])]
        left = [
            Widget(PointerContext.BUTTON, SMALL._replace(width=40)),
            Widget(PointerContext.TITLE_BAR, Rect(50, 0, 400, 30)),
        ]
        wait_for(lambda: widgets(accessibility_reader) == left)
    assert [(one.id, one.rect) for one in accessibility_reader.ui_snapshot(Point(0, 0)).windows] == [
        (3, hung.rect),
        (6, None),
        (5, BOX),
    ]


@pytest.mark.parametrize("change", ["scrolls", "moves", "is modal", "hangs"])
def test_a_control_is_forgotten_when_its_place_is_in_doubt(system, accessibility_reader, monkeypatch, change):
    monkeypatch.setattr(builder, "_POINTED_S", 1000)
    system.apps = [app := App(5, BOX, [button := Node(ControlType.BUTTON, SMALL)])]
    wait_for(lambda: widgets(accessibility_reader))
    if change == "scrolls":
        button.rect = SMALL._replace(y=900)
        wait_for(lambda: not widgets(accessibility_reader))
        return
    monkeypatch.setattr(builder, "TRUSTED_S", 0.1 if change == "hangs" else 1000)
    with app.frozen:
        app.rect, app.style = BOX._replace(x=5 * (change == "moves")), windows.DISABLED * (change == "is modal")
        wait_for(lambda: not widgets(accessibility_reader))


@pytest.mark.parametrize(
    ("node", "window", "field"),
    [
        ({}, {}, FieldKind.PLAIN),
        ({"password": None}, {}, FieldKind.UNKNOWN),
        ({"read_only": None}, {}, FieldKind.UNKNOWN),
        ({"class_name": "xterm-helper-textarea"}, {}, FieldKind.UNKNOWN),
        ({}, {"class_name": "ConsoleWindowClass"}, FieldKind.UNKNOWN),
        ({}, {"class_name": "Edit", "style": 0x20}, FieldKind.PASSWORD),
    ],
)
def test_a_field_is_plain_only_if_everything_says_so(system, accessibility_reader, node, window, field):
    system.apps = [App(5, BOX, focused=Node(ControlType.EDIT, SMALL, **node), **window)]
    wait_for(lambda: accessibility_reader.focus().caret == SMALL)
    assert accessibility_reader.focus().field is field


def test_a_hung_application_is_not_plain_and_does_not_hide_the_next(system, accessibility_reader, monkeypatch):
    system.apps = [app := App(5, BOX, focused=Node(ControlType.EDIT, SMALL))]
    wait_for(lambda: accessibility_reader.focus().field is FieldKind.PLAIN)
    with app.frozen:
        system.apps = [App(6, BOX, focused=Node(ControlType.EDIT, SMALL, password=True)), app]
        assert accessibility_reader.focus().field is not FieldKind.PLAIN
        wait_for(lambda: accessibility_reader.focus().field is FieldKind.PASSWORD)
    system.apps = [app]
    wait_for(lambda: accessibility_reader.focus().field is FieldKind.PLAIN)
    with app.frozen:
        monkeypatch.setattr(focus, "TRUSTED_S", 0.05)
        wait_for(lambda: accessibility_reader.focus().field is FieldKind.UNKNOWN)


@pytest.mark.parametrize(("integrity", "choice"), [(0x3000, 6), (None, SHELL)])
def test_a_window_that_ignores_us_is_named_and_can_be_left_from_the_menu(
    system, accessibility_reader, integrity, choice
):
    system.apps = [App(5, BOX, integrity=integrity), App(6, BOX, style=windows.MINIMISED)]
    assert (
        "app5 runs as administrator" in session_monitor.read_state().notice
        and not session_monitor.read_state().input_blocked
    )
    wait_for(lambda: [window.id for window in accessibility_reader.ui_snapshot(Point(0, 0)).windows] == [5, 6, SHELL])
    accessibility_reader.activate(choice)
    wait_for(lambda: system.foreground() == choice)
    assert not session_monitor.read_state().notice


def test_the_secure_desktop_and_the_lock_screen_shut_the_person_out(system):
    with closing(session_monitor.WindowsSessionMonitor()) as watch:
        system.desktop_name = ""
        wait_for(lambda: watch.session_state()[:2] == (False, True))
        system.desktop_name, system.locked = "Default", True
        wait_for(lambda: watch.session_state()[:2] == (True, True))
        assert system.awake
    assert not system.awake


@pytest.mark.parametrize(
    ("saver", "settings", "words"),
    [
        ((600, True), {}, "locks the desktop after 10 min"),
        ((0, False), {"InactivityTimeoutSecs": 900}, "policy locks Windows after 15 min"),
        ((0, False), {"EnableGoodbye": 1}, "phone"),
        ((0, False), {session.PASSWORD_ON_WAKING[1]: 1}, "sign-in"),
    ],
)
def test_doctor_finds_what_leads_to_the_lock_screen(system, saver, settings, words):
    sound = findings()
    system.saver, system.settings = saver, settings
    [found] = [finding for finding in findings() if finding not in sound]
    assert words in found.detail and found.remedy
