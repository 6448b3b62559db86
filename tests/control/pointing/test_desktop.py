"""The pointer among controls and monitors: motion rules, kinds of click, snapping, the grid and zoom."""

from dataclasses import replace

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from bci_assist.simulation.virtual import FULL_HD
from bci_assist.values.actions import Activate, Scroll
from bci_assist.values.desktop import PointerContext, UiSnapshot, Widget, Window
from bci_assist.values.geometry import Display, Monitor, Point, Rect
from bci_assist.values.intents import SignalChange
from bci_assist.values.options import PointingMethod
from support.bench import START, Bench
from support.flicker import most_flashing_pixels

BAR = Widget(PointerContext.SCROLLBAR, Rect(700, 100, 14, 800))
BIG, SMALL = Monitor(Rect(0, 0, 1920, 1080)), Monitor(Rect(1920, 300, 1600, 1200), 1.5)
TWO = Display(BIG.rect, Rect(0, 0, 3520, 1500), monitors=(BIG, SMALL))


def buttons(*places):
    return [Widget(PointerContext.BUTTON, Rect(x, y, 24, 24)) for x, y in places]


def test_a_scrollbar_that_is_merely_crossed_does_nothing():
    bench = Bench(widgets=[BAR])
    bench.looks("right", 2)
    assert bench.moved == (600, 0)


def test_on_a_scrollbar_the_mode_is_discrete_and_only_a_long_look_sideways_leaves():
    bench = Bench(widgets=[BAR])
    bench.put(706, 500)
    assert bench.context.hover.context is PointerContext.SCROLLBAR
    bench.read(1, ("down", "left"), down=1, left=0.5)
    bench.looks("left", 2.5)
    assert bench.pointer == (706, 560)
    bench.looks("left", 4)
    assert bench.pointer.x < 640
    assert bench.context.hover.context is PointerContext.DESKTOP


def test_the_context_does_not_flap_at_a_border():
    bench, seen = Bench(widgets=[BAR]), set()
    bench.put(701, 500)
    for x in (699, 700, 697, 701, 698):
        bench.put(x, 500)
        seen.add(bench.context.hover.context)
    assert seen == {PointerContext.SCROLLBAR}


def test_an_application_has_its_own_policy():
    changes = {"applications.org.editor.policy.desktop": "discrete", "applications.org.editor.speed.desktop": 0.5}
    bench = Bench(changes=changes, windows=[Window(1, "org.editor", "Notes", Rect(0, 0, 800, 800))])
    bench.read(0.1)
    bench.looks("up", 1)
    assert bench.moved == (0, -30)
    bench.put(900, 500)
    bench.looks("up", 1)
    assert bench.pointer == (900, 200)


@pytest.mark.parametrize(
    ("item", "clicks"), [("right-click", ["right"]), ("double-click", ["left"] * 2), ("middle-click", ["middle"])]
)
def test_the_menu_sets_one_click_and_the_overlay_says_which(item, clicks):
    bench = Bench()
    bench.read(1)
    bench.from_menu(item)
    assert bench.scene.hint == f"Hold: {item.replace('-', ' ')}"
    bench.hold()
    assert bench.scene.hint == "Hold: left click"
    bench.hold()
    assert bench.desktop.clicks == [(button, START) for button in [*clicks, "left"]]


def dragging_the_scrollbar():
    bench = Bench(widgets=[BAR])
    bench.put(706, 500)
    bench.from_menu("drag")
    bench.hold()
    bench.looks("left", 5)
    bench.looks("down", 1)
    assert (bench.desktop.pressed_at, bench.scene.hint) == ((706, 500), "Hold: drop")
    return bench


def test_a_drag_ends_with_a_hold_and_a_long_closure_takes_it_back():
    dropped, cancelled = dragging_the_scrollbar(), dragging_the_scrollbar()
    dropped.hold()
    cancelled.close_long()
    assert dropped.desktop.drags == [((706, 500), (706, 560))]
    assert cancelled.desktop.drags == [((706, 500), (706, 500))]


