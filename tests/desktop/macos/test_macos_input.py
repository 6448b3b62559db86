"""The Mac's pointer, keys and stop keys, on a model of macOS."""

import threading
from contextlib import closing

import pytest

from bci_assist.desktop.macos.input.pointer import IN_FLIGHT_S, MacPointer
from bci_assist.desktop.mouse import Mouse
from bci_assist.values.geometry import Point
from bci_assist.values.keys import NAMED_KEYS
from support.live import wait_for
from support.mac import FRENCH, RUSSIAN, US, Mac
from support.mac.quartz import DOWNS, KEY_DOWN, KEY_UP, MODIFIER_KEYS, MOVES, UPS, WHEEL, Event


@pytest.fixture
def mac():
    mac = Mac()
    mac.time = 0.0
    return mac


@pytest.fixture
def mouse(mac):
    return Mouse(MacPointer(mac.apple, lambda: mac.time))


def strokes(mac):
    downs = (event for event in mac.cg.arrived if event.kind == KEY_DOWN and event.code not in MODIFIER_KEYS)
    return [(event.code, event.held) for event in downs]


def test_events_that_are_still_on_their_way_are_no_hand_and_the_click_lands_where_it_was_meant(mac, mouse):
    mac.cg.lagging = True
    for x in (101, 301, 501):
        assert mouse.move_to(Point(x, 77))
    mouse.click(Point(501, 77), "left", 1)
    mouse.scroll(0, 2)
    while mac.cg.queue:
        mac.cg.deliver(1)
        assert tuple(vars(mouse.state()).values()) == (Point(501, 77), False)
    mac.time += 2 * IN_FLIGHT_S
    assert not mouse.state().by_hand
    assert [event.at for event in mac.cg.arrived if event.kind in DOWNS] == [(250.5, 38.5)]
    assert mac.cg.suppression_s == 0


def test_a_hand_is_noticed_among_our_own_events(mac, mouse):
    mouse.click(Point(100, 100), "left", 1)
    for kind in (DOWNS[0], UPS[0]):
        mac.cg.happen(Event(kind, mac.cg.at))
    assert mouse.state().by_hand and not mouse.state().by_hand
    mouse.scroll(0, 1)
    mac.cg.happen(Event(WHEEL))
    assert mouse.state().by_hand and not mouse.state().by_hand
    mac.cg.lagging = True
    mouse.move_to(Point(200, 100))
    mac.cg.happen(Event(MOVES[0], (600, 600)))
    assert mouse.state().by_hand


def test_dropped_events_are_forgotten_and_hide_no_later_hand(mac, mouse):
    mac.trusted = False
    mouse.click(Point(100, 100), "left", 1)
    mac.time += 2 * IN_FLIGHT_S
    assert mouse.state().position == Point(1400, 800)
    for kind in (DOWNS[0], UPS[0]):
        mac.cg.happen(Event(kind, mac.cg.at))
    assert mouse.state().by_hand


def test_a_drag_is_dragged_events_and_only_clicks_asked_for_together_are_double(mac, mouse):
    mouse.press(Point(100, 100))
    mouse.move_to(Point(140, 100))
    mouse.release(None)
    mouse.move_to(Point(150, 100))
    assert [event.kind for event in mac.cg.arrived] == [5, 1, 6, 2, 5]
    assert mac.cg.arrived[2].fields == {4: 20, 5: 0}
    for count in (2, 1):
        mac.time += 0.6
        mouse.click(Point(150, 100), "left", count)
    assert [event.fields[1] for event in mac.cg.arrived[5:]] == [1, 1, 2, 2, 1, 1]


def test_mixed_monitors_share_one_factor_and_the_pointer_stays_on_them(mac):
    mac.monitors = [((0, 0, 1920, 1080), 1), ((-1440, 300, 1440, 900), 2)]
    mouse = Mouse(MacPointer(mac.apple))
    for point, place in (
        (Point(3000, 100), (1500, 50)),
        (Point(-200, 800), (-100, 400)),
        (Point(-900, 0), (-450, 300)),
    ):
        assert mouse.move_to(point)
        assert mac.cg.at == place
    assert mouse.state().position == Point(-900, 600)


