"""Finds fonts for any script, and breaks plain text into lines."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from matplotlib import font_manager, get_data_path
from matplotlib.ft2font import FT2Font, LoadFlags

DEFAULT_FONT = "DejaVu Sans"  # ships with matplotlib
BOLD_WIDER = 1.15
_WORD = re.compile(r"\S*\d (?:%|Hz|dB|s|min|h)(?!\w)\S*|\S+")  # a unit stays with its number
_BOX_EMS = 1.2
_TRUETYPE = (1, 0)  # the only kind of outline that matplotlib embeds as text


def families_for(text: str) -> list[str]:
    """Returns the font families that together have all the characters of `text`."""
    return list(dict.fromkeys([DEFAULT_FONT, *(family for letter in text if (family := _family(letter)))]))


def has_no_font(letter: str) -> bool:
    return not letter.isspace() and _family(letter) is None


def width(text: str, size: float) -> float:
    return size * sum(map(_ems, text))


def wrap(text: str, size: float, room: float) -> list[str]:
    """Breaks text into lines at most `room` wide: at spaces, never at hyphens, and within only a word that is wider."""
    lines = []
    for paragraph in text.splitlines() or [""]:
        line = ""
        for word in _WORD.findall(" ".join(_printable(paragraph).split())):
            for piece in _pieces(word, size, room):
                if line and width(f"{line} {piece}", size) > room:
                    lines.append(line)
                    line = ""
                line = f"{line} {piece}".lstrip()
        lines.append(line)
    return lines


def _printable(text: str) -> str:
    return "".join(" " if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in text)


def _pieces(word: str, size: float, room: float) -> Iterator[str]:
    start, used = 0, 0.0
    for i, letter in enumerate(word):
        if (used := used + width(letter, size)) > room and i > start:
            yield word[start:i]
            start, used = i, width(letter, size)
    yield word[start:]


@cache
def _default_font() -> FT2Font:
    font = FT2Font(str(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")))
    font.set_size(100, 72)
    return font


@cache
def _ems(letter: str) -> float:
    if not _default_font().get_char_index(ord(letter)):
        return _BOX_EMS
    return float(_default_font().load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / 100)


@cache
def _family(letter: str) -> str | None:
    if _default_font().get_char_index(ord(letter)):
        return DEFAULT_FONT
    return next((family for family, letters in _installed().items() if ord(letter) in letters), None)


@cache
def _installed() -> dict[str, frozenset[int]]:
    found = {}
    for entry in font_manager.fontManager.ttflist:
        regular = entry.style == "normal" and entry.weight == 400
        if regular and entry.name not in found and not entry.name.startswith(("Last Resort", "cm")):
            with suppress(OSError, RuntimeError):  # removed since matplotlib listed it, or not a font after all
                font = FT2Font(entry.fname)
                if (table := font.get_sfnt_table("maxp")) and table["version"] == _TRUETYPE:
                    found[entry.name] = frozenset(font.get_charmap())
    return found
