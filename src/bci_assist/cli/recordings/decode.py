"""Implements `decode`, and the opening and decoding of a file that `evaluate` and `calibrate` share."""

import json
import logging
import sys
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from bci_assist.cli.overrides import chosen_profile, frequency_list, with_options
from bci_assist.cli.recordings.options import with_electrode_positions, with_file_options
from bci_assist.decoders.events import Event, decode_chunks
from bci_assist.decoders.pipeline import LOWEST_RATE
from bci_assist.errors import UserError
from bci_assist.profiles.decoding import decoding_plan, recorded_stimuli, require_gaze, unused_calibration_notice
from bci_assist.profiles.store import Profile
from bci_assist.recordings.decodable import decodable_chunks, decodable_info
from bci_assist.recordings.reading import log_warnings, open_recording
from bci_assist.recordings.recording import OpenRecording
from bci_assist.signals.roles import has_role
from bci_assist.values.eeg import Chunk, StreamInfo
from bci_assist.values.gaze import DECODER
from bci_assist.values.intents import SignalChange
from bci_assist.values.stimulus import Stimulus, periodic_stimuli

log = logging.getLogger(__name__)

_NOTABLE_SHARE = 0.1
# Their files name no electrodes. The labels are the vendor's defaults, which a profile overrides as it does live.
_UNLABELLED_BOARDS = ("OpenBCI", "Cyton", "Ganglion")


def decode(args: Namespace) -> None:
    # Bare frequencies describe somebody's recording, to which the last user's calibration does not belong.
    profile = with_options(Profile() if args.frequencies and not args.profile else chosen_profile(args), args)
    given = frequency_list(args.frequencies) if args.frequencies else ()
    opened = open_file(args.file, args, profile)
    warn_of_simulation(profile, opened.info)
    stimuli = periodic_stimuli(given) or recorded_stimuli(profile, opened.info)
    for event in file_events(args.file, opened, profile, stimuli):
        print_line(json.dumps(event))


def open_file(path: Path, args: Namespace, profile: Profile) -> OpenRecording:
    """Opens a recording, logs its warnings, and works out where its electrodes were."""
    opened = with_file_options(path, open_recording(path, args.rate), args)
    log_warnings(path, opened)
    if round(opened.info.rate) < LOWEST_RATE:
        raise UserError(
            f"The sample rate of {path} is {opened.info.rate:g} Hz, and decoding needs {LOWEST_RATE:g} Hz or more. "
            "Record at a higher rate, or give the true one with --rate."
        )
    channels, labels = profile.settings.channels, opened.info.labels
    if args.positions:
        return opened
    has_roles = any(map(has_role, labels))
    is_guessed = not has_roles or any(board in opened.format for board in _UNLABELLED_BOARDS)
    if is_guessed and channels.positions and len(channels.positions) in (opened.eeg_channels, len(labels)):
        log.warning("%s does not say where its electrodes were; using the profile's positions.", path)
        return with_electrode_positions(opened, channels.positions)
    if not (has_roles or channels.ssvep or channels.blink):
        raise UserError(
            f"None of the channels of {path} ({', '.join(labels)}) is known as a place for SSVEP (such as Oz) or for "
            f"blinks (such as Fp1 or VEOG). Say where all {len(labels)} were with --positions O1,O2,..., "
            "or pick some with --ssvep-channels and --blink-channels."
        )
    return opened


def warn_of_simulation(profile: Profile, info: StreamInfo) -> None:
    if info.simulated:
        log.warning("This signal is simulated, so the results say nothing about any person.")
    elif notice := unused_calibration_notice(profile, info):
        log.warning("%s", notice)


def file_events(path: Path, opened: OpenRecording, profile: Profile, stimuli: Sequence[Stimulus]) -> Iterator[Event]:
    info, chunks = decodable_info(opened), decodable_chunks(opened)
    if profile.settings.decoder.name == DECODER:
        require_gaze(profile, info)
    if sys.stderr.isatty():
        chunks = _with_progress(chunks, path, info.rate, opened.seconds)
    changes: list[SignalChange] = []
    yield from decode_chunks(info, chunks, decoding_plan(profile, info, stimuli), changes.append)
    _report_faults(path, changes, opened.seconds)


def print_line(line: str) -> None:
    """Prints a line above the progress bar, if they share a terminal."""
    if sys.stderr.isatty() and sys.stdout.isatty():
        from tqdm import tqdm

        tqdm.write(line)
    else:
        print(line)


def _report_faults(path: Path, changes: Sequence[SignalChange], seconds: float) -> None:
    """Warns of long electrode faults, which would otherwise look like a person who did nothing."""
    lasted: dict[str, float] = defaultdict(float)
    for change, following in pairwise([*changes, SignalChange(seconds, None, None)]):
        if fault := change.fault or change.blink_fault:
            lasted[fault] += following.t - change.t
    for fault, faulty_s in lasted.items():
        if faulty_s > _NOTABLE_SHARE * seconds:
            log.warning(
                "%s: the SSVEP or blink channels are %s for %.0f of its %.0f s, and give no events then. "
                "Check the electrodes, and the file's unit.",
                *(path, fault, faulty_s, seconds),
            )


def _with_progress(chunks: Iterator[Chunk], path: Path, rate: float, seconds: float) -> Iterator[Chunk]:
    from tqdm import tqdm

    with tqdm(desc=path.name, total=1.0, leave=False, bar_format="{l_bar}{bar}| {remaining} left") as bar:
        for chunk in chunks:
            yield chunk
            bar.update(min(1.0, chunk.end / rate / seconds) - bar.n)
