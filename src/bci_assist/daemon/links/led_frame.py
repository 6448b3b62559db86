"""Drives the LED frame. Its thread only repeats what the loop has just asked for, so if the loop hangs it goes dark."""

import math
import threading
import time
from collections import deque

from bci_assist.errors import UserError
from bci_assist.profiles.settings import Settings
from bci_assist.sources.serial.link import SerialLink
from bci_assist.sources.serial.port import SerialPort
from bci_assist.sources.serial.usb_ports import LedFramePort
from bci_assist.stimuli import leds
from bci_assist.stimuli.leds import ASK, BAUD, DARK, VERSION, LedAnswer, LedFlicker
from bci_assist.values.clock import now
from bci_assist.values.options import Connection
from bci_assist.values.scene import Scene

# USB delays an answer by a few milliseconds, which over this long is under 0.05 %.
MIN_BASELINE_S = 10.0
SPAN_S, SPANS = 2.0, 30
MAX_CLOCK_ERROR = 0.009


class LedClock:
    """Estimates how fast the board's clock runs. An Uno's ceramic resonator can be off by some tenths of 1 %."""

    def __init__(self) -> None:
        self.ratio = 1.0  # the board's seconds in one of ours
        self._least_delayed: deque[tuple[float, float]] = deque(maxlen=SPANS)
        self._span: list[tuple[float, float]] = []

    def note(self, ours: float, boards: float) -> None:
        if self._span and abs((ours - self._span[-1][0]) - (boards - self._span[-1][1])) > SPAN_S / 4:
            self._least_delayed.clear()  # the board was reset, or one of the two clocks stood still
            self._span.clear()
        if self._span and ours - self._span[0][0] >= SPAN_S:
            # An answer can be late but never early.
            self._least_delayed.append(min(self._span, key=lambda pair: pair[0] - pair[1] / self.ratio))
            self._span.clear()
            (first, boards_first), (last, boards_last) = self._least_delayed[0], self._least_delayed[-1]
            if last - first >= MIN_BASELINE_S:
                ratio = (boards_last - boards_first) / (last - first)
                self.ratio = ratio if abs(ratio - 1) <= MAX_CLOCK_ERROR else self.ratio
        self._span.append((ours, boards))


# Opening the port resets an Uno, whose bootloader then waits for up to 2 s.
BOOT_S = 4.0
HEARTBEAT_S, LISTEN_S = 0.1, 0.01
# This is shorter than the board's own timeout of 0.75 s, which covers the case that this thread stops too.
HUNG_S = 0.6
MAX_UNANSWERED = 10
_LONGEST_LINE = 64
_MANUAL = "docs/reference/leds.md"


class _LedProtocol:
    """The handshake and the heartbeat, which run on the serial link's thread."""

    stop_command = DARK

    def __init__(self) -> None:
        self._wanted: tuple[LedFlicker | None, float] = (None, -math.inf)
        self._changed = threading.Event()

    def want(self, flicker: LedFlicker | None) -> None:
        before, self._wanted = self._wanted[0], (flicker, now())
        if flicker != before:
            self._changed.set()

    def handshake(self, port: SerialPort) -> None:
        self._received, self._clock, self._unanswered = b"", LedClock(), 0
        self._sent: tuple[LedFlicker | None, float] = (None, -math.inf)
        deadline = now() + BOOT_S
        while now() < deadline:
            port.write(DARK + ASK)
            time.sleep(HEARTBEAT_S)
            if answers := self._answers(port):
                if (version := answers[-1].version) != VERSION:
                    raise UserError(f"Its firmware is version {version}. Flash version {VERSION}: see {_MANUAL}.")
                return
        raise UserError(f"Nothing on {port.name} answers as one. Check leds.port, and flash it: see {_MANUAL}.")

    def step(self, port: SerialPort) -> None:
        self._changed.wait(LISTEN_S)
        self._changed.clear()
        for answer in self._answers(port):
            self._unanswered = 0
            self._clock.note(now(), answer.seconds)
        flicker, asked_at = self._wanted
        flicker = flicker if now() - asked_at < HUNG_S else None
        beat_is_due = now() - self._sent[1] >= HEARTBEAT_S
        if not beat_is_due and flicker == self._sent[0]:
            return
        self._unanswered += beat_is_due
        if self._unanswered > MAX_UNANSWERED:
            raise UserError(f"The board on {port.name} stopped answering. Unplug it and plug it in again.")
        port.write(leds.show_line(flicker, self._clock.ratio) if flicker else DARK + ASK)
        self._sent = flicker, now() if beat_is_due else self._sent[1]

    def _answers(self, port: SerialPort) -> list[LedAnswer]:
        *lines, rest = (self._received + port.read_waiting()).split(b"\n")
        self._received = rest[-_LONGEST_LINE:]
        return [answer for line in lines if (answer := leds.parse_answer(line))]


class LedLink:
    """The loop's connection to the LED frame. Only `wait` and `close` ever block."""

    def __init__(self) -> None:
        self._port, self._brightness, self._refusal = "", 0.0, ""
        self._protocol = _LedProtocol()
        self._link: SerialLink | None = None
        self._finder: LedFramePort | None = None

    @property
    def state(self) -> Connection:
        if self._link and not self._link.failure:
            return Connection.CONNECTED if self._link.up else Connection.CONNECTING
        return Connection.LOST if self._link or self._refusal else Connection.NONE

    @property
    def problem(self) -> str:
        reason = self._refusal or (self._link.failure if self._link else None)
        return f"The LED frame is not connected, so the screen flickers in its place. {reason}" if reason else ""

    def use(self, settings: Settings) -> None:
        port = "" if settings.blinks_alone else settings.leds.port.strip()
        self._brightness, self._refusal = settings.leds.brightness, ""
        if port and port.lower() in settings.source.spec.lower().replace(",", ":").split(":"):
            port, self._refusal = "", f"{port} is the amplifier's port. Give leds.port the frame's own."
        if port != self._port:
            self._drop(wait=False)
            self._port, self._protocol = port, _LedProtocol()
            if port:
                self._finder = LedFramePort(port)
                self._link = SerialLink(self._finder, BAUD, self._protocol)
                self._link.begin()

    def wait(self) -> None:
        """Waits for the first attempt, so that a run does not begin with the screen's flicker and then change."""
        if self._link:
            self._link.wait(BOOT_S)

    def show(self, scene: Scene) -> None:
        """Shows the scene's flicker. The loop must call it at every tick, or the LEDs go dark."""
        self._protocol.want(leds.led_flicker(scene, self._brightness))

    def close(self) -> None:
        self._drop(wait=True)

    def _drop(self, wait: bool) -> None:
        self._protocol.want(None)
        if self._link and self._finder:
            self._link.close(wait)
            self._finder.release()
        self._port, self._link, self._finder = "", None, None
