"""Estimates how likely each key is to be wanted next."""

from collections.abc import Collection, Mapping, Sequence
from typing import Protocol

from bci_assist.values.keys import Key, KeyKind

# People overlook a word that is on offer about this often.
OVERLOOKED = 0.1
_USUAL = {"undo": 0.04, "backspace": 0.015, "enter": 0.01, "shift": 0.015}
_ANY_OTHER = 0.005


def key_chances(keys: Sequence[Key], words: Mapping[str, float], characters: Mapping[str, float]) -> list[float]:
    """Returns each key's prior weight, from the probabilities of the words on offer and of the next character."""
    taken = {word: (1 - OVERLOOKED) * chance for word, chance in words.items()}
    spelling = max(OVERLOOKED, 1 - sum(taken.values()))
    typed = [" " if key.name == "space" else key.value.lower() if key.kind is KeyKind.TEXT else "" for key in keys]
    pages = sum(key.kind is KeyKind.PAGE for key in keys)
    elsewhere = sum(chance for character, chance in characters.items() if character not in typed)

    def chance(key: Key, character: str) -> float:
        if key.kind is KeyKind.WORD:
            return taken[key.value]
        if character:
            return spelling * characters.get(character, 0.0) + 1e-6
        return _USUAL.get(key.name, _ANY_OTHER) + (spelling * elsewhere / pages if key.kind is KeyKind.PAGE else 0.0)

    return [chance(key, character) for key, character in zip(keys, typed, strict=True)]


class LanguageModel(Protocol):
    """What the keyboard needs from a word predictor."""

    def words(self, text: str, count: int) -> list[tuple[str, float]]:
        """Returns the likeliest words to complete or follow `text`, with their probabilities."""

    def next_characters(self, text: str, without: Collection[str] = ()) -> dict[str, float]:
        """Returns each character's probability of coming next, if the word is none of `without`."""
