"""What all the screens share."""

from collections.abc import Mapping

from bci_assist.control.choosing.oddball import Oddball
from bci_assist.control.choosing.protocol import Chooser
from bci_assist.control.choosing.reaction import Reaction
from bci_assist.control.choosing.scanning import Scanning
from bci_assist.control.clicks import Clicks
from bci_assist.control.eyes import Eyes
from bci_assist.control.fallback import ScanningFallback
from bci_assist.control.pointing.policy import ContextTracker
from bci_assist.control.pointing.steering import Steering
from bci_assist.control.rules import ControlRules
from bci_assist.stimuli.gaze_lights import gaze_frame
from bci_assist.values.actions import Action
from bci_assist.values.gaze import Lights
from bci_assist.values.geometry import Display, Point, Rect
from bci_assist.values.intents import ReactionTime
from bci_assist.values.options import Layout, Method
from bci_assist.values.text import Focus
from bci_assist.values.widgets import Survey


class Desk:
    def __init__(self, rules: ControlRules, display: Display, reaction: ReactionTime | None = None) -> None:
        self.rules = rules
        self._on_screen = {**rules.frequencies, **rules.stand_ins}
        self.fallback = ScanningFallback()
        self.paused_by_eyes = False  # the person has stopped a calibration's flicker, and has not asked for more
        self.display = display  # its screen is the monitor that shows the stimuli
        self.steering = Steering(list(rules.frequencies), rules.steering, display)
        self.eyes = Eyes(rules.gestures)
        self.clicks = Clicks()
        self.context = ContextTracker()
        self.method = rules.method if rules.blinks or rules.method is Method.GAZE else Method.STEER
        self.survey = Survey()
        self.focus = Focus()
        self.active_at = 0.0  # when the person last did something on purpose
        self.wakes_from = 0.0
        self.hand_uses = 0
        self.leds = False  # the LED frame flickers in place of the patches
        self.news = ("", 0.0)  # what the person is told on any screen, and until when
        self.use_reaction(reaction)

    def use_reaction(self, reaction: ReactionTime | None) -> None:
        """One chooser serves every screen, so what it learns of the person on one helps on all."""
        self.reaction, self._measured_reaction = reaction or ReactionTime(), reaction
        self.chooser: Chooser = (
            Scanning(self.rules.scan_s)
            if self.scanning
            else Oddball(self.rules.oddball, len(self.frequencies), Reaction(reaction))
        )

    def use_fallback(self, on: bool, now: float) -> None:
        """Changes between the profile's way of choosing and scanning."""
        if on != self.fallback.is_on:
            (self.fallback.begin if on else self.fallback.end)(now)
            self.use_reaction(self._measured_reaction)

    @property
    def frequencies(self) -> tuple[float, ...]:
        """Those of keys and options."""
        return () if self.fallback.is_on else tuple(self._on_screen.values())

    @property
    def scanning(self) -> bool:
        return not self.frequencies

    @property
    def edge_frequencies(self) -> Mapping[str, float]:
        return self.rules.frequencies if self.leds else self._on_screen

    @property
    def layout(self) -> Layout:
        return Layout.EDGES if self.leds else self.rules.layout

    @property
    def pointer(self) -> Point:
        return self.steering.position

    @property
    def gaze_frame(self) -> Rect:
        return gaze_frame(self.display, self.rules.gaze.square_px)

    @property
    def lights(self) -> Lights:
        """Those that gaze would be read between now."""
        return Lights("leds" if self.leds else "screen", *self.gaze_frame[2:], self.rules.gaze.frequencies)

    @property
    def can_gaze(self) -> bool:
        calibrated = self.rules.gaze.calibrated
        return calibrated is not None and not self.scanning and self.lights.are_like(calibrated)

    def cancel_drag(self) -> list[Action]:
        """Lets go where the drag began. No actions if there is none."""
        if origin := self.clicks.dragging_from:
            self.steering.place(origin)
        return self.clicks.let_go(origin)

    def follow_pointer(self) -> None:
        """The stimuli go to the monitor that it is on."""
        self.display = self.steering.display.at(self.pointer)
