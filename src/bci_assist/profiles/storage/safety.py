"""Keeps a restore or an import from bringing back flicker, or anything else that needs fresh consent."""

import difflib
import re

from bci_assist.profiles.settings import Settings
from bci_assist.stimuli.limits import HIGH_RISK_HZ, is_high_risk

_CONSENT, _BLINK_ONLY = "safety.flicker_consent", "access.blink_only"
_SAFE = {_CONSENT: False, "safety.photosensitive": True, "safety.sweep_15_to_25_hz": False}
NO_FLICKER = {_CONSENT: False, _BLINK_ONLY: True}
# Each was agreed to for another screen, network or room, or by nobody: the file may have been edited.
_SWITCHED_OFF = {
    "safety.flicker_consent": "Consent to flicker is switched off. Set-up, or the first run, asks the person again.",
    "safety.sweep_15_to_25_hz": "Calibrating at 15 to 25 Hz is switched off. A clinician can set "
    "safety.sweep_15_to_25_hz again.",
    "source.lsl_network": "Looking for amplifiers on the network is switched off. If this network is yours, set "
    "source.lsl_network to true.",
    "recording.enabled": "Recording the EEG is switched off. If the person agrees, set recording.enabled to true.",
    "help.run_command": "The program that this profile runs at a call for help is switched off. "
    "Read help.command, and if you trust it, set help.run_command to true.",
}


def refusals_since(older: Settings, now: Settings) -> dict[str, bool]:
    """Returns the changes that make `older` allow no more flicker than `now`."""
    return {key: safe for key, safe in _SAFE.items() if _value(now, key) == safe != _value(older, key)}


def risk_answers_since(older: Settings, now: Settings) -> dict[str, str]:
    """Returns the screening answers of `now` that rule out flicker, and that `older` does not have."""
    risk_answers = now.screening.risk_answers.items() - older.screening.risk_answers.items()
    return {f"screening.{name}": answer for name, answer in sorted(risk_answers)}


def refusals_in(damaged: str, good_text: str, good: Settings) -> dict[str, bool]:
    """Returns the refusals of flicker that a damaged settings text may contain.

    The edit that broke the file may be the refusal itself, as in `photosensitive = ture`. So any new line that looks
    like one of these settings counts as a refusal, unless it plainly is not one.
    """
    if good_text.startswith(damaged.rstrip("\0\n\ufffd")):
        return {}  # cut short, not edited
    lines = damaged.lower().splitlines()
    new_lines = set(lines) - set(good_text.lower().splitlines())
    found = {
        key: safe
        for key, safe in (_SAFE | {_BLINK_ONLY: True}).items()
        if _value(good, key) != safe and any(_mentions(line, key) and not _allows(line, safe) for line in new_lines)
    }
    if good.safety.flicker_consent and "[safety]" in lines and not any(_mentions(line, _CONSENT) for line in lines):
        found[_CONSENT] = False
    # Consent cannot be asked for and saved while the file is damaged, and the person still needs a way in.
    return found | NO_FLICKER if _CONSENT in found else found


def _mentions(line: str, key: str) -> bool:
    words = re.findall(r"\w+", line.partition("=")[0][:200])
    names = [key.partition(".")[2], *(["consent"] if key == _CONSENT else [])]
    return any(difflib.get_close_matches(name, [*words, "_".join(words)], cutoff=0.75) for name in names)


def _allows(line: str, safe: bool) -> bool:
    return bool(re.match(rf"[^#=]*=\s*{str(not safe).lower()}\s*(#|$)", line))


def _value(settings: Settings, key: str) -> bool:
    section, name = key.split(".")
    return bool(getattr(getattr(settings, section), name))


def switched_off(settings: Settings) -> dict[str, bool]:
    """Returns the changes that an import makes to these settings."""
    sections = settings.model_dump(include={key.partition(".")[0] for key in _SWITCHED_OFF})
    on = [key for key in _SWITCHED_OFF if sections[key.partition(".")[0]][key.partition(".")[2]]]
    return {key: False for key in on if key != "help.run_command" or settings.help.command}


def import_notices(settings: Settings) -> tuple[str, ...]:
    """Returns what an import has switched off in these settings, and then what else needs a look."""
    changed = [_SWITCHED_OFF[key] for key in switched_off(settings)]
    if settings.help.command and not settings.help.run_command:
        changed.append(_SWITCHED_OFF["help.run_command"])
    return (*changed, *_flicker_notices(settings), *_device_notices(settings))


def _flicker_notices(settings: Settings) -> list[str]:
    if settings.safety.photosensitive:
        return ["safety.photosensitive stays on, so nothing flickers."]
    risky = ", ".join(f"{name} at {hz:g} Hz" for name, hz in settings.frequencies.items() if is_high_risk(hz))
    if not risky or settings.blinks_alone:
        return []
    low, high = HIGH_RISK_HZ
    return [f"Check the frequencies: {low:g} to {high:g} Hz provokes seizures most, and this profile has {risky}."]


def _device_notices(settings: Settings) -> list[str]:
    kind, _, detail = (part.strip() for part in settings.source.spec.partition(":"))
    notices = []
    if kind.lower() == "file":
        notices.append("source.spec replays a file, which would move the real pointer. Set it to the amplifier.")
    elif kind.lower() == "simulated":
        notices.append("source.spec is the simulated person, who would move the real pointer. Set it to the amplifier.")
    elif detail:
        notices.append("Check source.spec: it names an amplifier or a port, which may differ on this computer.")
    if settings.leds.port.strip():
        notices.append("Check leds.port: the LED frame may be on another port of this computer.")
    if settings.source.lsl_markers:
        notices.append("source.lsl_markers is on, so cues and selections are offered to other programs by LSL.")
    if not settings.help.alert_after_s:
        notices.append("help.alert_after_s is 0, so no carer is alerted when the person loses control.")
    return notices
