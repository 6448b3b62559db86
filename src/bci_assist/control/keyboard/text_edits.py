"""Works out the keystrokes for each key, and those that undo it."""

from dataclasses import dataclass, replace

from bci_assist.language.text import partial_word
from bci_assist.values.actions import Action, Keystroke, TypeText
from bci_assist.values.keys import Key, KeyKind

_OPPOSITES = {"left": "right", "up": "down", "page-up": "page-down"}
_OPPOSITES |= {back: forth for forth, back in _OPPOSITES.items()}
_APPLICATIONS_UNDO = Keystroke("z", ("ctrl",))
_REVERSALS = {
    Keystroke("delete"): _APPLICATIONS_UNDO,
    **{Keystroke(key, ("ctrl",)): _APPLICATIONS_UNDO for key in ("v", "x", "y", "backspace", "delete")},
    _APPLICATIONS_UNDO: Keystroke("y", ("ctrl",)),
}


@dataclass(frozen=True)
class TypedText:
    """The text before the caret, as far as this keyboard typed it."""

    text: str = ""
    spare_space: bool = False  # the last space came with a word, and gives way to a punctuation mark


@dataclass(frozen=True)
class TextEdit:
    """What one key does: the text after it, the actions that make it so, and those that undo them."""

    typed: TypedText | None  # None: the caret may be anywhere now
    actions: tuple[Action, ...]
    reversal: tuple[Action, ...] | None  # None: there is no way back


def edit(typed: TypedText, key: Key, held: tuple[str, ...], tight: str, plain: bool) -> TextEdit:
    """Returns what a typing key does with the modifiers `held`. `plain`: the field is known to be ordinary text."""
    text, modifiers = typed.text, tuple(dict.fromkeys((*key.modifiers, *held)))
    shortcut = bool(set(modifiers) - {"shift"})
    if key.kind is KeyKind.WORD:
        return _rewrite(typed, text.removesuffix(partial_word(text)) + key.value + " ", spare_space=True)
    if key.kind is KeyKind.PHRASE:
        return _rewrite(typed, text + (" " if text[-1:].strip() else "") + key.value + " ", spare_space=True)
    if key.kind is KeyKind.TEXT and not (shortcut and len(key.value) == 1):
        if typed.spare_space and key.value in set(tight):
            return _rewrite(typed, text[:-1] + key.value + " ", spare_space=True)
        return _rewrite(typed, text + (capital(key.value) if "shift" in modifiers else key.value))
    stroke = Keystroke(key.value, modifiers)
    if not shortcut:
        if key.value == "space":
            return _rewrite(typed, text + " ")
        if key.value == "backspace" and text:
            return _rewrite(typed, text[:-1])
        if key.value == "enter":
            return TextEdit(TypedText(text + "\n"), (stroke,), (Keystroke("backspace"),) if plain else None)
    # Elsewhere Ctrl+Z may mean anything: in a terminal it stops the program.
    return TextEdit(None, (stroke,), _reversal(stroke) if plain or stroke not in _REVERSALS else None)


def capital(text: str) -> str:
    """Returns the text in upper case, unless that lengthens it: ß would become two letters."""
    return text.upper() if len(text.upper()) == len(text) else text


def is_irreversible(key: Key) -> bool:
    """Whether the key may do something that the undo key cannot take back."""
    if key.kind is not KeyKind.STROKE or key.value in ("space", "backspace"):
        return False
    return key.value == "enter" or _reversal(Keystroke(key.value, key.modifiers)) is None


def _reversal(stroke: Keystroke) -> tuple[Action, ...] | None:
    if stroke.key in _OPPOSITES:
        return (replace(stroke, key=_OPPOSITES[stroke.key]),)
    if stroke.key == "tab":
        others = tuple(name for name in stroke.modifiers if name != "shift")
        return (Keystroke("tab", others if "shift" in stroke.modifiers or "alt" in others else (*others, "shift")),)
    return (_REVERSALS[stroke],) if stroke in _REVERSALS else None


def _rewrite(typed: TypedText, text: str, spare_space: bool = False) -> TextEdit:
    return TextEdit(TypedText(text, spare_space), _typing(typed.text, text), _typing(text, typed.text))


def _typing(before: str, after: str) -> tuple[Action, ...]:
    differences = (i for i, (a, b) in enumerate(zip(before, after, strict=False)) if a != b)
    same = next(differences, min(len(before), len(after)))
    erasing = (Keystroke("backspace"),) * (len(before) - same)
    return (*erasing, TypeText(after[same:])) if after[same:] else erasing
