"""Splits text into words, and gives the forms under which words are compared."""

import re
import unicodedata
from collections.abc import Iterator

START = "."  # the context at the start of a sentence
PAUSE = ","  # after a comma, colon or semicolon
NUMBER = "#"
LONGEST_WORD = 40

# Accents typed as combining marks, and the vowel signs of Hebrew, Arabic and Indic scripts, are not \w.
_MARKS = "".join(chr(code) for code in range(0x300, 0xE50) if unicodedata.category(chr(code)).startswith("M"))
_LETTER = rf"(?:[^\W_]|[{_MARKS}])"
WORD = re.compile(rf"{_LETTER}+(?:['’-]{_LETTER}+)*")
_PARTIAL_BACKWARDS = re.compile(rf"['’-]?{WORD.pattern}")
_TOKEN = re.compile(rf"{WORD.pattern}|[.!?…\n¿¡,;:]")
_TITLES = frozenset({"mr", "mrs", "ms", "dr", "sr", "sra"})
_LOOK_BACK = 120


class _Unaccented(dict[int, str]):
    def __missing__(self, code: int) -> str:
        self[code] = unicodedata.normalize("NFD", chr(code))[0] if code < 0x530 else chr(code)
        return self[code]


_UNACCENTED = _Unaccented(str.maketrans("ßœæøłıς", "soaoliσ"))  # type: ignore[arg-type]


def partial_word(text: str) -> str:
    """Returns the word being typed, at the end of `text`."""
    match = _PARTIAL_BACKWARDS.match(text[: -_LOOK_BACK - 1 : -1])
    return match.group()[::-1] if match else ""


def normalised(word: str) -> str:
    return unicodedata.normalize("NFC", word).replace("’", "'")


def word_key(word: str) -> str:
    """Returns the form that all spellings of a word share. It is case-folded, as wordfreq's entries are."""
    return normalised(word).casefold()


def unaccented(lower: str) -> str:
    """Removes accents character for character, so that positions still match."""
    return lower if lower.isascii() else lower.translate(_UNACCENTED)


def capitalised(word: str) -> str:
    return word[:1].upper() + word[1:] if word[1:2].islower() or word.islower() or "'" in word else word


def tokens(text: str) -> Iterator[str]:
    """Yields words as they are spelt, and START, PAUSE and NUMBER for punctuation and numbers."""
    last = ""
    for token in _TOKEN.findall(normalised(text)):
        if token in ",;:":
            yield PAUSE
        elif token in ".!?…\n¿¡":
            # Spanish opens a question in mid-sentence without a capital.
            if not (token == "." and last.lower() in _TITLES) and not (token in "¿¡" and last == ","):
                yield START
        else:
            yield token if token.isalpha() or not any(map(str.isdigit, token)) else NUMBER
        last = token


def context(before: str) -> tuple[str, str]:
    """Returns the keys of the last two tokens. Nothing counts from before the start of the sentence."""
    first, second = [START, START, *tokens(before[-_LOOK_BACK:])][-2:]
    return (START, START) if second == START else (first.casefold(), second.casefold())
