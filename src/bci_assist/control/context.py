"""Holds what the controller and all of its screens share."""

from collections.abc import Mapping

from bci_assist.control.choosing.protocol import AccessMethod, AccessSetup
from bci_assist.control.choosing.registry import ACCESS_METHODS, SCANNING
from bci_assist.control.closures import ClosureTracker
from bci_assist.control.health import InputHealth
from bci_assist.control.pointing.clicks import ClickState
from bci_assist.control.pointing.motion_policy import ContextTracker
from bci_assist.control.pointing.steering import Steering
from bci_assist.control.rules import ControlRules
from bci_assist.control.state import PersistentState
from bci_assist.stimuli.gaze_lights import gaze_frame
from bci_assist.values.actions import Action
from bci_assist.values.desktop import Focus, SessionState, UiSnapshot
from bci_assist.values.gaze import GazeLights
from bci_assist.values.geometry import Display, Point, Rect
from bci_assist.values.intents import ReactionTime
from bci_assist.values.options import PatchLayout, PointingMethod
from bci_assist.values.stimulus import Stimulus


class ControlContext:
    """The rules, the display, the last view of the desktop, and the parts that own the state of control.

    Nothing outside assigns to it or to its parts: each changes through its own methods.
    """

    def __init__(
        self,
        rules: ControlRules,
        display: Display,
        reaction: ReactionTime | None = None,
        state: PersistentState | None = None,
    ) -> None:
        self.rules, self.state = rules, state or PersistentState()
        self.display = display  # its screen is the monitor that shows the stimuli
        self.screen_stimuli = {**rules.stimuli, **rules.substitutes}
        self.health = InputHealth(rules, self.state)
        self.steering = Steering(list(rules.stimuli), rules.steering, display)
        self.eyes = ClosureTracker(rules.gestures)
        self.clicks = ClickState()
        self.hover = ContextTracker()
        self.focus, self.ui_snapshot, self.session_state = Focus(), UiSnapshot(), SessionState()
        self.use_reaction(reaction)

    def observe(
        self,
        focus: Focus | None = None,
        ui_snapshot: UiSnapshot | None = None,
        session_state: SessionState | None = None,
    ) -> None:
        """Takes what the desktop has just reported. What is not given stays as it was."""
        self.focus = focus or self.focus
        self.ui_snapshot = ui_snapshot or self.ui_snapshot
        self.session_state = session_state or self.session_state

    def use_reaction(self, reaction: ReactionTime | None) -> None:
        """Rebuilds the access method. All screens share it, so what it learns on one helps on the others."""
        rules, self.reaction = self.rules, reaction
        setup = AccessSetup(tuple(self.screen_stimuli.values()), rules.oddball, rules.scan_s, reaction)
        self.access: AccessMethod = ACCESS_METHODS[SCANNING if self.state.fallback.is_on else rules.access](setup)

    def use_fallback(self, on: bool) -> None:
        """Changes between the profile's access method and scanning."""
        if on != (fallback := self.state.fallback).is_on:
            (fallback.begin if on else fallback.end)(self.state.now)
            self.use_reaction(self.reaction)

    def use_display(self, display: Display) -> None:
        self.steering.use_display(display)
        self.follow_pointer()

    def follow_pointer(self) -> None:
        """Moves the stimuli to the monitor that the pointer is on."""
        self.display = self.steering.display.at(self.pointer)

    def cancel_drag(self) -> list[Action]:
        """Releases the button where the drag began. There are no actions if nothing is being dragged."""
        if origin := self.clicks.dragging_from:
            self.steering.place(origin)
        return self.clicks.end_drag(origin)

    @property
    def method(self) -> PointingMethod:
        """The pointing method in use. All but steering and gaze need a blink channel."""
        method = self.state.chosen_method or self.rules.method
        return method if self.rules.blinks or method is PointingMethod.GAZE else PointingMethod.STEER

    @property
    def pointer(self) -> Point:
        return self.steering.position

    @property
    def leds(self) -> bool:
        """Whether the LED frame flickers in place of the patches."""
        return self.state.led_frame.in_use

    @property
    def edge_stimuli(self) -> Mapping[str, Stimulus]:
        """The stimulus that steers in each direction."""
        return self.rules.stimuli if self.leds else self.screen_stimuli

    @property
    def layout(self) -> PatchLayout:
        return PatchLayout.EDGES if self.leds else self.rules.layout

    @property
    def gaze_frame(self) -> Rect:
        return gaze_frame(self.display, self.rules.gaze.square_px)

    @property
    def lights(self) -> GazeLights:
        """The four lights that gaze would be estimated from now."""
        return GazeLights("leds" if self.leds else "screen", *self.gaze_frame[2:], self.rules.gaze.frequencies)

    @property
    def can_gaze(self) -> bool:
        calibrated = self.rules.gaze.calibrated
        return calibrated is not None and self.access.steers and self.lights.matches(calibrated)
