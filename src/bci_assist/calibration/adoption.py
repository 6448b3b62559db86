"""Taking a new calibration into use."""

from collections.abc import Mapping, Sequence
from typing import Any

from bci_assist.profiles.calibration import Calibration, LookCalibration
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.geometry import DIRECTIONS

_FILL_ORDER = ("up", "right", "down", "left")
_SAME_HZ = 0.02


def adopt(store: ProfileStore, name: str, new: Calibration, changes: Mapping[str, Any] | None = None) -> None:
    """Together with the directions' frequencies, as one step that `restore` takes back.

    The frequencies that suit the simulated person say nothing of this one, so they do not become settings.
    """
    profile, settings = store.load(name), dict(changes or {})
    if new.looks and not new.looks.origin.simulated and new.looks != profile.calibration.looks:
        current = {str(direction): hz for direction, hz in profile.settings.frequencies.items()}
        directions = assign_directions(current, _best_frequencies(new.looks))
        settings |= {f"frequencies.{direction}": directions.get(direction) for direction in DIRECTIONS}
    if new != profile.calibration:
        store.add_calibration(name, new, settings)
    elif settings:
        store.change(name, settings)


def assign_directions(current: Mapping[str, float], frequencies: Sequence[float]) -> dict[str, float]:
    """A direction whose frequency is among them keeps it, since the person knows it."""
    spare, chosen = sorted(frequencies), {}
    for direction, hz in current.items():
        if same := [candidate for candidate in spare if abs(candidate - hz) < _SAME_HZ]:
            chosen[direction] = same[0]
            spare.remove(same[0])
    return chosen | dict(zip((name for name in _FILL_ORDER if name not in chosen), spare, strict=False))


def _best_frequencies(looks: LookCalibration) -> list[float]:
    def share_right(hz: float) -> float:
        rows = [(chosen, count) for meant, chosen, count in looks.quality["confusion"] if meant == hz]
        return float(sum(count for chosen, count in rows if chosen == hz) / max(1, sum(count for _, count in rows)))

    return sorted(looks.frequencies, key=share_right, reverse=True)[: len(_FILL_ORDER)]
