"""Decides whether a change may be saved and what to ask first, and rewords messages for the window."""

import re
from collections.abc import Mapping
from typing import Any

from PySide6.QtGui import QGuiApplication

from bci_assist.errors import UserError
from bci_assist.profiles.editing.descriptions import descriptions
from bci_assist.profiles.editing.document import changed_settings
from bci_assist.profiles.editing.validation import check_new_frequencies, check_stop_keys
from bci_assist.profiles.home import private_runtime_folder
from bci_assist.profiles.settings import Settings
from bci_assist.stimuli.limits import HIGH_RISK_HZ, is_high_risk

_TITLES = {each.key: each.title for each in descriptions()}
_FLICKER = "Flicker can cause seizures in people with photosensitive epilepsy, and headache or nausea in others."
_BAND = f"Flicker from {HIGH_RISK_HZ[0]:g} to {HIGH_RISK_HZ[1]:g} Hz is the most likely to cause a seizure."


def checked_change(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """Returns the changed settings, or raises `UserError` if eye control could not run with them."""
    try:
        after = changed_settings(settings, changes, "")
    except UserError as error:
        raise UserError(with_titles(str(error))) from None
    check_new_frequencies(settings, after, QGuiApplication.primaryScreen().refreshRate())
    if after.safety.hotkey != settings.safety.hotkey:
        check_stop_keys(after.safety.hotkey)
    if after.source.spec != settings.source.spec:
        from bci_assist.sources.registry import make_source

        make_source(after.source, private_runtime_folder)  # which opens nothing
    return after


def risk_questions(before: Settings, after: Settings) -> list[str]:
    """Returns the safety questions that somebody must agree to before this change is saved."""
    was, now = before.safety, after.safety
    new_rates = [hz for direction, hz in after.frequencies.items() if not _risky(before.frequencies.get(direction))]
    questions = {
        f"{_FLICKER} Does the person know this, and agree to see it?": now.flicker_consent > was.flicker_consent,
        f"{_FLICKER} Has a clinician said it is safe for all who see it?": now.photosensitive < was.photosensitive,
        f"{_FLICKER} Switch from blinks to flicker?": after.access.blink_only < before.access.blink_only,
        f"{_BAND} Has a clinician agreed to calibration using it?": now.sweep_15_to_25_hz > was.sweep_15_to_25_hz,
        f"{_BAND} Has a clinician agreed to this rate?": any(map(_risky, new_rates)),
        command_question(after.help.command): command_to_run(after) not in ("", command_to_run(before)),
    }
    return [question for question, applies in questions.items() if applies]


def command_to_run(settings: Settings) -> str:
    return settings.help.command.strip() if settings.help.run_command else ""


def command_question(command: str) -> str:
    # Line breaks, long gaps and invisible marks could push part of it out of sight.
    shown = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in re.sub(" +", " ", command))
    return (
        f"Each call for help will run this program, which can do anything that you can on this computer:\n\n{shown}\n\n"
        "Do you know and trust it?"
    )


def with_titles(text: str) -> str:
    """Replaces the dotted keys in a message with the window's titles."""
    if within := re.match(r"in (\w+), ", text):
        text = re.sub(r"\w+", lambda word: _title(f"{within[1]}.{word[0]}", word[0]), text[within.end() :])
    return re.sub(r"\w+\.\w+", lambda key: _title(key[0], key[0]), text)


def without_commands(notice: str) -> str:
    """Removes the advice to run `profile restore` from a notice, since the window has a button for it."""
    return re.sub(r" `bci-assist profile restore`[^.]*\.", "", notice)


def _title(key: str, otherwise: str) -> str:
    return f"“{_TITLES[key]}”" if key in _TITLES else otherwise


def _risky(hz: float | None) -> bool:
    return hz is not None and is_high_risk(hz)
