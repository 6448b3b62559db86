"""The words that a language offers before anything is learnt, and how they are spelt."""

import re
from collections.abc import Iterable

import numpy as np

from bci_assist.language.corpus import Corpus
from bci_assist.language.data_files import data_words, word_frequencies
from bci_assist.language.index import PrefixIndex
from bci_assist.language.text import WORD

_DIGIT = re.compile(r"\d")
_SHARP_S = re.compile(
    r"(?:gro|grö|stra|(?<!en)fu(?!ssel)|fü|spa|spä|gru|grü|sü|sto|stö|blo|(?<!nachw)(?:hei|wei|rei|bei|schmei|schwei|"
    r"flei|drei)(?=ss(?:$|e|t$|ig|bar))|ie(?=ss(?:$|e(?!it)|t|l|u|b))|^au(?=sse[nr](?!d[eu][nt]|w[äa]))|äu|drau|"
    r"mä|gema|erma|ausma|^ma(?=ss(?:n|st|geb))|gefä|^sa(?=ss(?:en)?$)|besa|verga|bu(?=ssg)|^so(?=sse))ss"
)
_NOUN_ENDING = re.compile(
    r"...(?:(?:ung|heit|keit|schaft|tion|sion|tät|enz|anz|ik|tur)(?:en)?|nis(?:sen?)?|ismus|tum|ments?|erin(?:nen)?)$"
)
_INFLECTIONS = ("", "s", "es", "n", "ern")


class Lexicon:
    """A language's case-folded words, with their ids and frequencies. Blocked words are left out."""

    def __init__(self, language: str, corpus: Corpus) -> None:
        frequencies = word_frequencies(language)
        blocked = _blocked(language, frequencies)
        words = [
            word
            for word in frequencies
            if (word.isalpha() or (WORD.fullmatch(word) and not _DIGIT.search(word)))
            and (len(word) > 1 or not corpus.counts)  # lone letters are initials and halves of elisions
            and word not in corpus.counts
            and word not in blocked
        ]
        # Roughly the commonest come first, because the letter model is built from the start of the list.
        self.words = [*corpus.counts, *words]
        self.ids = {word: number for number, word in enumerate(self.words)}
        self.frequencies = np.array([frequencies.get(word, 1e-6) for word in self.words])
        self.frequencies /= self.frequencies.sum() or 1.0
        del frequencies
        self.spelling = Spelling(language, corpus.forms.values())
        self.lower = [self.spelling.letters(word) for word in self.words]
        self.index = PrefixIndex(self.lower)


def _blocked(language: str, words: Iterable[str]) -> set[str]:
    entries = [entry.casefold() for entry in (*data_words("blocked"), *data_words(f"{language}-blocked"))]
    # Plain string tests, since one pattern for all of them is several times slower.
    starts = tuple(entry[:-1] for entry in entries if entry.endswith("*") and not entry.startswith("*"))
    inside = re.compile(
        "|".join(entry[1:].removesuffix("*") + "$" * (entry[-1] != "*") for entry in entries if entry[0] == "*")
    )
    whole = {entry + ending for entry in entries for ending in ("", "'s", "" if entry.endswith("s") else "s")}
    return whole | {word for word in words if word.startswith(starts) or inside.search(word)}


class Spelling:
    """Restores the capitals and the ß that wordfreq's case folding removes."""

    def __init__(self, language: str, seen: Iterable[str]) -> None:
        self._language = language
        self._listed = {word.casefold(): word for word in [*data_words(f"{language}-capitals"), *seen]}

    def letters(self, word: str) -> str:
        """Returns the lower-case spelling of a case-folded word."""
        if word in self._listed:
            return self._listed[word].lower()
        if self._language == "de" and "ss" in word:
            return _SHARP_S.sub(lambda match: match.group()[:-2] + "ß", word)
        return word[:-1] + "ς" if word.endswith("σ") else word

    def cased(self, word: str) -> str:
        if word in self._listed:
            return self._listed[word]
        if self._language == "en" and word.endswith("'s"):
            return self.cased(word[:-2]) + "'s"
        letters = self.letters(word)
        return letters.capitalize() if self._language == "de" and self._is_german_noun(word) else letters

    def _is_german_noun(self, word: str) -> bool:
        # A compound is a noun if its last part is. Short last parts match by chance.
        tails = [word, *(word[start:] for start in range(3, len(word) - 3))]
        stems = (tail.removesuffix(ending) for tail in tails for ending in _INFLECTIONS)
        nearest = next((self._listed[stem] for stem in stems if len(stem) > 3 and stem in self._listed), "")
        return bool(_NOUN_ENDING.search(word)) or nearest[:1].isupper()
