"""Declares the settings for scanning, the call for help, the eye gestures and the keyboard."""

from typing import Self

from pydantic import model_validator

from bci_assist.profiles.settings.fields import Section, setting


class AccessSettings(Section):
    """The `[access]` table of a profile: blink-only access, and sleep when idle."""

    blink_only: bool = setting("Use blinks only", False, "No flicker at all: everything by scanning and held blinks.")
    scan_s: float = setting("Time for each step", 1.5, "How long each step of scanning stays lit.", "s", 0.6, 10)
    idle_min: float = setting(
        "Sleep when idle", 10.0, "Go to sleep after this long with nothing done. 0: never.", "min", 0, 1440
    )


class HelpSettings(Section):
    """The `[help]` table of a profile: the call for help, and the alert."""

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


class GestureSettings(Section):
    """The `[gestures]` table of a profile: how long the eyes stay closed for each gesture."""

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


class KeyboardSettings(Section):
    """The `[keyboard]` table of a profile: the layout, word prediction and the pace of the highlights."""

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
