"""One contract for every kind of desktop, judged by what reaches a window. The rigs are in support/desktops."""

import math
import threading
import time
from contextlib import closing
from importlib import import_module

import pytest

from bci_assist.desktop.backend import Finding
from bci_assist.desktop.mouse import Mouse
from bci_assist.errors import UserError
from bci_assist.values.desktop import FieldKind, PointerContext, SessionState
from bci_assist.values.geometry import Point
from support.desktops import NAMES
from support.live import wait_for

pytestmark = pytest.mark.realtime


@pytest.fixture(scope="module", params=NAMES)
def opened_rig(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    module = import_module(f"support.desktops.{request.param}")
    with pytest.MonkeyPatch.context() as patch, module.open_rig(folder, patch) as rig:
        rig.backend.require_session()
        rig.folder = folder
        with (
            closing(Mouse(rig.backend.pointer(folder))) as rig.mouse,
            closing(rig.backend.keyboard(folder)) as rig.keys,
        ):
            yield rig


@pytest.fixture
def rig(opened_rig):
    """Every test must also leave nothing down."""
    rig = opened_rig
    wait_for(lambda: not rig.mouse.state().by_hand, what="a free mouse")
    rig.start = len(rig.probe.events)
    yield rig
    print(*rig.probe.events[rig.start :], sep="\n")  # shown if the test has failed
    rig.mouse.release(None)
    wait_for(lambda: not rig.probe.held(), what="the release of every key and button")


@pytest.fixture
def accessibility_reader(rig):
    with closing(rig.backend.accessibility_reader()) as accessibility_reader:
        yield accessibility_reader


def seen(rig, *kinds):
    return rig.probe.seen(*kinds, since=rig.start)


def spot(rig, part="button", dx=0):
    x, y = rig.probe.place(part).centre
    return Point(x + dx, y)


def near(found, wanted):
    """A scaled desktop rounds to its own units."""
    return found is not None and math.dist(found, wanted) < 3


def arrive(rig, point):
    assert rig.mouse.move_to(Point(point.x - 6, point.y))  # a window may hear of the first as an entry only
    assert rig.mouse.move_to(point)
    wait_for(lambda: near(rig.probe.pointer(), point), what="the move")


def buttons(rig, count):
    wait_for(lambda: len(seen(rig, "press", "release")) >= count, what="the buttons")
    return [(event["event"], event["button"]) for event in seen(rig, "press", "release")]


def enter(rig, part):
    before = len(seen(rig, "release"))
    rig.mouse.click(spot(rig, part), "left", 1)
    wait_for(lambda: len(seen(rig, "release")) > before and rig.probe.focus() == part, what=f"the focus in the {part}")


def test_the_pointer_goes_where_it_is_sent_and_knows_that_it_was_no_hand(rig):
    for point in (spot(rig, dx=-100), spot(rig, "field", 77)):
        arrive(rig, point)
        state = rig.mouse.state()
        assert near(state.position, point) and not state.by_hand
    assert not seen(rig, "press")


@pytest.mark.parametrize(("button", "dx"), [("left", -120), ("middle", -60), ("right", 60)])
def test_each_button_clicks_once_in_place(rig, button, dx):
    rig.mouse.click(point := spot(rig, dx=dx), button, 1)
    assert buttons(rig, 2) == [("press", button), ("release", button)]
    assert all(near(event["at"], point) for event in seen(rig, "press", "release"))
    assert not seen(rig, "double") and not rig.mouse.state().by_hand


def test_two_clicks_are_a_double_click(rig):
    rig.mouse.click(spot(rig, dx=120), "left", 2)
    assert buttons(rig, 4) == [("press", "left"), ("release", "left")] * 2
    assert len(seen(rig, "double")) == 1


def test_a_drag_holds_the_button_all_the_way(rig):
    start, middle, end = (spot(rig, dx=dx) for dx in (-150, 0, 150))
    rig.mouse.press(start)
    arrive(rig, middle)
    assert rig.probe.held() == {"left"} and not rig.mouse.state().by_hand
    rig.mouse.release(end)
    assert buttons(rig, 2) == [("press", "left"), ("release", "left")]
    assert near(seen(rig, "press")[0]["at"], start) and near(seen(rig, "release")[0]["at"], end)


@pytest.mark.parametrize(("dx", "dy"), [(0, 2), (0, -1), (1, 0), (-2, 0)])
def test_the_wheel_turns_the_right_way(rig, dx, dy):
    """How far a notch goes is the system's business."""
    if dx:
        rig.needs("sideways-scroll")
    arrive(rig, spot(rig))
    rig.mouse.scroll(dx, dy)

    def ways():
        return {(math.copysign(1, e[axis]), axis) for e in seen(rig, "wheel") for axis in ("dx", "dy") if e[axis]}

    wait_for(lambda: (math.copysign(1, dx + dy), "dx" if dx else "dy") in ways(), what="the turn")
    assert not rig.mouse.state().by_hand


@pytest.mark.parametrize("text", ["Hello, World 42?", "Héllo ü€ Ж"], ids=["ascii", "non-ascii"])
def test_text_arrives_as_it_is_and_backspace_takes_it_back(rig, text):
    if not text.isascii():
        rig.needs("non-ascii")
    enter(rig, "field")
    rig.keys.press("end")
    before = rig.probe.text()
    rig.keys.type(text + "x")
    rig.keys.press("backspace")
    rig.keys.type(".")
    wait_for(lambda: rig.probe.text() == f"{before}{text}.", what="the text")


def test_a_shortcut_has_its_modifiers_and_the_next_key_has_none(rig):
    enter(rig, "field")
    rig.keys.press("j", ("ctrl", "shift"))
    rig.keys.press("f5")

    def strokes():
        return [(e["key"], set(e["modifiers"])) for e in seen(rig, "key-down") if e["key"] in ("j", "f5")]

    wait_for(lambda: len(strokes()) >= 2, what="the keys")
    assert strokes() == [("j", {"ctrl", "shift"}), ("f5", set())]


def test_it_gives_way_to_a_hand_that_moves_the_mouse(rig):
    rig.needs("hand-moves")
    arrive(rig, spot(rig))
    rig.hand_moves(there := spot(rig, dx=90))
    wait_for(lambda: near(rig.probe.pointer(), there), what="the hand's move")
    rig.mouse.click(spot(rig, dx=-90), "right", 1)
    state = rig.mouse.state()
    assert state.by_hand and near(state.position, there)
    wait_for(lambda: not rig.mouse.state().by_hand, what="a free mouse")
    arrive(rig, spot(rig))
    assert not seen(rig, "press")


def test_it_gives_way_for_as_long_as_a_hand_holds_a_button(rig):
    rig.needs("hand-clicks")
    arrive(rig, spot(rig, dx=-30))
    rig.hand_button(True)
    try:
        wait_for(lambda: rig.mouse.state().by_hand, what="the hand")
        assert not rig.mouse.move_to(spot(rig, dx=90))
    finally:
        rig.hand_button(False)
    wait_for(lambda: not rig.mouse.state().by_hand, what="a free mouse")


def test_release_all_lets_go_of_what_a_dead_daemon_held_and_presses_nothing(rig):
    rig.needs("release-all")
    arrive(rig, spot(rig, dx=30))
    rig.backend.release_all()
    rig.strand()
    wait_for(lambda: rig.probe.held() == {"shift", "left"}, what="the stuck key and button")
    rig.backend.release_all()
    wait_for(lambda: not rig.probe.held(), what="their release")
    assert len(seen(rig, "press")) == 1


def test_the_hotkey_is_heard_and_outlasts_one_that_cannot_be_read(rig):
    rig.needs("hotkey")
    pressed = threading.Event()
    hotkey = rig.backend.hotkey(pressed.set)
    hotkey.use("ctrl+alt+space")
    with pytest.raises(UserError, match="hotkey"):
        hotkey.use("ctrl+nonsense")
    assert not pressed.is_set()
    rig.hand_presses_hotkey()
    assert pressed.wait(10)


def test_the_snapshot_finds_the_button_and_its_window(rig, accessibility_reader):
    rig.needs("snapshot")
    point = spot(rig)

    def found():
        ui_snapshot = accessibility_reader.ui_snapshot(point)
        under = [widget.context for widget in ui_snapshot.widgets if widget.rect.contains(point)]
        return under[:1] == [PointerContext.BUTTON] and any(
            one.rect and one.rect.contains(point) for one in ui_snapshot.windows
        )

    wait_for(found, what="the button")


def test_a_password_field_is_never_plain(rig, accessibility_reader):
    enter(rig, "field")
    if "focus" not in rig.cannot:
        wait_for(lambda: accessibility_reader.focus().field is FieldKind.PLAIN, what="a plain field")
    enter(rig, "password")
    wait_for(lambda: accessibility_reader.focus().field is not FieldKind.PLAIN, what="the change of focus")
    rig.keys.type("pw")
    fields = set()
    wait_for(
        lambda: fields.add(accessibility_reader.focus().field) or rig.probe.text("password").endswith("pw"),
        what="the text",
    )
    assert FieldKind.PLAIN not in fields
    if "focus" not in rig.cannot:
        wait_for(lambda: accessibility_reader.focus().field is FieldKind.PASSWORD, what="a password field")


def test_nothing_waits_for_a_frozen_application(rig, accessibility_reader):
    """A call that waited would take a time limit, of a quarter of a second or more, each time."""
    rig.needs("freeze")
    with closing(rig.backend.session_monitor()) as session_monitor, rig.frozen():
        waits = []
        for step in range(10):
            began = time.monotonic()
            (
                accessibility_reader.ui_snapshot(spot(rig, dx=10 * step)),
                accessibility_reader.focus(),
                session_monitor.session_state(),
            )
            waits.append(time.monotonic() - began)
            time.sleep(0.03)
    assert max(waits) < 0.25


def test_a_desktop_in_use_is_neither_locked_nor_shut(rig):
    with closing(rig.backend.session_monitor()) as session_monitor:
        session_state = session_monitor.session_state()
    assert isinstance(session_state, SessionState) and not session_state.locked and not session_state.input_blocked
    assert isinstance(session_state.limitations, tuple) and all(
        remark.endswith(".") for remark in session_state.limitations
    )


def test_findings_are_well_formed_and_none_is_fatal_where_input_arrives(rig):
    findings = rig.backend.findings(rig.folder)
    assert all(isinstance(one, Finding) and one.name and one.detail and not one.fatal for one in findings)
    assert len({one.name for one in findings}) == len(findings)
    assert all(isinstance(word, str) for pair in rig.backend.qt_environment().items() for word in pair)
