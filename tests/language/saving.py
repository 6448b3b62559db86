"""Keystroke saving on unseen sentences.

Run it for the figures of docs/reference/keyboard.md, with a file for other English.
"""

import random
import sys
from pathlib import Path
from unittest.mock import patch

from bci_assist.language.data_files import data_lines
from bci_assist.language.predictor import LANGUAGES, Predictor
from bci_assist.language.text import WORD


def held_out(language: str) -> tuple[Predictor, list[str]]:
    """A predictor that lacks a fifth of the sentences, and that fifth."""
    sentences = sorted(set(data_lines(f"{language}-sentences")))
    random.Random(0).shuffle(sentences)
    cut = len(sentences) // 5
    with patch("bci_assist.language.predictor.data_lines", return_value=sentences[cut:]):
        return Predictor(language), sentences[:cut]


def saving(predictor: Predictor, sentences: list[str], count: int, *, repeat: bool = True) -> float:
    """Each character or accepted word is one press. An accepted word brings its space; punctuation takes that back."""
    saved = 0
    for sentence in sentences:
        for word in WORD.finditer(sentence):
            passed: set[str] = set()
            for end in range(word.start(), word.end()):
                offers = [offer for offer, _ in predictor.words(sentence[:end], count + len(passed))]
                offers = [offer for offer in offers if offer.lower() not in passed][:count]
                if word.group() in offers:
                    saved += word.end() - end - 1 + sentence.startswith(" ", word.end())
                    break
                if not repeat:
                    passed.update(offer.lower() for offer in offers)
    return saved / sum(map(len, sentences))


def _report(name: str, predictor: Predictor, sentences: list[str]) -> None:
    figures = [saving(predictor, sentences, count) for count in (4, 5, 6)]
    figures.append(saving(predictor, sentences, 5, repeat=False))
    print(name, len(sentences), *(f"{figure:.1%}" for figure in figures))


if __name__ == "__main__":
    for code in LANGUAGES:
        _report(code, *held_out(code))
    for path in map(Path, sys.argv[1:]):
        seen = set(data_lines("en-sentences"))
        _report(path.name, Predictor("en"), [line for line in path.read_text("utf-8").splitlines() if line not in seen])
