"""Takes a new calibration into use, and gives its best frequencies to the pointer's directions."""

from collections.abc import Mapping, Sequence
from typing import Any

from bci_assist.profiles.calibration import Calibration, LookCalibration
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.geometry import DIRECTIONS
from bci_assist.values.stimulus import Stimulus, is_same_frequency, periodic_stimuli

_FILL_ORDER = ("up", "right", "down", "left")


def adopt(store: ProfileStore, name: str, new: Calibration, changes: Mapping[str, Any] | None = None) -> None:
    """Stores the calibration together with the directions' frequencies, as one step that `restore` takes back.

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
    """Gives the frequencies to directions. A direction keeps its own if it can, since the person knows it."""
    spare, chosen = sorted(frequencies), {}
    for direction, hz in current.items():
        if same := [candidate for candidate in spare if is_same_frequency(candidate, hz)]:
            chosen[direction] = same[0]
            spare.remove(same[0])
    return chosen | dict(zip((name for name in _FILL_ORDER if name not in chosen), spare, strict=False))


def _best_frequencies(looks: LookCalibration) -> list[float]:
    def share_right(stimulus: Stimulus) -> float:
        rows = [(chosen, count) for meant, chosen, count in looks.quality["confusion"] if stimulus.has_frequency(meant)]
        right = sum(count for chosen, count in rows if stimulus.has_frequency(chosen))
        return float(right / max(1, sum(count for _, count in rows)))

    ranked = sorted(periodic_stimuli(looks.frequencies), key=share_right, reverse=True)
    return [stimulus.hz for stimulus in ranked[: len(_FILL_ORDER)]]
