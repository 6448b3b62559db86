"""Where keystrokes go, as real applications tell it on real buses."""

import os
import signal
from contextlib import ExitStack, closing, suppress

import psutil
import pytest
from Xlib import X
from Xlib.display import Display

from bci_assist.desktop.x11.accessibility.focus import X11FocusMonitor
from bci_assist.desktop.x11.input.keys import X11Keyboard
from bci_assist.values.desktop import FieldKind, Focus
from support.accessibility import (  # noqa: F401
    QUIET,
    Form,
    accessibility_bus,
    chromium_command,
    own_display,
    private_desktop,
    require,
    wait_for_window,
)
from support.live import wait_for, xdotool

pytestmark = pytest.mark.realtime

PAGE = """<!doctype html><meta charset="utf-8"><title>Sign in</title>
<input autofocus size="40" style="margin-left: 200px">
<p><input type="password"><p><button>Go</button>
<p><textarea rows="6"></textarea><div contenteditable style="height: 99px"><div>a</div></div>"""


@pytest.fixture
def display(request, monkeypatch):
    monkeypatch.setenv("DISPLAY", request.getfixturevalue("own_display"))


@pytest.fixture
def bus(request):
    return request.getfixturevalue("accessibility_bus")


@pytest.fixture
def watch():
    with ExitStack() as stack:
        yield lambda: stack.enter_context(closing(X11FocusMonitor()))


@pytest.fixture
def keys(display):
    with closing(X11Keyboard()) as keys:
        yield keys


def until(watcher, field, condition=lambda focus: True):
    def met():
        focus = watcher.focus()
        return focus.field is field and focus.caret and condition(focus) and focus

    with suppress(pytest.fail.Exception):
        return wait_for(met)
    pytest.fail(f"Waited for {field}, but the focus is {watcher.focus()}")


def is_caret(focus):
    return focus.caret.width < 10


def follows_typing(watcher, keys, lines):
    """From an empty field. Returns the first caret."""
    empty = until(watcher, FieldKind.PLAIN, is_caret)
    x, y, _, height = empty.caret
    keys.type("mmmmmmmm")
    typed = until(
        watcher, FieldKind.PLAIN, lambda f: is_caret(f) and f.caret.x > x + 50 and abs(f.caret.y - y) < height
    )
    assert typed.identity == empty.identity
    keys.press("enter" if lines else "home")
    until(
        watcher, FieldKind.PLAIN, lambda f: is_caret(f) and abs(f.caret.x - x) < 20 and (f.caret.y > y + 8 or not lines)
    )
    return empty


@pytest.mark.parametrize("scale", ["1", "1.5"])
def test_qt_fields_and_carets(bus, watch, keys, start, tmp_path, scale):
    watcher = watch()
    form = Form(start, tmp_path, QT_SCALE_FACTOR=scale)

    def is_true(focus):
        x, y = form["caret"]
        return is_caret(focus) and abs(focus.caret.x - x) < 12 and abs(focus.caret.centre.y - y) < 12

    until(watcher, FieldKind.PLAIN, is_true)
    seen = [follows_typing(watcher, keys, lines=False).identity]
    keys.press("end")
    keys.type("!")
    wait_for(lambda: "!" in form["line"])
    until(watcher, FieldKind.PLAIN, is_true)
    for field in (FieldKind.PASSWORD, FieldKind.UNKNOWN, FieldKind.UNKNOWN, FieldKind.PLAIN):
        keys.press("tab")
        seen.append(until(watcher, field, lambda focus: focus.identity not in seen).identity)
    follows_typing(watcher, keys, lines=True)
    until(watcher, FieldKind.PLAIN, is_true)
    keys.press("tab")
    until(watcher, FieldKind.PLAIN, lambda focus: focus.identity == seen[0])
    keys.press("f2")  # the same field turns into a password
    until(watcher, FieldKind.PASSWORD)


