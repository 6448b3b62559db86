"""Implements version 1 of the LED frame's serial protocol, which docs/reference/leds.md describes."""

import re
from binascii import crc_hqx
from typing import NamedTuple

from bci_assist.values.scene import Scene

SIDES = ("up", "down", "left", "right")  # in the order of the pins
LOWEST_LED_HZ, HIGHEST_LED_HZ = 5.0, 59.0
DIMMEST_PERCENT = 5

VERSION, BAUD, TICK_HZ = 1, 115200, 4000
DARK = b"!"
ASK = b"?\n"
_ANSWER = re.compile(rb"LEDFRAME (\d{1,4}) ([0-9A-F]{8})")


class LedFlicker(NamedTuple):
    """What the frame is to show."""

    frequencies: tuple[float, ...]  # for each of `SIDES`; 0 is dark
    brightness: float


class LedAnswer(NamedTuple):
    """The board's reply to each line."""

    version: int
    seconds: float  # by the board's clock


def suits_an_led(hz: float) -> bool:
    return LOWEST_LED_HZ <= hz <= HIGHEST_LED_HZ


def led_flicker(scene: Scene, brightness: float) -> LedFlicker | None:
    """Returns what the LEDs show of this scene, or None if all are dark."""
    lit = {target.led: target.stimulus.hz for target in scene.targets if target.stimulus and scene.is_on_led(target)}
    return LedFlicker(tuple(lit.get(side, 0.0) for side in SIDES), brightness * scene.contrast) if lit else None


def show_line(flicker: LedFlicker, clock_ratio: float = 1.0) -> bytes:
    """Encodes the command that shows this flicker. `clock_ratio` is the board's seconds in one of ours."""
    rates = " ".join(f"{round(1000 * hz / clock_ratio):05}" for hz in flicker.frequencies)
    line = f"S{VERSION} {rates} {max(DIMMEST_PERCENT, round(100 * flicker.brightness)):03} ".encode()
    return b"%s%04X\n" % (line, crc_hqx(line, 0xFFFF))


def parse_answer(line: bytes) -> LedAnswer | None:
    found = _ANSWER.search(line)
    return LedAnswer(int(found[1]), int(found[2], 16) / TICK_HZ) if found else None
