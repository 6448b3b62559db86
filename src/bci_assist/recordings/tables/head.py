"""Reads the start of a table, from which the use of its columns is inferred."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median_high, mode
from typing import NamedTuple

import numpy as np

from bci_assist.errors import UserError
from bci_assist.recordings.errors import no_samples
from bci_assist.recordings.recording import MOST_CHANNELS, check_size
from bci_assist.recordings.tables.dialect import Dialect, find_decimal, find_separator, is_comment, is_value
from bci_assist.recordings.tables.text import CHARACTERS_AT_ONCE, read_lines
from bci_assist.recordings.tables.timestamps import epoch_unit, is_clock
from bci_assist.signals.positions import known_position
from bci_assist.values.eeg import Floats

_LINES_SEARCHED, _LINES_KEPT, _CHARACTERS_KEPT = 300, 8192, 8 * CHARACTERS_AT_ONCE
_FAMILIAR = re.compile(r"time|sample|raw_|(eeg|exg|ch|chan|channel)[ _]?\d|exg ch|marker|eog", re.I)
_UNIT = re.compile(r"[(\[]?(\w?v|(micro|milli)?volts?|[mµu]?s|sec(onds)?|g|%|hz|-|deg/s|units?)[)\]]?", re.I)


class CounterColumn(NamedTuple):
    """A column that counts samples, rising by `step` and wrapping at `modulus`."""

    column: int
    modulus: int
    step: int = 1


@dataclass(frozen=True)
class TableHead:
    """The text above a table, the names of its columns, and its first rows."""

    path: Path
    dialect: Dialect
    preamble: str
    names: tuple[str, ...]  # empty if there is no header
    units: tuple[str, ...]  # from a row of their own
    first_line: int  # where the samples may begin
    rows: list[list[str]]
    width: int  # of a usual row
    _values: dict[int, Floats] = field(default_factory=dict)

    def cells(self, column: int) -> list[str]:
        return [row[column].strip() if column < len(row) else "" for row in self.rows]

    def values(self, column: int) -> Floats:
        if column not in self._values:
            self._values[column] = self.dialect.numbers(self.cells(column))
        return self._values[column]

    def is_clock(self, column: int) -> bool:
        return any(column < len(row) and is_clock(row[column]) for row in self.rows[:5])

    def named(self, pattern: str) -> list[int]:
        """Returns the columns whose whole names match the pattern."""
        return [i for i, name in enumerate(self.names) if re.fullmatch(pattern, name, re.I)]

    def stated(self, pattern: str) -> float | None:
        """Returns the number that follows words matching the pattern, in the text above the table."""
        found = re.search(rf"(?:{pattern})[^\w\n-]{{0,9}}(?:hz\W{{1,9}})?(-?\d[\d.,e+]*)( ?khz)?", self.preamble, re.I)
        if found and not re.fullmatch(r"\d\d?[.,]\d{3}", found[1].rstrip(",.")):  # 1,000 could be 1 or 1000
            with suppress(ValueError):
                return float(found[1].rstrip(",.").replace(",", ".")) * (1000 if found[2] else 1)
        return None

    def counter_in(self, column: int, modulus: int = 2**32, steps: tuple[int, ...] = (1,)) -> CounterColumn | None:
        """Returns the column as a counter, or None if it does not count the samples."""
        rises = np.diff(self.values(column)) % modulus
        return next(
            (CounterColumn(column, modulus, step) for step in steps if (rises == step).sum() > 0.7 * len(rises)), None
        )

    def times_among(self, columns: Iterable[int]) -> tuple[int, ...]:
        """Returns the columns that hold Unix time, and then those that hold the time of day."""
        found = [(self.is_clock(i), i) for i in columns if self.is_clock(i) or epoch_unit(self.values(i))]
        return tuple(column for _, column in sorted(found))

    def mostly(self, column: int, low: float, high: float) -> bool:
        values = self.values(column)
        return bool(((values >= low) & (values <= high)).mean() > 0.7)

    def looks_like_markers(self, column: int) -> bool:
        return self.mostly(column, 0, 0) and not np.nan_to_num(self.values(column) % 1).any()


def read_head(path: Path) -> TableHead:
    lines = _first_lines(path)
    searched = lines[:_LINES_SEARCHED]
    splitter = Dialect(find_separator(searched))
    table = [splitter.split(line) for line in searched]
    if table and (widest := median_high(map(filled_width, table))) > 4 * MOST_CHANNELS:
        check_size(path, widest, 0, 0)
    counts = [0 if is_comment(line) else _value_count(row) for line, row in zip(searched, table, strict=True)]
    if not any(counts):
        raise _no_table(path, searched)
    usual = median_high([count for count in counts if count])
    data = [i for i, count in enumerate(counts) if count >= 0.6 * usual]
    if len(data) > 1 and _only_numbers_its_columns(table[data[0]]):
        data = data[1:]
    header = _find_header(table[: data[0]], mode(filled_width(table[i]) for i in data))
    names = () if header is None else _names(table[header])
    start, units = data[0] if header is None else header + 1, tuple[str, ...]()
    if start < data[0] and any(_UNIT.fullmatch(cell.strip()) for cell in table[start]):
        start, units = start + 1, tuple(cell.strip(" ()[]") for cell in table[start])
    rows = [splitter.split(line) for line in lines[data[0] :] if not is_comment(line)]
    rows = [row for row in rows if 2 * sum(map(bool, map(str.strip, row))) > usual]
    if not rows:
        raise no_samples(path)
    dialect = Dialect(splitter.separator, find_decimal(path, splitter.separator, rows[:_LINES_SEARCHED]))
    preamble = "\n".join(lines[: data[0] if header is None else header])
    return TableHead(path, dialect, preamble, names, units, start + 1, rows, mode(map(filled_width, rows)))


def filled_width(row: Sequence[str]) -> int:
    """Returns the number of cells, without the empty ones at the row's end."""
    width = len(row)
    while width and not row[width - 1].strip():
        width -= 1
    return width


