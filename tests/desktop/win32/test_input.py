"""Keys, buttons and the hotkey, beyond the contract that every desktop meets."""

import threading
from contextlib import closing

import pytest

from bci_assist.desktop.win32.input import pointer as pointer_module
from bci_assist.desktop.win32.input.hotkey import WindowsHotkey
from bci_assist.desktop.win32.input.keymap import release_all, stroke
from bci_assist.desktop.win32.input.keys import WindowsKeyboard
from bci_assist.values.geometry import Point, Rect
from bci_assist.values.keys import NAMED_KEYS
from bci_assist.winapi import inputs
from bci_assist.winapi.inputs import KeyEvent, MouseEvent
from bci_assist.winapi.messages import MouseReport
from support.live import wait_for
from support.windows import App

SHIFT, CTRL, ALT, WIN = 0xA0, 0xA2, 0xA4, 0x5B


@pytest.fixture
def pointer(system, monkeypatch):
    monkeypatch.setattr(pointer_module, "CHECK_S", -1)
    with closing(pointer_module.WindowsPointer()) as pointer:
        yield pointer


def pressed(events):
    return [event.code for event in events if not event.flags & 2]


def test_each_character_is_one_call_and_a_surrogate_pair_stays_together(system):
    with closing(WindowsKeyboard()) as keys:
        keys.type("é😀\x07\n")
    assert [[(event.code or event.scan, event.flags) for event in batch] for batch in system.batches] == [
        [(0xE9, 4), (0xE9, 6)],
        [(0xD83D, 4), (0xD83D, 6), (0xDE00, 4), (0xDE00, 6)],
        [(0x0D, 0), (0x0D, 2)],
    ]


@pytest.mark.parametrize(
    ("layout", "key", "codes"),
    [
        ({}, "c", [CTRL, 0x43]),  # Russian has no c
        ({"1": (0x31, 1)}, "1", [CTRL, 0x31]),  # French needs Shift to type it
        ({"/": (0x37, 1)}, "/", [SHIFT, CTRL, 0x37]),  # German
        ({}, "[", [CTRL, 0xDB]),
        ({}, "ж", []),
    ],
)
def test_a_shortcut_finds_its_key_on_any_layout_or_sends_nothing(system, layout, key, codes):
    system.layout = layout
    assert pressed(stroke(key, ["ctrl"])) == codes


def test_every_named_key_is_let_go_and_the_cursor_keys_are_not_the_number_pads(system):
    for name in NAMED_KEYS:
        assert system.send(stroke(name, ["shift", "super"])) >= 4 and not system.down
    extended = {name for name in NAMED_KEYS if stroke(name)[0].flags & 1}
    assert extended == {*("up", "down", "left", "right", "home", "end", "page-up", "page-down")} | {
        *("insert", "delete", "menu", "super")
    }


def test_a_stroke_that_is_cut_short_leaves_nothing_down(system, monkeypatch):
    limits = [9, 2]
    monkeypatch.setattr(inputs, "send", lambda events: system.send(events[: limits.pop()]))
    with closing(WindowsKeyboard()) as keys:
        keys.press("s", ["ctrl", "shift"])
    assert pressed(system.batches[0]) == [SHIFT, CTRL] and not system.down


def test_release_all_opens_no_menu(system):
    system.down = {WIN, 0x41, 0x01}
    release_all()
    [batch] = system.batches
    assert not system.down and [event for event in batch if isinstance(event, MouseEvent)] == [MouseEvent(0x4)]
    assert [event.code for event in batch[1:]] == [0xE8, 0xE8, 0x41, WIN]


def test_one_event_reaches_any_pixel_of_any_monitor(system, pointer, monkeypatch):
    monkeypatch.setattr(inputs, "set_cursor", None)
    for step in range(5760):
        pointer.move(point := Point(step - 1920, step % 2160 - 300))
        assert pointer.position() == point
    system.desktop_name = ""
    assert pointer.position() == point  # or it would pass for a hand


def test_swapped_buttons_keep_their_meaning_and_a_swap_in_mid_drag_leaves_none_down(system, pointer):
    seen, system.swapped = [], True
    system.on_event = lambda kind, button, at: seen.append(button)
    pointer.button("left", True)
    system.swapped = False
    pointer.button("left", False)
    assert seen[0] == "left" and not system.down


def test_a_release_that_an_administrators_window_ignored_is_made_up_for(system, pointer):
    pointer.button("left", True)
    system.apps = [App(9, Rect(0, 0, 9, 9), integrity=0x3000)]
    pointer.button("left", False)
    pointer.by_hand()
    assert system.down == {1}
    system.apps = []
    assert not pointer.by_hand() and not system.down


@pytest.mark.parametrize("has_device", [True, False], ids=["mouse", "touchpad"])
def test_a_hand_whose_release_is_never_reported_does_not_hold_on_for_ever(system, pointer, has_device):
    system.down = {1}
    system.reports.put(MouseReport(0x1, 0, has_device))
    wait_for(pointer.by_hand)
    assert pointer.by_hand()
    system.down = set()
    assert not pointer.by_hand()


def test_our_own_click_is_no_hand_even_without_its_mark(system, pointer):
    system.loses_marks = True
    pointer.button("left", True)
    pointer.scroll(0, 1)
    wait_for(system.reports.empty)
    assert not pointer.by_hand()


def test_a_hotkey_that_another_program_has_is_still_heard_and_a_replaced_one_is_freed(system, caplog):
    system.hotkeys[3, 0x20] = None
    hotkey = WindowsHotkey((heard := threading.Event()).set)
    hotkey.use("<cmd> + page_up")
    assert (8, 0x21) in system.hotkeys
    hotkey.use("Ctrl+Alt+Space")
    wait_for(lambda: (8, 0x21) not in system.hotkeys)
    assert not heard.is_set()
    for code in (CTRL, ALT, 0x20):
        system.key(KeyEvent(code, 0))
    assert heard.wait(5) and "safety.hotkey" in caplog.text
    hotkey._replaced.set()
