"""Decides whether a new calibration should replace the one in use, and takes it into use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bci_assist.calibration.blink.fit import USABLE_RECALL_PCT, USABLE_SHORT_AS_HOLD_PCT
from bci_assist.calibration.ssvep.fit import USABLE_HIT_PCT, USABLE_WRONG_PCT
from bci_assist.calibration.trials import same_montage
from bci_assist.profiles.calibration import BlinkCalibration, Calibration, GazeCalibration, LookCalibration
from bci_assist.profiles.store import ProfileStore
from bci_assist.values.gaze import GazeLights
from bci_assist.values.geometry import DIRECTIONS
from bci_assist.values.stimulus import Stimulus, is_same_frequency, periodic_stimuli

# Cross-validated figures from so few trials move by about this much from one calibration to the next.
CHANCE_POINTS = 10.0
# Each figure's name, and its weight in the score. What acts unasked costs more than what fails to act.
_FIGURES = {
    "hit_pct": ("Looks detected", 1),
    "hold_recall_pct": ("Held blinks detected", 1),
    "recall_pct": ("Blinks detected", 1),
    "wrong_pct": ("Movement in the wrong direction", -1),
    "drift_pct": ("Drift at rest", -1),
    "short_as_hold_pct": ("Blinks taken for held", -3),
}
_TOO_WEAK = f"Steering needs {USABLE_HIT_PCT:g} % detected, and at most {USABLE_WRONG_PCT:g} % in the wrong direction."
_UNCLEAR = (
    f"Clicking needs {USABLE_RECALL_PCT:g} % detected, and at most {USABLE_SHORT_AS_HOLD_PCT:g} % taken for held."
)
_NOT_SAVED = (
    "This result is simulated, so it is not saved: the profile has a calibration that may be the person's own. "
    "To keep a simulated one, use another profile."
)

_Part = LookCalibration | BlinkCalibration
_FILL_ORDER = ("up", "right", "down", "left")


@dataclass(frozen=True)
class Comparison:
    """The outcome of comparing two calibrations."""

    taken: Calibration
    held_back: bool = False  # a worse part was not taken, and the user may insist on it
    sentences: tuple[str, ...] = ()  # what was kept or replaced, and why


def choose(old: Calibration, new: Calibration, margin: float = CHANCE_POINTS) -> Comparison:
    """Takes `new`, but keeps each old part that is better by more than the margin, or that alone is usable.

    The figures of a simulation count for nothing, and those of unknown origin may be a simulation's.
    """
    if new.simulated and old.real_parts.parts:
        return Comparison(old, sentences=(_NOT_SAVED,))
    baseline = old if new.simulated else old.real_parts
    kept: dict[str, Any] = {}
    sentences: list[str] = []
    for name, companions, reasons in (
        ("looks", ["sweep"], _why_worse(new.looks, baseline.looks, margin)),
        ("blinks", ["reaction"], _why_worse(new.blinks, baseline.blinks, margin)),
        ("gaze", [], _why_gaze_is_worse(new.gaze, baseline.gaze, margin)),
    ):
        before = baseline.parts.get(name)
        if before and reasons:
            kept |= {each: getattr(baseline, each) for each in (name, *companions)}
            heading = f"This result is worse for the {name}, so the one in use stays. That is from {before.origin}."
            sentences += [heading, *reasons]
        elif before and before.origin.kind == "unknown" and before != new.parts.get(name):
            sentences.append(
                f"The earlier calibration of the {name} was of unknown origin, so it is replaced without a comparison. "
                "The profile's history can bring it back."
            )
    if old.simulated and not new.simulated:
        sentences.append("The simulated calibration is replaced.")
    return Comparison(new.model_copy(update=kept), bool(kept), tuple(sentences))


def _why_worse(new: _Part | None, old: _Part | None, margin: float) -> list[str]:
    """Returns the figures by which `new` loses, or nothing if it does not."""
    if not new or not old:
        return []
    are_blinks, is_known = isinstance(new, BlinkCalibration), old.origin.kind != "unknown"
    figures = [
        f"{name}: {new.quality[key]:.3g} % now, against {old.quality[key]:.3g} %."
        for key, (name, _) in _FIGURES.items()
        if key in _scored(new.quality) and key in _scored(old.quality)
    ]
    if new.quality["usable"] != old.quality["usable"]:
        # Whatever their origin, blinks that work are not given up: the person wakes and calls for help by them.
        loses = old.quality["usable"] and (is_known or are_blinks)
        return [*figures, _UNCLEAR if are_blinks else _TOO_WEAK] if loses else []
    now, before = _score(new.quality), _score(old.quality)
    # The figures of other electrodes say nothing of these.
    if is_known and same_montage(new.channels, old.channels) and now < before - margin:
        return [*figures, f"Together they score {now:.1f} against {before:.1f}; chance explains {margin:g} points."]
    return []


def _why_gaze_is_worse(new: GazeCalibration | None, old: GazeCalibration | None, margin: float) -> list[str]:
    if not new or not old or not old.quality["usable"] or old.origin.kind == "unknown":
        return []
    now, before = (100 * each.quality["error_px"] / each.quality["centre_error_px"] for each in (new, old))
    comparable = same_montage(new.channels, old.channels) and GazeLights(*new.model["lights"]).matches(
        GazeLights(*old.model["lights"])
    )
    if new.quality["usable"] and not (comparable and now > before + margin):
        return []
    return [
        f"Mean error: {new.quality['error_px']:.0f} px now, against {old.quality['error_px']:.0f} px.",
        f"That is {now:.0f} % of the error of always guessing the centre, against {before:.0f} %.",
    ]


def _scored(quality: Mapping[str, Any]) -> list[str]:
    """Returns the figures that count. Ordinary blinks count only where no held ones were measured."""
    return [key for key in _FIGURES if key in quality and not (key == "recall_pct" and "hold_recall_pct" in quality)]


def _score(quality: Mapping[str, Any]) -> float:
    return float(sum(_FIGURES[key][1] * quality[key] for key in _scored(quality)))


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
