"""Formats tables for a terminal. Control characters are removed, since a cell may come from a device."""

from collections.abc import Sequence

from bci_assist.recordings.errors import printable


def table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(printable(cell).ljust(width) for cell, width in zip(row, widths, strict=True)) for row in rows)
    return "\n".join(line.rstrip() for line in lines)
