"""Encodes the parts of an EDF+ file. edfio writes only whole files, and a recording must grow as it is made."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

import numpy as np

from bci_assist.values.eeg import Annotation, Floats, StreamInfo

COUNT_AT = 236  # where the header gives the number of records
DIGITAL_MAX = 32767
# The end of the header's recording field in a file of the simulated person: the equipment, and one more subfield.
SIMULATED_MARK = "bci-assist simulated"
_NOTES_LABEL = "EDF Annotations"
_TICKS_PER_S = 100_000


@dataclass(frozen=True)
class Scale:
    """The µV at each end of each channel's 16 bits, as numbers that eight characters hold exactly."""

    low: Sequence[float]
    high: Sequence[float]
    filtering: str = ""
    remark: str = ""


@dataclass(frozen=True)
class EdfHeader:
    """The layout of an EDF+ file, which encodes its header and its records."""

    info: StreamInfo
    scale: Scale
    note_bytes: int  # in each record; even

    def header(self, began: datetime | None) -> bytes:
        """Returns the header's bytes. The patient field is anonymous."""
        count, (length, seconds) = len(self.info.labels), record_shape(self.info.rate)
        day = f"{began:%d}-{began.ctime()[4:7].upper()}-{began:%Y}" if began else "X"  # %b follows the locale
        start = f"{began:%d.%m.%y%H.%M.%S}" if began else "01.01.8500.00.00"
        equipment = SIMULATED_MARK if self.info.simulated else "bci-assist"
        whole = [(0, 8), ("X X X X", 80), (f"Startdate {day} X X {equipment}", 80), (start, 16)]
        whole += [(256 * (count + 2), 8), ("EDF+C", 44), (0, 8), (seconds, 8), (count + 1, 4)]
        each: list[tuple[Sequence[object], object, int]] = [
            (safe_labels(self.info.labels), _NOTES_LABEL, 16),
            ([self.scale.remark] * count, "", 80),
            (["uV"] * count, "", 8),
            ([f"{low:.7g}" for low in self.scale.low], -1, 8),
            ([f"{high:.7g}" for high in self.scale.high], 1, 8),
            ([-DIGITAL_MAX] * count, -DIGITAL_MAX - 1, 8),
            ([DIGITAL_MAX] * count, DIGITAL_MAX, 8),
            ([self.scale.filtering] * count, "", 80),
            ([length] * count, self.note_bytes // 2, 8),
            ([""] * count, "", 32),
        ]
        fields = [*whole, *((value, width) for values, last, width in each for value in (*values, last))]
        return "".join(str(value).ljust(width) for value, width in fields).encode("ascii")

    def sample_bytes(self, samples: Floats) -> bytes:
        low, high = np.array(self.scale.low), np.array(self.scale.high)
        digits = np.rint((samples - (low + high) / 2) * (2 * DIGITAL_MAX / (high - low)))
        return bytes(digits.clip(-DIGITAL_MAX, DIGITAL_MAX).astype("<i2").T.tobytes())

    def notes_block(self, seconds: Decimal, notes: Sequence[Annotation]) -> bytes:
        return b"".join([f"+{seconds:f}\x14\x14\0".encode(), *map(encode_note, notes)]).ljust(self.note_bytes, b"\0")


def record_shape(rate: float) -> tuple[int, Decimal]:
    """Returns a record's samples and seconds: at most a second, and as true to the rate as eight characters allow."""
    lengths = np.arange(max(1, int(rate)), int(rate) // 4, -1)
    seconds = np.round(lengths / rate, 6)
    best = np.abs(lengths / seconds / rate - 1).round(13).argmin()
    return int(lengths[best]), Decimal(f"{seconds[best]:.7g}")


def encode_note(note: Annotation) -> bytes:
    # Rounded down, so that none ends after the recording; to fixed places, so that a shortened one still fits.
    onset, end = (math.floor(seconds * _TICKS_PER_S + 1e-3) / _TICKS_PER_S for seconds in (note.onset, note.end))
    text = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in note.text)
    return f"+{onset:.5f}\x15{end - onset:.5f}\x14{text}\x14\0".encode()


def safe_labels(labels: Sequence[str]) -> list[str]:
    """Returns labels that EDF allows: printable ASCII, 16 characters at most, and no two alike."""
    safe: list[str] = []
    for number, label in enumerate(labels, 1):
        plain = "".join(c for c in unicodedata.normalize("NFKD", label) if " " <= c <= "~").strip()
        name = plain = plain[:16].strip() or f"Ch{number}"
        copy = 1
        while name in (*safe, _NOTES_LABEL, "BDF Annotations"):
            copy += 1
            name = f"{plain[: 15 - len(str(copy))]}-{copy}"
        safe.append(name)
    return safe
