"""A supervised run on Xvfb, and the means to harm it. The soak benchmark uses it too."""

import os
import threading
from contextlib import closing, contextmanager, suppress

import psutil
from Xlib import XK, X, display

from bci_assist.daemon.ipc.client import replies
from bci_assist.errors import UserError
from bci_assist.profiles.home import home
from bci_assist.simulation.behaviour.steering import close_eyes
from support.live import let_signal_pass, run_command, status, status_now, wait_for

_MARKS = {"supervisor": "bci_assist.supervisor", "overlay": "bci_assist.overlay", "tray": "tray"}


def ours():
    """The product's processes in this home, all of which the test has started."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            is_ours = process.pid != os.getpid() and process.environ().get("BCI_ASSIST_HOME") == str(home())
            found += [process] * (is_ours and any(word.startswith("bci_assist") for word in process.cmdline()))
    return found


def part(name):
    if name == "daemon":
        return psutil.Process(status()["pid"])
    with suppress(psutil.Error):
        return next((process for process in ours() if _MARKS[name] in process.cmdline()), None)


def in_control():
    now = status_now()
    return now.get("state") == "awake" and now["clicking"] and now["targets"] and now


@contextmanager
def started(*options):
    try:
        done = run_command("start", "--accept-flicker", *options)
        assert (done.returncode, done.stderr) == (0, "")
        yield
    finally:
        run_command("stop")
        for process in psutil.wait_procs(ours(), 3)[1]:
            process.kill()


class Looks:
    """Notes each look that a daemon reports, across restarts: its frequency, and None at its end.

    A resting person's noise now and then passes for a look. This tells a move made by that from one made by a fault.
    """

    def __init__(self):
        self.reported, self._closed = [], threading.Event()
        threading.Thread(target=self._follow, daemon=True).start()

    @property
    def ended(self):
        return self.reported.count(None)

    @property
    def going_on(self):
        return any(self.reported[-1:])

    def any_since(self, ended):
        """Whether there has been a look since `ended` had this value. One that was going on then counts."""
        return self.ended > ended or self.going_on

    def close(self):
        self._closed.set()

    def _follow(self):
        while not self._closed.wait(0.05):
            with suppress(UserError, OSError):
                for event in replies("watch", timeout=None):
                    if event["event"] == "look":
                        self.reported.append(event["hz"])
            if self.going_on:
                self.reported.append(None)


def held_down():
    with closing(display.Display()) as connection:
        buttons = connection.screen().root.query_pointer().mask & (X.Button1Mask | X.Button2Mask | X.Button3Mask)
        return bool(buttons or any(connection.query_keymap()))


def press_shift():
    """As a daemon does that is killed in the middle of a stroke."""
    with closing(display.Display()) as connection:
        connection.xtest_fake_input(X.KeyPress, connection.keysym_to_keycode(XK.XK_Shift_L))
        connection.sync()


def begin_a_drag(person):
    """The person holds a blink, and holds another if the decoder missed it."""
    for _ in range(5):
        run_command("next-click", "drag")
        person.begin(_wait_and_hold)
        wait_for(person.done.is_set)
        let_signal_pass(0.7)
        if held_down():
            return
    raise AssertionError("no held blink began a drag")


def _wait_and_hold(person):
    yield 1.6
    yield from close_eyes(person)
