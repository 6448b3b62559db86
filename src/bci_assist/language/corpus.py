"""Counts word order, capitals and punctuation in a set of sentences."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from bci_assist.language.text import NUMBER, PAUSE, START, WORD, tokens

_ENDINGS = {" ": 0.82, ".": 0.1, ",": 0.035, "?": 0.03, "!": 0.012, ":": 0.002, "\n": 0.001}
_ENDING_STRENGTH = 3.0

Row = dict[str, int]


class Corpus:
    """The n-gram counts and the usual spellings in a language's example sentences."""

    def __init__(self, sentences: Iterable[str]) -> None:
        self.counts: Counter[str] = Counter()
        self.triples: dict[tuple[str, str], Row] = {}
        self.pairs: dict[str, Row] = {}  # Kneser-Ney counts: the number of distinct words before each pair
        self.skips: dict[str, Row] = {}  # the words that come second after a word
        self._endings: Counter[tuple[str, str]] = Counter()
        self._form_after: dict[tuple[str, str], str] = {}
        forms: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for sentence in sentences:
            first = second = START
            for token in tokens(sentence):
                word = token.casefold()
                if token not in (START, PAUSE, NUMBER):
                    self._count(first, second, word)
                    if second != START:
                        forms[word][token] += 1
                        self._form_after[second, word] = token
                first, second = (START, START) if token == START else (second, word)
            spaced = sentence.replace(" ?", "?").replace(" !", "!") + "\n"
            self._endings.update((match.group().casefold(), spaced[match.end()]) for match in WORD.finditer(spaced))
        self.forms = {word: seen.most_common(1)[0][0] for word, seen in forms.items()}
        self._form_after = {pair: form for pair, form in self._form_after.items() if form != self.forms[pair[1]]}

    def form(self, previous: str, word: str) -> str | None:
        """Returns the word's usual case after `previous`. German has both "guten Morgen" and "bis morgen"."""
        return self._form_after.get((previous, word)) or self.forms.get(word)

    def endings(self, word: str) -> dict[str, float]:
        """Returns the probabilities of the character after a finished word."""
        weights = {mark: self._endings[word, mark] + _ENDING_STRENGTH * usual for mark, usual in _ENDINGS.items()}
        total = sum(weights.values())
        return {mark: weight / total for mark, weight in weights.items()}

    def _count(self, first: str, second: str, word: str) -> None:
        self.counts[word] += 1
        triple = self.triples.setdefault((first, second), {})
        if word not in triple:
            for row in self.pairs.setdefault(second, {}), self.skips.setdefault(first, {}):
                row[word] = row.get(word, 0) + 1
        triple[word] = triple.get(word, 0) + 1
