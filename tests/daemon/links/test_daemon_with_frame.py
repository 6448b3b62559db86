"""The real daemon, the real overlay and the real firmware."""

import signal

import pytest

from bci_assist.daemon.ipc.client import ask
from bci_assist.profiles.store import ProfileStore
from support.live import amplifier, flickers, status, wait_for

pytestmark = [pytest.mark.realtime, pytest.mark.usefixtures("display")]
TOP_PATCH = (860, 0, 200, 50)


def top():
    return next(((t["hz"], t.get("led", False)) for t in status()["targets"] if t["name"] == "up"), None)


def goes_dark(uno, within_s):
    asked = uno.run(within_s + 0.3)
    return asked - 0.5 < uno.last_lit() < asked + within_s


def test_the_leds_replace_the_patches_and_give_way_when_lost_and_are_dark_whenever_the_screen_would_be(daemon, uno):
    def is_lit():
        return uno.last_lit() > uno.t - 0.05

    store = ProfileStore()
    with amplifier() as name:
        store.change("default", {"source.spec": f"lsl:{name}", "leds.port": uno.port, "frequencies.up": 40})
        child = daemon()
        wait_for(lambda: top() == (40, True) and is_lit())
        assert uno.hz("up", uno.run(0.6)) == pytest.approx(40, abs=0.4)
        assert not flickers(TOP_PATCH)

        uno.unplug()
        wait_for(lambda: top()[0] < 15 and not top()[1] and flickers(TOP_PATCH))
        assert status()["leds"] == "lost" and "LED frame is not connected" in status()["notices"][0]
        uno.plug_in()
        wait_for(lambda: top() == (40, True) and is_lit())
        assert status()["notices"] == []

        ask("sleep")
        assert goes_dark(uno, 0.2)
        ask("wake")
        wait_for(is_lit)
        child.send_signal(signal.SIGSTOP)
        try:
            assert goes_dark(uno, 1.0)
        finally:
            child.send_signal(signal.SIGCONT)
        wait_for(is_lit)
        store.change("default", {"safety.photosensitive": True})
        wait_for(lambda: status()["leds"] == "none")
        assert goes_dark(uno, 0.2)
        store.change("default", {"safety.photosensitive": False})
        wait_for(is_lit)
        ask("stop")
        assert goes_dark(uno, 0.2)
    assert child.wait(10) == 0
    assert "40.0" in (store.folder("default") / "usage.json").read_text()
