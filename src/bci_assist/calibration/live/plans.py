"""The plans of the live calibrations: which cues each shows, and for how long."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

from bci_assist.errors import UserError
from bci_assist.stimuli.gaze_lights import grid_places
from bci_assist.stimuli.limits import is_high_risk
from bci_assist.values.cues import CalibrationPart, Cue, CueKind
from bci_assist.values.geometry import DIRECTIONS

PLANS = {
    "standard": "Finds the best flicker speeds, then learns looks and blinks. Under 5 minutes.",
    "quick": "Learns looks and blinks, with the flicker speeds in use. Under 2 minutes.",
    "blinks": "Learns blinks and the reaction time. No flicker; under 2 minutes.",
    "sweep": "For a clinician: tries every flicker speed five times, then goes on as standard. 7 minutes or more.",
    "gaze": "Experimental: learns where the person looks between four lights, at 64 places. 6 minutes.",
    "check": "The daily check: says how well it works today, and changes nothing. 1 minute.",
}
FULL_SWEEP_HZ = tuple(float(hz) for hz in range(5, 60) if abs(hz - 50) > 1)
# Off the whole numbers, so that few of them share harmonics.
SHORT_SWEEP_HZ = (6.6, 7.4, 8.3, 9.2, 10.4, 11.3, 12.1, 13.0, 14.3, 17.3, 19.1, 21.7, 26.6, 31.9, 37.7)
MOST_IN_SHORT_SWEEP = 10
SWEEP_S, SWEEP_GAP_S = 2.6, 0.6
LOOK_S, REST_S = 4.5, 5.0
BLINK_S = (1.25, 1.75)  # uneven, so that the person answers the cue and not a rhythm
GAZE_S, GAZE_PARTS = 5.0, 4
INTRO_S, BREAK_S = 3.0, 8.0


@dataclass(frozen=True)
class Capabilities:
    """What the person, the amplifier and the light allow."""

    directions: tuple[str, ...]  # empty if nothing may flicker
    blinks: bool
    highest_hz: float
    high_risk_allowed: bool = False
    hold_s: float = 0.5
    leds: bool = False


def parts_of(plan: str, setup: Capabilities) -> tuple[CalibrationPart, ...]:
    """Returns the parts of a plan. They are the same each time, so that a calibration can be resumed."""
    rng = random.Random(0)
    flickers, steers = bool(setup.directions), len(setup.directions) >= 2
    match plan:
        case "standard" | "sweep":
            sweeps = _sweeps(setup, plan == "sweep", rng) if flickers else []
            looks = [_looks(tuple(DIRECTIONS), 4, setup, rng)] * flickers
            parts = [*sweeps, *looks, *[_blinks(40, 8, setup, rng, after_break=flickers)] * setup.blinks]
        case "quick":
            parts = [_looks(setup.directions, 3, setup, rng)] * steers + [_blinks(10, 6, setup, rng)] * setup.blinks
        case "blinks":
            parts = [_blinks(40, 12, setup, rng)] * setup.blinks
        case "gaze":
            if not flickers:
                raise UserError("Gaze needs flicker and an SSVEP channel. Add O1 and O2, or choose another plan.")
            parts = _gazes(rng)
        case "check":
            halves = [_looks(setup.directions, 2, setup, rng, rests=1)] * flickers
            halves += [_blinks(0 if flickers else 12, 4 if flickers else 10, setup, rng)] * setup.blinks
            steps = tuple(step for half in halves for step in half.steps)
            parts = [CalibrationPart("Daily check", steps)] if steps else []
        case _:
            raise UserError(f"There is no calibration called {plan}. Choose from: {', '.join(PLANS)}.")
    if not parts:
        raise UserError("That calibration needs a blink channel. Add VEOG, Fp1 or Fp2, or set channels.blink.")
    return tuple(parts)


def _say(text: str, seconds: float = INTRO_S) -> Cue:
    return Cue(CueKind.NOTHING, seconds, text)


def _sweeps(setup: Capabilities, full: bool, rng: random.Random) -> list[CalibrationPart]:
    allowed = (hz for hz in (FULL_SWEEP_HZ if full else SHORT_SWEEP_HZ) if hz <= setup.highest_hz)
    tried = [hz for hz in allowed if setup.high_risk_allowed or not is_high_risk(hz)]
    if not full and len(tried) > MOST_IN_SHORT_SWEEP:
        tried = [tried[round(i * (len(tried) - 1) / (MOST_IN_SHORT_SWEEP - 1))] for i in range(MOST_IN_SHORT_SWEEP)]
    light, where, side = ("LED", "at the top", "up") if setup.leds else ("patch", "in the middle", "")
    watch = f"Keep looking at the {light}"
    gap = Cue(CueKind.NOTHING, SWEEP_GAP_S, watch, side)

    def one_round() -> list[Cue]:
        order = rng.sample(tried, len(tried))
        return [step for hz in order for step in (gap, Cue(CueKind.SWEEP, SWEEP_S, watch, side, hz))]

    opening = [
        _say("Next: close your eyes, count slowly to 8, and open them"),
        Cue(CueKind.EYES_CLOSED, 11.0, "Close your eyes, and count to 8"),
        Cue(CueKind.NOTHING, 1.5, f"Next: look at the {light} {where}", side),
    ]
    if not full:
        return [CalibrationPart("Flicker speeds", (*opening, *one_round(), *one_round()))]
    pause = [_say("A short break", BREAK_S), Cue(CueKind.NOTHING, INTRO_S, f"Next: the {light} again", side)]
    leads = enumerate([opening, *[pause] * 4], start=1)
    return [CalibrationPart(f"Flicker speeds, round {i}", (*lead, *one_round())) for i, lead in leads]


def _looks(
    directions: Sequence[str], rounds: int, setup: Capabilities, rng: random.Random, rests: int | None = None
) -> CalibrationPart:
    steps, last = [_say(f"Next: look at the {'LED' if setup.leds else 'patch'} that the arrow points to")], ""
    for number in range(rounds):
        order = rng.sample(directions, len(directions))
        order = order[::-1] if order[0] == last else order
        last = order[-1]
        steps += [Cue(CueKind.LOOK, LOOK_S, f"Look {direction}", direction) for direction in order]
        steps += [Cue(CueKind.REST, REST_S, "Look at the cross")] * (rests is None or number < rests)
    return CalibrationPart("Looking", tuple(steps))


def _gazes(rng: random.Random) -> list[CalibrationPart]:
    """Returns the gaze parts. The places are shuffled, so that tiredness cannot pass for a place."""
    places, look = rng.sample(grid_places(), len(grid_places())), "Keep looking at the small blue cross"
    parts = []
    for i in range(GAZE_PARTS):
        steps = [_say("A short break", BREAK_S)] * bool(i) + [_say(f"Next: {look.lower()}")]
        steps += [Cue(CueKind.GAZE, GAZE_S, look, place=place) for place in places[i::GAZE_PARTS]]
        parts.append(CalibrationPart(f"Gaze, round {i + 1}", tuple(steps)))
    return parts


def _blinks(
    blinks: int, holds: int, setup: Capabilities, rng: random.Random, after_break: bool = False
) -> CalibrationPart:
    steps = [_say("A short break", BREAK_S)] * after_break
    blink = "Blink once, as soon as the box turns blue"
    steps += [_say(f"Next: {blink.lower()}")] * bool(blinks)
    steps += [Cue(CueKind.BLINK, rng.uniform(*BLINK_S), blink) for _ in range(blinks)]
    hold = f"When it turns blue, close your eyes for {setup.hold_s + 0.5:g} s"
    steps += [_say(f"Next: {hold.lower()}"), *[Cue(CueKind.HOLD, setup.hold_s + 2.3, hold)] * holds]
    return CalibrationPart("Blinking", tuple(steps))
