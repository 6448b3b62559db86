"""Measures what each fault of an amplifier costs on the real recordings, after calibrating without the fault."""

import argparse
from pathlib import Path

import numpy as np

from bci_assist.calibration.blink.scores import BlinkScores
from bci_assist.calibration.fitting import calibrate_profile
from bci_assist.calibration.ssvep.scores import LookScores
from bci_assist.decoders.events import decode_recording
from bci_assist.profiles.decoding import decoding_plan
from bci_assist.profiles.store import Profile
from bci_assist.recordings.edf.reader import read_edf
from bci_assist.simulation.faults import FAULTS, decode_through
from bci_assist.values.stimulus import periodic_stimuli


def cases(folder: Path):
    for person in sorted(folder.iterdir()):
        named = [(path.name, read_edf(path, annotations=True)) for path in sorted(person.glob("calibration-*.edf"))]
        calibration = calibrate_profile(Profile(), named)
        frequencies = calibration.looks.frequencies if calibration.looks else ()
        for path in sorted(person.glob("test-*.edf")):
            recording = read_edf(path, annotations=True)
            yield (
                recording,
                decoding_plan(Profile(calibration=calibration), recording.info, periodic_stimuli(frequencies)),
            )


def looks(led, fault) -> str:
    scores = LookScores()
    for recording, plan in led:
        scores.add(decode_through(recording, fault, plan), recording.annotations, recording.seconds)
    return "{hit_pct:.0f} | {wrong_pct:.1f} | {start_s:.2f} | {false_starts_per_min:.2f}".format(**scores.figures())


def blinks(held, fault) -> str:
    scores, errors = BlinkScores(), []
    for recording, plan in held:
        events = [event for event in decode_through(recording, fault, plan) if "onset" in event]
        scores.add(events, recording.annotations, recording.seconds, cued=True)
        true = np.array([event["onset"] for event in decode_recording(recording, plan) if "onset" in event])
        errors += [error for event in events if (error := np.abs(true - event["onset"]).min()) < 0.5]
    figures = "{hold_recall_pct:.0f} | {short_as_hold_pct:.1f}".format(**scores.figures())
    return f"{figures} | {1000 * np.median(errors):.0f}, {1000 * np.quantile(errors, 0.95):.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of the data sets")
    data = parser.parse_args().data
    led, held = list(cases(data / "led")), list(cases(data / "held"))
    print("| Fault | hit % | wrong % | start s | false starts/min | holds % | short as hold % | onset error ms |")
    for name, fault in FAULTS.items():
        print(f"| {name} | {looks(led, fault)} | {blinks(held, fault)} |", flush=True)


if __name__ == "__main__":
    main()
