"""Every setting, with its title, help text, unit and range. The settings window and the manual come from these."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from bci_assist.values.options import PatchLayout, PointerMode, PointingMethod

FORMAT_VERSION = 1

AnyCase = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
Direction = Literal["up", "down", "left", "right"]
DecoderName = Literal["default", "t2circ", "fbcca", "emsi", "psd-threshold", "svm", "gaze-rings"]
ModeOrDesktop = Annotated[Literal["desktop", "discrete", "analogue", "combined", "gaze"], AnyCase]
Hertz = Annotated[float, Field(ge=4, le=100)]

# A choice that is not here is shown as it is written.
CHOICE_TITLES = {
    "default": "Standard",
    "yes": "Yes",
    "no": "No",
    "not-sure": "Not sure",
    "not-asked": "Not asked",
    "edges": "At the screen's edges",
    "around-pointer": "Round the pointer",
    "steer": "Steer by looking",
    "hop": "Hop between controls",
    "pick": "Pick a place",
    "gaze": "Jump to the gaze, then steer",
    "desktop": "As on the desktop",
    "discrete": "Discrete: small, even steps",
    "analogue": "Analogue: by strength, always",
    "combined": "Combined: by strength, in a look",
}


def setting(
    title: str,
    default: Any,
    help_text: str,
    unit: str = "",
    low: float | None = None,
    high: float | None = None,
    *,
    lines: bool = False,
) -> Any:
    """`lines` marks a text that may have several."""
    extra: dict[str, Any] = {"unit": unit, "lines": lines}
    return Field(default, title=title, description=help_text, ge=low, le=high, json_schema_extra=extra)


def section(default: Any, title: str, introduction: str = "") -> Any:
    return Field(default, title=title, description=introduction)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Person(Section):
    notes: str = setting("Notes", "", "Notes on the person, for the report.", lines=True)


class Source(Section):
    spec: str = setting(
        "Where the signal comes from",
        "lsl",
        "The amplifier: lsl[:NAME], cyton[:PORT], serial:PORT, brainflow:BOARD[:PORT], file:PATH or simulated.",
    )
    lsl_network: bool = setting(
        "Look on the network", False, "Look for LSL streams and BrainFlow boards on the local network too."
    )
    lsl_markers: bool = setting(
        "Send markers by LSL", False, "Offer cues and selections as an LSL stream, for LabRecorder to record."
    )


class Channels(Section):
    positions: tuple[str, ...] = setting(
        "Electrode positions",
        (),
        "Where each of the amplifier's channels is on the head, in its order; - is unused. Empty: as it says.",
    )
    ssvep: tuple[str, ...] = setting(
        "Electrodes for looks", (), "Channels over the back of the head. Empty: chosen by their labels."
    )
    blink: tuple[str, ...] = setting(
        "Electrodes for blinks", (), "Channels near the eyes. Empty: chosen by their labels."
    )


class Decoder(Section):
    name: Annotated[DecoderName, AnyCase] = setting(
        "Method", "default", "The decoder that detects looks. All but the standard one are for research."
    )
    eagerness: float = setting(
        "Eagerness", 0.5, "From cautious to eager: faster starts, and more false ones.", "", 0, 1
    )


class Pointer(Section):
    layout: Annotated[PatchLayout, AnyCase] = setting(
        "Place of the flickering patches", PatchLayout.EDGES, "Where the four patches are that move the pointer."
    )
    method: Annotated[PointingMethod, AnyCase] = setting(
        "Way of pointing",
        PointingMethod.STEER,
        "How the pointer is moved at the start. The person can change it from their menu.",
    )
    speed: float = setting("Pointer speed", 1.0, "Multiplies the step in Analogue and Combined mode.", "×", 0.1, 5)
    ease_in_s: float = setting(
        "Time to reach full speed",
        2.0,
        "How long a look takes to reach full speed, with the standard (default) decoder.",
        "s",
        low=0,
        high=10,
    )
    go_back: bool = setting(
        "Go back after overshooting", True, "When a look ends, return the pointer to where it was at that moment."
    )
    snap_px: float = setting(
        "Snap to nearby controls",
        60.0,
        "Settle on a control that the pointer stops this near to. 0: never.",
        "px",
        0,
        400,
    )
    wrap: bool = setting("Wrap round the screen", False, "Past one edge, come back at the opposite one.")
    views: bool = setting("Close-up views", True, "Show what is round the pointer beside each patch at an edge.")
    carer_pause_s: float = setting(
        "Pause for a carer's mouse", 1.5, "How long eye control waits after a hand has used the mouse.", "s", 0.2, 60
    )


def _light(side: str, hz: float) -> Any:
    return setting(f"Gaze light at the {side}", hz, f"How fast the light at the {side} flickers.", "Hz", 5, 14.5)


class Gaze(Section):
    square_px: float = setting(
        "Size of the square",
        800.0,
        "The side of the square that the lights are on. 0: the whole screen.",
        "px",
        0,
        8000,
    )
    again_s: float = setting(
        "Time before the next jump", 10.0, "After this long with no steering, the gaze is read again.", "s", 4, 600
    )
    px_per_cm: float = setting(
        "Pixels in a centimetre", 36.9, "The screen's pixel density, for the report's lengths.", "px/cm", 5, 250
    )
    down_hz: float = _light("bottom", 8.5)
    right_hz: float = _light("right", 9.5)
    up_hz: float = _light("top", 10.5)
    left_hz: float = _light("left", 11.5)

    @property
    def frequencies(self) -> tuple[float, ...]:
        return self.down_hz, self.right_hz, self.up_hz, self.left_hz

    @model_validator(mode="after")
    def _can_work(self) -> Self:
        if any(higher - lower < 0.5 for lower, higher in pairwise(sorted(self.frequencies))):
            raise ValueError("the four lights must be 0.5 Hz or more apart")
        if 0 < self.square_px < 300:
            raise ValueError("square_px must be 300 or more, or 0 for the whole screen")
        return self


class Policy(Section):
    desktop: Annotated[PointerMode, AnyCase] = setting(
        "Movement on the desktop", PointerMode.COMBINED, "How looks move the pointer."
    )
    scrollbar: ModeOrDesktop = setting("Movement on a scrollbar", "discrete", "The mode on a scrollbar.")
    slider: ModeOrDesktop = setting("Movement on a slider", "discrete", "The mode on a slider.")
    menu: ModeOrDesktop = setting("Movement in a menu", "desktop", "The mode in a menu.")
    text: ModeOrDesktop = setting("Movement in text", "desktop", "The mode in text.")
    button: ModeOrDesktop = setting("Movement on a button", "desktop", "The mode on a button, a link or the like.")
    title_bar: ModeOrDesktop = setting("Movement on a title bar", "desktop", "The mode on a title bar.")


def _speed(place: str, default: float = 1.0) -> Any:
    return setting(f"Speed {place}", default, f"Multiplies the step {place}, in any mode.", "×", 0.05, 5)


class Speed(Section):
    desktop: float = _speed("on the desktop")
    scrollbar: float = _speed("on a scrollbar")
    slider: float = _speed("on a slider")
    menu: float = _speed("in a menu")
    text: float = _speed("in text")
    button: float = _speed("on a button")
    title_bar: float = _speed("on a title bar")


def _lock(thing: str, default: bool = False) -> Any:
    return setting(f"Keep straight on {thing}", default, f"Move only along the longer side of {thing}.")


class AxisLock(Section):
    scrollbar: bool = _lock("a scrollbar", True)
    slider: bool = _lock("a slider", True)
    menu: bool = _lock("a menu's item")
    text: bool = _lock("a text")
    button: bool = _lock("a button")
    title_bar: bool = _lock("a title bar")


class Application(Section):
    """Only the entries that differ from the profile's."""

    policy: dict[str, ModeOrDesktop] = {}
    speed: dict[str, float] = {}
    axis_lock: dict[str, bool] = {}

    @model_validator(mode="after")
    def _as_the_profiles(self) -> Self:
        for model, entries in ((Policy, self.policy), (Speed, self.speed), (AxisLock, self.axis_lock)):
            for name, value in entries.items():
                try:
                    model.model_validate({name: value})
                except ValidationError:
                    known = ", ".join(model.model_fields)
                    raise ValueError(f"{name} cannot be {value!r}. The contexts are {known}") from None
        return self


