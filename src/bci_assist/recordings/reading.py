"""Opens a recording of any format, which it tells from the file's content."""

import logging
import math
import re
from dataclasses import replace
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.recordings.brainvision.header import file_role, header_of
from bci_assist.recordings.edf.reader import open_edf
from bci_assist.recordings.errors import cut_short, guarded, guarded_chunks, no_samples, printable
from bci_assist.recordings.recording import HIGHEST_RATE, OpenRecording, Pause, check_size
from bci_assist.recordings.scratch import ScratchFolder, unpack
from bci_assist.values.eeg import Annotation

log = logging.getLogger(__name__)

_FORMATS = "EDF, BDF, XDF, BrainVision, FIF or a table of text"
_PAUSES_NAMED = 5
_LOWEST_RATE = 1.0
HEAD_BYTES = 4096
_SIGNATURES = {
    b"\xffBIOSEMI": "BDF",
    b"XDF:": "XDF",
    b"\0\0\0\x64\0\0\0\x1f\0\0\0\x14": "FIF",
    b"\x1f\x8b\x08": "gzip",
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
}
# A table may begin with a 0 and spaces too, but it has a line break before long.
_EDF = re.compile(rb"0[ \0]{7}(?:[^\n]{176}[ \d\0]{8}|[^\n]*\Z)")
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19]")


def open_recording(path: Path, rate: float | None = None) -> OpenRecording:
    """Opens and checks a recording without loading its samples. `rate` overrides the one that the file states."""
    if rate is not None and not _LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise UserError(f"--rate cannot be {rate:g}. Give the samples a second, such as 250, up to {HIGHEST_RATE:g}.")
    opened = _open(path, rate)
    if not opened.samples:
        raise no_samples(path)
    if rate is not None and rate != opened.info.rate:
        opened = _at_rate(opened, rate)
    if opened.info.rate < _LOWEST_RATE:
        raise UserError(f"{path} claims {opened.info.rate:g} samples a second, which is no EEG. Choose another file.")
    check_size(path, opened.eeg_channels, opened.info.rate, opened.seconds)
    notes = sorted((note for note in opened.annotations if math.isfinite(note.end)), key=lambda note: note.onset)
    chunks = opened.chunks
    return replace(
        opened,
        info=replace(opened.info, labels=tuple(map(printable, opened.info.labels))),
        chunks=lambda: guarded_chunks(path, opened.format, chunks()),
        annotations=tuple(notes),
        warnings=tuple(map(printable, opened.warnings)),
    )


def log_warnings(path: Path, opened: OpenRecording) -> None:
    for warning in opened.warnings:
        log.warning("%s: %s", path, warning)
    for pause in opened.pauses[:_PAUSES_NAMED]:
        log.warning("%s has a pause of %g s at %g s.", path, round(pause.seconds, 3), round(pause.onset, 3))
    if len(opened.pauses) > _PAUSES_NAMED:
        log.warning("%s has %d pauses in all. `bci-assist inspect --json` lists them.", path, len(opened.pauses))


def _open(path: Path, rate: float | None, *, may_unpack: bool = True) -> OpenRecording:
    with guarded(path, "recording"):
        if path.exists() and not path.is_file():
            raise UserError(f"{path} is a folder or a device, not a recording. Name a file of {_FORMATS}.")
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
        kind, header = detect_format(head), None
        if kind in ("marker", "binary", "text"):  # BrainVision's samples have no signature
            header = header_of(path, needed=kind == "marker")
    if header or kind == "header":
        with guarded(header or path, "BrainVision"):
            from bci_assist.recordings.brainvision.reader import open_brainvision

            return open_brainvision(header or path)
    with guarded(path, kind):
        match kind:
            case "EDF" | "BDF":
                return open_edf(path)
            case "XDF":
                from bci_assist.recordings.xdf.reader import open_xdf

                return open_xdf(path, rate)
            case "FIF":
                from bci_assist.recordings.fif import open_fif

                return open_fif(path)
            case "gzip" if may_unpack:
                return _open_packed(path, rate)
            case "workbook":
                raise UserError(f"{path} is a workbook or an archive. Save its table as CSV, or unpack it.")
            case "text" if not head:
                raise UserError(f"{path} is empty. Choose the file with the recording itself.")
            case "text":
                from bci_assist.recordings.tables.reader import open_table

                return open_table(path, rate)
    raise UserError(
        f"{path} is not a recording of a known kind. Export it as {_FORMATS}; "
        "a BrainVision .eeg needs its .vhdr beside it."
    )


def _open_packed(path: Path, rate: float | None) -> OpenRecording:
    scratch = ScratchFolder()
    is_whole = unpack(path, unpacked := scratch.folder / "unpacked_raw.fif")  # only MNE cares about the name
    try:
        opened = _open(unpacked, rate, may_unpack=False)
    except UserError as error:
        raise UserError(str(error).replace(str(unpacked), str(path))) from None
    cut = () if is_whole else (cut_short(opened.samples / opened.info.rate),)
    warnings = tuple(dict.fromkeys(opened.warnings + cut))
    return replace(opened, chunks=lambda _kept=scratch: opened.chunks(), warnings=warnings)  # type: ignore[misc]


def _at_rate(opened: OpenRecording, rate: float) -> OpenRecording:
    """Returns the recording at another rate. Annotations and pauses stay with their samples."""
    scale = opened.info.rate / rate
    return replace(
        opened,
        info=replace(opened.info, rate=rate),
        annotations=tuple(Annotation(n.onset * scale, n.duration * scale, n.text) for n in opened.annotations),
        pauses=tuple(Pause(pause.onset * scale, pause.seconds * scale) for pause in opened.pauses),
        warnings=(*opened.warnings, f"It states {opened.info.rate:g} Hz; using the {rate:g} Hz that you gave."),
    )


def detect_format(head: bytes) -> str:
    """Returns a format's name, BrainVision's `header` or `marker`, or else `text` or `binary`."""
    for signature, kind in _SIGNATURES.items():
        if head.startswith(signature):
            return kind
    if _EDF.match(head):
        return "EDF"
    if part := file_role(head):
        return part
    # A crash can leave zeros at the end of any file.
    return "text" if _is_utf16(head) or not _CONTROL.search(head.rstrip(b"\0")) else "binary"


def _is_utf16(head: bytes) -> bool:
    even, odd = head[0:64:2], head[1:64:2]
    return head[:2] in (b"\xff\xfe", b"\xfe\xff") or (all(even) and not any(odd)) or (all(odd) and not any(even))
