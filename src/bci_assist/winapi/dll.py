"""Binds the functions of system DLLs, and loads COM for threads that have no window."""

import ctypes
import sys
from collections.abc import Callable
from functools import cache
from typing import Any


def function(library: str, name: str, result: Any, *arguments: Any) -> Callable[..., Any]:
    """Returns a function bound at its first call, with its own prototype: other libraries change `ctypes.windll`'s."""

    @cache
    def bound() -> Any:
        if sys.platform == "win32":
            return ctypes.WINFUNCTYPE(result, *arguments)((name, ctypes.WinDLL(library)))
        raise OSError(f"{name} needs Windows")

    return lambda *values: bound()(*values)


def callback(result: Any, *arguments: Any) -> Any:
    return getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)(result, *arguments)