class Access(Section):
    blink_only: bool = setting("Use blinks only", False, "No flicker at all: everything by scanning and held blinks.")
    scan_s: float = setting("Time for each step", 1.5, "How long each step of scanning stays lit.", "s", 0.6, 10)
    idle_min: float = setting(
        "Sleep when idle", 10.0, "Go to sleep after this long with nothing done. 0: never.", "min", 0, 1440
    )


class Help(Section):
    message: str = setting("Message", "I need help", "What the call for help shows.")
    command: str = setting(
        "Help command", "", "A program to run at each call for help, with its arguments. No shell reads it."
    )
    run_command: bool = setting(
        "Run the help command", True, "Run that program. Importing a profile switches this off."
    )
    alert_after_s: float = setting(
        "Alert when control is lost",
        60.0,
        "Call a carer when the person has had no way to call for this long, as when electrodes come off. 0: never.",
        "s",
        0,
        3600,
    )


class Gestures(Section):
    hold_s: float = setting(
        "Held blink", 0.5, "Eyes closed for this long make a held blink, which clicks.", "s", 0.3, 5
    )
    long_closure_s: float = setting(
        "Long closure", 2.0, "Eyes closed for this long make a long closure, not a click.", "s", 0.6, 15
    )
    rest_s: float = setting("Resting", 6.0, "Eyes closed for this long are resting.", "s", 1, 60)
    tones: bool = setting("Tones", True, "Sound a tone as the closed eyes pass each of these times.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.hold_s < self.long_closure_s < self.rest_s:
            raise ValueError("hold_s must be shorter than long_closure_s, and that shorter than rest_s")
        return self


class Keyboard(Section):
    layout: str = setting(
        "Keyboard layout", "en", "The keyboard's layout: en, de, fr, es, paper, or the name of your own."
    )
    predict: bool = setting("Predict words", True, "Offer whole words, and expect likely letters sooner.")
    learn: bool = setting("Learn words", True, "Remember the person's own words.")
    phrases: tuple[str, ...] = setting("Phrases", (), "Stored phrases, after the layout's own.")
    sureness: float = setting(
        "Sureness", 0.93, "How sure a choice must be. Higher is slower, with fewer mistakes.", "", 0.7, 0.999
    )
    highlight_s: float = setting(
        "Time that keys stay lit", 0.2, "How long each group of keys stays lit.", "s", 0.15, 1.5
    )
    pause_s: float = setting("Pause after a choice", 0.7, "How long nothing lights up after a choice.", "s", 0.3, 5)


class Stimuli(Section):
    contrast: float = setting(
        "Contrast",
        1.0,
        "How strong the flicker is, as its swing of relative luminance. 1 is black to white.",
        "",
        0.05,
        1,
    )


class Leds(Section):
    port: str = setting(
        "Port of the LED frame", "", "The frame's serial port, such as COM4 or /dev/ttyACM0. Empty: there is no frame."
    )
    brightness: float = setting(
        "Brightness of the LEDs", 0.3, "How bright a lit LED is. The contrast multiplies it.", "", 0.05, 1
    )


class Safety(Section):
    flicker_consent: bool = setting("Consent to flicker", False, "The person has agreed to see flicker.")
    photosensitive: bool = setting(
        "Sensitive to flashing light",
        False,
        "Flicker may harm this person or someone who sees the screen, so access is by blinks alone.",
    )
    sweep_15_to_25_hz: bool = setting(
        "Allow 15 to 25 Hz in calibration",
        False,
        "For a clinician: let calibration try and choose 15 to 25 Hz, which provokes seizures most.",
    )
    hotkey: str = setting("Stop keys", "ctrl+alt+space", "The keys that stop all flicker and input at once.")
    hotkey_rest_s: float = setting(
        "Rest after the stop keys", 60.0, "After the stop keys, how long the eyes cannot wake it.", "s", 0, 3600
    )


def _as_answer(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else value


Answer = Annotated[Literal["yes", "no", "not-sure", "not-asked"], BeforeValidator(_as_answer)]


class Screening(Section):
    """The answers to set-up's questions about flicker. Each setting's help text is its question."""

    seizures: Answer = setting(
        "Seizures", "not-asked", "Has the person ever had a seizure, or been told that they have epilepsy?"
    )
    unwell: Answer = setting(
        "Unwell from light", "not-asked", "Has flashing light, or a striped pattern, ever made them unwell?"
    )
    family: Answer = setting(
        "Epilepsy in the family", "not-asked", "Does a parent, brother, sister or child of theirs have epilepsy?"
    )
    onlookers: Answer = setting(
        "Others who see the screen", "not-asked", "Is any of this true of someone else who will see the screen?"
    )

    @property
    def doubts(self) -> dict[str, str]:
        """The answers that rule out flicker, by the name of their question."""
        return {name: answer for name, answer in self if answer in ("yes", "not-sure")}


SCREENING_QUESTIONS = {name: field.description or "" for name, field in Screening.model_fields.items()}


class Recording(Section):
    enabled: bool = setting("Record the signal", False, "Record the EEG of every run, in the profile's folder.")


class Settings(Section):
    version: int = FORMAT_VERSION
    person: Person = section(Person(), "The person")
    safety: Safety = section(Safety(), "Safety", "Flicker can cause seizures in people with photosensitive epilepsy.")
    screening: Screening = section(
        Screening(), "Safety questions", "These are for the report. Saving Yes or Not sure also rules out flicker."
    )
    source: Source = section(Source(), "Amplifier", "The box that the electrodes plug into. Set-up finds it for you.")
    channels: Channels = section(Channels(), "Electrodes", "Which electrode does what. Set-up fills these in for you.")
    frequencies: dict[Annotated[Direction, AnyCase], Hertz] = setting(
        "Flicker rates",
        {"up": 10.0, "down": 15.0, "left": 12.0, "right": 8.57},
        "How fast this direction's patch flickers. A direction that is off has no patch.",
        "Hz",
    )
    decoder: Decoder = section(
        Decoder(), "Detecting looks", "How eye control tells which flickering patch the person looks at."
    )
    pointer: Pointer = section(Pointer(), "Pointer")
    gaze: Gaze = section(
        Gaze(), "Pointing by gaze", "Experimental, and tested on simulated signals only. Calibrate gaze after a change."
    )
    policy: Policy = section(
        Policy(),
        "Movement by place",
        "The pointer can move differently over each kind of control. A clearer look has more strength.",
    )
    speed: Speed = section(Speed(), "Speed by place", "Below 1 is slower, and above 1 is faster.")
    axis_lock: AxisLock = section(
        AxisLock(), "Keeping straight", "Stops the pointer from slipping off the side of a control."
    )
    applications: dict[Annotated[str, AnyCase], Application] = section(
        {}, "Single applications", "An application can have its own movement and speed."
    )
    access: Access = section(
        Access(),
        "Blinks only, and sleep",
        "With blinks only, choices light up in turn and a held blink takes the one that is lit.",
    )
    help: Help = section(Help(), "Call for help", "What happens when the person chooses Help from their menu.")
    gestures: Gestures = section(
        Gestures(), "Closing the eyes", "Each of these times must be longer than the one before."
    )
    keyboard: Keyboard = section(Keyboard(), "Keyboard")
    stimuli: Stimuli = section(Stimuli(), "Flicker strength")
    leds: Leds = section(
        Leds(), "LED frame", "Four LEDs round the screen can flicker in place of the patches. Begin with them dim."
    )
    recording: Recording = section(Recording(), "Recording")

    @property
    def blinks_alone(self) -> bool:
        return self.access.blink_only or self.safety.photosensitive
