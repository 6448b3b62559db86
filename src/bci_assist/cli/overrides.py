"""Applies the options that override a profile's settings for one command."""

import logging
from argparse import Namespace
from dataclasses import replace
from typing import Any

from bci_assist.errors import UserError
from bci_assist.profiles.editing.document import changed_settings, parse_value
from bci_assist.profiles.settings.pointer import AxisLockByContext, ModeByContext
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.values.geometry import DIRECTIONS

log = logging.getLogger(__name__)

_SETTING_OF_OPTION = {
    "source": "source.spec",
    "decoder": "decoder.name",
    "layout": "pointer.layout",
    "ssvep_channels": "channels.ssvep",
    "blink_channels": "channels.blink",
}


def chosen_profile(args: Namespace) -> Profile:
    """Loads the profile named by `--profile`, or else the last one used."""
    store = ProfileStore()
    profile = store.load_or_last_good(args.profile or store.last_used())
    if profile.notice:
        log.warning("%s", profile.notice)
    return profile


def option_changes(args: Namespace) -> dict[str, Any]:
    return {
        key: parse_value(key, words)
        for option, key in _SETTING_OF_OPTION.items()
        if (words := getattr(args, option, None)) is not None
    }


def with_options(profile: Profile, args: Namespace, directions: str | None = None) -> Profile:
    """Returns the profile with the command's options applied. `directions` is text such as "up=13,right=17"."""
    changes = option_changes(args)
    if directions is not None:
        given = _directions(directions)
        changes |= {f"frequencies.{name}": given.get(name) for name in DIRECTIONS}
    settings = with_changes(profile, changes).settings
    if mode := getattr(args, "mode", None):
        policy = ModeByContext.model_validate(dict.fromkeys(ModeByContext.model_fields, mode))
        unlocked = AxisLockByContext(scrollbar=False, slider=False)
        settings = settings.model_copy(update={"policy": policy, "applications": {}, "axis_lock": unlocked})
    return replace(profile, settings=settings)


def with_changes(profile: Profile, changes: dict[str, Any]) -> Profile:
    return replace(profile, settings=changed_settings(profile.settings, changes, "The options"))


def frequency_list(words: str) -> tuple[float, ...]:
    if "=" in words:
        return tuple(_directions(words).values())
    try:
        return tuple(float(word) for word in words.split(","))
    except ValueError:
        raise UserError(f"Cannot read the frequencies {words!r}. Write them like this: 13,17,21") from None


def _directions(words: str) -> dict[str, float]:
    try:
        pairs = [(name.strip().lower(), float(hz)) for name, hz in (pair.split("=") for pair in words.split(","))]
    except ValueError:
        raise UserError(f"Cannot read the frequencies {words!r}. Write them like this: up=13,right=17") from None
    names = [name for name, _ in pairs]
    for name in names:
        if name not in DIRECTIONS:
            raise UserError(f"There is no direction called {name}. Choose from: {', '.join(DIRECTIONS)}.")
        if names.count(name) > 1:
            raise UserError(f"The direction {name} has two frequencies. Give it one.")
    return dict(pairs)
