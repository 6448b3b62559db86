"""Runs the demo's practice window, and confines the demo's input to it."""

import json
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import IO

from bci_assist.desktop.backend import Desktop
from bci_assist.desktop.session import qt_environment
from bci_assist.errors import UserError
from bci_assist.profiles.layouts import read_layout
from bci_assist.profiles.store import presets_folder
from bci_assist.simulation.behaviour.choosing import DesktopUser
from bci_assist.simulation.behaviour.steering import Gazer, Steerer
from bci_assist.simulation.behaviour.typist import Typist
from bci_assist.simulation.person.person import Person, Script
from bci_assist.values.actions import Action, Click, Keystroke, MoveTo, PointerState, Tone, TypeText
from bci_assist.values.desktop import Focus, PointerContext, SessionState, UiSnapshot, Widget
from bci_assist.values.geometry import Point, Rect

TRIES = 3
SENTENCE = "Thank you."


class PracticeWindowLink:
    """Starts the practice window, follows its reports, and scripts the simulated person's tasks in it."""

    def __init__(self, task: str) -> None:
        self.text = ""
        self._active = False
        self.clicks: list[int | None] = []  # the button's number, or None for a click beside the buttons
        self._under_pointer = False
        pipe = subprocess.PIPE
        command = [sys.executable, "-P", "-m", "bci_assist.simulation.live.practice_window", task]
        self._process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=qt_environment(), text=True
        )
        assert self._process.stdout
        self.window, self.buttons = Rect(0, 0, 0, 0), list[Rect]()
        while not self.window.width and (line := self._process.stdout.readline()):
            self._note(line)
        if not self.window.width:
            raise UserError(
                "The practice window could not open. "
                "Install Qt's system libraries; `python3 installer/start.py demo` does so on Debian."
            )
        self._listener = threading.Thread(target=self._listen, args=(self._process.stdout,), daemon=True)
        self._listener.start()

    def would_receive(self, point: Point) -> bool:
        return self._process.poll() is None and self._under_pointer and self.window.contains(point)

    @property
    def has_focus(self) -> bool:
        return self._process.poll() is None and self._active

    def type_the_sentence(self, person: Person) -> Script:
        typist = Typist(person, read_layout(presets_folder() / "keyboards/en.toml"))
        yield 3.0
        yield from typist.open_keyboard()
        yield from typist.type(SENTENCE)
        yield 1.0

    def choose_every_button(self, person: Person) -> Script:
        """Clicks the first button by the grid, and the others by picking."""
        user = DesktopUser(person)

        def choose(button: Rect) -> Script:
            if not any(name.startswith("control:") for name in person.view.targets()):
                yield from user.from_menu("grid" if button == self.buttons[0] else "pick")
            yield from user.choose_way_to(button.grown(-4))
            yield from user.click()

        return self._each_button(choose)

    def click_every_button(self, person: Person) -> Script:
        steerer = Steerer(person)
        return self._each_button(lambda button: steerer.click(button.grown(-8)))

    def gaze_at_every_button(self, person: Person) -> Script:
        gazer = Gazer(person)
        return self._each_button(lambda button: gazer.click(button.grown(-8)), wait_s=0.5)

    def _each_button(self, click: Callable[[Rect], Script], wait_s: float = 3.0) -> Script:
        yield wait_s
        for number, button in enumerate(self.buttons):
            for _ in range(TRIES):
                if number not in self.clicks:
                    yield from click(button)
        yield 1.0

    def close(self) -> None:
        with self._process:
            self._process.kill()
            self._listener.join()

    def _listen(self, reports: IO[str]) -> None:
        for line in reports:
            self._note(line)

    def _note(self, line: str) -> None:
        facts = json.loads(line)
        if "window" in facts:
            self.window, self.buttons = Rect(*facts["window"]), [Rect(*button) for button in facts["buttons"]]
        if "clicked" in facts:
            self.clicks.append(facts["clicked"])
        self.text, self._active = facts.get("text", self.text), facts.get("active", self._active)
        self._under_pointer = facts.get("under_pointer", self._under_pointer)


class SandboxedDesktop:
    """A desktop on which only the practice window gets clicks and keys, whatever the decoder makes of the EEG."""

    def __init__(self, desktop: Desktop, practice: PracticeWindowLink) -> None:
        self.withheld = 0
        self._ui_snapshot = UiSnapshot(tuple(Widget(PointerContext.BUTTON, rect) for rect in practice.buttons))
        self._desktop = desktop
        self._practice = practice

    def pointer(self) -> PointerState:
        return self._desktop.pointer()

    def ui_snapshot(self, pointer: Point) -> UiSnapshot:
        return self._ui_snapshot

    def session_state(self) -> SessionState:
        return self._desktop.session_state()

    def focus(self) -> Focus:
        return Focus(caret=self._practice.window._replace(height=200))

    def perform(self, action: Action) -> None:
        if self._allows(action):
            self._desktop.perform(action)
        else:
            self.withheld += isinstance(action, Click)

    def _allows(self, action: Action) -> bool:
        if isinstance(action, Click):
            return self._practice.would_receive(action.point)
        if isinstance(action, TypeText) or action == Keystroke("backspace"):
            return self._practice.has_focus
        return isinstance(action, MoveTo | Tone)
