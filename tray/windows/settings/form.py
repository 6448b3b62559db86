"""Shows every setting of one profile, kept in step with its file, and saves each change."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from bci_assist.errors import UserError
from bci_assist.profiles.editing.descriptions import descriptions, flattened, sections
from bci_assist.profiles.layouts import layout_file, layout_files, read_layout
from bci_assist.profiles.settings import Settings
from bci_assist.profiles.store import ProfileStore

from ...widgets.building import STRETCH, pack
from ...widgets.controls import heading, label
from ...widgets.dialogs import confirm
from .applications import ApplicationsEditor
from .checks import checked_change, risk_questions
from .row import SettingRow

_LAYOUT = "keyboard.layout"


class SettingsForm(QWidget):
    """Shows every setting of one profile, and keeps in step with its file."""

    saved = Signal(str)

    def __init__(self, store: ProfileStore, name: str) -> None:
        super().__init__()
        self._store, self._name = store, name
        self._values = flattened(Settings())
        self._rows: list[SettingRow] = []
        self._headings: dict[str, list[QWidget]] = {}
        self.applications = ApplicationsEditor(self._save, lambda: self._values)
        self._nothing = label("No setting has those words. Try fewer, or others.")
        layout, settings = QVBoxLayout(self), descriptions()
        for section, (title, about) in sections().items():
            self._headings[section] = [heading(title), *([label(about)] if about else [])]
            rows = []
            for setting in (each for each in settings if each.section == section):
                if setting.key == _LAYOUT:
                    setting = replace(setting, choices=tuple(layout_files(store.folder(name))))
                rows.append(SettingRow(setting, self._save, lambda key: self._values.get(key)))
            self._rows += rows
            if section == "applications":
                self._headings[section].append(self.applications)
            pack(layout, *self._headings[section], *rows)
        pack(layout, self._nothing, STRETCH)

    @property
    def rows(self) -> list[SettingRow]:
        return [*self._rows, *self.applications.rows]

    def refresh(self, settings: Settings) -> None:
        self._values = flattened(settings)
        for row in self._rows:
            row.refresh()
        self.applications.refresh()

    def filter(self, section: str, search: str) -> None:
        """Shows one section, or whatever matches the search."""
        words, titles = search.casefold().split(), sections()
        whole = {name for name in titles if all(word in titles[name][0].casefold() for word in words)}
        whole = whole if words else {section}
        rows = [row for row in self._rows if row.setting.section in whole or (words and row.matches(words))]
        for row in self._rows:
            row.setVisible(row in rows)
        for name, widgets in self._headings.items():
            for widget in widgets:
                widget.setVisible(name in whole or any(row.setting.section == name for row in rows))
        self._nothing.setVisible(not (rows or whole))

    def _save(self, changes: dict[str, Any]) -> bool:
        profile = self._store.load(self._name)
        before = profile.settings
        looks = (profile.calibration if before.source.spec == "simulated" else profile.calibration.real_parts).looks
        if changes.get("decoder.name") == "svm" and not (looks and "svm" in looks.models):
            raise UserError("This method works only after a calibration. Calibrate first.")
        if _LAYOUT in changes:
            read_layout(layout_file(changes[_LAYOUT], self._store.folder(self._name)))
        if not all(
            confirm(self, risk, "Yes", "No") for risk in risk_questions(before, checked_change(before, changes))
        ):
            return False
        self._store.change(self._name, changes)
        self.refresh(self._store.load(self._name).settings)
        self.saved.emit(", ".join(row.setting.title for row in self.rows if row.setting.key in changes))
        return True
