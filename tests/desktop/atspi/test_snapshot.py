"""The windows and controls on the screen, as a real X server and real applications tell them."""

import json
import os
import signal
import subprocess
import sys
from contextlib import closing, suppress
from itertools import combinations

import pytest
from Xlib.display import Display

from bci_assist.desktop.atspi.snapshot.batch import BatchConnection
from bci_assist.desktop.atspi.snapshot.builder import AtspiSnapshotBuilder
from bci_assist.values.desktop import PointerContext, UiSnapshot
from bci_assist.values.geometry import Point, Rect
from support.accessibility import QUIET, chromium_command, require, wait_for_window
from support.data import ROOT
from support.live import pointer, wait_for, xdotool

pytestmark = pytest.mark.realtime

LINES = '<a href="#" style="display: block">line</a>' * 20
PAGE = f"""<!doctype html><title>Links</title><body style="margin: 0">
<style>.at {{ position: absolute; box-sizing: border-box; margin: 0; width: 100px; height: 60px }}</style>
<button class="at" style="left: 0" onclick="document.title = 'Pressed'">Go</button>
<button class="at" style="left: 100px" disabled>No</button>
<div class="at" style="left: 200px; overflow: auto" onscroll="document.title = 'Inner'">{LINES}</div>
<div class="at" style="left: 300px; overflow: hidden">{LINES}</div>
<div class="at" style="left: 400px; overflow: auto; scrollbar-width: none">{LINES}</div>
<select class="at" style="left: 500px"><option>a<option>b<option>c</select>
<div class="at" style="left: 600px" onclick="void 0">Scripted</div>
<div style="height: 160px"></div>
{"".join(f'<a href="#{number}">link number {number}</a> ' for number in range(3000))}
<script>onscroll = () => document.title = "Outer"</script>"""


class Screen:
    def __init__(self, builder):
        self.builder = builder

    def now(self):
        return self.builder.ui_snapshot(Point(*pointer()))

    def rects(self, context, within=None):
        return [w.rect for w in self.now().widgets if w.context is context and (not within or w.rect.overlap(within))]

    def at(self, point):
        return next((widget.context for widget in self.now().widgets if widget.rect.contains(point)), None)

    def has(self, context, rect):
        return any(max(abs(a - b) for a, b in zip(each, rect, strict=True)) <= 3 for each in self.rects(context))

    def window(self, title):
        return next((window for window in self.now().windows if title in window.title), None)

    def until(self, condition):
        with suppress(pytest.fail.Exception):
            return wait_for(condition, 30)
        pytest.fail(
            f"That did not come about. The snapshot is {[(str(w.context), *w.rect) for w in self.now().widgets]}"
        )


class Controls:
    """Runs controls_window.py. `controls["button"]` is where that really is."""

    def __init__(self, start, folder, title, x, scale="1"):
        self._log = folder / f"{title}.jsonl"
        command = [sys.executable, ROOT / "tests/support/controls_window.py", title, x]
        with self._log.open("w") as log:
            environment = os.environ | {"QT_SCALE_FACTOR": scale, "QT_LINUX_ACCESSIBILITY_ALWAYS_ON": "1"}
            self.process = start(command, stdout=log, stderr=subprocess.DEVNULL, env=environment)
        wait_for(lambda: self["active"], what="the window")

    def __getitem__(self, name):
        lines = self._log.read_text().split("\n")[:-1]
        value = json.loads(lines[-1])[name] if lines else None
        return Rect(*value) if isinstance(value, list) else value


@pytest.fixture
def display(own_display, monkeypatch):
    monkeypatch.setenv("DISPLAY", own_display)
    xdotool("mousemove", 0, 0)


@pytest.fixture
def screen(accessibility_bus):
    with closing(AtspiSnapshotBuilder()) as builder:
        yield Screen(builder)


@pytest.fixture
def asked(monkeypatch):
    """Every question put to an application."""
    questions, ask = [], BatchConnection.ask
    monkeypatch.setattr(BatchConnection, "ask", lambda wire, batch: questions.extend(batch) or ask(wire, batch))
    return questions


def click(point, button=1, times=1):
    xdotool("mousemove", *point, "click", "--repeat", times, "--delay", 10, button)


def drag(x, y, down):
    # A faded overlay scrollbar takes a press only after a first movement has brought it back.
    xdotool(
        "mousemove",
        x,
        y - 1,
        "sleep",
        0.2,
        "mousemove",
        x,
        y,
        "sleep",
        0.1,
        "mousedown",
        1,
        "sleep",
        0.1,
        "mousemove",
        x,
        y + down // 2,
    )
    xdotool("sleep", 0.1, "mousemove", x, y + down, "sleep", 0.1, "mouseup", 1)


def assert_discreet(asked, most_objects):
    assert len({question.node for question in asked}) < most_objects
    assert not [q for q in asked if q.member.startswith("GetText") or q.body.endswith((b"\0Name\0", b"Description\0"))]
    assert all(q.interface.endswith("Action") for q in asked if q.member == "GetName")


