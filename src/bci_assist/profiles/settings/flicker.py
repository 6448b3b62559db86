"""Declares the settings for flicker: its strength, the LED frame, consent and the photosensitivity screening."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from bci_assist.profiles.settings.fields import Section, setting


class StimulusSettings(Section):
    """The `[stimuli]` table of a profile: how strong the flicker is."""

    contrast: float = setting(
        "Contrast",
        1.0,
        "How strong the flicker is, as its swing of relative luminance. 1 is black to white.",
        "",
        0.05,
        1,
    )


class LedSettings(Section):
    """The `[leds]` table of a profile: the optional LED frame round the screen."""

    port: str = setting(
        "Port of the LED frame", "", "The frame's serial port, such as COM4 or /dev/ttyACM0. Empty: there is no frame."
    )
    brightness: float = setting(
        "Brightness of the LEDs", 0.3, "How bright a lit LED is. The contrast multiplies it.", "", 0.05, 1
    )


class SafetySettings(Section):
    """The `[safety]` table of a profile: consent to flicker, and the stop keys."""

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
    def risk_answers(self) -> dict[str, str]:
        """The answers that rule out flicker, by the name of their question."""
        return {name: answer for name, answer in self if answer in ("yes", "not-sure")}


SCREENING_QUESTIONS = {name: field.description or "" for name, field in Screening.model_fields.items()}
