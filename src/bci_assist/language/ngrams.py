"""N-gram models of the next word and of the next letter."""

from collections.abc import Iterable, Mapping
from itertools import repeat

import numpy as np

from bci_assist.language.corpus import Corpus, Row
from bci_assist.language.data_files import english_pairs
from bci_assist.language.index import Floats, Ints, code_points
from bci_assist.language.lexicon import Lexicon

# The counts have no contractions, so each borrows from a word that is followed by the same words.
_CONTRACTIONS = {"n't": "not", "'m": "am", "'re": "are", "'ll": "will", "'ve": "have", "'d": "would", "'s": "is"}
CORPUS_SHARE = 0.5  # of the single-word probabilities; the rest is wordfreq's
WEB_SHARE = 0.8
WEB_ADAPTATION = 0.7  # how far the web's pairs are reweighted towards the words of everyday talk
SKIP_SHARE = 0.1
PAIR_DISCOUNT, PAIR_STRENGTH = 0.85, 3.0
TRIPLE_DISCOUNT, TRIPLE_STRENGTH = 0.85, 1.0
_CONTEXT = 3
_STRENGTH = 3.0


class WebPairs:
    """English word pairs counted on a large body of web text, which cover what the small corpus does not."""

    def __init__(self, ids: Mapping[str, int]) -> None:
        self._ids = ids
        parts = []
        for fields in english_pairs():
            first, second = (np.fromiter(map(ids.get, fields[n::3], repeat(-1)), np.int32) for n in (0, 1))
            known = (first >= 0) & (second >= 0)
            parts.append((first[known], second[known], np.fromiter(map(float, fields[2::3]), np.float32)[known]))
        firsts, seconds, counts = (np.concatenate(column) for column in zip(*parts, strict=True))
        del parts
        order = np.argsort(firsts, kind="stable")
        self._starts = np.concatenate([[0], np.cumsum(np.bincount(firsts, minlength=len(ids)))])
        self._seconds, self._counts = seconds[order], counts[order]

    def after(self, word: str) -> tuple[Ints, Floats]:
        if "'" in word:
            word = next((plain for ending, plain in _CONTRACTIONS.items() if word.endswith(ending)), word)
        number = self._ids.get(word)
        span = slice(0) if number is None else slice(self._starts[number], self._starts[number + 1])
        return self._seconds[span], self._counts[span].astype(np.float64)


class WordModel:
    """Gives the probability of each word of the lexicon after two others, by interpolated Kneser-Ney."""

    def __init__(self, lexicon: Lexicon, corpus: Corpus, web: WebPairs | None) -> None:
        self._ids, self._corpus, self._web = lexicon.ids, corpus, web
        seen = np.zeros(len(lexicon.words))
        for row in corpus.pairs.values():
            seen[[self._ids[word] for word in row]] += 1
        share = CORPUS_SHARE if corpus.counts else 0.0
        self.alone: Floats = (1 - share) * lexicon.frequencies + share * seen / max(seen.sum(), 1)
        self._everyday = (self.alone / lexicon.frequencies) ** WEB_ADAPTATION

    def after(self, first: str, second: str) -> Floats:
        chances = self.alone.copy()
        if self._web:
            ids, counts = self._web.after(second)
            if len(ids):
                weights = counts * self._everyday[ids]
                # Rare pairs are cut from the counts, so a short row is incomplete, and weighs less.
                share = WEB_SHARE * len(ids) / (len(ids) + 5)
                chances *= 1 - share
                np.add.at(chances, ids, share * weights / weights.sum())
        if skip := self._corpus.skips.get(first):
            self._mix_in(chances, skip, PAIR_DISCOUNT, PAIR_STRENGTH, SKIP_SHARE)
        self._mix_in(chances, self._corpus.pairs.get(second), PAIR_DISCOUNT, PAIR_STRENGTH)
        self._mix_in(chances, self._corpus.triples.get((first, second)), TRIPLE_DISCOUNT, TRIPLE_STRENGTH)
        return chances

    def _mix_in(self, chances: Floats, row: Row | None, discount: float, strength: float, share: float = 1) -> None:
        if row:
            counts = np.fromiter(row.values(), float)
            total = counts.sum() + strength
            chances *= 1 - share + share * (discount * len(row) + strength) / total
            chances[[self._ids[word] for word in row]] += share * (counts - discount) / total


def by_character(codes: Ints, weights: Floats | None = None) -> dict[str, float]:
    """Sums the weights of equal code points, and returns the sums by character."""
    sums = np.bincount(codes, weights)
    present = np.flatnonzero(sums > 0)
    return dict(zip(map(chr, present.tolist()), sums[present].tolist(), strict=True))


class LetterModel:
    """Gives the probability of the next letter, for words that are in no list."""

    def __init__(self, lower: Iterable[str]) -> None:
        self._codes = code_points(" " * _CONTEXT + " ".join([*lower, "abcdefghijklmnopqrstuvwxyz "]))
        alphabet, self._letters = np.unique(self._codes, return_inverse=True)
        self._alphabet = [chr(code) for code in alphabet]
        self._alone = np.bincount(self._letters) / len(self._codes)

    def after(self, start: str) -> dict[str, float]:
        """Interpolates over ever longer suffixes of `start` (Witten-Bell). A space ends the word."""
        chances = self._alone
        places = None
        for back, code in enumerate(code_points(" " + start)[::-1][:_CONTEXT], 1):
            if places is None:
                places = np.flatnonzero(self._codes[_CONTEXT - 1 : -1] == code) + _CONTEXT
            else:
                places = places[self._codes[places - back] == code]
            if not len(places):
                break
            counts = np.bincount(self._letters[places], minlength=len(chances))
            unseen = _STRENGTH * np.count_nonzero(counts)
            chances = (counts + unseen * chances) / (len(places) + unseen)
        return dict(zip(self._alphabet, chances.tolist(), strict=True))
