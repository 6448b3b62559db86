"""Holds the wizard's answers, and writes them to the profile.

The signal check and calibration read the profile, so it has to be written half way. The amplifier and its channels are
written together, once the amplifier has answered, and cancelling puts back what was there. A trial with the simulated
person puts back the amplifier and its channels however it ends.
"""

from collections.abc import Mapping
from functools import reduce
from typing import Any

from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import DEFAULT, ProfileStore

from ...profiles import is_simulated, shows_flicker

_SIGNAL_KEYS = ("source.spec", "channels.positions", "channels.ssvep", "channels.blink")


class ProfileDraft:
    """The wizard's answers by dotted key, and the values that they replaced."""

    def __init__(self) -> None:
        self.store = ProfileStore()
        self.name = DEFAULT
        self.labels: tuple[str, ...] = ()  # the amplifier's own
        self.answers: dict[str, Any] = {}
        self._before: dict[str, Any] = {}

    @property
    def exists(self) -> bool:
        return self.store.exists(self.name)

    @property
    def settings(self) -> Settings:
        """The profile's settings as they are on disk."""
        return self.store.load(self.name).settings if self.exists else Settings()

    @property
    def is_trial(self) -> bool:
        """Whether this is a trial, in which the simulated person replaces the amplifier."""
        return is_simulated(self.value("source.spec"))

    @property
    def real_signal(self) -> dict[str, Any]:
        """The source and channel settings as the wizard found them. It is empty for a profile that is not made yet."""
        settings = self.settings
        return {key: self._before.get(key, _value(settings, key)) for key in _SIGNAL_KEYS if self.exists}

    @property
    def begins_flicker(self) -> bool:
        """Whether writing the answers would give flicker to a profile that has none."""
        allowed = self.value("safety.flicker_consent") and not self.value("access.blink_only")
        return allowed and not shows_flicker(self.settings)

    def value(self, key: str) -> Any:
        return self.answers[key] if key in self.answers else _value(self.settings, key)

    def begin(self, name: str) -> None:
        if name != self.name:
            if self.store.exists(name):
                self.store.load(name)
            self.undo()
            self.name, self.answers = name, {}

    def forbid_flicker(self, changes: Mapping[str, Any]) -> None:
        """Saves these changes at once and for good: cancelling never brings back flicker that was refused."""
        self.answers |= changes
        if self.exists:
            self.store.change(self.name, changes)
        for key in changes:
            self._before.pop(key, None)

    def write(self) -> None:
        if not self.exists:
            self.store.create(self.name)
            self.store.change(self.name, self.answers)
        settings = self.settings
        if changes := {key: value for key, value in self.answers.items() if value != _value(settings, key)}:
            self.store.change(self.name, changes)
            self._before = {key: _value(settings, key) for key in changes} | self._before

    def keep(self) -> None:
        """Makes the written answers permanent, as when a new calibration depends on them."""
        replaced = {key: value for key, value in self._before.items() if key in _SIGNAL_KEYS}
        self._before, self.answers = replaced if self.is_trial else {}, {}

    def undo(self) -> None:
        if self._before:
            self.store.change(self.name, self._before)
            self._before = {}


def _value(settings: Settings, key: str) -> Any:
    value = reduce(getattr, key.split("."), settings)
    return list(value) if isinstance(value, tuple) else value
