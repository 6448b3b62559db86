import itertools
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bci_assist.errors import UserError
from bci_assist.language.personal import MOST_PAIRS, MOST_WORDS, LearntWords
from bci_assist.language.predictor import Predictor


@pytest.fixture(scope="module")
def shared():
    return Predictor("en")


@pytest.fixture
def english(shared):
    shared.forget()
    return shared


def test_a_name_typed_once_is_offered_until_forgotten(english):
    english.learn("Please call Siobhan.")
    assert "Siobhan" in dict(english.words("Can you call ", 4))
    assert "Siobhan" in dict(english.words("Where is si", 4))
    english.forget()
    assert "Siobhan" not in dict(english.words("Please call sio", 4))
    assert english.learnt() == {"version": 1, "words": {}, "pairs": {}}


def test_a_name_does_not_capitalise_the_common_word(english):
    english.learn("Ask Will. Maybe later. NOT NOW")
    assert "Will" in dict(english.words("Ask w", 4))
    assert "will" in dict(english.words("I w", 4))
    assert {"maybe", "not", "now"} <= english.learnt()["words"].keys()


@pytest.mark.parametrize("language", ["de", "xx"])
def test_version_1_is_read_in_any_language(language):
    stored = {"version": 1, "words": {"call": 1, "Siobhan": 2}, "pairs": {". call": 1, "call Siobhan": 2}}
    predictor = Predictor(language, stored)
    assert predictor.words("call ", 1)[0][0] == "Siobhan"
    assert predictor.learnt() == stored


@pytest.mark.parametrize(
    "private",
    ["hunter2", "jo@example.org", "www.example.org", "a/b", "xKqTbo", "zxcvbn", "pa$$word", "my_key", "12 Acacia Road"],
)
def test_private_tokens_are_not_learnt(english, private):
    english.learn(f"use {private} today")
    assert english.learnt() == {"version": 1, "words": {"use": 1, "today": 1}, "pairs": {". use": 1}}


def test_nothing_is_learnt_after_a_password_is_announced(english):
    english.learn("the password is marmalade")
    assert list(english.learnt()["words"]) == ["the", "password"]


def test_the_store_is_bounded_and_keeps_the_common_and_the_new(english):
    syllables = [first + second for first in "bdklmnpr" for second in "aeiou"]
    words = ["".join(parts) for parts in itertools.islice(itertools.product(syllables, repeat=3), 13_000)]
    english.learn("dear Siobhan " * 5 + " ".join(words))
    stored = english.learnt()
    assert len(stored["words"]) <= MOST_WORDS and len(stored["pairs"]) <= MOST_PAIRS
    assert {"Siobhan", words[-1]} <= stored["words"].keys()
    assert "Siobhan" in dict(english.words("dear ", 4))


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.text() | st.text("aeIlsßẞİıς'’- .,1\n\u0301"))
def test_whatever_is_learnt_can_be_read_back(shared, text):
    shared.learn(text)
    assert LearntWords(json.loads(json.dumps(shared.learnt()))).stored() == shared.learnt()
    shared.words(text, 4)


@pytest.mark.parametrize(
    ("stored", "cause"),
    [
        ({"version": 2}, "newer"),
        ([], "version"),
        ({"version": "1"}, "version"),
        ({"version": 1, "words": {}}, "pairs"),
        ({"version": 1, "words": {"a": -1}, "pairs": {}}, "count"),
        ({"version": 1, "words": {"a\nb": 1}, "pairs": {}}, "not a word"),
        ({"version": 1, "words": {}, "pairs": {"a": 1}}, "two words"),
    ],
)
def test_bad_stores_are_refused_with_the_cause(stored, cause):
    with pytest.raises(UserError, match=cause):
        Predictor("en", stored)
