"""Detects how a table separates its cells and writes its numbers."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bci_assist.errors import UserError
from bci_assist.recordings.tables.timestamps import is_clock
from bci_assist.values.eeg import Floats

# On a tie the earlier one wins. The OpenBCI GUI writes "1,5, 2,5" where the decimal mark is a comma.
_SEPARATORS = ("\t", ";", "|", ", ", ",", " ")
_NUMBER = re.compile(r"[-+−]?((\d{1,40}([.,]\d{3}){0,6}([.,]\d{0,40})?|[.,]\d{1,40})(e[-+]?\d{1,3})?|nan|inf)", re.I)
_MISSING = re.compile(r"|-+|\?|na|n/a|null|none|#.*", re.I)
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’\xa0\u202f](?=\d{3}(?!\d))")
_THOUSANDS = {",": re.compile(r"[-+]?\d{1,3}(,\d{3})+\.\d+"), ".": re.compile(r"[-+]?\d{1,3}(\.\d{3})+,\d+")}
_AMBIGUOUS = re.compile(r"[-+−]?[1-9]\d{0,2}([.,]\d{3})+")


@dataclass(frozen=True)
class Dialect:
    """A table's separator and decimal mark, which split its lines and parse its cells."""

    separator: str
    decimal: str = "."

    def split(self, line: str) -> list[str]:
        if '"' in line:
            with suppress(csv.Error):
                cells = next(csv.reader([line.strip(" ")], delimiter=self.separator[0], skipinitialspace=True))
                is_wrapped = cells and not any(cells[1:]) and cells[0].count(self.separator) > 1
                # A spreadsheet that expected another separator keeps the whole line in one cell.
                return cells[0].split(self.separator) if is_wrapped else cells or [""]
        return (line.split() or [""]) if self.separator == " " else line.split(self.separator)

    def number(self, cell: str) -> float | None:
        """Parses a cell. Returns NaN for a value that is marked as missing, and None for what is not a number."""
        cell = _SPACED_THOUSANDS.sub("", unicodedata.normalize("NFKC", cell).strip().replace("−", "-"))
        if "," in cell and "." in cell:
            cell = next((cell.replace(mark, "") for mark, form in _THOUSANDS.items() if form.fullmatch(cell)), cell)
        elif self.decimal not in cell and _AMBIGUOUS.fullmatch(cell):
            return None
        with suppress(ValueError):
            return float(cell.replace(",", "."))
        return math.nan if _MISSING.fullmatch(cell) else None

    def plain_numbers(self, cells: Sequence[str]) -> Floats | None:
        """Parses cells quickly, or returns None if any needs the slower `number`."""
        if self.decimal == "," and cells:
            if "." in (joined := "\n".join(cells)):
                return None
            cells = joined.replace(",", ".").split("\n")
        try:
            return np.fromiter(map(float, cells), float, len(cells))
        except ValueError:
            return None

    def numbers(self, cells: Sequence[str]) -> Floats:
        """Parses counters and times, in which `9,001` is a whole number. All that is not finite becomes NaN."""
        values = self.plain_numbers(cells)
        if values is None:
            values = np.array([self.number(self._without_thousands(cell)) for cell in cells], float)
        return np.where(np.isfinite(values), values, np.nan)

    def _without_thousands(self, cell: str) -> str:
        return re.sub("[.,]", "", cell) if self.decimal not in cell and _AMBIGUOUS.fullmatch(cell.strip()) else cell


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a time, in any dialect."""
    return bool(_NUMBER.fullmatch(_SPACED_THOUSANDS.sub("", cell.strip()))) or is_clock(cell)


def find_separator(lines: Sequence[str]) -> str:
    """Returns the separator that leaves the least text that is neither a number nor a time."""
    lines = [line for line in lines if re.search(r"\d", line) and not is_comment(line)][-20:]
    used = [mark for mark in _SEPARATORS if 2 * sum(mark in line.strip(" ") for line in lines) > len(lines)]
    if ", " in used and not any(re.search(r"(^| )-?\d+,\d+(, |$)", line) for line in lines):
        used.remove(", ")

    def unexplained(mark: str) -> int:
        return sum(len(cell.strip()) for line in lines for cell in Dialect(mark).split(line) if not is_value(cell))

    return min(used, key=unexplained, default=",")


def find_decimal(path: Path, separator: str, rows: Sequence[Sequence[str]]) -> str:
    """Returns the decimal mark, or raises `UserError` if a comma could equally separate thousands."""
    marked = [cell.strip() for row in rows for cell in row if "," in cell or "." in cell]
    marked = [cell for cell in marked if _NUMBER.fullmatch(cell.replace(" ", ""))]
    clear = [cell.rfind(",") > cell.rfind(".") for cell in marked if not _AMBIGUOUS.fullmatch(cell)]
    if clear:
        return "," if 2 * sum(clear) > len(clear) else "."
    doubtful = next((cell for cell in marked if "," in cell), None)
    if doubtful and separator not in (";", ", "):
        raise UserError(
            f"In {path}, the comma in {doubtful} could mark decimals or thousands. "
            "Save the table with a decimal point and no thousands separator."
        )
    return "," if doubtful else "."


def is_comment(line: str) -> bool:
    return line.lstrip(' "').startswith(("%", "# ", "##", "//", "```"))