@pytest.mark.parametrize("scale", ["1", "1.5"])
def test_qt(asked, screen, start, tmp_path, scale):
    qt = Controls(start, tmp_path, "Controls", 100, scale)
    kinds = dict.fromkeys(("button", "combo", "cell"), PointerContext.BUTTON)
    kinds |= {"slider": PointerContext.SLIDER, "line": PointerContext.TEXT, "file": PointerContext.MENU}
    kinds |= {"bar": PointerContext.SCROLLBAR, "table bar": PointerContext.SCROLLBAR}
    screen.until(lambda: all(screen.at(qt[name].centre) is context for name, context in kinds.items()))
    screen.until(lambda: all(screen.has(kinds[name], qt[name]) for name in kinds))
    assert screen.rects(PointerContext.BUTTON, qt["check"])
    assert screen.at(qt["disabled"].centre) is None
    area = qt["area"]
    assert all(
        area.grown(2).overlap(r) == r.width * r.height for r in screen.rects(PointerContext.BUTTON, area.grown(-2))
    )

    click(area.centre, 5, 20)
    screen.until(lambda: area.contains(qt["last"].centre) and screen.at(qt["last"].centre) is PointerContext.BUTTON)
    click(qt["cell"].centre, 5, 30)
    screen.until(lambda: screen.has(PointerContext.BUTTON, qt["cell"]))

    click(qt["file"].centre)
    screen.until(
        lambda: (
            qt["item"] and screen.has(PointerContext.MENU, qt["item"]) and len(screen.rects(PointerContext.MENU)) == 3
        )
    )
    assert not screen.rects(PointerContext.BUTTON, qt["item"])
    xdotool("key", "Up", "Right")
    screen.until(lambda: len(screen.rects(PointerContext.MENU)) == 4)
    xdotool("key", "Escape", "Escape", "Escape")
    for name, button in (("combo", 1), ("line", 3)):
        screen.until(lambda: len(screen.rects(PointerContext.MENU)) == 1)
        click(qt[name].centre, button)
        screen.until(lambda: len(screen.rects(PointerContext.MENU)) > 1)
        xdotool("key", "Escape")
    assert_discreet(asked, 2000)


@pytest.mark.parametrize(("scale", "own_title_bar"), [(1, "0"), (2, "1")])
def test_gtk(screen, start, tmp_path, scale, own_title_bar):
    require("mousepad")
    (tmp_path / "long").write_text("line\n" * 500)
    environment = os.environ | {"GDK_SCALE": str(scale), "GTK_CSD": own_title_bar}
    start(["mousepad", "--disable-server", tmp_path / "long"], env=environment, **QUIET)
    wait_for_window("Mousepad")
    [bar] = screen.until(lambda: screen.rects(PointerContext.SCROLLBAR))
    window = screen.window("Mousepad")
    assert window.application == "mousepad"
    assert window.rect.right - 8 * scale < bar.right <= window.rect.right
    screen.until(lambda: screen.at(window.rect.centre) is PointerContext.TEXT)
    screen.until(lambda: screen.at(Point(window.rect.centre.x, window.rect.y + 10 * scale)) is PointerContext.TITLE_BAR)

    entries = sorted(screen.rects(PointerContext.MENU))
    click(entries[0].centre)
    screen.until(lambda: screen.at(Point(entries[0].x + 40, entries[0].bottom + 15 * scale)) is PointerContext.MENU)
    xdotool("key", "Escape")
    screen.until(lambda: sorted(screen.rects(PointerContext.MENU)) == entries)

    # Only if the drag takes the scrollbar to the end is the top line not the first.
    drag(bar.centre.x, bar.y + 15 * scale, bar.height - 16 * scale)
    click(Point(window.rect.centre.x, bar.y + 30 * scale))
    xdotool("key", "x", "ctrl+s")
    wait_for(lambda: "x" in (tmp_path / "long").read_text())
    assert (tmp_path / "long").read_text().index("x") > 2000


def test_a_long_gtk_list(asked, screen, start):
    require("zenity")
    start(["zenity", "--list", "--title=Rows", "--column=a", "--height=500", *range(3000)], **QUIET)
    [bar] = screen.until(lambda: screen.rects(PointerContext.SCROLLBAR))
    rows = bar._replace(x=bar.x - 60)
    screen.until(lambda: sum(rect.height for rect in screen.rects(PointerContext.BUTTON, rows)) > 0.75 * bar.height)
    assert_discreet(asked, 300)


