"""Lists the settings that an import switches off, and those that whoever imports a profile should check."""

from bci_assist.profiles.settings import Settings
from bci_assist.stimuli.limits import HIGH_RISK_HZ, is_high_risk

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
