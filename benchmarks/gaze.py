"""Measures simulated pointing by gaze on 1920×1080: the held-out error, the time to click and the time to compute."""

import argparse
import statistics
import time
from dataclasses import replace

import numpy as np

from bci_assist.calibration.gaze.fit import calibrate_gaze, distances, gaze_trials
from bci_assist.decoders.gaze.decoder import ESTIMATORS
from bci_assist.profiles.store import Profile
from bci_assist.simulation.behaviour.steering import Gazer
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.tasks.pointing import attempt, scatter
from bci_assist.simulation.virtual import FULL_HD, VirtualWorld, calibrated_for_gaze
from bci_assist.stimuli.gaze_lights import GRID_SPAN, gaze_frame, grid_places
from bci_assist.values.eeg import Annotation, Recording, StreamInfo
from bci_assist.values.gaze import PAPER_LIGHTS
from bci_assist.values.options import PointingMethod


def time_to_click(profile: Profile, person: str, method: PointingMethod, trials: int) -> str:
    settings = profile.settings
    settings = settings.model_copy(update={"pointer": settings.pointer.model_copy(update={"method": method})})
    world = VirtualWorld(replace(profile, settings=settings), PEOPLE[person], seed=1)
    frame, random, gazer = gaze_frame(FULL_HD, settings.gaze.square_px), np.random.default_rng(0), Gazer(world.person)
    workspace = frame.grown(-round(GRID_SPAN[0] * frame.height))
    runs = [attempt(world, scatter(workspace, 8, random), lambda _, goal: gazer.click(goal)) for _ in range(trials)]
    return f"{statistics.median(run.seconds for run in runs):.1f} ({sum(run.wrong_clicks for run in runs)})"


def on_noise() -> None:
    """Times the computation at the paper's rate and channels."""
    notes = tuple(Annotation(4 * i, 4, f"gaze {x} {y}") for i, (x, y) in enumerate(grid_places()))
    noise = Recording(StreamInfo(500, ("O1", "O2")), np.random.default_rng(0).normal(0, 10, (64 * 2000, 2)), notes)
    began = time.perf_counter()
    quality = calibrate_gaze([noise], PAPER_LIGHTS).quality
    print(f"\nFitting, with cross-validation: {time.perf_counter() - began:.1f} s")
    windows, places = gaze_trials([noise])
    for name, make in ESTIMATORS.items():
        estimator = make(noise.info, PAPER_LIGHTS)
        model = estimator.fit(np.array([estimator.features(window) for window in windows]), places)
        began = time.perf_counter()
        estimates = np.array([estimator.estimate(model, estimator.features(window)) for window in windows])
        each_ms, seen = 1000 * (time.perf_counter() - began) / 64, distances(estimates, places, PAPER_LIGHTS).mean()
        print(f"{name}: {each_ms:.2f} ms an estimate. On pure noise: {seen:.0f} px on the trials that it was", end=" ")
        print(f"fitted to, {quality[f'{name}_error_px']:.0f} px held out; centre {quality['centre_error_px']:.0f} px")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--square", type=int, default=800, help="in px; 0 is the whole screen")
    parser.add_argument("--trials", type=int, default=20, help="clicks on 24 px controls between the lights")
    args = parser.parse_args()
    print("| Simulated person | Rings px | Ridge px | Centre px | ITR | Click s (wrong), with the jump | Without |")
    for person, traits in PEOPLE.items():
        profile = calibrated_for_gaze({"gaze.square_px": args.square}, traits, FULL_HD)
        quality = profile.calibration.gaze.quality
        errors = " | ".join(f"{quality[f'{name}_error_px']:.0f}" for name in (*ESTIMATORS, "centre"))
        times = [
            time_to_click(profile, person, method, args.trials) if allowed and args.trials else "refused"
            for method, allowed in ((PointingMethod.GAZE, quality["usable"]), (PointingMethod.STEER, True))
        ]
        print(f"| {person} | {errors} | {quality['itr_bits_per_min']} | {' | '.join(times)} |", flush=True)
    on_noise()


if __name__ == "__main__":
    main()
