"""Labels an amplifier's channels with their positions on the head."""

import re
from collections.abc import Sequence
from dataclasses import replace

from bci_assist.errors import UserError
from bci_assist.signals.roles import site
from bci_assist.values.eeg import StreamInfo

UNUSED = "-"
_ROWS = "n|fp|af|f|ft|fc|t|c|tp|cp|p|po|o|i|oi|poo|ppo|cb|a|m"
_SITE = re.compile(rf"({_ROWS})(z|(?:10|[1-9])h?)")


def with_positions(info: StreamInfo, positions: Sequence[str]) -> StreamInfo:
    """Labels the channels by their order. An unused one gets a label that no role matches."""
    if not positions:
        return info
    # EOG in a stream of its own comes last, and may come and go. Steering must not stop for that.
    shared = min(len(positions), len(info.labels))
    if all("eog" in site(extra) for extra in (*positions[shared:], *info.labels[shared:])):
        positions = (*positions[:shared], *info.labels[shared:])
    else:
        raise UserError(
            f"The profile places {len(positions)} electrodes, but the amplifier has {len(info.labels)} channels. "
            f"Place them again in set-up, or give channels.positions one entry for each, with {UNUSED} for unused."
        )
    labels = (
        f"unused {number}" if is_unused(position) else position.strip() for number, position in enumerate(positions, 1)
    )
    return replace(info, labels=tuple(labels))


def is_unused(position: str) -> bool:
    return position.strip() in (UNUSED, "")


def known_position(label: str) -> str:
    """Returns the site in a label, spelt as usual: `EEG FP1-Ref` is `Fp1`. Empty if it names none."""
    name = site(label)
    if name.endswith("eog"):
        return name.upper()
    found = _SITE.fullmatch(name)
    return found[1].upper().replace("FP", "Fp") + found[2] if found else ""
