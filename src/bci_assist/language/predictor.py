"""Predicts the words and characters that are likely to come next."""

import re
import string
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from bci_assist.language.corpus import Corpus
from bci_assist.language.data_files import base_language, data_lines
from bci_assist.language.index import Floats, Ints, code_points
from bci_assist.language.lexicon import Lexicon
from bci_assist.language.ngrams import LetterModel, WebPairs, WordModel, by_character
from bci_assist.language.personal import LearntWords, PersonalModel
from bci_assist.language.privacy import is_mark, learnable
from bci_assist.language.text import NUMBER, START, capitalised, context, normalised, partial_word, word_key

__all__ = ["LANGUAGES", "Predictor", "partial_word"]

LANGUAGES = ("en", "de", "fr", "es")

_ELISION = re.compile(r"(?:[cdjlmnst]|\w*qu)'")
_ELIDES = np.bincount(code_points("aàâeéèêhiîoôœuy"), minlength=0x200) > 0  # by code point
_JOINED_SHARE = 0.003  # how likely a word is behind an elision or a hyphen, against standing alone
_UNKNOWN_SHARE = 0.03  # the share of typed words that are in no list
_UNKNOWN_LETTER = 0.12  # the typical probability of one of their letters
_FLOOR_SHARE = 0.004
_FLOOR = string.ascii_lowercase + string.digits + " .,?!'-:;\"()@/\n"


class _Matches(NamedTuple):
    head: str  # the "l'" of "l'eau", or nothing
    ids: Ints
    following: Ints  # the next code point of each word
    weights: Floats


