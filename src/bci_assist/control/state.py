"""Holds the state that outlasts a change of profile or amplifier. Each part changes only through its methods."""

import math
from dataclasses import dataclass, field

from bci_assist.values.intents import Reliability, SignalChange
from bci_assist.values.options import Connection, PointingMethod, ScreenName

# After this long without flicker nobody expects it back, so it waits to be asked for.
EXPECTED_BACK_S = 120.0
NEWS_S = 12.0
_FRAME_LOST = "The LED frame is not connected. Look at the patches on the screen"
_FRAME_FOUND = "The LED frame is connected. Look at its LEDs"


@dataclass
class Activity:
    """When someone last did something on purpose. It times the sleep that follows idleness."""

    last_at: float = 0.0
    hand_uses: int = 0  # how often a hand has been on the mouse

    def note(self, t: float, by_hand: bool = False) -> None:
        self.last_at = t
        self.hand_uses += by_hand


@dataclass
class SleepState:
    """Whether eye control is asleep, and whether it has to go to sleep after what is on the screen."""

    asleep: bool = False  # a call for help leaves it as it was
    wakes_from: float = 0.0  # the eyes cannot wake it before this time
    paused_by_eyes: bool = False  # the person has stopped a calibration's flicker, and has not asked for more
    _calibrating_from_sleep: bool = False

    @property
    def must_follow(self) -> bool:
        """Whether sleep must follow the current screen, because the person has not asked for the flicker."""
        return self.asleep or self.paused_by_eyes or self._calibrating_from_sleep

    def allows(self, screen: ScreenName) -> bool:
        """Whether this screen may come next. Only sleep and the call for help may follow a pause."""
        return not self.paused_by_eyes or screen in (ScreenName.CALIBRATION, ScreenName.HELP, ScreenName.SLEEP)

    def note_screen(self, screen: ScreenName) -> None:
        is_calibration, was_asleep = screen == ScreenName.CALIBRATION, self.asleep
        self.asleep = self.must_follow if screen == ScreenName.HELP else screen == ScreenName.SLEEP
        self._calibrating_from_sleep = is_calibration and (was_asleep or self._calibrating_from_sleep)
        self.paused_by_eyes &= is_calibration

    def note_pause(self, paused: bool) -> None:
        self.paused_by_eyes = paused

    def fall_asleep(self, unwakeable_until: float) -> None:
        self.asleep, self.wakes_from = True, max(self.wakes_from, unwakeable_until)

    def allow_waking(self, now: float) -> None:
        self.wakes_from = now


@dataclass
class SignalState:
    """The faults that the decoders have reported, and whether samples are arriving at all."""

    fault: str | None = None  # why the channels that the decoders chiefly read are useless
    blink_fault: str | None = None
    doubt: str | None = None  # why the SSVEP evidence cannot be trusted
    silence: str | None = None  # why no samples are arriving
    fault_since: float = math.inf
    blink_fault_since: float = math.inf

    def handle(self, change: SignalChange | Reliability) -> None:
        if isinstance(change, Reliability):
            self.doubt = change.doubt
            return
        self.fault, self.blink_fault = change.fault, change.blink_fault
        self.fault_since = min(self.fault_since, change.t) if change.fault else math.inf
        self.blink_fault_since = min(self.blink_fault_since, change.t) if change.blink_fault else math.inf

    def note_silence(self, reason: str | None) -> None:
        self.silence = reason


@dataclass
class ScanningFallback:
    """The scanning that replaces looks while they cannot be used, or while the flicker is unsafe."""

    is_on: bool = False
    _began: float = -math.inf
    _trouble_began: float = -math.inf
    _ended: float = -math.inf

    def begin(self, now: float) -> None:
        # Trouble that comes and goes counts as one, so that the flicker does not come and go with it for ever.
        if now - self._ended > EXPECTED_BACK_S:
            self._trouble_began = now
        self.is_on, self._began = True, now

    def end(self, now: float) -> None:
        self.is_on, self._ended = False, now

    def may_end_unasked(self, now: float, activity: Activity) -> bool:
        """Whether the trouble was short, and the person has not begun to scan."""
        return now - self._trouble_began < EXPECTED_BACK_S and activity.last_at <= self._began


@dataclass
class LedFrameState:
    """Whether the LED frame flickers in place of the patches, and what the person is told when that changes."""

    connection: Connection = Connection.NONE
    in_use: bool = False
    _news: str = ""
    _news_until: float = 0.0

    def note(self, connection: Connection, now: float, may_begin: bool) -> None:
        """A frame that has just connected is taken into use only if `may_begin`."""
        if connection != self.connection and connection == Connection.LOST:
            self._news, self._news_until = _FRAME_LOST, now + NEWS_S
        self.connection = connection
        if connection != Connection.CONNECTED:
            self.in_use = False
        elif may_begin and not self.in_use:
            self.in_use, self._news, self._news_until = True, _FRAME_FOUND, now + NEWS_S / 2

    def news(self, now: float) -> str:
        return self._news if now < self._news_until else ""


@dataclass
class PersistentState:
    """All of that state as one value. A new engine gets a copy of the whole, so no field can be left behind."""

    now: float = 0.0  # the signal's clock, as far as the controller has got
    screen: ScreenName = ScreenName.POINTER
    alert: str = ""  # why eye control is calling a carer by itself
    chosen_method: PointingMethod | None = None  # from the menu, in place of the profile's
    activity: Activity = field(default_factory=Activity)
    sleep: SleepState = field(default_factory=SleepState)
    signal: SignalState = field(default_factory=SignalState)
    fallback: ScanningFallback = field(default_factory=ScanningFallback)
    led_frame: LedFrameState = field(default_factory=LedFrameState)

    def note_time(self, t: float) -> None:
        self.now = max(self.now, t)

    def note_screen(self, screen: ScreenName, alert: str = "") -> None:
        self.screen, self.alert = screen, alert
        self.sleep.note_screen(screen)
        self.activity.note(self.now)

    def choose_method(self, method: PointingMethod | None) -> None:
        self.chosen_method = method

    def forget_signal(self) -> None:
        """Starts afresh for new decoders, which will report their own faults."""
        self.signal, self.fallback = SignalState(), ScanningFallback()