def test_chromium(asked, screen, start, tmp_path):
    page = tmp_path / "page.html"
    page.write_text(PAGE)
    start([*chromium_command(page, tmp_path), "--force-device-scale-factor=1.5", "--window-size=800,600"], **QUIET)
    wait_for_window("Links")

    def parts():
        """The top left corner of the page is known from the inner scrollbar, which is 300 of its pixels in."""
        bars = sorted(screen.rects(PointerContext.SCROLLBAR))
        return len(bars) == 2 and bars[0].y == bars[1].y and bars

    def place(x, y):
        inner = screen.until(parts)[0]
        return Point(inner.right + round(1.5 * (x - 300)), inner.y + round(1.5 * y))

    screen.until(
        lambda: len(screen.rects(PointerContext.BUTTON)) > 50 and screen.at(place(50, 30)) is PointerContext.BUTTON
    )
    screen.until(lambda: screen.rects(PointerContext.TITLE_BAR) and screen.at(place(650, 30)) is PointerContext.BUTTON)
    assert [screen.at(place(*point)) for point in ((150, 30), (250, 80), (350, 80))] == [None] * 3
    prose = Rect(*place(0, 170), 1000, 200)  # in which some links run over two lines
    screen.until(
        lambda: all(a.overlap(b) < 999 for a, b in combinations(screen.rects(PointerContext.BUTTON, prose), 2))
    )
    screen.until(lambda: click(place(50, 30)) or screen.window("Pressed"))

    click(place(550, 30))
    screen.until(lambda: len(screen.rects(PointerContext.MENU)) == 3)
    xdotool("key", "Escape")
    screen.until(lambda: not screen.rects(PointerContext.MENU))

    inner, outer = screen.until(parts)
    screen.until(lambda: click(Point(inner.centre.x, inner.bottom - 8)) or screen.window("Inner"))
    drag(outer.centre.x, outer.y + 35, 250)
    screen.until(lambda: screen.window("Outer") and screen.rects(PointerContext.SCROLLBAR) == [outer])
    screen.until(
        lambda: len(screen.rects(PointerContext.BUTTON, outer._replace(x=outer.x - 900, width=900, height=150))) > 15
    )
    assert_discreet(asked, 3000)


def test_windows_move_cover_hang_and_close(screen, start, tmp_path):
    below = Controls(start, tmp_path, "Below", 100)
    above = Controls(start, tmp_path, "Above", 1000)
    screen.until(lambda: all(screen.has(PointerContext.BUTTON, each["button"]) for each in (below, above)))
    assert [window.title for window in screen.now().windows] == ["Above", "Below"]
    xdotool("mousemove", *below["button"].centre)
    screen.until(lambda: screen.now().widgets[0].rect.x < 1000)
    screen.until(lambda: screen.now() is screen.now())

    below.process.send_signal(signal.SIGSTOP)
    try:
        screen.until(
            lambda: screen.at(below["button"].centre) is None and len(screen.rects(PointerContext.TITLE_BAR)) == 2
        )
        old = above["button"]
        xdotool("windowmove", screen.window("Above").id, 90, 110)
        screen.until(lambda: above["button"] != old and screen.has(PointerContext.BUTTON, above["button"]))
        assert screen.at(old.centre) is None
    finally:
        below.process.send_signal(signal.SIGCONT)
    screen.until(lambda: screen.has(PointerContext.MENU, below["file"]))
    assert not screen.has(PointerContext.SCROLLBAR, below["bar"])
    screen.builder.activate(screen.window("Below").id)
    screen.until(
        lambda: (
            screen.has(PointerContext.SCROLLBAR, below["bar"]) and not screen.has(PointerContext.TEXT, above["line"])
        )
    )
    below.process.terminate()
    screen.until(lambda: screen.has(PointerContext.TEXT, above["line"]) and not screen.window("Below"))


def test_windows_without_a_bus(private_desktop, start):
    require("xterm")
    with closing(AtspiSnapshotBuilder()) as builder, closing(Display()) as x:
        screen = Screen(builder)
        for title, left in (("One", 100), ("Two", 700)):
            start(["xterm", "-T", title, "-geometry", f"40x10+{left}+100", "-e", "cat"], **QUIET)
            wait_for_window(title)
        first = screen.until(lambda: screen.window("Two") and screen.window("One"))
        assert (first.application, first.rect[:2]) == ("xterm", (100, 100))

        for title, left in (("bci-assist overlay", 0), ("a popup", 650)):
            cover = x.screen().root.create_window(left, 0, 600, 500, 0, 0, override_redirect=True)
            cover.set_wm_name(title)
            cover.map()
        x.sync()
        screen.until(lambda: [rect[:2] for rect in screen.rects(PointerContext.TITLE_BAR)] == [(100, 100)])

        for away in (("windowminimize", first.id), ("set_desktop_for_window", first.id, 1)):
            xdotool(*away)
            screen.until(lambda: screen.window("One").rect is None and not screen.now().widgets)
            builder.activate(first.id)
            screen.until(lambda: screen.now().windows[0] == first)
            wait_for_window("One")
        xdotool("set_desktop", 0)
        builder.activate(12345)


def test_without_a_display():
    with closing(AtspiSnapshotBuilder()) as builder:
        builder.activate(1)
        assert builder.ui_snapshot(Point(0, 0)) == UiSnapshot()
    builder.activate(1)
