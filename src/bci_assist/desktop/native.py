"""Carries out control's actions on the real desktop."""

from pathlib import Path

from bci_assist.desktop.audio.siren import Siren
from bci_assist.desktop.audio.tones import Tones
from bci_assist.desktop.backend import Backend
from bci_assist.desktop.mouse import Mouse
from bci_assist.values import actions
from bci_assist.values.desktop import FieldKind, Focus, SessionState, UiSnapshot
from bci_assist.values.geometry import Point

_NOTHING = UiSnapshot()


class NativeDesktop:
    """The `Desktop` of the real operating system, assembled from a `Backend`."""

    def __init__(self, backend: Backend, scratch: Path, inputs: bool = True) -> None:
        """Opens the backend's devices. If `inputs` is False, only tones and the alarm are performed."""
        self._inputs = inputs
        self._mouse = Mouse(backend.pointer(scratch))
        self._keys = backend.keyboard(scratch)
        self._reader = backend.accessibility_reader()
        self._monitor = backend.session_monitor()
        self.tones = Tones(scratch)
        self.voice = backend.voice()
        self._alarm = Siren(scratch, "")

    def use_help_command(self, command: str) -> None:
        self._alarm.command = command

    def close(self) -> None:
        for part in (self._mouse, self._alarm, self._keys, self._reader, self._monitor, self.voice):
            part.close()

    def session_state(self) -> SessionState:
        return self._monitor.session_state()

    def focus(self) -> Focus:
        return Focus(FieldKind.PASSWORD, "lock screen") if self.session_state().locked else self._reader.focus()

    def ui_snapshot(self, pointer: Point) -> UiSnapshot:
        return _NOTHING if self.session_state().locked else self._reader.ui_snapshot(pointer)

    def pointer(self) -> actions.PointerState:
        return self._mouse.state()

    def perform(self, action: actions.Action) -> None:
        if not self._inputs and not isinstance(action, actions.Tone | actions.Alarm):
            return
        match action:
            case actions.MoveTo(point):
                self._mouse.move_to(point)
            case actions.Click(point, button, count):
                self._mouse.click(point, button, count)
            case actions.Press(point):
                self._mouse.press(point)
            case actions.Release(place):
                self._mouse.release(place)
            case actions.Scroll(dx, dy):
                self._mouse.scroll(dx, dy)
            case actions.Activate(window):
                self._reader.activate(window)
            case actions.Alarm(on):
                self._alarm.start() if on else self._alarm.close()
            case actions.TypeText(text):
                self._keys.type(text)
            case actions.Keystroke(key, modifiers):
                self._keys.press(key, modifiers)
            case actions.Speak(text, language):
                self.voice.say(text, language)
            case actions.Tone(gesture):
                self.tones.play(gesture)
