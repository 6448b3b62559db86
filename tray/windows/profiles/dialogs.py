"""Asks for the name of a new or imported profile. A mistake leaves the dialog open, with the reason."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QDialog, QLineEdit, QVBoxLayout, QWidget

from bci_assist.errors import UserError
from bci_assist.profiles.store import DEFAULT, ProfileStore, preset_text, presets_folder

from ...widgets.building import hbox, pack
from ...widgets.controls import DropDown, MessageLabel, accessible, button, caption, label
from .actions import import_with_questions

_PRESET_TITLES = {
    DEFAULT: "The usual settings",
    "blink-only": "Blinks only, with no flicker",
    "low-contrast": "Gentler flicker",
    "pointer-paper": "Research: the pointer as published",
    "keyboard-paper": "Research: the keyboard as published",
}


class NameDialog(QDialog):
    """A dialog that passes the typed name to `make`, which returns the profile's name and what to tell the carer."""

    def __init__(self, parent: QWidget, title: str, hint: str, make: Callable[[str], tuple[str, str]]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(560)
        self.made, self._make = ("", ""), make
        self._name, self.message = accessible(QLineEdit(), "Name", hint), MessageLabel()
        self._layout = QVBoxLayout(self)
        self.add(self._name, label(hint))

    def add(self, control: QWidget, explanation: QWidget) -> None:
        pack(self._layout, caption(control.accessibleName(), control), control, explanation)

    def ask(self, verb: str) -> tuple[str, str]:
        agree = button(verb, "Makes the profile.", self._attempt)
        pack(self._layout, self.message, hbox(agree, button("Cancel", "Makes nothing.", self.reject)))
        agree.setDefault(True)
        self.exec()
        return self.made

    def _attempt(self) -> None:
        try:
            self.made = self._make(self._name.text().strip())
        except UserError as error:
            self.message.say(str(error), problem=True)
            self.adjustSize()
            self._name.setFocus()
        else:
            self.accept()


def new_profile(parent: QWidget, store: ProfileStore) -> tuple[str, str]:
    def create(name: str) -> tuple[str, str]:
        if not name:
            raise UserError("Type the person's name.")
        store.create(name, presets.currentData())
        return store.load(name).name, f"Made {name}. Choose “Use this profile”, then “Set up” in the tray's menu."

    dialog = NameDialog(parent, "New profile", "The name of the person who will use it.", create)
    presets, about = accessible(DropDown(), "Start from", "Every setting can be changed later."), label()
    presets.currentIndexChanged.connect(lambda _: about.setText(_about(presets.currentData())))
    names = sorted((path.stem for path in presets_folder().glob("*.toml")), key=lambda name: (name != DEFAULT, name))
    presets.set_choices({name: _PRESET_TITLES.get(name, name) for name in names}, DEFAULT)
    dialog.add(presets, about)
    return dialog.ask("Create")


def imported_profile(parent: QWidget, store: ProfileStore, path: Path) -> tuple[str, str]:
    hint = "Leave this empty to keep the name that the profile had."
    dialog: NameDialog = NameDialog(
        parent, "Import a profile", hint, lambda name: import_with_questions(dialog, store, path, name or None)
    )
    return dialog.ask("Import")


def _about(preset: str) -> str:
    return preset_text(preset).partition("\n")[0].removeprefix("#").strip()
