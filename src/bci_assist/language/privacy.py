"""Decides which typed words are safe to remember."""

import re
from collections.abc import Callable, Iterator

from bci_assist.language.text import LONGEST_WORD, NUMBER, PAUSE, START, WORD, normalised, tokens, unaccented

_AROUND = "\"'“”„‘«»()¿¡.,;:!?…"
_ANNOUNCES_SECRET = re.compile(
    r"\b(?:pass(?:word|code|phrase|wort)\w*|pin|kennwort|geheimzahl|mot de passe|code secret|contraseña|clave)\b",
    re.IGNORECASE,
)
_NAME_PREFIX = re.compile(r"^Ma?c(?=[A-Z])")
_UNPRONOUNCEABLE = re.compile(r"^[b-df-hj-np-tv-xz]+$|[b-df-hj-np-tv-xz]{6}|(.)\1{3}|qwert|azert|asdf")


def learnable(text: str, known: Callable[[str], bool]) -> Iterator[str]:
    """Yields the tokens of `text`, with NUMBER in place of all that may be private."""
    for line in normalised(text).splitlines():
        if secret := _ANNOUNCES_SECRET.search(line):
            line = line[: secret.end()]
        chunks = line.split()
        safe = [_is_word(chunk.strip(_AROUND), known) for chunk in chunks]
        for number, chunk in enumerate(chunks):
            if any(map(str.isdigit, chunk)):
                # Street and town: the capitalised words on either side of a number.
                for side in range(number + 1, len(chunks)), range(number - 1, -1, -1):
                    for near in side[:4]:
                        if not chunks[near][0].isupper():
                            break
                        safe[near] = False
        yield from tokens(" ".join(c if ok else _blank(c) for c, ok in zip(chunks, safe, strict=True)) + "\n")


def _blank(chunk: str) -> str:
    return "0" + (chunk[-1] if chunk[-1] in ".!?," else "")


def _is_word(word: str, known: Callable[[str], bool]) -> bool:
    if len(word) > LONGEST_WORD or not WORD.fullmatch(word) or any(map(str.isnumeric, word)):
        return False
    parts = re.split("['-]", _NAME_PREFIX.sub("", word))
    plainly_cased = all(part[1:] == part[1:].lower() for part in parts)
    if known(word.casefold()):
        return plainly_cased or word.isupper() or word[2:].islower()
    sounds = re.sub("s?ch|ck|th|tz|ng", "k", unaccented(word.lower()))
    return plainly_cased and word.count("-") < 3 and len(word) <= 24 and not _UNPRONOUNCEABLE.search(sounds)


def is_mark(token: str) -> bool:
    """Whether a token stands for punctuation or a number, and not for a word."""
    return token in (START, PAUSE, NUMBER)