@pytest.mark.parametrize("cause", ["hand", "sleep", "silence", "fault", "blink fault"])
def test_any_loss_of_control_lets_go_of_the_button(cause):
    bench = dragging_the_scrollbar()
    if cause == "hand":
        bench.put(5, 5)
    elif cause in ("sleep", "silence"):
        bench.perform(bench.controller.sleep() if cause == "sleep" else bench.controller.note_silence("none"))
    else:
        bench.tell(SignalChange(bench.t, "flat" if cause == "fault" else None, "flat"))
        bench.read(1)
    assert bench.desktop.pressed_at is None


def test_scrolling_in_both_axes_leaves_the_pointer_alone():
    bench = Bench()
    bench.read(1)
    bench.from_menu("scroll")
    bench.looks("down", 1.1)
    bench.looks("left", 0.4)
    bench.hold()
    assert bench.desktop.others == [Scroll(0, 1)] * 3 + [Scroll(-1, 0)]
    assert (bench.moved, bench.desktop.clicks, bench.controller.screen_name) == ((0, 0), [], "pointer")


def test_any_of_many_windows_can_be_switched_to():
    bench = Bench(windows=[Window(number, "app", f"<b>{number}</b>", None) for number in range(20)])
    bench.read(1)
    bench.from_menu("switch-window")
    bench.choose("more")
    bench.choose("window:19")
    assert bench.desktop.others == [Activate(19)]


def test_the_pointer_settles_on_a_control_that_it_stops_near_and_can_leave_it():
    bench = Bench(widgets=buttons((820, 520)))
    bench.read(0.1)
    bench.looks("right", 1)
    assert bench.pointer == (832, 532)
    bench.looks("right", 0.1)
    assert bench.pointer == (862, 532)
    bench.put(800, 500)
    assert bench.pointer == (800, 500), "a hand's move is left alone"


def test_hopping_goes_to_the_next_control_that_way():
    bench = Bench(changes={"pointer.method": "hop"}, widgets=buttons((600, 488), (560, 700), (1500, 470), (1490, 900)))
    bench.read(0.1)
    bench.looks("right", 2)
    assert bench.pointer == (1512, 482)
    bench.looks("down", 1)
    assert bench.pointer == (1502, 912)


