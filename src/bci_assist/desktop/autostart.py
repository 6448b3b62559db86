"""Starts eye control and its tray at login. Each OS user has one entry, which starts one home folder."""

import os
import plistlib
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Protocol
from xml.parsers.expat import ExpatError

from bci_assist.errors import UserError

NAME = "bci-assist"
HOME_VARIABLE = "BCI_ASSIST_HOME"
WORDS = ("start", "--at-login")
BUNDLE_ID = f"org.{NAME}"
_LONGEST_RUN_VALUE = 260


class LoginEntry(Protocol):
    """An entry in the system's list of programs to start at login."""

    def is_on(self) -> bool:
        """Whether this home starts at login."""

    def turn_on(self) -> None: ...

    def turn_off(self) -> None: ...


def login_entry(home: Path) -> LoginEntry:
    """Returns this system's kind of login entry for a home folder."""
    if sys.platform == "win32":
        from bci_assist.winapi.run_key import RunKey

        return WindowsEntry(home, RunKey(NAME))
    elif sys.platform == "darwin":
        return LaunchAgent(home)
    else:
        return XdgEntry(home)


class XdgEntry:
    """A Linux login entry: a desktop file in the XDG autostart folder."""

    def __init__(self, home: Path) -> None:
        config = Path(os.environ.get("XDG_CONFIG_HOME", ""))
        self.path = (config if config.is_absolute() else Path.home() / ".config") / "autostart" / f"{NAME}.desktop"
        self._setting = f"{HOME_VARIABLE}={home}"

    def is_on(self) -> bool:
        text = self.path.read_text("utf-8", "replace") if self.path.exists() else ""
        # The two ways in which a desktop's own settings switch an entry off.
        disabled = re.search(r"^(Hidden *= *true|X-GNOME-Autostart-enabled *= *false)", text, re.MULTILINE)
        return _exec_word(self._setting) in text and not disabled

    def turn_on(self) -> None:
        if "=" in sys.executable:
            raise UserError(
                f"A login entry cannot start {sys.executable}. Install into a folder with no = in its name."
            )
        command = " ".join(map(_exec_word, ["env", self._setting, *_command()]))
        lines = ["[Desktop Entry]", "Type=Application", f"Name={NAME}", "Comment=Run the desktop with your eyes"]
        # With TryExec, the desktop skips the entry once the program has been removed.
        lines += [f"Exec={command}", f"TryExec={_desktop_value(sys.executable)}", "Terminal=false", ""]
        _save(self.path, "\n".join(lines).encode())

    def turn_off(self) -> None:
        self.path.unlink(missing_ok=True)


class LaunchAgent:
    """A macOS login entry: a launchd job."""

    def __init__(self, home: Path) -> None:
        self.path = Path.home() / "Library" / "LaunchAgents" / f"{BUNDLE_ID}.tray.plist"
        self._environment = {HOME_VARIABLE: str(home)}

    def is_on(self) -> bool:
        with suppress(FileNotFoundError, ValueError, ExpatError):
            return bool(plistlib.loads(self.path.read_bytes()).get("EnvironmentVariables") == self._environment)
        return False

    def turn_on(self) -> None:
        job = {
            "Label": self.path.stem,
            "ProgramArguments": _command(),
            "EnvironmentVariables": self._environment,
            "RunAtLoad": True,
            "LimitLoadToSessionType": "Aqua",
            "ProcessType": "Interactive",  # or launchd throttles it
            "AbandonProcessGroup": True,  # eye control outlives the command that starts it
        }
        if launcher := _app_launcher():
            # macOS gives a process the permissions of the program that launchd ran, so that must be the app.
            job |= {"ProgramArguments": [str(launcher), *WORDS], "AssociatedBundleIdentifiers": [BUNDLE_ID]}
        _save(self.path, plistlib.dumps(job))

    def turn_off(self) -> None:
        self.path.unlink(missing_ok=True)


class RegistryValue(Protocol):
    def get(self) -> str: ...

    def set(self, text: str) -> None: ...

    def delete(self) -> None: ...


class WindowsEntry:
    """A Windows login entry. The Run key cannot set a variable, so it starts a script in the home that does."""

    def __init__(self, home: Path, value: RegistryValue) -> None:
        self._home, self._script, self._value = home, home / "at-login.pyw", value

    def is_on(self) -> bool:
        return str(self._script) in self._value.get() and self._script.exists()

    def turn_on(self) -> None:
        windowless = Path(sys.executable).with_name("pythonw.exe")
        command = subprocess.list2cmdline([windowless if windowless.exists() else sys.executable, "-P", self._script])
        if len(command) > _LONGEST_RUN_VALUE:
            raise UserError(f"Windows starts no command this long at login: {command}. Use shorter folder names.")
        lines = [
            "import os, sys",
            f"os.environ[{HOME_VARIABLE!r}] = {str(self._home)!a}",
            "if sys.stdout is None:  # pythonw has no console",
            "    sys.stdout = sys.stderr = open(os.devnull, 'w', encoding='utf-8')",
            "from bci_assist.cli.main import main",
            f"sys.exit(main({WORDS!r}))\n",
        ]
        _save(self._script, "\n".join(lines).encode())
        self._value.set(command)

    def turn_off(self) -> None:
        self._value.delete()
        self._script.unlink(missing_ok=True)


def _command() -> list[str]:
    # -P keeps files in the session's working folder from shadowing a module.
    return [sys.executable, "-P", "-m", "bci_assist", *WORDS]


def _app_launcher() -> Path | None:
    for folder in Path(sys.executable).parents:
        if (launcher := folder / "Contents" / "MacOS" / NAME).is_file():
            # Gatekeeper runs an app that has not been moved from a temporary copy, and a disk image gets ejected.
            if "AppTranslocation" in folder.parts or folder.parent.match(f"/Volumes/{NAME}*"):
                raise UserError("The app cannot start at login from here. Drag it to Applications, and open it there.")
            return launcher
    return None


def _exec_word(word: str) -> str:
    """Quotes a word for the Exec key, then escapes it as every value in a desktop entry must be."""
    if not re.fullmatch(r"[\w/.-]+", word):
        word = '"' + re.sub(r'["`$\\]', r"\\\g<0>", word) + '"'
    return _desktop_value(word).replace("%", "%%")


def _desktop_value(text: str) -> str:
    return text.translate(str.maketrans({"\\": r"\\", "\n": r"\n", "\t": r"\t", "\r": r"\r"}))


def _save(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    draft = path.with_name(f".{NAME}.saving")
    try:
        with draft.open("wb") as file:
            draft.chmod(0o600)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