def test_text_is_sent_as_text_with_its_own_keys_and_never_by_a_dead_one(mac):
    mac.layout = FRENCH
    mac.cg.happen(Event(KEY_DOWN, code=55))  # a hand's, which must not make shortcuts of it
    mac.backend.keyboard(None).type("aZ^😀\x07\n")
    assert [event.text for event in mac.cg.arrived if event.kind == KEY_DOWN and event.text] == list("aZ^😀")
    assert strokes(mac) == [(12, set()), (13, {"shift"}), (0, set()), (0, set()), (36, set())]


@pytest.mark.parametrize(
    ("layout", "command_layout", "code"), [(US, None, 6), (FRENCH, None, 13), (RUSSIAN, None, 6), (FRENCH, US, 6)]
)
def test_undo_follows_the_layout_of_the_moment(mac, layout, command_layout, code):
    keys = mac.backend.keyboard(None)
    mac.layout, mac.command_layout = layout, command_layout
    keys.press("z", ("ctrl",))
    assert strokes(mac) == [(code, {"command"})]


@pytest.mark.parametrize(
    ("keys", "code", "held"),
    [
        ("ctrl+c", 8, "command"),
        ("super+c", 8, "control"),
        ("ctrl+y", 6, "command shift"),
        ("ctrl+backspace", 51, "option"),
        ("ctrl+shift+left", 123, "option shift fn keypad"),
        ("ctrl+tab", 48, "control"),
        ("alt+tab", 48, "command"),
        ("alt+f4", 13, "command"),
        ("super", 49, "command"),
        ("shift+end", 14, "control shift"),
    ],
)
def test_the_editing_keys_do_what_their_labels_say(mac, keys, code, held):
    *modifiers, key = keys.split("+")
    mac.backend.keyboard(None).press(key, modifiers)
    assert strokes(mac) == [(code, set(held.split()))]
    assert not mac.cg.keys and not mac.cg.arrived[-1].flags


def test_every_named_key_but_insert_is_sent_even_from_another_thread(mac):
    keys = mac.backend.keyboard(None)
    thread = threading.Thread(target=lambda: [keys.press(key) for key in NAMED_KEYS])
    thread.start()
    thread.join()
    assert len(strokes(mac)) == len(NAMED_KEYS) - 1 and not mac.cg.keys


def test_a_failure_in_mid_stroke_leaves_nothing_down(mac):
    def fail(event):
        if (event.kind, event.code) == (KEY_DOWN, 1):
            raise OSError

    mac.cg.on_event = fail
    with pytest.raises(OSError):
        mac.backend.keyboard(None).press("s", ("ctrl", "shift"))
    assert not mac.cg.keys


def test_release_all_frees_a_modifier_that_secure_input_hides(mac):
    mac.secure, mac.cg.keys, mac.cg.buttons = True, {55}, {1}
    mac.backend.release_all()
    assert [event.kind for event in mac.cg.arrived] == [UPS[1], KEY_UP]
    assert not mac.cg.keys and not mac.cg.buttons


@pytest.mark.realtime
@pytest.mark.parametrize("deafness", [{"secure": True}, {"listening": False}])
def test_the_modifiers_alone_stop_the_flicker_only_while_keys_cannot_be_heard(mac, deafness):
    heard = []
    with closing(mac.backend.hotkey(lambda: heard.append(True))) as hotkey:
        hotkey.use("ctrl+alt+space")
        mac.cg.keys = {59, 58}
        wait_for(lambda: hotkey._polls > 10)
        assert not heard
        vars(mac).update(deafness)
        wait_for(lambda: heard)
        polls = hotkey._polls
        wait_for(lambda: hotkey._polls > polls + 3)
    assert len(heard) == 1
