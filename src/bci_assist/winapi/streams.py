"""Keeps the standard handles of Windows in step with the C library's descriptors, as pythonw's `dup2` does not."""

import sys
from ctypes import c_int
from ctypes.wintypes import BOOL, HANDLE

from bci_assist.winapi.dll import function

_set_handle = function("kernel32", "SetStdHandle", BOOL, c_int, HANDLE)


def sync_std_handle(descriptor: int) -> None:
    """Points a standard handle at its descriptor's file, so that a child process does not inherit a closed one."""
    if sys.platform == "win32":
        import msvcrt

        _set_handle(-10 - descriptor, msvcrt.get_osfhandle(descriptor))
