"""Reads and writes the registry's Run key, whose commands run when this user logs in."""

import sys
from contextlib import suppress

if sys.platform == "win32":
    import winreg

    _RUN = r"Software\Microsoft\Windows\CurrentVersion\Run"
    # Where Settings and Task Manager switch a command off, with an odd first byte. Microsoft does not document it.
    _SWITCHES = r"Software\Microsoft\Windows\CurrentVersion\Explorer\StartupApproved\Run"

    class RunKey:
        """One named value under the Run key."""

        def __init__(self, name: str) -> None:
            self._name = name

        def get(self) -> str:
            """Returns the command, or an empty string if it is missing or switched off."""
            switch = self._read(_SWITCHES)
            switched_off = isinstance(switch, bytes) and switch and switch[0] % 2
            return "" if switched_off else str(self._read(_RUN) or "")

        def set(self, text: str) -> None:
            with winreg.CreateKeyEx(winreg.HKEY_CURRENT_USER, _RUN, 0, winreg.KEY_SET_VALUE) as key:
                winreg.SetValueEx(key, self._name, 0, winreg.REG_SZ, text)
            self._erase(_SWITCHES)

        def delete(self) -> None:
            self._erase(_RUN)
            self._erase(_SWITCHES)

        def _read(self, path: str) -> object:
            with suppress(FileNotFoundError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, path) as key:
                return winreg.QueryValueEx(key, self._name)[0]
            return None

        def _erase(self, path: str) -> None:
            with (
                suppress(FileNotFoundError),
                winreg.OpenKey(winreg.HKEY_CURRENT_USER, path, 0, winreg.KEY_SET_VALUE) as key,
            ):
                winreg.DeleteValue(key, self._name)
