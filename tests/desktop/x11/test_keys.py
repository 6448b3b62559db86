"""Keystrokes into real applications, on real layouts."""

import signal
import subprocess
import sys
from contextlib import closing, suppress

import pytest
from Xlib import X
from Xlib.display import Display

from bci_assist.desktop.x11.input.keymap import Xkb, keysym_of
from bci_assist.desktop.x11.input.keys import X11Keyboard
from bci_assist.values.keys import MODIFIERS, NAMED_KEYS
from support.accessibility import QUIET, Form, chromium_command, own_display, private_desktop, require, wait_for_window  # noqa: F401
from support.live import wait_for, xdotool

pytestmark = [pytest.mark.realtime, pytest.mark.usefixtures("private_desktop")]

TEXT = "Lazy Qwam 1907, ^e`a~n´ @#{|}\\<(\"'?.; éÉñÑßü¿ Жж€"
ALPHABETS = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя ΑΒΓΔΕΖΗΘ ςσµı 語🙂"
PAGE = """<meta charset="utf-8"><body onload="document.title = 'Ready'"><input autofocus><script>
onkeydown = event => {
    const key = String.fromCharCode(event.keyCode);
    if (event.ctrlKey && !event.shiftKey && "Z1".includes(key)) {
        event.preventDefault();
        document.title = event.target.value += `[${key}]`;
    }
};
</script>"""
CAPS, NUM = X.LockMask, X.Mod2Mask
# A layout, its active group, and the locks that are on.
KEYBOARDS = [
    *(("us", 0, 0), ("de", 0, 0), ("fr", 0, 0), ("es", 0, NUM), ("fr", 0, CAPS | NUM), ("de", 0, CAPS)),
    *(("us,de", 1, 0), ("us,ru", 1, CAPS), ("ru", 0, 0)),
]


class Server:
    def __init__(self):
        self.x = Display()
        self.xkb = Xkb(self.x)

    def use(self, layout, group=0, locks=0, option=""):
        subprocess.run(["setxkbmap", "-layout", layout, "-option", "", "-option", option], check=True)
        self.xkb.lock(locks, group)
        self.x.sync()

    def is_at_rest(self, group=0, locks=0):
        return not any(self.x.query_keymap()) and self.xkb.state() == (group, group, 0, locks)


@pytest.fixture
def display(request, monkeypatch):
    monkeypatch.setenv("DISPLAY", request.getfixturevalue("own_display"))


@pytest.fixture
def server(display):
    require("setxkbmap")
    server = Server()
    server.use("us")
    yield server
    server.use("us")
    server.x.close()


@pytest.fixture
def keys(server):
    with closing(X11Keyboard()) as keys:
        yield keys


@pytest.fixture
def form(start, tmp_path):
    return Form(start, tmp_path)


def expect(read, wanted):
    with suppress(pytest.fail.Exception):
        wait_for(lambda: read() == wanted)
    assert read() == wanted


def test_every_name_has_a_keysym():
    assert all(map(keysym_of, NAMED_KEYS + MODIFIERS))


def test_mousepad_saves_the_right_file_on_every_layout(server, keys, start, tmp_path):
    require("mousepad")
    file = tmp_path / "letter.txt"
    file.touch()
    start(["mousepad", file], **QUIET)
    wait_for_window("letter.txt")
    for layout, group, locks in KEYBOARDS:
        server.use(layout, group, locks)
        keys.press("a", ["ctrl"])
        keys.type(f"{layout}\t{TEXT}\nxy")
        keys.press("backspace")
        keys.press("home")
        keys.press("ж", ["shift"])
        keys.press("a", ["ctrl"])
        keys.press("delete")
        keys.press("z", ["ctrl"])
        keys.press("s", ["ctrl"])
        expect(file.read_text, f"{layout}\t{TEXT}\nЖx")
        assert server.is_at_rest(group, locks)


