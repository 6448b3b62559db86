"""Binds the functions of system DLLs, and loads COM for threads that have no window."""

import ctypes
import logging
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

loading = threading.Lock()  # comtypes generates its modules in a way that is not thread-safe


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


def com_client() -> Any:
    """Joins the multithreaded apartment, as UI Automation asks, and returns `comtypes.client`.

    The thread never leaves it: an object that the collector frees later would otherwise point into nothing.
    """
    with loading:
        vars(sys).setdefault("coinit_flags", 0)  # comtypes joins an apartment as it loads
        logging.getLogger("comtypes").setLevel(logging.WARNING)
        import comtypes.client

        comtypes.client.gen_dir = None  # in memory: a cache that a full disk cut short would break every later start
    comtypes.CoInitializeEx(comtypes.COINIT_MULTITHREADED)
    return comtypes.client
