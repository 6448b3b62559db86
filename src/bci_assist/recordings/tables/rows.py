"""Reads a table's rows as samples and markers, a block at a time."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import mode

import numpy as np

from bci_assist.errors import UserError
from bci_assist.recordings.markers import MOST_MARKERS
from bci_assist.recordings.recording import Breaks
from bci_assist.recordings.tables.columns import TableColumns
from bci_assist.recordings.tables.dialect import Dialect, is_comment, is_value
from bci_assist.recordings.tables.head import TableHead, filled_width
from bci_assist.recordings.tables.text import read_lines
from bci_assist.values.eeg import Annotation, Floats

_LARGEST_UV = 1e12
_TOTAL = re.compile(r"(grand )?(totals?|sum|average|mean)\b", re.I)


@dataclass(frozen=True)
class RowBlock:
    """Consecutive rows of a table, and the samples among them in µV."""

    rows: list[list[str]]  # including those with only an event; a skipped row is empty
    is_sample: list[bool]
    samples: Floats

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def sample_cells(self, column: int) -> list[str]:
        return [cell for cell, is_sample in zip(self.cells(column), self.is_sample, strict=True) if is_sample]


class RowReader:
    """Parses the rows into blocks, and notes the first line with each kind of fault."""

    def __init__(self, head: TableHead, layout: TableColumns) -> None:
        self.is_cut = False
        self.first_text_line: int | None = None  # the first line that was left out for having words in place of samples
        self.first_missing: int | None = None  # the first line that lacks a value
        self._head, self._layout = head, layout
        self._columns = [signal.column for signal in layout.signals]
        self._scales = np.array([signal.microvolts for signal in layout.signals])
        self._narrowest = max(self._columns) + 1
        self._widest = (len(head.names) or head.width) + layout.spare_columns

    def blocks(self) -> Iterator[RowBlock]:
        for lines in read_lines(self._head.path):
            skipped = max(0, self._head.first_line - lines.first)
            rows = [self._head.dialect.split(line) for line in lines.texts[skipped:]]
            if rows and not lines.is_ended and self._is_partial(rows[0]):
                self.is_cut = True
            elif rows:
                yield self._block(rows, lines.first + skipped)

    def _block(self, rows: list[list[str]], first: int) -> RowBlock:
        is_sample = [self._is_sample(row, line) for line, row in enumerate(rows, first)]
        lines = [line for line, chosen in enumerate(is_sample, first) if chosen]
        cells = [rows[line - first][column] for line in lines for column in self._columns]
        values = self._head.dialect.plain_numbers(cells)
        if values is None:
            values = np.array([self._number(cell, lines[i // len(self._columns)]) for i, cell in enumerate(cells)])
        with np.errstate(over="ignore"):
            samples = values.reshape(-1, len(self._columns)) * self._scales
        if (missing := ~(np.abs(samples) < _LARGEST_UV)).any():
            samples[missing] = np.nan
            self.first_missing = self.first_missing or lines[int(missing.any(axis=1).argmax())]
        return RowBlock(rows, is_sample, samples)

    def _is_sample(self, row: list[str], line: int) -> bool:
        fits = len(row) >= self._narrowest and (len(row) <= self._widest or filled_width(row) <= self._widest)
        is_total = _TOTAL.match(row[0])
        if fits and not is_total and row[self._columns[0]].lstrip(" -")[:1].isdigit() and not is_comment(row[0]):
            return True
        cells = [row[column].strip() for column in self._columns if column < len(row)]
        if _is_blank_or_comment(row):
            row.clear()
            return False
        if is_total or not any(
            cell and (is_value(cell) or self._head.dialect.number(cell) is not None) for cell in cells
        ):
            if any(cells) or not (fits or any(map(is_value, row))):
                self.first_text_line = self.first_text_line or line
                row.clear()
            return False
        if not fits:
            cause = "Decimal commas need semicolons between the values. " if len(row) > self._widest else ""
            raise UserError(
                f"{self._head.path}, line {line}, has {filled_width(row)} values, and the table has "
                f"{len(self._head.names) or self._head.width} columns. {cause}Mend that line or delete it."
            )
        return True

    def _number(self, cell: str, line: int) -> float:
        value = self._head.dialect.number(cell)
        if value is None:
            raise UserError(
                f"{self._head.path}, line {line}: cannot read {cell.strip()[:40]!r} as a number. "
                f"Write it like -1234{self._head.dialect.decimal}5, or leave the cell empty."
            )
        return value

    def _is_partial(self, row: Sequence[str]) -> bool:
        """Whether a last line with no line end was cut by a crash. An editor can leave such a line whole."""
        if _is_blank_or_comment(row):
            return False
        rows, last = self._head.rows[:300], self._head.width - 1
        if len(row) < min(mode(map(len, rows)), last + 1):
            return True
        cell, usual = row[last].strip(), [other[last].strip() for other in rows if last < len(other)]
        if not usual or not all(usual):
            return False
        if all(map(is_value, usual)) and not is_value(cell):
            return True
        return _decimals(cell) < min(map(_decimals, usual)) or (
            last in self._layout.times and len(cell) < min(map(len, usual))
        )


def _is_blank_or_comment(row: Sequence[str]) -> bool:
    return is_comment(row[0]) or not "".join(row).strip(",;\t ")


def _decimals(cell: str) -> int:
    return len(cell.replace(",", ".").partition(".")[2])


@dataclass
class _Run:
    code: str
    begin: int
    end: int | None = None


class MarkerColumn:
    """Turns a column of codes into annotations. A code that repeats from row to row is one marker of that length."""

    def __init__(self, column: int, dialect: Dialect) -> None:
        self._column, self._dialect = column, dialect
        self._runs: list[_Run] = []
        self._row, self._cell, self._code = 0, "", ""

    def feed(self, block: RowBlock) -> None:
        for cell, row, is_sample in zip(block.cells(self._column), block.rows, block.is_sample, strict=True):
            if cell != self._cell and row:
                self._change_to(cell)
            self._row += is_sample

    def annotations(self, breaks: Breaks, rate: float) -> list[Annotation]:
        notes = []
        for run in self._runs:
            begin, end = min(run.begin, self._row - 1), self._row if run.end is None else run.end
            length = breaks.position(end - 1) + 1 - breaks.position(begin) if end - begin > 1 else 0
            notes.append(Annotation(breaks.position(begin) / rate, length / rate, run.code))
        return notes

    def _change_to(self, cell: str) -> None:
        number = self._dialect.number(cell)
        code = cell.strip() if number is None else f"{number:.10g}" if abs(number) > 0 else ""
        if code != self._code:
            if self._runs and self._runs[-1].end is None:
                self._runs[-1].end = self._row
            if code and len(self._runs) < MOST_MARKERS:
                self._runs.append(_Run(code, self._row))
        self._cell, self._code = cell, code
