"""Decides which typed text may be shown, spoken and learnt."""

import re

from bci_assist.language.text import partial_word
from bci_assist.values.actions import Action, Learn
from bci_assist.values.desktop import FieldKind

# A sentence is learnt once the next has begun, so that its mistakes have been corrected.
_FINISHED = re.compile(r".*[.!?\n](?=\s*\S\S)", re.DOTALL)


class TextPrivacy:
    """Keeps passwords and private text off the screen and out of speech and the word predictor."""

    def __init__(self) -> None:
        self.field = FieldKind.UNKNOWN
        self.private = False
        self._learnt = self._spoken = 0
        self._last_message = ""

    @property
    def secret(self) -> bool:
        return self.private or self.field is FieldKind.PASSWORD

    def shown(self, text: str) -> str:
        return "•" * len(text) if self.secret else text.replace("\n", " ⏎ ")

    def message(self, text: str) -> str:
        """Returns the text typed since the last spoken message, or else that message again."""
        return "" if self.secret else text[self._spoken :].strip() or self._last_message

    def note_spoken(self, text: str) -> list[Action]:
        """Learns spoken text: what the person says aloud is no password, wherever it was typed."""
        self._last_message, self._spoken = self.message(text), len(text)
        return self._learn(text, len(text))

    def skip_line(self, text: str) -> None:
        """Excludes a line that was sent to an unknown field, since it may have been a password."""
        self._learnt = self._spoken = len(text)

    def note_edit(self, text: str) -> list[Action]:
        self._learnt, self._spoken = min(self._learnt, len(text)), min(self._spoken, len(text))
        finished = _FINISHED.match(text, self._learnt)
        return self._learn(text, finished.end()) if finished and self.field is FieldKind.PLAIN else []

    def flush(self, text: str) -> list[Action]:
        return self._learn(text, len(text) - len(partial_word(text))) if self.field is FieldKind.PLAIN else []

    def _learn(self, text: str, end: int) -> list[Action]:
        new_text, self._learnt = text[self._learnt : end], max(end, self._learnt)
        return [Learn(new_text)] if new_text.strip() and not self.secret else []
