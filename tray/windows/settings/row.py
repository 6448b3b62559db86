"""Shows one setting: its title, help, editor and Reset button, and why the last change was not saved."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout

from bci_assist.errors import UserError
from bci_assist.profiles.editing.descriptions import SettingDescription

from ...widgets.controls import MessageLabel, accessible, button, caption, label
from .editors import editor_for, in_words

_UNITS = {"s": "seconds", "min": "minutes", "px": "pixels", "×": "times"}

Save = Callable[[dict[str, Any]], bool]  # False if it was not confirmed


class SettingRow(QFrame):
    """Shows one setting with its help and its editor, and says whether a change was saved."""

    def __init__(self, setting: SettingDescription, save: Save, read: Callable[[str], Any]) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.setting, self._save, self._read = setting, save, read
        self._submitting = False
        self.editor, self.message = editor_for(setting, self._submit), MessageLabel()
        inherited = setting.default is None
        default = "as in other applications" if inherited else in_words(setting, setting.default) or "empty"
        explanation = f"{setting.help} {f'From {setting.range}. ' if setting.range else ''}Usual value: {default}."
        self._control = accessible(self.editor.controls[0], setting.title, explanation)
        self._explanation = explanation
        self.reset = button("Reset", f"Back to: {default}.", self._reset, f"Reset {setting.title}")
        title = f"{setting.title} ({_UNITS.get(setting.unit, setting.unit)})" if setting.unit else setting.title
        controls = QHBoxLayout()
        controls.setSpacing(6)
        for control in (*self.editor.controls, self.reset):
            controls.addWidget(control, stretch=control is self._control, alignment=Qt.AlignmentFlag.AlignTop)
        grid = QGridLayout(self)
        grid.addWidget(caption(title, self._control), 0, 0)
        grid.addWidget(label(explanation), 1, 0, Qt.AlignmentFlag.AlignTop)
        grid.addLayout(controls, 0, 1, 2, 1)
        # The controls are at the top and this is below, so that a second click finds them where they were.
        grid.addWidget(self.message, 2, 0, 1, 2)
        grid.setHorizontalSpacing(16)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, 1)
        grid.setColumnMinimumWidth(1, 400)
        self.editor.show(read(setting.key))

    def matches(self, words: list[str]) -> bool:
        text = f"{self.setting.key} {self.setting.title} {self.setting.help}".casefold()
        return all(word in text for word in words)

    def refresh(self) -> None:
        """Shows a change made elsewhere, unless somebody is typing here."""
        if (value := self._read(self.setting.key)) != self.editor.value and not (
            self.editor.unsaved or self._submitting
        ):
            self.editor.show(value)
            self._say("")

    def _reset(self) -> None:
        self._submit(lambda: self.setting.default)

    def _submit(self, value: Callable[[], Any] | None) -> None:
        if self._submitting:  # a question takes the focus, which submits the value again
            return
        self._submitting, key = True, self.setting.key
        try:
            saved = not value or (new := value()) == self._read(key) or self._save({key: new})
        except UserError as error:
            if not self.editor.unsaved:
                self.editor.show(self._read(key))
            self._say(f"Not saved. {error}")
        else:
            self.editor.show(self._read(key))
            self._say("" if saved else "Not saved: it is as it was.")
        finally:
            self._submitting = False

    def _say(self, problem: str) -> None:
        self.message.say(problem, problem=True)
        self._control.setAccessibleDescription(f"{problem} {self._explanation}".strip())
