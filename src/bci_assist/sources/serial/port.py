"""Opens serial ports, and turns their errors into messages that give the remedy."""

import errno
import sys
import threading
from contextlib import suppress
from pathlib import Path

import serial

from bci_assist.errors import UserError
from bci_assist.sources.protocol import SourceUnavailable

READ_S, WRITE_S = 0.05, 0.3


class SerialPort:
    """A port opened for exclusive use. Once `abandoned` is set, reading raises, which ends any wait for a reply."""

    def __init__(self, name: str, baud: int, abandoned: threading.Event | None = None) -> None:
        self.name, self._abandoned = name, abandoned or threading.Event()
        try:
            self._serial = serial.Serial(name, baud, timeout=READ_S, write_timeout=WRITE_S, exclusive=True)
        except (ValueError, OverflowError, NotImplementedError):
            raise UserError(f"{name} cannot be opened at {baud} baud. Check the port's name and speed.") from None
        except Exception as error:  # pyserial lets termios's own error through
            raise explain(name, error) from None

    def read(self) -> bytes:
        """Returns bytes as soon as there are any, or none after `READ_S`."""
        if not self._abandoned.is_set():
            with suppress(OSError):
                first = self._serial.read(1)
                return bytes(first and first + self._serial.read(self._serial.in_waiting))
        raise self._gone()

    def read_waiting(self) -> bytes:
        """Returns the bytes that have arrived, without waiting."""
        if not self._abandoned.is_set():
            with suppress(OSError):
                return bytes(self._serial.read(self._serial.in_waiting))
        raise self._gone()

    def write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError:
            raise self._gone() from None

    def close(self) -> None:
        with suppress(OSError):
            self._serial.close()

    def _gone(self) -> SourceUnavailable:
        return SourceUnavailable(
            f"{self.name} was unplugged, or another program took it. Plug it in, or close that program."
        )


def explain(name: str, error: Exception, platform: str = sys.platform) -> UserError:
    """Returns the error to show when pyserial fails to open a port."""
    code, text = getattr(error, "errno", None), str(error)
    # On Windows pyserial keeps only the text of the error, and a port in use is "access denied".
    if code == errno.ENOENT or "FileNotFoundError" in text:
        return missing(name)
    if code in (errno.EBUSY, errno.EAGAIN) or (platform == "win32" and "PermissionError" in text):
        return SourceUnavailable(
            f"Another program is using {name}. Close it: often it is the OpenBCI GUI, the Arduino serial monitor, "
            "or bci-assist itself."
        )
    if code in (errno.EACCES, errno.EPERM):
        return SourceUnavailable(no_permission(name, platform))
    if code == errno.EISDIR or f"({errno.ENOTTY}," in text:
        return UserError(f"{name} is not a serial port. `bci-assist devices` lists those that there are.")
    return SourceUnavailable(f"{name} cannot be opened ({text}). Unplug it and plug it in again.")


def missing(name: str) -> SourceUnavailable:
    """Returns the error for a port that does not exist."""
    return SourceUnavailable(
        f"There is no port {name}. Plug the board or its dongle in. `bci-assist devices` lists the ports."
    )


def no_permission(name: str, platform: str = sys.platform) -> str:
    """Returns the advice for a port that this account may not open."""
    if platform != "linux":
        return f"This account may not use {name}. Ask the computer's administrator to allow it."
    group = "root"
    if sys.platform != "win32":
        with suppress(OSError, KeyError):
            group = Path(name).group()
    # The group differs between distributions. Nobody should be told to join root's.
    group = group if group in ("uucp", "plugdev") else "dialout"
    return f"This account may not use {name}. Run `sudo usermod -aG {group} $USER`, then log out and in again."
