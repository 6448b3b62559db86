"""Runs the whole product and a simulated person on a virtual clock, with no screen and no waiting."""

import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from bci_assist.daemon.engine import Engine
from bci_assist.decoders.events import Event
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.simulation.behaviour.cued import follow_cues
from bci_assist.simulation.person.eyes import OFFSETS, REACH_PX, SPACING_PX
from bci_assist.simulation.person.head import INFO, Traits
from bci_assist.simulation.person.person import Person, Script
from bci_assist.stimuli.appearance import PANEL, cap_colour, flickering_parts, luminance_of
from bci_assist.values import actions
from bci_assist.values.actions import Action, Keystroke, PointerState
from bci_assist.values.desktop import FieldKind, Focus, SessionState, UiSnapshot
from bci_assist.values.eeg import Chunk, Floats
from bci_assist.values.geometry import Display, Point, Rect
from bci_assist.values.intents import Gesture
from bci_assist.values.options import Connection
from bci_assist.values.scene import Scene, Target, TargetMark
from bci_assist.values.stimulus import Stimulus

FULL_HD = Display(Rect(0, 0, 1920, 1080), Rect(0, 0, 1920, 1080))
BACKGROUND = 0.5
LED_CLOCK_RATIO = 1.0005
LED_STEPS_PER_FRAME = 4
_Flicker = list[tuple[Target, tuple[slice, slice]]]


class VirtualDesktop:
    """A `Desktop` that records the actions performed on it."""

    def __init__(self, position: Point) -> None:
        self.position = position
        self.clicks: list[tuple[str, Point]] = []
        self.tones: list[Gesture] = []
        self.focused = Focus(FieldKind.PLAIN, "editor")
        self.on_screen = UiSnapshot()
        self.session = SessionState()
        self.pressed_at: Point | None = None
        self.drags: list[tuple[Point, Point]] = []
        self.others: list[Action] = []
        self.text = ""
        self.strokes: list[Keystroke] = []
        self.spoken: list[str] = []
        self._by_hand = False

    def move_by_hand(self, point: Point) -> None:
        self.position, self._by_hand = point, True

    def pointer(self) -> PointerState:
        state, self._by_hand = PointerState(self.position, self._by_hand), False
        return state

    def open_field(self, field: FieldKind = FieldKind.PLAIN) -> None:
        self.text, self.focused = "", Focus(field, self.focused.identity + "+")

    def ui_snapshot(self, pointer: Point) -> UiSnapshot:
        return self.on_screen

    def session_state(self) -> SessionState:
        return self.session

    def focus(self) -> Focus:
        return self.focused

    def perform(self, action: Action) -> None:
        match action:
            case actions.MoveTo(point):
                self.position = point
            case actions.Click(point, button, count):
                self.position = point
                self.clicks += [(button, point)] * count
            case actions.Press(point):
                self.position = self.pressed_at = point
            case actions.Release(place):
                self.position = place or self.position
                self.drags += [(self.pressed_at, self.position)] if self.pressed_at else []
                self.pressed_at = None
            case actions.Scroll() | actions.Activate() | actions.Alarm():
                self.others.append(action)
            case actions.TypeText(text):
                self.text += text
            case actions.Keystroke("backspace", ()):
                self.text = self.text[:-1]
            case actions.Keystroke("enter", ()):
                self.text += "\n"
            case actions.Keystroke():
                self.strokes.append(action)
            case actions.Speak(text):
                self.spoken.append(text)
            case actions.Tone(gesture):
                self.tones.append(gesture)


class VirtualScreen:
    """A `ScreenView` that computes a scene's light from the overlay's own waveform, one frame at a time."""

    def __init__(self, display: Display, desktop: VirtualDesktop) -> None:
        self.screen = display.screen
        self.scene = Scene()
        self.clock = self.led_clock = 0.0
        self.frame_is_plugged_in = False
        self._desktop = desktop
        self._seen: tuple[Scene, Point, Floats, _Flicker] | None = None

    def pointer_position(self) -> Point:
        return self._desktop.position

    def targets(self) -> Mapping[str, Rect]:
        return {target.name: target.rect for target in self.scene.targets}

    def is_lit(self, name: str) -> bool:
        return any(target.lit and target.name == name for target in self.scene.targets)

    def chosen(self) -> str | None:
        return next((target.name for target in self.scene.targets if target.mark is TargetMark.CHOSEN), None)

    def light(self, gaze: Point) -> Floats:
        if self._seen is None or self._seen[0] is not self.scene or self._seen[1] != gaze:
            self._seen = (self.scene, gaze, *self._steady(gaze))
        light = self._seen[2].copy()
        for target, cells in self._seen[3]:
            light[cells] = self._light_of(target)
        return light

    def light_at(self, point: Point) -> float:
        target = next((target for target in self.scene.targets if target.rect.contains(point)), None)
        return self._light_of(target) if target else BACKGROUND

    def _light_of(self, target: Target) -> float:
        """Returns a target's luminance. An LED is seen in its patch's place, as a square wave on its own clock."""
        if not target.stimulus:
            return BACKGROUND
        if not self.scene.is_on_led(target):
            return target.stimulus.luminance(self.clock, self.scene.contrast)
        led = Stimulus.periodic(target.stimulus.hz, square=True)
        return led.luminance(self.led_clock, self.scene.contrast) if self.frame_is_plugged_in else 0.0

    def _steady(self, gaze: Point) -> tuple[Floats, _Flicker]:
        """Returns the light that does not flicker, and the retina's cells that each flickering target covers."""
        light, flicker = np.full((len(OFFSETS), len(OFFSETS)), BACKGROUND), []
        in_sight = Rect.around(*gaze, 2 * REACH_PX + 2, 2 * REACH_PX + 2)
        for panel in self.scene.panels:
            light[_cells(panel.rect, gaze)] = luminance_of(PANEL)
        for target in (target for target in self.scene.targets if in_sight.overlap(target.cap or target.rect)):
            if target.cap:
                light[_cells(target.cap, gaze)] = luminance_of(cap_colour(target))
            if target.stimulus:
                light[_cells(target.rect, gaze)] = 0
                parts = flickering_parts(target.rect, target.checkered)
                flicker += [(target, _cells(part, gaze)) for part in parts]
        return light, flicker