def _first_lines(path: Path) -> list[str]:
    lines: list[str] = []
    size = 0
    for piece in read_lines(path):
        if piece.is_ended or not any(line.strip()[:1].isdigit() for line in lines[-1:]):
            lines += piece.texts
        size += sum(map(len, piece.texts))
        if len(lines) >= _LINES_KEPT or size >= _CHARACTERS_KEPT:
            break
    return lines[:_LINES_KEPT]


def _value_count(row: Sequence[str]) -> int:
    """Returns the number of numbers and times in a row, or 0 if it is mostly words."""
    filled = [cell for cell in row if cell.strip()]
    count = sum(map(is_value, filled))
    return count if 3 * count >= len(filled) else 0


def _only_numbers_its_columns(row: Sequence[str]) -> bool:
    """Whether this is a header of 0, 1, 2 and so on, which pandas writes when it has no names."""
    filled = [cell.strip() for cell in row if cell.strip()]
    return len(filled) > 3 and filled == [str(i) for i in range(len(filled))]


def _find_header(above: Sequence[Sequence[str]], width: int) -> int | None:
    """Finds the row of column names among the titles, export details, group names and units above the samples."""
    best = []
    for i, row in enumerate(above):
        words = [name for name in _names(row) if name and not is_value(name) and "=" not in name]
        familiar = sum(bool(_FAMILIAR.match(word) or known_position(word)) for word in words)
        if 2 * len(words) > width or (familiar > 1 and 3 * len(words) > width) or (familiar and width <= 2):
            best.append((familiar, len(set(words)), i))
    return max(best)[2] if best else None


def _names(row: Sequence[str]) -> tuple[str, ...]:
    cells = [" ".join(cell.strip(" #%'").split()) for cell in row]
    if row[0].strip() == "#":
        cells[0] = "index"
    return tuple(cells[: filled_width(cells)])


def _no_table(path: Path, lines: Sequence[str]) -> UserError:
    text = "\n".join(lines)
    if not text.strip() or re.search(r"openbci|tp9|eeg ?1|\b(fp1|o1|oz)\b", text, re.I):
        return no_samples(path)
    return UserError(
        f"{path} is text, but not a table of samples. Export the recording as EDF, "
        "or with a row for each sample and a column for each channel."
    )
