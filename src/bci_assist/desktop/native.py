"""The desktop that the person really uses."""

from pathlib import Path

from bci_assist.desktop.audio.siren import Siren
from bci_assist.desktop.audio.tones import Tones
from bci_assist.desktop.backend import Backend
from bci_assist.desktop.mouse import Mouse
from bci_assist.values.actions import (
    Action,
    Activate,
    Alarm,
    Click,
    Keystroke,
    MoveTo,
    PointerState,
    Press,
    Release,
    Scroll,
    Speak,
    Tone,
    TypeText,
)
from bci_assist.values.geometry import Point
from bci_assist.values.session import Standing
from bci_assist.values.text import Field, Focus
from bci_assist.values.widgets import Survey

_NOTHING = Survey()


class NativeDesktop:
    def __init__(self, backend: Backend, scratch: Path, inputs: bool = True) -> None:
        """Without `inputs` it only makes sounds."""
        self._inputs = inputs
        self._mouse = Mouse(backend.pointer(scratch))
        self._keys, self._sight, self._sentry = backend.keyboard(scratch), backend.sight(), backend.sentry()
        self.tones = Tones(scratch)
        self.voice = backend.voice()
        self._alarm = Siren(scratch, "")

    def use_help_command(self, command: str) -> None:
        self._alarm.command = command

    def close(self) -> None:
        for part in (self._mouse, self._alarm, self._keys, self._sight, self._sentry, self.voice):
            part.close()

    def standing(self) -> Standing:
        return self._sentry.standing()

    def focus(self) -> Focus:
        return Focus(Field.PASSWORD, "lock screen") if self.standing().locked else self._sight.focus()

    def survey(self, pointer: Point) -> Survey:
        return _NOTHING if self.standing().locked else self._sight.survey(pointer)

    def pointer(self) -> PointerState:
        return self._mouse.state()

    def perform(self, action: Action) -> None:
        if not self._inputs and not isinstance(action, Tone | Alarm):
            return
        match action:
            case MoveTo(point):
                self._mouse.move_to(point)
            case Click(point, button, count):
                self._mouse.click(point, button, count)
            case Press(point):
                self._mouse.press(point)
            case Release(place):
                self._mouse.release(place)
            case Scroll(dx, dy):
                self._mouse.scroll(dx, dy)
            case Activate(window):
                self._sight.activate(window)
            case Alarm(on):
                self._alarm.start() if on else self._alarm.close()
            case TypeText(text):
                self._keys.type(text)
            case Keystroke(key, modifiers):
                self._keys.press(key, modifiers)
            case Speak(text, language):
                self.voice.say(text, language)
            case Tone(gesture):
                self.tones.play(gesture)