def test_qt_gets_text_and_shortcuts_on_every_layout(server, keys, form):
    for rounds, (layout, group, locks) in enumerate(KEYBOARDS, 1):
        server.use(layout, group, locks)
        keys.press("a", ["ctrl"])
        keys.type(f"{rounds}{TEXT}")
        keys.press("u", ["ctrl"])
        keys.press("z", ["ctrl"])
        keys.press("s", ["ctrl"])
        keys.press("s", ["ctrl", "shift"])
        keys.press("1", ["ctrl"])
        keys.press("f5")
        expect(lambda: form["shortcuts"], ["Ctrl+S", "Ctrl+Shift+S", "Ctrl+1", "F5"] * rounds)
        assert form["line"] == f"{rounds}{TEXT}"
        assert server.is_at_rest(group, locks)


def test_chromium_gets_text_and_shortcuts(server, keys, start, tmp_path):
    page = tmp_path / "page.html"
    page.write_text(PAGE)
    start(chromium_command(page, tmp_path), **QUIET)
    wait_for_window("Ready")
    for layout, group, locks in (("ru", 0, 0), ("fr", 0, CAPS), ("us,de", 1, 0), ("us,ru", 1, 0)):
        server.use(layout, group, locks)
        keys.press("a", ["ctrl"])
        keys.type(f"{layout} Az 19^€Ж")
        keys.press("z", ["ctrl"])
        keys.press("1", ["ctrl"])
        expect(lambda: xdotool("getwindowfocus", "getwindowname").rpartition(" - ")[0], f"{layout} Az 19^€Ж[Z][1]")


def test_a_shortcut_is_not_taken_for_the_layout_switch(server, keys, form):
    server.use("us,ru", option="grp:alt_shift_toggle")
    keys.press("x", ["alt", "shift"])
    expect(lambda: form["shortcuts"], ["Alt+Shift+X"])
    assert server.is_at_rest()


def test_xtest_may_have_another_layout_than_the_real_keyboard(keys, form):
    for device, layout in (("3", "fr"), ("5", "de")):  # the core keyboard, and XTEST's
        subprocess.run(["setxkbmap", "-device", device, layout], check=True)
    keys.type("azy1@")
    expect(lambda: form["line"], "azy1@")


def test_borrowed_keys_wait_for_a_slow_application_and_are_given_back(server, keys, form):
    spare = server.xkb.keymap().spare()
    form.process.send_signal(signal.SIGSTOP)
    try:
        keys.type(ALPHABETS)  # more characters than there are spare keys
        wait_for(lambda: not server.xkb.keymap().spare())
    finally:
        form.process.send_signal(signal.SIGCONT)
    keys.close()
    expect(lambda: form["line"], ALPHABETS)
    assert server.xkb.keymap().spare() == spare


def test_bad_input_types_nothing(keys, form):
    for key, modifiers in (("", ()), ("ab", ()), ("\x1b", ()), ("a", ["hyper"]), ("a", "ctrl")):
        with pytest.raises(ValueError, match="Not a key"):
            keys.press(key, modifiers)
    keys.type("a\0\x08\x7f\ud800b")
    expect(lambda: form["line"], "ab")


def test_a_killed_typist_leaves_no_key_down_and_no_key_borrowed_for_good(server, start):
    spare = server.xkb.keymap().spare()
    server.use("us", locks=CAPS)
    script = (
        "from bci_assist.desktop.x11.input.keys import X11Keyboard\n"
        "k = X11Keyboard()\nwhile True: k.type('ЖAB' * 20); print(flush=True)"
    )
    for _ in range(4):
        typist = start([sys.executable, "-c", script], stdout=subprocess.PIPE)
        typist.stdout.readline()
        wait_for(lambda: server.xkb.keymap().spare() != spare)
        typist.kill()
        typist.wait()
        wait_for(lambda: server.is_at_rest(locks=CAPS), what="every key up")
    X11Keyboard().close()
    assert server.xkb.keymap().spare() == spare
