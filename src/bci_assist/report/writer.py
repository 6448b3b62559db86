"""Writes a profile's report to a PDF file."""

import os
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.profiles.home import home, make_private
from bci_assist.profiles.storage.files import replace_file, saving
from bci_assist.profiles.store import ProfileStore
from bci_assist.report.data import gather


def write_report(store: ProfileStore, name: str, path: Path) -> None:
    """Writes the report, in a few seconds. The file is replaced atomically, and only its owner can read it."""
    _check(path)
    data = gather(store, name)
    # matplotlib stores only its list of fonts, and chooses the folder for that when it is imported.
    os.environ.setdefault("MPLCONFIGDIR", str(make_private(home() / "fonts")))
    from bci_assist.report.contents import render

    replace_file(path, render(data))


def _check(path: Path) -> None:
    with saving(path):
        if path.is_dir():
            raise UserError(f"{path} is a folder. Name a file in it, such as {path / 'report.pdf'}.")
        if not path.parent.is_dir():
            raise UserError(f"There is no folder {path.parent}. Make it, or save the report somewhere else.")
    if path.suffix.lower() != ".pdf":  # a slip of the shell's completion must not replace a recording
        raise UserError(f"The report is a PDF, so its name must end in .pdf, as in {path.with_suffix('.pdf')}.")
