"""Notices changes to a stored profile, whoever makes them."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from bci_assist.errors import UserError
from bci_assist.profiles.fallback import blink_only, latest_version, mark_known_good
from bci_assist.profiles.store import Profile, ProfileStore

PROVEN_AFTER_S = 60.0
NO_CONSENT = "There is no consent to flicker, so it works by blinks alone. Set-up asks for consent."


class ProfileWatcher:
    """Polls the profile in use, and returns it when it has changed. It never returns flicker without consent."""

    def __init__(self, store: ProfileStore, name: str, adjust: Callable[[Profile], Profile]) -> None:
        """`adjust` applies the command line's options to the stored settings."""
        self.store, self._name, self._adjust = store, name, adjust
        self._revision = store.revision(name)
        self.problem = ""
        self._ran_s = 0.0

    def note_running(self, seconds: float) -> None:
        """Counts time in use. A version that has worked for a while becomes the one to fall back on."""
        if self._ran_s < PROVEN_AFTER_S <= self._ran_s + seconds:
            proof = (self.store, self._name, latest_version(self.store, self._name))
            threading.Thread(target=mark_known_good, args=proof, daemon=True).start()
        self._ran_s += seconds

    def changed(self) -> Profile | None:
        if (revision := self.store.revision(self._name)) == self._revision:
            return None
        self._revision, self._ran_s = revision, 0.0
        try:
            profile, self.problem = self._load(self._name), ""
        except UserError as error:
            self.problem = f"{error} The settings from before stay in use."
            return None
        return profile if has_consent(profile) else without_flicker(profile)

    def switch(self, name: str) -> Profile:
        revision, profile = self.store.revision(name), self._load(name)
        if not has_consent(profile):
            raise UserError(f"{profile.name} has not agreed to see flicker. Set that profile up first.")
        with suppress(UserError):  # a full disk
            self.store.mark_used(profile.name)
        self._name, self._revision, self.problem, self._ran_s = profile.name, revision, "", 0.0
        return profile

    def _load(self, name: str) -> Profile:
        return self._adjust(self.store.load_or_last_good(name))


def has_consent(profile: Profile) -> bool:
    """Whether flicker may start: the person has consented, or the profile shows none."""
    return profile.settings.safety.flicker_consent or profile.settings.blinks_alone


def without_flicker(profile: Profile) -> Profile:
    """Returns the profile for blinks alone, with a notice that consent is missing."""
    return replace(blink_only(profile), notice=f"{profile.notice} {NO_CONSENT}".strip())
