"""Finds words by their prefix, ignoring accents, apostrophes and hyphens."""

import re
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bci_assist.language.text import unaccented

Ints = NDArray[np.integer]
Floats = NDArray[np.float64]

_PLAIN: dict[str, str | int | None] = {"'": None, "-": None, "ß": "ss", "œ": "oe", "æ": "ae"}
_TO_PLAIN = str.maketrans(_PLAIN)
_SPECIAL = re.compile(f"[{re.escape(''.join(_PLAIN))}]")


def code_points(text: str) -> Ints:
    return np.frombuffer(text.encode("utf-32-le", "replace"), np.uint32)


class PrefixIndex:
    """A sorted index of lower-case words, whose ids count from `first_id`."""

    def __init__(self, lower: Sequence[str], first_id: int = 0) -> None:
        spellings = list(lower)
        ids = list(range(len(lower)))
        shortest = [0] * len(lower)
        for number, word in enumerate(lower):
            if special := _SPECIAL.search(word):
                # "dont" also finds "don't", but only from where the two differ, or the word would count twice.
                spellings.append(word.translate(_TO_PLAIN))
                ids.append(number)
                shortest.append(special.start() + (1 if special.group() in "'-" else 2))
        keys = [unaccented(word) for word in spellings]
        order = sorted(range(len(keys)), key=keys.__getitem__)
        self._keys = [keys[entry] for entry in order]
        self._ids = np.array(ids, np.int32)[order] + first_id
        self._shortest = np.array(shortest, np.int16)[order]
        self._codes = code_points(" ".join(spellings) + " ")
        self._starts = np.cumsum([0, *(len(word) + 1 for word in spellings)])[order]
        self._all = np.arange(len(lower)) + first_id
        self._initials = np.array([ord(word[0]) for word in lower], np.intp)

    def find(self, lower: str) -> tuple[Ints, Ints]:
        """Returns the ids of the words with this prefix, and each one's next code point: a space if complete."""
        if not lower:
            return self._all, self._initials
        key = unaccented(lower)
        span = slice(bisect_left(self._keys, key), bisect_left(self._keys, key + "\U0010ffff"))
        counted = self._shortest[span] <= len(key)
        return self._ids[span][counted], self._codes[self._starts[span][counted] + len(key)]
