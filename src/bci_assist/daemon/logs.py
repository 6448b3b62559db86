"""Writes rotating logs. An exception's message can quote typed text, so only its type and location are logged."""

import logging
import os
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import TextIOWrapper
from logging.handlers import RotatingFileHandler
from pathlib import Path

from bci_assist.errors import UserError
from bci_assist.profiles.home import home, make_private

MAX_BYTES = 256 * 2**10
OLDER_FILES = 3

log = logging.getLogger(__name__)


class _RedactingFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = f"{self.formatTime(record)} {record.levelname} {record.getMessage()}"
        return f"{line}\n{_location_of(record.exc_info[1])}" if record.exc_info and record.exc_info[1] else line


class _PrivateFileHandler(RotatingFileHandler):
    def _open(self) -> TextIOWrapper:
        descriptor = os.open(self.baseFilename, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600)
        return os.fdopen(descriptor, "a", encoding="utf-8", errors="backslashreplace")

    def handleError(self, record: logging.LogRecord) -> None:
        """Drops the line, as on a full disk, and reopens the file for the next one."""
        with suppress(OSError):
            stream, self.stream = self.stream, None
            if stream:
                stream.close()


def logs_folder() -> Path:
    return home() / "logs"


@contextmanager
def keep_log(name: str) -> Iterator[None]:
    """Logs to the named file while the block runs, including an exception that ends the block."""
    with suppress(UserError):
        make_private(logs_folder())
    path = logs_folder() / f"{name}.log"
    handler = _PrivateFileHandler(path, maxBytes=MAX_BYTES, backupCount=OLDER_FILES, delay=True)
    handler.setFormatter(_RedactingFormatter())
    ours = logging.getLogger("bci_assist")
    ours.addHandler(handler)
    ours.setLevel(logging.INFO)
    try:
        yield
    except Exception as error:
        if not isinstance(error, UserError):
            handler.handle(log.makeRecord(log.name, logging.CRITICAL, "", 0, "It crashed.", (), sys.exc_info()))
        raise
    finally:
        ours.removeHandler(handler)
        ours.setLevel(logging.NOTSET)
        with suppress(OSError):
            handler.close()


def log_crashes_of_threads() -> None:
    threading.excepthook = lambda failure: log.critical("A thread crashed.", exc_info=failure.exc_value)


def _location_of(error: BaseException) -> str:
    stack = traceback.extract_tb(error.__traceback__)
    frames = (f"  {Path(frame.filename).name}:{frame.lineno} {frame.name}" for frame in stack)
    return "\n".join([*frames, f"  {type(error).__name__}"])
