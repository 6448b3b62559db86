"""Reads the sign-in session's desktop, lock and power settings, and sets this process's DPI and timer modes."""

import ctypes
import sys
import uuid
from contextlib import suppress
from ctypes import byref, c_int, c_int64, c_void_p
from ctypes.wintypes import BOOL, DWORD, HANDLE, LONG, UINT

from bci_assist.winapi.dll import function

_P = c_void_p
_set_awareness = function("user32", "SetProcessDpiAwarenessContext", BOOL, HANDLE)
_thread_awareness = function("user32", "GetThreadDpiAwarenessContext", HANDLE)
_awareness_of = function("user32", "GetAwarenessFromDpiAwarenessContext", c_int, HANDLE)
_manager = function("user32", "GetProcessWindowStation", HANDLE)
_input_desktop = function("user32", "OpenInputDesktop", HANDLE, DWORD, BOOL, DWORD)
_close_desktop = function("user32", "CloseDesktop", BOOL, HANDLE)
_information = function("user32", "GetUserObjectInformationW", BOOL, HANDLE, c_int, _P, DWORD, _P)
_parameter = function("user32", "SystemParametersInfoW", BOOL, UINT, UINT, _P, UINT)
_query_session = function("wtsapi32", "WTSQuerySessionInformationW", BOOL, HANDLE, DWORD, c_int, _P, _P)
_free_session = function("wtsapi32", "WTSFreeMemory", None, _P)
_execution_state = function("kernel32", "SetThreadExecutionState", DWORD, DWORD)
_set_process = function("kernel32", "SetProcessInformation", BOOL, HANDLE, c_int, _P, DWORD)
_free = function("kernel32", "LocalFree", _P, _P)
_timer_period = function("winmm", "timeBeginPeriod", UINT, UINT)
_active_scheme = function("powrprof", "PowerGetActiveScheme", DWORD, _P, _P)
_mains_value = function("powrprof", "PowerReadACValueIndex", DWORD, _P, _P, _P, _P, _P)

_PER_MONITOR_V2, _PER_MONITOR = -4, 2
_THIS_PROCESS, _THIS_SESSION, _SESSION_INFO_EX = -1, 0xFFFFFFFF, 25
_POWER_THROTTLING, _SPEED_AND_TIMERS = 4, 0x1 | 0x4
_CONTINUOUS, _SYSTEM_AND_DISPLAY = 0x80000000, 0x1 | 0x2
_SAVER_TIMEOUT, _SAVER_ACTIVE, _SAVER_SECURE = 0xE, 0x10, 0x76
SLEEP_AFTER = ("238c9fa8-0aad-41ed-83f4-97be242c8f20", "29f6c1db-86da-48c5-9fdb-f2b67b1f44da")
PASSWORD_ON_WAKING = ("fea3413e-7e05-4911-9a71-700331f1c294", "0e796bdb-100d-47d6-a2d5-f7d2daa51f51")


class _Session(ctypes.Structure):
    _fields_ = (("level", c_int64), ("id", DWORD), ("state", c_int), ("flags", LONG))  # the level, with its padding


def use_physical_pixels() -> bool:
    """Makes the process DPI-aware, unless a manifest or Qt has chosen already. Returns whether it now is."""
    with suppress(AttributeError):  # before Windows 10 version 1703
        _set_awareness(_PER_MONITOR_V2)
        return bool(_awareness_of(_thread_awareness()) == _PER_MONITOR)
    return False


def use_precise_timers() -> None:
    """Asks for 1 ms timers in place of 15.6 ms, and turns off the power throttling of processes without a window."""
    _timer_period(1)
    with suppress(AttributeError):
        _set_process(_THIS_PROCESS, _POWER_THROTTLING, (DWORD * 3)(1, _SPEED_AND_TIMERS, 0), 12)


def keep_awake(wanted: bool) -> None:
    """Keeps the system and the display awake, until this thread says otherwise or ends."""
    _execution_state(_CONTINUOUS | (_SYSTEM_AND_DISPLAY if wanted else 0))


def is_interactive() -> bool:
    """Whether the process has an interactive desktop, which a service or an SSH login has not."""
    return _name(_manager()).lower() == "winsta0"


def input_desktop() -> str:
    """Returns the name of the desktop that has the input: usually `Default`, and empty for the secure desktop."""
    if not (desktop := _input_desktop(0, False, 1)):
        return ""
    try:
        return _name(desktop)
    finally:
        _close_desktop(desktop)


def is_locked() -> bool:
    answer = ctypes.POINTER(_Session)()
    if not _query_session(None, _THIS_SESSION, _SESSION_INFO_EX, byref(answer), byref(DWORD())):
        return False
    try:
        return bool(answer.contents.flags == 0)
    finally:
        _free_session(answer)


def screen_saver() -> tuple[int, bool]:
    """Returns the seconds until the screen saver starts, 0 for never, and whether it locks."""
    active, seconds, secure = values = DWORD(), DWORD(), DWORD()
    for action, value in zip((_SAVER_ACTIVE, _SAVER_TIMEOUT, _SAVER_SECURE), values, strict=True):
        _parameter(action, 0, byref(value), 0)
    chosen = setting("user", r"Control Panel\Desktop", "SCRNSAVE.EXE")
    return seconds.value if active and (chosen or secure) else 0, bool(secure)


def power_setting(group: str, name: str) -> int | None:
    """Returns a value of the active power scheme, for mains power."""
    scheme, value = _P(), DWORD()
    if _active_scheme(None, byref(scheme)):
        return None
    try:
        failed = _mains_value(None, scheme, uuid.UUID(group).bytes_le, uuid.UUID(name).bytes_le, byref(value))
        return None if failed else value.value
    finally:
        _free(scheme)


def setting(root: str, key: str, name: str) -> object:
    """Returns a value from the registry of the `user` or the `machine`, or None if it is not set."""
    if sys.platform == "win32":
        import winreg

        hive = winreg.HKEY_CURRENT_USER if root == "user" else winreg.HKEY_LOCAL_MACHINE
        with suppress(OSError), winreg.OpenKey(hive, key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    return None


def _name(handle: int) -> str:
    name = ctypes.create_unicode_buffer(256)
    _information(handle, 2, name, ctypes.sizeof(name), None)
    return name.value
