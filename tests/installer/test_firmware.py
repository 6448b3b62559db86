"""The real firmware under simavr, through the real driver. Figures are by the board's own clock."""

import random
import signal
from binascii import crc_hqx
from contextlib import closing

import pytest

from bci_assist.daemon.links.led_frame import LedLink
from bci_assist.simulation.virtual import FULL_HD
from bci_assist.stimuli.layouts import PointerLayout
from bci_assist.stimuli.leds import LedFlicker, show_line
from bci_assist.values.options import PatchLayout
from bci_assist.values.scene import Scene
from bci_assist.values.stimulus import stimuli_by_name
from support.live import wait_for
from support.scenario import profile_with
from support.uno import SIDES

pytestmark = pytest.mark.realtime
RATES = {"up": 5.0, "down": 8.57, "left": 33.333, "right": 59.0}
LINE = show_line(LedFlicker((9, 11, 15, 13), 1.0))


def scene_of(rates, contrast=1.0):
    return Scene(
        PointerLayout(PatchLayout.EDGES, stimuli_by_name(rates), FULL_HD, 1).targets(FULL_HD.screen.centre),
        contrast,
        leds=True,
    )


def settings(port, brightness=1.0):
    return profile_with({"leds.port": port, "leds.brightness": brightness}).settings


@pytest.fixture
def leds(uno):
    with closing(LedLink()) as link:
        link.use(settings(uno.port))
        link.wait()
        assert link.state == "connected", link.problem
        yield link


def shown(uno, leds, scene, seconds):
    """Returns the time from which it was surely on."""
    uno.run(0.2, lambda: leds.show(scene))
    return uno.run(seconds, lambda: leds.show(scene))


def test_each_pin_keeps_its_frequency_and_brightness_and_a_dark_scene_acts_at_once(uno, leds):
    assert uno.last_lit() == 0
    leds.use(settings(uno.port, 0.3))
    since = shown(uno, leds, scene_of(RATES), 2.0)
    measured = {side: uno.hz(side, since) for side in SIDES}
    print(measured)
    assert measured == pytest.approx(RATES, abs=0.002)
    for brightness, contrast, share in [(1.0, 1.0, 1.0), (0.6, 0.5, 0.3), (0.05, 0.5, 0.05)]:
        leds.use(settings(uno.port, brightness))
        since = shown(uno, leds, scene_of({"right": 59.0}, contrast), 0.3)
        print(share, 2 * uno.share_lit("right", since))
        assert 2 * uno.share_lit("right", since) == pytest.approx(share, abs=0.015, rel=0.08)
        assert uno.hz("up", since) is None
    leds.show(Scene())
    asked = uno.run(0.4, lambda: leds.show(Scene()))
    assert uno.last_lit() < uno.first_heard("!", since) + 0.003 < asked + 0.2


def test_a_hung_loop_goes_dark_though_the_drivers_thread_runs_on(uno, leds):
    shown(uno, leds, scene_of(RATES), 0.1)
    hung = uno.run(1.2)
    assert hung + 0.3 < uno.last_lit() < hung + 1
    assert leds.state == "connected"
    since = shown(uno, leds, scene_of(RATES), 0.1)
    assert uno.last_lit() > since


def test_the_board_darkens_itself_and_no_garbage_lights_it_or_keeps_it_lit(uno):
    def signed(text):
        return b"%s%04X\n" % (text, crc_hqx(text, 0xFFFF))

    chance = random.Random(0)
    flipped = [
        LINE[:i] + bytes([LINE[i] ^ 1 << chance.choice((1, 2, 3))]) + LINE[i + 1 :] for i in range(len(LINE) - 1)
    ]
    wrong = [b"S2 09000", b"S1 04000", b"S1 60000", b"S1 0900x"]
    garbage = [*flipped, *(signed(head + LINE[8:31]) for head in wrong), signed(LINE[:27] + b"101 "), b"x" + LINE]
    garbage += [LINE[:-1] + b"x" * 256 + b"\n", chance.randbytes(600).replace(b"!", b"") + b"\n", b"?\n"]
    uno.send(b"".join(garbage))
    wait_for(lambda: uno.has_heard(sum(map(len, garbage))))
    assert uno.last_lit() == 0
    uno.send(LINE)
    uno.run(1.2, lambda: uno.send(chance.choice(flipped)))
    assert 0.6 < uno.last_lit() - uno.pulses("up")[0, 0] < 0.76


def test_it_notices_a_board_that_is_unplugged_or_stuck_and_comes_back_by_itself(uno, leds):
    for lose, restore in [
        (uno.unplug, uno.plug_in),
        (lambda: uno.signal(signal.SIGSTOP), lambda: uno.signal(signal.SIGCONT)),
    ]:
        lose()
        wait_for(lambda: leds.state == "lost")
        assert uno.port in leds.problem
        restore()
        wait_for(lambda: leds.state == "connected")
    since = shown(uno, leds, scene_of(RATES), 0.1)
    assert uno.last_lit() > since
