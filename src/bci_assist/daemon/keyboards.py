"""Supplies the keyboard with what control may not read for itself: layouts, word lists and stored words."""

import logging
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import TYPE_CHECKING

from bci_assist.control.context import ControlContext
from bci_assist.control.keyboard.practice import PracticeScreen
from bci_assist.control.keyboard.screen import KeyboardRules, KeyboardScreen
from bci_assist.errors import UserError
from bci_assist.profiles.layouts import layout_file, read_layout, usable_layout
from bci_assist.profiles.settings import KeyboardSettings
from bci_assist.profiles.store import Profile, ProfileStore
from bci_assist.stimuli.limits import check_refresh
from bci_assist.values.actions import KeepPhrase, Learn, PracticeResult
from bci_assist.values.intents import ReactionTime
from bci_assist.values.keys import KeyboardLayout

if TYPE_CHECKING:
    from bci_assist.language.predictor import Predictor

log = logging.getLogger(__name__)


class KeyboardProvider:
    """Makes the keyboard and practice screens, and stores learnt words, phrases and reaction times."""

    def __init__(
        self,
        profile: Profile,
        context: ControlContext,
        store: ProfileStore | None,
        before: "KeyboardProvider | None" = None,
    ) -> None:
        """Without a store, nothing is saved."""
        self._name, self._settings, self._store = profile.name, profile.settings.keyboard, store
        self._folder = store.folder(profile.name) if store else None
        self._problems: dict[str, str] = {}
        self._context, self._rules = context, KeyboardRules(self._settings.pause_s, self._settings.phrases)
        self._predictor: tuple[str, Future[Predictor | None]] | None = None
        self._screen: tuple[KeyboardLayout, KeyboardScreen] | None = None
        self._practices = 0
        self.is_saving = False
        if before and before._name == self._name:
            self._predictor, self._problems = before._predictor, before._problems

    def use_settings(self, settings: KeyboardSettings) -> None:
        """Takes the phrases and whether to learn. A keyboard that is open stays as it is."""
        if settings.phrases != self._rules.phrases:
            self._rules, self._screen = replace(self._rules, phrases=settings.phrases), None
        self._settings = settings

    def use_reaction(self, reaction: ReactionTime | None) -> None:
        self._context.use_reaction(reaction)
        self._screen = None

    @property
    def is_loading(self) -> bool:
        """Whether the word lists are still loading, which opening the keyboard has to wait for."""
        return (predictor := self._predictor) is not None and not predictor[1].done()

    @property
    def notices(self) -> list[str]:
        return [problem for problem in self._problems.values() if problem]

    def prepare(self) -> None:
        """Loads the language in the background, so that the keyboard opens at once."""
        self._language(self._layout())

    def screen(self) -> KeyboardScreen:
        """Returns the keyboard. Its layout file is read each time, so a carer's edit needs no restart."""
        layout = self._layout()
        if self._screen is None or self._screen[0] != layout:
            language = loading.result() if (loading := self._language(layout)) else None
            self._screen = layout, KeyboardScreen(self._context, self._rules, layout, language)
        return self._screen[1]

    def practice(self, task: str, layout_name: str | None) -> PracticeScreen:
        self._practices += 1
        layout = read_layout(layout_file(layout_name, self._folder)) if layout_name else self._layout()
        check_refresh(layout.frequencies.values(), self._context.display.refresh_hz)
        return PracticeScreen(self._context, self._rules, layout, task, self._practices)

    def keep(self, action: Learn | KeepPhrase | PracticeResult) -> None:
        self.is_saving = True
        try:
            if isinstance(action, Learn):
                self._learn(action.text)
            elif isinstance(action, KeepPhrase):
                self._rules = replace(self._rules, phrases=tuple(dict.fromkeys((action.text, *self._rules.phrases))))
                if self._store:
                    stored = self._store.load(self._name).settings.keyboard.phrases
                    self._store.change(self._name, {"keyboard.phrases": list(dict.fromkeys((action.text, *stored)))})
            elif action.reaction:
                self.use_reaction(action.reaction)
                if self._store and not self._context.rules.simulated:
                    self._store.set_reaction(self._name, action.reaction)
            self._note("saving", "")
        except UserError as error:
            self._note("saving", str(error))
        self.is_saving = False

    def forget(self) -> None:
        if self._predictor and (predictor := self._predictor[1].result()):
            predictor.forget()
        self._note("words", "")

    def _learn(self, text: str) -> None:
        if self._settings.learn and self._predictor and (predictor := self._predictor[1].result()):
            predictor.learn(text)
            if self._store and not self._problems.get("words"):
                self._store.save_words(self._name, predictor.learnt())

    def _layout(self) -> KeyboardLayout:
        layout, problem = usable_layout(self._settings.layout, self._context.display.refresh_hz, self._folder)
        self._note("layout", problem)
        return layout

    def _language(self, layout: KeyboardLayout) -> "Future[Predictor | None] | None":
        if not self._settings.predict or layout.frequencies:
            return None
        if self._predictor is None or self._predictor[0] != layout.language:
            loader = ThreadPoolExecutor(1)
            self._predictor = layout.language, loader.submit(self._load, layout.language)
            loader.shutdown(wait=False)
        return self._predictor[1]

    def _load(self, language: str) -> "Predictor | None":
        try:
            return self._predictor_for(language)
        except Exception as error:  # whatever is wrong with the word lists, the person must still be able to type
            cause = error if isinstance(error, UserError) else "Its word lists are damaged. Install bci-assist again."
            self._note("prediction", f"Word prediction is off. {cause}")
            return None

    def _predictor_for(self, language: str) -> "Predictor":
        from bci_assist.language.predictor import Predictor

        try:
            return Predictor(language, self._store.words(self._name) if self._store else None)
        except UserError as error:
            predictor = Predictor(language)  # fails again if the fault is not in the person's own words
            self._note("words", f"{error} The file is left as it is, and no new words are saved.")
            return predictor

    def _note(self, topic: str, problem: str) -> None:
        if problem and problem != self._problems.get(topic):
            log.warning("%s", problem)
        self._problems = self._problems | {topic: problem}