class Predictor:
    """Predicts in one language, offline. `learnt` is what an earlier predictor's `learnt()` returned."""

    def __init__(self, language: str, learnt: Mapping[str, Any] | None = None) -> None:
        memory = LearntWords(learnt)
        self._language = base_language(language)
        self._corpus = Corpus(data_lines(f"{self._language}-sentences"))
        self._lexicon = Lexicon(self._language, self._corpus)
        self._ngrams = WordModel(
            self._lexicon, self._corpus, WebPairs(self._lexicon.ids) if self._language == "en" else None
        )
        self._letters = LetterModel(self._lexicon.lower[:10_000])
        self._personal = PersonalModel(self._lexicon, memory)
        self._cached: tuple[tuple[str, str], Floats] | None = None

    def words(self, text: str, count: int) -> list[tuple[str, float]]:
        """Returns whole words to put in place of `partial_word(text)`, with their probabilities, likeliest first."""
        if count <= 0:
            return []
        typed, before = _split(text)
        matches = self._matches(typed, before)
        total = sum(float(match.weights.sum()) for match in matches) + _unknown(typed)
        offers: defaultdict[str, float] = defaultdict(float)
        for head, ids, _, weights in matches:
            for place in _heaviest(weights, count):
                form = typed[: len(head)] + self._form(before[1], self._word(int(ids[place])))
                if len(typed) > 1 and typed.isupper() and typed[:2] != "I'" and typed != head.upper():
                    form = form.upper()
                elif typed[:1].isupper() or (before[1] == START and not head):
                    form = capitalised(form)
                offers[form] += float(weights[place]) / total
        return sorted(offers.items(), key=lambda offer: (-offer[1], offer[0]))[:count]

    def next_characters(self, text: str, without: Collection[str] = ()) -> dict[str, float]:
        """Returns the probability of each next character, given that the word meant is none of `without`."""
        typed, before = _split(text)
        weights = defaultdict(float, self._letters.after(typed.lower()))
        for character in weights:
            weights[character] *= _unknown(typed)
        refused = {word_key(word) for word in without}
        for head, ids, following, chances in self._matches(typed, before):
            for word in refused:
                if word.startswith(head) and (number := self._personal.id_of(word[len(head) :])) is not None:
                    chances[ids == number] = 0
            for character, weight in by_character(following, chances).items():
                weights[character] += weight
        finished = weights.pop(" ", 0.0)
        if typed:
            marks = {mark: finished * chance for mark, chance in self._corpus.endings(word_key(typed)).items()}
        else:
            marks = self._marks_between_words(text, before[1])
            weights = defaultdict(float, {key: weight * (1 - sum(marks.values())) for key, weight in weights.items()})
        if typed[-1:].isdigit():
            marks |= dict.fromkeys(string.digits, sum(weights.values()) + finished)
            marks[" "] = 6 * marks["0"]
        for mark, weight in marks.items():
            weights[mark] += weight
        scale = (1 - _FLOOR_SHARE) / sum(weights.values())
        result = {character: weight * scale for character, weight in weights.items()}
        for character in _FLOOR:
            result[character] = result.get(character, 0.0) + _FLOOR_SHARE / len(_FLOOR)
        return result

    def learn(self, text: str) -> None:
        """Remembers the words and pairs of `text`, which must begin at the start of a sentence."""
        typed: list[tuple[str | None, str]] = []
        previous = START
        for token in learnable(text, self._lexicon.ids.__contains__):
            word = token.casefold()
            if not is_mark(token):
                # A capital at the start of a sentence, or shouting, says nothing of how a known word is spelt.
                if (previous == START or token.isupper()) and self._personal.id_of(word) is not None:
                    token = self._form(START, word)
                typed.append((None if previous == NUMBER else previous, token))
            previous = word
        self._personal.add(typed)
        if self._personal.memory.trim():
            self._personal = PersonalModel(self._lexicon, self._personal.memory)
        self._cached = None

    def learnt(self) -> dict[str, Any]:
        return self._personal.memory.stored()

    def forget(self) -> None:
        self._personal = PersonalModel(self._lexicon, LearntWords())
        self._cached = None

    def _matches(self, typed: str, before: tuple[str, str]) -> list[_Matches]:
        if self._cached is None or self._cached[0] != before:
            self._cached = before, self._personal.mixed(self._ngrams.after(*before), before[1])
        chances, lower = self._cached[1], typed.lower()
        indexes = self._lexicon.index, self._personal.index
        matches = [_Matches("", ids, following, chances[ids]) for ids, following in (i.find(lower) for i in indexes)]
        elision = _ELISION.match(lower) if self._language in ("fr", "it", "ca") else None
        # Any word can follow a hyphen, so guessing starts only at its second letter.
        if head := lower[: lower[:-2].rfind("-") + 1] or (elision.group() if elision else ""):
            for ids, following in (index.find(lower[len(head) :]) for index in indexes):
                weights = chances[ids] * _JOINED_SHARE
                if lower == head and head.endswith("'"):
                    weights *= _ELIDES.take(following, mode="clip")
                matches.append(_Matches(head, ids, following, weights))
        return matches

    def _word(self, number: int) -> str:
        known = self._lexicon.words
        return known[number] if number < len(known) else self._personal.new_words[number - len(known)]

    def _form(self, previous: str, word: str) -> str:
        own, usual = self._personal.forms.get(word), self._corpus.form(previous, word)
        # A friend called Will must not put a capital on every "will".
        if usual and (previous, capitalised(usual)) in self._personal.memory.pairs and previous != START:
            pairs = self._personal.memory.pairs
            return max(usual, capitalised(usual), key=lambda form: pairs.get((previous, form), 0))
        listed = self._lexicon.spelling.cased(word)
        return usual or (own if own and (own != listed.lower() or listed.islower()) else listed)

    def _marks_between_words(self, text: str, previous: str) -> dict[str, float]:
        if text.endswith(tuple(".,?!:;")):
            return {" ": 0.9, "\n": 0.04, ".": 0.02}
        if text.endswith(" ") and not is_mark(previous):
            # An accepted word brings its space along, so its punctuation is typed after that space.
            return {mark: 0.7 * chance for mark, chance in self._corpus.endings(previous).items() if mark != " "}
        return {}


def _split(text: str) -> tuple[str, tuple[str, str]]:
    typed = partial_word(text)
    return normalised(typed), context(text[: len(text) - len(typed)])


def _heaviest(weights: Floats, count: int) -> Ints:
    # The best of a sample bound the best of all, which spares sorting the whole lexicon.
    sample = np.sort(weights[:500])
    places = np.flatnonzero(weights >= max(sample[-count] if count <= len(sample) else 0.0, 1e-300))
    return places[np.argsort(-weights[places], kind="stable")[:count]]


def _unknown(typed: str) -> float:
    """Returns the probability of a word that is in no list and has this prefix."""
    return _UNKNOWN_SHARE * _UNKNOWN_LETTER ** len(typed)
