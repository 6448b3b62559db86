"""Works out which channels carry SSVEP and which carry blinks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from bci_assist.errors import UserError

# Best first. Within a role, a later group serves only when no channel matches an earlier one.
_SSVEP_GROUPS = (
    ("oz", r"o\d+h?", "poz", r"po\d+h?", r"(i|oi|poo|ppo|cb)(z|\d+h?)", "pz", r"p\d+", "t[56]"),
    (r"tp\d+",),
)
_BLINK_GROUPS = (("veog", "eog", r"fp[12z]", r"af[78]", r"af(z|\d+)"), (r"f(z|\d)",))
# Headbands that are referenced on the forehead show a blink best behind the ears.
_BLINK_EXTRAS = ("tp9", "tp10")
_MOST_BLINK_CHANNELS = 6
_PAIRS = (("oz", "po3"), ("oz", "poz"), ("oz", "pz"), ("o1", "p7"), ("o2", "p8"), ("o1", "p3"), ("o2", "p4"))


@dataclass(frozen=True)
class ChannelRoles:
    """The indices of the channels that each decoder reads."""

    ssvep: tuple[int, ...]
    blink: tuple[int, ...]


def site(label: str) -> str:
    """Returns the electrode's position in a label: `EEG O1-Ref` is `o1`."""
    name = re.sub(r"^eeg[\s_:.-]*", "", label.strip().lower())
    if "eog" in name:
        sideways = re.search(r"^h_?eog|eog[\s_-]*h", name)
        return "heog" if sideways else "veog" if re.search(r"^v_?eog|eog[\s_-]*v", name) else "eog"
    return re.split(r"[\s_:./-]", name)[0]


def has_role(label: str) -> bool:
    return bool(_matching([site(label)], _SSVEP_GROUPS + _BLINK_GROUPS))


def assign_roles(labels: Sequence[str], ssvep: Sequence[str] = (), blink: Sequence[str] = ()) -> ChannelRoles:
    """Gives each role the channels that are named for it, or else those that suit it by their 10-20 labels."""
    sites = [site(label) for label in labels]
    looking = find_channels(labels, ssvep) if ssvep else _matching(sites, _SSVEP_GROUPS)
    blinking = find_channels(labels, blink) if blink else _matching(sites, _BLINK_GROUPS)[:_MOST_BLINK_CHANNELS]
    if blinking and not blink and len(blinking) <= 2:
        blinking += tuple(i for i, name in enumerate(sites) if name in _BLINK_EXTRAS)
    if not looking and not blinking:
        raise UserError(
            f"None of the channels ({', '.join(labels)}) is known as a place for SSVEP (such as Oz) or for blinks "
            "(such as Fp1 or VEOG). Name them with --ssvep-channels and --blink-channels, "
            "or in the profile as channels.ssvep and channels.blink."
        )
    return ChannelRoles(looking, blinking)


def find_channels(labels: Sequence[str], names: Sequence[str]) -> tuple[int, ...]:
    """Returns the index of each name, matched by label or else by site. A missing one raises `UserError`."""
    found: list[int] = []
    for name in names:
        exact = [i for i, label in enumerate(labels) if label.strip().lower() == name.strip().lower()]
        matches = exact or [i for i, label in enumerate(labels) if site(label) == site(name)]
        if not matches:
            raise UserError(f"There is no channel called {name}. Choose from: {', '.join(labels)}.")
        found.append(next((i for i in matches if i not in found), matches[0]))
    return tuple(found)


def bipolar_pair(labels: Sequence[str]) -> tuple[int, int | None]:
    """Returns Oz and PO3 if there are both, else the nearest such pair, else the first channel alone."""
    sites = [site(label) for label in labels]
    for active, reference in _PAIRS:
        if active in sites and reference in sites:
            return sites.index(active), sites.index(reference)
    return 0, None


def _matching(sites: Sequence[str], groups: Sequence[Sequence[str]]) -> tuple[int, ...]:
    for patterns in groups:
        found = [i for pattern in patterns for i, name in enumerate(sites) if re.fullmatch(pattern, name)]
        if found:
            return tuple(dict.fromkeys(found))
    return ()
