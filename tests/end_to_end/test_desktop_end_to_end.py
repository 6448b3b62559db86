"""The simulated person works real applications by eye alone. The test only watches, and tells it where things are."""

import subprocess
from contextlib import closing

import pytest

from bci_assist.profiles.layouts import usable_layout
from bci_assist.simulation.behaviour.choosing import DesktopUser, Picker
from bci_assist.simulation.behaviour.steering import look
from bci_assist.simulation.behaviour.typist import Typist
from bci_assist.values.desktop import PointerContext
from bci_assist.values.geometry import Point, Rect
from support.accessibility import QUIET, chromium_command, require, wait_for_window
from support.data import ROOT
from support.live import (
    flickers,
    let_signal_pass,
    pointer,
    run_command,
    screenshot,
    status,
    wait_for,
    watch_pixel,
    xdotool,
)

pytestmark = [pytest.mark.realtime, pytest.mark.timeout(600)]

SCREEN = Rect(0, 0, 1920, 1080)
SECOND_PAGE = """<title>Second</title><body style="height: 4000px"><script>
oncontextmenu = () => { document.title += " right-clicked"; return false }
onscrollend = () => { if (!document.title.includes("scrolled")) document.title += " scrolled" }
</script>"""


@pytest.fixture
def profile_changes(request):
    return {"keyboard.sureness": 0.99, **getattr(request, "param", {})}


@pytest.fixture
def does(person):
    """Has the person do something, again if need be, until it has had its effect."""

    def do(behaviour, until=lambda: True, what=""):
        for _ in range(3):
            person.begin(behaviour)
            assert person.done.wait(120), f"the person is stuck at {what or behaviour}: {status()}"
            if any(until() or let_signal_pass(0.1) for _ in range(20)):
                return
        pytest.fail(f"{what or behaviour} had no effect: {status()}")

    return do


@pytest.fixture
def seen(accessibility_bus):
    from bci_assist.desktop.atspi.snapshot.builder import AtspiSnapshotBuilder

    with closing(AtspiSnapshotBuilder()) as surveyor:

        def find(context, within=SCREEN):
            widgets = surveyor.ui_snapshot(Point(*pointer())).widgets
            rects = [w.rect for w in widgets if w.context is context and within.contains(w.rect.centre)]
            return sorted(rects, key=lambda rect: (rect.y, rect.x))

        yield find


def title():
    return xdotool("getactivewindow", "getwindowname")


def editor(start, tmp_path):
    require("mousepad")
    (note := tmp_path / "note.txt").write_text("".join(f"line {number} " * 9 + "\n" for number in range(300)))
    start(["mousepad", "--disable-server", note], **QUIET)
    wait_for_window("note.txt")
    xdotool("getactivewindow", "windowsize", 600, 500, "windowmove", 250, 220)


@pytest.mark.long
def test_a_whole_desktop_by_eye(seen, does, start, tmp_path):
    (tmp_path / "second.html").write_text(SECOND_PAGE)
    (page := tmp_path / "first.html").write_text(
        '<title>First</title><p style="margin: 150px"><a href="second.html">On</a>'
    )
    place = ["--window-position=1150,220", "--window-size=520,560", "--test-type"]
    start([*chromium_command(page, tmp_path), *place], **QUIET)
    wait_for_window("First")
    browser = int(xdotool("getactivewindow"))
    editor(start, tmp_path)
    left_half = Rect(0, 0, 1100, 1080)
    xdotool(
        "mousemove",
        *wait_for(lambda: [r for r in seen(PointerContext.TITLE_BAR, left_half) if (r.x, r.y) == (250, 220)])[0].centre,
    )
    wait_for(lambda: status()["context"] == "title-bar")
    let_signal_pass(1.5)

    def menu(name, **state):
        does(lambda me: DesktopUser(me).from_menu(name), lambda: status().items() >= state.items(), name)

    def steer(direction, until):
        def go(me):
            me.look_at(direction)
            while not until():
                yield 0.2
            yield 0.4  # aims past the line: the pointer goes back to an estimate of where the look ended
            yield from look(me, Point(*pointer()), 2.0)

        does(go, until, direction)

    def pick(rect):
        does(
            lambda me: DesktopUser(me).choose_way_to(rect), lambda: rect.contains(Point(*pointer())), f"picking {rect}"
        )

    def hold(until):
        does(lambda me: DesktopUser(me).hold(), until, "a held blink")

    # Drags a window.
    before, grabbed = seen(PointerContext.TITLE_BAR, left_half)[0], pointer()
    menu("drag", next_click="drag")
    hold(lambda: status()["dragging"])
    steer("down", lambda: pointer()[1] > grabbed[1] + 25)
    hold(lambda: not status()["dragging"])
    wait_for(lambda: seen(PointerContext.TITLE_BAR, left_half)[0].y > before.y + 15)

    # Drags GTK's overlay scrollbar.
    menu("pick", method="pick")
    pick(bar := wait_for(lambda: [r for r in seen(PointerContext.SCROLLBAR, left_half) if r.height > r.width])[0])
    menu("steer", method="steer", context="scrollbar", mode="discrete")
    menu("drag", next_click="drag")
    hold(lambda: status()["dragging"])
    grabbed, text = pointer(), (slice(bar.y, bar.y + 100), slice(bar.x - 400, bar.x - 100))
    before = screenshot()[text]
    steer("down", lambda: pointer()[1] > grabbed[1] + 30)
    does(lambda me: look(me, "left", 3))
    assert (status()["mode"], pointer()[0]) == ("discrete", grabbed[0])
    hold(lambda: not status()["dragging"])
    assert (screenshot()[text] != before).any()

    # Opens File, and in it New Tab; types there.
    menu("pick", method="pick")
    pick(file := (entries := seen(PointerContext.MENU, left_half))[0])
    hold(lambda: len(seen(PointerContext.MENU, left_half)) > len(entries))
    pick(next(rect for rect in seen(PointerContext.MENU, left_half) if rect.y >= file.bottom - 2))
    hold(lambda: "Untitled" in title())
    does(lambda me: Typist(me, usable_layout("en")[0]).type("e"), lambda: title().startswith("*"), "typing")

    # Follows a link in Chromium, right-clicks and scrolls.
    def switch(me):
        yield from DesktopUser(me).from_menu("switch-window")
        yield from Picker(me).pick(f"window:{browser}")

    does(switch, lambda: "First" in title(), "switching windows")
    pick(wait_for(lambda: seen(PointerContext.BUTTON, Rect(1200, 400, 400, 300)))[0])
    hold(lambda: "Second" in title())
    assert run_command("next-click", "right").returncode == 0
    hold(lambda: "right-clicked" in title())
    menu("scroll", screen="scroll")
    steer("down", lambda: "scrolled" in title())
    hold(lambda: status()["screen"] == "pointer")

    menu("sleep", state="asleep", targets=[])
    does(lambda me: DesktopUser(me).wake(), lambda: status()["state"] == "awake", "waking")


