"""Whether a profile's signal comes from the simulated person."""

from collections.abc import Hashable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore

SIMULATED = "simulated"


def is_simulated(spec: str) -> bool:
    return spec.partition(":")[0].strip().lower() == SIMULATED


def has_simulated_source(name: str) -> bool:
    """It is cheap enough to poll, and False for a profile that cannot be read."""
    store = ProfileStore()
    with suppress(UserError, OSError):
        return _read(name, store.folder(name), store.revision(name))
    return False


@lru_cache(maxsize=16)
def _read(name: str, _folder: Path, _revision: Hashable) -> bool:
    return is_simulated(ProfileStore().load_or_last_good(name).settings.source.spec)
