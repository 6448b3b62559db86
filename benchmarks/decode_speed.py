"""Measures how fast `decode` runs on 8 channels at 256 Hz, and whether a long stream costs more time or memory."""

import time
from collections import deque
from dataclasses import replace

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from bci_assist.calibration.ssvep.fit import decoder_fits
from bci_assist.decoders.events import decode_recording
from bci_assist.decoders.pipeline import DecodingPlan, Pipeline
from bci_assist.decoders.ssvep.registry import DECODERS
from bci_assist.simulation.person.head import PEOPLE
from bci_assist.simulation.recorded import cued_recording
from bci_assist.values.eeg import Chunk, Recording
from bci_assist.values.stimulus import periodic_stimuli

FREQUENCIES = (10.0, 15.0, 12.0, 8.57)
FITS = decoder_fits()
STIMULI = periodic_stimuli(FREQUENCIES)
CHANNELS = [0, 1, 2, 3, 4, 5, 8, 9]  # six for looks and two for blinks


def lengthened(recording: Recording, minutes: int) -> Recording:
    count = round(minutes * 60 * recording.info.rate)
    return replace(recording, samples=np.pad(recording.samples, ((0, count), (0, 0)), "symmetric")[:count])


def times_real_time(recording: Recording, plan: DecodingPlan) -> float:
    began = time.process_time()
    deque(decode_recording(recording, plan), maxlen=0)
    return recording.seconds / (time.process_time() - began)


def memory_mib(recording: Recording, at_minutes: tuple[int, ...]) -> list[float]:
    """Returns the memory in use at those minutes of a stream that is fed in the small chunks of a live run."""
    pipeline, size, found = Pipeline(recording.info, DecodingPlan(STIMULI)), 16, []
    marks = {round(minutes * 60 * recording.info.rate) for minutes in at_minutes}
    for start in range(0, len(recording.samples), size):
        pipeline.feed(Chunk(start, recording.samples[start : start + size]))
        if start + size in marks:
            found.append(psutil.Process().memory_info().rss / 2**20)
    return found


def main() -> None:
    threadpool_limits(1)
    session = cued_recording(PEOPLE["median"], FREQUENCIES, repeats=4, gestures=4).pick(CHANNELS)
    short, long = lengthened(session, 10), lengthened(session, 100)
    print("| Decoder | × real time, 10 min | 100 min |\n| --- | --- | --- |")
    for name in DECODERS:
        model = FITS[name]([session.pick(range(6))], STIMULI) if name in FITS else None
        plan = DecodingPlan(STIMULI, name, ssvep_channels=session.info.labels[:6], look_model=model)
        print(f"| {name} | {times_real_time(short, plan):.0f} | {times_real_time(long, plan):.0f} |", flush=True)
    early, late = memory_mib(long, (10, 100))
    print(f"\nMemory of the default decoder's stream, from minute 10 to minute 100: {late - early:+.1f} MiB")


if __name__ == "__main__":
    main()