def _cells(rect: Rect, gaze: Point) -> tuple[slice, slice]:
    def first_at_or_past(offset: int) -> int:
        return max(0, -((-offset - REACH_PX) // SPACING_PX))

    rows = slice(first_at_or_past(rect.y - gaze.y), first_at_or_past(rect.bottom - gaze.y))
    return rows, slice(first_at_or_past(rect.x - gaze.x), first_at_or_past(rect.right - gaze.x))


class VirtualWorld:
    """A simulated person, an engine, a screen and a desktop, advanced together one frame at a time."""

    def __init__(
        self,
        profile: Profile,
        traits: Traits,
        seed: int = 0,
        display: Display = FULL_HD,
        store: ProfileStore | None = None,
    ) -> None:
        self.desktop = VirtualDesktop(display.screen.centre)
        self.screen = VirtualScreen(display, self.desktop)
        self.person = Person(traits, self.screen, seed)
        self.engine = Engine(profile, INFO, display, self.desktop, store)
        self.engine.consent = True  # no real person sees this screen
        self.events: list[Event] = []
        self.amplifier: Callable[[Floats], Floats] = lambda samples: samples
        self.frames_per_lump = 3  # samples arrive in batches, as from a real amplifier
        self._unsent: list[Floats] = []
        self._frame_s = 1 / display.refresh_hz
        self._frames = self._samples = 0

    @property
    def t(self) -> float:
        return self.person.t

    def plug_frame(self, plugged_in: bool = True) -> None:
        """Connects or disconnects the LED frame."""
        self.screen.frame_is_plugged_in = plugged_in
        self.engine.note_frame(Connection.CONNECTED if plugged_in else Connection.LOST)

    def frame(self) -> None:
        self._frames += 1
        self.screen.clock = self._frames * self._frame_s
        before, self.screen.scene = self.screen.scene, self.engine.scene(self.screen.clock)
        if self.screen.scene.highlight not in (0, before.highlight):
            self.engine.note_shown(self.screen.scene.highlight, self.screen.clock)
        steps = LED_STEPS_PER_FRAME if self.screen.frame_is_plugged_in else 1  # LEDs change between frames too
        for left in reversed(range(steps)):
            t = self.screen.clock - left * self._frame_s / steps
            self.screen.led_clock = t * LED_CLOCK_RATIO
            self._unsent.append(self.person.live_until(t))
        if self._frames % self.frames_per_lump == 0 and len(samples := np.concatenate(self._unsent)):
            self._unsent.clear()
            self.engine.feed(Chunk(self._samples, self.amplifier(samples), self._samples / INFO.rate))
            self.events += self.engine.take_events()
            self._samples += len(samples)

    def run(self, behaviour: Callable[[Person], Script], limit_s: float = 600.0) -> bool:
        """Runs a behaviour, and returns whether the person finished in time."""
        self.person.begin(behaviour)
        deadline = self.t + limit_s
        while self.person.busy and self.t < deadline:
            self.frame()
        return not self.person.busy

    def calibrate(self, plan: str, resume: bool = False) -> Event:
        """Runs a calibration whose cues the person follows. Returns its last report."""
        self.engine.calibrate(plan, resume)
        self.person.begin(follow_cues)
        while self.engine.calibrator:
            if self.engine.calibrator.report()["state"] == "fitting":
                time.sleep(self._frame_s)  # the fit is on the real clock
            self.frame()
        return next(event for event in reversed(self.events) if event["event"] == "calibration")

    def wait(self, seconds: float) -> None:
        self.run(lambda _: iter([seconds]), seconds + 1)


def calibrated_for_gaze(changes: dict[str, object], traits: Traits, display: Display, seed: int = 0) -> Profile:
    """Returns a profile that a simulated person has calibrated for gaze. Nothing is left on disk."""
    with tempfile.TemporaryDirectory() as folder:
        store = ProfileStore(Path(folder))
        store.create("simulated")
        store.change("simulated", changes)
        VirtualWorld(store.load("simulated"), traits, seed, display, store).calibrate("gaze")
        return store.load("simulated")
