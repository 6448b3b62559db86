"""Retries file operations: Windows will not replace or delete a file that a reader or a virus scanner has open."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

_T = TypeVar("_T")

RETRIES = 20 if sys.platform == "win32" else 0
_PAUSE_S = 0.02


def retry_if_in_use(act: Callable[[], _T]) -> _T:
    """Calls `act`, and on Windows retries it briefly while it raises `PermissionError`."""
    for _ in range(RETRIES):
        with suppress(PermissionError):
            return act()
        time.sleep(_PAUSE_S)
    return act()
