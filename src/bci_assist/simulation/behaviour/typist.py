"""Makes the simulated person type."""

from bci_assist.language.text import partial_word
from bci_assist.simulation.behaviour.choosing import DesktopUser, Picker
from bci_assist.simulation.person.person import Person, Script
from bci_assist.values.keys import KeyboardLayout, KeyKind

READING_S = 0.15  # for each word on offer
FINDING_S = 0.25  # for a key whose place is known
_NAMES = {" ": "space", "\n": "enter"}


class Typist:
    """Types on the on-screen keyboard. It knows the layout, reads the words on offer, and undoes its mistakes."""

    def __init__(self, person: Person, layout: KeyboardLayout, scanning: bool = False) -> None:
        self.selections = self.mistakes = 0
        self._person, self._layout, self._picker = person, layout, Picker(person, scanning)
        self._user = DesktopUser(person, scanning)
        # After each selection, the text and whether Shift is on; None after one that was a mistake.
        self._steps: list[tuple[str, bool] | None] = [("", False)]

    def open_keyboard(self) -> Script:
        while not self._page():
            yield from self._user.from_menu("keyboard")

    def type(self, sentence: str) -> Script:
        """Types the sentence, and may leave one more space at its end."""
        self._steps = [("", False)]
        while (now := self._steps[-1]) is None or not now[0].startswith(sentence):
            yield from self._go_on_with(sentence, *now) if now else self._select("undo", None)

    def press(self, name: str) -> Script:
        """Presses one key, going through the pages that lead to it."""
        self._steps = [("", False)]
        while (now := self._steps[-1]) != (name, False):
            yield from self._select(name, (name, False)) if now else self._select("undo", None)

    def _go_on_with(self, goal: str, text: str, shift: bool) -> Script:
        if not goal.startswith(text):
            # The word on offer brought a space, and the sentence has a punctuation mark there.
            tight = (mark := goal[len(text) - 1]) in self._layout.tight
            yield from self._select(mark if tight else "backspace", (text[:-1] + (mark + " " if tight else ""), False))
            return
        character, begin = goal[len(text)], len(text) - len(partial_word(text))
        offers = [name for name in self._person.view.targets() if name.startswith("word:")]
        for offer in offers if (character.isalpha() or character == "'") and not shift else ():
            self._person.look_at(offer)
            yield READING_S
            end = begin + len(word := offer.removeprefix("word:"))
            if goal[begin:end] == word and not partial_word(goal[:end] + goal[end : end + 1].ljust(1)):
                yield from self._select(offer, (goal[:end] + " ", False))
                return
        if character.isupper() and not shift:
            yield from self._select("shift", (text, True))
        else:
            yield from self._select(_NAMES.get(character, character.lower()), (text + character, False))

    def _select(self, name: str, result: tuple[str, bool] | None) -> Script:
        """Makes one selection: that key, or the next page on the way to it."""
        yield from self.open_keyboard()
        step = self._step_towards(name)
        if not name.startswith("word:"):
            yield FINDING_S
        yield from self._picker.pick(step)
        if (taken := self._picker.taken) is None:
            return
        self.selections += 1
        self.mistakes += taken != step
        if taken != "undo":
            self._steps.append(None if taken != step else result if step == name else self._steps[-1])
        elif len(self._steps) > 1:
            self._steps.pop()

    def _page(self) -> str | None:
        seen = set(self._person.view.targets())
        varying = (KeyKind.GAP, KeyKind.WORD, KeyKind.PHRASE)
        for name, page in self._layout.pages.items():
            if all(key.name in seen or key.kind in varying for row in page.rows for key in row):
                return name
        return None

    def _step_towards(self, name: str) -> str:
        routes = [(self._page() or self._layout.first_page, "")]
        for page, first_step in routes:
            for key in (key for row in self._layout.pages[page].rows for key in row):
                if key.name == name:
                    return first_step or name
                if key.kind is KeyKind.PAGE and all(key.value != known for known, _ in routes):
                    routes.append((key.value, first_step or key.name))
        return name
