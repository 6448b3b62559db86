"""Restores and imports profiles and erases learnt words, with the questions that these put to the carer."""

import re
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from bci_assist.daemon.ipc.client import NotRunning, ask
from bci_assist.errors import UserError
from bci_assist.profiles.editing.document import edit_settings, parse_settings
from bci_assist.profiles.storage.export import import_profile
from bci_assist.profiles.storage.safety import refusals_since
from bci_assist.profiles.store import ProfileStore

from ...widgets.dialogs import confirm
from ..settings.checks import command_question, command_to_run, risk_questions, with_titles

_RUN_COMMAND = "help.run_command"


def may_restore(parent: QWidget, store: ProfileStore, name: str, number: int) -> bool:
    """Asks whether to restore a version. If that adds flicker, it also asks the settings window's safety questions."""
    questions = []
    with suppress(UserError), store.locked(name) as folder:  # restoring says what is damaged
        if version := folder.versions.get(number):
            now = folder.state().settings
            held = refusals_since(parse_settings(version.settings, ""), now) | {_RUN_COMMAND: False}
            after = parse_settings(edit_settings(version.settings, held), "")
            questions = [] if after.blinks_alone else risk_questions(now, after)
    asking = f"Put {name} back to version {number}? Later versions are kept."
    return confirm(parent, asking, "Restore") and all(confirm(parent, each, "Yes", "No") for each in questions)


def restore(parent: QWidget, store: ProfileStore, name: str, number: int | None = None) -> str:
    """Restores a version, and returns what to tell the carer. A help command that comes back needs their consent."""
    trusted = ""
    with suppress(UserError):
        trusted = command_to_run(store.load_or_last_good(name).settings)
    restored = store.restore(name, number)
    if command_to_run(store.load(name).settings) not in ("", trusted):
        store.change(name, {_RUN_COMMAND: False})
        _offer_command(parent, store, name)
    return " ".join([f"{name} is back to version {restored.number}.", *map(with_titles, restored.notices)])


def import_with_questions(parent: QWidget, store: ProfileStore, path: Path, new_name: str | None) -> tuple[str, str]:
    """Imports a profile, asking before its help command is switched on. Returns its name and what to tell the carer."""
    imported = import_profile(store, path, new_name)
    name = imported.name
    notices = [_for_window(notice) for notice in imported.notices if _RUN_COMMAND not in notice]  # that is asked here
    if store.load(name).settings.help.command and not _offer_command(parent, store, name):
        notices.append("Its help command stays off; Settings can switch it on.")
    return name, "\n".join([f"Imported {name}.", *(f"• {notice}" for notice in notices)])


def forget_words(store: ProfileStore, name: str) -> None:
    # A running daemon forgets first, or it would save the words again.
    with suppress(NotRunning):
        ask("forget", profile=name)
    store.forget_words(name)


def file_to_save(parent: QWidget, title: str, suggestion: str, suffix: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(Path.home()), f"*.{suffix}", defaultSuffix=suffix)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.selectFile("".join(c if c.isalnum() or c in " '-" else "_" for c in suggestion) + f".{suffix}")
    return _chosen(dialog)


def file_to_open(parent: QWidget, title: str) -> Path | None:
    return _chosen(QFileDialog(parent, title, str(Path.home()), fileMode=QFileDialog.FileMode.ExistingFile))


def _for_window(notice: str) -> str:
    """Words a notice for the switches and titles of Settings, in place of a terminal's keys."""
    return with_titles(re.sub(r"set (\w+\.\w+) to true", r"switch on \1 in Settings", notice))


def _chosen(dialog: QFileDialog) -> Path | None:
    dialog.resize(900, 600)
    return Path(dialog.selectedFiles()[0]) if dialog.exec() else None


def _offer_command(parent: QWidget, store: ProfileStore, name: str) -> bool:
    agreed = confirm(parent, command_question(store.load(name).settings.help.command), "Switch it on", "Leave it off")
    if agreed:
        store.change(name, {_RUN_COMMAND: True})
    return agreed