def test_zoom_moves_by_single_pixels_and_ends_with_the_click():
    bench = Bench()
    bench.read(1)
    bench.from_menu("zoom")
    bench.looks("right", 0.5)
    lens = bench.scene.views[-1]
    assert (lens.rect.width // lens.source.width, lens.rect.overlap(lens.source)) == (10, 0)
    bench.hold()
    assert (bench.desktop.clicks, bench.controller.screen_name) == ([("left", (501, 500))], "pointer")


def within_flash_limit(scene):
    return most_flashing_pixels([target.rect for target in scene.targets], FULL_HD.screen, (341, 256)) <= 21_824


@settings(max_examples=6, phases=[Phase.generate])
@given(x=st.integers(0, 1919), y=st.integers(0, 1079))
def test_the_grid_reaches_any_pixel_in_six_choices(x, y):
    bench = Bench(rate=4)
    bench.read(1)
    bench.close_long()
    assert within_flash_limit(bench.scene)
    bench.choose("grid")
    for _ in range(6):
        assert within_flash_limit(bench.scene)
        assert not any(view.rect.overlap(view.source) for view in bench.scene.views)
        names = (target.name for target in bench.scene.targets)
        bench.choose(next(name for name in names if Rect(*map(int, name[5:].split(","))).contains(Point(x, y))))
    bench.hold()
    assert bench.desktop.clicks == [("left", (x, y))]


def test_a_toolbar_gets_tags_and_a_crowd_gets_the_grid_first():
    toolbar = Bench(changes={"pointer.method": "pick"}, widgets=buttons(*((30 * i, 0) for i in range(12))))
    tags = [target.cap for target in toolbar.scene.targets]
    assert len(tags) == 12
    assert within_flash_limit(toolbar.scene)
    everything = [*tags, *(widget.rect for widget in toolbar.context.ui_snapshot.widgets)]
    assert all(sum(map(tag.overlap, everything)) == tag.width * tag.height for tag in tags)

    crowd = Bench(widgets=buttons(*((x, y) for x in range(0, 1900, 100) for y in range(0, 1000, 100))))
    crowd.read(1)
    crowd.from_menu("pick")
    crowd.choose("cell:384,270,384,270")
    crowd.choose("control:612,412,24")
    crowd.hold()
    assert (crowd.desktop.clicks, crowd.context.method) == ([("left", (612, 412))], PointingMethod.PICK)


@pytest.mark.parametrize("place", [(960, 10), (960, 120), (5, 540), (1915, 540), (960, 1075)])
def test_a_stimulus_moves_off_a_pointer_that_rests_under_it(place):
    bench = Bench()
    bench.put(*place)
    drawn = [rect for t in bench.scene.targets for rect in (t.rect, t.badge)] + [v.rect for v in bench.scene.views]
    assert len(drawn) == 12
    assert not any(rect.contains(bench.pointer) for rect in drawn)


@pytest.mark.parametrize(("wrap", "x"), [(False, 0), (True, 1820)])
def test_wrapping_is_an_option(wrap, x):
    bench = Bench(changes={"pointer.wrap": wrap})
    bench.looks("left", 2)
    assert bench.pointer.x == pytest.approx(x, abs=6)


def test_the_pointer_keeps_out_of_gaps_and_the_stimuli_follow_it_at_that_monitors_scale():
    bench = Bench(display=TWO)
    bench.put(1800, 100)
    bench.looks("right", 1)
    assert bench.pointer == (1919, 100)
    bench.looks("down", 1)
    bench.read(1, ("right",), right=1)
    assert bench.scene.targets[0].rect == (860, 0, 200, 50), "they stay while they are looked at"
    bench.read(0.5)
    assert bench.scene.targets[0].rect == (2570, 300, 300, 75)

    bench.controller.use_display(replace(FULL_HD, monitors=(BIG,)))
    bench.read(0.5)
    assert BIG.rect.contains(bench.pointer)
    assert all(BIG.rect.overlap(target.rect) for target in bench.scene.targets)


def test_a_hold_that_was_meant_for_the_menu_does_not_click_when_the_menu_has_gone():
    bench = Bench()
    bench.read(1)
    bench.close_long()
    bench.context.access.chooser.wanted = [target.name for target in bench.scene.targets].index("right-click")
    bench.read(0.2)
    bench.hold()
    bench.close_long()
    bench.hold(during=lambda: bench.controller.go("pointer"))
    assert bench.desktop.clicks == []


def test_the_pointer_is_pulled_neither_off_a_title_bar_nor_back_onto_a_scrollbar():
    bench = Bench(widgets=[Widget(PointerContext.TITLE_BAR, Rect(600, 490, 600, 20)), *buttons((790, 515))])
    bench.read(0.1)
    bench.looks("right", 1)
    crossing = Bench(widgets=[BAR])
    crossing.read(0.1)
    crossing.looks("right", 0.8)
    assert (bench.pointer, crossing.pointer) == ((800, 500), (740, 500))


def test_without_blinks_any_screen_gives_way_to_steering_and_says_why():
    bench = Bench()
    bench.read(1)
    bench.from_menu("keyboard")
    bench.tell(SignalChange(bench.t, None, "flat"))
    bench.read(6)
    bench.looks("up", 1)
    assert (bench.moved, bench.scene.warning) == ((0, -300), True)


def test_a_control_that_keeps_changing_does_not_restart_the_choosing_for_ever():
    bench, offers = Bench(changes={"pointer.method": "pick"}, rate=4), []
    bench.context.access.chooser.offer = lambda *_: offers.append(bench.t)
    for step in range(30):
        bench.context.observe(ui_snapshot=UiSnapshot(tuple(buttons((100, 100), (300 + 40 * step, 100)))))
        bench.read(1)
    assert offers[-1] - offers[-2] >= 10


def test_undo_erases_nothing_once_a_hand_may_have_moved_the_caret():
    bench = Bench()
    bench.read(1)
    bench.from_menu("keyboard")
    bench.choose("a")
    bench.put(9, 9)
    bench.choose("undo")
    assert bench.desktop.text == "a"
