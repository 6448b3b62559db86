"""Edits the pointer settings that single applications override."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QGridLayout, QLineEdit, QVBoxLayout, QWidget

from bci_assist.errors import UserError
from bci_assist.profiles.editing.descriptions import for_application

from ...widgets.building import pack
from ...widgets.controls import DropDown, MessageLabel, accessible, button, caption
from ...widgets.dialogs import confirm
from .row import Save, SettingRow


class ApplicationsEditor(QWidget):
    """Edits the pointer settings that one application has for itself."""

    def __init__(self, save: Save, values: Callable[[], dict[str, Any]]) -> None:
        super().__init__()
        self._save, self._values = save, values
        self._added: set[str] = set()
        self._shown = ""
        self.rows: list[SettingRow] = []
        self._name = accessible(QLineEdit(), "Add an application", "Its short name, such as firefox.")
        self._name.setPlaceholderText("Its short name, such as firefox")
        self._name.returnPressed.connect(self._add)
        self._list = accessible(DropDown(), "Application", "The one whose settings are below.")
        self._list.activated.connect(lambda _: self._choose(self._list.currentData()))
        self._remove = button("Remove", "It follows the other settings again.", self._forget, "Remove the application")
        self._hint, self._message = MessageLabel(), MessageLabel()
        self._seen: list[str] = []
        grid = QGridLayout()
        add = button("Add", "Shows its settings below.", self._add, "Add the application")
        for row, (control, action) in enumerate(((self._name, add), (self._list, self._remove))):
            for column, widget in enumerate((caption(control.accessibleName(), control), control, action)):
                grid.addWidget(widget, row, column)
        grid.setColumnStretch(1, 1)
        self._layout = pack(QVBoxLayout(self), grid, self._hint, self._message)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def note_hovered(self, application: str) -> None:
        if application and application not in self._seen:
            self._seen = [*self._seen[-7:], application]
            self._hint.setText(f"The pointer has been over: {', '.join(self._seen)}.")
            self._hint.show()

    def refresh(self) -> None:
        saved = {key.partition(".")[2].rsplit(".", 2)[0] for key in self._values() if key.startswith("applications.")}
        names = sorted(saved | self._added)
        self._choose(self._shown if self._shown in names else names[0] if names else "")
        self._list.set_choices({name: name for name in names}, self._shown)
        for control in (self._list, self._remove):
            control.setEnabled(bool(names))
        for row in self.rows:
            row.refresh()

    def _read(self, key: str) -> Any:
        return self._values().get(key, self._values()[".".join(key.rsplit(".", 2)[1:])])

    def _add(self) -> None:
        if name := self._name.text().strip().lower():
            self._name.clear()
            self._choose(name)
            self.refresh()

    def _choose(self, name: str) -> None:
        if name == self._shown:
            return
        for row in self.rows:
            row.setParent(None)
            row.deleteLater()
        self._shown = name
        self._added |= {name} - {""}
        self.rows = [SettingRow(setting, self._save, self._read) for setting in for_application(name)] if name else []
        pack(self._layout, *self.rows)

    def _forget(self) -> None:
        if not confirm(self, f"Remove the settings that {self._shown} has for itself?", "Remove"):
            return
        try:
            if own := {row.setting.key: None for row in self.rows if row.setting.key in self._values()}:
                self._save(own)
        except UserError as error:
            self._message.say(f"Not removed. {error}", problem=True)
            return
        self._message.say("")
        self._added.discard(self._shown)
        self.refresh()
