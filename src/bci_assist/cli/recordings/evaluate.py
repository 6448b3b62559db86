"""Implements `evaluate`, which scores the decoders against the annotations in recordings."""

import json
from argparse import Namespace
from typing import Any

from bci_assist.calibration.blink.scores import GESTURES, BlinkScores
from bci_assist.calibration.gaze.fit import score_gaze
from bci_assist.calibration.origins import are_simulated
from bci_assist.calibration.ssvep.scores import HIT_NEEDS_S, LookScores
from bci_assist.cli.overrides import chosen_profile, with_options
from bci_assist.cli.recordings.decode import file_events, open_file, warn_of_simulation
from bci_assist.cli.recordings.figures import confusion_table, print_figures, print_table
from bci_assist.errors import UserError
from bci_assist.profiles.calibration import GazeCalibration
from bci_assist.profiles.decoding import calibration_for, recorded_stimuli
from bci_assist.profiles.gaze import gaze_refusal
from bci_assist.recordings.decodable import load_recording, whole_trials
from bci_assist.signals.roles import find_channels
from bci_assist.values.eeg import Recording
from bci_assist.values.stimulus import periodic_stimuli


def evaluate(args: Namespace) -> None:
    profile = with_options(chosen_profile(args), args)
    recordings = [open_file(path, args, profile) for path in args.files]
    simulated = are_simulated([(str(path), each.info) for path, each in zip(args.files, recordings, strict=True)])
    warn_of_simulation(profile, info := recordings[0].info)
    calibration = calibration_for(profile, info)
    shown = sorted({note.hz for recording in recordings for note in recording.annotations if note.hz})
    stimuli = recorded_stimuli(profile, info)
    if not all(any(known.has_frequency(hz) for known in stimuli) for hz in shown):
        stimuli = periodic_stimuli(shown)
    looks, blinks, gazing = LookScores(), BlinkScores(), []
    for path, recording in zip(args.files, recordings, strict=True):
        trials, seconds = whole_trials(path, recording), recording.seconds
        kinds = {note.kind for note in trials}
        if "gaze" in kinds:
            gazing.append(load_recording(path, recording))
        if not kinds & {"look", "rest", *GESTURES}:
            if "gaze" in kinds:
                continue
            raise UserError(
                f"{path} has nothing to score against. Annotate it with `look <hz>`, rest, blink, hold or gaze, "
                "or say what its marker codes mean with --marker."
            )
        events = list(file_events(path, recording, profile, stimuli))
        looks.add(events, trials, seconds)
        if kinds & {*GESTURES}:
            blinks.add(events, trials, seconds, cued="hold" in kinds)

    results = {
        name: figures | {"confusion": confusion_table(scores.confusion)}
        for name, scores in (("looks", looks), ("blinks", blinks))
        if (figures := scores.figures())
    }
    if gazing:
        results["gaze"] = _gaze_figures(calibration.gaze, gazing)
    if args.json:
        about = {"profile": profile.name, "decoder": profile.settings.decoder.name, "simulated": simulated}
        print(json.dumps(about | results))
        return
    print(f"Profile {profile.name}, {profile.settings.decoder.name} decoder{', on a simulated signal' * simulated}")
    print(f"Calibration: {calibration.origin_words or 'none'}")
    for name, figures in results.items():
        print(f"\n{name.title()}{', with their confusion table' * ('confusion' in figures)}")
        print_figures(figures)
        print_table(figures.get("confusion", {}))
        if name == "looks" and figures["confusion"]:
            print(f"  The table counts even the briefest report. To count as detected, a look needs {HIT_NEEDS_S:g} s.")


def _gaze_figures(gaze: GazeCalibration | None, recordings: list[Recording]) -> dict[str, Any]:
    if not gaze:
        raise UserError(gaze_refusal(gaze))
    return score_gaze(gaze, [each.pick(find_channels(each.info.labels, gaze.channels)) for each in recordings])
