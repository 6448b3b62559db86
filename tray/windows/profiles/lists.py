"""Shows the list of profiles and the history of one, kept in step with the files."""

from collections.abc import Hashable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget

from bci_assist.errors import UserError
from bci_assist.profiles.store import ProfileStore

from ...widgets.controls import MessageLabel, accessible, heading
from ..settings.checks import with_titles, without_commands


class _List(QListWidget):
    def __init__(self, store: ProfileStore, name: str, description: str) -> None:
        super().__init__()
        self._store = store
        accessible(self, name, description)
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def _list(self, texts: list[str], row: int) -> None:
        with QSignalBlocker(self):
            if texts != [self.item(index).text() for index in range(self.count())]:
                self.clear()
                self.addItems(texts)
            if row != self.currentRow():
                self.setCurrentRow(row)


class ProfileList(_List):
    """Lists the stored profiles, one of which is chosen."""

    def __init__(self, store: ProfileStore) -> None:
        super().__init__(store, "Profiles", "One for each person. The buttons act on the one that is chosen.")
        self._names: list[str] = []

    @property
    def chosen(self) -> str:
        return self._names[self.currentRow()]

    def refresh(self, chosen: str) -> None:
        self._names, used = self._store.names(), self._store.last_used()
        texts = [f"{name} (in use)" if name == used else name for name in self._names]
        self._list(texts, self._names.index(chosen) if chosen in self._names else 0)


class HistoryList(_List):
    """Lists the saved versions of the chosen profile, newest first."""

    def __init__(self, store: ProfileStore) -> None:
        super().__init__(store, "History", "Every saved version of this profile, newest first.")
        self.title, self.notice = heading(""), MessageLabel()
        self._shown: Hashable = None
        self._numbers: list[int] = []

    @property
    def chosen(self) -> int | None:
        return self._numbers[self.currentRow()] if self.currentRow() >= 0 else None

    def refresh(self, name: str) -> None:
        if (now := (name, self._store.revision(name))) == self._shown:
            return
        self._shown = now
        self.title.setText(name)
        try:
            notice, versions = self._store.load_or_last_good(name).notice, self._store.history(name)[::-1]
            notice = notice and f"{without_commands(notice)} Restoring a version below mends it."
        except UserError as error:
            notice, versions = str(error), []
        self.notice.say(notice, problem=True)
        self._numbers = [version.number for version in versions]
        texts = [
            f"Version {v.number}, {v.when.astimezone():%d %b %Y, %H:%M}\n{with_titles(v.summary)}" for v in versions
        ]
        self._list(texts, 0 if versions else -1)
