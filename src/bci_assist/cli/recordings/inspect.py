"""Implements `inspect`, which says what a recording holds."""

import json
import math
from argparse import Namespace
from collections import Counter
from typing import Any

from bci_assist.cli.recordings.options import with_file_options
from bci_assist.recordings.errors import printable
from bci_assist.recordings.reading import log_warnings, open_recording
from bci_assist.recordings.recording import OpenRecording

_MOST_LISTED = 12


def inspect(args: Namespace) -> None:
    opened = with_file_options(args.file, open_recording(args.file, args.rate), args)
    facts = _facts(opened)
    log_warnings(args.file, opened)
    if args.json:
        print(json.dumps(facts))
        return
    first, counts = facts["first_value_uv"], Counter(note.text for note in opened.annotations)
    lines = {
        "Format": opened.format + ", of the simulated person" * opened.info.simulated,
        "Rate": f"{opened.info.rate:g} Hz",
        "EEG channels": f"{opened.eeg_channels}: {', '.join(opened.info.labels[: opened.eeg_channels])}",
        "Other inputs": ", ".join(opened.info.labels[opened.eeg_channels :]),
        "Samples": f"{opened.samples}, over {facts['seconds']:g} s",
        "First value": "" if first is None else f"{first:.10g} µV",
        "Pauses": _listed([f"{pause.seconds:g} s at {pause.onset:g} s" for pause in opened.pauses]),
        "Markers": _listed([f"{text[:40]} (×{count})" for text, count in counts.most_common()]),
    }
    for name, value in lines.items():
        print(f"{name + ':':14}{printable(value) or 'none'}")


def _facts(opened: OpenRecording) -> dict[str, Any]:
    first = next((float(chunk.samples[0, 0]) for chunk in opened.chunks() if len(chunk.samples)), math.nan)
    return {
        "format": opened.format,
        "simulated": opened.info.simulated,
        "rate_hz": opened.info.rate,
        "eeg_channels": opened.eeg_channels,
        "labels": opened.info.labels,
        "samples": opened.samples,
        "seconds": round(opened.seconds, 6),
        "first_value_uv": first if math.isfinite(first) else None,
        "pauses": [{"onset": round(onset, 6), "seconds": round(seconds, 6)} for onset, seconds in opened.pauses],
        "markers": [
            {"onset": round(note.onset, 6), "seconds": round(note.duration, 6), "text": note.text}
            for note in opened.annotations
        ],
        "warnings": opened.warnings,
    }


def _listed(items: list[str]) -> str:
    more = f" and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + more
