"""Learns the person's own words and word pairs, and mixes them into a language's probabilities."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from bci_assist.errors import UserError
from bci_assist.language.index import Floats, PrefixIndex
from bci_assist.language.lexicon import Lexicon
from bci_assist.language.text import LONGEST_WORD, WORD

FORMAT_VERSION = 1
MOST_WORDS = 4000
MOST_PAIRS = 12000
_HIGHEST_COUNT = 10**9

_Key = TypeVar("_Key")
_WORD_SHARE = 0.2  # the most that single learnt words weigh
_WORD_STRENGTH = 300  # with this many words typed, they weigh half of that
_PAIR_DISCOUNT, _PAIR_STRENGTH = 0.5, 6.0


class LearntWords:
    """The counts of the words and pairs that the person has typed, and their stored form."""

    def __init__(self, stored: Mapping[str, Any] | None = None) -> None:
        # Both are in the order of last use.
        self.words: dict[str, int] = {}
        self.pairs: dict[tuple[str, str], int] = {}
        if stored is not None:
            self._load(stored)

    def add(self, previous: str | None, word: str) -> None:
        self.words[word] = min(self.words.pop(word, 0) + 1, _HIGHEST_COUNT)
        if previous:
            self.pairs[previous, word] = min(self.pairs.pop((previous, word), 0) + 1, _HIGHEST_COUNT)

    def trim(self) -> bool:
        """Drops entries beyond the limits, and returns whether any were dropped."""
        if len(self.words) <= MOST_WORDS and len(self.pairs) <= MOST_PAIRS:
            return False
        self.words = _thinned(self.words, MOST_WORDS)
        kept = {word.casefold() for word in self.words} | set(".,")
        pairs = {pair: count for pair, count in self.pairs.items() if pair[0] in kept and pair[1] in self.words}
        self.pairs = _thinned(pairs, MOST_PAIRS)
        return True

    def stored(self) -> dict[str, Any]:
        pairs = {" ".join(pair): count for pair, count in self.pairs.items()}
        return {"version": FORMAT_VERSION, "words": dict(self.words), "pairs": pairs}

    def _load(self, stored: Mapping[str, Any]) -> None:
        version = stored.get("version") if isinstance(stored, Mapping) else None
        if type(version) is not int or version < 1:
            raise _damaged("they have no version number")
        if version > FORMAT_VERSION:
            raise UserError("The learnt words were saved by a newer bci-assist. Upgrade to use them.")
        self.words = _counts(stored, "words")
        if not all(len(word) <= LONGEST_WORD and WORD.fullmatch(word) for word in self.words):
            raise _damaged('an entry of "words" is not a word')
        for pair, count in _counts(stored, "pairs").items():
            previous, _, word = pair.partition(" ")
            if not previous or not word or " " in word:
                raise _damaged('an entry of "pairs" is not two words')
            if word in self.words:  # so that taking a word out of "words" is enough to forget it
                self.pairs[previous, word] = count
        self.trim()


def _counts(stored: Mapping[str, Any], name: str) -> dict[str, int]:
    table = stored.get(name)
    if not isinstance(table, Mapping):
        raise _damaged(f'the table "{name}" is missing')
    if not all(isinstance(key, str) and type(n) is int and 0 < n <= _HIGHEST_COUNT for key, n in table.items()):
        raise _damaged(f'an entry of "{name}" has no valid count')
    return dict(table)


def _damaged(cause: str) -> UserError:
    # Never quotes an entry: the message may reach a log.
    return UserError(f"The learnt words are damaged: {cause}. Restore them from a backup, or erase them.")


def _thinned(counts: dict[_Key, int], limit: int) -> dict[_Key, int]:
    """Keeps the newest and the commonest entries, and halves their counts so that old usage fades."""
    if len(counts) <= limit:
        return counts
    keys = list(counts)
    newest = limit // 5
    kept = {*keys[-newest:], *sorted(keys[:-newest], key=counts.__getitem__)[-(limit * 7 // 10) :]}
    return {key: (count + 1) // 2 for key, count in counts.items() if key in kept}


class PersonalModel:
    """Mixes learnt words into the general probabilities. Words that the lexicon lacks get ids after its last."""

    def __init__(self, lexicon: Lexicon, memory: LearntWords) -> None:
        self._lexicon, self.memory = lexicon, memory
        self.new_words: list[str] = []
        self._new_ids: dict[str, int] = {}
        self.forms: dict[str, str] = {}
        self._rows: dict[str, dict[int, int]] = {}
        self._counts = np.zeros(len(lexicon.words))
        for form in memory.words:
            self._note(form)
        self._grow()
        for form, count in memory.words.items():
            self._counts[self._id(form)] += count
        for (previous, form), count in memory.pairs.items():
            self._pair(previous, form, count)

    def add(self, typed: list[tuple[str | None, str]]) -> None:
        for previous, form in typed:
            self.memory.add(previous, form)
            self._note(form)
        if len(self._counts) < len(self._lexicon.words) + len(self.new_words):
            self._grow()
        for previous, form in typed:
            self._counts[self._id(form)] += 1
            if previous:
                self._pair(previous, form, 1)

    def id_of(self, word: str) -> int | None:
        return self._lexicon.ids.get(word, self._new_ids.get(word))

    def mixed(self, general: Floats, previous: str) -> Floats:
        chances = np.concatenate([general, np.zeros(len(self.new_words))])
        if total := self._counts.sum():
            share = _WORD_SHARE * total / (total + _WORD_STRENGTH) if len(general) else 1.0
            chances *= 1 - share
            used = np.flatnonzero(self._counts > 0)
            chances[used] += self._counts[used] * (share / total)
        if row := self._rows.get(previous):
            counts = np.fromiter(row.values(), float)
            total = counts.sum() + _PAIR_STRENGTH
            chances *= (_PAIR_DISCOUNT * len(row) + _PAIR_STRENGTH) / total
            chances[np.fromiter(row, int)] += (counts - _PAIR_DISCOUNT) / total
        return chances

    def _id(self, form: str) -> int:
        word = form.casefold()
        return self._new_ids[word] if word in self._new_ids else self._lexicon.ids[word]

    def _note(self, form: str) -> None:
        word = form.casefold()
        if self.id_of(word) is None:
            self._new_ids[word] = len(self._lexicon.words) + len(self.new_words)
            self.new_words.append(word)
        if self.memory.words[form] >= self.memory.words.get(self.forms.get(word, ""), 0):
            self.forms[word] = form

    def _grow(self) -> None:
        first = len(self._lexicon.words)
        self._counts = np.pad(self._counts, (0, first + len(self.new_words) - len(self._counts)))
        self.index = PrefixIndex([self.forms[word].lower() for word in self.new_words], first)

    def _pair(self, previous: str, form: str, count: int) -> None:
        row, number = self._rows.setdefault(previous, {}), self._id(form)
        row[number] = row.get(number, 0) + count
