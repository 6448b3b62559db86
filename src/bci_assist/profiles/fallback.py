"""Chooses the settings to run with when the daemon keeps crashing. The stored profile is not changed."""

from contextlib import suppress
from dataclasses import replace

from bci_assist.errors import UserError
from bci_assist.profiles.calibration import Calibration
from bci_assist.profiles.editing.document import parse_settings
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.storage.files import read_text, write_text
from bci_assist.profiles.storage.folder import ProfileFolder
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.stimuli.limits import is_high_risk
from bci_assist.values.options import CrashFallback

_KNOWN_GOOD_FILE = "proven.txt"
# Going back must never bring more flicker, nor a help command that has been withdrawn.
_ALWAYS_KEPT = ("safety", "help")
_KEPT_WHEN_PLAIN = (*_ALWAYS_KEPT, "source", "channels", "access", "frequencies", "stimuli", "leds", "gestures")
_REMEDY = "Run `bci-assist doctor`; `profile restore` undoes the last change."


def latest_version(store: ProfileStore, name: str) -> int:
    return max(ProfileFolder(store.folder(name)).versions.numbers(), default=0)


def mark_known_good(store: ProfileStore, name: str, version: int) -> None:
    """Records that this version of the profile has run for a good while without a crash."""
    with suppress(UserError):
        if version:
            write_text(store.folder(name) / _KNOWN_GOOD_FILE, str(version))


def fallback_profile(store: ProfileStore, profile: Profile, fallback: CrashFallback) -> Profile:
    if fallback is CrashFallback.PLAIN:
        plain = Settings().model_copy(update={name: getattr(profile.settings, name) for name in _KEPT_WHEN_PLAIN})
        notice = f"Eye control kept failing, so it runs with plain settings and no calibration. {_REMEDY}"
        return replace(profile, settings=plain, calibration=Calibration(), notice=notice)
    if good := last_good(store, profile):
        notice = f"Eye control kept failing, so it runs with the last settings that worked. {_REMEDY}"
        return replace(good, notice=notice)
    return replace(profile, notice=f"Eye control kept failing. {_REMEDY}")


def last_good(store: ProfileStore, profile: Profile) -> Profile | None:
    """Returns the profile as it last ran without crashing, but with no more flicker than it has now."""
    folder = ProfileFolder(store.folder(profile.name))
    with suppress(UserError, ValueError):
        if snapshot := folder.versions.get(int(read_text(folder.path / _KNOWN_GOOD_FILE))):
            settings = _with_no_more_flicker(parse_settings(snapshot.settings, ""), profile.settings)
            return replace(profile, settings=settings, calibration=folder.calibration(snapshot.calibration))
    return None


def blink_only(profile: Profile) -> Profile:
    access = profile.settings.access.model_copy(update={"blink_only": True})
    return replace(profile, settings=profile.settings.model_copy(update={"access": access}))


def _with_no_more_flicker(good: Settings, now: Settings) -> Settings:
    kept = {name: getattr(now, name) for name in _ALWAYS_KEPT}
    kept["stimuli"] = min(good.stimuli, now.stimuli, key=lambda stimuli: stimuli.contrast)
    kept["access"] = now.access if now.access.blink_only else good.access
    port = good.leds.port if now.leds.port.strip() else ""
    brightness = min(good.leds.brightness, now.leds.brightness)
    kept["leds"] = good.leds.model_copy(update={"port": port, "brightness": brightness})
    if _has_high_risk_flicker(good) and not _has_high_risk_flicker(now):
        kept["frequencies"] = now.frequencies
    return good.model_copy(update=kept)


def _has_high_risk_flicker(settings: Settings) -> bool:
    return any(map(is_high_risk, settings.frequencies.values()))
