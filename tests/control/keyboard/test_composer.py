"""What each key does, with the choosing left out."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_assist.control.keyboard.composer import Composer
from bci_assist.language.predictor import LANGUAGES, Predictor
from bci_assist.profiles.layouts import usable_layout
from bci_assist.simulation.virtual import VirtualDesktop
from bci_assist.values.actions import KeepPhrase, Keystroke, Learn
from bci_assist.values.desktop import FieldKind
from bci_assist.values.geometry import Point
from bci_assist.values.keys import GAP, MODIFIERS, NAMED_KEYS, KeyKind

ENGLISH = Predictor("en")


class Keys:
    def __init__(self, field=FieldKind.PLAIN, layout="en"):
        self.composer = Composer(usable_layout(layout)[0], ENGLISH, ["Call Zoë, please."])
        self.desktop = VirtualDesktop(Point(0, 0))
        self.outcomes = []
        self.move_to(field)

    def move_to(self, field):
        self.desktop.open_field(field)
        self.outcomes += self.composer.follow(self.desktop.focus())

    @property
    def on_offer(self):
        return {key.name: key for row in self.composer.rows() for key in row if key is not GAP}

    def press(self, *names):
        for name in " ".join(names).split():
            self.take(self.on_offer[name])
        return self.desktop.text

    def take(self, key):
        for outcome in self.composer.press(key):
            self.outcomes.append(outcome)
            self.desktop.perform(outcome)

    @property
    def learnt(self):
        return [outcome.text for outcome in self.outcomes if isinstance(outcome, Learn)]


@pytest.mark.parametrize("name", LANGUAGES)
def test_every_shipped_layout_has_all_that_a_keyboard_needs(name):
    layout, problem = usable_layout(name)
    first, *others = ({key.name for row in page.rows for key in row} for page in layout.pages.values())
    assert (problem, layout.language) == ("", name)
    assert first >= {*"abcdefghijklmnopqrstuvwxyz", "space", "backspace", "undo", "word"}
    printable = {chr(code) for code in range(33, 127) if not chr(code).isupper()}
    wanted = {*printable, *NAMED_KEYS, *MODIFIERS, *"äöüßéèçñ", "ctrl+s", "ctrl+c", "ctrl+v", "alt+tab", "speak"}
    assert wanted - first.union(*others) == set()


def test_a_word_on_offer_is_finished_and_its_space_gives_way_to_a_full_stop():
    keys = Keys()
    assert keys.press("t h a word:Thank word:you .") == "Thank you. "
    assert [keys.press("undo") for _ in range(3)] == ["Thank you ", "Thank ", "tha"]


def test_modifiers_last_for_one_key_or_lock():
    keys = Keys()
    assert keys.press("shift a b shift shift c d shift e") == "AbCDe"
    keys.press("page:more ctrl page:letters s s page:more page:editing shift shift ctrl left left")
    assert keys.desktop.strokes == [
        Keystroke("s", ("ctrl",)),
        Keystroke("left", ("ctrl", "shift")),
        Keystroke("left", ("shift",)),
    ]
    assert keys.desktop.text == "AbCDes"


@given(st.lists(st.integers(0, 1000), max_size=25), st.sampled_from([FieldKind.PLAIN, FieldKind.PASSWORD]))
def test_any_selection_that_types_is_taken_back_by_one_undo(picks, field):
    keys, trail = Keys(field), []
    for pick in picks:
        harmless = [
            key
            for key in keys.on_offer.values()
            if key.kind in (KeyKind.TEXT, KeyKind.WORD, KeyKind.PHRASE, KeyKind.PAGE)
            or key.name in ("shift", "space")
            or (key.name == "enter" and field is FieldKind.PLAIN)
            or (key.name == "backspace" and keys.desktop.text)
        ]
        trail.append((keys.desktop.text, keys.composer.strip(), list(keys.on_offer)))
        keys.take(harmless[pick % len(harmless)])
    for before in reversed(trail):
        assert (keys.press("undo"), keys.composer.strip(), list(keys.on_offer)) == before


def test_undo_reverses_an_arrow_and_owns_up_where_it_cannot():
    keys = Keys()
    keys.press("a page:more page:editing left undo esc undo")
    assert [stroke.key for stroke in keys.desktop.strokes] == ["left", "right", "esc"]
    assert keys.composer.strip()[1] == "That cannot be undone"


def test_undo_sends_no_ctrl_z_to_what_may_be_a_terminal():
    keys = Keys(FieldKind.UNKNOWN)
    keys.press("backspace undo page:more page:editing delete undo")
    assert keys.desktop.strokes == [Keystroke("delete")]


def test_undo_never_erases_in_another_field():
    keys = Keys()
    keys.press("a b")
    keys.move_to(FieldKind.PLAIN)
    keys.desktop.text = "theirs"
    assert keys.press("undo") == "theirs"


def test_a_sentence_is_learnt_once_and_as_corrected():
    keys = Keys()
    keys.press("h i space x backspace b o . undo b . space o k")
    keys.outcomes += keys.composer.leave()
    assert keys.learnt == ["hi bob."]


@pytest.mark.parametrize("how", ["password field", "private key"])
def test_a_secret_is_typed_and_never_shown_spoken_kept_or_learnt(how):
    keys = Keys(FieldKind.PASSWORD if how == "password field" else FieldKind.PLAIN)
    if how == "private key":
        keys.press("page:more private")
    keys.press("o p e n space s e s a m e . space n o w")
    assert set(keys.composer.strip()[0]) == {"•"}
    assert not [name for name in keys.on_offer if name.startswith("word:")]
    assert len(set(keys.composer.chances(list(keys.on_offer.values())))) == 1
    assert keys.press("speak page:more page:phrases keep-phrase enter") == "open sesame. now\n"
    keys.press("page:more private")
    keys.move_to(FieldKind.PLAIN)
    keys.press("speak undo undo")
    assert keys.composer.strip()[0] == ""
    assert not keys.desktop.spoken
    assert not [outcome for outcome in keys.outcomes if isinstance(outcome, Learn | KeepPhrase)]


def test_where_the_field_is_unknown_only_what_is_said_aloud_is_learnt():
    keys = Keys(FieldKind.UNKNOWN)
    keys.press("s e c r e t enter l s enter h i")
    assert keys.learnt == []
    keys.press("speak speak")
    assert (keys.learnt, keys.desktop.spoken) == (["hi"], ["hi", "hi"])


def test_as_a_voice_it_types_nothing_and_keeps_phrases():
    keys = Keys()
    keys.press("page:more voice-only page:more page:phrases")
    keys.take(keys.on_offer["phrase:Call Zoë, please."])
    keys.press("speak t e a page:more page:phrases keep-phrase page:more page:phrases")
    assert (keys.desktop.text, keys.desktop.spoken) == ("", ["Call Zoë, please."])
    assert KeepPhrase("tea") in keys.outcomes
    assert "phrase:tea" in keys.on_offer


def test_typed_text_is_in_no_repr():
    keys = Keys()
    keys.press("q q q speak")
    assert "q" not in repr(keys.outcomes)
