"""The Mac's snapshot and focus, on a model of macOS with two pixels to a point."""

from contextlib import closing

import pytest

from bci_assist.values.desktop import FieldKind
from bci_assist.values.geometry import Point, Rect
from support.live import wait_for
from support.mac import Mac
from support.mac.accessibility import RANGE, Application, Boxed, Element

pytestmark = pytest.mark.realtime

FRAME = (100, 100, 600, 400)


@pytest.fixture
def mac(monkeypatch):
    for name in ("builder._TICK_S", "watcher._TICK_S", "focus._POLL_S"):
        monkeypatch.setattr(f"bci_assist.desktop.macos.accessibility.{name}", 0.01)
    return Mac()


@pytest.fixture
def accessibility_reader(mac):
    with closing(mac.backend.accessibility_reader()) as accessibility_reader:
        yield accessibility_reader


def opened(mac, name, *controls, frame=FRAME):
    application = Application(mac, name, Element("Window", frame, *controls, Title=f"{name} window"))
    mac.show(application, frame)
    return application


def widgets(accessibility_reader):
    """In points."""
    return [
        (each.context, tuple(n // 2 for n in each.rect))
        for each in accessibility_reader.ui_snapshot(Point(400, 400)).widgets
    ]


def test_controls_are_cut_to_what_shows_and_no_text_is_read(mac, accessibility_reader):
    rows = [Element("Row", (110, y, 280, 20)) for y in (290, 310)]
    table = Element("Table", (110, -700, 280, 5000), Element("Row", (110, 330, 280, 20)), VisibleRows=rows)
    for row in rows:
        row.parent = table
    editor = opened(
        mac,
        "Editor",
        Element("Button", (108, 106, 16, 16), Subrole="AXCloseButton"),
        Element("Button", (200, 150, 50, 20), Enabled=False),
        Element("Slider", (450, 150, 100, 20)),
        Element("Button", (600, 200, 50, 20)),
        Element("Button", (float("inf"), 0, 50, 20)),
        Element("ScrollArea", (110, 300, 300, 100), table, Element("ScrollBar", (395, 300, 15, 100))),
    )
    opened(mac, "Cover", frame=(500, 140, 400, 300))
    mac.show(None, (0, 0, 1440, 900), level=1500)  # our overlay
    mac.show(None, FRAME, kCGWindowAlpha=0.0)
    expected = [
        *(("button", (110, 310, 280, 20)), ("button", (110, 300, 280, 10)), ("scrollbar", (395, 300, 15, 100))),
        *(("slider", (450, 150, 50, 20)), ("button", (108, 106, 16, 16)), ("title-bar", (100, 100, 600, 28))),
    ]
    wait_for(lambda: widgets(accessibility_reader) == expected)
    assert not editor.asked & {"AXValue", "AXDescription", "AXSelectedText"}


def test_the_dock_the_menu_bar_and_an_open_menu(mac, accessibility_reader):
    mac.front = editor = opened(mac, "Editor", Element("Button", (300, 200, 50, 20)))
    menu = Element("Menu", (50, 24, 200, 50), *(Element("MenuItem", (50, y, 200, 25)) for y in (24, 49)))
    editor.add(bar := Element("MenuBar", (0, 0, 1440, 24), Element("MenuBarItem", (50, 0, 40, 24), menu)))
    editor.attributes["AXMenuBar"] = bar
    icons = Element("List", (600, 840, 200, 60), Element("DockItem", (600, 840, 60, 60)))
    mac.show(Application(mac, "Dock", icons, in_dock=False), (0, 0, 1440, 900), level=20)
    mac.show(None, (0, 0, 1440, 24), level=24)
    closed = [("menu", (50, 0, 40, 24)), ("button", (600, 840, 60, 60)), ("button", (300, 200, 50, 20))]
    wait_for(lambda: widgets(accessibility_reader) == closed)
    mac.show(editor, (48, 24, 204, 54), level=101)
    wait_for(
        lambda: widgets(accessibility_reader) == [("menu", (50, 49, 200, 25)), ("menu", (50, 24, 200, 25)), *closed]
    )
    assert [window.application for window in accessibility_reader.ui_snapshot(Point(0, 0)).windows] == ["editor"]


def test_a_sheet_blocks_its_window(mac, accessibility_reader):
    sheet = Element("Sheet", (300, 130, 200, 100), Element("Button", (400, 190, 80, 30)))
    mac.show(opened(mac, "Editor", Element("Button", (120, 400, 50, 20)), sheet), sheet.rect)
    wait_for(lambda: ("button", (400, 190, 80, 30)) in widgets(accessibility_reader))
    assert widgets(accessibility_reader) == [("button", (400, 190, 80, 30))]


def test_scrolling_is_noticed_between_walks(mac, accessibility_reader, monkeypatch):
    for name in ("_POINTED_S", "_OTHERS_S"):
        monkeypatch.setattr(f"bci_assist.desktop.macos.accessibility.watcher.{name}", 30)
    opened(mac, "Browser", link := Element("Link", (200, 300, 80, 20)))
    wait_for(lambda: widgets(accessibility_reader))
    link.rect = (200, 250, 80, 20)
    wait_for(lambda: widgets(accessibility_reader) == [("button", link.rect)])


def test_a_hung_application_loses_its_controls_still_covers_and_holds_up_no_other(mac, accessibility_reader):
    opened(mac, "Under", Element("Button", (650, 200, 100, 20)), frame=(600, 100, 400, 400))
    hung = opened(mac, "Hung", Element("Button", (200, 200, 50, 20)))
    wait_for(lambda: len(widgets(accessibility_reader)) == 2)
    hung.hung = True
    opened(mac, "New", Element("Slider", (20, 700, 100, 20)), frame=(0, 600, 300, 200))
    wait_for(lambda: widgets(accessibility_reader) == [("slider", (20, 700, 100, 20)), ("button", (700, 200, 50, 20))])


def test_minimised_windows_and_other_spaces_can_be_switched_to(mac, accessibility_reader):
    editor = opened(mac, "Editor")
    editor.add(small := Element("Window", FRAME, Title="Letter", Minimized=True))
    elsewhere = Application(mac, "Film")

    def windows():
        return {window.title: window for window in accessibility_reader.ui_snapshot(Point(0, 0)).windows}

    wait_for(lambda: [*windows()] == ["Editor window", "Letter", "Film"])
    assert [window.rect for window in windows().values()] == [Rect(200, 200, 1200, 800), None, None]
    for title in ("Letter", "Film"):
        accessibility_reader.activate(windows()[title].id)
    wait_for(lambda: all(each.attributes.get("AXFrontmost") for each in (editor, elsewhere)))
    assert small.raised and not small.attributes["AXMinimized"] and not editor.children[0].raised


def focused(mac, accessibility_reader, name="Editor", **attributes):
    field = Element("TextArea", (200, 200, 300, 100), **{"Editable": True, **attributes})
    opened(mac, name, field)
    mac.focused = field
    wait_for(lambda: accessibility_reader.focus().caret)
    return field


def test_the_caret_is_after_the_last_character(mac, accessibility_reader):
    focused(mac, accessibility_reader, NumberOfCharacters=5, SelectedTextRange=Boxed(RANGE, (5, 0)))
    assert (accessibility_reader.focus().field, accessibility_reader.focus().caret) == (
        FieldKind.PLAIN,
        Rect(480, 400, 2, 32),
    )


@pytest.mark.parametrize("kind", [{"name": "iTerm2"}, {"Editable": False}])
def test_a_terminal_or_a_fixed_text_is_not_plain(mac, accessibility_reader, kind):
    focused(mac, accessibility_reader, **kind)
    assert accessibility_reader.focus().field is FieldKind.UNKNOWN


@pytest.mark.parametrize(
    "doubt",
    [
        lambda mac, field: setattr(mac, "trusted", False),
        lambda mac, field: setattr(field.application, "hung", True),
        lambda mac, field: field.errors.update(AXSubrole=-25200),
    ],
    ids=["permission", "hung", "no-subrole"],
)
def test_in_any_doubt_the_field_is_not_plain(mac, accessibility_reader, doubt):
    field = focused(mac, accessibility_reader)
    assert accessibility_reader.focus().field is FieldKind.PLAIN
    doubt(mac, field)
    wait_for(lambda: accessibility_reader.focus().field is FieldKind.UNKNOWN)


def test_secure_input_counts_at_once(mac, accessibility_reader):
    focused(mac, accessibility_reader)
    mac.secure = True
    assert accessibility_reader.focus().field is not FieldKind.PLAIN
    mac.focused = None
    wait_for(lambda: accessibility_reader.focus().field is FieldKind.PASSWORD)
