"""Reads the lines of a text file, in any encoding and with any line ends."""

import codecs
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from bci_assist.errors import UserError

CHARACTERS_AT_ONCE = 2**19
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes that are not UTF-8 arrive as surrogates. Numbers are the same in every code page, so any one will do.
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


class LineBatch(NamedTuple):
    first: int  # the first line's number in the file, from 1
    texts: list[str]
    is_ended: bool = True  # if not, this is the last line alone, and it may have been cut


def read_lines(path: Path) -> Iterator[LineBatch]:
    encoding = _encoding(path)
    number, rest = 1, ""
    with path.open(encoding=encoding, errors="surrogateescape" if encoding == "utf-8" else "ignore") as file:
        while text := file.read(CHARACTERS_AT_ONCE):
            if not text.isascii():
                text = text.translate(_LEGACY).replace("\ufeff", "")
            # A crash leaves zeros, and DOS ends a file with Ctrl-Z.
            *texts, rest = (rest + text.replace("\0", "").replace("\x1a", "")).split("\n")
            if texts:
                yield LineBatch(number, texts)
            number += len(texts)
            if len(rest) > CHARACTERS_AT_ONCE:
                raise UserError(
                    f"{path}, line {number}, is too long for a table of EEG. "
                    "Export it with a row for each sample and a column for each channel."
                )
    if rest:
        yield LineBatch(number, [rest], is_ended=False)


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(64)
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
