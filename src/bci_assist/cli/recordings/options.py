"""Applies `--positions` and `--marker`, which supply what a recording does not say."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.recordings.markers import absent_codes, parse_meanings, translate
from bci_assist.recordings.recording import OpenRecording
from bci_assist.signals.positions import UNUSED, is_unused, known_position, with_positions
from bci_assist.signals.roles import has_role


def with_file_options(path: Path, opened: OpenRecording, args: Namespace) -> OpenRecording:
    if args.positions:
        opened = with_electrode_positions(opened, _checked(path, opened, args.positions.split(",")))
    if meanings := parse_meanings(getattr(args, "marker", None) or ()):
        absent = absent_codes(opened.annotations, meanings)
        warning = f"It has no marker {', '.join(absent)}. `bci-assist inspect` lists those that it has."
        opened = replace(
            opened,
            annotations=translate(opened.annotations, meanings, opened.seconds),
            warnings=(*opened.warnings, warning) if absent else opened.warnings,
        )
    return opened


def _checked(path: Path, opened: OpenRecording, positions: list[str]) -> list[str]:
    labels = opened.info.labels
    if len(positions) not in (opened.eeg_channels, len(labels)):
        raise UserError(
            f"--positions names {len(positions)} electrodes, but {path} has {len(labels)} channels "
            f"({', '.join(labels)}). Give one for each, with {UNUSED} for unused."
        )
    for position in positions:
        if not (is_unused(position) or known_position(position) or has_role(position)):
            raise UserError(f"{position!r} is no electrode position. Use 10-20 names such as Oz, VEOG, or {UNUSED}.")
    return positions


def with_electrode_positions(opened: OpenRecording, positions: Sequence[str]) -> OpenRecording:
    """Relabels the channels with their positions. Any inputs beyond those keep their names."""
    return replace(opened, info=with_positions(opened.info, [*positions, *opened.info.labels[len(positions) :]]))