@pytest.mark.parametrize("scale", ["1", "2"])
def test_gtk_that_was_there_first(bus, watch, keys, start, scale):
    require("mousepad", "zenity")
    environment = os.environ | {"GDK_SCALE": scale}
    start(["mousepad", "--disable-server"], env=environment, **QUIET)
    wait_for_window("Mousepad")
    xdotool("getwindowfocus", "windowmove", 400, 100)
    watcher = watch()
    until(watcher, FieldKind.PLAIN, lambda focus: 400 <= focus.caret.x < 430 and 130 < focus.caret.y < 230)
    editor = follows_typing(watcher, keys, lines=True)
    start(["zenity", "--password"], env=environment, **QUIET)
    until(watcher, FieldKind.PASSWORD)
    keys.press("esc")
    until(watcher, FieldKind.PLAIN, lambda focus: focus.identity == editor.identity)


def test_chromium(bus, watch, keys, start, tmp_path):
    page = tmp_path / "page.html"
    page.write_text(PAGE)
    watcher = watch()
    start([*chromium_command(page, tmp_path), "--force-device-scale-factor=1.5"], **QUIET)
    wait_for_window("Sign in")
    window = int(xdotool("getwindowfocus", "getwindowgeometry", "--shell").split()[1].removeprefix("X="))
    until(watcher, FieldKind.PLAIN, lambda focus: 300 < focus.caret.x - window < 350)
    follows_typing(watcher, keys, lines=False)
    for field in (FieldKind.PASSWORD, FieldKind.UNKNOWN, FieldKind.PLAIN):
        keys.press("tab")
        until(watcher, field)
    area = follows_typing(watcher, keys, lines=True)
    keys.press("tab")
    until(watcher, FieldKind.PLAIN, lambda focus: focus.identity != area.identity and focus.caret.y > area.caret.y + 99)
    follows_typing(watcher, keys, lines=True)


def test_it_never_stays_plain_in_doubt(bus, watch, start, tmp_path):
    require("xterm")
    watcher = watch()
    form = Form(start, tmp_path)
    plain = until(watcher, FieldKind.PLAIN)

    with closing(Display()) as lock:  # as a screen lock does, which leaves the focus where it is
        assert lock.screen().root.grab_keyboard(False, X.GrabModeAsync, X.GrabModeAsync, X.CurrentTime) == 0
        until(watcher, FieldKind.UNKNOWN)
    until(watcher, FieldKind.PLAIN)

    form.process.send_signal(signal.SIGSTOP)
    try:
        assert until(watcher, FieldKind.UNKNOWN).identity == plain.identity
        terminal = start(["xterm", "-geometry", "40x10+900+600", "-e", "cat"], **QUIET)
        assert until(watcher, FieldKind.UNKNOWN, lambda focus: focus.caret.x >= 900).identity != plain.identity
    finally:
        form.process.send_signal(signal.SIGCONT)
    terminal.terminate()
    until(watcher, FieldKind.PLAIN, lambda focus: focus.identity == plain.identity)


def test_it_outlives_the_bus_which_leaves_no_process(bus, watch, start, tmp_path):
    watcher = watch()
    form = Form(start, tmp_path)
    until(watcher, FieldKind.PLAIN)
    bus.stop()
    until(watcher, FieldKind.UNKNOWN, lambda focus: focus.caret == (300, 200, 500, 300))
    form.process.terminate()

    def left():
        found = psutil.process_iter(["environ"])
        return [p for p in found if bus.address in (p.info["environ"] or {}).get("DBUS_SESSION_BUS_ADDRESS", "")]

    wait_for(lambda: not left(), what="the end of the bus's processes")
    bus.start()
    Form(start, tmp_path)
    until(watcher, FieldKind.PLAIN)


def test_without_a_display_or_a_bus(watch, monkeypatch):
    for name in ("DBUS_SESSION_BUS_ADDRESS", "AT_SPI_BUS_ADDRESS"):
        monkeypatch.delenv(name, raising=False)
    assert watch().focus() == Focus()
