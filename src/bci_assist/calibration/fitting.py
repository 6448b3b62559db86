"""Makes a profile's next calibration from annotated recordings. It stores nothing, so a refusal changes nothing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from bci_assist.calibration.blink.fit import calibrate_blinks, measure_reaction
from bci_assist.calibration.blink.scores import GESTURES
from bci_assist.calibration.gaze.fit import calibrate_gaze
from bci_assist.calibration.origins import are_simulated, file_origin
from bci_assist.calibration.ssvep.fit import calibrate_looks
from bci_assist.calibration.ssvep.sweep import analyse_sweep
from bci_assist.calibration.trials import NamedRecording, aligned, annotated_stimuli, same_montage, with_live_trials
from bci_assist.decoders.pipeline import check_frequencies, check_rate
from bci_assist.errors import UserError
from bci_assist.profiles.calibration import (
    BlinkCalibration,
    Calibration,
    FittedPart,
    LookCalibration,
    Origin,
    SweepCalibration,
)
from bci_assist.profiles.decoding import gesture_times
from bci_assist.profiles.gaze import gaze_lights
from bci_assist.profiles.store import Profile
from bci_assist.signals.roles import assign_roles
from bci_assist.values.cues import CueKind
from bci_assist.values.eeg import Recording
from bci_assist.values.stimulus import Stimulus

Part = TypeVar("Part", bound=FittedPart)


def calibrate_profile(
    profile: Profile,
    recordings: Sequence[NamedRecording],
    *,
    replace_setup: bool = False,
    shortest_window: bool = False,
    origin: Origin | None = None,
) -> Calibration:
    """Fits whichever of looks, blinks and gaze the recordings show. The others keep their calibration.

    Simulated and real parts are never mixed. Without an `origin`, each part names the files that it was fitted to.
    """
    simulated = are_simulated([(name, recording.info) for name, recording in recordings])
    old = profile.calibration.real_parts
    if simulated:
        old = profile.calibration.model_copy(update=dict.fromkeys(old.parts))

    def stamped(part: Part | None, *kinds: str) -> Part | None:
        files = [(name, each.info) for name, each in recordings if _has(each, kinds)]
        return part.model_copy(update={"origin": origin or file_origin(files)}) if part else None

    looking = _showing(recordings, profile, "ssvep", ("look",), also="rest")
    blinking = _showing(recordings, profile, "blink", GESTURES)
    gazing = _showing(recordings, profile, "ssvep", (CueKind.GAZE,))
    if not looking and not blinking and not gazing:
        raise UserError(
            "There is nothing to calibrate from: the recordings have no `look <hz>`, `blink`, `hold` or "
            "`gaze <x> <y>` annotations. Use EDF+ files that mark when the person did each."
        )
    stimuli = annotated_stimuli(looking) if looking else ()
    if looking:
        check_frequencies(tuple(stimulus.hz for stimulus in stimuli), looking[0].info.rate)
    if not replace_setup:
        _check_against(old.looks, looking, stimuli)
        _check_against(old.blinks, blinking, ())
    blinks = calibrate_blinks(blinking, gesture_times(profile)) if blinking else None
    looks = calibrate_looks(looking, stimuli, shortest_window=shortest_window) if looking else None
    gaze = calibrate_gaze(gazing, gaze_lights(profile.settings)) if gazing else None
    # The keyboard is timed by the stored reaction whatever the signal, so a simulation's is not kept.
    reaction = measure_reaction(blinking, blinks) if blinks and not simulated else None
    return Calibration(
        blinks=stamped(blinks, *GESTURES) or old.blinks,
        looks=stamped(looks, "look", "rest") or old.looks,
        reaction=stamped(reaction, *GESTURES) or old.reaction,
        sweep=stamped(sweep_in(profile, recordings), CueKind.SWEEP, CueKind.EYES_CLOSED) or old.sweep,
        gaze=stamped(gaze, CueKind.GAZE) or old.gaze,
    )


def calibrate_session(
    profile: Profile, recordings: Sequence[NamedRecording], origin: Origin
) -> tuple[Calibration, list[str]]:
    """Fits a live calibration's looks and blinks apart, so that one may fail. Returns it, and why any failed."""
    blinking = [named for named in recordings if _has(named[1], GESTURES)]
    looking = [named for named in recordings if named not in blinking]
    old_looks = profile.calibration.looks
    problems, halves = [], [half for half in (looking, blinking) if half]
    for half in halves:
        try:
            fitted = calibrate_profile(profile, half, replace_setup=True, shortest_window=True, origin=origin)
            profile = replace(profile, calibration=fitted)
        except UserError as error:
            problems.append(str(error))
    if len(problems) == len(halves):
        raise UserError(" ".join(problems))
    result = profile.calibration
    if result.looks and result.looks != old_looks and not result.looks.quality["usable"]:
        # The cues may not have been followed at all, and what is learnt from that does worse than nothing.
        models = {name: model for name, model in result.looks.models.items() if name != "default"}
        result = result.model_copy(update={"looks": result.looks.model_copy(update={"models": models})})
    return result, problems


def sweep_in(profile: Profile, recordings: Sequence[NamedRecording]) -> SweepCalibration | None:
    """Analyses the frequency sweep in the recordings, if there is one."""
    sweeping = _showing(recordings, profile, "ssvep", (CueKind.SWEEP,), also=CueKind.EYES_CLOSED)
    return analyse_sweep(sweeping) if sweeping else None


def _has(recording: Recording, kinds: Sequence[str]) -> bool:
    return any(note.kind in kinds for note in recording.annotations)


def _showing(
    recordings: Sequence[NamedRecording], profile: Profile, role: str, kinds: Sequence[str], also: str = ""
) -> list[Recording]:
    """Returns the recordings with such annotations, cut down to the channels of that role."""
    if not any(_has(recording, kinds) for _, recording in recordings):
        return []
    found, named = [], profile.settings.channels
    for name, recording in recordings:
        if _has(recording, (*kinds, also)):
            check_rate(recording.info.rate)
            channels = getattr(assign_roles(recording.info.labels, named.ssvep, named.blink), role)
            if not channels:
                raise UserError(
                    f"{name} has no channel for its `{kinds[0]}` annotations among {', '.join(recording.info.labels)}. "
                    f"Name one with --{role}-channels."
                )
            found.append((name, with_live_trials(recording.pick(channels))))
    return aligned(found)


def _check_against(
    old: LookCalibration | BlinkCalibration | None, recordings: Sequence[Recording], stimuli: Sequence[Stimulus]
) -> None:
    """Refuses a new montage or a missing stimulus, which suggest a wrong or missing file, if the origin is known."""
    if not old or not recordings or old.origin.kind == "unknown":
        return
    if not same_montage(old.channels, labels := recordings[0].info.labels):
        raise UserError(
            f"The montage differs: the profile is calibrated for {', '.join(old.channels)}, and these recordings have "
            f"{', '.join(labels)}. If the electrodes have changed for good, add --replace."
        )
    known = old.frequencies if isinstance(old, LookCalibration) else ()
    missing = ", ".join(f"{hz:g}" for hz in known if not any(stimulus.has_frequency(hz) for stimulus in stimuli))
    if missing and all(any(map(stimulus.has_frequency, known)) for stimulus in stimuli):
        raise UserError(
            f"A class is missing: the recordings have no looks at {missing} Hz, which the profile is calibrated for. "
            "Add a recording of them, or add --replace to do without."
        )
