"""Implements `calibrate`, which fits a profile to recordings, or hands over to a live calibration."""

import math
from argparse import Namespace

from bci_assist.calibration.adoption import Comparison, adopt, choose
from bci_assist.calibration.fitting import calibrate_profile
from bci_assist.calibration.gaze.wording import gaze_rows, gaze_verdict
from bci_assist.calibration.live.session import last_result
from bci_assist.calibration.origins import origin_warning
from bci_assist.cli.overrides import option_changes, with_options
from bci_assist.cli.recordings.decode import open_file
from bci_assist.cli.recordings.figures import print_figures
from bci_assist.cli.running.calibrate import calibrate_live
from bci_assist.errors import UserError
from bci_assist.profiles.calibration import (
    NOT_OVER_REAL,
    BlinkCalibration,
    GazeCalibration,
    LookCalibration,
    Origin,
    displaces_real,
)
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.recordings.decodable import load_recording


def calibrate(args: Namespace) -> None:
    if args.files:
        _from_files(args)
    elif args.marker or args.positions or args.rate is not None:
        raise UserError("--rate, --marker and --positions describe recordings. Name those with --from.")
    elif args.accept:
        store = ProfileStore()
        adopt(store, args.profile, result := last_result(store.folder(args.profile)))
        origin = f": {result.origin_words}" * bool(result.origins)
        print(f"The last result is now in use in the profile {args.profile}{origin}.")
    else:
        calibrate_live(args)


def _from_files(args: Namespace) -> None:
    if args.resume or args.source or args.json:
        raise UserError("--resume, --source and --json are for a live calibration. Leave them out, or --from.")
    store, name = ProfileStore(), args.profile
    profile = with_options(store.load(name) if store.exists(name) else Profile(name), args)
    try:
        # The same trials twice would stand on both sides of the cross-validation.
        paths = {path.resolve(): path for path in args.files}.values()
        recordings = [(str(path), load_recording(path, open_file(path, args, profile))) for path in paths]
        new = calibrate_profile(profile, recordings, replace_setup=args.replace)
        if displaces_real(new, profile.calibration):
            raise UserError(NOT_OVER_REAL)
    except UserError as error:
        raise UserError(f"{error} The profile is unchanged.") from None

    # Naming the files is asking for them, so only a result that would leave the person without control is held back.
    old = profile.calibration
    choice = Comparison(new) if args.replace else choose(old, new, margin=math.inf)
    if not store.exists(name):
        store.create(name)
    adopt(store, name, choice.taken, option_changes(args))

    if new.looks and new.looks != old.looks:
        _report_looks(new.looks, store.load(name).settings.model_dump()["frequencies"])
    if new.blinks and new.blinks != old.blinks:
        _report_blinks(new.blinks)
    if new.gaze and new.gaze != old.gaze:
        _report_gaze(new.gaze, profile.settings.gaze.px_per_cm)
    for sentence in filter(None, (*choice.sentences, origin_warning(choice.taken))):
        print(sentence)
    if choice.held_back:
        print("Add --replace to take the new result all the same.")
    if choice.taken != old:
        print(f"Saved in the profile {name}.")


def _report_origin(origin: Origin) -> None:
    print(f"  From {origin}")


def _report_looks(looks: LookCalibration, directions: dict[str, float]) -> None:
    print(f"SSVEP on {', '.join(looks.channels)}, cross-validated over {looks.quality['looks']} looks:")
    _report_origin(looks.origin)
    print_figures(looks.quality)
    if looks.origin.simulated:
        return
    print("  Directions:            ", ", ".join(f"{name} {hz:g} Hz" for name, hz in directions.items()))
    if "drift_pct" not in looks.quality:
        print("The recordings have no rest, so false starts could not be estimated.")
    if not looks.quality["usable"]:
        print(
            "The response is too weak to use for steering. Check the electrodes at the back of the head, "
            "dim the room or try other frequencies, and calibrate again."
        )


def _report_gaze(gaze: GazeCalibration, px_per_cm: float) -> None:
    print(f"Gaze on {', '.join(gaze.channels)}, mean error with each of {gaze.quality['trials']} trials held out:")
    _report_origin(gaze.origin)
    for measure, result in gaze_rows(gaze.quality, px_per_cm):
        print(f"  {measure + ':':<28}{result}")
    print(gaze_verdict(gaze, px_per_cm))


def _report_blinks(blinks: BlinkCalibration) -> None:
    print(f"Blinks on {', '.join(blinks.channels)}, cross-validated over {blinks.quality['gestures']} gestures:")
    _report_origin(blinks.origin)
    print_figures(blinks.quality)
    if not (blinks.quality["usable"] or blinks.origin.simulated):
        print("The blinks are too unclear to use for clicking. Check the electrodes by the eyes, and calibrate again.")
