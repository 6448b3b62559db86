"""Says in plain words what a calibration means for the person, and which way of access to use."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from bci_assist.calibration.origins import origin_warning
from bci_assist.calibration.ssvep.fit import USABLE_HIT_PCT
from bci_assist.profiles.calibration import BlinkCalibration, Calibration, LookCalibration

AdviceKind = Literal["ssvep", "blink-only", "again"]

# Under this, the person must often look twice; over that, the pointer seldom stays still for half a minute.
COMFORTABLE_HIT_PCT = 70.0
RESTLESS_STARTS_PER_MIN = 2.0
BORDERLINE_PCT = 10.0  # the standard error of the hits, over the two dozen looks of a calibration
_NO_ADVICE = "No advice can be given from a simulation."
_SCANNING = "Nothing flickers: choices light up in turn, and a held blink takes one."


@dataclass(frozen=True)
class Advice:
    """A recommended way of access, and the reasons for it."""

    kind: AdviceKind
    sentences: tuple[str, ...]  # the first is the recommendation itself


def advise(calibration: Calibration, *, no_flicker: bool = False) -> Advice:
    """Returns the advice. `no_flicker` means that the person must not or will not see flicker.

    The words "blink-only" are kept for a weak SSVEP. A simulation gets no advice: its `kind` says only how it did.
    """
    advice, warning = _by_the_figures(calibration, no_flicker), origin_warning(calibration)
    if calibration.simulated:
        return Advice(advice.kind, (_NO_ADVICE, warning, *_simulated_figures(calibration)))
    return Advice(advice.kind, (*advice.sentences, *[warning] * bool(warning)))


def _simulated_figures(calibration: Calibration) -> list[str]:
    figures = [_look_figures(calibration.looks.quality)] if calibration.looks else []
    if calibration.blinks and (holds := calibration.blinks.quality.get("hold_recall_pct")) is not None:
        figures.append(f"{holds:.0f} % of the held blinks were detected")
    return [f"Simulated: {words}." for words in figures]


def _by_the_figures(calibration: Calibration, no_flicker: bool) -> Advice:
    looks, blinks = calibration.looks, calibration.blinks
    clicking = _about_blinks(blinks)
    if no_flicker or not looks:
        return _without_looks(blinks, no_flicker, clicking)
    if not looks.quality["usable"]:
        return _with_weak_looks(looks, clicking)
    clear = f"The brain's response to flicker (SSVEP) is clear enough: {_look_figures(looks.quality)}."
    return Advice("ssvep", ("Use SSVEP control: steer by looking.", clear, *_cautions(looks), clicking))


def _with_weak_looks(looks: LookCalibration, clicking: str) -> Advice:
    dead = [one["label"] for one in looks.details.get("electrodes", ()) if one["quality"] in ("flat", "railed")]
    if 2 * len(dead) >= len(looks.channels):
        unfair = f"There was no signal from {', '.join(dead)}, so the response to flicker (SSVEP) cannot be judged."
        return Advice("again", ("Refit the electrodes at the back of the head, and calibrate again.", unfair, clicking))
    weak = f"The brain's response to flicker (SSVEP) is too weak to steer by: {_look_figures(looks.quality)}."
    retry = "Steering may be worth another try later, with the electrodes refitted, a dimmer room or other frequencies."
    return Advice("blink-only", ("Use blink-only access.", weak, _SCANNING, retry, clicking))


def _without_looks(blinks: BlinkCalibration | None, no_flicker: bool, clicking: str) -> Advice:
    if no_flicker:
        if blinks and blinks.quality["usable"]:
            return Advice("blink-only", ("Use scanning with held blinks, and no flicker.", _SCANNING, clicking))
        return Advice("again", ("Calibrate the blinks, then use scanning with no flicker.", clicking))
    if blinks:
        unknown = "The brain's response to flicker (SSVEP) has not been measured."
        return Advice("again", ("Calibrate the looks before choosing a way of access.", unknown, clicking))
    return Advice("again", ("Calibrate before choosing a way of access.", "Looks and blinks are not measured yet."))


def _look_figures(quality: Mapping[str, Any]) -> str:
    detected = f"{quality['hit_pct']:.0f} % of the looks were detected"
    if not quality["hit_pct"] and not quality["wrong_pct"]:
        return detected
    return f"{detected}, and {quality['wrong_pct']:.0f} % of the movement went the wrong way"


def _cautions(looks: LookCalibration) -> list[str]:
    quality, cautions = looks.quality, []
    if quality["hit_pct"] < USABLE_HIT_PCT + BORDERLINE_PCT:
        cautions.append("That is close to the limit, so calibrate again on another day before relying on it.")
    if quality["hit_pct"] < COMFORTABLE_HIT_PCT:
        cautions.append("Many looks will need a second try, so expect it to be slow at first.")
    if missed := _mostly_missed(looks.details.get("outcomes", quality["confusion"])):
        cautions.append(f"Most looks at {' and '.join(missed)} were missed; other frequencies may do better.")
    if (false_starts := quality.get("false_starts_per_min", 0)) > RESTLESS_STARTS_PER_MIN:
        cautions.append(
            f"At rest the pointer started by mistake {false_starts:.1f} times a minute; a lower eagerness reduces that."
        )
    return cautions


def _mostly_missed(confusion: Sequence[tuple[float, float | str | None, int]]) -> list[str]:
    balance: Counter[float] = Counter()
    for meant, chosen, count in confusion:
        balance[meant] += count if chosen == meant else -count
    return [f"{round(hz, 2):g} Hz" for hz in sorted(balance) if balance[hz] < 0]


def _about_blinks(blinks: BlinkCalibration | None) -> str:
    if not blinks:
        return "Blinks have not been calibrated: do that before relying on them to click."
    if not blinks.quality["usable"]:
        return "The blinks are too unclear to click with: check the electrodes by the eyes, and calibrate them again."
    if "hold_recall_pct" not in blinks.quality:
        return "Ordinary blinks are clear, but held blinks, which click, have not been calibrated."
    return f"Held blinks are clear enough to click with: {blinks.quality['hold_recall_pct']:.0f} % were detected."
