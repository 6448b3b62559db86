"""Declares every setting, with its title, help text, unit and range, for the settings window and the manual."""

from typing import Annotated, Literal

from pydantic import Field

from bci_assist.profiles.settings.access import AccessSettings, GestureSettings, HelpSettings, KeyboardSettings
from bci_assist.profiles.settings.fields import CHOICE_TITLES, AnyCase, Section, section, setting
from bci_assist.profiles.settings.flicker import (
    SCREENING_QUESTIONS,
    LedSettings,
    SafetySettings,
    Screening,
    StimulusSettings,
)
from bci_assist.profiles.settings.pointer import (
    ApplicationOverrides,
    AxisLockByContext,
    GazeSettings,
    ModeByContext,
    PointerSettings,
    SpeedByContext,
)
from bci_assist.profiles.settings.signal import AmplifierSettings, ChannelSettings, DecoderSettings, RecordingSettings

__all__ = [
    "CHOICE_TITLES",
    "FORMAT_VERSION",
    "SCREENING_QUESTIONS",
    "AmplifierSettings",
    "ApplicationOverrides",
    "ChannelSettings",
    "Hertz",
    "KeyboardSettings",
    "SafetySettings",
    "Screening",
    "Section",
    "Settings",
]

FORMAT_VERSION = 1
Direction = Literal["up", "down", "left", "right"]
Hertz = Annotated[float, Field(ge=4, le=100)]


class PersonSettings(Section):
    notes: str = setting("Notes", "", "Notes on the person, for the report.", lines=True)


class Settings(Section):
    """All of one profile's settings. The fields are in the order of the settings window."""

    version: int = FORMAT_VERSION
    person: PersonSettings = section(PersonSettings(), "The person")
    safety: SafetySettings = section(
        SafetySettings(), "Safety", "Flicker can cause seizures in people with photosensitive epilepsy."
    )
    screening: Screening = section(
        Screening(), "Safety questions", "These are for the report. Saving Yes or Not sure also rules out flicker."
    )
    source: AmplifierSettings = section(
        AmplifierSettings(), "Amplifier", "The box that the electrodes plug into. Set-up finds it for you."
    )
    channels: ChannelSettings = section(
        ChannelSettings(), "Electrodes", "Which electrode does what. Set-up fills these in for you."
    )
    frequencies: dict[Annotated[Direction, AnyCase], Hertz] = setting(
        "Flicker rates",
        {"up": 10.0, "down": 15.0, "left": 12.0, "right": 8.57},
        "How fast this direction's patch flickers. A direction that is off has no patch.",
        "Hz",
    )
    decoder: DecoderSettings = section(
        DecoderSettings(), "Detecting looks", "How eye control tells which flickering patch the person looks at."
    )
    pointer: PointerSettings = section(PointerSettings(), "Pointer")
    gaze: GazeSettings = section(
        GazeSettings(),
        "Pointing by gaze",
        "Experimental, and tested on simulated signals only. Calibrate gaze after a change.",
    )
    policy: ModeByContext = section(
        ModeByContext(),
        "Movement by place",
        "The pointer can move differently over each kind of control. A clearer look has more strength.",
    )
    speed: SpeedByContext = section(SpeedByContext(), "Speed by place", "Below 1 is slower, and above 1 is faster.")
    axis_lock: AxisLockByContext = section(
        AxisLockByContext(), "Keeping straight", "Stops the pointer from slipping off the side of a control."
    )
    applications: dict[Annotated[str, AnyCase], ApplicationOverrides] = section(
        {}, "Single applications", "An application can have its own movement and speed."
    )
    access: AccessSettings = section(
        AccessSettings(),
        "Blinks only, and sleep",
        "With blinks only, choices light up in turn and a held blink takes the one that is lit.",
    )
    help: HelpSettings = section(
        HelpSettings(), "Call for help", "What happens when the person chooses Help from their menu."
    )
    gestures: GestureSettings = section(
        GestureSettings(), "Closing the eyes", "Each of these times must be longer than the one before."
    )
    keyboard: KeyboardSettings = section(KeyboardSettings(), "Keyboard")
    stimuli: StimulusSettings = section(StimulusSettings(), "Flicker strength")
    leds: LedSettings = section(
        LedSettings(),
        "LED frame",
        "Four LEDs round the screen can flicker in place of the patches. Begin with them dim.",
    )
    recording: RecordingSettings = section(RecordingSettings(), "Recording")

    @property
    def blinks_alone(self) -> bool:
        """Whether the person chooses by scanning and blinks, with no flicker."""
        return self.access.blink_only or self.safety.photosensitive