@pytest.mark.parametrize("profile_changes", [{"access.blink_only": True, "channels.blink": ["Fp1"]}], indirect=True)
def test_clicking_typing_sleeping_and_waking_by_blinks_alone(seen, does, start, tmp_path):
    editor(start, tmp_path)
    entries = wait_for(lambda: seen(PointerContext.MENU))

    def user(me):
        return DesktopUser(me, scanning=True)

    def click_file(me):
        yield from user(me).choose_way_to(seen(PointerContext.MENU)[0])
        yield from user(me).click()

    does(lambda me: Typist(me, usable_layout("en")[0], scanning=True).type("q"), lambda: title().startswith("*"))
    assert {target["hz"] for target in status()["targets"]} == {None}
    does(lambda me: user(me).from_menu("sleep"), lambda: status()["state"] == "asleep", "sleeping")
    does(lambda me: user(me).wake(), lambda: status()["state"] == "awake", "waking")
    does(click_file, lambda: len(seen(PointerContext.MENU)) > len(entries), "clicking")


def test_the_view_beside_a_stimulus_shows_the_pointers_place_and_holds_steady(display, daemon, quiet_file, start):
    from support.live import COMMAND

    window = start([COMMAND[0], ROOT / "tests/support/button_window.py", 0, 0, 9, 9], stdout=subprocess.PIPE)
    window.stdout.readline()
    daemon("--source", quiet_file)
    up = wait_for(lambda: status()["targets"])[0]["rect"]
    in_view = (up[0] + 60, 85)
    wait_for(lambda: flickers(up) and screenshot()[in_view[::-1]].tolist() == screenshot()[300, 300].tolist())

    xdotool("mousemove", 1080, 80)  # the view now takes in the flickering patch itself
    wait_for(lambda: screenshot()[in_view[::-1]].tolist() == [128] * 3)
    assert status()["targets"][0]["rect"] == up
    assert set(watch_pixel(*in_view, 1.0)[1]) == {128}


def test_monitors_can_be_plugged_and_unplugged(display, daemon, quiet_file):
    require("xrandr")
    daemon("--source", quiet_file)

    def up_is_within(rect):
        up = status()["targets"][0]["rect"]
        return abs(Rect(*up).centre.x - rect.centre.x) < 2 and up[1] == rect.y and flickers(up)

    try:
        subprocess.run(["xrandr", "--setmonitor", "left", "1000/265x1080/286+0+0", "screen"], check=True)
        subprocess.run(["xrandr", "--setmonitor", "right", "920/243x700/185+1000+200", "none"], check=True)
        xdotool("mousemove", 1400, 600)
        wait_for(lambda: up_is_within(Rect(1000, 200, 920, 700)))
        xdotool("mousemove", 300, 600)
        wait_for(lambda: up_is_within(Rect(0, 0, 1000, 1080)))
    finally:
        for name in ("right", "left"):
            subprocess.run(["xrandr", "--delmonitor", name])
    wait_for(lambda: up_is_within(Rect(0, 0, 1920, 1080)))
