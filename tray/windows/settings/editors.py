"""Provides an editor for each kind of setting. It submits values to its row, and shows what is really saved."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPlainTextEdit, QWidget

from bci_assist.errors import UserError
from bci_assist.profiles.editing.descriptions import SettingDescription
from bci_assist.profiles.settings import CHOICE_TITLES

from ...widgets.controls import DropDown, button

# Another window or a menu interrupts the typing, and does not end it.
_INTERRUPTIONS = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)
# Takes a function that reads the value and may raise UserError. With None, the saved value is shown again.
Submit = Callable[[Callable[[], Any] | None], None]


class _LineField(QLineEdit):
    def __init__(self, finish: Callable[[], None], give_up: Callable[[], None]) -> None:
        super().__init__()
        self._finish, self._give_up = finish, give_up
        self.returnPressed.connect(finish)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _INTERRUPTIONS:
            self._finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._give_up()
        else:
            super().keyPressEvent(event)


class _MultilineField(QPlainTextEdit):
    def __init__(self, finish: Callable[[], None], give_up: Callable[[], None]) -> None:
        super().__init__()
        self._finish, self._give_up = finish, give_up
        self.setTabChangesFocus(True)
        self.setFixedHeight(110)

    def text(self) -> str:
        return self.toPlainText()

    def setText(self, text: str) -> None:
        self.setPlainText(text)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _INTERRUPTIONS:
            self._finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._give_up()
        else:
            super().keyPressEvent(event)


def in_words(setting: SettingDescription, value: Any) -> str:
    if value is None or setting.kind is bool:
        return "On" if value else "Off"
    if setting.choices:
        return str(CHOICE_TITLES.get(value, value))
    return "\n".join(value) if setting.kind is list else f"{value:.10g}" if setting.kind in (int, float) else str(value)


@dataclass
class Editor:
    """The base class of the controls that edit one setting."""

    setting: SettingDescription
    submit: Submit

    def __post_init__(self) -> None:
        self.value: Any = None
        self.controls = self.build()  # the first holds the value

    def build(self) -> list[QWidget]:
        raise NotImplementedError

    def show(self, value: Any) -> None:
        self.value = value

    @property
    def unsaved(self) -> bool:
        return False

    def finish(self) -> None:
        """Submits whatever is typed and not saved."""


class _WideCheckBox(QCheckBox):
    def hitButton(self, position: QPoint) -> bool:
        return self.rect().contains(position)


class SwitchEditor(Editor):
    def build(self) -> list[QWidget]:
        self._box = _WideCheckBox()
        self._box.toggled.connect(lambda on: self.submit(lambda: on) if on != self.value else None)
        return [self._box]

    def show(self, value: Any) -> None:
        super().show(value)
        self._box.setChecked(value)
        self._box.setText(in_words(self.setting, value))


class ChoiceEditor(Editor):
    def build(self) -> list[QWidget]:
        self._list = DropDown()
        self._list.activated.connect(lambda _: self.submit(self._list.currentData))
        return [self._list]

    def show(self, value: Any) -> None:
        super().show(value)
        self._list.set_choices({each: in_words(self.setting, each) for each in (*self.setting.choices, value)}, value)


class TextEditor(Editor):
    def build(self) -> list[QWidget]:
        several = self.setting.lines or self.setting.kind is list
        self._field = (_MultilineField if several else _LineField)(self.finish, lambda: self.submit(None))
        self._shown = ""
        if self.setting.kind is list:
            self._field.setPlaceholderText("One on each line")
        return [self._field, *self.buttons()]

    def buttons(self) -> list[QWidget]:
        return [button("Save", "Leaving the box saves it too.", self.finish, f"Save {self.setting.title}")]

    def show(self, value: Any) -> None:
        super().show(value)
        if self._field.text() != (text := in_words(self.setting, value)):
            self._field.setText(text)
        self._shown = self._field.text()

    @property
    def unsaved(self) -> bool:
        return self._field.text() != self._shown

    def finish(self) -> None:
        if self.unsaved:
            self.submit(self.read)

    def read(self) -> Any:
        text = self._field.text()
        return [line.strip() for line in text.splitlines() if line.strip()] if self.setting.kind is list else text


class NumberEditor(TextEditor):
    def buttons(self) -> list[QWidget]:
        title, step = self.setting.title, f"By {self._step():g} {self.setting.unit}".strip()
        made: list[QWidget] = [
            button("−", step, lambda: self._move(-1), f"Lower {title}"),
            button("+", step, lambda: self._move(1), f"Raise {title}"),
        ]
        if self.setting.can_be_off:
            made.append(
                button("Off", "Reset brings it back.", lambda: self.submit(lambda: None), f"Switch off {title}")
            )
        return made

    def read(self) -> float | None:
        text = self._field.text().strip().lower().removesuffix(self.setting.unit.lower())
        if self.setting.can_be_off and text == "off":
            return None
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            number = math.nan
        if self._within(number) != number or not math.isfinite(number):
            limits = f" from {self.setting.range}" if self.setting.high is not None else ""
            raise UserError(f"Type a number{limits}{', or Off' if self.setting.can_be_off else ''}.")
        return number

    def _move(self, steps: int) -> None:
        moved = self.setting.default if self.value is None else round(self.value + steps * self._step(), 9)
        self.submit(lambda: self._within(moved))

    def _within(self, number: float) -> float:
        low, high = self.setting.low, self.setting.high
        return float(min(max(number, -math.inf if low is None else low), math.inf if high is None else high))

    def _step(self) -> float:
        """Returns the step of − and +: a round number, small beside both the default and the range."""
        span = (self.setting.high or math.inf) - (self.setting.low or 0)
        step = 10.0 ** math.floor(math.log10(min(0.4 * (self.setting.default or 1), span / 5)))
        return max(step, 1) if self.setting.kind is int else step


def editor_for(setting: SettingDescription, submit: Submit) -> Editor:
    kinds: dict[type, type[Editor]] = {bool: SwitchEditor, int: NumberEditor, float: NumberEditor}
    return (ChoiceEditor if setting.choices else kinds.get(setting.kind, TextEditor))(setting, submit)
