"""Locates the folders in which bci-assist stores things. `stop` imports this, so it must load quickly."""

import os
import sys
from pathlib import Path

from bci_assist.errors import UserError

APP = "bci-assist"


def home() -> Path:
    if chosen := os.environ.get("BCI_ASSIST_HOME"):
        return Path(chosen).expanduser().absolute()
    import platformdirs

    return platformdirs.user_data_path(APP, appauthor=False)


def runtime_folder() -> Path:
    """Returns the folder that holds the control socket and the locks."""
    return home() / "run"


def private_runtime_folder() -> Path:
    return make_private(runtime_folder())


def make_private(folder: Path) -> Path:
    """Creates the folder if it is missing, makes it accessible to this account alone, and returns it."""
    try:
        folder.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        folder.mkdir(exist_ok=True, mode=0o700)
        if sys.platform == "win32":
            from bci_assist.winapi.access import keep_private

            keep_private(folder)
        else:
            folder.chmod(0o700)
    except OSError as error:
        raise UserError(
            f"Cannot use the folder {folder}: {error.strerror}. Set BCI_ASSIST_HOME to a folder of your own."
        ) from None
    return folder
