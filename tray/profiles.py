"""Tells whether a profile's signal is simulated, and switches profiles without beginning any flicker."""

from collections.abc import Hashable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from bci_assist.daemon.ipc.client import NotRunning, ask
from bci_assist.errors import UserError
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import ProfileStore

SIMULATED = "simulated"
_ASLEEP = "It begins asleep, because this profile shows flicker. Choose Wake when the person is ready."


def is_simulated(spec: str) -> bool:
    return spec.partition(":")[0].strip().lower() == SIMULATED


def has_simulated_source(name: str) -> bool:
    """Whether the profile's source is simulated. This is cheap enough to poll, and False if it cannot be read."""
    store = ProfileStore()
    with suppress(UserError, OSError):
        return _read(name, store.folder(name), store.revision(name))
    return False


@lru_cache(maxsize=16)
def _read(name: str, _folder: Path, _revision: Hashable) -> bool:
    return is_simulated(ProfileStore().load_or_last_good(name).settings.source.spec)


def shows_flicker(settings: Settings) -> bool:
    return settings.safety.flicker_consent and not settings.blinks_alone


def use_profile(name: str) -> str:
    """Switches profile, now and for the next run, without starting the daemon. Returns any notice for the carer."""
    store = ProfileStore()
    wanted = store.load_or_last_good(name)
    try:
        status = ask("status")
        # Whoever uses blinks alone may be photosensitive, and may still be in front of the screen.
        begins_flicker = shows_flicker(wanted.settings) and not _has_flicker(store, status["profile"])
        if to_sleep := begins_flicker and not wanted.asleep:
            store.set_asleep(name, True)
        try:
            ask("use-profile", profile=name)
        except UserError:
            if to_sleep:
                store.set_asleep(name, False)
            raise
    except NotRunning:
        store.mark_used(wanted.name)
        return ""
    return _ASLEEP if begins_flicker else ""


def _has_flicker(store: ProfileStore, name: str) -> bool:
    try:
        return shows_flicker(store.load_or_last_good(name).settings)
    except UserError:
        return False
