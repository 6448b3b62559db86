"""Provides the wizard's page on which the carer hears the call for help, and teaches it to the person."""

import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from bci_assist.desktop.audio.audibility import QUIET_PERCENT, check_audibility
from bci_assist.desktop.audio.siren import call_sound
from bci_assist.desktop.audio.sound import players
from bci_assist.errors import UserError
from bci_assist.profiles.settings import Settings
from bci_assist.signals.roles import assign_roles
from bci_assist.values.intents import DISTRESS_CLOSURES, DISTRESS_WITHIN_S

from ...widgets.building import STRETCH, hbox
from ...widgets.controls import label, shortcut_button
from ...widgets.dialogs import confirm
from .page import Page
from .practice import held_blink, how_to_choose, long_closure

_CANNOT_CALL = "The person cannot call for help: no electrode is near the eyes. Go back and add Fp1, Fp2 or VEOG."
_UNHEARD = "You have not heard the call for help. If the person calls, nobody may come."
_PLAYED = "That was the call. If you did not hear it well, turn the sound up or connect a loudspeaker."


def call_instructions(settings: Settings) -> list[str]:
    """Returns the ways to make and end a call, to be read to the person."""
    closure = long_closure(settings)
    return [
        f"To call: {closure} and open them. In the menu, find Call for help, {how_to_choose(settings)}.",
        f"While eye control sleeps: {closure} and open them. When Call for help is blue, {held_blink(settings)}.",
        f"On a locked screen: {closure}, {DISTRESS_CLOSURES} times within {DISTRESS_WITHIN_S:g} s.",
        f"To end the call: {closure}, and hold a blink while Cancel the call is blue. Moving the mouse ends it too.",
    ]


def about_alerts(settings: Settings) -> str:
    if not (seconds := settings.help.alert_after_s):
        return "The alert is switched off in Settings, so nothing sounds if the electrodes come off."
    return (
        f"It also sounds by itself when the person has had no control for {seconds:g} s. "
        "Before removing the electrodes, choose “Take the headset off” in the menu by the clock."
    )


def play_call(stopped: threading.Event) -> tuple[bool, str]:
    """Plays one round of the call, without the help command. Returns whether it played, and what to tell the carer."""
    with tempfile.TemporaryDirectory() as folder:
        found = check_audibility(Path(folder))
        if found.cause:
            return False, f"{found.verdict} {found.remedy}"
        if not (stopped.is_set() or call_sound(Path(folder)).play(players(), stopped)):
            return False, "The sound failed as it played. Check the loudspeaker, and play it again."
    is_quiet = found.percent is not None and found.percent < QUIET_PERCENT
    return True, f"{_PLAYED} The volume is only {found.percent} %." if is_quiet else _PLAYED


class CallPage(Page):
    """The page that plays the call for help to the carer, and teaches it to the person."""

    name = "The call for help"
    explanation = (
        "Read this to the person. Warn them that the call is loud, then play it. "
        "It is no life-safety alarm, so keep another way of calling."
    )
    _played = Signal(bool, str)

    def build(self) -> None:
        self._stopped = threading.Event()
        self._stopped.set()  # nothing is playing
        self._instructions, self._play = label(), shortcut_button("&Play the call", self._begin)
        self.heard = QCheckBox("I &heard it, and would hear it from where I will be")
        self.heard.setEnabled(False)
        self._played.connect(self._ended)
        self.add(12, self._instructions, 12, hbox(self._play, 12, (self.heard, 1)), STRETCH)

    def enter(self) -> QWidget:
        settings = self.draft.settings
        lines = [*(call_instructions(settings) if _has_blinks(settings) else [_CANNOT_CALL]), about_alerts(settings)]
        self._instructions.setText("\n\n".join(lines))
        self._play.setAccessibleDescription(" ".join(lines))
        return self._play

    def leave(self) -> None:
        self._stopped.set()

    def may_continue(self) -> bool:
        return self.heard.isChecked() or confirm(self, _UNHEARD, "&Go on without", "Go back")

    def _begin(self) -> None:
        if self._stopped.is_set():
            self._stopped = threading.Event()
            self.message.say("Playing the call…")
            threading.Thread(target=self._sound, args=(self._stopped,), daemon=True).start()

    def _sound(self, stopped: threading.Event) -> None:
        try:
            outcome = play_call(stopped)
        except OSError as error:
            outcome = False, f"The call could not be played: {error.strerror}. Check that the disk has room."
        if not stopped.is_set():
            self._played.emit(*outcome)

    def _ended(self, played: bool, words: str) -> None:
        self._stopped.set()
        self.heard.setEnabled(played)
        self.message.say(words, again=True)
        if played:
            self.heard.setFocus()
        else:
            self.heard.setChecked(False)


def _has_blinks(settings: Settings) -> bool:
    channels = settings.channels
    with suppress(UserError):
        return bool(assign_roles(channels.positions, channels.ssvep, channels.blink).blink)
    return False
