"""Turns chosen keys into typing."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from bci_assist.control.keyboard.key_priors import LanguageModel, key_chances
from bci_assist.control.keyboard.text_edits import TypedText, capital, edit
from bci_assist.control.keyboard.text_privacy import TextPrivacy
from bci_assist.control.screens.base import GoTo, Outcome
from bci_assist.language.text import partial_word
from bci_assist.values.actions import Action, KeepPhrase, Speak
from bci_assist.values.desktop import FieldKind, Focus
from bci_assist.values.keys import GAP, Key, KeyboardLayout, KeyKind, Rows
from bci_assist.values.options import ScreenName
from bci_assist.values.scene import TargetMark

REMEMBERED_SELECTIONS = 30
_CONTEXT = 200


@dataclass(frozen=True)
class _State:
    page: str
    typed: TypedText = field(default_factory=TypedText)
    # Modifiers are down only for the instant of a keystroke, so that none can be left down.
    once: tuple[str, ...] = ()
    locked: tuple[str, ...] = ()
    voice_only: bool = False


class Composer:
    """A `KeyHandler` that types into applications, with pages, modifiers, predicted words and undo."""

    def __init__(self, layout: KeyboardLayout, language: LanguageModel | None, phrases: Sequence[str] = ()) -> None:
        self._layout, self._language = layout, language
        self._phrases = list(phrases)
        self._state = _State(layout.first_page)
        self._history: deque[tuple[_State, tuple[Action, ...] | None]] = deque(maxlen=REMEMBERED_SELECTIONS)
        self._privacy = TextPrivacy()
        self._focus = Focus()
        self._words: dict[str, float] = {}
        self._message = ""

    @property
    def secret(self) -> bool:
        return self._privacy.secret

    def follow(self, focus: Focus) -> list[Action] | None:
        """Follows the keyboard focus. Returns None if the keystrokes still go to the same place."""
        if (focus.field, focus.identity) == (self._focus.field, self._focus.identity):
            return None
        learning = self._reset_text()
        self._focus, self._privacy.field = focus, focus.field
        return learning

    def leave(self) -> list[Action]:
        """Forgets the text, since a click may move the caret before the keyboard comes back."""
        learning = self._reset_text()
        self._state = _State(self._layout.first_page, voice_only=self._state.voice_only)
        return learning

    def rows(self) -> Rows:
        rows = self._layout.pages[self._state.page].rows
        self._words = self._predict(sum(key.kind is KeyKind.WORD for row in rows for key in row))
        # The layout's phrases keep their places: some are for emergencies.
        room = max(0, sum(key.kind is KeyKind.PHRASE for row in rows for key in row) - len(self._layout.phrases))
        phrases = dict.fromkeys([*self._layout.phrases, *self._phrases[:room]])
        fillings = {KeyKind.WORD: iter(self._words), KeyKind.PHRASE: iter(phrases)}

        def filled(key: Key) -> Key:
            if key.kind in fillings:
                text = next(fillings[key.kind], None)
                return Key(f"{key.kind.value}:{text}", text, key.kind, text) if text else GAP
            return replace(key, label=capital(key.label)) if key.kind is KeyKind.TEXT and "shift" in self._held else key

        return tuple(tuple(map(filled, row)) for row in rows)

    def chances(self, keys: Sequence[Key]) -> list[float]:
        if self._language is None or not self._is_prose or self._state.page != self._layout.first_page:
            return [1.0] * len(keys)
        characters = self._language.next_characters(self._state.typed.text[-_CONTEXT:], self._words)
        return key_chances(keys, self._words, characters)

    def mark(self, key: Key) -> TargetMark:
        if key.kind is KeyKind.MODIFIER and key.value in self._held:
            return TargetMark.LOCKED if key.value in self._state.locked else TargetMark.ON
        switches = {"voice-only": self._state.voice_only, "private": self.secret}
        return TargetMark.LOCKED if key.kind is KeyKind.COMMAND and switches.get(key.value) else TargetMark.NONE

    def strip(self) -> tuple[str, str]:
        state = self._state
        notes = [self._message, *(name.title() for name in state.once), *(f"{n.title()} lock" for n in state.locked)]
        notes += ["Voice only"] * state.voice_only + ["Private"] * self.secret
        return self._privacy.shown(state.typed.text[-_CONTEXT:]), "  ·  ".join(filter(None, notes))

    def press(self, key: Key) -> list[Outcome]:
        self._message = ""
        before = self._state
        if key.kind is KeyKind.COMMAND and key.value == "undo":
            return self._undo()
        self._history.append((before, ()))
        if key.kind is KeyKind.PAGE:
            self._state = replace(before, page=key.value)
            return []
        if key.kind is KeyKind.MODIFIER:
            self._state = _cycled(before, key.value)
            return []
        if not self._layout.pages[before.page].stay:
            self._state = replace(before, page=self._layout.first_page)
        return self._run_command(key.value) if key.kind is KeyKind.COMMAND else self._type(key)

    @property
    def _held(self) -> tuple[str, ...]:
        return (*self._state.once, *self._state.locked)

    @property
    def _is_prose(self) -> bool:
        return not self.secret and not set(self._held) - {"shift"}

    def _predict(self, count: int) -> dict[str, float]:
        if self._language is None or not count or not self._is_prose:
            return {}
        text, offers = self._state.typed.text[-_CONTEXT:], dict[str, float]()
        for word, chance in self._language.words(text, count + 1):
            if word != partial_word(text) and len(offers) < count:
                offers.setdefault(self._cased(word), chance)
        return offers

    def _cased(self, word: str) -> str:
        if "shift" in self._state.locked:
            return capital(word)
        return capital(word[:1]) + word[1:] if "shift" in self._state.once else word

    def _type(self, key: Key) -> list[Outcome]:
        old, mute = self._state.typed, self._state.voice_only
        change = edit(old, key, self._held, self._layout.tight, plain := self._focus.field is FieldKind.PLAIN)
        self._history[-1] = (self._history[-1][0], () if mute else change.reversal)
        typed = change.typed or TypedText()
        learning = self._privacy.flush(old.text) if change.typed is None else []
        self._state = replace(self._state, typed=typed, once=())
        if key.name == "enter" and not (plain or mute):
            self._privacy.skip_line(typed.text)
        return [*(() if mute else change.actions), *learning, *self._privacy.note_edit(typed.text)]

    def _undo(self) -> list[Outcome]:
        if not self._history or self._history[-1][1] is None:
            self._message = "That cannot be undone" if self._history else "Nothing to undo"
            return []
        self._state, reversal = self._history.pop()
        return [*(reversal or ()), *self._privacy.note_edit(self._state.typed.text)]

    def _run_command(self, command: str) -> list[Outcome]:
        text = self._state.typed.text
        message = self._privacy.message(text)
        if command in ("speak", "keep-phrase") and not message:
            self._message = "Private text stays private" if self.secret else "Type something first"
        elif command == "speak":
            return [Speak(message, self._layout.language), *self._privacy.note_spoken(text)]
        elif command == "keep-phrase":
            phrase, self._message = " ".join(message.split()), "Kept as a phrase"
            self._phrases = list(dict.fromkeys([phrase, *self._phrases]))
            return [KeepPhrase(phrase)]
        elif command == "close":
            return [GoTo(ScreenName.POINTER)]
        elif command == "private":
            learning = self._reset_text()
            self._privacy.private = not self._privacy.private
            return [*learning]
        elif command in ("clear", "voice-only"):
            # Our copy must never hold text that the application lacks, or a correction would erase something else.
            voice_only = self._state.voice_only ^ (command == "voice-only")
            self._state = replace(self._state, typed=TypedText(), voice_only=voice_only)
            return [*self._privacy.flush(text), *self._privacy.note_edit("")]
        return []

    def _reset_text(self) -> list[Action]:
        learning = self._privacy.flush(self._state.typed.text)
        self._privacy.note_edit("")
        self._state = replace(self._state, typed=TypedText())
        self._history.clear()
        return learning


def _cycled(state: _State, modifier: str) -> _State:
    """Returns the state with the modifier moved on: off, on for one key, locked, and off again."""
    once, locked = (tuple(name for name in names if name != modifier) for names in (state.once, state.locked))
    if modifier in state.once:
        return replace(state, once=once, locked=(*locked, modifier))
    return replace(state, locked=locked) if modifier in state.locked else replace(state, once=(*once, modifier))
